"""What a plank's end is made of, beside its keys. Units: mm."""

from collections.abc import Iterator

from keyjoint.arrays import Floats
from keyjoint.cells import Cells
from keyjoint.joint_types.bar_runs import HOOKED, BarRun, hook_length
from keyjoint.joint_types.key.quantities import MM3_PER_M3, sizes
from keyjoint.joint_types.plank_end.planks import PlankEnds

HANGER_COVER = 25.0


def beyond_keys(planks: PlankEnds) -> Floats:
    """The infill between the keys and the stoppers, in m3."""
    return planks.keys * planks.root_area * (planks.filled_length - planks.depth) / MM3_PER_M3


def hangers(planks: PlankEnds, cells: Cells) -> Iterator[BarRun]:
    """Each leg is a bar of its own, as high as the cover allows."""
    length = planks.thickness - 2 * HANGER_COVER
    for size in sizes(cells, "hanger_bars", planks.hanger_fyd) if planks.hanger_area.any() else ():
        cut = length + 2 * hook_length(size.diameter)
        yield BarRun("hanger_bars", size.count, size.diameter, size.area, HOOKED, length, cut)
