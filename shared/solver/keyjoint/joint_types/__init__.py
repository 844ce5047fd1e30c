"""Every kind of connection. A new one is a folder with a `JOINT_TYPE`, and its name in the list below."""

from importlib import import_module
from typing import Any

from keyjoint.joint_types.protocol import JointType
from keyjoint.judging.warning_rules import KEY_WARNINGS
from keyjoint.statics.failure_modes import KEY_MODES

_FOLDERS = ("key",)

JOINT_TYPES: dict[str, JointType[Any]] = {name: import_module(f"{__name__}.{name}").JOINT_TYPE for name in _FOLDERS}
DEFAULT_TYPE = JOINT_TYPES["key"]
CHECKS = {check.name: check for each in JOINT_TYPES.values() for check in each.checks}
FIXES = {fix.name: fix for each in JOINT_TYPES.values() for fix in each.fixes}
FAILURE_MODES = KEY_MODES | {name: check.description for name, check in CHECKS.items()}

_WARNED = {warned.code: warned for each in JOINT_TYPES.values() for warned in each.warnings}
WARNINGS = KEY_WARNINGS | {code: warned.text for code, warned in _WARNED.items()}
OPEN_WARNINGS = tuple(code for code, warned in _WARNED.items() if warned.is_open)
