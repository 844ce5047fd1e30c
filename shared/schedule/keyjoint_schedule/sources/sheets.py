"""What the workbook formats share: sheets, merged cells, number formats and streamed XML."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cache
from typing import IO, TypeAlias
from xml.parsers import expat

from keyjoint_schedule.cells.units import unit_of
from keyjoint_schedule.sources.grid import Date, Grid, Numeral, Row

# By the top row's number: the column, and the number of the last row.
Merges: TypeAlias = dict[int, list[tuple[int, int]]]

_BLOCK = 1 << 16
_LITERALS = re.compile(r'"[^"]*"|\\.|[_*].|\[(?![hms]+\])[^\]]*\]', re.IGNORECASE)
_WITH_UNIT = re.compile(r'(?:General|[#0, ]*[#0](?:\.[0#]+)?)((?:"[^"]*"|\\.| )+)')
_DATE_FORMATS = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)}


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: Callable[[], Iterator[Row]]
    is_hidden: bool = False
    # Where the format has a quicker way than `rows` to a few rows at the top, and to the texts of one column.
    first_rows: Callable[[], Iterator[Row]] | None = None
    distinct_cells: Callable[[int], set[str]] | None = None
    # Likewise to all the rows after that of this number. It gives None where only `rows` can read them.
    body: Callable[[int], Grid | None] | None = None


@cache
def column_place(letters: str) -> int:
    """From 0, for a column's letters."""
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError("a cell has no proper address")
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def numeral(value: float) -> Numeral:
    return Numeral(repr(value).removesuffix(".0"))


def number_reader(format_id: int, code: str, is_1904: bool) -> Callable[[float], str]:
    """An Excel number format may make a number a date, pad a mark with zeros, or be all that states its unit."""
    positive = code.split(";")[0]
    if re.search("[dmyhs]", _LITERALS.sub("", positive).lower()) if code else format_id in _DATE_FORMATS:
        epoch = datetime(1904, 1, 1) if is_1904 else datetime(1899, 12, 30)
        return lambda value: _date(epoch, value)
    if re.fullmatch("0{2,20}", positive):
        return lambda value: Numeral(numeral(value).zfill(len(positive)))
    suffix = _WITH_UNIT.fullmatch(positive)
    if suffix and (unit := unit_of(re.sub(r'\\(.)|"', r"\1", suffix[1]))) and unit.base:
        return lambda value: Numeral(f"{numeral(value)} {unit.name}")
    return numeral


def filled_down(rows: Iterable[Row], merges: Merges) -> Iterator[Row]:
    """A cell merged down over several rows belongs to each, though the file has it only in the first."""
    running: dict[int, tuple[int, str]] = {}
    for row in rows:
        if running:
            running = {place: merge for place, merge in running.items() if merge[0] >= row.number}
            cells = [*row.cells, *[""] * (max(running, default=0) + 1 - len(row.cells))]
            for place, (_, cell) in running.items():
                cells[place] = cell
            row = row._replace(cells=cells)
        for place, last in merges.get(row.number, ()):
            if place < len(row.cells):
                running[place] = last, row.cells[place]
        yield row


def parse_xml(
    stream: IO[bytes],
    start: Callable[[str, dict[str, str]], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
    block_size: int = _BLOCK,
) -> Iterator[None]:
    """Calls the handlers, and pauses after each block so that the caller can pass on what they found."""

    def refuse_entities(*_: object) -> None:
        raise ValueError("it declares a document type")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse_entities
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
    fed = 0
    while block := stream.read(block_size):
        parser.Parse(block, False)
        fed += len(block)
        if fed - parser.CurrentByteIndex > 64 * _BLOCK:
            raise ValueError("it has an endless tag")
        yield
    parser.Parse(b"", True)
    yield


def _date(epoch: datetime, days: float) -> Date:
    try:
        return Date(str(epoch + timedelta(seconds=round(days * 86_400))).removesuffix(" 00:00:00"))
    except (OverflowError, ValueError):
        return Date(numeral(days))
