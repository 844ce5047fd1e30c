"""A plank's end along a core, and across its cores. Lengths are in mm, with y from the plank's mid-height."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from keyjoint.drawing.panels import BLUE, GREY, INFILL, INK, PRECAST, RED, Frame, Panel, Point, arrow
from keyjoint.drawing.svg import Child, text
from keyjoint.joint_types.plank_end.planks import PlankEnds
from keyjoint.joint_types.plank_end.web_tension import loaded_length
from keyjoint.joint_types.protocol import OneJoint

_ALONG_HEIGHT, _ACROSS_HEIGHT, _MOST_CORES = 190, 112, 40
_FAILURES = {
    "web_tension": "Red: the webs crack at mid-height, over the length that takes the pull.",
    "web_shear": "Red, as a sketch: the webs crack on a slope.",
    "tie": "Red: the tie gives way at the end face.",
    "bending": "Red, as a sketch: the joint opens on the tension side of the moment.",
}


def draw_plank(one: OneJoint[PlankEnds]) -> Panel:
    check, has_webs = one.governing_check, not np.isnan(one.given.web.item())
    heading = f"{check.replace('_', ' ').capitalize()} governs" if check else "The plank's end"
    captions = [f"Section along a core{', and across the end' if has_webs else ''}, to scale, in mm."]
    if one.given.hanger_area.item():
        captions.append(f"Dashed: hangers {str(one.cells['hanger_bars'])[:24]}, in the webs.")
    captions += [_FAILURES[check]] if check in _FAILURES else []
    shapes = [*_along(one), *(_across(one) if has_webs else ())]
    return Panel(heading, shapes, _ALONG_HEIGHT + 16 + (_ACROSS_HEIGHT if has_webs else 0), captions)


def _along(one: OneJoint[PlankEnds]) -> Iterator[Child]:
    """x runs from the end face into the plank."""
    plank = one.given
    half, core, depth = plank.thickness.item() / 2, plank.height.item() / 2, plank.depth.item()
    fill, seam = plank.filled_length.item(), plank.seam_width.item()
    back, reach = -seam - 1.2 * half, max(fill + half, depth + 2.6 * half)
    frame = Frame.fitting((back, -half), (reach, half), 8, 48, 384, 106)
    yield frame.box((0, -half), (reach, half), PRECAST)
    yield frame.box((0, -core), (reach, core), "white")
    if plank.has_keys.item():
        plug = [(0, -core), (fill, -core), (fill, core), (0, core)]
        yield frame.area([(back, -half), (0, -half), *plug, (0, half), (back, half)], INFILL)
        yield frame.dimension((0, half), (depth, half), -8, f"l = {depth:g}")
    if fill > depth:
        yield frame.path([(depth, -core), (depth, core)], GREY, 0.7, stroke_dasharray="3 3")
        yield frame.dimension((0, -half), (fill, -half), 10, f"filled {fill:g}")
    yield frame.dimension((reach, -half), (reach, half), 10, f"H = {2 * half:g}")
    yield text(frame.at(back, 0)[0], frame.at(0, -half)[1] + 14, "support", fill=GREY)
    if not plank.is_hung.item():
        x, y = frame.at(0, -half)
        yield arrow((x + 6, y + 24), (x + 6, y + 1), INK)
    for area, level in ((plank.upper_area, plank.upper_level), (plank.lower_area, plank.lower_level)):
        if area.item():
            y = (2 * level.item() - 1) * core
            yield frame.path([(back, y), (plank.anchorage.item(), y)], BLUE, 2.2)
    for area, y in ((plank.top_area, (half + core) / 2), (plank.bottom_area, -(half + core) / 2)):
        yield frame.path([(back, y), (reach, y)], BLUE, 1.6) if area.item() else None
    if plank.hanger_area.item():
        x = (depth + half) / 2
        yield frame.path([(x, -0.85 * half), (x, 0.85 * half)], BLUE, 1.6, stroke_dasharray="5 3")

    start, sense = plank.bearing_length.item(), -1 if plank.shear.item() < 0 else 1
    side = 1 if plank.is_top_in_tension.item() else -1
    cracks: dict[str | None, list[Point]] = {
        "web_tension": [(0, 0), (loaded_length(plank).item(), 0)],
        "web_shear": [(start, -sense * half), (start + 2 * half, sense * half)],
        "tie": [(0, -half), (0, half)],
        "bending": [(0, side * half), (0, -0.7 * side * half)],
    }
    if one.governing_check in cracks:
        yield frame.path(cracks[one.governing_check], RED, 4, stroke_linecap="round")


def _across(one: OneJoint[PlankEnds]) -> Iterator[Child]:
    """The keys are drawn in the first cores, since the row does not say which have them."""
    plank = one.given
    half, core, core_width = plank.thickness.item() / 2, plank.height.item() / 2, plank.width.item()
    width, cores = plank.end_width.item(), int(plank.cores.item())
    pitch = core_width + plank.web.item()
    frame = Frame.fitting((0, -half), (width, half), 8, _ALONG_HEIGHT + 2, 384, _ACROSS_HEIGHT - 34)
    yield frame.box((0, -half), (width, half), PRECAST)
    lefts = [(width - core_width) / 2 + (place - (cores - 1) / 2) * pitch for place in range(min(cores, _MOST_CORES))]
    radius = min(core, core_width / 2) if plank.is_round.item() or plank.is_oval.item() else 0
    for place, left in enumerate(lefts):
        fill = INFILL if place < plank.keys_across.item() and plank.has_keys.item() else "white"
        yield frame.box((left, -core), (left + core_width, core), fill, radius)
    if one.governing_check in ("web_tension", "web_shear"):
        webs = [(0, lefts[0]), *((left + core_width, right) for left, right in pairwise([*lefts, width]))]
        yield [frame.path([(left, 0), (right, 0)], RED, 4) for left, right in webs]
    yield frame.dimension((0, -half), (width, -half), 10, f"B = {width:g}, webs {plank.web.item():g}")
