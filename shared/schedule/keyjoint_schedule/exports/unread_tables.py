"""Looking for marks in those tables of forces that were not read, to say where a joint's forces went."""

import csv
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice

import polars as pl

from keyjoint_schedule.cells.spelling import folded, squashed
from keyjoint_schedule.exports.recognition import program_of
from keyjoint_schedule.exports.sheet_search import column_cells
from keyjoint_schedule.exports.text_tables import TextTable, force_tables
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.schedule import InputFile
from keyjoint_schedule.sources.decoding import as_utf8
from keyjoint_schedule.sources.delimited import with_plain_line_ends
from keyjoint_schedule.sources.grid import Row
from keyjoint_schedule.sources.sheets import Sheet
from keyjoint_schedule.sources.workbooks import is_workbook, opened_workbook
from keyjoint_schedule.tables.headers import SHEARS, Vocabulary
from keyjoint_schedule.tables.layout import has_designs, known_columns
from keyjoint_schedule.tables.marks import mark_key

_FIRST_ROWS = 8
_OF_FORCES = re.compile(folded("force|reaction|усили|зусил|реакц"))
_MARK_HEADER = re.compile(
    folded(
        "^(?:id|mark|name|(?:unique|object)name|[12]dmember|member(?:rib)?|bar.*|beam|column|brace|frame|pier|spandrel"
        "|wall|sectioncut|link|joint|point|марка|[эе]лемент)$|label$|^(?:shell|area|elem)"
    )
)


def unread_tables_with(
    marks: Iterable[str], file: InputFile, titles_read: Collection[str], encoding: str | None, limits: ReadLimits
) -> dict[str, list[str]]:
    """For each such table, the marks that it has."""
    sought = {mark_key(mark): mark for mark in marks}

    def search(sheets: Iterable[Sheet]) -> dict[str, list[str]]:
        having = {sheet.name: _marks_of(sheet) for sheet in sheets if sheet.name not in titles_read}
        among = {name: [mark for key, mark in sought.items() if key in keys] for name, keys in having.items() if keys}
        return {name: its_marks for name, its_marks in among.items() if its_marks}

    if is_workbook(file):
        with opened_workbook(file, limits) as (_, sheets):
            return search(sheets)
    data = with_plain_line_ends(as_utf8(file.path.read_bytes(), file.name, encoding)[0])
    return search(Sheet(table.title, partial(_text_rows, table)) for table in force_tables(data, file.name))


def _text_rows(table: TextTable) -> Iterator[Row]:
    text = table.data.decode()
    separator = max("\t;,", key=text[:2_000].count)
    lines = (line for line in text.split("\n") if len(line) < csv.field_size_limit() and "\r" not in line.rstrip())
    for number, line in enumerate(lines, start=1):
        yield Row(number, next(csv.reader([line], delimiter=separator), []))


def _marks_of(sheet: Sheet) -> set[str]:
    """Empty unless the sheet's name, its title or its headers speak of forces."""
    is_of_forces = bool(_OF_FORCES.search(folded(sheet.name)))
    for row in islice((sheet.first_rows or sheet.rows)(), _FIRST_ROWS):
        headers = [cell.strip() for cell in row.cells]
        if sum(map(bool, headers)) <= 1:
            is_of_forces |= bool(_OF_FORCES.search(folded("".join(headers))))
        elif places := [place for place, header in enumerate(headers) if _MARK_HEADER.search(squashed(header))]:
            known = known_columns(headers, Vocabulary())
            has_forces = is_of_forces or program_of(headers) or not set(SHEARS).isdisjoint(known)
            return _keys(sheet, headers, places) if has_forces and not has_designs(headers) else set()
    return set()


def _keys(sheet: Sheet, headers: Sequence[str], places: list[int]) -> set[str]:
    cells = {str(cell) for place in places for cell in column_cells(sheet, place, headers[place])}
    program = program_of(headers)
    if program and program.mark_parts:
        cells = set(pl.Series(list(cells), dtype=pl.String).str.extract(program.mark_parts).drop_nulls())
    return set(map(mark_key, cells))
