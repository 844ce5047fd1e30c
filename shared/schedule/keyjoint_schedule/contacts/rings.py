"""Small polygons as lists of corners, for sums that take less time than a call of shapely does."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

Shape: TypeAlias = Any  # of shapely
Point: TypeAlias = tuple[float, float]
Side: TypeAlias = tuple[Point, Point]
Span: TypeAlias = tuple[float, float]  # from and to, along one line


def sides_of(ring: Sequence[Point]) -> list[Side]:
    return list(zip(ring, (*ring[1:], *ring[:1]), strict=True))


def area_and_centre(ring: Sequence[Point]) -> tuple[float, Point]:
    """The area is positive for a ring that runs anticlockwise."""
    (left, low), twice, about_x, about_y = ring[0], 0.0, 0.0, 0.0
    for (x0, y0), (x1, y1) in sides_of([(x - left, y - low) for x, y in ring]):
        cross = x0 * y1 - x1 * y0
        twice, about_x, about_y = twice + cross, about_x + (x0 + x1) * cross, about_y + (y0 + y1) * cross
    return (twice / 2, (left + about_x / (3 * twice), low + about_y / (3 * twice))) if twice else (0.0, ring[0])


def crossings(sides: Iterable[Side], y: float) -> list[Span]:
    """The stretches of x over which the line at this y lies within the sides."""
    xs = sorted(x0 + (y - y0) / (y1 - y0) * (x1 - x0) for (x0, y0), (x1, y1) in sides if (y0 > y) != (y1 > y))
    return list(zip(xs[::2], xs[1::2], strict=False))


def clipped(ring: Sequence[Sequence[float]], axis: int, low: float, high: float) -> list[Any]:
    """The part whose coordinate on that axis lies between the two. Corners may have any number of coordinates."""
    corners = list(ring)
    for limit, sense in ((low, 1), (high, -1)):
        kept: list[Sequence[float]] = []
        for start, end in zip(corners, corners[1:] + corners[:1], strict=True):
            inside, next_inside = sense * (start[axis] - limit), sense * (end[axis] - limit)
            if inside >= 0:
                kept.append(start)
            if inside * next_inside < 0:
                share = inside / (inside - next_inside)
                kept.append(tuple(a + share * (b - a) for a, b in zip(start, end, strict=True)))
        corners = kept
    return corners


def joined(spans: Iterable[Span], gap: float) -> list[Span]:
    """In order, with those that overlap or are at most `gap` apart made one."""
    whole: list[Span] = []
    for low, high in sorted(spans):
        if whole and low <= whole[-1][1] + gap:
            whole[-1] = whole[-1][0], max(whole[-1][1], high)
        else:
            whole.append((low, high))
    return whole


def rings_of(shape: Shape) -> list[list[Point]]:
    """The outer ring of each of its polygons, anticlockwise and not closed."""
    import shapely

    is_plain = shapely.get_type_id(shape) == shapely.GeometryType.POLYGON
    outer = [shapely.get_exterior_ring(shape)] if is_plain else shapely.get_exterior_ring(shapely.get_parts(shape))
    rings = [[(x, y) for x, y in shapely.get_coordinates(ring).tolist()[:-1]] for ring in outer]
    return [ring if area_and_centre(ring)[0] > 0 else ring[::-1] for ring in rings if ring]
