"""The rules as records. A mistake is refused with its key. Light enough to import for --help."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from keyjoint.columns import COLUMNS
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
from keyjoint.detail_choice.picking import parse_patterns
from keyjoint.detail_choice.picking import parse_where as parse_where
from keyjoint.errors import InputError
from keyjoint_schedule.cells.spelling import quoted, storable
from keyjoint_schedule.rules import CLASS, NO_SUPPORT

# A whole element has no kind, but a class.
_ELEMENT_COLUMNS = {name: column for name, column in WHERE_COLUMNS.items() if name != "kind"} | {"class": CLASS}
COLUMNS_BY_LABEL = WHERE_COLUMNS | _ELEMENT_COLUMNS
VERTICAL, HORIZONTAL = "vertical", "horizontal"
USUAL_GAP_MM = 120.0
SPACING, POUR = "key_spacing_mm", "pour"
SPANS = ("long", "short", "x", "y")
ADD, REPLACE = "add", "replace"
_ASSIGNABLE = (*DESIGN_COLUMNS, "member_end", "compression_kn", "compression_level")
_PRESSURES = ("permanent_kpa", "variable_kpa", "self_weight_kpa")
_HIGHEST_KPA = 100
# For each section: the unit of its loads, the highest of them, and the keys that can place it.
_PLAN_LOADS = {
    "point_loads": ("kn", 2_000, (("at",),)),
    "line_loads": ("kn_m", 500, (("from", "to"),)),
    "area_loads": ("kpa", _HIGHEST_KPA, (("outline",), ("corners",), ("polygon",), ("from", "to"))),
}
_MOST_RULES, _NAMED_PATTERNS = 1_000, 5


@dataclass(frozen=True)
class Rule:
    place: str  # as messages name it
    where: Mapping[str, tuple[str, ...]]  # every label must match one of its patterns

    @property
    def title(self) -> str:
        conditions = [f"{label} {_either(patterns)}" for label, patterns in self.where.items()]
        return f"{self.place} ({', '.join(conditions)})" if conditions else self.place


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
class WeightRule(Rule):
    kn_m3: float | None
    kpa: float | None


@dataclass(frozen=True)
class PlanLoad(Rule):
    """At one point, along a line of two, or within an outline of more. Its sizes are in kN, kN/m or kPa."""

    points: tuple[tuple[float, float], ...]
    permanent: float
    variable: float


@dataclass(frozen=True)
class JointRule(Rule):
    kind: str
    between: tuple[Rule, ...]
    gap_mm: float
    runs: str | None


@dataclass(frozen=True)
class Rules:
    details: tuple[Detail, ...] = ()
    assign: tuple[AssignRule, ...] = ()
    loads: tuple[LoadRule, ...] = ()
    limits: Limits = field(default_factory=Limits)
    weights: tuple[WeightRule, ...] = ()
    plan_loads: tuple[PlanLoad, ...] = ()
    joints: tuple[JointRule, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.details or self.assign or self.loads or self.weights or self.plan_loads or self.joints)

    @property
    def columns(self) -> frozenset[str]:
        """Those that a schedule may lack, since a rule or a detail gives them."""
        return frozenset().union(*(each.cells for each in self.details), *(rule.cells for rule in self.assign))

    @property
    def are_about_planks(self) -> bool:
        return bool(self.loads or self.joints) or any(SPACING in rule.cells for rule in self.assign)


def parse_rules(setup: Mapping[str, Any]) -> Rules:
    """From a whole setup, whose other parts are passed over."""
    try:
        details = details_of(setup.get("details", {}))
        assign = tuple(_assign_rule(place, given, details) for place, given in _numbered("assign", setup))
        loads = tuple(_load_rule(place, given) for place, given in _numbered("loads", setup))
        if not isinstance(limits := setup.get("design", {}), Mapping):
            refuse("design", limits, "give a table, under [design]")
        weights = tuple(_weight_rule(place, given) for place, given in _numbered("weights", setup))
        on_plan = tuple(
            _plan_load(name, place, given) for name in _PLAN_LOADS for place, given in _numbered(name, setup)
        )
        joints = tuple(_joint_rule(place, given) for place, given in _numbered("joints", setup))
        return Rules(details, assign, loads, Limits.from_mapping(limits), weights, on_plan, joints)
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
    _require_keys(place, given, ("where", "detail", "skip", LOCKED, POUR, SPACING, "spans", *_ASSIGNABLE))
    if given.keys() <= {"where"}:
        raise InputError(f"{place} gives nothing: add a detail, a design column or skip = true")
    is_free = str(given.get("support")).strip().lower() == NO_SUPPORT
    columns = [name for name in given if name in _ASSIGNABLE and not (is_free and name == "support")]
    cells = {name: cell_of(f"{place}.{name}", name, given[name]) for name in columns}
    if "support" in given:
        cells["support"] = NO_SUPPORT if is_free else COLUMNS["support"].meaning(str(cells["support"])) or ""
    if SPACING in given:
        cells[SPACING] = number_of(f"{place}.{SPACING}", given[SPACING], 20, 5_000)
        if "keys_across" in given:
            raise InputError(f"{place} has both {SPACING} and keys_across: give one of them")
    for flag in ("skip", LOCKED):
        if not isinstance(given.get(flag, False), bool):
            refuse(f"{place}.{flag}", given[flag], "give true or false, without quotes")
    if POUR in given:
        cells[POUR] = cell_of(f"{place}.{POUR}", "kind", str(given[POUR]) if type(given[POUR]) is int else given[POUR])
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


def _weight_rule(place: str, given: Mapping[str, Any]) -> WeightRule:
    _require_keys(place, given, ("where", "kn_m3", "kpa"))
    if ("kn_m3" in given) == ("kpa" in given):
        raise InputError(f"{place} needs one of kn_m3, for its volume, and kpa, for its face")
    sizes = (number_of(f"{place}.{name}", given[name], 0, 100) if name in given else None for name in ("kn_m3", "kpa"))
    return WeightRule(place, parse_where(place, given, _ELEMENT_COLUMNS), *sizes)


def _plan_load(section: str, place: str, given: Mapping[str, Any]) -> PlanLoad:
    unit, highest, ways = _PLAN_LOADS[section]
    sizes = f"permanent_{unit}", f"variable_{unit}"
    for key in given:
        require_known(place, key, ("storey", *sizes, *(name for way in ways for name in way)))
    if given.keys().isdisjoint(sizes):
        raise InputError(f"{place} gives no load: add {' or '.join(sizes)}")
    way = next((way for way in ways if given.keys() - {"storey", *sizes} == set(way)), None)
    if way is None:
        raise InputError(f"{place} needs {' and '.join(ways[0])}, in metres in the model's coordinates")
    if len(way) == 1 and section == "area_loads":
        listed = given[way[0]]
        if not isinstance(listed, list | tuple) or not 3 <= len(listed) <= _MOST_RULES:
            refuse(f"{place}.{way[0]}", listed, "give three corners or more, as in [[0, 0], [4, 0], [4, 3]]")
        points = [_point(f"{place}.{way[0]}", each) for each in listed]
    else:
        points = [_point(f"{place}.{name}", given[name]) for name in way]
    if section == "area_loads" and len(points) == 2:
        (x0, y0), (x1, y1) = points
        points = [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]
    if len(set(points)) < min(len(points), 3):
        raise InputError(f"{place} has no size: give it points that differ")
    where = parse_where(place, {"where": {"storey": given["storey"]}} if "storey" in given else {})
    permanent, variable = (number_of(f"{place}.{name}", given.get(name, 0), 0, highest) for name in sizes)
    return PlanLoad(place, where, tuple(points), permanent, variable)


def _point(place: str, given: object) -> tuple[float, float]:
    if not isinstance(given, list | tuple) or len(given) != 2:
        refuse(place, given, "give x and y in metres, as in [1.5, 7.2]")
    return number_of(place, given[0], -1e8, 1e8), number_of(place, given[1], -1e8, 1e8)


def _joint_rule(place: str, given: Mapping[str, Any]) -> JointRule:
    for key in given:
        require_known(place, key, ("kind", "between", "gap_mm", "runs"))
    if "kind" not in given:
        raise InputError(f'{place} has no kind: name its joints, as in kind = "panels"')
    sides = given.get("between")
    if (
        not isinstance(sides, list | tuple)
        or len(sides) != 2
        or not all(isinstance(each, Mapping) and each for each in sides)
    ):
        refuse(f"{place}.between", sides, 'give its two sides, as in [{ name = "Girder*" }, { class = "IfcColumn" }]')
    between = tuple(Rule(place, parse_patterns(f"{place}.between", side, _ELEMENT_COLUMNS)) for side in sides)
    kind = str(cell_of(f"{place}.kind", "kind", given["kind"]))
    gap = number_of(f"{place}.gap_mm", given.get("gap_mm", USUAL_GAP_MM), 0, 1_000)
    if 0 < gap < 1:
        refuse(f"{place}.gap_mm", given["gap_mm"], "give it in mm, not in metres")
    return JointRule(place, {"kind": (kind,)}, kind, between, gap, _word(place, given, "runs", (VERTICAL, HORIZONTAL)))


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


def _either(patterns: tuple[str, ...]) -> str:
    more = len(patterns[_NAMED_PATTERNS:])
    return " or ".join([*map(quoted, patterns[:_NAMED_PATTERNS]), *([f"{more:,} more"] if more else [])])
