"""Where joints lie, by their column `location`."""

import polars as pl

from keyjoint_schedule.rules import LOCATION

_NUMBER = r"[-+]?[0-9]{1,9}(?:[.,][0-9]{1,17})?"
_PLACE = (
    rf"(?i)^\s*x\s*=\s*(?<x>{_NUMBER})[\s,;]+y\s*=\s*(?<y>{_NUMBER})(?:[\s,;]+z\s*=\s*(?<z>{_NUMBER}))?(?:[\s,;]|$)"
)


def coordinates(rows: pl.DataFrame) -> list[pl.Series]:
    """The columns x, y and z, in metres; none where the rows have no such column."""
    if LOCATION not in rows.columns:
        return []
    parts = rows[LOCATION].cast(pl.String).str.extract_groups(_PLACE).struct.unnest()
    return [cells.str.replace(",", ".", literal=True).cast(pl.Float64) for cells in parts]
