"""Strength of keyed joints in precast concrete, by the variational plasticity method and by the design codes."""

from keyjoint import deprecated as deprecated
from keyjoint.checking import check
from keyjoint.columns import COLUMNS
from keyjoint.confirmation import confirm
from keyjoint.detail_choice.whole_design import design
from keyjoint.errors import InputError
from keyjoint.fields import FIELDS
from keyjoint.joint_types import FAILURE_MODES, JOINT_TYPES, OPEN_WARNINGS, WARNINGS
from keyjoint.methods.variational.minimum import minimise_key
from keyjoint.options import Options
from keyjoint.version import __version__

__all__ = [
    "COLUMNS",
    "FAILURE_MODES",
    "FIELDS",
    "JOINT_TYPES",
    "OPEN_WARNINGS",
    "WARNINGS",
    "InputError",
    "Options",
    "__version__",
    "check",
    "confirm",
    "design",
    "minimise_key",
]
