"""[[loads]]: the reactions of the planks' ends, and the shear in the seams between planks."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import polars as pl

from keyjoint.arrays import Flags, Integers
from keyjoint.columns import COLUMNS
from keyjoint_schedule.cautions import Caution
from keyjoint_schedule.cautions.catalogue import rules as catalogue
from keyjoint_schedule.rules import AREA, MODELLED, OTHER_GUID, SHAPES, SHARE, SOLID, SPAN, VOLUME, WIDTH
from keyjoint_schedule.rules.cells import is_given, numbers, texts
from keyjoint_schedule.rules.end_forces import ASSUMED as ASSUMED
from keyjoint_schedule.rules.end_forces import ASSUMES, EndLoads, Floor
from keyjoint_schedule.rules.end_forces import Case as Case
from keyjoint_schedule.rules.influence import along_line
from keyjoint_schedule.rules.matching import Matcher, all_unmatched
from keyjoint_schedule.rules.parsing import LoadRule, Rules
from keyjoint_schedule.rules.plan_shapes import ShapeKind, shapes_as_text, shapes_in
from keyjoint_schedule.rules.plank_loads import Load, PlankLoads, plank_loads, unweighed_cautions
from keyjoint_schedule.rules.plank_loads import figure as figure
from keyjoint_schedule.rules.statics import Seam, Statics, read_statics
from keyjoint_schedule.setup.actions import Factors

CONCRETE_KN_M3 = 25.0
_MM2_PER_M2, _MM_PER_M = 1e6, 1e3
_LEAST_UPLIFT = 0.005


@dataclass(frozen=True)
class Reaction:
    rule: LoadRule
    heaviest: Case
    lightest: Case
    accompanying: Case | None = None  # the heaviest, where another variable load leads

    @property
    def lifts(self) -> bool:
        return self.lightest.shear_kn < -_LEAST_UPLIFT


@dataclass(frozen=True)
class Reactions:
    by_row: dict[int, Reaction]
    problems: dict[int, str]  # where a rule matches, but its reaction cannot be worked out
    cautions: list[Caution]
    shapes: pl.Series | None = field(default=None, compare=False)  # the column for the plans, with what was counted


def reactions(
    frame: pl.DataFrame,
    rules: tuple[LoadRule, ...],
    factors: Factors,
    is_skipped: Flags,
    others: Rules | None = None,
    psi0: float | None = None,
) -> Reactions:
    """`others` has the rules for weights and for loads on the plan. `psi0` is that of the floors' variable loads."""
    last, idle = Matcher(frame).last_of(rules)
    cautions = all_unmatched(idle, frame)
    read = read_statics(frame)[0]
    planks = _Planks(
        frame, rules, last, {row: each for row, each in read.items() if isinstance(each, Statics)}, others or Rules()
    )
    is_end = ~is_given(frame, OTHER_GUID) & ~is_skipped
    supports = [COLUMNS["support"].meaning(each) if each else None for each in texts(frame, "support").to_list()]

    by_row, problems = {}, {}
    for row in np.flatnonzero((last >= 0) & planks.has_area & is_end).tolist():
        try:
            loads = planks.end_loads(row)
        except ValueError as error:
            problems[row] = str(error)
            continue
        beside = None if psi0 is None else loads.heaviest(factors, supports[row], psi0)
        by_row[row] = Reaction(
            rules[last[row]], loads.heaviest(factors, supports[row]), loads.lightest(factors, supports[row]), beside
        )
    solid = [row for row, each in by_row.items() if planks.is_solid[row] and each.rule.self_weight_kpa is None]
    loaded = {row: planks.statics[row] for row in by_row if row in planks.statics}
    lengths = numbers(frame, "joint_length_mm") / _MM_PER_M
    for row, seam in read.items():
        if (
            isinstance(seam, Seam)
            and not is_skipped[row]
            and (reaction := planks.in_seam(row, seam, lengths[row], factors, psi0))
        ):
            by_row[row] = reaction

    for place in np.unique(last[(last >= 0) & is_end]).tolist():
        given = {"permanent_kpa": rules[place].permanent_kpa, "variable_kpa": rules[place].variable_kpa}
        lacking = [name for name in given if given[name] is None]
        cautions += [
            catalogue.load_not_given(rules[place].title, name).about(frame.filter((last == place) & is_end))
            for name in lacking
        ]
    unused = [
        row
        for row, each in planks.statics.items()
        if last[row] < 0 and is_end[row] and (planks.others.loads.get(each.plank) or (rules and each.taken))
    ]
    for entry, rows in (
        (catalogue.load_without_area, np.flatnonzero((last >= 0) & ~planks.has_area & is_end).tolist()),
        (catalogue.weighed_as_solid, solid),
        (catalogue.loads_not_used, unused),
    ):
        cautions += [entry(len(rows)).about(frame[rows])] if rows else []
    cautions += planks.others.cautions + unweighed_cautions(planks.others, frame, loaded)
    return Reactions(by_row, problems, cautions, _shapes(frame, loaded, planks.others))


class _Planks:
    def __init__(
        self,
        frame: pl.DataFrame,
        rules: tuple[LoadRule, ...],
        last: Integers,
        statics: dict[int, Statics],
        others: Rules,
    ) -> None:
        self.statics, self._rules, self._last = statics, rules, last
        self.others = plank_loads(frame, statics, others)
        self.has_area = is_given(frame, AREA) | (is_given(frame, SPAN) & is_given(frame, WIDTH))
        self.is_solid = (texts(frame, MODELLED) == SOLID).fill_null(False).to_numpy()
        by_size = numbers(frame, SPAN) * numbers(frame, WIDTH) / _MM2_PER_M2
        self._areas = np.where(is_given(frame, AREA), numbers(frame, AREA), by_size).tolist()
        self._shares = np.where(is_given(frame, SHARE), numbers(frame, SHARE), 0.5).tolist()
        self._volumes = numbers(frame, VOLUME).tolist()
        self._taken: dict[str, list[Load]] = {}

    @cached_property
    def _rows(self) -> dict[str, list[int]]:
        """Those of each plank that a rule loads."""
        rows: dict[str, list[int]] = {}
        for row, each in self.statics.items():
            rows.setdefault(each.plank, []).extend([row] if self._last[row] >= 0 else [])
        return rows

    def end_loads(self, row: int, support: int | None = None, above: tuple[str, ...] = ()) -> EndLoads:
        """At the row's own support, or at another of its plank's. Raises ValueError, saying what to mend."""
        statics, share = self.statics.get(row), self._shares[row]
        is_own = statics is None or support in (None, statics.support)
        if is_own and (statics is None or statics.is_simple) and not 0 < share <= 1:
            raise ValueError(f"{SHARE} is no number above 0 and up to 1: mend it, or leave it empty for a half")
        if statics is None:
            return EndLoads(self._floor(row), [], None, 0, share)
        others = [*self.others.loads.get(statics.plank, ()), *self._from_trimmers(statics, above)]
        unweighed = [each.labels.get("id") or "" for each in self.others.unweighed.get(statics.plank, ())]
        support = statics.support if support is None else support
        return EndLoads(self._floor(row), others, statics, support, share if is_own else None, unweighed)

    def in_seam(self, row: int, seam: Seam, length: float, factors: Factors, psi0: float | None) -> Reaction | None:
        """EN 1992-1-1:2004, 10.9.3(5), with the greater load and the greater width of the two planks."""
        rules = [self._rules[self._last[each]] for plank in seam.planks for each in self._rows.get(plank, ())]
        if not rules or not length > 0:
            return None
        rule = max(rules, key=lambda each: each.variable_kpa or 0)
        kpa = (rule.variable_kpa or 0) + max(
            sum(load.variable_kpa for load in self.others.loads.get(plank, ())) for plank in seam.planks
        )
        variable = kpa * seam.width / 3 * length
        loads = f"Variable = {kpa:g} kPa × {figure(seam.width, 3)} m/3 × {figure(length, 3)} m = {figure(variable)} kN"
        loads += ", by EN 1992-1-1, 10.9.3(5)"
        assumed = f"{ASSUMES}on one side of this seam is loaded evenly, and the other is not. "
        assumed += "Line and point loads stay on their own planks"

        def case(factor: float) -> Case:
            return Case(
                f"{factor:g} Variable", round(factor * variable, 6), loads, f"{factor:g} × {figure(variable)}", assumed
            )

        return Reaction(
            rule, case(factors.gamma_q), case(0), None if psi0 is None else case(round(factors.gamma_q * psi0, 6))
        )

    def _floor(self, row: int) -> Floor:
        rule, area, volume = self._rules[self._last[row]], self._areas[row], self._volumes[row]
        if not 0 < area < math.inf:
            raise ValueError(f"the plank's area is no number above zero: mend {AREA}, or {SPAN} and {WIDTH}")
        if rule.self_weight_kpa is not None:
            weight, weighed = rule.self_weight_kpa * area, f"{rule.self_weight_kpa:g} kPa × {area:g} m²"
        elif 0 < volume < math.inf:
            weight, weighed = CONCRETE_KN_M3 * volume, f"{CONCRETE_KN_M3:g} kN/m³ × {volume:g} m³"
        else:
            raise ValueError(
                f"{VOLUME} is not known, so the plank cannot be weighed: give {rule.place} a self_weight_kpa"
            )
        is_sure = rule.self_weight_kpa is not None or not self.is_solid[row]
        return Floor(
            area,
            weight,
            weighed,
            is_sure,
            rule.permanent_kpa or 0.0,
            rule.variable_kpa or 0.0,
            rule.self_weight_kpa is None,
        )

    def _from_trimmers(self, statics: Statics, above: tuple[str, ...]) -> list[Load]:
        if statics.plank in above:
            raise ValueError("this plank is among planks that carry each other in a ring: give their shears yourself")
        if statics.plank not in self._taken:
            loads = []
            for taken in statics.taken:
                rows = [
                    row for row in self._rows.get(taken.plank, ()) if taken.support < len(self.statics[row].supports)
                ]
                if not rows:
                    raise ValueError(
                        f"this plank carries {taken.name}, which has no row with loads: "
                        "keep its rows, and give them [[loads]]"
                    )
                row = min(rows, key=lambda each: self.statics[each].support != taken.support)
                permanent, variable, least = (
                    taken.share * each
                    for each in self.end_loads(row, taken.support, (*above, statics.plank)).passed_on()
                )
                words = f"{taken.share:.3g} of the reaction of {taken.name}, through {taken.through}"
                loads.append(Load(words, permanent, variable, along_line(statics, taken.start, taken.end), least))
            self._taken[statics.plank] = loads
        return self._taken[statics.plank]


def _shapes(frame: pl.DataFrame, loaded: Mapping[int, Statics], others: PlankLoads) -> pl.Series | None:
    """What an earlier setup counted is taken out, as a saved draft may be checked with another."""
    if not loaded:
        return None
    cells = texts(frame, SHAPES).to_list()
    for row, statics in loaded.items():
        if statics.standing or statics.plank in others.shapes or '_load"' in (cells[row] or ""):
            kept = [
                each._replace(kind=ShapeKind.WEIGHT if each.guid in others.weighed else ShapeKind.UNWEIGHED)
                if each.guid
                else each
                for each in shapes_in(cells[row])
                if not each.kind.endswith("_load")
            ]
            cells[row] = shapes_as_text([*kept, *others.shapes.get(statics.plank, ())])
    return pl.Series(SHAPES, cells, pl.String) if any(cells) else None
