"""A plank as seen from above: its outline, which way it spans, and its ends. Lengths are in mm.

The first coordinate runs along the span and the second across it.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from keyjoint.arrays import Floats
from keyjoint_schedule.contacts.rings import Shape as Shape
from keyjoint_schedule.contacts.rings import Side, crossings, joined, rings_of, sides_of

LEAST_END_FACING = 0.3
END_INSET = 25.0
_SEAM = 0.05  # parts that all but touch are one
_STRAIGHT = 0.5
_SAME_DIRECTION = math.radians(0.5)
_LEAST_FACE = 195.0  # a squarer face that is narrower is only the blunted tip of a skew end


@dataclass(frozen=True)
class Edge:
    """The line of one end."""

    middle: tuple[float, float]
    widths: list[float]  # square to the span; several where a notch divides the end
    faces: tuple[Side, ...] = ()  # those pieces, each from its lower second coordinate to its higher


def outline_of(triangles: Floats, seam: float = _SEAM) -> Shape:
    """With its openings. Gaps of up to twice `seam` are closed."""
    import shapely

    flat = shapely.polygons(triangles[:, :, :2])
    whole = shapely.union_all(flat[shapely.area(flat) > 1e-3], grid_size=1e-3)
    closed = whole.buffer(seam, join_style="mitre").buffer(-seam, join_style="mitre")
    return closed.simplify(_STRAIGHT)


def hull_of(triangles: Floats) -> Shape:
    import shapely

    hull = shapely.convex_hull(shapely.linestrings(triangles.reshape(-1, 3)[:, :2]))
    return shapely.simplify(hull, _STRAIGHT, preserve_topology=False)


def without_openings(outline: Shape) -> Shape:
    import shapely

    if outline.geom_type == "Polygon" and not shapely.get_num_interior_rings(outline):
        return outline
    return shapely.union_all(shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(outline))))


def sides_around(outline: Shape) -> list[Side]:
    """Of the outer rings, anticlockwise."""
    return [side for ring in rings_of(outline) for side in sides_of(ring)]


def main_direction(outline: Shape) -> float:
    """The angle that the most edge runs along or square to. A taper's slanting side is longer, but alone."""
    runs = np.diff(sides_around(outline), axis=1)[:, 0]
    angles, lengths = np.arctan2(runs[:, 1], runs[:, 0]), np.hypot(*runs.T)
    longest = np.argsort(-lengths)[:50]
    is_square = np.abs(np.sin(2 * (angles[longest, None] - angles))) < 2 * _SAME_DIRECTION
    return float(angles[longest[(is_square @ lengths).argmax()]])


def faces_towards(sides: Sequence[Side], sense: int, middle: float) -> list[Side]:
    """Those beyond `middle` that face the end. The ring runs anticlockwise, so a side that faces the high end rises."""
    return [
        (start, end) if sense > 0 else (end, start)
        for start, end in sides
        if sense * (end[1] - start[1]) > LEAST_END_FACING * math.dist(start, end)
        and sense * (start[0] + end[0] - 2 * middle) > 0
    ]


def skew_of(face: Side) -> float:
    return (face[1][0] - face[0][0]) / (face[1][1] - face[0][1])


def edge_along(faces: Sequence[Side], gap: float) -> Edge:
    """The end that these faces make. Those that are at most `gap` apart are one piece."""
    pieces = joined([(low[1], high[1]) for low, high in faces], gap)
    width = sum(high[1] - low[1] for low, high in faces)
    along = sum((high[1] - low[1]) * (low[0] + high[0]) / 2 for low, high in faces) / width
    return Edge((along, (pieces[0][0] + pieces[-1][1]) / 2), [high - low for low, high in pieces], tuple(faces))


def free_edge(sides: Sequence[Side], sense: int) -> Edge:
    """The end that the outline alone shows: the high one for a `sense` of 1, and the low one for -1. It may be skew."""
    corners = [start for start, _ in sides]
    alongs = [x for x, _ in corners]
    by_skew: dict[float, list[Side]] = defaultdict(list)
    for face in faces_towards(sides, sense, (min(alongs) + max(alongs)) / 2):
        by_skew[round(skew_of(face), 2)].append(face)

    def farthest(skew: float) -> float:
        return max(sense * (x - skew * y) for x, y in corners)

    def merit(faces: list[Side]) -> tuple[bool, float]:
        """A cut-off corner may be the longer side, but the end is the squarer one."""
        skew = skew_of(faces[0])
        outer = [face for face in faces if sense * (face[0][0] - skew * face[0][1]) > farthest(skew) - END_INSET]
        is_wide = sum(high[1] - low[1] for low, high in outer) >= _LEAST_FACE
        return is_wide, -abs(skew) if is_wide else sum(math.dist(*face) for face in faces)

    groups = list(by_skew.values())
    chosen = groups[0] if len(groups) == 1 else max(groups, key=merit, default=[])
    skew = skew_of(max(chosen, key=lambda face: math.dist(*face))) if chosen else 0.0
    far, squared = farthest(skew), [tuple((y, sense * (x - skew * y)) for x, y in side) for side in sides]
    # A shallow notch takes no key, as with modelled voids, and a taper is as wide as its very end.
    tip, inset = (crossings(squared, far - depth) for depth in (0.1, END_INSET))  # type: ignore[arg-type]
    is_notched = len(tip) > len(inset) or _width(inset) > _width(tip) + 2 * END_INSET
    pieces = [(low, high) for low, high in (inset if is_notched or _width(tip) < 1 else tip) if high - low >= 1]
    if not pieces:
        return Edge(max(corners, key=lambda corner: sense * corner[0]), [0.0])
    return edge_along([((sense * far + skew * low, low), (sense * far + skew * high, high)) for low, high in pieces], 0)


def _width(pieces: list[tuple[float, float]]) -> float:
    return sum(high - low for low, high in pieces)
