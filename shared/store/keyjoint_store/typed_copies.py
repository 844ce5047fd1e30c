"""Typed copies of cells that the table `results` otherwise holds as text or JSON. Only queries read them."""

import polars as pl

from keyjoint.detail_choice.locks import LOCKED
from keyjoint.detail_choice.replacing import COST, NEAREST
from keyjoint_checking.places import coordinates
from keyjoint_schedule.rules import SPAN
from keyjoint_schedule.rules.cells import is_locked, numbers


def typed_copies(solved: pl.DataFrame) -> list[pl.Series]:
    """Those that some row has. An office's own column named cost is not a design's."""
    given = [name for name in (SPAN, *([COST] if NEAREST in solved.columns else [])) if name in solved.columns]
    copies = [pl.Series(name, numbers(solved, name)) for name in given]
    copies = [cells.set(~cells.is_finite(), None) for cells in copies]
    copies += [cells.alias(f"{cells.name}_m") for cells in coordinates(solved)]
    copies += [pl.Series("is_locked", is_locked(solved))] if LOCKED in solved.columns else []
    return [cells for cells in copies if cells.count()]
