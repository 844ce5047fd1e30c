"""Every field of a result: those that all rows share, and those of the joint types."""

from keyjoint.columns import COLUMNS
from keyjoint.definitions import Field
from keyjoint.joint_types import CHECKS, FAILURE_MODES, FIXES, JOINT_TYPES, WARNINGS
from keyjoint.judging.verdicts import VERDICTS
from keyjoint.options import METHODS
from keyjoint.statics.failure_modes import KEY_MODES

__all__ = ["FIELDS", "Field"]

_MODES = tuple(FAILURE_MODES)

_FIELDS = (
    Field("index", "count", "The result's number in the job, from 1."),
    Field("row", "count", "The line or sheet row of the input, as its author sees it."),
    Field("verdict", "text", f"The first that applies of {', '.join(VERDICTS)}.", choices=tuple(VERDICTS)),
    Field(
        "utilisation",
        "number",
        "Load over strength: the greatest of the keys' and the checks'. Empty with no strength.",
    ),
    Field("strength_kn", "number", "The least vertical strength of the keys and the checks.", "kN"),
    Field("strength_horizontal_kn", "number", "Horizontal strength, of the keys by the job's method.", "kN"),
    Field("checked_as", "text", "The joint type: the one that the row names, or implies.", choices=tuple(JOINT_TYPES)),
    Field("governing_method", "text", "The method that gave the keys the lowest strength.", choices=METHODS),
    Field(
        "failure_mode",
        "text",
        "The check that governs, or else the keys' vertical mode by whichever plasticity method decides.",
        choices=_MODES,
    ),
    Field("failure_mode_horizontal", "text", "The keys' mode horizontally.", choices=tuple(KEY_MODES)),
    *(field for each in JOINT_TYPES.values() for field in each.fields),
    *(Field(each.field, "number", f"Strength in the check {name}.", each.unit) for name, each in CHECKS.items()),
    *(
        Field(name, "number" if COLUMNS[fix.column].is_numeric else "text", fix.description, COLUMNS[fix.column].unit)
        for name, fix in FIXES.items()
    ),
    Field("joint_index", "count", "The index of the joint's first row; its load cases share it."),
    Field("governing_case", "flag", "Whether this row is the worst load case of its joint."),
    Field("warnings", "codes", "Warning codes; in CSV with ; between them.", choices=tuple(WARNINGS)),
    Field("message", "text", "What to do, for a row that is invalid, is not covered, or fails a check."),
)

FIELDS = {field.name: field for field in _FIELDS}
