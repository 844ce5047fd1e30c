"""fib Model Code 2010, 7.3.3.6: shear at an interface. The user supplies the coefficients of the surface."""

import numpy as np

from keyjoint.joints import Joints
from keyjoint.materials.density import lightweight_factor
from keyjoint.methods.design_code import (
    FORCE,
    Code,
    Line,
    Resistance,
    cohesion,
    interface_area,
    interface_area_line,
    interface_stresses,
    lightweight_lines,
    steel_ratio_lines,
)
from keyjoint.methods.protocol import Coefficient, Conditions

COEFFICIENTS = {
    "mc2010_c_a": Coefficient("adhesive bond, for joints without bars", 0, 1),
    "mc2010_mu": Coefficient("friction", 0, 1.5),
    "mc2010_c_r": Coefficient("aggregate interlock, for joints with bars", 0, 0.5),
    "mc2010_kappa1": Coefficient("tensile force in the bars", 0, 1),
    "mc2010_kappa2": Coefficient("dowel action of the bars", 0, 2),
    "mc2010_beta_c": Coefficient("strength of the compression strut", 0, 0.5),
}


def resistance(joints: Joints, conditions: Conditions) -> Resistance:
    """Eq. 7.3-50 without bars, eq. 7.3-51 with them.

    For lightweight concrete we have no source, so the terms that go by fck take the eta1 of EN 1992-1-1:2004.
    """
    c_a, mu, c_r, kappa1, kappa2, beta_c = (conditions.coefficients.get(name, np.nan) for name in COEFFICIENTS)
    area = interface_area(joints)
    sigma, rho = interface_stresses(joints, area)
    has_bars = rho > 0
    eta1 = lightweight_factor(joints.density)
    nu = 0.55 * eta1 * np.minimum(np.cbrt(30 / joints.fck), 1)
    coefficient = np.where(has_bars, c_r, c_a)
    bond = cohesion(np.where(has_bars, eta1 * np.cbrt(joints.fck), joints.fctd), joints) * coefficient
    bars = np.where(has_bars, rho * (kappa1 * mu * joints.fyd + kappa2 * np.sqrt(joints.fyd * joints.fcd)), 0)
    cap = np.where(has_bars, beta_c, 0.5) * nu * joints.fcd
    stress = np.minimum(bond + mu * sigma + bars, cap)
    terms = {"Ai": area, "sigma": sigma, "rho": rho, "bond": bond, "bars": bars, "nu": nu, "cap": cap, "tau": stress}
    return Resistance(stress * area, terms | {"eta1": eta1, "density": joints.density})


def lines(joint: Joints, conditions: Conditions) -> list[Line]:
    """The user's coefficients stand in the formulas as numbers."""
    c_a, mu, c_r, kappa1, kappa2, beta_c = (f"{conditions.coefficients.get(name, np.nan):g}" for name in COEFFICIENTS)
    has_bars, in_tension = joint.bar_area.item() > 0, joint.compression.item() < 0
    clause = "eq. 7.3-51" if has_bars else "eq. 7.3-50"
    light = "η_1c·" if joint.is_lightweight.item() else ""
    bond = "" if in_tension else f"{c_r}·{light}∛(f_ck)" if has_bars else f"{c_a}·f_ctd"
    bars = Line("The bars' share", "τ_s", f"ρ·({kappa1}·{mu}·f_yd + {kappa2}·√(f_yd·f_cd))", "bars", "MPa", clause)
    stress = f"min(τ_a + {mu}·σ + τ_s, {beta_c}·ν·f_cd)" if has_bars else f"min(τ_a + {mu}·σ, 0.5·ν·f_cd)"
    return [
        interface_area_line(joint),
        Line("Normal stress", "σ", "1000·N/A_i", "sigma", "MPa", clause),
        *steel_ratio_lines(joint, clause),
        *lightweight_lines(joint, ""),
        Line("Bond, none in tension" if in_tension else "Bond or interlock", "τ_a", bond, "bond", "MPa", clause),
        *([bars] if has_bars else []),
        Line("Strength reduction", "ν", f"0.55·{light}min(∛(30/f_ck), 1)", "nu", "", clause),
        Line("Shear stress", "τ_Rdi", stress, "tau", "MPa", clause),
        Line("Resistance", "V_MC", "τ_Rdi·A_i/1000", FORCE, "kN", clause),
    ]


METHOD = Code(
    "mc2010",
    "fib Model Code 2010, 7.3-50 and 7.3-51",
    resistance,
    COEFFICIENTS,
    lines=lines,
    caveat="With the job's own coefficients.",
)
