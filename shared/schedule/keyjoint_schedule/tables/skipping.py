"""Rows under the header that are no joints. One that may be a joint stays, and becomes an invalid result."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
import polars as pl

from keyjoint.columns import COLUMNS
from keyjoint.errors import InputError
from keyjoint.inputs.words import word_meaning
from keyjoint_schedule.cells.spelling import squashed
from keyjoint_schedule.sources.grid import Grid
from keyjoint_schedule.tables.aliases import BEYOND_KEYS
from keyjoint_schedule.tables.headers import SHEARS
from keyjoint_schedule.tables.layout import Layout, Use, is_blank, is_units_row, known_columns

EMPTY, TITLE, GROUP, TOTAL, REPEAT, MODE = (
    "empty row", "title row", "group header or remark row", "total row", "repeated header row", "mode shape"
)  # fmt: skip
_TOTAL_WORD = (
    r"(?i)^\W*(?:(?:grand|sub)[ -]?)?(?:totals?|totaal|totale|totalt|sum|summe|summa|suma|gesamt|gesamtsumme|count"
    r"|razem|celkem|итого?|общий итог|всего|сумма|разом|всього|усього|сума|Σ)"
)
_NAMED_TOTAL = _TOTAL_WORD + r"(?:$|[:.( ])|\s(?:total|итог):?$"
_TOTAL = _NAMED_TOTAL + r"|\S:\s+\d+$"  # Revit closes a group with its name and count
_HEADING = re.compile(
    r"(?i)#\s|//|.*:(?:\s|$)|(?:level|store?y|floor|page|notes?|ebene|geschoss|niveau|этаж|уровень|поверх|рівень)(?:\s|$)"
    r"|.*\s(?:floor|store?y|level|этаж|поверх)$|end of\s"
)
_MEASURES = ("key_height_mm", "key_depth_mm")
# A modal response spectrum or history is a load case. Only the shapes themselves have no size.
_MODAL = {
    "casetype": r"(?i)^\s*(?:lin)?(?:modal|buckling|mod(?:al)?\W*(?:eigen|ritz)\W*)\s*$",
    "steptype": r"(?i)^\s*mode\s*$",
}
_SENTENCE_WORDS = 3


def skip_rows(grid: Grid, layout: Layout, uses: Mapping[str, Use], name: str) -> Counter[str]:
    """Takes them out of the grid, and counts them by kind, with the titles above the header."""
    _refuse_joints_above(layout, uses, name)
    skipped = Counter({TITLE: len(layout.above), EMPTY: grid.gaps})
    frame = pl.DataFrame({str(place): cells for place, cells in enumerate(grid.columns)})
    is_odd = frame.select(_is_odd(frame, layout, uses, grid.is_trimmed)).to_series()
    drop = np.zeros(frame.height, dtype=np.bool_)
    if is_odd.any():
        drop = frame.select(pl.all_horizontal(pl.all().is_null())).to_series().to_numpy().copy()
        drop &= ~grid.numbers.is_in(list(grid.problems)).to_numpy()
        skipped[EMPTY] += int(drop.sum())
        judge, places = _Judge(frame, is_odd, layout, uses, name), np.flatnonzero(is_odd.to_numpy() & ~drop)
        rows = zip(places.tolist(), grid.numbers[places], frame[places].cast(pl.String).iter_rows(), strict=True)
        for place, number, cells in rows:
            if kind := judge.kind(place, number, [(cell or "").strip() for cell in cells], number in grid.problems):
                skipped[kind] += 1
                drop[place] = True
    for place, header in enumerate(layout.headers if layout.vocabulary.is_forces else ()):
        if pattern := _MODAL.get(squashed(header)):
            is_mode = grid.columns[place].cast(pl.String).str.contains(pattern).fill_null(False).to_numpy() & ~drop
            skipped[MODE] += int(is_mode.sum())
            drop |= is_mode
    if drop.any():
        grid.filter(pl.Series(~drop))
    return +skipped


def _is_odd(frame: pl.DataFrame, layout: Layout, uses: Mapping[str, Use], is_trimmed: bool) -> pl.Expr:
    """The few rows that deserve a closer look."""

    def has_number(column: str) -> pl.Expr:
        cells = pl.nth(uses[column].place)
        is_text = frame.dtypes[uses[column].place] == pl.String
        return cells.str.contains(r"^\W{0,3}\d").fill_null(False) if is_text else cells.is_not_null()

    is_forces = layout.vocabulary.is_forces
    measures = [has_number(column) for column in (SHEARS if is_forces else _measures(uses)) if column in uses]
    places = [] if is_forces else [uses[name].place for name in ("section", "joint_type") if name in uses]
    if not measures:
        return pl.repeat(True, pl.len())
    if places and min(places) > 0:
        words = [pl.nth(place) if is_trimmed else pl.nth(place).str.strip_chars().replace("", None) for place in places]
        return ~pl.any_horizontal(measures) | pl.coalesce(words).is_null()
    labels = [pl.nth(place) for place, dtype in enumerate(frame.dtypes) if dtype == pl.String]
    return ~pl.any_horizontal(measures) | pl.any_horizontal(
        False, *(c.str.contains(_TOTAL).fill_null(False) for c in labels)
    )


def _measures(uses: Mapping[str, Use]) -> list[str]:
    """The columns of which a joint fills at least one with a number."""
    return [*_MEASURES, *(name for name in uses if name in BEYOND_KEYS and COLUMNS[name].is_numeric)]


def _is_design_word(cell: str) -> bool:
    return bool(word_meaning("section", cell)) or cell in COLUMNS["joint_type"].choices


class _Judge:
    def __init__(self, frame: pl.DataFrame, is_odd: pl.Series, layout: Layout, uses: Mapping[str, Use], name: str):
        self._frame, self._layout, self._uses, self._name = frame, layout, uses, name
        self._whole_rows = np.flatnonzero(~is_odd.to_numpy())
        self._column_at = {use.place: COLUMNS[column] for column, use in uses.items()}
        self._own_rows = [_filled(row.cells) for row in layout.own_rows]
        self._titles = [_filled(row.cells) for row in layout.above]

    def kind(self, place: int, number: int, cells: Sequence[str], has_problem: bool) -> str | None:
        """None for a row that stays."""
        filled = _filled(cells)
        if is_blank(cells):
            return None if has_problem else EMPTY
        if filled in self._own_rows or filled in self._titles:
            return REPEAT
        if self._layout.is_result:
            return None
        if len(filled) == 1:
            return self._lone_kind(place, *filled.popitem(), has_problem)
        if self._is_total(filled):
            return TOTAL
        if not any(cell[0].isdigit() for cell in filled.values()):
            self._refuse_second_table(number, cells)
        return GROUP if self._is_remark(filled) and not has_problem else None

    def _lone_kind(self, place: int, at: int, text: str, has_problem: bool) -> str | None:
        """Revit writes a group's name in the first column, where it could also be the mark of an unfinished joint."""
        if has_problem:
            return None
        if re.search(_TOTAL, text):
            return TOTAL
        column = self._column_at.get(at)
        if column is None or column.name in ("storey", "kind"):
            return GROUP
        is_heading = _HEADING.match(text) or self._is_sentence(text) or self._names_group(place, text)
        return GROUP if is_heading and not re.search(r"(?:[,;\t|][^,;\t|]*){3}\d", text.replace(", ", " ")) else None

    def _is_total(self, filled: Mapping[int, str]) -> bool:
        """A label such as Total, and beside it nothing but numbers and other labels."""
        labels = {at for at, cell in filled.items() if self._labels_total(at, cell, at == min(filled))}
        described = [self._column_at[at] for at in filled.keys() - labels if at in self._column_at]
        return bool(labels) and all(column.is_numeric or column.name in ("storey", "kind") for column in described)

    def _labels_total(self, at: int, cell: str, is_first: bool) -> bool:
        """A load case may be called `Total` or `ULS: 2`, and a comment may end like a count."""
        column = self._column_at.get(at)
        if column is not None and column.name == "load_case":
            return at == 0 and bool(re.search(_TOTAL_WORD + r"[:.\s\d]*$", cell))
        pattern = _NAMED_TOTAL if self._layout.vocabulary.is_forces else _TOTAL
        return (is_first or column is not None) and bool(re.search(pattern, cell))

    def _is_remark(self, filled: Mapping[int, str]) -> bool:
        """Such as `Checked by: | AB`, or a storey's name with a kind beside it."""
        columns = [self._column_at[at] for at in filled if at in self._column_at]
        if all(column.name in ("storey", "kind") for column in columns):
            return True
        if any(column.name in SHEARS for column in columns) or self._column_at.get(min(filled)) is COLUMNS["load_case"]:
            return False
        is_design = any(map(_is_design_word, filled.values()))
        return not is_design and len(filled) <= 4 and filled[min(filled)].endswith(":")

    def _names_group(self, place: int, text: str) -> bool:
        """Whether the text is a value that the next joint has, and the one before has not."""
        following = int(np.searchsorted(self._whole_rows, place))
        if following == len(self._whole_rows):
            return False
        after = self._frame.row(int(self._whole_rows[following]))
        before = self._frame.row(int(self._whole_rows[following - 1])) if following else [None] * len(after)
        words = {text, *text.split(" - "), *text.split()[1:]}
        labels = [at for at in range(len(after)) if at not in self._column_at or not self._column_at[at].is_numeric]
        # An inner group may start again with the same value under a new outer one.
        is_inner = place > 0 and (not following or self._whole_rows[following - 1] < place - 1)
        return any((after[at] or "").strip() in words and (is_inner or after[at] != before[at]) for at in labels)

    def _is_sentence(self, text: str) -> bool:
        return len(text.split()) >= _SENTENCE_WORDS and len(text.split()) > self._words_in_marks + 1

    @cached_property
    def _words_in_marks(self) -> int:
        if "id" not in self._uses or not len(self._whole_rows):
            return 0
        marks = self._frame.to_series(self._uses["id"].place).gather(self._whole_rows)
        return marks.str.count_matches(r"\S+").fill_null(0).to_numpy().max()

    def _refuse_second_table(self, number: int, cells: Sequence[str]) -> None:
        """The rows under it would be read in the columns or units of the first."""
        if len(known_columns(cells, self._layout.vocabulary)) >= 3 or is_units_row(cells, self._layout):
            raise InputError(
                f"{self._name} has other headers or units at row {number} than at row {self._layout.header_row}: "
                "give one table to a file or sheet"
            )


def _filled(cells: Sequence[str]) -> dict[int, str]:
    return {place: cell.strip() for place, cell in enumerate(cells) if cell.strip()}


def _refuse_joints_above(layout: Layout, uses: Mapping[str, Use], name: str) -> None:
    """As after sorting a sheet together with its header."""
    numeric = [use.place for column, use in uses.items() if column in (*_MEASURES, *SHEARS)]
    marks = [use.place for column, use in uses.items() if column in ("id", "guid")]
    for row in layout.above:
        cells = _filled(row.cells)
        numbers = sum(bool(re.fullmatch(r"[-−]?[\d.,\s]*\d\s?\w{0,3}", cells.get(place, ""))) for place in numeric)
        others = any(cells.get(uses[name].place, " ")[0].isdigit() for name in _measures(uses) if name in uses)
        is_design = any(map(_is_design_word, cells.values()))
        is_whole = numbers == len(numeric) > 0 and any(cells.get(place, ":")[-1] != ":" for place in marks)
        if (is_design and (numbers or others)) or (is_whole and len(cells) >= len(uses) / 2 and len(cells) > 2):
            raise InputError(
                f"{name} has what looks like a joint at row {row.number}, above the header at row {layout.header_row}: "
                "move the header to the top"
            )
