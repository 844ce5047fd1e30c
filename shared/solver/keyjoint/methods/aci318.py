"""ACI 318, 22.9: shear friction, with the keys taken as an intentionally roughened surface."""

import numpy as np

from keyjoint.joints import Joints
from keyjoint.methods.design_code import (
    FORCE,
    FULL_ANCHORAGE,
    Code,
    Limit,
    Line,
    Resistance,
    interface_area,
    interface_area_line,
)
from keyjoint.methods.protocol import Conditions

STRENGTH_REDUCTION, FRICTION, LIGHTWEIGHT = 0.75, 1.0, 0.75
STEEL_FACTOR, MAX_YIELD = 1.15, 420.0


def resistance(joints: Joints, conditions: Conditions) -> Resistance:
    """phi min(mu lambda (Avf fy + N), cap Ai). Lightweight concrete has the lower cap of Table 22.9.4.4."""
    area = interface_area(joints)
    fy = np.minimum(STEEL_FACTOR * joints.fyd, MAX_YIELD)
    weight_factor = np.where(joints.is_lightweight, LIGHTWEIGHT, 1.0)
    friction = FRICTION * weight_factor * (joints.keys * joints.bar_area * fy + joints.compression)
    cap = np.minimum(0.2 * joints.fck, np.where(joints.is_lightweight, 5.5, np.minimum(3.3 + 0.08 * joints.fck, 11)))
    terms = {"Ai": area, "fy": fy, "lambda": weight_factor, "friction": friction, "cap": cap}
    return Resistance(STRENGTH_REDUCTION * np.minimum(friction, cap * area), terms)


def lines(joint: Joints, conditions: Conditions) -> list[Line]:
    has_bars = joint.bar_area.item() > 0
    steel = Line("Yield strength", "f_y", f"min({STEEL_FACTOR}·f_yd, {MAX_YIELD:g})", "fy", "MPa")
    clamping = "(n·A_s·f_y/1000 + N)" if has_bars else "N"
    cap = "min(0.2·f_ck, 5.5)" if joint.is_lightweight.item() else "min(0.2·f_ck, 3.3 + 0.08·f_ck, 11)"
    return [
        interface_area_line(joint),
        *([steel] if has_bars else []),
        Line("Factor for the aggregate", "λ", "", "lambda", "", "22.9"),
        Line("Shear friction", "V_n", f"{FRICTION}·λ·{clamping}", "friction", "kN", "22.9"),
        Line("Greatest stress", "v_max", cap, "cap", "MPa", "Table 22.9.4.4"),
        Line("Resistance", "V_ACI", f"{STRENGTH_REDUCTION}·min(V_n, v_max·A_i/1000)", FORCE, "kN", "22.9"),
    ]


METHOD = Code(
    "aci318",
    "ACI 318, 22.9",
    resistance,
    lines=lines,
    caveat="Allows only permanent compression.",
    limits=(Limit("a roughness of at least 6 mm", lambda joints: joints.depth >= 6), FULL_ANCHORAGE),
)
