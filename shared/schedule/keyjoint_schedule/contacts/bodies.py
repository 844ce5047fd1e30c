"""An element's body, and what is left of it at a level."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
import shapely

from keyjoint.arrays import Floats
from keyjoint_schedule.contacts.rings import Point, Shape, clipped, rings_of, sides_of

NOTHING = shapely.Polygon()
_FLAT = 0.0005
_GRID = 1e-5
_SLICES, _MOST_SLICES = 9, 40
_MOST_TILT = 0.75  # the cosine of the steepest face that something can lie on


class Level(NamedTuple):
    """A plane, by its height at a point in plan and its rise along x and y."""

    z: float
    x: float = 0.0
    y: float = 0.0
    rise_x: float = 0.0
    rise_y: float = 0.0

    @property
    def is_flat(self) -> bool:
        return not (self.rise_x or self.rise_y)

    def raised(self, by: float) -> "Level":
        return Level(round(self.z + by, 4), *self[1:])

    def heights(self, points: Floats) -> Floats:
        """Of points above it."""
        x, y, z = np.moveaxis(points, -1, 0)
        return z - self.z - (x - self.x) * self.rise_x - (y - self.y) * self.rise_y


@dataclass(frozen=True)
class Axis:
    """The middle line of the least rectangle around a body in plan."""

    start: Point
    direction: Point
    length: float
    width: float

    def along(self, point: Point) -> float:
        return (point[0] - self.start[0]) * self.direction[0] + (point[1] - self.start[1]) * self.direction[1]

    def point(self, along: float) -> Point:
        return self.start[0] + along * self.direction[0], self.start[1] + along * self.direction[1]


class Body:
    """`hull` and its two levels enclose it. Its true shape is meshed only when something comes near."""

    def __init__(self, hull: Shape, bottom: float, top: float, mesh: Callable[[], Floats] | None = None) -> None:
        """With no `mesh`, it is the upright prism of `hull`, which then need not be convex."""
        self.hull, self.bottom, self.top, self._mesh = hull, bottom, top, mesh
        self._sections: dict[Level, Shape] = {}
        self._faces: dict[tuple[Level, float, float], Shape] = {}

    @classmethod
    def around(cls, rough: Floats, exact: Callable[[], Floats] | None = None) -> Self:
        """`exact` is for a body that cuts make less than its rough mesh."""
        points = rough.reshape(-1, 3)
        hull = shapely.convex_hull(shapely.linestrings(points[:, :2]))
        body = cls(hull, float(points[:, 2].min()), float(points[:, 2].max()), exact or (lambda: rough))
        if exact is None and math.isclose(_volume(rough), hull.area * (body.top - body.bottom), rel_tol=1e-4):
            body._mesh = None
        return body

    @property
    def is_prism(self) -> bool:
        return self._mesh is None

    @cached_property
    def triangles(self) -> Floats:
        if self._mesh is not None:
            return self._mesh()
        caps = shapely.get_parts(shapely.delaunay_triangles(self.hull))
        caps = caps[shapely.contains(self.hull, shapely.centroid(caps))]
        low, high = self.bottom, self.top
        faces = [
            [(*corner, z) for corner in ring[::turn]]
            for cap in caps
            for ring in rings_of(cap)
            for z, turn in ((low, -1), (high, 1))
        ]
        for a, b in (side for ring in rings_of(self.hull) for side in sides_of(ring)):
            faces += [[(*a, low), (*b, low), (*b, high)], [(*a, low), (*b, high), (*a, high)]]
        return np.array(faces).reshape(-1, 3, 3)

    @cached_property
    def volume(self) -> float:
        return float(self.hull.area * (self.top - self.bottom)) if self.is_prism else _volume(self.triangles)

    @cached_property
    def footprint(self) -> Shape:
        """All of it, as seen from above."""
        return self.hull if self.is_prism else _union(self.triangles[:, :, :2].tolist())

    @cached_property
    def face_area(self) -> float:
        """Of one side of a wall, with its openings taken off; or of the top of what is wider than it is high."""
        height, axis = self.top - self.bottom, self.axis
        if height < axis.width and self.footprint.area > height * self.footprint.length / 2:
            return float(self.footprint.area)
        if self.is_prism:
            return axis.length * height
        normals = _normals(self.triangles)
        # The two faces and the edges make up all that is upright; the edges are small beside them.
        across = np.abs(normals[:, 0] * axis.direction[1] - normals[:, 1] * axis.direction[0]).sum() / 4
        is_straight = self.footprint.area > 0.8 * axis.length * axis.width
        return float(across if is_straight else np.hypot(normals[:, 0], normals[:, 1]).sum() / 4)

    @cached_property
    def axis(self) -> Axis:
        (ring,) = rings_of(shapely.convex_hull(self.hull))
        return min((_axis_along(ring, *side) for side in sides_of(ring)), key=lambda axis: axis.length * axis.width)

    def section(self, level: Level) -> Shape:
        """Where it has material at that level."""
        if self.is_prism and level.is_flat:
            return self.hull if self.bottom < level.z < self.top else NOTHING
        if level not in self._sections:
            self._sections[level] = _section(self.triangles, level.heights(self.triangles))
        return self._sections[level]

    def tops(self, level: Level, below: float, above: float) -> Shape:
        """Its upper faces that lie from `below` under the level to `above` over it."""
        if self.is_prism and level.is_flat:
            return self.hull if -below <= self.top - level.z <= above else NOTHING
        return self._faces_within(level, -below, above, over=above)

    def undersides(self, level: Level, below: float, above: float) -> Shape:
        if self.is_prism and level.is_flat:
            return self.hull if -below <= self.bottom - level.z <= above else NOTHING
        return self._faces_within(level, -below, above, over=-below)

    def _faces_within(self, level: Level, low: float, high: float, over: float) -> Shape:
        """Exporters turn faces either way, so a face is told by there being no material at the height `over`."""
        if (level, over, low + high) not in self._faces:
            heights, normals = level.heights(self.triangles), _normals(self.triangles)
            is_near = (heights.min(axis=1) <= high) & (heights.max(axis=1) >= low)
            is_near &= np.abs(normals[:, 2]) > _MOST_TILT * np.linalg.norm(normals, axis=1)
            lifted = np.dstack([self.triangles[is_near, :, :2], heights[is_near]]).tolist()
            faces = _union([[corner[:2] for corner in clipped(each, 2, low, high)] for each in lifted])
            beyond = level.raised(over + math.copysign(_FLAT, over))
            self._faces[level, over, low + high] = faces if faces.is_empty else faces.difference(self.section(beyond))
        return self._faces[level, over, low + high]

    def spread(self, limits: Sequence[float]) -> list[tuple[float, float]]:
        """Places along its axis, each with the share of its volume that lies there. No share reaches over a limit."""
        axis, corners = self.axis, self.triangles - (*self.axis.start, self.bottom)
        along = corners[:, :, :2] @ axis.direction
        upright = np.dstack([corners[:, :, :2] @ (-axis.direction[1], axis.direction[0]), corners[:, :, 2]])
        own = np.unique(np.round(along, 3))
        edges = np.concatenate([own if len(own) <= _MOST_SLICES else (), limits, np.linspace(0, axis.length, _SLICES)])
        edges = np.unique(np.round(np.clip(edges, 0, axis.length), 3))
        middles = (edges[1:] + edges[:-1]) / 2
        volumes = np.diff(edges) * (1 if self.is_prism else [_section(upright, along - each).area for each in middles])
        shares = volumes if volumes.sum() else np.diff(edges)
        return list(zip(middles.tolist(), (shares / shares.sum()).tolist(), strict=True))


def _axis_along(ring: list[Point], start: Point, end: Point) -> Axis:
    length = math.dist(start, end)
    cos, sin = (end[0] - start[0]) / length, (end[1] - start[1]) / length
    along = [(x - start[0]) * cos + (y - start[1]) * sin for x, y in ring]
    across = [(y - start[1]) * cos - (x - start[0]) * sin for x, y in ring]
    if max(across) - min(across) > max(along) - min(along):
        cos, sin, along, across = -sin, cos, across, [-each for each in along]
    u, v = min(along), (min(across) + max(across)) / 2
    origin = start[0] + u * cos - v * sin, start[1] + u * sin + v * cos
    return Axis(origin, (cos, sin), max(along) - u, max(across) - min(across))


def _normals(triangles: Floats) -> Floats:
    """Each as long as twice its triangle's area."""
    return np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])


def _volume(triangles: Floats) -> float:
    return abs(float(np.linalg.det(triangles - triangles[0, 0]).sum())) / 6


def _union(rings: list[list[Point]]) -> Shape:
    polygons = np.array([shapely.Polygon(ring) for ring in rings if len(ring) > 2], dtype=object)
    kept = polygons[shapely.area(polygons) > _GRID**1.5] if len(polygons) else polygons
    return shapely.union_all(kept, grid_size=_GRID).simplify(10 * _GRID) if len(kept) else NOTHING


def _section(triangles: Floats, heights: Floats) -> Shape:
    """Where the heights are 0, in the triangles' first two coordinates."""
    is_above = heights > 0
    is_crossed = is_above.any(axis=1) & ~is_above.all(axis=1)
    if not is_crossed.any():
        return NOTHING
    starts, is_above = np.dstack([triangles[is_crossed, :, :2], heights[is_crossed]]), is_above[is_crossed]
    ends, ends_above = np.roll(starts, -1, axis=1), np.roll(is_above, -1, axis=1)

    def crossing(low: Floats, high: Floats) -> Floats:
        return low[:, :2] + low[:, 2:] / (low[:, 2:] - high[:, 2:]) * (high[:, :2] - low[:, :2])

    rising, falling = ~is_above & ends_above, is_above & ~ends_above
    edges = np.stack([crossing(starts[rising], ends[rising]), crossing(ends[falling], starts[falling])], axis=1)
    lines = shapely.union_all(shapely.linestrings(edges), grid_size=_GRID)
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(lines)))
    if len(faces) > 1:
        faces = faces[[_is_within(edges, point.x, point.y) for point in shapely.point_on_surface(faces)]]
    return shapely.union_all(faces).simplify(10 * _GRID) if len(faces) else NOTHING


def _is_within(edges: Floats, x: float, y: float) -> bool:
    """By winding number, so that solids which overlap leave no hole."""
    is_above = edges[:, :, 1] > y
    start, end = edges[is_above[:, 0] != is_above[:, 1]].transpose(1, 0, 2)
    rise = end[:, 1] - start[:, 1]
    met_at = start[:, 0] + (y - start[:, 1]) / rise * (end[:, 0] - start[:, 0])
    return bool(np.sign(rise[met_at > x]).sum())
