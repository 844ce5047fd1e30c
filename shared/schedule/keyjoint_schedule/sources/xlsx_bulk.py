"""A large sheet's XML, cut up as text by polars, which is some ten times quicker than parsing it.

It takes only the spelling that spreadsheet programs write, and hands each cell that is not plain to the parser.
"""

import re
from collections.abc import Callable, Collection, Iterator
from typing import IO, Protocol

import numpy as np
import polars as pl

from keyjoint_schedule.cells.spelling import storable
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.sources import grid as grids
from keyjoint_schedule.sources.grid import Grid, Numeral, Spoilt
from keyjoint_schedule.sources.sheets import column_place, numeral

_BLOCK = 4 << 20
_START = re.compile(rb"<sheetData>")
_OTHER_ENCODING = re.compile(rb"""encoding\s*=\s*["'](?!utf-8)""", re.IGNORECASE)
_ATTRIBUTES = re.compile(r'(?: (?:s="(?P<style>\d+)"|t="(?P<kind>\w+)"|(?:cm|vm|ph)="\w+"))* ?')
_NUMBER, _SHARED, _INLINE, _OTHER = range(4)
_PLAINLY_PRINTED = (1e-4, 1e15)  # outside these, Python and polars print a number differently


class Book(Protocol):
    name: str
    limits: ReadLimits
    is_uncalculated: bool

    @property
    def strings(self) -> list[str]: ...

    @property
    def number_readers(self) -> dict[str, Callable[[float], str]]: ...

    def values_of(self, cells: Collection[bytes]) -> list[str]: ...


class _UnusualError(Exception):
    """Only a parser can read this XML."""


def read_in_bulk(stream: IO[bytes], book: Book, after: int) -> Grid | None:
    """The rows after that of this number. None where the XML is spelt in an unusual way."""
    reading = _Reading(book, after)
    try:
        for block in _whole_rows(stream):
            reading.add(block)
    except (_UnusualError, UnicodeDecodeError):
        return None
    return reading.grid


def _whole_rows(stream: IO[bytes]) -> Iterator[str]:
    head, *found = _START.split(stream.read(_BLOCK), 1)
    if not found or b"<!" in head or _OTHER_ENCODING.search(head):
        raise _UnusualError
    rest = found[0]
    while True:
        whole, end, rest = rest.rpartition(b"</row>")
        if b"<!" in whole or b"<?" in whole or len(rest) > _BLOCK:
            raise _UnusualError
        if end:
            yield whole.decode()
        if not (block := stream.read(_BLOCK)):
            break
        rest += block
    if not re.match(rb"(?:\s|<row [^<>]*/>)*</sheetData>", rest):
        raise _UnusualError


class _Reading:
    def __init__(self, book: Book, after: int) -> None:
        self._book, self._first_row, self._last_row = book, after + 1, after
        self._strings = pl.Series([storable(text) for text in book.strings], dtype=pl.String)
        self._filled = self._characters = 0
        self.grid = Grid([], pl.Series(dtype=pl.Int64))

    def add(self, xml: str) -> None:
        cells = _cells(xml).filter(pl.col("row") >= self._first_row)
        cells, spoilt = self._with_values(cells)
        cells = cells.filter(pl.col("value") != "").select("row", "place", "value", "is_numeral")
        if cells.is_empty():
            return
        rows, places = cells["row"].to_numpy(), cells["place"].to_numpy()
        if rows[0] <= self._last_row or (np.diff(rows * 2**15 + places) <= 0).any():
            raise _UnusualError
        is_first = np.diff(rows, prepend=0) > 0
        self._require_room(cells, int(is_first.sum()), int((places[np.roll(is_first, -1)] + 1).sum()))
        self._append(cells, rows[is_first], np.cumsum(is_first) - 1)
        for row, place, cell in spoilt:
            self.grid.spoilt.setdefault(place, {})[row] = cell

    def _with_values(self, cells: pl.DataFrame) -> tuple[pl.DataFrame, list[tuple[int, int, Spoilt]]]:
        kinds = {attributes: self._kind(attributes) for attributes in cells["attributes"].unique()}
        cells = cells.with_columns(kind=pl.col("attributes").replace_strict(kinds, return_dtype=pl.UInt8))
        content, kind, text, number = map(pl.col, ("content", "kind", "text", "number"))
        if not self._book.is_uncalculated and cells["content"].str.starts_with("<f").any():
            cells = cells.with_columns(content.str.replace(r"^<f(?:[^<>]*/>|[^<>]*>[^<>]*</f>)(<v>[^<])", "$1"))
        inline = content.str.strip_prefix("<is><t>").str.strip_suffix("</t></is></c>")
        stored = content.str.strip_prefix("<v>").str.strip_suffix("</v></c>")
        cells = cells.with_columns(text=pl.when(kind == _INLINE).then(inline).otherwise(stored))
        cells = cells.with_columns(number=text.cast(pl.Float64, strict=False))
        is_plain_number = (kind == _NUMBER) & ((number == 0) | number.abs().is_between(*_PLAINLY_PRINTED))
        is_shared = (kind == _SHARED) & number.is_between(0, len(self._strings) - 1)
        shared = cells.select(pl.when(is_shared).then(number).cast(pl.Int64)).to_series()
        cells = cells.with_columns(
            is_numeral=is_plain_number.fill_null(False),
            value=pl.coalesce(
                pl.when(is_plain_number).then(number).cast(pl.String).str.strip_suffix(".0"),
                self._strings.gather(shared) if len(self._strings) else None,
                pl.when(kind == _INLINE).then(text).pipe(_if_plain_text),
            ),
        )
        return self._with_parsed_values(cells) if cells["value"].has_nulls() else (cells, [])

    def _with_parsed_values(self, cells: pl.DataFrame) -> tuple[pl.DataFrame, list[tuple[int, int, Spoilt]]]:
        places = cells["value"].is_null().arg_true()
        odd = cells[places].select("row", "place", xml=pl.col("attributes") + ">" + pl.col("content"))
        distinct = odd["xml"].unique().to_list()
        values = dict(zip(distinct, self._book.values_of([each.encode() for each in distinct]), strict=True))
        found = [values[each] for each in odd["xml"].to_list()]
        located = zip(odd["row"].to_list(), odd["place"].to_list(), found, strict=True)
        cells = cells.with_columns(
            cells["value"].scatter(places, [storable(str(value)) for value in found]),
            cells["is_numeral"].scatter(places, [type(value) is Numeral for value in found]),
        )
        return cells, [(row, place, value) for row, place, value in located if isinstance(value, Spoilt)]

    def _kind(self, attributes: str) -> int:
        if not (match := _ATTRIBUTES.fullmatch(attributes)):
            raise _UnusualError
        if match["kind"] in (None, "n"):
            return _NUMBER if self._book.number_readers.get(match["style"] or "0", numeral) is numeral else _OTHER
        return {"s": _SHARED, "inlineStr": _INLINE}.get(match["kind"], _OTHER)

    def _require_room(self, cells: pl.DataFrame, rows: int, filled: int) -> None:
        name, limits = self._book.name, self._book.limits
        widest, lengths = cells.row(cells["place"].arg_max() or 0, named=True), cells["value"].str.len_bytes()
        if widest["place"] >= limits.max_columns:
            raise grids.many_columns(name, widest["row"], widest["place"] + 1, limits)
        long = cells.filter(lengths > limits.max_cell_length)
        for row in long.filter(pl.col("value").str.len_chars() > limits.max_cell_length)["row"]:
            raise grids.long_cell(name, row, limits)
        height = len(self.grid.numbers) + rows
        if height > limits.max_rows + grids.SPARE_ROWS:
            raise grids.many_rows(name, height, limits)
        self._filled += filled
        self._characters += int(lengths.cast(pl.Int64).sum()) + len(lengths)
        grids.require_room(height, max(len(self.grid.columns), widest["place"] + 1), self._filled, name, limits)
        grids.require_room_for_text(self._characters, name, limits)

    def _append(self, cells: pl.DataFrame, numbers: np.ndarray, lines: np.ndarray) -> None:
        """`lines` has the place of each cell's row among `numbers`."""
        grid, places = self.grid, cells["place"].to_numpy()
        width, height = max(len(grid.columns), int(places.max()) + 1), len(grid.numbers)
        found = np.full((width, len(numbers)), len(cells))  # past the last, where an empty cell is added
        found[places, lines] = np.arange(len(cells))
        values, is_numeral = cells["value"].extend_constant(None, 1), cells["is_numeral"].extend_constant(False, 1)
        grid.columns += [pl.Series(dtype=pl.String).clear(height) for _ in range(width - len(grid.columns))]
        for place, column in enumerate(found):
            grid.columns[place].append(values.gather(column))
            numerals = is_numeral.gather(column)
            if place not in grid.numerals and numerals.any():
                grid.numerals[place] = pl.Series(np.zeros(height, dtype=np.bool_))
            if place in grid.numerals:
                grid.numerals[place].append(numerals)
        grid.numbers.append(pl.Series(numbers))
        grid.gaps += int(numbers[-1]) - self._last_row - len(numbers)
        self._last_row = int(numbers[-1])


def _if_plain_text(text: pl.Expr) -> pl.Expr:
    return pl.when(~text.str.contains("[<&\r]|_x")).then(text)


def _cells(xml: str) -> pl.DataFrame:
    """The `row` and `place` of each cell that is not empty, its other `attributes`, and its `content`."""
    before, *pieces = xml.replace("</row>", "").split("<row ")
    rows = pl.DataFrame({"xml": pieces}, {"xml": pl.String}).select(
        row=pl.col("xml").str.extract(r'^(?:[^<>]* )?r="(\d{1,9})"').cast(pl.Int64),
        cell=pl.col("xml").str.split("<c").list.slice(1),
    )
    if before.strip() or rows["row"].has_nulls():
        raise _UnusualError
    cells = rows.filter(pl.col("cell").list.len() > 0).explode("cell")
    cells = cells.select("row", pl.col("cell").str.splitn(">", 2).struct.rename_fields(["tag", "content"])).unnest(
        "cell"
    )
    has_address = cells["tag"].str.starts_with(' r="')
    if has_address.all():
        parts = pl.col("tag").str.slice(4).str.splitn('"', 2).struct.rename_fields(["letters", "attributes"])
        cells = (
            cells.with_columns(parts).unnest("tag").with_columns(pl.col("letters").str.strip_chars_end("0123456789"))
        )
        places = {letters: column_place(letters) for letters in cells["letters"].unique()}
        cells = cells.with_columns(place=pl.col("letters").replace_strict(places, return_dtype=pl.Int64))
    elif not has_address.any():
        rows_of = cells["row"].to_numpy()
        starts = np.maximum.accumulate(np.where(np.diff(rows_of, prepend=0) != 0, np.arange(len(cells)), 0))
        cells = cells.rename({"tag": "attributes"}).with_columns(place=np.arange(len(cells)) - starts)
    else:
        raise _UnusualError
    return cells.filter(~pl.col("attributes").str.ends_with("/")).select("row", "place", "attributes", "content")
