"""Which of our columns a header means, and in what unit."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property, lru_cache

import polars as pl

from keyjoint.columns import COLUMNS
from keyjoint.inputs.names import name_without_unit
from keyjoint.joint_types import DEFAULT_TYPE, JOINT_TYPES
from keyjoint_schedule.cells.spelling import folded, squashed
from keyjoint_schedule.cells.units import Unit, is_moment_unit, states_no_unit, unit_of
from keyjoint_schedule.exports.program import Program
from keyjoint_schedule.load_cases.working_columns import MOMENT
from keyjoint_schedule.load_cases.working_columns import SHEARS as SHEARS
from keyjoint_schedule.setup.column_map import FORCES_COLUMNS, JOIN_COLUMNS, Entry
from keyjoint_schedule.tables.aliases import ALIASES as ALIASES
from keyjoint_schedule.tables.aliases import BEYOND_KEYS, LENIENT_COLUMNS, SYMBOLS, TRANSLATIONS

NOT_USED = " (not used)"
_LONGEST_HEADER = 120


class Rank(IntEnum):
    """Where several headers mean one column, the lowest wins. An alias adds its place in the list."""

    MAPPED_EXACTLY = 0
    MAPPED = 1
    OWN = 2
    ALIAS = 3
    TRANSLATED = 20
    MEMBER = 80  # in a table of forces, the members' marks serve where there is no id
    SYMBOL = 90
    WRONG_UNIT = 99


@dataclass(frozen=True)
class Meaning:
    column: str
    rank: int
    units: tuple[Unit, ...] = ()

    @property
    def is_mapped(self) -> bool:
        return self.rank <= Rank.MAPPED


@dataclass(frozen=True)
class Vocabulary:
    """The headers that count in a schedule or in a forces table."""

    entries: Mapping[str, Entry] = field(default_factory=dict)
    ignore: Sequence[str] = ()
    is_forces: bool = False
    supplied: frozenset[str] = frozenset()  # columns that may be absent, since the setup's rules give them
    program: Program | None = None  # whose export the table is; `entries` then holds its headers
    marks: pl.Series | None = field(default=None, compare=False)  # the schedule's, to find the right sheets by
    reads_moment: bool = False  # of an export, since some joint is checked for one

    @property
    def columns(self) -> Sequence[str]:
        return FORCES_COLUMNS if self.is_forces else tuple(COLUMNS)

    def meanings(self, header: str) -> list[Meaning]:
        if self.is_ignored(header):
            return []
        own = own_meaning(header)
        if own and self.program and (own.rank > Rank.OWN or own.column == "guid") and own.column != "storey":
            own = None
        if own and self.program and own.column == MOMENT and header != MOMENT:  # its sign is the program's
            own = None
        if own and own.column == "member" and self.is_forces and not self.program:
            own = Meaning("id", Rank.MEMBER)
        return list(self._mapped(header)) or ([own] if own and own.column in self.columns else [])

    def is_ignored(self, header: str) -> bool:
        return bool(self.ignore) and (squashed(header) or header) in self._ignored

    def lacks(self, columns: Sequence[str]) -> list[str]:
        """What a table with these columns is missing."""
        has = self.with_supplied(columns)
        if self.is_forces:
            groups = [JOIN_COLUMNS, SHEARS]
        else:
            groups = [("id", "guid"), *((name,) for name in required_columns(has))]
        return [" or ".join(group) for group in groups if has.isdisjoint(group)]

    def with_supplied(self, columns: Iterable[str]) -> set[str]:
        """These, and the columns that the setup fills."""
        return {*columns, *self.supplied, *(name for name, entry in self.entries.items() if entry.value is not None)}

    @cached_property
    def _ignored(self) -> set[str]:
        return {squashed(header) or header for header in self.ignore}

    def _mapped(self, header: str) -> Iterator[Meaning]:
        for name, entry in self.entries.items():
            if header in entry.headers:
                yield Meaning(name, Rank.MAPPED_EXACTLY, _units_at_end(header, name))
                continue
            stems = {squashed(theirs) for theirs in entry.headers}
            for stem, rest in _cuts(header) if stems else ():
                # "N" must not claim "Nt", nor "V2" claim "V22".
                if stem in stems and not rest[:1].isalnum() and (units := _stated(rest, name)) is not None:
                    yield Meaning(name, Rank.MAPPED, units or _units_at_end(header, name))
                    break


def required_columns(present: Collection[str]) -> list[str]:
    """The default type's, unless the table names its types, and has the columns of one that needs others."""
    for each in JOINT_TYPES.values() if "joint_type" in present else ():
        is_used = any(column.name in present and column.name in BEYOND_KEYS for column in each.columns)
        if is_used and all(column.name in present for column in each.columns if column.required):
            return []
    return [column.name for column in DEFAULT_TYPE.columns if column.required]


@lru_cache(maxsize=4096)
def own_meaning(header: str) -> Meaning | None:
    """By our names and their aliases, in any case and spacing, with any unit after them."""
    wrong = None
    for stem, rest in () if header.endswith(NOT_USED) else _cuts(header):
        if stem not in _STEMS or (len(rest) == 1 and rest.isalnum()):
            continue
        name, rank, implied = _STEMS[stem]
        if implied and ("/" in rest or unit_of(f"{implied[0].name}{rest}") not in (None, *implied)):
            continue
        if rank == Rank.SYMBOL and rest and (not _may_be_unit(rest) or _stated(rest, name) is None):
            continue
        name = by_unit(name, unit_of(rest))
        if (units := _stated(rest, name)) is not None:
            return Meaning(name, rank, implied + units)
        is_strict = name not in LENIENT_COLUMNS
        if COLUMNS[name].is_numeric and is_strict and (unit_of(rest) or re.match(r"\s*[(\[,]", rest)):
            wrong = wrong or Meaning(name, Rank.WRONG_UNIT)
    return wrong


def by_unit(name: str, unit: Unit | None) -> str:
    """Bars with a unit of area are an area of bars."""
    return f"{name}_mm2" if unit and unit.base == "mm2" and f"{name}_mm2" in COLUMNS else name


def without_unit(header: str) -> str:
    return next((header.removesuffix(rest) for _, rest in _cuts(header) if _is_unit_apart(rest)), header)


@lru_cache(maxsize=4096)
def name_and_unit(header: str) -> tuple[str, str]:
    """Parts a header before its unit, which may be a moment's. A lone letter after a space is part of the name."""
    rests = [rest for _, rest in _cuts(header) if rest and _may_be_unit(rest)]
    rest = next((rest for rest in reversed(rests) if unit_of(rest) or is_moment_unit(rest)), "")
    return header.removesuffix(rest), rest


def _may_be_unit(rest: str) -> bool:
    """The t of `V_t` and the k of `Q k` are subscripts."""
    is_subscript = len(squashed(rest)) == 1 and not re.match(r"\s*[(\[,]", rest)
    return not (rest[0].isalnum() or is_subscript)


def _cuts(header: str) -> list[tuple[str, str]]:
    """Each way to part a header into a squashed name and the rest, the longest name first."""
    cuts, stem = [], ""
    for place, character in enumerate(header if len(header) <= _LONGEST_HEADER else ""):
        if character.isalnum():
            stem += folded(character)
            cuts.append((stem, header[place + 1 :]))
    return cuts[::-1]


def _stated(rest: str, name: str) -> tuple[Unit, ...] | None:
    """The unit after a name, if any; None where the rest is something else."""
    if unit := unit_of(rest):
        return (unit,) if COLUMNS[name].is_numeric and unit.suits(COLUMNS[name].unit) else None
    is_apart = not any(map(str.isalnum, rest)) or not rest[0].isalnum()
    return () if is_apart and states_no_unit(rest) else None


def _units_at_end(header: str, name: str) -> tuple[Unit, ...]:
    """Only after our own name, in brackets or after a comma: the t of `V_t` may be a subscript."""
    own = own_meaning(header)
    if own and own.column == name and own.units:
        return own.units
    found = re.search(r"[(\[,]([^(\[,]+)$", header)
    unit = unit_of(found[1]) if found and COLUMNS[name].is_numeric else None
    return (unit,) if unit and unit.suits(COLUMNS[name].unit) else ()


def _is_unit_apart(rest: str) -> bool:
    return not rest[:1].isalnum() and unit_of(rest) is not None


def _stems() -> dict[str, tuple[str, int, tuple[Unit, ...]]]:
    stems: dict[str, tuple[str, int, tuple[Unit, ...]]] = {}
    for name, column in COLUMNS.items():
        stems.setdefault(squashed(name_without_unit(name)), (name, Rank.OWN, ()))
        stems[squashed(name)] = name, Rank.OWN, (Unit(column.unit, 1, column.unit),) if column.unit else ()
        for place, alias in enumerate(ALIASES.get(name, ())):
            stems[squashed(alias)] = name, Rank.ALIAS + place, ()
        for place, alias in enumerate(TRANSLATIONS.get(name, ())):
            for spelling in (alias, alias.replace("чет", "чёт")):
                stems.setdefault(squashed(spelling), (name, Rank.TRANSLATED + place, ()))
        stems |= {squashed(symbol): (name, Rank.SYMBOL, ()) for symbol in SYMBOLS.get(name, ())}
    return stems


_STEMS = _stems()
