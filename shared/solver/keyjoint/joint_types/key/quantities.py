"""What keys are made of: their infill, and their bars as they are cut. Units: mm, MPa."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from keyjoint.arrays import Counts, Flags, Floats, Megapascals, Millimetres, SquareMillimetres, objects
from keyjoint.cells import Cells
from keyjoint.joint_types.bar_runs import HOOKED, STRAIGHT, WELDED, BarRun, hook_length, rounded_up
from keyjoint.joint_types.key.bending import BentKeys
from keyjoint.joint_types.key.reinforcement import STRONGEST_MAYBE_PLAIN, bar_sets
from keyjoint.joints import Joints
from keyjoint.materials.anchorage import HOOK, LEAST_DIAMETERS, LEAST_LENGTH, bond_strength
from keyjoint.materials.bars import BarGroup
from keyjoint.materials.steel import STEEL_FACTOR, steel_grade

MM3_PER_M3 = 1e9
_POOR_BOND = 0.7  # EN 1992-1-1, 8.4.2, for bars at the top of a pour
_NO_BARS = BarGroup(0, np.nan, 0.0)


class Size(NamedTuple):
    """For each joint, one size of the bars in a cell."""

    count: Counts  # type: ignore[assignment]
    diameter: Millimetres
    area: SquareMillimetres
    is_plain: Flags


def infill(joints: Joints) -> Floats:
    """In m3. A joint with a seam has keys on both sides of it."""
    depth = joints.depth * np.where(joints.seam_width > 0, 2, 1)
    mean_height = joints.height - joints.depth * np.tan(np.radians(joints.face_angle))
    roots = joints.keys * joints.root_area
    in_keys = roots * depth * mean_height / joints.height
    return (in_keys + np.fmax(joints.joint_area, roots) * joints.seam_width) / MM3_PER_M3


def sizes(cells: Cells, column: str, fyd: Megapascals, times: Counts | float = 1) -> Iterator[Size]:
    """A counted set stands `times` in the joint. Bars at a spacing run its whole length."""
    steel = cells.words("steel", steel_grade)
    sets = bar_sets(cells, column, steel)
    if not sets.is_given.any():
        return
    says_plain = sets.numbers(lambda each: each.steel.is_plain if each.steel else np.nan)
    says_plain = np.where(np.isnan(says_plain), steel.numbers(lambda each: each.is_plain), says_plain)
    is_plain = np.where(np.isnan(says_plain), fyd * STEEL_FACTOR <= STRONGEST_MAYBE_PLAIN, says_plain > 0)
    is_plain |= sets.numbers(lambda each: each.is_mild) > 0
    groups = [each.groups if each else () for each in sets.meanings]
    for place in range(max(map(len, groups))):
        listed = np.array([each[place] if place < len(each) else _NO_BARS for each in groups])
        count, diameter, area, spacing = listed[sets.places].T
        at_spacing = rounded_up(cells.numbers("joint_length_mm") / spacing, 1)
        yield Size(np.where(np.isnan(spacing), count * times, at_spacing), diameter, area, is_plain)


def full_anchorage(joints: Joints, size: Size, fyd: Megapascals, factor: Floats | float = 1) -> Millimetres:
    """With which the bars yield (EN 1992-1-1, 8.4), to the next 10 mm."""
    diameter = np.where(np.isnan(size.diameter), np.sqrt(4 * size.area / np.pi), size.diameter)
    needed = factor * diameter * fyd / (4 * bond_strength(joints.replace(is_plain_bar=size.is_plain), diameter))
    return rounded_up(np.maximum(needed, np.maximum(LEAST_DIAMETERS * diameter, LEAST_LENGTH)), 10)


def key_bars(joints: Joints, cells: Cells, far_side: Millimetres | None = None) -> Iterator[BarRun]:
    """Each crosses the seam, and is anchored on both sides as far as the check took it to be."""
    if not joints.bar_area.any():
        return
    end = cells.choice("bar_end")
    is_hooked, is_welded = end.equals("hook"), end.equals("welded")
    shape = objects([STRAIGHT, HOOKED, WELDED])[is_hooked + 2 * is_welded]
    for column, area in (("bars", joints.upper_area), ("lower_bars", joints.lower_area)):
        found = list(sizes(cells, column, joints.fyd, joints.keys))
        if (is_area_only := (area > 0) & ~cells.is_given(column)).any():
            may_be_plain = joints.fyd * STEEL_FACTOR <= STRONGEST_MAYBE_PLAIN
            found.append(Size(joints.keys * is_area_only, np.full(len(joints), np.nan), area, may_be_plain))
        for size in found:
            near = joints.anchorage
            if np.isnan(near).any():
                full = full_anchorage(joints, size, joints.fyd, np.where(is_hooked | is_welded, HOOK, 1))
                near = np.where(np.isnan(near), full, near)
            length = joints.seam_width + near + (near if far_side is None else np.fmax(near, far_side))
            hooks = 2 * is_hooked * hook_length(np.fmax(size.diameter, np.sqrt(4 * size.area / np.pi)).round(3))
            yield BarRun(column, size.count, size.diameter, size.area, shape, length, length + hooks)


def moment_bars(joints: BentKeys, cells: Cells) -> Iterator[BarRun]:
    """Each crosses the seam, and is fully anchored on both sides."""
    for column, fyd, bond in (("top_bars", joints.top_fyd, _POOR_BOND), ("bottom_bars", joints.bottom_fyd, 1.0)):
        for size in sizes(cells, column, fyd) if fyd.any() else ():
            length = joints.seam_width + 2 * full_anchorage(joints, size, fyd, 1 / bond)
            yield BarRun(column, size.count, size.diameter, size.area, STRAIGHT, length, length)
