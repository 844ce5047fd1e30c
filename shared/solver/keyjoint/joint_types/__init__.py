"""Every kind of connection. A new one is a folder with a `JOINT_TYPE`, and its name in the list below."""

from importlib import import_module
from typing import Any

from keyjoint.definitions import Column
from keyjoint.joint_types.protocol import JointType
from keyjoint.judging.warning_rules import KEY_WARNINGS
from keyjoint.statics.failure_modes import KEY_MODES

_FOLDERS = ("key", "plank_end", "girder_end", "wall", "proprietary")

JOINT_TYPES: dict[str, JointType[Any]] = {name: import_module(f"{__name__}.{name}").JOINT_TYPE for name in _FOLDERS}
DEFAULT_TYPE = JOINT_TYPES["key"]
TYPE_COLUMN = Column(
    "joint_type",
    "word",
    "The kind of connection, which decides what is checked beside the keys.",
    choices=tuple(JOINT_TYPES),
    if_empty="key; plank_end with plank_thickness_mm",
    spellings={name: each.spellings for name, each in JOINT_TYPES.items()},
)
CHECKS = {check.name: check for each in JOINT_TYPES.values() for check in each.checks}
FIXES = {fix.name: fix for each in JOINT_TYPES.values() for fix in each.fixes}
FAILURE_MODES = KEY_MODES | {name: check.description for name, check in CHECKS.items()}

_WARNED = {warned.code: warned for each in JOINT_TYPES.values() for warned in each.warnings}
OTHER_TYPES_CELLS = "cells_of_another_type"
WARNINGS = {
    **KEY_WARNINGS,
    **{code: warned.text for code, warned in _WARNED.items()},
    OTHER_TYPES_CELLS: "The row names no joint_type, and fills cells that only another type reads. They were not used.",
}
# Those that could overturn a pass, so that a job holds them open until an engineer accepts them.
OPEN_WARNINGS = (*(code for code, warned in _WARNED.items() if warned.is_open), OTHER_TYPES_CELLS)


def type_named(name: str | None) -> JointType[Any]:
    """By a result's `checked_as`, which the results of earlier releases lack."""
    return JOINT_TYPES.get(name or "", DEFAULT_TYPE)
