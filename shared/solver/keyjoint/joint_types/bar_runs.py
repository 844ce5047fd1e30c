"""A joint's bars as they are cut and bent. The bar schedule and a design's steel both come from these. Units: mm."""

from dataclasses import dataclass

import numpy as np

from keyjoint.arrays import Counts, Floats, Millimetres, Objects, SquareMillimetres

STEEL_KG_PER_MM3 = 7.85e-6
STRAIGHT, HOOKED, WELDED, U_BAR = "straight", "hooked at both ends", "straight, with welded cross wires", "U"
_THICKEST_ON_A_SMALL_MANDREL = 16


@dataclass(frozen=True)
class BarRun:
    """For each joint, its bars of one size in one column. Where it has none the count is 0."""

    column: str
    count: Counts
    diameter: Millimetres  # NaN where only an area is given
    area: SquareMillimetres  # of one bar
    shape: Objects | str
    length: Millimetres  # overall, outside the bends
    cut_length: Millimetres
    width: Millimetres | float = np.nan  # of a U, outside its legs

    @property
    def kilograms(self) -> Floats:
        return np.where(self.count > 0, self.count * self.area * self.cut_length * STEEL_KG_PER_MM3, 0)


def hook_length(diameter: Millimetres) -> Millimetres:
    """What a hook of 180 degrees with a tail of 5 diameters adds, on a mandrel of 4 or 7 (EN 1992-1-1, 8.3 and 8.4)."""
    return np.where(diameter <= _THICKEST_ON_A_SMALL_MANDREL, 10, 13) * diameter


def rounded_up(length: Millimetres, step: float) -> Millimetres:
    return step * np.ceil(length / step - 1e-9)
