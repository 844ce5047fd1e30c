"""The joints between two bodies: where they face each other across a gap, or one lies on the other."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np
import shapely
from scipy.sparse.csgraph import connected_components

from keyjoint_schedule.contacts.around import CLASH, outline_sides, overlaps
from keyjoint_schedule.contacts.bodies import Body, Level
from keyjoint_schedule.contacts.facing import ROUNDING, facing
from keyjoint_schedule.contacts.rings import Point, Side, Span

_LEAST_FACE = 0.045  # less is an edge or a corner
_WIDEST_FACE = 1.5  # more both ways is a cavity between two leaves
_STEP, _MOST_BANDS = 0.1, 40
_FLATTEST_BEAM = 3.0  # width over height
_WIDEST_COLUMN = 1.5
_LEAST_TURN = 0.9  # the cosine of the least angle that makes a corner


@dataclass(frozen=True)
class Meeting:
    is_vertical: bool  # the way that its length runs
    length: float
    middle: tuple[float, float, float]
    line: Side  # in plan
    gap: float
    is_bed: bool = False  # one body lies on the other


class _Face(NamedTuple):
    """Over one band of height."""

    band: Span
    line: Side  # in the middle of the gap
    gap: float


def meetings(pairs: Sequence[tuple[Body, Body]], gap: float) -> list[list[Meeting]]:
    """For each pair. Two bodies may meet at several places, and both side by side and on a bed."""
    bands = [(place, band) for place, pair in enumerate(pairs) for band in _bands(*pair)]
    sections = [[body.section(Level(sum(band) / 2)) for body in pairs[place]] for place, band in bands]
    stretches = facing([outline_sides(own) for own, _ in sections], [other for _, other in sections], gap)
    faces: dict[int, list[_Face]] = defaultdict(list)
    for (place, band), sides, (_, other) in zip(bands, stretches, sections, strict=True):
        for side in (side for side in sides if math.dist(*side) >= _LEAST_FACE):
            apart = other.distance(shapely.points(_middle(side)))
            faces[place].append(_Face(band, _moved_out(side, apart / 2), apart))
    return [
        [*_side_by_side(faces[place], first, second, gap), *_beds(first, second, gap), *_beds(second, first, gap)]
        for place, (first, second) in enumerate(pairs)
    ]


def open_corner(first: Body, second: Body, gap: float) -> Meeting | None:
    """Two walls that meet only edge to edge, and leave their corner to the infill. Its gap is from end to end."""
    low, high = max(first.bottom, second.bottom), min(first.top, second.top)
    axes = first.axis, second.axis
    are_walls = all(min(high - low, axis.length) > 2 * axis.width for axis in axes)
    if not are_walls or abs(np.dot(axes[0].direction, axes[1].direction)) > _LEAST_TURN:
        return None
    bands = [
        (bottom, top)
        for bottom, top in _bands(first, second)
        if shapely.dwithin(*(body.section(Level((bottom + top) / 2)) for body in (first, second)), gap + ROUNDING)
    ]
    ends = ([axis.point(along) for along in (0, axis.length)] for axis in axes)
    start, end = min(product(*ends), key=lambda pair: math.dist(*pair))
    apart, height = math.dist(start, end), sum(top - bottom for bottom, top in bands)
    if height < _LEAST_FACE or apart > gap + axes[0].width + axes[1].width:
        return None
    return Meeting(True, height, (*_middle((start, end)), (bands[0][0] + bands[-1][1]) / 2), (start, end), apart)


def _bands(first: Body, second: Body) -> list[tuple[float, float]]:
    """The stretches of height that both have, within each of which neither changes much."""
    low, high = max(first.bottom, second.bottom), min(first.top, second.top)
    if high - low < _LEAST_FACE:
        return []
    levels = [np.array([low, high])]
    for body in (body for body in (first, second) if not body.is_prism):
        heights = body.triangles[:, :, 2]
        levels.append(heights.ravel())
        normals = np.cross(*np.diff(body.triangles, axis=1).transpose(1, 0, 2))
        tilt = np.abs(normals[:, 2]) / np.maximum(np.linalg.norm(normals, axis=1), 1e-12)
        if ((tilt > 0.02) & (tilt < 0.999) & (np.ptp(heights, axis=1) > _STEP)).any():
            levels.append(np.arange(low, high, _STEP))
    edges = np.unique(np.round(np.clip(np.concatenate(levels), low, high), 3))
    if len(edges) > _MOST_BANDS:
        edges = edges[np.linspace(0, len(edges) - 1, _MOST_BANDS).round().astype(int)]
    return list(pairwise(edges.tolist()))


def _moved_out(side: Side, by: float) -> Side:
    (x0, y0), (x1, y1) = side
    shift = by / math.dist(*side)
    dx, dy = (y1 - y0) * shift, (x0 - x1) * shift
    return (x0 + dx, y0 + dy), (x1 + dx, y1 + dy)


def _side_by_side(faces: list[_Face], first: Body, second: Body, gap: float) -> list[Meeting]:
    found = []
    for group in _grouped(faces, gap + CLASH):
        main = max(group, key=lambda face: math.dist(*face.line) * (face.band[1] - face.band[0]))
        widths = dict.fromkeys((face.band for face in group), 0.0)
        for face in group:
            widths[face.band] += math.dist(*face.line) if _is_parallel(face.line, main.line) else 0
        height, width = sum(high - low for low, high in widths), max(widths.values())
        if height >= _LEAST_FACE and min(width, height) <= _WIDEST_FACE:
            is_vertical = height >= width or any(
                _is_end_of_a_beam(main.line, *pair) for pair in ((first, second), (second, first))
            )
            middle = *_middle(main.line), sum((high - low) * (high + low) / 2 for low, high in widths) / height
            found.append(Meeting(is_vertical, height if is_vertical else width, middle, main.line, main.gap))
    return found


def _grouped(faces: list[_Face], reach: float) -> list[list[_Face]]:
    """Those that lie within reach of each other in plan are one joint."""
    if len(faces) < 2:
        return [faces] if faces else []
    lines = shapely.linestrings([face.line for face in faces])
    count, groups = connected_components(shapely.distance(lines[:, None], lines) <= reach)
    return [[face for face, own in zip(faces, groups, strict=True) if own == group] for group in range(count)]


def _is_parallel(side: Side, other: Side) -> bool:
    (ax, ay), (bx, by) = ((end[0] - start[0], end[1] - start[1]) for start, end in (side, other))
    return ax * bx + ay * by > 0.9 * math.hypot(ax, ay) * math.hypot(bx, by)


def _is_end_of_a_beam(line: Side, body: Body, other: Body) -> bool:
    """Its keys lie above each other, even where it is wider than it is deep."""
    axis = body.axis
    is_across = abs(axis.along(line[1]) - axis.along(line[0])) < 0.7 * math.dist(*line)
    height = other.top - other.bottom
    if is_across and other.axis.length <= min(_WIDEST_COLUMN, height / 2) and body.top - body.bottom < axis.length:
        return True
    return is_across and 2 * axis.width < axis.length and axis.width <= _FLATTEST_BEAM * (body.top - body.bottom)


def _beds(lower: Body, upper: Body, gap: float) -> list[Meeting]:
    if upper.bottom < lower.bottom + _LEAST_FACE:
        return []
    top = lower.tops(Level(round(upper.bottom, 4)), gap + ROUNDING, CLASH)
    if top.is_empty:
        return []
    found = []
    for _, part in overlaps([top], [upper.section(Level(round(upper.bottom + CLASH / 4, 4)))]):
        axis = Body(part, 0, 0).axis
        if _LEAST_FACE <= axis.width <= _WIDEST_FACE:
            line, z = (axis.start, axis.point(axis.length)), (min(lower.top, upper.bottom) + upper.bottom) / 2
            found.append(
                Meeting(False, axis.length, (*_middle(line), z), line, max(upper.bottom - lower.top, 0), is_bed=True)
            )
    return found


def _middle(line: Side) -> Point:
    return (line[0][0] + line[1][0]) / 2, (line[0][1] + line[1][1]) / 2
