"""What a plan draws around its joints: the supports, the walls and loads that were counted, and the grid."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import pairwise
from typing import TypeAlias

from keyjoint.drawing.svg import Element, Value, element, points, text
from keyjoint_report.appearance.palette import GREY, INK
from keyjoint_schedule.contacts.rings import Point, area_and_centre, clipped
from keyjoint_schedule.rules.plan_shapes import PlanShape, ShapeKind

Bounds: TypeAlias = tuple[float, float, float, float]  # left, bottom, right and top, in metres

BUBBLE = 9.0
_LOAD = "#0b5394"
_ELEMENT: dict[str, Value] = {"stroke": INK, "stroke_width": 0.7}
# What each means, and its look. No two differ by colour alone.
STYLES: dict[ShapeKind, tuple[str, dict[str, Value]]] = {
    ShapeKind.GRID: (
        "Grid",
        {"fill": "none", "stroke": "#8a94a0", "stroke_width": 0.7, "stroke_dasharray": "12 3 2 3"},
    ),
    ShapeKind.AREA_LOAD: (
        "Area load",
        {"fill": _LOAD, "fill_opacity": 0.12, "stroke": _LOAD, "stroke_dasharray": "2 2"},
    ),
    ShapeKind.ELEMENT: ("Element with a joint", {"fill": "#d5dbe1", "fill_opacity": 0.7, **_ELEMENT}),
    ShapeKind.SUPPORT: ("Support", {"fill": "#66788a", "fill_opacity": 0.75, **_ELEMENT}),
    ShapeKind.TRIMMER: ("Trimmer", {"fill": "#c9a7eb", "stroke": "#5b2a86", "stroke_width": 1.8}),
    ShapeKind.WEIGHT: ("Stands on planks, counted", {"fill": "#5d3a1a", "stroke": "#5d3a1a"}),
    ShapeKind.UNWEIGHED: (
        "Stands on planks, not counted",
        {"fill": "#ffbf00", "fill_opacity": 0.5, "stroke": "#8a6500", "stroke_width": 1.2, "stroke_dasharray": "4 2"},
    ),
    ShapeKind.JOINT: (
        "Length of a joint",
        {"fill": "none", "stroke": "#2b7a78", "stroke_width": 2, "stroke_dasharray": "6 3"},
    ),
    ShapeKind.LINE_LOAD: ("Line load", {"fill": "none", "stroke": _LOAD, "stroke_width": 3}),
    ShapeKind.POINT_LOAD: ("Point load", {"fill": _LOAD}),
}


def within(shapes: Iterable[PlanShape], bounds: Bounds) -> list[PlanShape]:
    """Each cut off at the bounds, or left out if it lies beyond them."""
    cut = (shape._replace(points=_cut(shape, bounds)) for shape in shapes)
    return [shape for shape in cut if shape.points]


def drawn(shape: PlanShape, view: Callable[[Point], Point], title: str) -> list[Element]:
    meaning, style = STYLES[shape.kind]
    corners = list(map(view, shape.points))
    outline = _diamond(corners[0]) if shape.kind == ShapeKind.POINT_LOAD else corners
    is_closed = shape.kind.is_closed or shape.kind == ShapeKind.POINT_LOAD
    about = element("title", f"{meaning}: {title}" if title else meaning)
    parts = [element("path", about, d=f"M{points(outline)}{'Z' if is_closed else ''}", **style)]
    if shape.kind == ShapeKind.GRID and title:
        parts += _bubble(corners, title[:4])
    elif shape.kind.endswith("_load"):
        x, y = min(outline, key=lambda corner: (round(corner[1]), corner[0]))
        if shape.kind == ShapeKind.AREA_LOAD:
            middle = area_and_centre(outline)[1]
            x, y = middle[0] - 3 * len(title), middle[1] + 6
        halo: dict[str, Value] = {"fill": "#ffffff", "stroke": "#ffffff", "stroke_width": 2.5}
        parts += [text(x + 4, y - 3, title, font_size=9, **look) for look in (halo, {"fill": _LOAD})]
    return parts


def swatch(kind: ShapeKind, x: float, y: float) -> Element:
    """For the legend, around this point."""
    box = [(x - 8, y - 4), (x + 8, y - 4), (x + 8, y + 4), (x - 8, y + 4)]
    if kind == ShapeKind.POINT_LOAD or kind.is_closed:
        return element("path", d=f"M{points(box if kind.is_closed else _diamond((x, y)))}Z", **STYLES[kind][1])
    return element("path", d=f"M{points([(x - 9, y), (x + 9, y)])}", **STYLES[kind][1])


def _diamond(at: Point) -> list[Point]:
    return [(at[0] + dx, at[1] + dy) for dx, dy in ((0, -5), (5, 0), (0, 5), (-5, 0))]


def _bubble(line: Sequence[Point], tag: str) -> list[Element]:
    """Beyond the line's first point."""
    (x, y), (to_x, to_y) = line[:2]
    step = BUBBLE / (math.hypot(to_x - x, to_y - y) or 1)
    x, y, size = x - (to_x - x) * step, y - (to_y - y) * step, 10 if len(tag) < 3 else 7
    return [
        element("circle", cx=x, cy=y, r=BUBBLE, fill="#ffffff", stroke=GREY, stroke_width=0.7),
        text(x, y + 0.36 * size, tag, font_size=size, text_anchor="middle", fill=GREY),
    ]


def _cut(shape: PlanShape, bounds: Bounds) -> tuple[Point, ...]:
    def inside(corners: Sequence[Point]) -> list[Point]:
        return clipped(clipped(corners, 0, bounds[0], bounds[2]), 1, bounds[1], bounds[3])

    if shape.kind.is_closed or len(shape.points) == 1:
        return tuple(inside(shape.points))
    line: list[Point] = []
    for start, end in pairwise(shape.points):
        ordered = sorted(inside((start, end)), key=partial(math.dist, start))
        line += ordered[:1] + ordered[-1:]
    kept = tuple(dict.fromkeys(line))
    if len(kept) < 2:
        return ()

    def room(end: Point) -> tuple[float, float]:
        """A grid line's tag goes at an end that reaches the bounds: the left one, or the top one."""
        return round(min(end[0] - bounds[0], end[1] - bounds[1], bounds[2] - end[0], bounds[3] - end[1])), end[0] - end[
            1
        ]

    return kept if room(kept[0]) <= room(kept[-1]) else kept[::-1]
