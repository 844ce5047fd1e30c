"""A plank as seen from above: its outline, which way it spans, and its ends. Lengths are in mm.

The first coordinate runs along the span and the second across it.
"""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from keyjoint.arrays import Floats

Shape: TypeAlias = Any  # of shapely, which comes with the extra

LEAST_END_FACING = 0.3
END_INSET = 25.0
_SEAM = 0.05  # parts that all but touch are one
_STRAIGHT = 0.5
_SAME_DIRECTION = np.radians(0.5)


@dataclass(frozen=True)
class Edge:
    """The line of one end."""

    middle: tuple[float, float]
    widths: list[float]  # square to the span; several where a notch divides the end
    pieces: list[tuple[float, float]]  # from where to where each lies, across the span


def outline_of(triangles: Floats) -> Shape:
    """With its openings."""
    import shapely

    flat = shapely.polygons(triangles[:, :, :2])
    whole = shapely.union_all(flat[shapely.area(flat) > 1e-3], grid_size=1e-3)
    closed = whole.buffer(_SEAM, join_style="mitre").buffer(-_SEAM, join_style="mitre")
    return closed.simplify(_STRAIGHT)


def without_openings(outline: Shape) -> Shape:
    import shapely

    return shapely.union_all(shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(outline))))


def main_direction(outline: Shape) -> float:
    """The angle that the most edge runs along or square to. A taper's slanting side is longer, but alone."""
    runs = np.diff(_sides(outline), axis=1)[:, 0]
    angles, lengths = np.arctan2(runs[:, 1], runs[:, 0]), np.hypot(*runs.T)
    longest = np.argsort(-lengths)[:50]
    is_square = np.abs(np.sin(2 * (angles[longest, None] - angles))) < 2 * _SAME_DIRECTION
    return float(angles[longest[(is_square @ lengths).argmax()]])


def end_edge(outline: Shape, sense: int) -> Edge:
    """At the high end of the span for a `sense` of 1, and at the low one for -1. It may be skew."""
    import shapely

    turned = shapely.transform(outline, lambda points: points * (sense, 1))
    sides = _sides(turned)
    runs = sides[:, 1] - sides[:, 0]
    lengths = np.hypot(*runs.T)
    low, _, high, _ = turned.bounds
    # The ring runs anticlockwise, so a side that faces this way rises.
    is_end = (runs[:, 1] > LEAST_END_FACING * lengths) & (sides[:, :, 0].mean(axis=1) > (low + high) / 2)
    skew = 0.0
    if is_end.any():
        skews = runs[is_end, 0] / runs[is_end, 1]
        group = np.unique(np.round(skews, 2) + 0.0, return_inverse=True)[1]
        skew = float(skews[group == np.bincount(group, lengths[is_end]).argmax()].mean())
    squared = shapely.transform(turned, lambda points: points - np.outer(points[:, 1], (skew, 0)))
    _, left, far, right = squared.bounds
    # A shallow notch takes no key, as with modelled voids, and a taper is as wide as its very end.
    lines = [shapely.LineString([(far - inset, left - 1), (far - inset, right + 1)]) for inset in (0.1, END_INSET)]
    crossing = max((squared.intersection(line) for line in lines), key=lambda each: each.length)
    across = (crossing.bounds[1] + crossing.bounds[3]) / 2
    pieces = [piece.bounds[1::2] for piece in shapely.get_parts(crossing) if piece.length >= 1]
    return Edge((sense * (far + skew * across), across), [high - low for low, high in pieces] or [0.0], pieces)


def _sides(outline: Shape) -> Floats:
    """Of the outer rings, anticlockwise; shaped (side, end, axis)."""
    import shapely

    rings = shapely.get_exterior_ring(shapely.get_parts(outline))
    corners = [np.array(ring.coords)[:: 1 if ring.is_ccw else -1] for ring in rings]
    return np.concatenate([np.stack([each[:-1], each[1:]], axis=1) for each in corners])
