"""What a setup says about load cases: [actions], [factors] and [combinations] (docs/forces.md)."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

from keyjoint.errors import InputError
from keyjoint_schedule.cells.spelling import folded, quoted, squashed
from keyjoint_schedule.setup import values
from keyjoint_schedule.setup.case_names import Nature, nature_of

PERMANENT, VARIABLE, SEISMIC, ACCIDENTAL, IGNORE = "permanent", "variable", "seismic", "accidental", "ignore"
ONE_EQUATION, TWO_EQUATIONS = "6.10", "6.10ab"
_KEYS = {
    PERMANENT: ("kind", "gamma", "gamma_inf"),
    VARIABLE: ("kind", "gamma", "psi0", "psi1", "psi2", "group", "reversible"),
    SEISMIC: ("kind", "gamma"),
    ACCIDENTAL: ("kind", "gamma", "reversible"),
    IGNORE: ("kind",),
}
_ALL_KEYS = tuple(dict.fromkeys(key for keys in _KEYS.values() for key in keys))
_LARGEST_FACTOR = 10
_LEAST_XI = 0.8  # national annexes give 0.85 to 1
_MOST_CASES = 500
_LONGEST_NAME = 200


@dataclass(frozen=True)
class Factors:
    """The values that EN 1990 recommends for buildings."""

    gamma_g: float = 1.35
    gamma_g_inf: float = 1.0
    gamma_q: float = 1.5
    xi: float = 0.85  # on the permanent cases that do harm, in equation 6.10b
    equation: str = ONE_EQUATION


@dataclass(frozen=True)
class Action:
    name: str
    kind: str
    gamma: float = 0.0
    gamma_inf: float = 0.0  # of a permanent case, where it helps
    psi0: float = 1.0
    group: str | None = None
    is_reversible: bool = False
    psi1: float = 1.0
    psi2: float = 1.0


@dataclass(frozen=True)
class Combining:
    actions: tuple[Action, ...] = ()
    combinations: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    factors: Factors = Factors()

    @cached_property
    def acting(self) -> list[Action]:
        return [action for action in self.actions if action.kind != IGNORE]

    @cached_property
    def ignored(self) -> set[str]:
        return {case_key(action.name) for action in self.actions if action.kind == IGNORE}

    @cached_property
    def cases(self) -> dict[str, str]:
        """The name of each case that is combined, by its `case_key`. The actions come first, in their order."""
        names: dict[str, str] = {}
        in_sums = (name for terms in self.combinations.values() for name in terms)
        for name in (*(action.name for action in self.acting), *in_sums):
            names.setdefault(case_key(name), name)
        return names


def case_key(name: str) -> str:
    """Names of load cases agree whatever their capitals and spacing."""
    return " ".join(folded(name).split())


def combining(document: Mapping[str, Any]) -> Combining:
    factors = _factors(document.get("factors", {}))
    named = _named("actions", document.get("actions", {}))
    rules = Combining(
        tuple(_action(name, given, factors) for name, given in named.items()),
        {name: _terms(name, given) for name, given in _named("combinations", document.get("combinations", {})).items()},
        factors,
    )
    if len(rules.cases) > _MOST_CASES:
        raise InputError(f"setup combines {len(rules.cases):,} load cases: give at most {_MOST_CASES}")
    for key in rules.ignored & rules.cases.keys():
        raise InputError(f'setup has {quoted(rules.cases[key])} in [combinations], but "ignore" for it in [actions]')
    return rules


def starter_table(cases: Iterable[str], spectra: Collection[str] = ()) -> str:
    """An [actions] table for these cases. Each kind is guessed from the name, but the `spectra` are seismic."""
    from keyjoint_schedule.setup.printing import as_toml

    natures = {name: Nature.EARTHQUAKE if name in spectra else nature_of(name) for name in cases}
    has_situations = not {Nature.EARTHQUAKE, Nature.ACCIDENT}.isdisjoint(natures.values())
    return as_toml({"actions": {name: _proposal(nature, has_situations) for name, nature in natures.items()}}).rstrip()


def _proposal(nature: Nature | None, has_situations: bool) -> object:
    """With the factors of EN 1990, table A1.1. Floors and snow take the highest of their categories."""
    kinds = {Nature.PERMANENT: PERMANENT, Nature.EARTHQUAKE: SEISMIC}
    if nature in kinds:
        return kinds[nature]
    if nature == Nature.ACCIDENT:
        return {"kind": ACCIDENTAL, "reversible": True}
    by_nature = {Nature.WIND: (0.6, 0.2, 0.0), Nature.STORAGE: (1.0, 0.9, 0.8), Nature.SNOW: (0.7, 0.5, 0.2)}
    psi0, psi1, psi2 = by_nature.get(nature or Nature.IMPOSED, (0.7, 0.7, 0.6))
    proposal: dict[str, object] = {"kind": VARIABLE, "psi0": psi0}
    if has_situations:
        proposal |= {"psi1": psi1, "psi2": psi2}
    if nature == Nature.WIND:
        proposal |= {"group": "wind", "reversible": True}
    return proposal


def _factors(given: object) -> Factors:
    parts = values.table("factors", given, [each.name for each in fields(Factors)])
    gammas = {name: _factor(f"factors.{name}", value, name) for name, value in parts.items() if "gamma" in name}
    factors = Factors(
        **gammas,
        xi=values.number("factors.xi", parts.get("xi", Factors.xi), _LEAST_XI, 1),
        equation=_equation(parts.get("equation", ONE_EQUATION)),
    )
    if factors.gamma_g_inf > factors.gamma_g:
        values.refuse("factors.gamma_g_inf", factors.gamma_g_inf, f"give at most gamma_g, {factors.gamma_g:g}")
    if "xi" in parts and factors.equation != TWO_EQUATIONS:
        values.refuse("factors.xi", factors.xi, f'it serves only equation = "{TWO_EQUATIONS}", so add that')
    return factors


def _equation(given: object) -> str:
    """Neither 6.10a nor 6.10b is enough by itself."""
    spellings = {"610": ONE_EQUATION, "610ab": TWO_EQUATIONS, "610a610b": TWO_EQUATIONS}
    if not isinstance(given, str) or squashed(given) not in spellings:
        values.refuse("factors.equation", given, f'use "{ONE_EQUATION}" or "{TWO_EQUATIONS}", in quotes')
    return spellings[squashed(given)]


def _factor(place: str, given: object, key: str) -> float:
    """An unfavourable factor near 0 would drop its case."""
    return values.number(place, given, 0 if key.endswith("_inf") else 0.5, _LARGEST_FACTOR)


def _named(place: str, given: object) -> dict[str, object]:
    seen: dict[str, str] = {}
    named = values.table(place, given)
    for name in named:
        if not name.strip() or len(name) > _LONGEST_NAME:
            raise InputError(f"setup has {quoted(name)} in {place}: give a name of 1 to {_LONGEST_NAME} characters")
        if (earlier := seen.setdefault(case_key(name), name)) != name:
            raise InputError(f"setup has both {quoted(earlier)} and {quoted(name)} in {place}: keep one")
    return {name.strip(): value for name, value in named.items()}


def _action(name: str, given: object, factors: Factors) -> Action:
    place = f"actions.{name}"
    if name.lower().startswith("gamma") and isinstance(given, int | float):
        values.refuse(place, given, "put it in [factors], as gamma_g, gamma_g_inf or gamma_q")
    parts = values.table(place, given, _ALL_KEYS) if isinstance(given, Mapping) else None
    if parts is not None and "kind" not in parts:
        raise InputError(f'setup has no kind in {place}: add kind = "permanent" or kind = "variable"')
    kind = values.choice(f"{place}.kind", parts["kind"], _KEYS) if parts else values.choice(place, given, _KEYS)
    parts = parts or {}
    if kind == SEISMIC and parts.get("reversible") is True:  # it always is
        parts = {key: value for key, value in parts.items() if key != "reversible"}
    for key in parts.keys() - _KEYS[kind]:
        raise InputError(f"setup has {quoted(key)} in {place}, but the kind {kind} takes {', '.join(_KEYS[kind])}")
    usual = {PERMANENT: factors.gamma_g, VARIABLE: factors.gamma_q}.get(kind, 1.0)
    gamma = _factor(f"{place}.gamma", parts.get("gamma", usual), "")
    action = Action(name, kind, gamma)
    if kind == PERMANENT:
        least = parts.get("gamma_inf", min(factors.gamma_g_inf, gamma))
        return replace(action, gamma_inf=values.number(f"{place}.gamma_inf", least, 0, gamma))
    psi1 = values.number(f"{place}.psi1", parts.get("psi1", 1), 0, 1)
    return replace(
        action,
        psi0=values.number(f"{place}.psi0", parts.get("psi0", 1), 0, 1),
        psi1=psi1,
        psi2=values.number(f"{place}.psi2", parts.get("psi2", psi1), 0, psi1),
        group=values.text(f"{place}.group", parts["group"]) if "group" in parts else None,
        is_reversible=values.flag(f"{place}.reversible", parts.get("reversible", kind == SEISMIC)),
    )


def _terms(name: str, given: object) -> dict[str, float]:
    place = f"combinations.{name}"
    if not isinstance(given, Mapping) or not any(given.values()):
        values.refuse(place, given, "give each case with its factor, as in { Dead = 1.2, Live = 1.6 }")
    return {
        case: values.number(f"{place}.{case}", factor, -_LARGEST_FACTOR, _LARGEST_FACTOR)
        for case, factor in _named(place, given).items()
    }
