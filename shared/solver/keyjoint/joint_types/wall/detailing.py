"""A wall joint with loops as the factory needs it drawn. x runs from one panel's face into it."""

import math
from collections.abc import Iterator

from keyjoint.drawing.sketch import HIDDEN_BARS, INFILL, PRECAST, Area, Bar, Dimension, Label, Part, View, arc, box
from keyjoint.joint_types.key.detailing import infill_words, key_middles, profile
from keyjoint.joint_types.protocol import Detailed, PlacedBars
from keyjoint.joint_types.wall.walls import Walls

_MOST_PAIRS = 20


def loop_views(one: Detailed[Walls]) -> list[View]:
    (loops,), wall = one.of("loops"), one.joint
    keys = f"{len(key_middles(wall))} of {wall.keys_along.item():g} keys in {wall.length.item():,g} mm"
    return [View.of("Section across the joint", _across(one, loops)), View.of(f"Elevation, {keys}", _along(one, loops))]


def _across(one: Detailed[Walls], loops: PlacedBars) -> Iterator[Part]:
    wall = one.joint
    seam, depth, key, overlap = (
        wall.seam_width.item() / 2,
        wall.depth.item(),
        wall.width.item() / 2,
        wall.overlap.item() / 2,
    )
    half, reach = 1.3 * max(key, loops.width / 2), max(loops.length - overlap, seam + depth) + key / 2
    yield box(INFILL, (-seam - depth, -half), (seam + depth, half))
    face = (seam, -half), (seam, -key), (seam + depth, -key), (seam + depth, key), (seam, key), (seam, half)
    radius, back = (loops.width - loops.thickness) / 2, overlap - loops.length
    bend = (back, -radius), *arc((overlap - loops.width / 2, 0), radius, -0.5, 0.5), (back, radius)
    for side in (1, -1):
        yield Area(PRECAST, tuple((side * x, y) for x, y in (*face, (reach, half), (reach, -half))))
    for side in (1, -1):
        yield Bar(tuple((side * x, y) for x, y in bend), loops.thickness)
    yield Label((0.8 * back, radius), loops.words)
    yield Label((-seam / 2, 0.9 * half), infill_words(one))
    for bars in one.of("locking_bar")[:1]:
        yield Bar(((0, 0),), bars.thickness)
        yield Label((0, 0), bars.words)
    yield Dimension((-seam, -half), (seam, -half))
    yield Dimension((seam, -key), (seam + depth, -key), 2)
    yield Dimension((-overlap, 0), (overlap, 0), 3)
    yield Dimension((back, -radius), (overlap, -radius), 4)
    yield Dimension((back, -wall.bend.item() / 2), (back, wall.bend.item() / 2))
    yield Dimension((seam + depth, -key), (seam + depth, key), -1)


def _along(one: Detailed[Walls], loops: PlacedBars) -> Iterator[Part]:
    wall, middles = one.joint, key_middles(one.joint)
    middle, spacing, apart = -wall.seam_width.item() / 2, wall.loop_spacing.item(), wall.gap.item() + loops.thickness
    tip, top = wall.overlap.item() / 2, middles[-1] + wall.height.item()
    yield from profile(one, loops.length - tip + middle)
    levels = [
        middles[0] + place * spacing for place in range(min(math.ceil((top - middles[0]) / spacing), _MOST_PAIRS))
    ]
    for y, side in ((y, side) for y in levels for side in (1, -1)):
        ends = (middle + side * (tip - loops.length), middle + side * tip)
        yield Bar(tuple((x, y + side * apart / 2) for x in ends), loops.thickness)
    back = middle + tip - loops.length
    if len(levels) > 1:
        yield Dimension((back, levels[0] + apart / 2), (back, levels[1] + apart / 2))
    yield Label((0.8 * back, levels[-1] + apart / 2), f"{loops.count / 2:g} pairs, {wall.gap.item():g} clear")
    yield from (Bar(((middle, -top), (middle, top)), bars.thickness, HIDDEN_BARS) for bars in one.of("locking_bar")[:1])
