"""A pair of loops, seen along the joint. Lengths are in mm, from the middle of the seam."""

import math

from keyjoint.drawing.panels import BLUE, GREY, INFILL, INK, PRECAST, RED, Frame, Panel, Point
from keyjoint.drawing.svg import Child, text
from keyjoint.joint_types.protocol import OneJoint
from keyjoint.joint_types.wall import loops
from keyjoint.joint_types.wall.walls import Walls

_LIMITS = {
    "legs": "Red: the legs limit what a pair carries.",
    "bend": "Red: the concrete in the bend limits what a pair carries.",
    "strut": "Red: the strut between the two loops limits what a pair carries.",
}
_ARC_STEPS = 24


def draw_loops(one: OneJoint[Walls]) -> Panel:
    wall = one.given
    seam, depth, key = wall.seam_width.item() / 2, wall.depth.item(), wall.width.item() / 2
    bar, inner, overlap = wall.loop_diameter.item(), wall.bend.item() / 2, wall.overlap.item() / 2
    half, reach = 1.3 * max(key, inner + bar), seam + depth + 1.6 * key
    frame = Frame.fitting((-reach, -half), (reach, half), 36, 52, 368, 140)
    centre = overlap - inner - bar  # of the bend that comes from the left
    pair = loops.pair(wall)._asdict()
    limit = min(pair, key=lambda name: pair[name].item()) if loops.is_locked(wall).item() else None

    def arc(radius: float, side: int, angle: float = math.pi / 2) -> list[Point]:
        turns = (angle * (2 * step / _ARC_STEPS - 1) for step in range(_ARC_STEPS + 1))
        return [(side * (centre + radius * math.cos(turn)), side * radius * math.sin(turn)) for turn in turns]

    shapes: list[Child] = [frame.box((-reach, -half), (reach, half), INFILL)]
    for side in (1, -1):
        face = [(seam, -half), (seam, -key), (seam + depth, -key), (seam + depth, key), (seam, key), (seam, half)]
        shapes.append(frame.area([(side * x, y) for x, y in (*face, (reach, half), (reach, -half))], PRECAST))
    if limit == "strut":
        angle = math.acos(max(-centre, 0) / (inner + bar))
        shapes.append(frame.area(arc(inner + bar, 1, angle) + arc(inner + bar, -1, angle), RED, fill_opacity=0.4))
    for side in (1, -1):
        bend = arc(inner + bar / 2, side)
        legs = [(-side * reach, bend[0][1]), *bend, (-side * reach, bend[-1][1])]
        shapes.append(frame.path(legs, RED if limit == "legs" else BLUE, bar * frame.scale, stroke_opacity=0.75))
        shapes.append(frame.path(arc(inner, side), RED, 4) if limit == "bend" else None)
    if wall.locking_area.item():
        radius = wall.locking_diameter.item() / 2
        shapes.append(frame.box((-radius, -radius), (radius, radius), INK if limit else RED, radius))
    shapes += frame.dimension((-overlap, half), (overlap, half), -8, f"overlap {2 * overlap:g}")
    shapes += frame.dimension((-seam, -half), (seam, -half), 10, f"t = {2 * seam:g}")
    shapes += frame.dimension((-reach, -key), (-reach, key), -10, f"b = {2 * key:g}")
    shapes.append(text(*frame.at(reach, -half - 14 / frame.scale), "panel", text_anchor="end", fill=GREY))
    captions = [
        f"Section across the joint through a key, to scale, in mm. The bend is {2 * inner:g} inside.",
        _LIMITS[limit] if limit else "No locking bar passes through the loops, so they carry nothing.",
    ]
    return Panel(f"Loops {str(one.cells['loops'])[:24]}", shapes, 238, captions)
