"""Where a maker's devices lie along their joint. The device itself is on the maker's drawing."""

import math
from collections.abc import Iterator

from keyjoint.drawing.sketch import INFILL, PRECAST, Dimension, Label, Part, View, box
from keyjoint.joint_types.proprietary.devices import Devices
from keyjoint.joint_types.protocol import Detailed

_MOST_DRAWN, _ANY_SPACING = 30, 300.0


def device_views(one: Detailed[Devices]) -> list[View]:
    return [View.of("Along the joint. For the section, see the maker's drawing", _along(one))]


def _along(one: Detailed[Devices]) -> Iterator[Part]:
    """Only what the row gives has a dimension."""
    units = int(one.joint.units.item())
    given, length = (one.cells.numbers("unit_spacing_mm").item(), one.cells.numbers("joint_length_mm").item())
    spacing = given if given > 0 else length / units if length > 0 else _ANY_SPACING
    drawn = min(units, _MOST_DRAWN)
    whole = length if drawn == units and not math.isnan(length) else drawn * spacing
    places, size = [whole / 2 + (place - (drawn - 1) / 2) * spacing for place in range(drawn)], spacing / 5
    yield box(PRECAST, (0, -size), (whole, size))
    yield from (box(INFILL, (x - size, -size / 2), (x + size, size / 2)) for x in places)
    yield Label((places[0], 0), f"{units} devices")
    if given > 0 and drawn > 1:
        yield Dimension((places[0], 0), (places[1], 0))
    if whole == length:
        yield Dimension((0, -size), (whole, -size), 2)
