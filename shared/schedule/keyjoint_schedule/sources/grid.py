"""Rows as a file has them, and gathering them into columns of text."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import NamedTuple

import polars as pl

from keyjoint.errors import InputError
from keyjoint_schedule.cells.spelling import storable
from keyjoint_schedule.limits import ReadLimits

# Titles, group headers and totals that a file may have beyond the limit on rows, before it is refused unread.
SPARE_ROWS = 1_000
_BATCH_CELLS = 200_000
_SMALL_GRID = 5_000_000
_SPARSEST = 30


class Numeral(str):
    """A cell that the file holds as a number, so that its point is certain. A unit may follow after a space."""

    __slots__ = ()


class Spoilt(str):
    """A cell that is no longer what was typed."""

    __slots__ = ()
    advice = ""


class Date(Spoilt):
    __slots__ = ()
    advice = "the spreadsheet turned {} into a date, so format the column as text and type it again"


class Uncalculated(Spoilt):
    __slots__ = ()
    advice = "this formula was never calculated, so open the workbook in a spreadsheet program and save it"


class Row(NamedTuple):
    """`number` is the line or sheet row. An empty cell is "", and those at the end may be left off."""

    number: int
    cells: Sequence[str]
    problem: str | None = None
    lines: int = 1


@dataclass
class Grid:
    """The rows under a header. A column is text, or Float64 where a source has already found only plain numbers."""

    columns: list[pl.Series]
    numbers: pl.Series
    problems: dict[int, str] = field(default_factory=dict)  # by row number
    numerals: dict[int, pl.Series] = field(default_factory=dict)  # by column: which cells are Numerals
    spoilt: dict[int, dict[int, Spoilt]] = field(default_factory=dict)  # by column and row number
    gaps: int = 0  # empty rows that the source left out
    is_trimmed: bool = False  # no cell has spaces around it

    def filter(self, keep: pl.Series) -> None:
        self.columns = [cells.filter(keep) for cells in self.columns]
        self.numbers = self.numbers.filter(keep)
        self.numerals = {place: mask.filter(keep) for place, mask in self.numerals.items()}

    def move_down(self, lines: int) -> None:
        """For rows that were read from a part of a text file, under so many other lines."""
        self.numbers += lines
        self.problems = {number + lines: problem for number, problem in self.problems.items()}


def gather(rows: Iterable[Row], after: int, name: str, limits: ReadLimits) -> Grid:
    """The rows that follow row number `after`, within the limits."""
    grid = Grid([], pl.Series(dtype=pl.Int64))
    filled = characters = 0
    for batch in _batches(rows, name, limits):
        height = len(grid.numbers)
        for row in batch:
            grid.gaps += max(row.number - after - 1, 0)
            after = row.number + row.lines - 1
            if row.problem:
                grid.problems[row.number] = row.problem
        width = max(len(grid.columns), *(len(row.cells) for row in batch))
        filled += sum(len(row.cells) for row in batch)
        require_room(height + len(batch), width, filled, name, limits)
        columns = list(zip_longest(*(row.cells for row in batch), fillvalue=""))
        columns += [("",) * len(batch)] * (width - len(columns))
        for place, cells in enumerate(columns):
            lengths = list(map(len, cells))
            if max(lengths) > limits.max_cell_length:
                raise long_cell(name, batch[lengths.index(max(lengths))].number, limits)
            # A workbook stores a text once, however many cells show it.
            characters += sum(lengths) + len(lengths)
            require_room_for_text(characters, name, limits)
            _append(grid, place, cells, batch)
        grid.numbers.append(pl.Series([row.number for row in batch], dtype=pl.Int64))
    return grid


def require_room(height: int, width: int, filled: int, name: str, limits: ReadLimits) -> None:
    """For a grid of that size, of whose cells the file holds `filled`."""
    if height * width > max(_SMALL_GRID, _SPARSEST * filled):
        raise InputError(f"{name} spreads few cells over {width} columns: delete the stray cells beside the table")
    if height * width > limits.max_cells:
        raise many_cells(name, height * width, limits)


def require_room_for_text(characters: int, name: str, limits: ReadLimits) -> None:
    if characters > limits.max_unpacked_bytes:
        raise limits.exceeded("max_unpacked_bytes", f"{name} unpacks to at least {characters:,} bytes")


def many_cells(name: str, count: int, limits: ReadLimits) -> InputError:
    return limits.exceeded("max_cells", f"{name} has at least {count:,} cells", "split it, or save it as CSV")


def within_width(cells: Sequence[str], number: int, name: str, limits: ReadLimits) -> Sequence[str]:
    if len(cells) > limits.max_columns and any(cells[limits.max_columns :]):
        raise many_columns(name, number, len(cells), limits)
    return cells[: limits.max_columns]


def many_columns(name: str, number: int, count: int, limits: ReadLimits) -> InputError:
    return limits.exceeded("max_columns", f"{name} has {count:,} columns at row {number}")


def many_rows(name: str, count: int, limits: ReadLimits) -> InputError:
    return limits.exceeded("max_rows", f"{name} has at least {count:,} rows")


def long_cell(name: str, number: int | None, limits: ReadLimits) -> InputError:
    place = "" if number is None else f" in row {number}"
    return limits.exceeded("max_cell_length", f"{name} has a cell{place} with too many characters")


def _batches(rows: Iterable[Row], name: str, limits: ReadLimits) -> Iterator[list[Row]]:
    batch: list[Row] = []
    width = 1
    for count, row in enumerate(rows, start=1):
        if count > limits.max_rows + SPARE_ROWS:
            raise many_rows(name, count, limits)
        if len(row.cells) > limits.max_columns:
            row = row._replace(cells=within_width(row.cells, row.number, name, limits))
        batch.append(row)
        width = max(width, len(row.cells))
        if len(batch) * width >= _BATCH_CELLS:
            yield batch
            batch = []
    if batch:
        yield batch


def _append(grid: Grid, place: int, cells: Sequence[str], batch: list[Row]) -> None:
    height = len(grid.numbers)
    if place == len(grid.columns):
        grid.columns.append(pl.Series(dtype=pl.String).clear(height))
    joined = "".join(cells)
    is_storable = joined.isprintable() or storable(joined) == joined
    texts = [cell or None for cell in (cells if is_storable else map(storable, cells))]
    grid.columns[place].append(pl.Series(texts, dtype=pl.String))

    kinds = set(map(type, cells))
    if Numeral in kinds and place not in grid.numerals:
        grid.numerals[place] = pl.Series([False] * height, dtype=pl.Boolean)
    if place in grid.numerals:
        grid.numerals[place].append(pl.Series([type(cell) is Numeral for cell in cells], dtype=pl.Boolean))
    if not kinds <= {str, Numeral}:
        spoilt = {row.number: cell for row, cell in zip(batch, cells, strict=True) if isinstance(cell, Spoilt)}
        grid.spoilt.setdefault(place, {}).update(spoilt)
