"""The few columns of the results that a summary needs, and that results are filtered and sorted by."""

import polars as pl

from keyjoint import joint_types
from keyjoint_checking.results import POINT_FIELDS
from keyjoint_report.summary.distributions import over_code
from keyjoint_schedule.rules import ELEMENT_LABELS, JOINT_NAME
from keyjoint_schedule.schedule import ACCEPTED_POINTS, FILE

LABELS = ("id", "guid", "storey", "kind", "load_case")
FIXES = tuple(joint_types.FIXES)
BRIEF = (
    "index",
    FILE,
    JOINT_NAME,
    "row",
    *LABELS,
    "checked_as",
    "verdict",
    "utilisation",
    "strength_kn",
    "failure_mode",
    *FIXES,
    "warnings",
    "message",
)


def digest(results: pl.DataFrame) -> pl.DataFrame:
    """The columns of points are there only if some row has one."""
    absent = [
        pl.lit(None, pl.String).alias(name) for name in (*LABELS, FILE, JOINT_NAME) if name not in results.columns
    ]
    points = [name for name in POINT_FIELDS if name in results.columns and results[name].count()]
    # An acceptance may go by these too.
    labels = [name for name in ELEMENT_LABELS.values() if name in results.columns and ACCEPTED_POINTS in points]
    return results.with_columns(absent).select(*BRIEF, "joint_index", "governing_case", over_code(), *points, *labels)
