"""An earlier design's results, laid beside the rows of the present schedule."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from keyjoint.arrays import Flags, Integers, Objects, number_distinct, objects
from keyjoint.detail_choice.details import DESIGN_COLUMNS, Detail
from keyjoint.detail_choice.locks import locked_rows, places_of
from keyjoint.detail_choice.replacing import (
    COST,
    DETAIL,
    EARLIER,
    EXTRAS,
    cells_of,
    comparable,
    replacements,
    spellings,
)
from keyjoint.detail_choice.search.problem import first_of_each, numbered_rows
from keyjoint.errors import InputError
from keyjoint.inputs.tables import Table

_LABELS = ("guid", "id", "storey", "kind", "member_end")
MATCHED_BY = (*_LABELS, "location", "load_case")
# What a detail gave a joint, as far as that can be told once the setup no longer has the detail.
_USUALLY_GIVEN = (*EXTRAS, *spellings("concrete"), *spellings("steel"), "key_depth_mm", "bar_anchorage_mm", "bar_end")


@dataclass(frozen=True)
class Beside:
    columns: dict[str, Objects]  # EARLIER, and those in which a locked row takes what it was cast with
    is_contradicted: Flags  # locked, with cells of its own that the earlier design did not give it
    is_missing: Flags  # locked, with no cells of its own, and with no detail in the earlier design
    is_redefined: Flags  # its earlier detail has other cells in the setup now


def beside_earlier(
    table: Table, count: int, earlier: Table, details: Sequence[Detail], is_own: Callable[[str], Flags] | None = None
) -> Beside:
    """`is_own` says which rows give a column themselves, where rules may have filled it."""
    names = _texts(earlier[DETAIL]) if DETAIL in earlier else objects([])
    is_design = DETAIL in earlier and COST in earlier  # though none of its joints may have got a detail
    if not (is_design or (names != "").any()):
        raise InputError("since names no joint's detail: give the results of a design, which have the column detail")
    given = {name for detail in details for name in replacements(detail.cells)}
    is_dropped = (places_of(names, details) < 0) & (names != "")
    given = {*given, *(_USUALLY_GIVEN if is_dropped.any() else ())}
    match = _matches(table, count, earlier, names, given)
    if (match < 0).all():
        raise InputError("since has none of these joints: they are matched by guid and id, or by id and storey")
    before = np.where(match < 0, "", names[match])
    is_bare = (names == "") & (_compared(cells_of(earlier, COST, len(names))) == "0")  # it only bears
    is_known = (before != "") | ((match >= 0) & is_bare[match])

    is_locked, has_any, is_contradicted = locked_rows(table, count), np.full(count, False), np.full(count, False)
    now, then = {}, {}
    for name in sorted({*given, DETAIL} & {*table, *earlier}) if is_locked.any() else ():
        now[name], then[name] = cells_of(table, name, count), cells_of(earlier, name, len(names))[match]
        own = (_texts(now[name]) != "") & (is_own(name) if is_own else True)
        has_any |= own
        is_contradicted |= own & (_compared(now[name]) != _compared(then[name]))
    is_contradicted &= is_locked & is_known
    is_as_before = is_locked & is_known & ~is_contradicted
    columns = {name: np.where(is_as_before, then[name], now[name]) for name in now if is_as_before.any()}
    return Beside(
        columns | {EARLIER: np.where(before == "", np.array(None), before)},
        is_contradicted,
        is_locked & ~is_known & ~has_any,
        (match >= 0) & _is_redefined(earlier, names, details)[match],
    )


def _matches(table: Table, count: int, earlier: Table, names: Objects, given: set[str]) -> Integers:
    """Each row's row in the earlier results, or -1. Where marks repeat, only a match that leaves no doubt counts."""
    fixed = [name for name in DESIGN_COLUMNS if name not in given and name in table and name in earlier]
    keys, is_empty = {}, {}
    for name in (*MATCHED_BY, *fixed):
        cells = np.concatenate([cells_of(table, name, count), cells_of(earlier, name, len(names))])
        texts = _texts(cells) if name in _LABELS else _compared(cells)
        keys[name], is_empty[name] = number_distinct(texts.tolist())[0], texts == ""
    guid, detail = keys["guid"], number_distinct(names.tolist())[0]
    # An element that both have is nobody else's forerunner, whatever its mark.
    is_free = is_empty["guid"] | ~(np.isin(guid, guid[:count]) & np.isin(guid, guid[count:]))
    is_named, marks = is_free & ~is_empty["id"], ("id", "storey", "kind", "member_end")
    everything = numbered_rows(np.column_stack([keys[name] for name in (*_LABELS, "load_case", *fixed)]))
    keys["turn"] = np.concatenate([_turns(everything[:count]), _turns(everything[count:])])
    sizes = [np.bincount(side, minlength=everything.max() + 1) for side in np.split(everything, [count])]
    attempts = [
        (~is_empty["guid"], ("guid", "id", "location")),
        (~is_empty["guid"], ("guid", "id")),
        (is_named & ~is_empty["location"], (*marks, "location")),
        ((sizes[0] == sizes[1])[everything], (*_LABELS, "load_case", *fixed, "turn")),
        (is_named, (*marks, *fixed)),
        (is_named, marks),
        (is_named, ("id", "storey")),
        (~is_empty["guid"] & ~is_empty["location"], ("guid", "location")),
    ]
    match = np.full(count, -1)
    for may_match, columns in attempts:
        key = numbered_rows(np.column_stack([keys[name] for name in columns]))
        rows = np.flatnonzero(may_match[count:])
        rows = rows[first_of_each(numbered_rows(np.column_stack([key[count:][rows], detail[rows]])))]
        row_of_key = np.full(key.max() + 1, -1)
        row_of_key[key[count:][rows]] = rows
        row_of_key[np.bincount(key[count:][rows], minlength=len(row_of_key)) > 1] = -1
        match = np.where((match < 0) & may_match[:count], row_of_key[key[:count]], match)
        if (match >= 0).all():
            break
    return match


def _turns(numbers: Integers) -> Integers:
    """How many rows above each have its number."""
    order = np.argsort(numbers, kind="stable")
    turns = np.empty(len(numbers), dtype=np.int64)
    turns[order] = np.arange(len(numbers)) - np.searchsorted(numbers[order], numbers[order])
    return turns


def _is_redefined(earlier: Table, names: Objects, details: Sequence[Detail]) -> Flags:
    places, differs = places_of(names, details), np.full(len(names), False)
    for place in np.unique(places[places >= 0]).tolist():
        rows = np.flatnonzero(places == place)
        for name in details[place].cells.keys() & earlier.keys():
            differs[rows] |= _compared(earlier[name][rows]) != comparable(details[place].cells[name])
    return differs


def _texts(cells: Objects) -> Objects:
    return _mapped(cells, lambda cell: "" if cell is None else str(cell).strip())


def _compared(cells: Objects) -> Objects:
    return _mapped(cells, comparable)


def _mapped(cells: Objects, as_text: Callable[[object], str]) -> Objects:
    places, distinct = number_distinct(cells.tolist())
    return objects(list(map(as_text, distinct)))[places]
