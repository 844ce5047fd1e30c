"""The closed voids in a cut through a mesh, and the key that a void holds. Lengths are in mm."""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from keyjoint.arrays import Floats

SMALLEST_VOID = 35.0  # smaller holes are strands and conduits
_GAP = 0.01
_RECTANGLE_FILL = 0.97
_ELLIPSE_FILL = 0.97 * math.pi / 4
_ROUND_ASPECT = 1.05


@dataclass(frozen=True)
class Void:
    width: float
    height: float
    area: float
    across: float = 0.0  # where its middle lies


@dataclass(frozen=True)
class Cut:
    voids: list[Void]
    solid_area: float
    is_whole: bool = True  # in one piece


@dataclass(frozen=True)
class Key:
    section: str
    height: float
    width: float


def cut(triangles: Floats, station: float) -> Cut:
    """Where the first coordinate is `station`. The second runs across the plank, and the third up."""
    edges = _edges(triangles, station)
    return _within((np.round(edges, 3) + 0.0).tobytes()) if len(edges) else Cut([], 0.0)


@lru_cache(maxsize=256)
def _within(packed: bytes) -> Cut:
    """A floor's planks have few different sections."""
    import shapely  # comes with the extra

    edges = np.frombuffer(packed).reshape(-1, 2, 2)
    # Merged first, as a few long lines are crossed with each other far sooner than many short ones.
    lines = shapely.union_all(shapely.line_merge(shapely.multilinestrings(shapely.linestrings(_welded(edges)))))
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(lines)))
    is_solid = np.array(
        [_is_inside(edges, point.x, point.y) for point in shapely.point_on_surface(faces)], dtype=np.bool_
    )
    voids = []
    for hole in shapely.get_parts(shapely.union_all(faces[~is_solid])):
        left, bottom, right, top = hole.bounds
        if min(right - left, top - bottom) >= SMALLEST_VOID:
            voids.append(Void(right - left, top - bottom, hole.area, (left + right) / 2))
    return Cut(voids, float(shapely.area(faces[is_solid]).sum()), int(is_solid.sum()) == 1)


def key_in(void: Void) -> Key:
    """To the nearest mm. A shape between two sections gets the smaller, and one leaner than an ellipse less width."""
    fill = void.area / (void.width * void.height)
    if fill >= _RECTANGLE_FILL:
        return Key("rectangular", round(void.height), round(void.width))
    if fill < _ELLIPSE_FILL:
        return Key("oval", round(void.height), round(void.area / (math.pi / 4 * void.height)))
    short, long = sorted((void.width, void.height))
    if long <= _ROUND_ASPECT * short:
        return Key("round", round(short), round(short))
    return Key("oval", round(void.height), round(void.width))


def thinnest_web(voids: list[Void]) -> float | None:
    """Between two neighbours, each at its widest. None for fewer than two."""
    ordered = sorted(voids, key=lambda void: void.across)
    webs = [b.across - a.across - (a.width + b.width) / 2 for a, b in pairwise(ordered)]
    return min((web for web in webs if web > 0), default=None)


def _edges(triangles: Floats, station: float) -> Floats:
    """Shaped (edge, end, axis), each with the material on the same hand."""
    is_beyond = triangles[:, :, 0] > station
    is_crossed = is_beyond.any(axis=1) & ~is_beyond.all(axis=1)
    starts, is_beyond = triangles[is_crossed], is_beyond[is_crossed]
    ends, ends_beyond = np.roll(starts, -1, axis=1), np.roll(is_beyond, -1, axis=1)
    outward, inward = ~is_beyond & ends_beyond, is_beyond & ~ends_beyond

    def crossing(near: Floats, far: Floats) -> Floats:
        # Always from the near corner, so that two triangles that share a side get the very same point.
        share = (station - near[:, :1]) / (far[:, :1] - near[:, :1])
        return near[:, 1:] + share * (far[:, 1:] - near[:, 1:])

    return np.stack([crossing(starts[outward], ends[outward]), crossing(ends[inward], starts[inward])], axis=1)


def _welded(edges: Floats) -> Floats:
    """With ends that all but meet made one, as where a corner of one triangle lies on the side of another."""
    points = edges.reshape(-1, 2)
    earlier, later = KDTree(points).query_pairs(_GAP, output_type="ndarray").T
    first = np.arange(len(points))
    np.minimum.at(first, later, earlier)
    return points[first].reshape(edges.shape)


def _is_inside(edges: Floats, x: float, y: float) -> bool:
    """By winding number, so that neither a plugged core nor two solids that overlap pass for a void."""
    is_above = edges[:, :, 1] > y
    start, end = edges[is_above[:, 0] != is_above[:, 1]].transpose(1, 0, 2)
    rise = end[:, 1] - start[:, 1]
    met_at = start[:, 0] + (y - start[:, 1]) / rise * (end[:, 0] - start[:, 0])
    return bool(np.sign(rise[met_at > x]).sum())
