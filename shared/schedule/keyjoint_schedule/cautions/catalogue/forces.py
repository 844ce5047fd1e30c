"""Cautions about a table's forces."""

from collections.abc import Sequence

from keyjoint_schedule.cautions.record import open_point
from keyjoint_schedule.cells.spelling import listed


@open_point("headers")
def unused_force(file: str, headers: Sequence[str]) -> str:
    """A table has a force that no check uses."""
    return (
        f"{file} has forces that are not used: {listed(headers)}. The verdicts leave them out. "
        "Name each in the column map, or list it under ignore."
    )


@open_point("headers")
def unused_moment(file: str, headers: Sequence[str]) -> str:
    """A table has a moment that no check uses."""
    return (
        f"{file} has moments that are not 0: {listed(headers)}. The joints are checked for shear and axial force only."
    )
