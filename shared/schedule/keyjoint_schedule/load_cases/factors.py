"""The combinations of a setup, as a factor for each load case: those of EN 1990, and the user's own sums."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from keyjoint.arrays import Floats
from keyjoint_schedule.setup.actions import (
    ACCIDENTAL,
    PERMANENT,
    SEISMIC,
    TWO_EQUATIONS,
    VARIABLE,
    Action,
    Combining,
    case_key,
)

# A case's place among the setup's, and its factor. None: no case of the group acts.
_Choice = tuple[int, float] | None
_Group = list[tuple[int, Action]]  # cases with their places
_Factor = Callable[[Action], float]
_DECIMALS = 12


@dataclass(frozen=True)
class Combinations:
    factors: Floats  # a row for each combination, and a column for each of the setup's cases
    names: list[str]


def count_combinations(rules: Combining) -> int:
    """Without making any. Some may turn out alike, as where psi0 is 1."""
    return len(rules.combinations) + sum(math.prod(map(len, choices)) for choices in _families(rules))


def combinations(rules: Combining) -> Combinations:
    cases = list(rules.cases.values())
    rows: dict[tuple[float, ...], None] = {}
    for choices in _families(rules):
        for chosen in product(*choices):
            factors = dict(filter(None, chosen))
            rows[tuple(factors.get(place, 0.0) for place in range(len(cases)))] = None
    by_code = [row for row in rows if any(row)]
    own = [
        [{case_key(case): factor for case, factor in terms.items()}.get(key, 0.0) for key in rules.cases]
        for terms in rules.combinations.values()
    ]
    names = [_name(row, cases) for row in by_code] + list(rules.combinations)
    return Combinations(np.array([*by_code, *own], dtype=np.float64), names)


def factor_text(factor: float) -> str:
    """As engineers write it: 1.0 and 1.35."""
    return repr(abs(round(float(factor), 6)))


def _families(rules: Combining) -> Iterator[list[list[_Choice]]]:
    """For each equation, and each group that may lead in it: what each case, or each group of cases, may be."""
    permanent = [(place, action) for place, action in enumerate(rules.acting) if action.kind == PERMANENT]
    by_name: dict[object, _Group] = {}
    for place, action in enumerate(rules.acting):
        if action.kind == VARIABLE:
            by_name.setdefault(case_key(action.group) if action.group else place, []).append((place, action))
    groups = list(by_name.values())

    if permanent or groups:
        accompanying = _absent_or(groups, lambda action: action.gamma * action.psi0)
        has_two = rules.factors.equation == TWO_EQUATIONS
        if has_two:
            yield [*_harming_or_helping(permanent, 1), *accompanying]  # 6.10a
        weights = _harming_or_helping(permanent, rules.factors.xi if has_two else 1)
        yield from _each_leading(weights, groups, lambda action: action.gamma, accompanying)  # 6.10 or 6.10b

    unfactored: list[list[_Choice]] = [[(place, 1.0)] for place, _ in permanent]
    lasting = _absent_or(groups, lambda action: action.psi2)
    for kind in (SEISMIC, ACCIDENTAL):
        events = [(place, action) for place, action in enumerate(rules.acting) if action.kind == kind]
        always = [*unfactored, _acting(events, lambda action: action.gamma)]
        if events and kind == SEISMIC:
            yield [*always, *lasting]  # 6.12b
        elif events:
            yield from _each_leading(always, groups, lambda action: action.psi1, lasting)  # 6.11b


def _each_leading(
    always: list[list[_Choice]], groups: list[_Group], leading: _Factor, accompanying: list[list[_Choice]]
) -> Iterator[list[list[_Choice]]]:
    """With no variable case, and then with each group leading."""
    yield always
    for place, group in enumerate(groups):
        yield [*always, _acting(group, leading), *accompanying[:place], *accompanying[place + 1 :]]


def _harming_or_helping(permanent: _Group, xi: float) -> list[list[_Choice]]:
    return [
        [(place, factor) for factor in dict.fromkeys([round(xi * action.gamma, _DECIMALS), action.gamma_inf])]
        for place, action in permanent
    ]


def _absent_or(groups: list[_Group], factor: _Factor) -> list[list[_Choice]]:
    return [[None, *_acting([each for each in group if factor(each[1])], factor)] for group in groups]


def _acting(group: _Group, factor: _Factor) -> list[_Choice]:
    return [
        (place, round(sense * factor(action), _DECIMALS) + 0.0)
        for place, action in group
        for sense in ((1, -1) if action.is_reversible else (1,))
    ]


def _name(factors: tuple[float, ...], cases: list[str]) -> str:
    """A case that is named by a number is set apart from its factor."""
    terms = [
        f"{'-' if factor < 0 else '+'} {factor_text(factor)} {f'({case})' if case[0].isdigit() else case}"
        for factor, case in zip(factors, cases, strict=True)
        if factor
    ]
    name = " ".join(terms)
    return name[2:] if name.startswith("+") else f"-{name[2:]}"
