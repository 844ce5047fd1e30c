"""Joints whose load cases cannot be summed. Their rows become invalid, and are never checked unfactored."""

import polars as pl

from keyjoint_schedule.cautions import Caution
from keyjoint_schedule.cautions.catalogue.load_cases import missing_case
from keyjoint_schedule.load_cases import working_columns as working
from keyjoint_schedule.load_cases.combining import station_keys
from keyjoint_schedule.load_cases.working_columns import with_problem
from keyjoint_schedule.schedule import PROBLEM
from keyjoint_schedule.setup.actions import Combining

_NOT_COMBINED = "so the joint's load cases are not combined: correct the forces, and check them again"


def with_gaps_marked(cases: pl.DataFrame, rules: Combining) -> tuple[pl.DataFrame, list[Caution]]:
    """An export has every case at every station. A user's own table may leave out those that are 0."""
    is_filled = pl.any_horizontal(pl.col(force).is_not_null() for force in working.forces_in(cases) or [working.CASE])
    is_pressed = (working.number(cases, "compression_kn") != 0).fill_null(False)
    is_standing = working.flag(cases, working.IS_STANDING)
    level = working.optional(cases, "compression_level").cast(pl.String).fill_null("0.5")
    # Each fact is a column before it is grouped. Under `over`, a literal series would be seen whole by every group.
    rows = cases.select(
        joint=working.JOINT,
        station=pl.struct(station_keys(cases)),
        case=working.CASE,
        filled_case=pl.when(is_filled).then(working.CASE),
        is_export=working.flag(cases, working.IS_EXPORT),
        is_unreadable=is_unreadable(cases),
        level=pl.when(is_pressed).then(level),
        has_own=is_standing & is_pressed,
        has_cases=~is_standing & is_pressed,
    )
    stations = rows.group_by("station").agg(
        pl.col("joint").first(),
        pl.col("is_export", "is_unreadable", "has_own", "has_cases").any(),
        lacks_case=pl.col("filled_case").drop_nulls().n_unique() < len(rules.cases),
        has_twins=pl.col("case").n_unique() < pl.len(),
        levels_differ=pl.col("level").drop_nulls().n_unique() > 1,
    )
    is_export = pl.col("is_export")
    faults = {
        "one of its rows cannot be read": pl.col("is_unreadable"),
        "a station lacks one of the cases that the setup names": is_export & pl.col("lacks_case"),
        "a case stands twice, and nothing says whether to add the two": ~is_export & pl.col("has_twins"),
        "compression_level differs between its cases": pl.col("levels_differ"),
        "only some of its cases give compression_kn, beside the joint's own": pl.col("has_own") & pl.col("has_cases"),
    }

    def at_joints_with(fault: pl.Expr) -> pl.Expr:
        return pl.col(working.JOINT).is_in(stations.filter(fault)["joint"].implode(), nulls_equal=True)

    said = [pl.when(at_joints_with(fault)).then(pl.lit(f"{words}, {_NOT_COMBINED}")) for words, fault in faults.items()]
    cases = with_problem(cases, pl.coalesce(said))
    short = cases.filter(at_joints_with(pl.col("lacks_case")) & pl.col(PROBLEM).is_null())
    if short.is_empty():
        return cases, []
    example = short["id"][0] if "id" in short.columns else None
    return cases, [missing_case(short[working.JOINT].n_unique(), example).about(short)]


def is_unreadable(frame: pl.DataFrame) -> pl.Expr:
    """The reader has a message for the row, or one of its forces is no number."""
    cells = [pl.col(force).is_not_null() & working.number(frame, force).is_null() for force in working.forces_in(frame)]
    return pl.any_horizontal(pl.col(PROBLEM).is_not_null(), *cells)
