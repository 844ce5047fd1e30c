"""Wall joints as numbers, and the rules that tie their columns together. Units: N, mm, MPa."""

from dataclasses import dataclass

import numpy as np

from keyjoint.arrays import Flags, Megapascals, Millimetres, SquareMillimetres
from keyjoint.cells import Cells
from keyjoint.joint_types.key.further_bars import read_further_bars
from keyjoint.joint_types.key.reading import read_keys
from keyjoint.joint_types.shared_columns import whole_spacings
from keyjoint.joints import Joints
from keyjoint.options import Options

_TIGHTEST_BEND = 2.0  # in diameters of the bar; no bar can be bent more tightly


@dataclass(frozen=True)
class Walls(Joints):
    """Of a joint with no loops, their areas are 0 and their sizes NaN."""

    length: Millimetres
    is_horizontal: Flags
    wall_length: Millimetres  # NaN where not given
    loop_area: SquareMillimetres  # of one leg
    loop_fyd: Megapascals
    loop_diameter: Millimetres
    loop_spacing: Millimetres
    is_plain_loop: Flags
    bend: Millimetres
    overlap: Millimetres
    gap: Millimetres
    locking_area: SquareMillimetres
    locking_fyd: Megapascals
    locking_diameter: Millimetres

    @property
    def has_loops(self) -> Flags:
        return self.loop_area > 0

    @property
    def room_for_overlap(self) -> Millimetres:
        """The seam, and the keys on both sides of it."""
        return self.seam_width + 2 * self.depth

    @property
    def pair_thickness(self) -> Millimetres:
        """Along the joint."""
        return self.gap + 2 * self.loop_diameter


def read_walls(cells: Cells, options: Options) -> Walls:
    length, pitch = cells.numbers("joint_length_mm"), cells.numbers("key_pitch_mm")
    keys = read_keys(cells, options, cells.given_or("keys_along", np.maximum(whole_spacings(length, pitch), 1)))
    loops = read_further_bars(cells, "loops", keys.fyd, at_spacing=True)
    locking = read_further_bars(cells, "locking_bar", np.where(keys.fyd > 0, keys.fyd, loops.fyd))
    has_loops = loops.area > 0
    walls = Walls(
        **vars(keys),
        length=length,
        is_horizontal=cells.choice("joint_runs").equals("horizontal"),
        wall_length=cells.numbers("wall_length_mm"),
        loop_area=loops.area,
        loop_fyd=loops.fyd,
        loop_diameter=loops.diameter,
        loop_spacing=loops.sets.numbers(lambda each: each.spacing),
        is_plain_loop=loops.is_plain,
        bend=np.where(has_loops, cells.numbers("loop_bend_mm"), np.nan),
        overlap=np.where(has_loops, cells.numbers("loop_overlap_mm"), np.nan),
        gap=np.where(has_loops, cells.numbers("loop_gap_mm"), np.nan),
        locking_area=locking.area,
        locking_fyd=locking.fyd,
        locking_diameter=locking.diameter,
    )
    every_row = np.full(len(cells), True)
    cells.require(every_row, "joint_length_mm", "a wall needs it")
    cells.require(every_row, "seam_width_mm", "a wall needs the width of its seam, since that can govern")
    cells.require(~cells.is_given("key_pitch_mm"), "keys_along", "a wall needs it, or key_pitch_mm")
    _check_loops(cells, walls)
    return walls


def _check_loops(cells: Cells, walls: Walls) -> None:
    for name in ("loop_bend_mm", "loop_overlap_mm"):
        cells.require(walls.has_loops, name, "loops need it; for a maker's wire loops, use joint_type proprietary")
    cells.reject(
        walls.has_loops & (walls.bar_area > 0), "loops", "they stand in place of bars; give only one of the two"
    )
    cells.reject(
        walls.overlap > walls.room_for_overlap,
        "loop_overlap_mm",
        lambda row: f"it must fit in the seam and the keys, which give {walls.room_for_overlap[row]:g} mm",
    )
    cells.reject(
        walls.bend < _TIGHTEST_BEND * walls.loop_diameter,
        "loop_bend_mm",
        "no such bar can be bent so tightly; give the inner diameter of the bend, not its radius",
    )
    cells.reject(
        walls.pair_thickness >= walls.loop_spacing,
        "loop_gap_mm",
        lambda row: (
            f"the two loops of a pair must lie closer together than the pairs, at {walls.loop_spacing[row]:g} mm"
        ),
    )
    cells.reject(walls.loop_spacing > walls.length, "loops", "their spacing is more than joint_length_mm")
