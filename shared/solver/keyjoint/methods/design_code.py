"""What a design code is, and the quantities that the codes share (docs/codes.md)."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from keyjoint.arrays import Flags, Floats, Megapascals, Newtons, SquareMillimetres
from keyjoint.joints import Joints
from keyjoint.materials.density import HEAVIEST_LIGHTWEIGHT
from keyjoint.methods.protocol import Coefficient, Conditions
from keyjoint.statics.directions import Solution
from keyjoint.statics.failure_modes import is_over_compressed, is_separated
from keyjoint.working import sources
from keyjoint.working.steps import Source, Working

EQUIVALENT_SQUARE = 0.9
FORCE = "force"


@dataclass(frozen=True)
class Resistance:
    """A code's value, NaN where it lacks an input, and the intermediate values behind it."""

    force: Newtons
    terms: Mapping[str, Floats]


@dataclass(frozen=True)
class Line:
    """A line of a calculation sheet. Its result is looked up, never worked out from `formula`.

    `formula` uses the symbols of earlier lines and of the inputs; without one, the value is just stated.
    """

    name: str
    symbol: str
    formula: str
    term: str  # a key of Resistance.terms, or FORCE
    unit: str = ""  # forces are printed in kN
    clause: str = ""  # empty where the rule is ours, not the code's


@dataclass(frozen=True)
class Limit:
    """A condition on which a code grants its coefficients."""

    words: str
    holds: Callable[[Joints], Flags]


# The indented surface of EN 1992-1-1:2004, Figure 6.9. A tooth's height counts only where a pitch gives it.
EUROCODE_KEYS = (
    Limit("keys at least 5 mm deep", lambda joints: joints.depth >= 5),
    Limit("keys at most 10 times as high as they are deep", lambda joints: joints.height <= 10 * joints.depth),
    Limit(
        "teeth at most 10 times as high as they are deep",
        lambda joints: (joints.keys_along == 1) | ~(joints.pitch - joints.height > 10 * joints.depth),
    ),
    Limit("faces that slope by at most 30°", lambda joints: joints.face_angle <= 30),
)
FULL_ANCHORAGE = Limit("bars anchored for their yield strength", lambda joints: ~joints.is_short)


@dataclass(frozen=True)
class Code:
    """A `Method` that is one formula. It is given the weaker of the two concretes as the infill."""

    name: str
    title: str
    formula: Callable[[Joints, Conditions], Resistance]
    coefficients: Mapping[str, Coefficient] = field(default_factory=dict)
    # The formula as a sheet prints it, for one joint. The last line gives FORCE.
    lines: Callable[[Joints, Conditions], Sequence[Line]] | None = None
    caveat: str = ""  # printed beside the code's value
    limits: tuple[Limit, ...] = ()
    modes: tuple[str, ...] = ()

    def resistance(self, joints: Joints, conditions: Conditions) -> Resistance:
        """No resistance is negative; a joint that is pulled apart or crushed has none."""
        joints = in_weaker_concrete(joints)
        raw = self.formula(joints, conditions)
        is_lost = (is_separated(joints) | is_over_compressed(joints)) & ~np.isnan(raw.force)
        return Resistance(np.where(is_lost, 0, np.maximum(raw.force, 0)), raw.terms)

    def solve(self, joints: Joints, conditions: Conditions) -> Solution:
        return Solution(self.resistance(joints, conditions).force)

    def write(self, working: Working, joint: Joints, conditions: Conditions, direction: str) -> str | None:
        return write_code(working, self, joint, conditions, direction)

    def limits_passed(self, joint: Joints) -> list[str]:
        return [limit.words for limit in self.limits if not limit.holds(joint).item()]

    def missing(self, conditions: Conditions) -> list[str]:
        return [name for name in self.coefficients if name not in conditions.coefficients]


def write_code(working: Working, code: Code, joint: Joints, conditions: Conditions, direction: str) -> str | None:
    """Gives the symbol of the resistance; None, and no section, where the code lacks an input."""
    joint = in_weaker_concrete(joint)
    raw, final = code.formula(joint, conditions), code.resistance(joint, conditions).force
    if np.isnan(final.item()):
        return None
    working.section(f"{direction}: {code.title}")
    if passed := code.limits_passed(joint):
        working.remark(f"The code's coefficients may not apply: it asks for {'; '.join(passed)}.")
    has_two_concretes = not np.isnan(joint.precast_fcd.item())
    bare = Line("Resistance", f"V_{code.name.replace('_', '')}", "", FORCE, "kN", code.title)
    lines = code.lines(joint, conditions) if code.lines else [bare]
    for line in lines:
        value = raw.force if line.term == FORCE else raw.terms[line.term]
        source = Source("code", line.clause) if line.clause else sources.CODES
        formula = re.sub(r"f_c(?:k|d|td)\b", r"\g<0>w", line.formula) if has_two_concretes else line.formula
        working.step(line.name, line.symbol, formula, value, line.unit, source)
    if final.item() != raw.force.item():
        reason = "No resistance is negative" if raw.force.item() < 0 else "Pulled apart or crushed"
        working.state(reason, lines[-1].symbol, final, "kN", sources.CODES)
    return lines[-1].symbol


def in_weaker_concrete(joints: Joints) -> Joints:
    if np.isnan(joints.precast_fcd).all():
        return joints
    return joints.replace(
        fck=np.fmin(joints.fck, joints.precast_fck),
        fcd=np.fmin(joints.fcd, joints.precast_fcd),
        fctd=np.fmin(joints.fctd, joints.precast_fctd),
        density=np.minimum(joints.density, joints.precast_density),
        is_lightweight=joints.is_lightweight | (joints.precast_density < HEAVIEST_LIGHTWEIGHT),
    )


def key_area(joints: Joints) -> SquareMillimetres:
    """One key's root as the codes take it: a round key becomes a square of side 0.9 d."""
    return np.where(joints.is_round, (EQUIVALENT_SQUARE * joints.height) ** 2, joints.root_area)


def interface_area(joints: Joints) -> SquareMillimetres:
    """Ai: the whole interface where it is given, else the keys' roots."""
    return np.where(np.isnan(joints.joint_area), joints.keys * key_area(joints), joints.joint_area)


def interface_stresses(joints: Joints, area: SquareMillimetres) -> tuple[Megapascals, Floats]:
    """sigma, positive in compression, and the steel ratio rho. All bars count, and cross at 90 degrees."""
    return joints.compression / area, joints.keys * joints.bar_area / area


def cohesion(stress: Megapascals, joints: Joints) -> Megapascals:
    """There is none in tension."""
    return np.where(joints.compression < 0, 0, stress)


def lightweight_lines(joint: Joints, clause: str) -> list[Line]:
    """For a formula whose terms hold `eta1` and `density`."""
    density = Line("Density", "ρ_c", "", "density", "kg/m³")
    factor = Line("Lightweight factor", "η_1c", f"0.4 + 0.6·ρ_c/{HEAVIEST_LIGHTWEIGHT:g}", "eta1", "", clause)
    return [density, factor] if joint.is_lightweight.item() else []


def key_area_formula(joint: Joints) -> str:
    return f"({EQUIVALENT_SQUARE}·h)²" if joint.is_round.item() else "A_root"


def interface_area_line(joint: Joints) -> Line:
    formula = f"n·{key_area_formula(joint)}" if np.isnan(joint.joint_area.item()) else "A_j"
    return Line("Interface area", "A_i", formula, "Ai", "mm²")


def steel_ratio_lines(joint: Joints, clause: str) -> list[Line]:
    """None without bars: such a joint may have no f_yd."""
    return [Line("Steel ratio", "ρ", "n·A_s/A_i", "rho", clause=clause)] if joint.bar_area.item() else []


def cohesion_name(joint: Joints, conditions: Conditions) -> str:
    if joint.compression.item() < 0:
        return "Cohesion factor, in tension"
    return "Cohesion factor, dynamic load" if conditions.dynamic else "Cohesion factor"
