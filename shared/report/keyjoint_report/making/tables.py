"""A table with its headings and its notes, in no format."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import polars as pl


@dataclass(frozen=True)
class Table:
    title: str
    rows: pl.DataFrame  # its columns' names are the headings
    notes: Sequence[str] = ()
    decimals: Mapping[str, int] = field(default_factory=dict)  # for numbers that are not whole
    summed: Sequence[str] = ()

    @property
    def total(self) -> list[str | float | None]:
        """The last line, if any column is summed."""
        sums = [float(self.rows[name].sum()) if name in self.summed else None for name in self.rows.columns[1:]]
        return ["Total", *sums] if self.summed else []


def listed(column: str, most: int = 12) -> pl.Expr:
    """Within a group: its different labels, in the order first met."""
    labels = pl.col(column).drop_nulls().unique(maintain_order=True)
    more = pl.when(labels.len() > most).then(pl.format(" and {} more", labels.len() - most)).otherwise(pl.lit(""))
    return labels.head(most).str.join(", ") + more


def whole(column: str | pl.Expr) -> pl.Expr:
    """A number as text, with no decimals where it has none."""
    number = pl.col(column) if isinstance(column, str) else column
    return number.cast(pl.Float64).round(2).cast(pl.String).str.strip_suffix(".0")
