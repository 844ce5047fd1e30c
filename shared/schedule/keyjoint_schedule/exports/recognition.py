"""Telling a program's export by its headers, and the column map that then reads it."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache, lru_cache

from keyjoint.columns import COLUMNS
from keyjoint_schedule.cells.spelling import squashed
from keyjoint_schedule.cells.units import unit_of
from keyjoint_schedule.exports.program import Program, programs
from keyjoint_schedule.load_cases.working_columns import FORCES, MOMENT
from keyjoint_schedule.setup.column_map import Entry
from keyjoint_schedule.tables.headers import SHEARS, Rank, Vocabulary, name_and_unit

_FEWEST_HEADERS = 2
_ACROSS = "shear_horizontal_kn"


def for_headers(vocabulary: Vocabulary, cells: Sequence[str]) -> Vocabulary:
    """A table that our names or the user's map already read, by its marks, stays the user's own."""
    headers = [cell.strip() for cell in cells if cell.strip()]
    if not vocabulary.is_forces or vocabulary.program or len(headers) < _FEWEST_HEADERS:
        return vocabulary
    program = program_of(headers)
    if program is None:
        return vocabulary
    meanings = [meaning for header in headers for meaning in vocabulary.meanings(header)]
    known = [meaning.column for meaning in meanings if meaning.rank != Rank.MEMBER]
    if not vocabulary.lacks(known) and {"id", "guid"} & set(known):
        return vocabulary
    return for_program(vocabulary, program, headers)


def for_program(vocabulary: Vocabulary, program: Program, headers: Sequence[str]) -> Vocabulary:
    """`vocabulary` has the user's own map."""
    return replace(vocabulary, entries=_entries(program, headers, vocabulary), program=program)


def found(names: Iterable[str], headers: Iterable[str]) -> list[str]:
    """The headers that have these names, in the order of the names."""
    by_name = {_bare(header): header for header in reversed(list(headers))}
    return [by_name[name] for name in dict.fromkeys(map(_bare, names)) if name in by_name]


@lru_cache(maxsize=4096)
def _bare(header: str) -> str:
    return squashed(name_and_unit(re.sub(r"[(\[][^)\]]*[)\]]", "", header[:200]))[0])


@cache
def _shear_names() -> set[str]:
    return {_bare(name) for program in programs() for name in program.shears}


def program_of(headers: Sequence[str]) -> Program | None:
    """Where several fit, the one with most headers spelt exactly as it spells them."""
    if _shear_names().isdisjoint(_bare(header) for header in headers if header[:1].isalpha()):
        return None
    fitting = [
        program
        for program in programs()
        if found(program.marks + program.unique_marks, headers)
        and found(program.shears, headers)
        and (program.mark_parts or found(program.case, headers))
    ]
    return max(fitting, key=lambda each: len({*each.marks, *each.case, *each.kind} & set(headers)), default=None)


def _entries(program: Program, headers: Sequence[str], vocabulary: Vocabulary) -> Mapping[str, Entry]:
    """The program's, unless the user's map names another of this table's headers for the column."""
    mapped = _mapped_headers(program, headers, vocabulary)
    program = as_mapped(program, mapped.get("shear_kn"), mapped.get(_ACROSS))
    vertical, horizontal = program.vertical, program.horizontal
    free_axes = [each for each in found(program.axes, headers) if each not in mapped.values()]
    names = {
        "id": program.marks + program.unique_marks,
        "load_case": program.case,
        "compression_kn": program.axial,
        "shear_kn": vertical + program.axes,  # an axis stands in only until the table is refused for want of a map
        _ACROSS: horizontal + (tuple(free_axes) if len(free_axes) == 1 and "shear_kn" in mapped else ()),
        MOMENT: program.bending if vocabulary.reads_moment and MOMENT not in headers else (),
    }
    entries = {column: entry for column, entry in vocabulary.entries.items() if column in mapped or not entry.headers}
    for column in names.keys() & mapped.keys():
        entries[column] = _for_header(entries[column], column, mapped[column])
    for column in names.keys() - mapped.keys():
        for header in [each for each in found(names[column], headers) if each not in mapped.values()][:1]:
            theirs = entries.get(column, Entry())
            is_reversed = column == "compression_kn" and program.axial_positive == "tension"
            sign = -1 if is_reversed and not theirs.has_sign else theirs.sign
            entries[column] = replace(_for_header(theirs, column, header), sign=sign, is_preset=True)
    moment = entries.get(MOMENT, Entry())
    if moment.is_preset and not (moment.has_sign or moment.has_both_senses):
        is_known = "*" in program.sagging_marks or bool(found(program.sagging_marks, headers))
        entries[MOMENT] = replace(moment, sign=-1 if is_known else 1, has_both_senses=not is_known)
    return entries


def as_mapped(program: Program, vertical: str | None, horizontal: str | None) -> Program:
    """Turned, where the headers that are read as the two shears are the program's the other way round."""
    is_turned = found(program.horizontal, [vertical or ""]) or found(program.vertical, [horizontal or ""])
    return program.turned() if is_turned else program


def _mapped_headers(program: Program, headers: Sequence[str], vocabulary: Vocabulary) -> dict[str, str]:
    """By column. A shear may be named as the program's other tables name it: Fz for STAAD's Shear-Z."""
    mapped = {
        meaning.column: header
        for header in headers
        for meaning in vocabulary.meanings(header)
        if meaning.is_mapped and meaning.column in vocabulary.entries
    }
    for column in vocabulary.entries.keys() & set(SHEARS) - mapped.keys():
        for names in (program.vertical, program.horizontal):
            if found(names, vocabulary.entries[column].headers) and (here := found(names, headers)):
                mapped[column] = here[0]
    return mapped


def _for_header(entry: Entry, column: str, header: str) -> Entry:
    unit = unit_of(name_and_unit(header)[1]) if column in FORCES else None
    unit = unit if unit and unit.suits(COLUMNS[column].unit) else None
    return replace(entry, headers=(header,), unit=entry.unit or unit)
