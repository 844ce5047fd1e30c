"""Finding the header among a file's first rows, and what stands in each column."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby, islice, zip_longest

from keyjoint.columns import COLUMNS
from keyjoint.errors import InputError
from keyjoint.inputs.words import word_meaning
from keyjoint_schedule.cells.spelling import listed, quoted, storable
from keyjoint_schedule.cells.units import EXAMPLES, Unit, states_no_unit, unit_of
from keyjoint_schedule.exports.recognition import for_headers
from keyjoint_schedule.sources.grid import Row
from keyjoint_schedule.tables.aliases import LENIENT_COLUMNS
from keyjoint_schedule.tables.headers import Meaning, Rank, Vocabulary, by_unit, required_columns
from keyjoint_schedule.tables.resubmission import as_written, is_result_header

HEAD_ROWS = 200
_NUMBER = re.compile(r"\W{0,3}\d")


@dataclass(frozen=True)
class Use:
    place: int
    unit: Unit | None
    is_mapped: bool
    rank: int = Rank.OWN


@dataclass(frozen=True)
class Layout:
    headers: Sequence[str]
    vocabulary: Vocabulary
    header_row: int = 0
    last_row: int = 0  # of the header and whatever belongs to it
    units_row: Row | None = None
    above: Sequence[Row] = ()
    own_rows: Sequence[Row] = field(default=(), repr=False)  # as they may be repeated on each page

    @cached_property
    def is_result(self) -> bool:
        return is_result_header(self.headers)

    @cached_property
    def known(self) -> list[str]:
        return known_columns(self.headers, self.vocabulary)

    @property
    def is_complete(self) -> bool:
        return not self.vocabulary.lacks(self.known)

    @cached_property
    def side_by_side(self) -> list[list[int]]:
        """The places of each table's columns, where a table of forces goes on to the right with the same headers."""
        runs = groupby(range(len(self.headers)), lambda place: bool(self.headers[place]))
        tables = [list(places) for is_filled, places in runs if is_filled]
        named = [sorted(places, key=lambda place: self.headers[place]) for places in tables]
        headers = [[(self.headers[place], self.under(place)) for place in places] for places in named]
        if not self.vocabulary.is_forces or len(tables) < 2 or any(each != headers[0] for each in headers):
            return []
        return [[places[named[0].index(place)] for place in tables[0]] for places in named]

    def uses(self, name: str) -> dict[str, Use]:
        """Our columns in the file's order. Raises InputError where headers or their units contradict each other."""
        claims: dict[str, list[tuple[int, Meaning]]] = {}
        for place, header in enumerate(self.headers):
            for meaning in self.vocabulary.meanings(header):
                if not (self.is_result and Rank.ALIAS <= meaning.rank < Rank.WRONG_UNIT) and self._may_be(
                    meaning, place
                ):
                    column = by_unit(meaning.column, unit_of(self.under(place)))
                    claims.setdefault(column, []).append((place, meaning))
        if "guid" in claims and all(meaning.rank == Rank.MEMBER for _, meaning in claims.get("id", ())):
            claims.pop("id", None)
        uses = {column: self._use(column, rivals, name) for column, rivals in claims.items()}
        return dict(sorted(uses.items(), key=lambda item: item[1].place))

    def under(self, place: int) -> str:
        cells = self.units_row.cells if self.units_row else ()
        cell = cells[place].strip() if place < len(cells) else ""
        return "" if cell == self.headers[place] else cell

    def _may_be(self, meaning: Meaning, place: int) -> bool:
        """A header that may well be the user's own is so, if the row of units says something else."""
        column, under = COLUMNS[meaning.column], self.under(place)
        is_doubtful = meaning.rank == Rank.SYMBOL or (column.name in LENIENT_COLUMNS and not meaning.is_mapped)
        if not (is_doubtful and column.is_numeric) or states_no_unit(under):
            return True
        return bool((unit := unit_of(under)) and unit.suits(column.unit))

    def _use(self, column: str, rivals: list[tuple[int, Meaning]], name: str) -> Use:
        best = min(meaning.rank for _, meaning in rivals)
        (place, meaning), *others = [rival for rival in rivals if rival[1].rank == best]
        header, base = quoted(self.headers[place]), COLUMNS[column].unit
        if best == Rank.WRONG_UNIT:
            raise InputError(
                f"{name} has the column {header}, which is in no unit that {column} takes: use {EXAMPLES[base]}, "
                "or name the column in a column map"
            )
        if base == "kN" and best > Rank.MAPPED:  # the force that gave way might be the greater
            weaker = Rank.TRANSLATED if best < Rank.TRANSLATED else Rank.SYMBOL + (best == Rank.SYMBOL)
            others = [rival for rival in rivals if rival[0] != place and rival[1].rank < weaker]
        if others:
            twins = listed(self.headers[place] for place, _ in [(place, meaning), *others])
            raise InputError(
                f"{name} has {column} more than once, as {twins}: remove or rename all but one, "
                "or name one in a column map"
            )

        entry = self.vocabulary.entries.get(column)
        is_mapped = entry is not None and (best <= Rank.MAPPED or not entry.headers)
        units = [*meaning.units, *([entry.unit] if entry and entry.unit and is_mapped else [])]
        if COLUMNS[column].is_numeric and (under := self.under(place)):
            if (unit := unit_of(under)) and unit.suits(base):
                units.append(unit)
            elif unit or not states_no_unit(under):
                raise InputError(f"{name} gives {header} the unit {quoted(under)}: use {EXAMPLES[base]}")
        if len(set(units)) > 1:
            named = " and ".join(dict.fromkeys(unit.name for unit in units))
            raise InputError(f"{name} has two units for {header}, {named}: correct the header, units row or column map")
        return Use(place, units[0] if units else None, is_mapped, best)


def layout_of(headers: Iterable[str], vocabulary: Vocabulary) -> Layout:
    """A result file is in our own terms already: a column map would flip its signs a second time."""
    texts = [storable(header).strip() for header in headers]
    if is_result_header(texts):
        return Layout(as_written(texts), Vocabulary(is_forces=vocabulary.is_forces))
    return Layout(texts, for_headers(vocabulary, texts))


def known_columns(headers: Iterable[str], vocabulary: Vocabulary) -> list[str]:
    meanings = (meaning for header in headers if header for meaning in vocabulary.meanings(header.strip()))
    return list(dict.fromkeys(meaning.column for meaning in meanings))


def has_designs(headers: Iterable[str]) -> bool:
    """Whether these head a schedule, and not a table of forces."""
    known = known_columns(headers, Vocabulary())
    return "key_depth_mm" in known or not required_columns(known)


def find_layout(rows: Iterable[Row], vocabulary: Vocabulary) -> Layout | None:
    """The first row with all that is required or, failing that, the one with most of our columns."""
    filled = islice((row for row in islice(rows, 100 * HEAD_ROWS) if not is_blank(row.cells)), HEAD_ROWS)
    head: list[Row] = []
    best, best_score = 0, (False, 0)
    for row in filled:
        head.append(row)
        score = _score(row.cells, vocabulary)
        if score > best_score:
            best, best_score = len(head) - 1, score
        if best_score[0]:
            head += islice(filled, 2)
            break
    return _around(head, best, vocabulary) if head else None


def is_blank(cells: Iterable[str]) -> bool:
    """Empty, or a line ruled across the table."""
    return not "".join(cells).strip(" \t\r\n\xa0-=_+|:─═")


def is_units_row(cells: Sequence[str], layout: Layout) -> bool:
    pairs = [(header, cell.strip()) for header, cell in zip(layout.headers, cells, strict=False) if cell.strip()]
    meant = [(meaning.column, cell) for header, cell in pairs for meaning in layout.vocabulary.meanings(header)]
    under_numbers = [cell for column, cell in meant if COLUMNS[column].is_numeric]
    if any(map(_NUMBER.match, under_numbers)) or any(word_meaning("section", cell) for _, cell in meant):
        return False
    is_labelled = any(column in ("id", "guid") and not _is_units_label(cell, column) for column, cell in meant)
    return not is_labelled and any(unit_of(cell) for _, cell in meant)


def _is_units_label(cell: str, column: str) -> bool:
    is_header = column in known_columns([cell], Vocabulary())
    return is_header or states_no_unit(cell) or not any(map(str.isdigit, cell))


def _score(cells: Sequence[str], vocabulary: Vocabulary) -> tuple[bool, int]:
    vocabulary = for_headers(vocabulary, cells)
    known = known_columns(cells, vocabulary)
    return bool(known) and not vocabulary.lacks(known), len(known)


def _around(head: list[Row], best: int, vocabulary: Vocabulary) -> Layout:
    """The header at `best`, with a second tier of headers and a units row where the file has them."""
    first = last = best
    headers: Sequence[str] = head[best].cells
    for upper in (best - 1, best):
        if 0 <= upper < len(head) - 1 and first == last:
            stacked = _stacked(head[upper].cells, head[upper + 1].cells, vocabulary)
            if _score(stacked, vocabulary) > _score(headers, vocabulary) and _is_tier(head[upper], head[upper + 1]):
                first, last, headers = upper, upper + 1, stacked
    layout, header_row, units_row = layout_of(headers, vocabulary), head[first].number, None
    if last + 1 < len(head) and is_units_row(head[last + 1].cells, layout):
        last += 1
        units_row = head[last]
    elif first > 0 and is_units_row(head[first - 1].cells, layout):
        first -= 1
        units_row = head[first]
    return replace(
        layout,
        header_row=header_row,
        last_row=head[last].number + head[last].lines - 1,
        units_row=units_row,
        above=head[:first],
        own_rows=head[first : last + 1],
    )


def _is_tier(upper: Row, lower: Row) -> bool:
    """Neither a joint nor a lone title is half of a header."""
    has_several = sum(map(bool, upper.cells)) > 1
    return has_several and not any(_NUMBER.match(cell) for row in (upper, lower) for cell in row.cells)


def _stacked(upper: Sequence[str], lower: Sequence[str], vocabulary: Vocabulary) -> list[str]:
    """Two tiers, such as Key over Height, Width and Depth, where a group's name stands only in its first column."""
    headers, group = [], ""
    for top, bottom in zip_longest(map(str.strip, upper), map(str.strip, lower), fillvalue=""):
        group = top or group
        both = f"{group} {bottom}"
        is_joined = bottom and bottom != group and vocabulary.meanings(both)
        headers.append(both if is_joined else bottom or top)
    return headers
