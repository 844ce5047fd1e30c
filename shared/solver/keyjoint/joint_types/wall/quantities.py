"""A wall joint's loops and its locking bar, as they are cut. Units: mm."""

from collections.abc import Iterator

import numpy as np

from keyjoint.cells import Cells
from keyjoint.joint_types.bar_runs import STRAIGHT, U_BAR, BarRun, rounded_up
from keyjoint.joint_types.key.quantities import full_anchorage, sizes
from keyjoint.joint_types.wall.walls import Walls


def loop_bars(walls: Walls, cells: Cells) -> Iterator[BarRun]:
    """A pair is two U-bars. Each is anchored in its panel, and reaches past the middle by half the overlap."""
    for size in sizes(cells, "loops", walls.loop_fyd) if walls.has_loops.any() else ():
        in_panel = np.where(np.isnan(walls.anchorage), full_anchorage(walls, size, walls.loop_fyd), walls.anchorage)
        length, width = in_panel + (walls.seam_width + walls.overlap) / 2, walls.bend + 2 * size.diameter
        cut = rounded_up(2 * length - width + np.pi * (walls.bend + size.diameter) / 2, 5)
        yield BarRun("loops", 2 * size.count, size.diameter, size.area, U_BAR, length, cut, width)
    for size in sizes(cells, "locking_bar", walls.locking_fyd) if walls.locking_area.any() else ():
        yield BarRun("locking_bar", size.count, size.diameter, size.area, STRAIGHT, walls.length, walls.length)
