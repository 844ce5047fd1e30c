"""The check `bending`: a moment on the bars that cross the joint outside the keys (docs/connections.md, Moments)."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from keyjoint.arrays import NMM_PER_KNM, Flags, Floats, Megapascals, Millimetres, Objects, SquareMillimetres, objects
from keyjoint.cells import Cells
from keyjoint.definitions import Column
from keyjoint.fixes.cases import Cases
from keyjoint.fixes.fix import Fix, with_least
from keyjoint.joint_types.key.further_bars import read_further_bars, steel_for_a_fix, write_further_bars
from keyjoint.joint_types.links import Check, Outcome
from keyjoint.joint_types.protocol import OneJoint
from keyjoint.joints import Joints
from keyjoint.materials.bars import STANDARD_DIAMETERS, circle_area
from keyjoint.working.sources import BENDING
from keyjoint.working.steps import Working

# fmt: off
BENDING_COLUMNS = (
    Column("top_bars", "text", "All the bars that cross the joint at the top, outside the keys, such as 3Ø20.",
           if_empty="none", holds_bars=True),
    Column("bottom_bars", "text", "The same, at the bottom.", if_empty="none", holds_bars=True),
    Column("lever_arm_mm", "number", "From those bars to the middle of the compressed concrete.",
           "mm", 20, 5_000, if_empty="required with either", fits_any_type=True),
)
# fmt: on
_SETS = sorted((count * circle_area(size), f"{count}Ø{size}") for count in range(2, 7) for size in STANDARD_DIAMETERS)


@dataclass(frozen=True)
class BentKeys(Joints):
    """Keys, with the bars that take a moment beside them."""

    top_area: SquareMillimetres
    top_fyd: Megapascals
    bottom_area: SquareMillimetres
    bottom_fyd: Megapascals
    lever_arm: Millimetres  # NaN where not given
    must_take_moment: Flags  # False for keys alone that have no such bars: something else may take it

    @property
    def is_top_in_tension(self) -> Flags:
        """With no moment, the side that has bars."""
        return (self.moment > 0) | ((self.moment == 0) & (self.top_area > 0))


def read_bending(cells: Cells, keys: Joints, must_take_moment: bool) -> dict[str, Any]:
    """The fields of `BentKeys`."""
    top, bottom = (read_further_bars(cells, name, keys.fyd) for name in ("top_bars", "bottom_bars"))
    lever_arm, has_bars = cells.numbers("lever_arm_mm"), top.area + bottom.area > 0
    cells.require(has_bars, "lever_arm_mm", "top_bars and bottom_bars need it, to take a moment")
    return vars(keys) | {
        "top_area": top.area,
        "top_fyd": top.fyd,
        "bottom_area": bottom.area,
        "bottom_fyd": bottom.fyd,
        "lever_arm": lever_arm,
        "must_take_moment": has_bars | must_take_moment,
    }


def solve(joints: BentKeys) -> Outcome:
    """M_R = As fyd z, with the bars on the tension side. They are taken as anchored."""
    force = np.where(joints.is_top_in_tension, joints.top_area * joints.top_fyd, joints.bottom_area * joints.bottom_fyd)
    applies = joints.must_take_moment & ((joints.moment != 0) | (force > 0))
    return Outcome.of(joints.moment, np.where(force > 0, force * joints.lever_arm, 0), applies)


def write_bending_inputs(working: Working, joint: OneJoint[Any]) -> None:
    given: BentKeys = joint.given
    if given.moment.item() or solve(given).applies.item():
        working.given(joint.cells, "Moment", "M_Ed", given.moment, "kNm", "moment_knm")
    write_further_bars(working, joint, "Top bars", "top_bars", "t", given.top_area, given.top_fyd)
    write_further_bars(working, joint, "Bottom bars", "bottom_bars", "b", given.bottom_area, given.bottom_fyd)
    if not np.isnan(given.lever_arm.item()):
        working.given(joint.cells, "Lever arm", "z", given.lever_arm, "mm", "lever_arm_mm")


def write(working: Working, joint: BentKeys) -> str:
    side, mark = ("top", "t") if joint.is_top_in_tension.item() else ("bottom", "b")
    strength = solve(joint).strength
    if strength.item():
        working.remark("The bars are taken as anchored. The compressed concrete is the member's own check.")
        working.step(f"The {side} bars yield", "M_Rd", f"A_s{mark}·f_yd{mark}·z/10^6", strength, "kNm", BENDING)
    else:
        working.state(f"No bars at the {side}", "M_Rd", strength, "kNm", BENDING)
    return "|M_Ed|/M_Rd"


def advice(joints: BentKeys) -> list[str]:
    return [
        f"the moment of {moment:g} kNm needs "
        + (f"more {side}_bars, or a longer lever_arm_mm" if strength else f"{side}_bars, with lever_arm_mm")
        for moment, strength, side in zip(
            (joints.moment / NMM_PER_KNM).tolist(),
            solve(joints).strength.tolist(),
            np.where(joints.is_top_in_tension, "top", "bottom").tolist(),
            strict=True,
        )
    ]


def _least_bars(cases: Cases[BentKeys], side: str, sign: int) -> Objects:
    fyd, grade = steel_for_a_fix(cases)
    needed = cases.greatest(sign * cases.rows.moment / cases.rows.lever_arm)
    areas, names = zip(*_SETS, strict=True)

    def with_force(rows: BentKeys, force: Floats) -> BentKeys:
        return rows.replace(**{f"{side}_area": force, f"{side}_fyd": np.ones(len(rows))})

    has_fix, place = with_least(cases, with_force, fyd[:, None] * np.array(areas), needed)
    return np.where(has_fix, objects(names)[place] + grade, np.array(None))


def _is_short_of_bars(joints: BentKeys, sign: int) -> Flags:
    return (solve(joints).utilisation > 1) & (sign * joints.moment > 0) & ~np.isnan(joints.lever_arm)


BENDING_FIXES = tuple(
    Fix(
        f"{side}_bars",
        f"The least {side} bars, two to six of a standard size, with which the joint passes.",
        f"{side} bars {{}}".format,
        partial(_least_bars, side=side, sign=sign),
        suits=partial(_is_short_of_bars, sign=sign),
    )
    for side, sign in (("top", 1), ("bottom", -1))
)

CHECK = Check(
    "bending",
    "The bars on the tension side of the moment yield, or there are none.",
    BENDING,
    solve,
    write,
    advice,
    unit="kNm",
    limits_shear=False,
    helped_by=("top_bars", "bottom_bars"),
)
