"""The joints that a caution concerns, as a frame of their labels."""

import polars as pl

from keyjoint_schedule.rules import ELEMENT_LABELS
from keyjoint_schedule.schedule import ROW

NAMING = ("id", "guid", "storey")
# With those that the `where` of an acceptance may ask for.
LABELS = (*NAMING, "kind", *ELEMENT_LABELS.values())


def labels_of(rows: pl.DataFrame) -> pl.DataFrame:
    """A row for each different set of labels. A joint with neither mark nor guid is known by its `row`."""
    texts = [_column(rows, name, pl.String()) for name in LABELS]
    is_unnamed = pl.col("id").is_null() & pl.col("guid").is_null()
    labels = pl.DataFrame([*texts, _column(rows, ROW, pl.Int64())]).with_columns(pl.when(is_unnamed).then(ROW))
    return labels.unique(maintain_order=True)


def union(first: pl.DataFrame, second: pl.DataFrame) -> pl.DataFrame:
    return pl.concat([first, second]).unique(maintain_order=True)


def _column(rows: pl.DataFrame, name: str, kind: pl.DataType) -> pl.Series:
    return rows[name].cast(kind) if name in rows.columns else pl.Series(name, dtype=kind).clear(rows.height)
