"""EN 1992-1-1:2023, 8.2.6: shear at a keyed interface."""

import numpy as np

from keyjoint.joints import Joints
from keyjoint.materials.density import lightweight_factor
from keyjoint.methods.design_code import (
    EUROCODE_KEYS,
    FORCE,
    FULL_ANCHORAGE,
    Code,
    Line,
    Resistance,
    cohesion,
    cohesion_name,
    interface_stresses,
    key_area,
    key_area_formula,
    lightweight_lines,
    steel_ratio_lines,
)
from keyjoint.methods.protocol import Conditions

COHESION, COHESION_IN_FATIGUE, FRICTION = 0.37, 0.185, 0.9
REFERENCE_FCK = 40.0


def resistance(joints: Joints, conditions: Conditions) -> Resistance:
    """Eq. 8.76: cv1 sqrt(fck)/gamma_c + mu sigma + mu rho fyd <= 0.30 fcd, with the fcd of eqs. 5.3 and 5.4.

    The area is that of the keys, or of the teeth between them where that is less. For lightweight concrete we have no
    source, so both of the concrete's terms take the eta1 of the 2004 edition.
    """
    tooth_share = np.where(joints.keys_along > 1, np.minimum(joints.tooth_height / joints.height, 1), 1)
    area = joints.keys * key_area(joints) * tooth_share
    eta_cc = np.minimum(np.cbrt(REFERENCE_FCK / joints.fck), 1)
    eta1 = lightweight_factor(joints.density)
    fcd = eta1 * eta_cc * conditions.k_tc * joints.fcd
    applied, rho = interface_stresses(joints, area)
    sigma = np.minimum(applied, 0.6 * fcd)
    c = cohesion(np.full(len(joints), COHESION_IN_FATIGUE if conditions.dynamic else COHESION), joints)
    cap = 0.30 * fcd
    bond = eta1 * c * np.sqrt(joints.fck) / conditions.gamma_c
    stress = np.minimum(bond + FRICTION * (sigma + rho * joints.fyd), cap)
    terms = {"Ai": area, "sigma": sigma, "rho": rho, "c": c, "cap": cap, "tau": stress, "eta_cc": eta_cc, "fcd": fcd}
    return Resistance(stress * area, terms | {"eta1": eta1, "density": joints.density, "tooth_share": tooth_share})


def lines(joint: Joints, conditions: Conditions) -> list[Line]:
    bars = f" + {FRICTION}·ρ·f_yd" if joint.bar_area.item() else ""
    light = "η_1c·" if joint.is_lightweight.item() else ""
    has_thin_teeth = joint.keys_along.item() > 1 and joint.tooth_height.item() < joint.height.item()
    teeth = Line("A tooth's height over a key's", "r_t", "", "tooth_share", "", "Figure 8.14")
    stress = f"min({light}c_v1·√(f_ck)/γ_c + {FRICTION}·σ{bars}, 0.3·f_cd23)"
    return [
        *([teeth] if has_thin_teeth else []),
        Line("The keys' area", "A_i", f"n·{key_area_formula(joint)}{'·r_t' if has_thin_teeth else ''}", "Ai", "mm²"),
        *lightweight_lines(joint, ""),
        Line("Brittleness", "η_cc", f"min(∛({REFERENCE_FCK:g}/f_ck), 1)", "eta_cc", "", "eq. 5.4"),
        Line("This edition's strength", "f_cd23", f"{light}η_cc·{conditions.k_tc:g}·f_cd", "fcd", "MPa", "eq. 5.3"),
        Line("Normal stress", "σ", "min(1000·N/A_i, 0.6·f_cd23)", "sigma", "MPa", "8.2.6"),
        *steel_ratio_lines(joint, "8.2.6"),
        Line(cohesion_name(joint, conditions), "c_v1", "", "c", "", "8.2.6"),
        Line("Shear stress", "τ_Rdi", stress, "tau", "MPa", "eq. 8.76"),
        Line("Resistance", "V_EN23", "τ_Rdi·A_i/1000", FORCE, "kN", "8.2.6"),
    ]


METHOD = Code(
    "en1992_2023",
    "EN 1992-1-1:2023, 8.2.6",
    resistance,
    lines=lines,
    caveat="Follows the final draft.",
    limits=(*EUROCODE_KEYS, FULL_ANCHORAGE),
)
