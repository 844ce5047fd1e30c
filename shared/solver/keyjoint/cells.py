"""Reading each column by its definition, and collecting what is wrong with each row."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from numbers import Real
from typing import Any, Generic, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from keyjoint.arrays import Flags, Floats, Integers, Objects, number_distinct, objects
from keyjoint.definitions import Column

Meaning = TypeVar("Meaning")

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_TRAILING_MINUS = re.compile(r"([0-9]+\.?[0-9]*|\.[0-9]+) ?[-−]")
_LONGEST_QUOTE = 60
_DASHES = ("-", "–", "—")
_FILLERS = {"", "0", "0.0", *_DASHES}


@dataclass(frozen=True)
class NumberedTexts:
    """A text column as its distinct cells, and each row's place among them. It saves making a string for each row."""

    places: Integers
    distinct: list[str | None]

    def __getitem__(self, row: int) -> str | None:
        return self.distinct[int(self.places[row])]


# What the checks take. Only the columns that hold words may be numbered.
Columns: TypeAlias = Mapping[str, NDArray[Any] | NumberedTexts]


@dataclass(frozen=True)
class Words(Generic[Meaning]):
    """A text column, each distinct cell read once. A meaning is None where the cell is empty or unreadable."""

    places: Integers
    meanings: list[Meaning | None]
    is_given: Flags

    def numbers(self, number_of: Callable[[Meaning], float]) -> Floats:
        distinct = [math.nan if meaning is None else number_of(meaning) for meaning in self.meanings]
        return np.array(distinct, dtype=np.float64)[self.places]

    def equals(self, word: Meaning) -> Flags:
        return self.numbers(lambda meaning: meaning == word) > 0


class Cells:
    """A schedule's cells. Reading a column reports its bad cells, which then read as NaN or None."""

    def __init__(self, table: Columns, count: int, problems: Mapping[int, str], columns: Mapping[str, Column]) -> None:
        self._table, self._count, self._columns = table, count, columns
        self._problems = {row: [problem] for row, problem in problems.items()}
        self._rows: Integers | None = None  # in the table, where these are only some of its rows
        self._given: dict[str, Flags] = {}
        self._numbers: dict[str, Floats] = {}
        self._stand_ins: dict[str, tuple[Flags, float]] = {}
        self._texts: dict[str, tuple[Integers, list[str | None]]] = {}

    def __len__(self) -> int:
        return self._count

    def of_rows(self, rows: Integers) -> "Cells":
        """Some of a whole table's rows, in order. What is wrong with them shows in this one's messages."""
        if len(rows) == self._count:
            return self
        part = Cells(self._table, len(rows), {}, self._columns)
        part._rows, part._problems = rows, self._problems
        return part

    def is_given(self, name: str) -> Flags:
        """Whether the cell held anything, good or bad. The column must have been read."""
        return self._given[name]

    def is_filled(self, name: str) -> Flags:
        """Whether the cell holds more than a dash or a 0. It reports nothing, so it suits a column that is not read."""
        if name not in self._table:
            return np.full(self._count, False)
        cells = self._cells(name)
        if isinstance(cells, np.ndarray) and cells.dtype.kind in "fiu":
            return np.ma.filled(cells != 0, False)
        if isinstance(cells, np.ndarray) and not any(cells.tolist()):
            return np.full(self._count, False)
        texts = _as_texts(cells)
        return np.array([(text or "").strip() not in _FILLERS for text in texts.distinct], dtype=np.bool_)[texts.places]

    def numbers(self, name: str) -> Floats:
        """With the column's default in empty cells, or NaN if it has none."""
        if name not in self._numbers:
            column = self._columns[name]
            if name not in self._table:
                values, is_given = np.full(self._count, np.nan), np.full(self._count, False)
            else:
                cells = self._cells(name)
                assert not isinstance(cells, NumberedTexts)
                values, is_given = _as_numbers(cells)
                values = self._checked(column, values, is_given)
            if name in self._stand_ins:
                rows, value = self._stand_ins[name]
                values, is_given = np.where(rows & ~is_given, value, values), is_given | rows
            self._note_given(column, is_given)
            self._numbers[name] = values if column.default is None else np.where(is_given, values, column.default)
        return self._numbers[name]

    def stand_in(self, name: str, rows: Flags, value: float) -> None:
        """Those of the rows that leave a numeric column empty read as if they had this value. It comes first."""
        self._stand_ins[name] = rows, value

    def given_or(self, name: str, otherwise: Floats) -> Floats:
        values = self.numbers(name)
        return np.where(self.is_given(name), values, otherwise)

    def words(self, name: str, read: Callable[[str], Meaning]) -> Words[Meaning]:
        """`read` raises ValueError, saying what to do, for text that means nothing."""
        places, texts = self._distinct_texts(name)
        return self._read(name, places, [None if text is None else partial(read, text) for text in texts])

    def labels(self, name: str) -> Integers:
        """The same number for the same text; -1 for an empty cell."""
        places, texts = self._distinct_texts(name)
        is_given = np.not_equal(objects(texts), np.array(None))[places]
        self._note_given(self._columns[name], is_given)
        return np.where(is_given, places, -1)

    def words_given(self, name: str, context: Integers, read: Callable[[str, int], Meaning]) -> Words[Meaning]:
        """For text whose meaning depends on another cell of its row, which `context` numbers from 0."""
        places, texts = self._distinct_texts(name)
        contexts = int(context.max(initial=0)) + 1
        pairs = places * contexts + context
        occurs = np.bincount(pairs, minlength=len(texts) * contexts) > 0
        cases = [(texts[pair // contexts], pair % contexts) for pair in np.flatnonzero(occurs).tolist()]
        readings = [None if text is None else partial(read, text, case) for text, case in cases]
        return self._read(name, (np.cumsum(occurs) - 1)[pairs], readings)

    def meanings_of_numbers(self, name: str, read: Callable[[float], Meaning]) -> Words[Meaning]:
        """A numeric column, each distinct value read once."""
        values = self.numbers(name)
        is_given = self.is_given(name)
        if not is_given.any():
            return Words(np.zeros(self._count, dtype=np.int64), [None], is_given)
        distinct, places = np.unique(values, return_inverse=True)
        found = self._read(
            name, places, [None if np.isnan(each) else partial(read, each) for each in distinct.tolist()]
        )
        self._given[name] = is_given
        return Words(places, found.meanings, is_given)

    def choice(self, name: str) -> Words[str]:
        def read(text: str) -> str:
            word = self._columns[name].meaning(text)
            if word is None:
                raise ValueError(f"use one of {self._columns[name].allowed}")
            return word

        return self.words(name, read)

    def reject(self, rows: Flags, name: str, advice: str | Callable[[int], str]) -> None:
        """Marks rows invalid with a message that names the column, quotes its cell and gives the advice."""
        for row in np.flatnonzero(rows).tolist():
            place = row if self._rows is None else int(self._rows[row])
            cell = self._table[name][place] if name in self._table else None
            said = advice if isinstance(advice, str) else advice(row)
            problems = self._problems.setdefault(place, [])
            if (problem := f"{name} is {_quoted(cell)}: {said}") not in problems:  # a column may be read twice
                problems.append(problem)

    def require(self, rows: Flags, name: str, advice: str) -> None:
        """Rejects those of the rows that leave the column empty. It must have been read."""
        self.reject(rows & ~self.is_given(name), name, advice)

    def messages(self) -> Objects:
        """None for each valid row."""
        messages = np.full(self._count, None, dtype=object)
        messages[list(self._problems)] = objects(["; ".join(problems) for problems in self._problems.values()])
        return messages

    def _read(self, name: str, places: Integers, readings: Sequence[Callable[[], Meaning] | None]) -> Words[Meaning]:
        """One reading for each distinct cell; None for an empty one."""
        meanings: list[Meaning | None] = []
        advice: dict[int, str] = {}
        for place, reading in enumerate(readings):
            try:
                meanings.append(None if reading is None else reading())
            except ValueError as error:
                meanings.append(None)
                advice[place] = str(error)
        if advice:
            self.reject(np.isin(places, list(advice)), name, lambda row: advice[int(places[row])])
        is_given = np.array([reading is not None for reading in readings], dtype=np.bool_)[places]
        self._note_given(self._columns[name], is_given)
        return Words(places, meanings, is_given)

    def _checked(self, column: Column, values: Floats, is_given: Flags) -> Floats:
        is_number = np.isfinite(values)
        unit = f" in {column.unit}" if column.unit else ""
        self.reject(is_given & ~is_number, column.name, f"give a finite number{unit}, written like 12.5")
        values = np.where(is_number, values, np.nan)
        is_outside = (values < column.minimum) | (values > column.maximum)  # type: ignore[operator]
        if column.zero_is_none:
            is_outside &= values != 0
        self.reject(is_outside, column.name, f"give {column.allowed}" + (", and check the unit" if unit else ""))
        if column.kind == "count":
            is_fraction = is_number & ~is_outside & (values != np.round(values))
            self.reject(is_fraction, column.name, "give a whole number")
            is_outside |= is_fraction
        return np.where(is_outside, np.nan, values)

    def _note_given(self, column: Column, is_given: Flags) -> None:
        self._given[column.name] = is_given
        if column.required:
            allowed = f"one of {column.allowed}" if column.choices else column.allowed
            self.reject(~is_given, column.name, f"it is required; give {allowed}")

    def _cells(self, name: str) -> NDArray[Any] | NumberedTexts:
        cells = self._table[name]
        if self._rows is None:
            return cells
        if isinstance(cells, NumberedTexts):
            return NumberedTexts(cells.places[self._rows], cells.distinct)
        return cells[self._rows]

    def _distinct_texts(self, name: str) -> tuple[Integers, list[str | None]]:
        if name not in self._table:
            return np.zeros(self._count, dtype=np.int64), [None]
        if name not in self._texts:
            texts = _as_texts(self._cells(name))
            # For bars a dash says that there are none, and in a label it is text like any other.
            has_no_dashes = self._columns[name].role == "design" and f"{name}_mm2" not in self._columns
            blanks = {"", *_DASHES} if has_no_dashes else {""}
            distinct = [text if text and text.strip() not in blanks else None for text in texts.distinct]
            self._texts[name] = texts.places, distinct
        return self._texts[name]


def _as_texts(cells: NDArray[Any] | NumberedTexts) -> NumberedTexts:
    if isinstance(cells, NumberedTexts):
        return cells
    listed = cells.tolist()
    if not set(map(type, listed)) <= {str, type(None)}:
        listed = [cell if cell is None else str(cell) for cell in listed]
    return NumberedTexts(*number_distinct(listed))


def _as_numbers(cells: NDArray[Any]) -> tuple[Floats, Flags]:
    """NaN where a cell is empty or no number, and which cells are not empty."""
    if cells.dtype.kind in "fiu":
        return np.ma.filled(cells.astype(np.float64), np.nan), ~np.ma.getmaskarray(cells)
    listed = cells.tolist()
    types = set(map(type, listed))
    if types <= {str, type(None)}:
        places, texts = number_distinct(listed)
        values, is_given = _with_empty_cells(list(map(_as_number, texts)))
        return values[places], is_given[places]
    if types <= {float, int, type(None)}:
        with suppress(OverflowError):  # an integer too large for a float is sorted out cell by cell
            return _with_empty_cells(listed)
    return _with_empty_cells(list(map(_as_number, listed)))


def _with_empty_cells(numbers: list[float | None]) -> tuple[Floats, Flags]:
    return np.array(numbers, dtype=np.float64), np.not_equal(objects(numbers), np.array(None))


def _as_number(cell: object) -> float | None:
    if isinstance(cell, str):
        text = cell.strip()
        if negative := _TRAILING_MINUS.fullmatch(text):
            return -float(negative[1])
        return float(text) if _NUMBER.fullmatch(text) else math.nan if text else None
    if isinstance(cell, Real | Decimal) and not isinstance(cell, bool):
        try:
            return float(cell)
        except (OverflowError, ValueError):
            return math.nan
    return None if cell is None else math.nan


def _quoted(cell: object) -> str:
    if cell is None or cell is np.ma.masked or not str(cell).strip():
        return "empty"
    if isinstance(cell, float):
        return f"{cell:.12g}"
    text = str(cell) if len(str(cell)) <= _LONGEST_QUOTE else str(cell)[:_LONGEST_QUOTE] + "…"
    return repr(text) if isinstance(cell, str) and not _NUMBER.fullmatch(text) else text
