"""The inputs that differ between a joint's two revisions, as a person would have changed them."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple, TypeAlias

from keyjoint.columns import COLUMNS
from keyjoint_schedule.rules import SPAN
from keyjoint_schedule.setup.actions import Combining, case_key

Record: TypeAlias = dict[str, Any]
# Each load case that is summed, with its factor.
Terms: TypeAlias = list[tuple[float, str]]

FORCES = ("shear_kn", "shear_horizontal_kn", "compression_kn", "moment_knm")
LOADS = [name for name, column in COLUMNS.items() if column.role == "load" and name != "load_sum"]
# Some exporters renew a guid each time, and locking a joint changes nothing in it.
_APART = ("detail", "guid", "locked")
DESIGN = ["detail", *(name for name, each in COLUMNS.items() if each.role != "load" and name not in _APART)]

_NAMED_TERM = re.compile(r"(?:^(-?)| ([-+]) )([0-9]+(?:\.[0-9]+)?) (.+?)(?= [-+] [0-9]+(?:\.[0-9]+)? |$)")
_SUMMED_TERM = re.compile(r"(-?) ?([0-9]+(?:\.[0-9]+)?) × \(?(-?[0-9]+(?:\.[0-9]+)?)(?![0-9.]| ×)")
_SUM = re.compile(rf"(?:^|; )({'|'.join(FORCES)}) = (?:-1 × \()?([^=;]+) = ")


class _Given(NamedTuple):
    """A force of a load case that has been summed. A sum leaves out zeros, so it may be any of several cases'."""

    column: str
    cases: tuple[str, ...]
    value: float


def own_sums(rules: Combining) -> dict[str, Terms]:
    """A setup's [combinations], whose names do not show their terms."""
    factors = {
        name: {case_key(case): each for case, each in terms.items()} for name, terms in rules.combinations.items()
    }
    return {
        name: [(given[key], case) for key, case in rules.cases.items() if given.get(key)]
        for name, given in factors.items()
    }


def changed_inputs(
    old: list[Record], new: list[Record], sums: Sequence[Mapping[str, Terms]] = ({}, {})
) -> list[Record]:
    """`sums` are the `own_sums` of both. A summed load case shows once, and not in each of its combinations."""
    changes = list(_of_design(old, new))
    (before, plain_before), (after, plain_after) = map(_given_forces, (old, new), sums)
    changes += _of_summed_cases(before, after, [_cases(side, own) for side, own in zip((old, new), sums, strict=True)])
    if not (before and after):  # one side has no sums, so each of its rows is an input
        plain_before, plain_after = old, new
    changes += _of_rows(plain_before, plain_after)
    return list({repr(change): change for change in changes}.values())


def _change(column: str, load_case: str | None, old: object, new: object) -> Record:
    return {"column": column, "load_case": load_case, "old": old, "new": new}


def _of_design(old: list[Record], new: list[Record]) -> Iterator[Record]:
    """A cell that differs in only some of the load cases is given for those."""
    earlier = {row.get("load_case"): row for row in old}
    for name in (*DESIGN, SPAN):
        before, after = ({row.get(name) for row in side} for side in (old, new))
        if len(before) == len(after) == 1:
            yield from [_change(name, None, *before, *after)] if before != after else []
            continue
        for row in new:
            was = earlier.get(row.get("load_case"), old[0]).get(name)
            yield from [_change(name, row.get("load_case"), was, row.get(name))] if was != row.get(name) else []


def _of_rows(old: list[Record], new: list[Record]) -> Iterator[Record]:
    """A load case that is on one side only is one change."""
    by_case: dict[str | None, tuple[Counter[Any], Counter[Any]]] = {}
    for place, side in enumerate((old, new)):
        for row in side:
            by_case.setdefault(row.get("load_case"), (Counter(), Counter()))[place][tuple(map(row.get, LOADS))] += 1
    for case, (before, after) in by_case.items():
        if case is not None and not (before and after):
            yield _change("load_case", case, case if before else None, case if after else None)
            continue
        seen = set()
        for was, now in zip_longest(
            (before - after).elements(), (after - before).elements(), fillvalue=[None] * len(LOADS)
        ):
            for name, one, other in zip(LOADS, was, now, strict=True):
                is_mirrored = isinstance(one, float) and isinstance(other, float) and (name, -one, -other) in seen
                if one != other and name != "load_case" and not is_mirrored:
                    seen.add((name, one, other))
                    yield _change(name, case, one, other)


def _terms(row: Record, own: Mapping[str, Terms]) -> Terms:
    name = row.get("load_case") or ""
    first, _, rest = name.partition(" + ")
    if name in own or first in own:
        return own.get(name) or own[first] + _terms({"load_case": rest}, {})
    found = _NAMED_TERM.findall(name)
    return [
        (float(f"{first or later}{factor}"), re.sub(r"^\((.*)\)$", r"\1", case)) for first, later, factor, case in found
    ]


def _cases(rows: list[Record], own: Mapping[str, Terms]) -> set[str]:
    return {case for row in rows for _, case in _terms(row, own)}


def _given_forces(rows: list[Record], own: Mapping[str, Terms]) -> tuple[list[_Given], list[Record]]:
    """The load cases' own forces, from the arithmetic in `load_sum`; and the rows that show none."""
    given: dict[_Given, None] = {}
    plain = []
    for row in rows:
        terms, found = _terms(row, own), []
        for column, arithmetic in _SUM.findall(row.get("load_sum") or ""):
            summed = [(float(sign + factor), float(value)) for sign, factor, value in _SUMMED_TERM.findall(arithmetic)]
            cases = _aligned([factor for factor, _ in summed], terms)
            found += [_Given(column, each, value) for each, (_, value) in zip(cases, summed, strict=False)]
        given |= dict.fromkeys(found)
        plain += [] if found else [row]
    # Where another row tells whose a force is, the doubt goes.
    sure = [each for each in given if not any(_narrows(other, each) for other in given if other.value == each.value)]
    return sure, plain


def _narrows(one: _Given, other: _Given) -> bool:
    return one.column == other.column and set(one.cases) < set(other.cases)


def _aligned(factors: list[float], terms: Terms) -> list[tuple[str, ...]]:
    """For each factor of a sum, the cases that it can belong to. None if the sum does not follow the terms."""

    def first_fit(wanted: list[float], order: list[int]) -> list[int]:
        places = iter(order)
        return [next((place for place in places if abs(terms[place][0] - each) < 1e-6), -1) for each in wanted]

    order = list(range(len(terms)))
    earliest, latest = first_fit(factors, order), first_fit(factors[::-1], order[::-1])[::-1]
    if -1 in earliest:
        return []
    return [
        tuple(case for each, case in terms[low : high + 1] if abs(each - factor) < 1e-6)
        for factor, low, high in zip(factors, earliest, latest, strict=True)
    ]


def _of_summed_cases(before: list[_Given], after: list[_Given], cases: Sequence[set[str]]) -> Iterator[Record]:
    """A case that only one side's rows have may merely have stopped governing, so it is no change of a force."""

    def shared(one: _Given, other: _Given) -> list[str]:
        return [case for case in one.cases if case in other.cases] if one.column == other.column else []

    def unmatched(side: list[_Given], others: list[_Given]) -> list[_Given]:
        return [one for one in side if not any(one.value == other.value and shared(one, other) for other in others)]

    gone, come = unmatched(before, after), unmatched(after, before)
    for was in gone:
        if now := next((other for other in come if shared(was, other)), None):
            come.remove(now)
            yield _change(was.column, " or ".join(shared(was, now)), was.value, now.value)
        elif cases[1].issuperset(was.cases) and not any(
            was.cases == each.cases and shared(was, each) for each in after
        ):
            yield _change(was.column, " or ".join(was.cases), was.value, 0.0)
    for now in come:
        if cases[0].issuperset(now.cases) and not any(now.cases == each.cases and shared(now, each) for each in before):
            yield _change(now.column, " or ".join(now.cases), 0.0, now.value)
