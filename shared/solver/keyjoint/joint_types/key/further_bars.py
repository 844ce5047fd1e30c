"""Bars outside the keys, such as hangers or top bars: reading them, and the least that give a force."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from keyjoint.arrays import Flags, Floats, Megapascals, Millimetres, Newtons, Objects, SquareMillimetres
from keyjoint.cells import Cells, Words
from keyjoint.fixes.cases import Cases
from keyjoint.joint_types.key.reinforcement import STRONGEST_MAYBE_PLAIN, bar_sets
from keyjoint.joint_types.protocol import OneJoint
from keyjoint.materials.bars import BarSet
from keyjoint.materials.steel import STEEL_FACTOR, STEEL_GRADES, STRONGEST_PLAIN, USUAL_STEEL, steel_grade
from keyjoint.working.steps import Source, Working


@dataclass(frozen=True)
class FurtherBars:
    sets: Words[BarSet]
    area: SquareMillimetres  # 0 where there are none
    fyd: Megapascals  # likewise
    is_plain: Flags

    @property
    def force(self) -> Newtons:
        return self.area * self.fyd

    @property
    def diameter(self) -> Millimetres:
        return self.sets.numbers(lambda each: each.diameter)


def read_further_bars(cells: Cells, name: str, row_fyd: Megapascals, at_spacing: bool = False) -> FurtherBars:
    """They are of the grade that their cell names, or else of the row's steel, whose fyd is 0 if it has none.

    Bars `at_spacing` give the area of one.
    """
    steel = cells.words("steel", steel_grade)
    sets = bar_sets(cells, name, steel)
    if not sets.is_given.any():
        return FurtherBars(sets, np.zeros(len(cells)), np.zeros(len(cells)), sets.is_given)
    counted, per_mm = sets.numbers(lambda each: each.area), sets.numbers(lambda each: each.area_per_mm)
    area = np.nan_to_num(per_mm * sets.numbers(lambda each: each.spacing) if at_spacing else counted)
    if at_spacing:
        cells.reject((counted + per_mm > 0) & (area == 0), name, "give one diameter at one spacing, such as Ø8@300")
    else:
        cells.reject(per_mm > 0, name, "give the number of bars, such as 4Ø8, and no spacing")

    named = sets.numbers(lambda each: each.fyd)
    implied = sets.numbers(lambda each: each.implied_steel.fyd if each.implied_steel else np.nan)
    is_named = sets.numbers(lambda each: each.steel is not None) > 0
    by_name = np.where(cells.is_given("fyd_mpa"), np.fmin(named, row_fyd), named)
    fyd = np.where(is_named, by_name, np.where(row_fyd > 0, row_fyd, implied))
    cells.reject(
        (area > 0) & np.isnan(fyd), name, "these bars need a strength; give their grade after them, steel or fyd_mpa"
    )
    is_mild = sets.numbers(lambda each: each.is_mild) > 0
    cells.reject(
        is_mild & (fyd > STRONGEST_PLAIN),
        name,
        "R means plain mild bars of about 250 MPa, but the steel is stronger; name their grade after them, or write Ø",
    )
    says_plain = np.where(
        is_named,
        sets.numbers(lambda each: each.steel.is_plain if each.steel else np.nan),
        steel.numbers(lambda each: each.is_plain),
    )
    is_plain = is_mild | (says_plain > 0) | (np.isnan(says_plain) & (fyd * STEEL_FACTOR <= STRONGEST_MAYBE_PLAIN))
    return FurtherBars(sets, area, np.where(area > 0, np.nan_to_num(fyd), 0), is_plain)


def steel_for_a_fix(cases: Cases[Any]) -> tuple[Megapascals, Objects]:
    """For each joint, the fyd of new bars and what must follow their name: a grade, where the row has no steel."""
    grade, fyd = USUAL_STEEL[cases.options.basis], cases.designs.fyd
    return np.where(fyd > 0, fyd, STEEL_GRADES[grade]), np.where(fyd > 0, "", f" {grade}").astype(object)


def write_further_bars(
    working: Working, joint: OneJoint[Any], name: str, column: str, mark: str, area: Floats, fyd: Floats
) -> None:
    """States A_s and f_yd, each with the `mark` after it. Nothing where there are no such bars."""
    if area.item():
        working.state(f"{name}: {joint.cells[column]}", f"A_s{mark}", area, "mm²", Source("input", column))
        working.state("Their design strength", f"f_yd{mark}", fyd, "MPa", Source("input", "their grade"))
