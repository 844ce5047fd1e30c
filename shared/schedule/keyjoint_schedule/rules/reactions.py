"""[[loads]]: a plank end's reaction from the loads on its floor, by EN 1990, equation 6.10.

All of these loads act downward, so of all the combinations the one with every load at its full factor governs. The
lightest one matters only beside an uplift from a table of forces.
"""

import math
from dataclasses import dataclass

import numpy as np
import polars as pl

from keyjoint.arrays import Flags
from keyjoint_schedule.cautions import Caution
from keyjoint_schedule.cautions.catalogue.rules import load_not_given, load_without_area, weighed_as_solid
from keyjoint_schedule.rules import AREA, MODELLED, SHARE, SOLID, SPAN, VOLUME, WIDTH
from keyjoint_schedule.rules.cells import is_given, numbers, texts
from keyjoint_schedule.rules.matching import matches, unmatched
from keyjoint_schedule.rules.parsing import LoadRule
from keyjoint_schedule.setup.actions import Factors

CONCRETE_KN_M3 = 25.0
ASSUMED = (
    "Assumed: the plank is simply supported, evenly loaded and hangs on its keys, "
    "with no line loads, openings or diaphragm forces"
)
_MM2_PER_M2 = 1e6


@dataclass(frozen=True)
class Case:
    name: str
    shear_kn: float
    loads: str  # how the end's loads were found
    terms: str  # their factored sum

    @property
    def load_sum(self) -> str:
        return f"{self.loads}; shear_kn = {self.terms} = {figure(self.shear_kn)}; {ASSUMED}"


@dataclass(frozen=True)
class Reaction:
    rule: LoadRule
    heaviest: Case
    lightest: Case


@dataclass(frozen=True)
class Reactions:
    by_row: dict[int, Reaction]
    problems: dict[int, str]  # where a rule matches, but its reaction cannot be worked out
    cautions: list[Caution]


def reactions(frame: pl.DataFrame, rules: tuple[LoadRule, ...], factors: Factors, is_skipped: Flags) -> Reactions:
    last, cautions = np.full(frame.height, -1), []
    for place, rule in enumerate(rules):
        is_matched = matches(rule, frame)
        last[is_matched] = place
        cautions += [] if is_matched.any() else [unmatched(rule, frame)]
    last[is_skipped] = -1

    has_area = is_given(frame, AREA) | (is_given(frame, SPAN) & is_given(frame, WIDTH))
    area = np.where(
        is_given(frame, AREA), numbers(frame, AREA), numbers(frame, SPAN) * numbers(frame, WIDTH) / _MM2_PER_M2
    )
    share = np.where(is_given(frame, SHARE), numbers(frame, SHARE), 0.5)
    is_solid = (texts(frame, MODELLED) == SOLID).fill_null(False).to_numpy()
    volume = numbers(frame, VOLUME)
    by_row, problems = {}, {}
    for row in np.flatnonzero((last >= 0) & has_area).tolist():
        try:
            by_row[row] = _reaction(rules[last[row]], factors, area[row], volume[row], share[row], is_solid[row])
        except ValueError as error:
            problems[row] = str(error)

    for place in np.unique(last[last >= 0]).tolist():
        rule = rules[place]
        given = {"permanent_kpa": rule.permanent_kpa, "variable_kpa": rule.variable_kpa}
        lacking = [name for name in given if given[name] is None]
        cautions += [load_not_given(rule.title, name).about(frame.filter(last == place)) for name in lacking]
    without_area = np.flatnonzero((last >= 0) & ~has_area).tolist()
    solid = [row for row, each in by_row.items() if is_solid[row] and each.rule.self_weight_kpa is None]
    cautions += [load_without_area(len(without_area)).about(frame[without_area])] if without_area else []
    cautions += [weighed_as_solid(len(solid)).about(frame[solid])] if solid else []
    return Reactions(by_row, problems, cautions)


def figure(value: float) -> str:
    return f"{value:.2f}".rstrip("0").rstrip(".")


def _reaction(rule: LoadRule, factors: Factors, area: float, volume: float, share: float, is_solid: bool) -> Reaction:
    if not 0 < area < math.inf:
        raise ValueError(f"the plank's area is no number above zero: mend {AREA}, or {SPAN} and {WIDTH}")
    if not 0 < share <= 1:
        raise ValueError(f"{SHARE} is no number above 0 and up to 1: mend it, or leave it empty for a half")
    if rule.self_weight_kpa is not None:
        weight, weighed = rule.self_weight_kpa * area, f"{rule.self_weight_kpa:g} kPa × {area:g} m²"
    elif 0 < volume < math.inf:
        weight, weighed = CONCRETE_KN_M3 * volume, f"{CONCRETE_KN_M3:g} kN/m³ × {volume:g} m³"
    else:
        raise ValueError(f"{VOLUME} is not known, so the plank cannot be weighed: give {rule.place} a self_weight_kpa")
    finishes, imposed = rule.permanent_kpa or 0.0, rule.variable_kpa or 0.0
    permanent, variable = share * (weight + finishes * area), share * imposed * area
    own_weight = f"Self weight = {weighed} = {figure(weight)} kN"
    sums = (
        f"Permanent = {share:g} × ({figure(weight)} kN + {finishes:g} kPa × {area:g} m²) = {figure(permanent)} kN",
        f"Variable = {share:g} × {imposed:g} kPa × {area:g} m² = {figure(variable)} kN",
    )
    heaviest = Case(
        f"{factors.gamma_g:g} Permanent + {factors.gamma_q:g} Variable",
        round(factors.gamma_g * permanent + factors.gamma_q * variable, 6),
        "; ".join((own_weight, *sums)),
        f"{factors.gamma_g:g} × {figure(permanent)} + {factors.gamma_q:g} × {figure(variable)}",
    )
    loads = f"{own_weight}; {sums[0]}"
    if is_solid and rule.self_weight_kpa is None:
        # The real plank is lighter than its solid model, by an unknown amount, so its weight must not hold it down.
        permanent = share * finishes * area
        loads = f"Permanent, without self weight = {share:g} × {finishes:g} kPa × {area:g} m² = {figure(permanent)} kN"
    least = factors.gamma_g_inf
    lightest = Case(f"{least:g} Permanent", round(least * permanent, 6), loads, f"{least:g} × {figure(permanent)}")
    return Reaction(rule, heaviest, lightest)
