"""Every schedule column, gathered from the joint types. OpenAPI, the manual, the template and the IDS read this."""

from keyjoint.definitions import MAX_FORCE_KN, Column
from keyjoint.joint_types import JOINT_TYPES, TYPE_COLUMN
from keyjoint.joint_types.key.columns import SECTIONS
from keyjoint.joint_types.shared_columns import LABELS, LOADS

__all__ = ["COLUMNS", "MAX_FORCE_KN", "SECTIONS", "Column"]

_OF_TYPES = [column for each in JOINT_TYPES.values() for column in each.columns]
COLUMNS = {column.name: column for column in (*LABELS, TYPE_COLUMN, *_OF_TYPES, *LOADS)}
