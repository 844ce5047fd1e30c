"""Uplift and horizontal shear, each as downward shear on a turned joint (docs/method.md, Directions)."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self, TypeVar

import numpy as np

from keyjoint.arrays import Flags, Integers, Newtons, Rows
from keyjoint.joints import Joints


@dataclass(frozen=True)
class Solution(Rows):
    """What a method finds under downward shear. Each method may add its own working."""

    strength: Newtons  # NaN where the method gives no value


Solved = TypeVar("Solved", bound=Solution)


def in_weaker_sense(turned: Joints, solve: Callable[[Joints], Solved]) -> tuple[Solved, Integers]:
    """Nothing says from which side a horizontal shear comes, so a spatial cage takes the weaker sense.

    Also gives the rows in which that is the reverse one.
    """
    one_sense = solve(turned)
    rows, reverse = _reverse_sense(turned)
    if not len(rows):
        return one_sense, rows
    other_sense = solve(reverse)
    is_weaker = other_sense.strength < one_sense.strength[rows]
    return one_sense.overwritten(rows[is_weaker], other_sense[is_weaker]), rows[is_weaker]


@dataclass(frozen=True)
class Loadings:
    """Every direction and sense in which some joints are judged, as one set of turned joints.

    In a search for a fix a call costs more than its rows, so all are solved together.
    """

    turned: Joints
    count: int
    down: Integers
    across: Integers
    twice: Integers  # places in `across`

    @classmethod
    def of(cls, joints: Joints) -> Self:
        down, across = np.flatnonzero(joints.is_judged_vertically), np.flatnonzero(joints.is_judged_horizontally)
        if not len(across):
            return cls(as_loaded(joints), len(joints), down, across, across)
        turned = sideways(joints[across])
        twice, reverse = _reverse_sense(turned)
        return cls(as_loaded(joints[down]).followed_by(turned, reverse), len(joints), down, across, twice)

    def strengths(self, solved: Newtons) -> tuple[Newtons, Newtons]:
        """Vertical and horizontal, from those of `turned`; NaN where that direction is not judged."""
        down, across, twice = self.down, self.across, self.twice
        vertical, horizontal = np.full((2, self.count), np.nan)
        vertical[down], horizontal[across], other_sense = np.split(solved, [len(down), len(down) + len(across)])
        horizontal[across[twice]] = np.minimum(horizontal[across[twice]], other_sense)
        return vertical, horizontal


def as_loaded(joints: Joints) -> Joints:
    """The joint turned so that its vertical shear acts downward."""
    return upside_down(joints, joints.shear < 0)


def upside_down(joints: Joints, where: Flags) -> Joints:
    """Each level y becomes 1 - y, and two levels of bars swap roles."""
    if not where.any():
        return joints
    swaps = where & (joints.lower_area > 0)
    upper_level = np.where(swaps, joints.lower_level, joints.upper_level)
    return joints.replace(
        upper_area=np.where(swaps, joints.lower_area, joints.upper_area),
        lower_area=np.where(swaps, joints.upper_area, joints.lower_area),
        upper_level=np.where(where, 1 - upper_level, upper_level),
        lower_level=np.where(swaps, 1 - joints.upper_level, joints.lower_level),
        compression_level=np.where(where, 1 - joints.compression_level, joints.compression_level),
    )


def sideways(joints: Joints) -> Joints:
    """Height and width swap; a flat cage becomes one level at mid-height, with no dowel."""
    # The pitch is that of the keys in line vertically. Only of a single row can it be the pitch across; there it
    # counts where it leaves thin teeth.
    is_pitch_across = (joints.keys_along == 1) & (joints.pitch > joints.width) & (joints.pitch < 2 * joints.width)
    return joints.replace(
        pitch=np.where(is_pitch_across, joints.pitch, np.nan),
        height=joints.width,
        width=joints.height,
        keys_across=joints.keys_along,
        keys_along=joints.keys_across,
        face_angle=np.zeros(len(joints)),
        compression_level=np.full(len(joints), 0.5),
        upper_area=np.where(joints.is_spatial, joints.upper_area, joints.bar_area),
        lower_area=np.where(joints.is_spatial, joints.lower_area, 0),
        upper_level=np.where(joints.is_spatial, joints.upper_level, 0.5),
    )


def _reverse_sense(turned: Joints) -> tuple[Integers, Joints]:
    """The rows whose cage is not the same from the other side, and how it is from there."""
    reverse = upside_down(turned, turned.is_spatial & (turned.bar_area > 0))
    cage = ("upper_area", "lower_area", "upper_level", "lower_level")
    rows = np.flatnonzero(np.any([getattr(reverse, name) != getattr(turned, name) for name in cage], axis=0))
    return rows, reverse[rows]
