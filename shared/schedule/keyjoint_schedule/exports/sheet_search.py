"""Finding an export's tables among a workbook's many sheets, without reading the others."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import islice

import polars as pl

from keyjoint_schedule.cells.spelling import squashed
from keyjoint_schedule.exports.program import Program
from keyjoint_schedule.exports.recognition import for_headers, found
from keyjoint_schedule.load_cases.limit_states import is_serviceability
from keyjoint_schedule.sources.grid import Numeral
from keyjoint_schedule.sources.sheets import Sheet
from keyjoint_schedule.tables.headers import Vocabulary
from keyjoint_schedule.tables.layout import has_designs, known_columns
from keyjoint_schedule.tables.marks import mark_key, trimmed

_FIRST_ROWS = 8
_MODEL_ROWS = 100
_SAF_SHEET = re.compile("Structural[A-Z]")  # these have an Id, and may have a load q
_TABLE_TITLE = re.compile(r"\s*table:", re.IGNORECASE)


def export_sheets(sheets: Sequence[Sheet], vocabulary: Vocabulary) -> list[Sheet]:
    """The sheets of forces whose marks match the schedule's; none if the workbook has a table of the user's own."""
    exports: dict[Sheet, tuple[Program, list[str]]] = {}
    for sheet in sheets:
        for headers in _possible_headers(sheet):
            if program := for_headers(vocabulary, headers).program:
                exports[sheet] = program, headers
                break
            if not _SAF_SHEET.match(sheet.name) and _is_own_table(headers, vocabulary):
                return []
    exports = {sheet: export for sheet, export in exports.items() if not sheet.is_hidden} or exports
    if len(exports) <= 1 or vocabulary.marks is None:
        return list(exports)

    wanted = set(map(mark_key, vocabulary.marks.drop_nulls().unique()))
    named = {sheet: _marks(sheet, each.marks, each, headers) & wanted for sheet, (each, headers) in exports.items()}
    left = wanted.difference(*named.values())
    whole_members = {mark.rpartition("/")[0] for mark in left}
    matching = [
        sheet
        for sheet, (program, headers) in exports.items()
        if named[sheet]
        or (left and _marks(sheet, program.unique_marks, program, headers) & left)
        or (program.mark_suffix and _marks(sheet, program.marks, program, headers) & whole_members)
    ]
    return matching or list(exports)[:1]


def serviceability_combinations(sheets: Sequence[Sheet], program: Program | None) -> frozenset[str]:
    """Their names, where the program lists its combinations on a sheet of their own."""
    names: set[str] = set()
    for sheet in sheets if program and program.combinations_sheet else ():
        if program and squashed(sheet.name) == squashed(program.combinations_sheet):
            rows = (row.cells for row in sheet.rows())
            headers = [cell.strip() for cell in next(rows, ())]
            for cells in rows:
                by_header = dict(zip(headers, cells, strict=False))
                if _is_for_service(" ".join(by_header[each] for each in found(program.limit_state, by_header))):
                    names.update(by_header[each].strip() for each in found(["Name"], by_header))
    return frozenset(names)


@lru_cache(maxsize=64)
def _is_for_service(state: str) -> bool:
    """The standard "IBC-ASD ultimate" is for allowable stress, even beside the category ULS."""
    return is_serviceability(state) or "IBC-ASD" in state.upper()


def stated_units(sheets: Sequence[Sheet], program: Program | None) -> str | None:
    """The system of units, where the program states it on a sheet whose rows are names with values."""
    for sheet in sheets:
        if program and program.units_sheet and squashed(sheet.name) == squashed(program.units_sheet):
            for row in islice(sheet.rows(), _MODEL_ROWS):
                name, value, *_ = *filter(str.strip, row.cells), "", ""
                if squashed(name) == "systemofunits":
                    return value.strip() or None
    return None


def _possible_headers(sheet: Sheet) -> Iterable[list[str]]:
    """The rows above the first that is mostly numbers. A title such as `TABLE: Story Drifts` settles it sooner."""
    for row in islice((sheet.first_rows or sheet.rows)(), _FIRST_ROWS):
        first = next(filter(None, row.cells), "")
        if _TABLE_TITLE.match(first) and "force" not in first.lower():
            return
        if sum(isinstance(cell, Numeral) for cell in row.cells) > 1:
            return
        yield [cell.strip() for cell in row.cells]


def _is_own_table(headers: Sequence[str], vocabulary: Vocabulary) -> bool:
    """The schedule may be in the same workbook, and has a shear column of its own."""
    known = known_columns(headers, vocabulary)
    if vocabulary.lacks(known) or not {"id", "guid"} & set(known):
        return False
    return not has_designs(headers)


def column_cells(sheet: Sheet, place: int, header: str) -> set[str]:
    """The different texts of one column."""
    quickly = sheet.distinct_cells(place) if sheet.distinct_cells else set()
    # A sheet that is written in some unusual way does not show even its header to the quick search.
    if header in map(str.strip, quickly):
        return quickly
    return {row.cells[place] for row in sheet.rows() if place < len(row.cells)}


def _marks(sheet: Sheet, names: Sequence[str], program: Program, headers: list[str]) -> set[str]:
    cells: set[str] = set()
    for header in found(names, headers):
        for place in (place for place, each in enumerate(headers) if each == header):
            cells |= column_cells(sheet, place, header)
    marks = trimmed(pl.Series(list(map(str, cells)), dtype=pl.String))
    marks = marks.str.extract(program.mark_parts) if program.mark_parts else marks
    return set(map(mark_key, marks.drop_nulls().unique()))
