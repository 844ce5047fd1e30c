"""Putting a detail's columns in the place of a joint's own, so that nothing stale is left to decide its strength."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from keyjoint.arrays import Flags, Integers, Objects, number_distinct, objects
from keyjoint.columns import COLUMNS
from keyjoint.detail_choice.details import Cell, Detail
from keyjoint.inputs.tables import Table
from keyjoint.inputs.words import SQUARE, exact_meaning
from keyjoint.materials.bars import bar_set

DETAIL, NEAREST, EARLIER, COST = "detail", "nearest_detail", "earlier_detail", "cost"
NO_DETAIL, NEEDS_NONE = -1, -2

STEEL = ("steel", "fyk_mpa", "fyd_mpa")
BARS = ("bars", "bars_mm2", "lower_bars", "lower_bars_mm2")
# What a detail adds to a joint, and another detail must therefore not inherit.
EXTRAS = {*BARS, "core_fill_mm", *(name for name, column in COLUMNS.items() if column.holds_bars)}
# Each is one quantity, in all the columns that can give it.
_QUANTITIES = (
    ("concrete", "fck_mpa", "fcd_mpa", "fctd_mpa"),
    ("precast_concrete", "precast_fcd_mpa"),
    (*BARS[:2], "loops"),
    ("units", "unit_spacing_mm"),
    BARS[2:],
    STEEL,
)


def spellings(column: str) -> tuple[str, ...]:
    """The column, and the others that give the same quantity."""
    return next((group for group in _QUANTITIES if column in group), (column,))


def replacements(given: Mapping[str, Cell]) -> dict[str, Cell | None]:
    """The cells themselves, and None for each column that would otherwise contradict or outrank them."""
    cleared = [other for column in given for other in spellings(column)]
    if any(names_grade(given.get(level)) for level in ("bars", "lower_bars")):
        cleared += STEEL
    if is_as_wide_as_high(given.get("section")):
        cleared.append("key_width_mm")
    return dict.fromkeys(cleared) | dict(given)


def names_grade(bars: object) -> bool:
    with suppress(ValueError):
        return isinstance(bars, str) and bool(bar_set(bars).grade)
    return False


def is_as_wide_as_high(section: object) -> bool:
    return isinstance(section, str) and exact_meaning("section", section) in ("round", SQUARE)


def with_detail(table: Table, count: int, detail: Detail) -> Table:
    changes = replacements(detail.cells)
    kept = {name: cells for name, cells in table.items() if name not in changes}
    return kept | {
        name: np.full(count, cell, dtype=object if isinstance(cell, str) else np.float64)
        for name, cell in detail.cells.items()
    }


def changed_columns(table: Table, details: Sequence[Detail], chosen: Integers) -> dict[str, Objects]:
    """The columns that change when each row takes the detail at its place in `chosen`. An empty cell is None.

    A row with NO_DETAIL stays as it is, and one with NEEDS_NONE loses the detail that it has.
    """
    changed = without_earlier_bars(table, details, chosen == NO_DETAIL)
    if (chosen == NEEDS_NONE).any():
        changed |= without_earlier_bars(table | changed, details, chosen != NEEDS_NONE, COLUMNS)
    for place in np.unique(chosen[chosen >= 0]).tolist():
        for name, cell in replacements(details[place].cells).items():
            if name not in changed and (name in table or cell is not None):
                changed[name] = cells_of(table, name, len(chosen))
            if name in changed:
                changed[name][chosen == place] = cell
    return changed


def without_earlier_bars(
    table: Table, details: Sequence[Detail], stays: Flags | bool = False, columns: Collection[str] = EXTRAS
) -> dict[str, Objects]:
    """Bars that came with a joint's present detail are not its own: a plain detail must not get them for nothing."""
    by_name = {detail.name.casefold(): detail for detail in details}
    changed: dict[str, Objects] = {}
    for label in table.keys() & {DETAIL, NEAREST}:
        places, names = number_distinct(table[label].tolist())
        for place, name in enumerate(names):
            cells = by_name[key].cells if (key := str(name).strip().casefold()) in by_name else {}
            for column in cells.keys() & table.keys() & set(columns):
                if column not in changed:
                    changed[column] = cells_of(table, column, len(places))
                own = changed[column]
                own[(places == place) & (own == cells[column]) & np.logical_not(stays)] = None
    return changed


def cells_of(table: Table, name: str, count: int) -> Objects:
    return objects(table[name].tolist() if name in table else [None] * count)


def comparable(cell: Any) -> str:
    """The same text for a number however it is held, and for a word whatever its case and spaces."""
    with suppress(TypeError, ValueError, OverflowError):
        return f"{float(cell):.12g}"
    return "" if cell is None else "".join(str(cell).split()).upper()
