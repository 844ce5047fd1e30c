"""OpenDocument spreadsheets, streamed: one element may stand for a million rows, which are never spelt out."""

import zipfile
from collections.abc import Iterator
from functools import partial

from keyjoint_schedule.cells.units import unit_of
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.sources.grid import (
    SPARE_ROWS,
    Date,
    Numeral,
    Row,
    Uncalculated,
    long_cell,
    many_columns,
    many_rows,
)
from keyjoint_schedule.sources.sheets import Merges, Sheet, filled_down, numeral, parse_xml

CONTENT_PART = "content.xml"
_CELLS = ("table:table-cell", "table:covered-table-cell")
_CELL_BYTES = 50  # the least that a cell takes in XML
_SPACING = {"text:s": " ", "text:tab": "\t", "text:line-break": "\n"}


def ods_sheets(archive: zipfile.ZipFile, name: str, limits: ReadLimits) -> list[Sheet]:
    names: list[str] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            names.append(attributes.get("table:name", ""))

    with archive.open(CONTENT_PART) as stream:
        for _ in parse_xml(stream, start):
            pass
    return [Sheet(title, partial(_rows, archive, place, name, limits)) for place, title in enumerate(names)]


def _rows(archive: zipfile.ZipFile, place: int, name: str, limits: ReadLimits) -> Iterator[Row]:
    reader = _TableReader(place, name, limits)

    def stored() -> Iterator[Row]:
        with archive.open(CONTENT_PART) as stream:
            for _ in parse_xml(stream, reader.start, reader.end, reader.characters):
                for numbers, cells in reader.rows:
                    yield from (Row(number, cells) for number in numbers)
                reader.rows.clear()
                if reader.tables_ahead < -1:
                    return

    return filled_down(stored(), reader.merges)


class _TableReader:
    def __init__(self, tables_ahead: int, name: str, limits: ReadLimits) -> None:
        self.tables_ahead, self._name, self._limits = tables_ahead, name, limits
        self.rows: list[tuple[range, list[str]]] = []
        self.merges: Merges = {}
        self._numbers, self._place, self._spelt_out = range(1), 0, 0
        self._cells: list[str] = []
        self._cell: dict[str, str] = {}
        self._text, self._is_reading, self._comments = "", False, 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self.tables_ahead -= 1
        elif self.tables_ahead != -1:
            return
        elif tag in _CELLS:
            self._cell, self._text = attributes, ""
        elif tag == "text:p" and not self._comments:
            self._is_reading = True
            self.characters("\n" if self._text else "")
        elif tag == "table:table-row":
            repeats = max(int(attributes.get("table:number-rows-repeated", 1)), 1)
            self._numbers, self._place, self._cells = range(self._numbers.stop, self._numbers.stop + repeats), 0, []
        elif tag in _SPACING:
            self.characters(_SPACING[tag] * min(int(attributes.get("text:c", 1)), self._limits.max_cell_length + 1))
        elif tag == "office:annotation":
            self._comments += 1

    def characters(self, text: str) -> None:
        if self._is_reading:
            self._text += text
            if len(self._text) > self._limits.max_cell_length:
                raise long_cell(self._name, self._numbers.start, self._limits)

    def end(self, tag: str) -> None:
        if self.tables_ahead != -1:
            return
        if tag in _CELLS:
            self._put(self._value(), max(int(self._cell.get("table:number-columns-repeated", 1)), 1))
        elif tag == "text:p":
            self._is_reading = False
        elif tag == "table:table-row" and self._cells:
            if self._numbers.stop > max(self._limits.max_rows + SPARE_ROWS, 2**24):
                raise many_rows(self._name, self._numbers.stop - 1, self._limits)
            self._spelt_out += len(self._numbers) * len(self._cells) * _CELL_BYTES
            if self._spelt_out > self._limits.max_unpacked_bytes:
                raise self._limits.exceeded(
                    "max_unpacked_bytes", f"{self._name} repeats cells to {self._spelt_out:,} bytes"
                )
            self.rows.append((self._numbers, self._cells))
        elif tag == "office:annotation":
            self._comments -= 1

    def _value(self) -> str:
        kind = self._cell.get("office:value-type")
        if self._cell.get("calcext:value-type") == "error":
            return self._text or "#ERROR"
        if kind in ("float", "percentage", "currency"):
            return self._number(numeral(float(self._cell["office:value"])))
        if kind in ("date", "time"):
            return Date(self._cell.get("office:date-value", self._text).removesuffix("T00:00:00"))
        if kind is None and "table:formula" in self._cell and not self._text:
            return "" if '""' in self._cell["table:formula"] else Uncalculated("=…")
        return self._text or self._cell.get("office:string-value") or self._cell.get("office:boolean-value", "")

    def _number(self, value: Numeral) -> Numeral:
        """The text that the cell shows may pad a mark with zeros, or state a unit."""
        if self._text.lstrip("0") == value:
            return Numeral(self._text)
        unit = unit_of(suffix) if (suffix := self._text.lstrip("-−0123456789., \xa0\u202f")) else None
        return Numeral(f"{value} {unit.name}") if unit and unit.base else value

    def _put(self, cell: str, repeats: int) -> None:
        if cell:
            if self._place + repeats > self._limits.max_columns:
                raise many_columns(self._name, self._numbers.start, self._place + repeats, self._limits)
            self._cells += [""] * (self._place - len(self._cells)) + [cell] * repeats
            if (height := int(self._cell.get("table:number-rows-spanned", 1))) > 1:
                top = self._numbers.start
                self.merges.setdefault(top, []).append((self._place, top + height - 1))
        self._place += repeats
