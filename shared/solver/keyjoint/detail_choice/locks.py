"""Joints that are already cast, and so keep what they have."""

from collections.abc import Sequence

import numpy as np

from keyjoint.arrays import Flags, Integers, Objects, number_distinct, objects
from keyjoint.columns import COLUMNS
from keyjoint.detail_choice.details import Detail
from keyjoint.detail_choice.replacing import DETAIL, EXTRAS, cells_of, comparable, replacements
from keyjoint.errors import InputError
from keyjoint.inputs.tables import Table

LOCKED = "locked"


def is_lock(cell: object) -> bool | None:
    """None for a cell that is neither true nor false."""
    text = "" if cell is None else str(cell).strip()
    meaning = "false" if text in ("", "-", "–", "—") else "true" if text in ("✓", "✔", "+") else None
    meaning = meaning or COLUMNS[LOCKED].meaning(text.removesuffix(".0"))
    return None if meaning is None else meaning == "true"


def locked_rows(table: Table, count: int) -> Flags:
    """Raises InputError for a cell that is neither true nor false, since a guess might replace what is cast."""
    if LOCKED not in table:
        return np.full(count, False)
    places, cells = number_distinct(table[LOCKED].tolist())
    meanings = list(map(is_lock, cells))
    if None in meanings:
        place = meanings.index(None)
        mark = cells_of(table, "id", count)[np.argmax(places == place)]
        raise InputError(
            f"{LOCKED} is {str(cells[place])[:60]!r}{f' for {str(mark)[:60]}' if mark else ''}: give true or false, "
            "or rename the column if it is your own"
        )
    return np.array(meanings, dtype=np.bool_)[places]


def held_details(table: Table, rows: Integers, details: Sequence[Detail]) -> Objects:
    """The name of each row's detail: the one that it names, else the first whose cells are all its own, else empty."""
    part = {name: cells[rows] for name, cells in table.items()}
    names = objects(["" if cell is None else str(cell).strip() for cell in cells_of(part, DETAIL, len(rows))])
    numbered: dict[str, tuple[Integers, list[str]]] = {}
    for detail in details:
        is_it = names == ""
        for column, cell in (dict.fromkeys(EXTRAS) | replacements(detail.cells)).items():
            if not is_it.any():
                break
            if column not in numbered:
                numbered[column] = number_distinct(list(map(comparable, cells_of(part, column, len(rows)))))
            places, texts = numbered[column]
            is_it &= places == (texts.index(comparable(cell)) if comparable(cell) in texts else -1)
        names[is_it & bool(detail.cells)] = detail.name
    return names


def places_of(names: Objects, details: Sequence[Detail]) -> Integers:
    """Each name's place among the details; -1 for one that the setup lacks, and for an empty one."""
    by_name = {detail.name.casefold(): place for place, detail in enumerate(details)}
    places, distinct = number_distinct(names.tolist())
    return np.array([by_name.get(str(name).casefold(), -1) for name in distinct], dtype=np.int64)[places]
