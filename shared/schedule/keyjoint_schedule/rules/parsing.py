"""The rules as records. A mistake is refused with its key. Light enough to import for --help."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from keyjoint.detail_choice.details import (
    DESIGN_COLUMNS,
    Cell,
    Detail,
    cell_of,
    details_of,
    nearest_of,
    number_of,
    refuse,
    require_known,
)
from keyjoint.detail_choice.limits import Limits
from keyjoint.detail_choice.locks import LOCKED
from keyjoint.detail_choice.picking import WHERE_COLUMNS as WHERE_COLUMNS
from keyjoint.detail_choice.picking import parse_where as parse_where
from keyjoint.errors import InputError
from keyjoint_schedule.cells.spelling import storable

SPACING = "key_spacing_mm"
SPANS = ("long", "short", "x", "y")
ADD, REPLACE = "add", "replace"
_ASSIGNABLE = (*DESIGN_COLUMNS, "member_end", "compression_kn", "compression_level")
_PRESSURES = ("permanent_kpa", "variable_kpa", "self_weight_kpa")
_HIGHEST_KPA = 100
_MOST_RULES = 1_000


@dataclass(frozen=True)
class Rule:
    place: str  # as messages name it
    where: Mapping[str, tuple[str, ...]]  # every label must match one of its patterns

    @property
    def title(self) -> str:
        conditions = [f"{label} {' or '.join(map(repr, patterns))}" for label, patterns in self.where.items()]
        return self.place + f" ({', '.join(conditions)})" * bool(conditions)


@dataclass(frozen=True)
class AssignRule(Rule):
    cells: Mapping[str, Cell]  # with key_spacing_mm, which is no column
    detail: Detail | None
    spans: str | None
    skip: bool | None


@dataclass(frozen=True)
class LoadRule(Rule):
    permanent_kpa: float | None
    variable_kpa: float | None
    self_weight_kpa: float | None
    forces: str | None


@dataclass(frozen=True)
class Rules:
    details: tuple[Detail, ...] = ()
    assign: tuple[AssignRule, ...] = ()
    loads: tuple[LoadRule, ...] = ()
    limits: Limits = field(default_factory=Limits)

    def __bool__(self) -> bool:
        return bool(self.details or self.assign or self.loads)

    @property
    def columns(self) -> frozenset[str]:
        """Those that a schedule may lack, since a rule or a detail gives them."""
        return frozenset().union(*(each.cells for each in self.details), *(rule.cells for rule in self.assign))

    @property
    def are_about_planks(self) -> bool:
        return bool(self.loads) or any(SPACING in rule.cells for rule in self.assign)


def parse_rules(setup: Mapping[str, Any]) -> Rules:
    """From a whole setup, whose other parts are passed over."""
    try:
        details = details_of(setup.get("details", {}))
        assign = tuple(_assign_rule(place, given, details) for place, given in _numbered("assign", setup))
        loads = tuple(_load_rule(place, given) for place, given in _numbered("loads", setup))
        if not isinstance(limits := setup.get("design", {}), Mapping):
            refuse("design", limits, "give a table, under [design]")
        return Rules(details, assign, loads, Limits.from_mapping(limits))
    except InputError as error:
        raise InputError(storable(f"in setup, {error}")) from None


def detail_named(name: str, details: tuple[Detail, ...]) -> Detail:
    """Raises ValueError, saying what to do, where there is none."""
    wanted = name.strip().casefold()
    for detail in details:
        if detail.name.casefold() == wanted:
            return detail
    if family := [detail for detail in details if detail.family.casefold() == wanted]:
        raise ValueError(f"that detail lists values, so name one of its combinations, such as {family[0].name!r}")
    if not details:
        raise ValueError("the setup has no details; describe it in a table such as [details.light]")
    raise ValueError(f"the setup has no such detail; {nearest_of(name, [detail.name for detail in details])}")


def _numbered(section: str, setup: Mapping[str, Any]) -> list[tuple[str, Mapping[str, Any]]]:
    given = setup.get(section, [])
    rules = [given] if isinstance(given, Mapping) else given
    if not isinstance(rules, list | tuple) or not all(isinstance(rule, Mapping) for rule in rules):
        refuse(section, given, f"start each rule with a line [[{section}]]")
    if len(rules) > _MOST_RULES:
        refuse(section, given, f"give at most {_MOST_RULES:,} rules")
    return [(f"{section}[{number}]", rule) for number, rule in enumerate(rules, start=1)]


def _assign_rule(place: str, given: Mapping[str, Any], details: tuple[Detail, ...]) -> AssignRule:
    _require_keys(place, given, ("where", "detail", "skip", LOCKED, SPACING, "spans", *_ASSIGNABLE))
    if given.keys() <= {"where"}:
        raise InputError(f"{place} gives nothing: add a detail, a design column or skip = true")
    cells = {name: cell_of(f"{place}.{name}", name, value) for name, value in given.items() if name in _ASSIGNABLE}
    if SPACING in given:
        cells[SPACING] = number_of(f"{place}.{SPACING}", given[SPACING], 20, 5_000)
        if "keys_across" in given:
            raise InputError(f"{place} has both {SPACING} and keys_across: give one of them")
    for flag in ("skip", LOCKED):
        if not isinstance(given.get(flag, False), bool):
            refuse(f"{place}.{flag}", given[flag], "give true or false, without quotes")
    if LOCKED in given:
        cells[LOCKED] = str(given[LOCKED]).lower()
    detail = None
    if "detail" in given:
        name = str(cell_of(f"{place}.detail", "detail", given["detail"]))
        try:
            detail = detail_named(name, details)
        except ValueError as error:
            refuse(f"{place}.detail", name, str(error))
    spans = _word(place, given, "spans", SPANS)
    return AssignRule(place, parse_where(place, given), cells, detail, spans, given.get("skip"))


def _load_rule(place: str, given: Mapping[str, Any]) -> LoadRule:
    _require_keys(place, given, ("where", *_PRESSURES, "forces"))
    if given.keys().isdisjoint(_PRESSURES):
        raise InputError(f"{place} gives no load: add permanent_kpa and variable_kpa")
    permanent, variable, self_weight = (
        number_of(f"{place}.{name}", given[name], 0, _HIGHEST_KPA) if name in given else None for name in _PRESSURES
    )
    forces = _word(place, given, "forces", (ADD, REPLACE))
    return LoadRule(place, parse_where(place, given), permanent, variable, self_weight, forces)


def _require_keys(place: str, given: Mapping[str, Any], known: tuple[str, ...]) -> None:
    for key in given:
        if key in WHERE_COLUMNS:
            raise InputError(f'{place} has {key}, which picks joints: write where = {{ {key} = "..." }}')
        require_known(place, key, known)


def _word(place: str, given: Mapping[str, Any], key: str, choices: tuple[str, ...]) -> str | None:
    if key not in given:
        return None
    word = given[key].strip().lower() if isinstance(given[key], str) else ""
    if word not in choices:
        refuse(f"{place}.{key}", given[key], nearest_of(word, choices))
    return word
