"""Cautions about a schedule's columns and rows."""

from collections.abc import Sequence

from keyjoint.columns import COLUMNS
from keyjoint_schedule.cautions.record import caution, open_point
from keyjoint_schedule.cells.spelling import counted, listed, quoted


@open_point()
def unread_column(file: str, header: str, meant: str, is_misspelt: bool) -> str:
    """A column seems meant for one of ours, and is not read."""
    column = COLUMNS[meant]
    if is_misspelt or not (column.choices or column.unit):
        advice = "give it that name"
    else:
        advice = f"write {column.allowed} in it" if column.choices else f"give it a unit, such as {column.unit}"
    return (
        f"{file} has the column {quoted(header)}, which is not used. If it is meant for {meant}, {advice}. "
        "If it is your own, list it under ignore."
    )


@caution()
def differing_designs(file: str, count: int, marks: Sequence[str], columns: Sequence[str]) -> str:
    """Rows share a mark, a storey and a guid, but differ in a design cell."""
    return (
        f"{file} gives more than one design to {counted(count, 'mark')}, such as {listed(marks)}. Their rows differ "
        f"in {', '.join(columns)}, and are checked as different joints. If that is a slip, make the cells alike."
    )
