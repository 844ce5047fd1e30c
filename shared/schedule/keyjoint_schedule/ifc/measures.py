"""What a plank's loads and its plan need: its size, its weight and its place."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from keyjoint.arrays import Floats
from keyjoint_schedule.contacts.rings import Point, Side, area_and_centre, rings_of
from keyjoint_schedule.ifc.outlines import (
    Edge,
    Shape,
    free_edge,
    hull_of,
    main_direction,
    outline_of,
    sides_around,
    without_openings,
)
from keyjoint_schedule.ifc.planks import MM_PER_METRE, Laid, centred, forwards

_MOST_CORNERS = 40
_LEAST_FILL = 0.15  # of area times thickness; less is a mesh that encloses nothing


@dataclass(frozen=True)
class Place:
    """From a plank's own axes, in mm, to the model's, in metres, and back. Points lie at the plank's mid-height."""

    origin: tuple[float, ...]
    along: tuple[float, ...]
    across: tuple[float, ...]

    def in_space(self, along: float, across: float) -> tuple[float, ...]:
        axes = zip(self.origin, self.along, self.across, strict=True)
        return tuple(start + (along * x + across * y) / MM_PER_METRE for start, x, y in axes)

    def in_plan(self, points: Iterable[Point]) -> list[Point]:
        (x, y, _), (ax, ay, _), (bx, by, _) = self.origin, self.along, self.across
        return [(x + (u * ax + v * bx) / MM_PER_METRE, y + (u * ay + v * by) / MM_PER_METRE) for u, v in points]

    def own(self, points: Iterable[Point]) -> list[Point]:
        (left, low, _), (ax, ay, _), (bx, by, _) = self.origin, self.along, self.across
        scale = MM_PER_METRE / (ax * by - ay * bx)
        return [
            (((x - left) * by - (y - low) * bx) * scale, ((y - low) * ax - (x - left) * ay) * scale) for x, y in points
        ]


@dataclass(frozen=True)
class Dimensions:
    """In mm, m2 and m3. Outlines are in the plank's own axes."""

    place: Place
    length: float
    width: float
    thickness: float
    area: float  # with its openings, since whatever covers them bears on the plank
    volume: float | None
    cut_away: float  # the share of its convex outline that openings and notches take
    outline: Shape
    sides: list[Side]
    corners: list[Point]  # a few, with no openings
    centres: tuple[float, float]  # where along it the floor's load acts, and its own weight
    is_plain: bool  # it has one section throughout
    is_upright: bool  # it has one thickness throughout

    @property
    def fill(self) -> float:
        """1 for a solid slab, and far less for ribs and steel sections."""
        return (self.volume or 0) / (self.area * self.thickness / MM_PER_METRE)

    @cached_property
    def edges(self) -> tuple[Edge, Edge]:
        """Its ends, as its outline alone shows them."""
        return free_edge(self.sides, -1), free_edge(self.sides, 1)


def spanning(laid: Laid, spans: str) -> Laid:
    """A solid body, turned to span the way that one of the setup's words says."""
    angle = 0.0 if laid.is_plain else main_direction(_outline(laid, 0))
    ways = np.array([[np.cos(angle), np.sin(angle), 0], [-np.sin(angle), np.cos(angle), 0]])
    lengths = laid.size[:2] if laid.is_plain else np.ptp(laid.triangles @ ways.T, axis=(0, 1))
    ways = ways @ laid.axes
    # Of two that are equal, the one nearer to x is the long one, whatever the rounding, and also at 45 degrees.
    lengths = lengths + 0.01 * np.abs(ways @ (1, 0.1, 0))
    merits = {"long": lengths, "short": -lengths, "x": np.abs(ways[:, 0]), "y": np.abs(ways[:, 1])}
    along = forwards(ways)[merits[spans].argmax()]
    if along @ laid.axes[0] > 1 - 1e-12:
        return laid
    return laid.turned(np.array([along, np.cross(laid.axes[2], along), laid.axes[2]]))


def dimensions(laid: Laid, seam: float = 0) -> Dimensions | None:
    """None if it has no outline. `seam` is the widest gap between the parts of one plank."""
    outline = _outline(laid, seam)
    if outline.geom_type not in ("Polygon", "MultiPolygon") or outline.is_empty:
        return None
    gross, (length, width, thickness) = without_openings(outline), laid.size.tolist()
    sides, net = sides_around(gross), outline.area
    corners = [start for start, _ in sides] if len(sides) <= 4 else _corners(gross)
    centre = area_and_centre(corners)[1][0] if len(sides) <= 4 else gross.centroid.x
    volume, weight_at = _volume(laid, net)
    if weight_at is None and gross is not outline:
        weight_at = outline.centroid.x
    middle = laid.origin + laid.axes[2] * (laid.low[2] + thickness / 2) / MM_PER_METRE
    found = Dimensions(
        place=Place(tuple(middle.tolist()), tuple(laid.axes[0].tolist()), tuple(laid.axes[1].tolist())),
        length=length,
        width=width,
        thickness=thickness,
        area=gross.area / MM_PER_METRE**2,
        volume=volume / MM_PER_METRE**3 if volume > _LEAST_FILL * net * thickness else None,
        cut_away=0.0 if laid.is_plain else 1 - net / outline.convex_hull.area,
        outline=outline,
        sides=sides,
        corners=corners,
        centres=(centre, centre if weight_at is None else weight_at),
        is_plain=laid.is_plain,
        is_upright=laid.is_upright,
    )
    return found if found.edges[1].middle[0] > found.edges[0].middle[0] else None


def enclosed_volume(mesh: Floats) -> float:
    """In m3."""
    return abs(float(_cones(centred(mesh)).sum())) / MM_PER_METRE**3


def _outline(laid: Laid, seam: float) -> Shape:
    """Joining all the triangles is slow, and most planks are as wide as their hull."""
    import shapely

    if laid.is_plain and not laid.is_upright and laid.cuts[0].is_whole:
        (left, low), (right, high) = laid.low[:2], (laid.low + laid.size)[:2]
        return shapely.box(left, low, right, high)
    if laid.is_upright:
        hull = hull_of(laid.triangles)
        if abs(laid.areas[laid.crosses(2)].sum() / 2 - hull.area) < 1e-5 * hull.area:
            return hull
    return outline_of(laid.triangles, seam / 2 + 1) if seam else outline_of(laid.triangles)


def _volume(laid: Laid, net_area: float) -> tuple[float, float | None]:
    """And where along the span it acts. A mesh with a gap or a part turned inside out is measured by its cuts."""
    if laid.is_upright:
        return net_area * float(laid.size[2]), None
    by_cuts = float(laid.size[0] * np.mean([each.solid_area for each in laid.cuts]))
    if laid.is_plain:
        return by_cuts, None
    cones = _cones(laid.triangles)
    by_faces = abs(float(cones.sum()))
    is_closed = abs(abs(_cones(laid.triangles + laid.size[0]).sum()) - by_faces) <= 0.001 * by_faces
    if not is_closed or by_faces <= 0.8 * by_cuts:
        return by_cuts, None
    return by_faces, float(cones @ laid.triangles[:, :, 0].sum(axis=1) / 4 / cones.sum())


def _cones(triangles: Floats) -> Floats:
    """The signed volume between each triangle and the origin."""
    return np.linalg.det(triangles) / 6


def _corners(gross: Shape) -> list[Point]:
    shape = gross if gross.geom_type == "Polygon" else gross.convex_hull
    tolerance = 5.0
    while len((shape := shape.simplify(tolerance)).exterior.coords) > _MOST_CORNERS:
        tolerance *= 2
    return rings_of(shape)[0]
