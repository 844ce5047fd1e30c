"""Excel workbooks, streamed.

The fast libraries give an error cell such as #REF!, and a formula that was never calculated, as empty. Here empty
means a default, so a broken tension would be checked as none. They also allocate all of a sheet's rectangle at once.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Callable, Collection, Iterator
from functools import cache, cached_property, partial
from typing import IO, NamedTuple

from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.sources.grid import Date, Grid, Row, Uncalculated, long_cell, many_cells, many_columns
from keyjoint_schedule.sources.sheets import Merges, Sheet, column_place, filled_down, number_reader, numeral, parse_xml
from keyjoint_schedule.sources.xlsx_bulk import read_in_bulk

WORKBOOK_PART = "xl/workbook.xml"
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_MERGE = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3})(\d{1,8}):[A-Z]{1,3}(\d{1,8})["']""")
_TRUE = ("1", "true")
_BLOCK, _ROWS_BLOCK, _FIRST_BLOCK = 1 << 20, 1 << 16, 1 << 9
_FEW_CELLS = 5_000  # the parser is quicker for so few


class _Outline(NamedTuple):
    merges: Merges
    cells: int


class Xlsx:
    def __init__(self, archive: zipfile.ZipFile, name: str, limits: ReadLimits) -> None:
        self._archive, self.name, self.limits = archive, name, limits
        self._members = {member.lower().replace("\\", "/"): member for member in archive.namelist()}
        self._book = self._elements(WORKBOOK_PART)
        links = [link for tag, link in self._elements("xl/_rels/workbook.xml.rels") if tag == "Relationship"]
        self._parts = {link["Id"]: posixpath.normpath(posixpath.join("/xl", link["Target"]))[1:] for link in links}
        self._kinds = {link["Type"].rpartition("/")[2]: self._parts[link["Id"]] for link in links}
        self._outline = cache(self._searched)
        # A script that writes formulas stores 0 for each, and asks for them to be calculated on opening.
        self.is_uncalculated = self._is_set("calcPr", "fullCalcOnLoad")

    def sheets(self) -> list[Sheet]:
        return [
            Sheet(
                sheet["name"],
                partial(self._rows, self._parts[link]),
                sheet.get("state", "visible") != "visible",
                partial(self._stored_rows, self._parts[link], _FIRST_BLOCK),
                partial(self._distinct_cells, self._parts[link]),
                partial(self._body, self._parts[link]),
            )
            for tag, sheet in self._book
            for key, link in sheet.items()
            if tag == "sheet" and key.endswith(":id") and link
        ]

    @cached_property
    def strings(self) -> list[str]:
        reader = _CellReader(self)
        if "sharedStrings" in self._kinds:
            with self._open(self._kinds["sharedStrings"]) as stream:
                for _ in parse_xml(stream, reader.start, reader.end, reader.characters):
                    pass
        return reader.shared

    @cached_property
    def number_readers(self) -> dict[str, Callable[[float], str]]:
        """By a cell's style."""
        elements = self._elements(self._kinds["styles"]) if "styles" in self._kinds else []
        tags = [tag for tag, _ in elements]
        first = tags.index("cellXfs") if "cellXfs" in tags else len(tags)
        codes = {each["numFmtId"]: each["formatCode"] for tag, each in elements[:first] if tag == "numFmt"}
        formats = [each.get("numFmtId", "0") for tag, each in elements[first:] if tag == "xf"]
        is_1904 = self._is_set("workbookPr", "date1904")
        return {str(style): number_reader(int(id_), codes.get(id_, ""), is_1904) for style, id_ in enumerate(formats)}

    def _rows(self, part: str) -> Iterator[Row]:
        return filled_down(self._stored_rows(part, _ROWS_BLOCK), self._outline(part).merges)

    def _stored_rows(self, part: str, block_size: int) -> Iterator[Row]:
        with self._open(part) as stream:
            yield from self._parsed_rows(stream, block_size)

    def _parsed_rows(self, stream: IO[bytes], block_size: int) -> Iterator[Row]:
        reader = _CellReader(self)
        for _ in parse_xml(stream, reader.start, reader.end, reader.characters, block_size):
            yield from reader.rows
            reader.rows.clear()

    def _distinct_cells(self, part: str, place: int) -> set[str]:
        """Searches the XML as text, many times faster than parsing it. Finds only cells in the usual spelling."""
        letters = _letters(place).encode()
        cell = re.compile(rb'<c r="' + letters + rb'\d+"([^<>/]*>.*?</c>)', re.DOTALL)
        found: set[bytes] = set()
        with self._open(part) as stream:
            rest = b""
            while block := stream.read(_BLOCK):
                whole, _, rest = (rest + block).rpartition(b"</row>")
                if len(rest) > 4 * _BLOCK:
                    return set()
                found.update(cell.findall(whole))
        return set(self.values_of(found)) - {""}

    def values_of(self, cells: Collection[bytes]) -> list[str]:
        """Each is a cell's XML from after its address."""
        rows = b"".join(b"<row><c" + each + b"</row>" for each in cells)
        parsed = self._parsed_rows(io.BytesIO(b"<rows>" + rows + b"</rows>"), _ROWS_BLOCK)
        values = {row.number: row.cells[0] for row in parsed}
        return [values.get(number + 1, "") for number in range(len(cells))]

    def _body(self, part: str, after: int) -> Grid | None:
        merges, cells = self._outline(part)
        if cells - after * self.limits.max_columns > self.limits.max_cells:
            raise many_cells(self.name, cells, self.limits)
        if cells < _FEW_CELLS or any(last > after for each in merges.values() for _, last in each):
            return None
        with self._open(part) as stream:
            return read_in_bulk(stream, self, after)

    def _searched(self, part: str) -> _Outline:
        """Merged cells are listed after the others, so they take a pass of their own."""
        merges: Merges = {}
        cells = 0
        with self._open(part) as stream:
            tail = b""
            while block := stream.read(_BLOCK):
                cells += block.count(b"</c>")
                for letters, top, bottom in _MERGE.findall(tail + block) if b"geCell" in tail + block else ():
                    if int(bottom) > int(top):
                        merges.setdefault(int(top), []).append((column_place(letters.decode()), int(bottom)))
                tail = block[-64:]
        return _Outline(merges, cells)

    def _is_set(self, tag: str, attribute: str) -> bool:
        return any(found == tag and each.get(attribute) in _TRUE for found, each in self._book)

    def _open(self, part: str) -> IO[bytes]:
        return self._archive.open(self._members[part.lower()])

    def _elements(self, part: str) -> list[tuple[str, dict[str, str]]]:
        elements: list[tuple[str, dict[str, str]]] = []
        with self._open(part) as stream:
            for _ in parse_xml(stream, lambda tag, attributes: elements.append((_local(tag), attributes))):
                if len(elements) > 1_000_000:
                    raise ValueError(f"{part} is endless")
        return elements


class _CellReader:
    """XML handlers for a sheet, and for the shared strings, whose items are written like a cell's own text."""

    def __init__(self, book: Xlsx) -> None:
        self._book = book
        self.rows: list[Row] = []
        self.shared: list[str] = []
        self._number, self._place = 0, -1
        self._cells: list[str] = []
        self._cell: dict[str, str] = {}
        self._text = ""
        self._is_reading = self._is_phonetic = self._has_formula = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if ":" in tag:
            tag = _local(tag)
        if tag == "c":
            self._cell, self._text, self._has_formula = attributes, "", False
            self._place = column_place(attributes["r"].rstrip("0123456789")) if "r" in attributes else self._place + 1
        elif tag == "v" or tag == "t":
            self._is_reading = not self._is_phonetic
        elif tag == "row":
            self._number, self._place, self._cells = int(attributes.get("r", self._number + 1)), -1, []
            if not 0 < self._number < 2**31:
                raise ValueError(f"it has a row {self._number}")
        elif tag == "f":
            self._has_formula = True
        elif tag == "rPh":
            self._is_phonetic = True

    def characters(self, text: str) -> None:
        if self._is_reading:
            self._text += text
            if len(self._text) > 7 * self._book.limits.max_cell_length:  # an escaped character takes seven
                raise long_cell(self._book.name, self._number or None, self._book.limits)

    def end(self, tag: str) -> None:
        self._is_reading = False
        if ":" in tag:
            tag = _local(tag)
        if tag == "c":
            if cell := self._value():
                self._put(cell)
        elif tag == "row":
            if self._cells:
                self.rows.append(Row(self._number, self._cells))
        elif tag == "si":
            self.shared.append(_unescaped(self._text))
            self._text = ""
        elif tag == "rPh":
            self._is_phonetic = False

    def _value(self) -> str:
        kind, text = self._cell.get("t", "n"), self._text
        if self._has_formula and (text == "0" and self._book.is_uncalculated if text else kind != "str"):
            return Uncalculated("=…")
        if not text:
            return ""
        if kind == "n":
            return self._book.number_readers.get(self._cell.get("s", "0"), numeral)(float(text))
        if kind == "s":
            return self._book.strings[int(text)]
        if kind == "b":
            return "TRUE" if text in _TRUE else "FALSE"
        return Date(text.removesuffix("T00:00:00")) if kind == "d" else _unescaped(text)

    def _put(self, cell: str) -> None:
        if self._place >= self._book.limits.max_columns:
            raise many_columns(self._book.name, self._number, self._place + 1, self._book.limits)
        if self._place == len(self._cells):
            self._cells.append(cell)
        else:
            self._cells += [""] * (self._place + 1 - len(self._cells))
            self._cells[self._place] = cell


def _local(tag: str) -> str:
    return tag.rpartition(":")[2]


def _letters(place: int) -> str:
    return (_letters(place // 26 - 1) if place >= 26 else "") + chr(65 + place % 26)


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text
