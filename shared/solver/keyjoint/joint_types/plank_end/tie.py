"""The check `tie`: the keys' bars as the internal tie of EN 1992-1-1:2004, 9.10.2.3. It is not added to the shear."""

import numpy as np

from keyjoint.arrays import NEWTONS_PER_KN
from keyjoint.joint_types.links import Check, Outcome
from keyjoint.joint_types.plank_end.planks import PlankEnds
from keyjoint.materials.steel import STEEL_FACTOR
from keyjoint.working.steps import Source, Working

_CODE = Source("code", "EN 1992, 9.10.2.3")


def solve(planks: PlankEnds) -> Outcome:
    """A tie works at its characteristic strength, so 1.15 times the anchored force must reach the tie force on B."""
    strength = STEEL_FACTOR * planks.keys * planks.bar_area * planks.fyd
    return Outcome.of(planks.tie * planks.end_width, strength, planks.tie > 0)


def write(working: Working, plank: PlankEnds) -> str:
    outcome = solve(plank)
    working.step("Tie force on this end", "T_Ed", "q_tie·B/1000", outcome.demand, "kN", _CODE)
    if plank.bar_area.item():
        working.step("The bars, as anchored", "T_Rd", f"{STEEL_FACTOR}·n·A_s·f_yd/1000", outcome.strength, "kN", _CODE)
    else:
        working.state("No bars count", "T_Rd", outcome.strength, "kN", _CODE)
    return "T_Ed/T_Rd"


def advice(planks: PlankEnds) -> list[str]:
    return [
        f"the tie needs {force:.0f} kN of the keys' bars: give more bars, or a longer core_fill_mm to anchor them"
        for force in np.ceil(solve(planks).demand / NEWTONS_PER_KN).tolist()
    ]


CHECK = Check(
    "tie",
    "The keys' bars cannot hold the floor's tie force.",
    _CODE,
    solve,
    write,
    advice,
    limits_shear=False,
    helped_by=("bars", "concrete", "key_depth_mm", "core_fill_mm"),
)
