"""What a pair of overlapping loops carries, and the bars' force that follows (docs/connections.md, A wall joint)."""

from typing import NamedTuple

import numpy as np

from keyjoint.arrays import Flags, Floats, Megapascals, Newtons, SquareMillimetres
from keyjoint.joint_types.key.materials_working import write_bond_length, write_bond_stress
from keyjoint.joint_types.wall.walls import Walls
from keyjoint.materials.anchorage import anchored_stress
from keyjoint.working.sources import WALLS
from keyjoint.working.steps import Source, Working

STRUT_SHARE = 0.7
STRONGEST_IN_A_BEND = 55.0  # fck: EN 1992-1-1:2004, 8.3 counts no more
_BEND = Source("code", "EN 1992, eq. 8.1")


class Pair(NamedTuple):
    """The three ways in which a pair fails."""

    legs: Newtons
    bend: Newtons
    strut: Newtons


def as_bars(walls: Walls) -> Walls:
    """With the loops' steel in the place of the keys' bars', for the rules of bond."""
    return walls.replace(fyd=walls.loop_fyd, is_plain_bar=walls.is_plain_loop)


def leg_stress(walls: Walls) -> Megapascals:
    return np.where(np.isnan(walls.anchorage), walls.loop_fyd, anchored_stress(as_bars(walls), walls.loop_diameter))


def bend_strength(walls: Walls) -> Megapascals:
    return walls.fcd * np.minimum(STRONGEST_IN_A_BEND / walls.fck, 1)


def enclosed_area(walls: Walls) -> SquareMillimetres:
    """Ao: a lens between the two bends, or a stadium once they have passed each other."""
    radius = walls.bend / 2 + walls.loop_diameter
    short = np.maximum(radius - walls.overlap / 2, 0)
    lens = 2 * (radius**2 * np.arccos(short / radius) - short * np.sqrt(radius**2 - short**2))
    return lens + 2 * radius * np.maximum(walls.overlap - 2 * radius, 0)


def strut_terms(walls: Walls) -> tuple[Megapascals, Floats, Megapascals]:
    """f, g and p: the strut of seam_shear, from one loop to the other, clamped by the locking bar."""
    strength = STRUT_SHARE * walls.fcd
    clamping = np.minimum(walls.locking_area * walls.locking_fyd / enclosed_area(walls), strength / 2)
    return strength, (walls.gap + walls.loop_diameter) / walls.overlap, clamping


def pair(walls: Walls) -> Pair:
    f, g, p = strut_terms(walls)
    return Pair(
        2 * walls.loop_area * leg_stress(walls),
        2 * walls.bend * bend_strength(walls) / (2 / walls.loop_spacing + 1 / (2 * walls.loop_diameter)),
        enclosed_area(walls) * (np.sqrt((f * g / 2) ** 2 + p * (f - p)) - f * g / 2),
    )


def is_locked(walls: Walls) -> Flags:
    """Whether there is a locking bar, and it passes between the two bends."""
    return (walls.locking_area > 0) & (walls.locking_diameter <= walls.overlap - 2 * walls.loop_diameter)


def pair_force(walls: Walls) -> Newtons:
    """NaN where there are no loops."""
    return np.where(walls.has_loops, np.where(is_locked(walls), np.minimum.reduce(pair(walls)), 0), np.nan)


def with_loops_as_bars(walls: Walls) -> Walls:
    """The force of all the pairs, shared among the keys, as an area at fyd."""
    has_loops = walls.has_loops
    if not has_loops.any():
        return walls
    area = pair_force(walls) * walls.length / walls.loop_spacing / (walls.keys * walls.loop_fyd)
    return walls.replace(
        upper_area=np.where(has_loops, area, walls.upper_area),
        fyd=np.where(has_loops, walls.loop_fyd, walls.fyd),
        is_short=np.where(has_loops, leg_stress(walls) < walls.loop_fyd, walls.is_short),
    )


def why_unlocked(walls: Walls) -> list[str]:
    """For rows whose loops are not locked."""
    room = np.maximum(walls.overlap - 2 * walls.loop_diameter, 0)
    return [
        f"the loops carry nothing, since the locking_bar cannot pass through the {clear:g} mm between their bends: "
        "give a longer loop_overlap_mm"
        if has_bar
        else "the loops carry nothing with no locking_bar through them: give one, such as 1Ø12"
        for clear, has_bar in zip(room.tolist(), (walls.locking_area > 0).tolist(), strict=True)
    ]


def write_loops(working: Working, wall: Walls) -> None:
    """Ends with the equivalent area, as A_s1."""
    working.section("Loops")
    if not is_locked(wall).item():
        working.remark(f"T{why_unlocked(wall)[0][1:]}.")
        working.state("One pair carries", "F_loop", pair_force(wall), "kN", WALLS)
        return
    found, stress = pair(wall), "f_yd"
    if np.isnan(wall.anchorage.item()):
        working.remark("No bar_anchorage_mm is given, so the loops are assumed to be fully anchored in the panels.")
    else:
        write_bond_length(working, wall)
        write_bond_stress(working, as_bars(wall), wall.loop_diameter, "l")
        stress = "σ_sdl"
    working.step("Its two legs", "F_legs", f"2·A_sl·{stress}/1000", found.legs, "kN", WALLS)
    concrete = f"f_cd·{STRONGEST_IN_A_BEND:g}/f_ck" if wall.fck.item() > STRONGEST_IN_A_BEND else "f_cd"
    working.step("Concrete in the bend", "F_bend", f"2·D·{concrete}/(2/s_l + 1/(2·φ_l))/1000", found.bend, "kN", _BEND)
    _write_strut(working, wall, found.strut)
    working.step("One pair carries", "F_loop", "min(F_legs, F_bend, F_strut)", pair_force(wall), "kN", WALLS)
    area = with_loops_as_bars(wall).upper_area
    working.step("As bars in a key", "A_s1", "1000·F_loop·L_j/(s_l·n_across·n_along·f_yd)", area, "mm²", WALLS)


def _write_strut(working: Working, wall: Walls, force: Newtons) -> None:
    radius = wall.bend / 2 + wall.loop_diameter
    working.step("Outer radius", "R", "D/2 + φ_l", radius, "mm", WALLS)
    area = "π·R² + 2·R·(o − 2·R)"
    if wall.overlap.item() < 2 * radius.item():
        area = "2·(R²·acos(1 − o/(2·R))·π/180 − (R − o/2)·√(R·o − o²/4))"
    working.step("Area within both loops", "A_o", area, enclosed_area(wall), "mm²", WALLS)
    f, g, p = strut_terms(wall)
    working.step("Strength of the strut", "f_o", f"{STRUT_SHARE}·f_cd", f, "MPa", WALLS)
    working.step("Its slope", "g_o", "(g_l + φ_l)/o", g, "", WALLS)
    working.step("From the locking bar", "p_o", "min(A_sk·f_ydk/A_o, f_o/2)", p, "MPa", WALLS)
    strut = "A_o·(√((f_o·g_o/2)² + p_o·(f_o − p_o)) − f_o·g_o/2)/1000"
    working.step("Strut between the loops", "F_strut", strut, force, "kN", WALLS)
