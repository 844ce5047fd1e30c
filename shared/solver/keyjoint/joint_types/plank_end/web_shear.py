"""The check `web_shear`: EN 1992-1-1:2004, eq. 6.4, times the 0.8 of Model Code 2010, 7.3-44."""

from typing import NamedTuple

import numpy as np

from keyjoint.arrays import Floats, Millimetres
from keyjoint.joint_types.links import Check, Outcome
from keyjoint.joint_types.plank_end.planks import PlankEnds
from keyjoint.working.sources import PLANKS
from keyjoint.working.steps import Source, Working

HOLLOW_CORE = 0.8
_CODE = Source("code", "EN 1992, eq. 6.4")


class Section(NamedTuple):
    """The end's width by the plank's thickness, less the cores, which are centred."""

    inertia: Floats
    first_moment: Floats  # of the half above the middle
    webs: Millimetres


def section(planks: PlankEnds) -> Section:
    """A core is a rectangle whose corners are rounded to the diameter d, which is 0 for a rectangular one."""
    h, b, thickness = planks.height, planks.width, planks.thickness
    d = np.minimum(h, b) * (planks.is_round | planks.is_oval)
    a = h - d
    inertia = ((b - d) * h**3 + d * a**3) / 12 + np.pi * d**2 * (d**2 / 64 + a**2 / 16) + a * d**3 / 6
    first_moment = ((b - d) * h**2 + d * a**2) / 8 + np.pi * d**2 * a / 16 + d**3 / 12
    return Section(
        planks.end_width * thickness**3 / 12 - planks.cores * inertia,
        planks.end_width * thickness**2 / 8 - planks.cores * first_moment,
        planks.end_width - planks.cores * b,
    )


def transmitted(planks: PlankEnds) -> Floats:
    """alpha: the share of the prestress that has entered the concrete where the crack starts."""
    return np.minimum((planks.bearing_length + planks.thickness / 2) / planks.transmission, 1)


def solve(planks: PlankEnds) -> Outcome:
    """V = 0.8 (I bw/S) sqrt(fctd^2 + alpha sigma_cp fctd). With no web, nothing says that the cores are known."""
    inertia, first_moment, webs = section(planks)
    fctd, prestress = planks.plank_fctd, np.nan_to_num(planks.prestress)
    calculated = HOLLOW_CORE * inertia * webs / first_moment * np.sqrt(fctd**2 + transmitted(planks) * prestress * fctd)
    calculated = np.where(np.isnan(planks.web), np.nan, calculated)
    return Outcome.of(planks.shear, np.where(np.isnan(planks.declared_shear), calculated, planks.declared_shear))


def write(working: Working, plank: PlankEnds) -> str:
    strength = solve(plank).strength
    if not np.isnan(plank.declared_shear.item()):
        working.state("The maker's value", "V_ws", strength, "kN", Source("input", "plank_shear_kn"))
        return "|V_Ed|/V_ws"
    core_inertia, core_moment = _core_formulas(plank)
    inertia, first_moment, webs = section(plank)
    working.step("Second moment of area", "I", f"B·H_p^3/12 − n_c·{core_inertia}", inertia, "mm⁴", PLANKS)
    working.step("First moment of its upper half", "S_p", f"B·H_p²/8 − n_c·{core_moment}", first_moment, "mm³", PLANKS)
    working.step("All the webs", "b_w", "B − n_c·b", webs, "mm", PLANKS)
    stress = "f_ctdk"
    if np.isnan(plank.prestress.item()):
        working.remark("No prestress_mpa is given, so none counts.")
    else:
        working.step("Prestress transmitted", "α_l", "min((min(l, h) + H_p/2)/l_pt, 1)", transmitted(plank), "", PLANKS)
        stress = "√(f_ctdk² + α_l·σ_cp·f_ctdk)"
    working.remark(
        f"The factor {HOLLOW_CORE} is that of Model Code 2010, 7.3-44: tests of planks fall short of eq. 6.4."
    )
    working.step("Strength", "V_ws", f"{HOLLOW_CORE}·I·b_w/S_p·{stress}/1000", strength, "kN", _CODE)
    return "|V_Ed|/V_ws"


def _core_formulas(plank: PlankEnds) -> tuple[str, str]:
    """One core's second moment, and the first moment of its upper half."""
    if plank.is_round.item():
        return "π·h^4/64", "h^3/12"
    if not plank.is_oval.item():
        return "b·h^3/12", "b·h²/8"
    if plank.width.item() >= plank.height.item():
        return "((b − h)·h^3/12 + π·h^4/64)", "((b − h)·h²/8 + h^3/12)"
    return (
        "(b·(h − b)^3/12 + π·b²·(b²/64 + (h − b)²/16) + (h − b)·b^3/6)",
        "(b·(h − b)²/8 + π·b²·(h − b)/16 + b^3/12)",
    )


def advice(planks: PlankEnds) -> list[str]:
    remedy = np.select(
        [planks.declared_shear > 0, np.isnan(planks.prestress)],
        [
            "the shear is more than plank_shear_kn: use a stronger plank",
            "the webs are too weak in shear with no prestress: give prestress_mpa, or the maker's plank_shear_kn",
        ],
        "the plank's webs are too weak in shear: use a thicker plank, or give the maker's plank_shear_kn",
    )
    return remedy.tolist()


CHECK = Check(
    "web_shear",
    "The plank's webs crack on a slope, from the principal tension.",
    _CODE,
    solve,
    write,
    advice,
    helped_by=("key_depth_mm",),
    is_declared=lambda planks: ~np.isnan(planks.declared_shear),
)
