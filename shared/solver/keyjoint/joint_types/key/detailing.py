"""Keys as the factory needs them drawn. In a section x runs from the member's face into it, and y along the keys."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from keyjoint.drawing.sketch import INFILL, PRECAST, Area, Bar, Dimension, Label, Part, Point, View, arc, box, stadium
from keyjoint.joint_types.bar_runs import HOOKED, WELDED
from keyjoint.joint_types.protocol import Detailed, PlacedBars

_MOST_ALONG, _MOST_ACROSS, _MOST_DOTS = 3, 8, 12
_LEVELS = {"bars": "upper_level", "lower_bars": "lower_level"}


def key_views(one: Detailed[Any]) -> list[View]:
    joint = one.joint
    along, across = len(key_middles(joint)), min(int(joint.keys_across.item()), _MOST_ACROSS)
    shown = f", {along * across} of {joint.keys.item():g} keys" if along * across < joint.keys.item() else ""
    return [
        View.of("Section through the keys", profile(one)),
        View.of(f"Elevation of the member's face{shown}", _face(one, across)),
    ]


def key_middles(joint: Any) -> list[float]:
    """Of the keys in line that are drawn. With no pitch, the teeth are as high as the keys."""
    count, pitch = int(joint.keys_along.item()), joint.pitch.item()
    count = count if count <= 2 * _MOST_ALONG else _MOST_ALONG
    return [
        (place - (count - 1) / 2) * (2 * joint.height.item() if math.isnan(pitch) else pitch) for place in range(count)
    ]


def profile(one: Detailed[Any], reach: float = 0) -> Iterator[Part]:
    """`reach` is how far into the members other bars go."""
    joint, middles = one.joint, key_middles(one.joint)
    height, depth, seam = joint.height.item(), joint.depth.item(), joint.seam_width.item()
    slope, arm = depth * math.tan(math.radians(joint.face_angle.item())), _lever_arm(one)
    half = max(middles[-1] + height, 0.6 * arm)
    reach = max([reach, 2 * depth, height, *((bars.length - seam) / 2 for bars in one.of(*_LEVELS))]) + 0.4 * height
    face: list[Point] = [(0, -half)]
    for y in middles:
        face += [
            (0, y - height / 2),
            (depth, y - height / 2 + slope),
            (depth, y + height / 2 - slope),
            (0, y + height / 2),
        ]
    face.append((0, half))
    other = [(-seam - x, y) for x, y in face] if seam else [(-reach, -half), (-reach, half)]
    yield Area(PRECAST, (*face, (reach, half), (reach, -half)))
    yield Area(INFILL, (*face, *reversed(other)))
    if seam:
        yield Area(PRECAST, (*other, (-seam - reach, half), (-seam - reach, -half)))
        yield Dimension((-seam, -half), (0, -half), 2)
    low = middles[0] - height / 2
    yield Dimension((0, low), (depth, low))
    yield Dimension((0, low), (0, low + height), -1)
    if len(middles) > 1 and not math.isnan(joint.pitch.item()):
        yield Dimension((0, low), (0, low + joint.pitch.item()), -2)
    yield Label((depth / 4, middles[-1] + 0.3 * height), infill_words(one, joint.face_angle.item()))
    yield from bars_from_the_side(one, middles, lambda bars: (bars.length - seam) / 2)
    yield from moment_bars_from_the_side(one, arm / 2, -seam - reach, reach)
    if arm:
        yield Dimension((-seam - reach, -arm / 2), (-seam - reach, arm / 2))


def infill_words(one: Detailed[Any], face_angle: float = 0) -> str:
    return f"infill {one.concrete}" + (f", faces at {face_angle:g}°" if face_angle else "")


def bars_from_the_side(
    one: Detailed[Any], middles: Sequence[float], inside: Callable[[PlacedBars], float]
) -> Iterator[Part]:
    """`inside` says how far some bars reach into the member."""
    height, lengths = one.joint.height.item(), set[str]()
    for place, bars in enumerate(one.of(*_LEVELS)):
        end, level = inside(bars), getattr(one.joint, _LEVELS[bars.column]).item()
        start, levels = end - bars.length, [y + (level - 0.5) * height for y in middles]
        for y in levels:
            yield Bar(bent(start, end, y, bars), bars.thickness)
            if bars.shape == WELDED:
                yield from (Bar(((x, y + bars.thickness),), bars.thickness) for x in (start + 20, end - 20))
        yield Label((start * (0.8 - 0.2 * (place % 3)), levels[-1]), bars.words)
        if not lengths:
            yield Dimension((0, middles[0] - height / 2), (end, middles[0] - height / 2), 3)
            yield Dimension((start, levels[0]), (end, levels[0]), 4)
        if bars.column not in lengths:
            bottom = middles[0] - height / 2
            yield Dimension((start, bottom), (start, levels[0]), len(lengths) + 1 + bool(_lever_arm(one)))
        lengths.add(bars.column)


def bent(start: float, end: float, y: float, bars: PlacedBars) -> tuple[Point, ...]:
    """Along x, with its hooks."""
    if bars.shape != HOOKED:
        return (start, y), (end, y)
    radius, tail = 2.5 * bars.thickness, 5 * bars.thickness
    left, right = start + radius + bars.thickness / 2, end - radius - bars.thickness / 2
    hooks = *arc((left, y - radius), radius, 1.5, 0.5), *arc((right, y - radius), radius, 0.5, -0.5)
    return (left + tail, y - 2 * radius), *hooks, (right - tail, y - 2 * radius)


def moment_bars_from_the_side(one: Detailed[Any], level: float, start: float, end: float) -> Iterator[Part]:
    """They go on beyond the view."""
    for bars in one.of("top_bars", "bottom_bars"):
        y = level if bars.column == "top_bars" else -level
        yield Bar(((start, y), (end, y)), bars.thickness)
        yield Label((end * (0.8 if bars.column == "top_bars" else 0.9), y), bars.words)


def key_from_the_front(one: Detailed[Any], centre: Point, layer: str = INFILL) -> Iterator[Part]:
    """With its bars, if it is filled."""
    joint, (x, y) = one.joint, centre
    width, height, is_rounded = joint.width.item(), joint.height.item(), (joint.is_round | joint.is_oval).item()
    if is_rounded:
        yield stadium(layer, centre, width, height)
    else:
        yield box(layer, (x - width / 2, y - height / 2), (x + width / 2, y + height / 2))
    for column, level in _LEVELS.items() if layer == INFILL else ():
        sizes = [
            bars.thickness
            for bars in one.of(column)
            for _ in range(min(round(bars.count / joint.keys.item()) or 1, _MOST_DOTS))
        ]
        for place, size in enumerate(sizes):
            offset = (0.7 if is_rounded else 0.9) * width * ((place + 0.5) / len(sizes) - 0.5)
            yield Bar(((x + offset, y + (getattr(joint, level).item() - 0.5) * height),), size)


def _face(one: Detailed[Any], across: int) -> Iterator[Part]:
    """No column gives the distance between keys side by side, so it has no dimension."""
    joint, middles = one.joint, key_middles(one.joint)
    width, height, arm = joint.width.item(), joint.height.item(), _lever_arm(one)
    pitch, half = width + 0.5 * min(width, height), max(middles[-1] + height, 0.6 * arm)
    whole = across * pitch + 0.5 * min(width, height)
    yield box(PRECAST, (0, -half), (whole, half))
    places = [whole / 2 + (place - (across - 1) / 2) * pitch for place in range(across)]
    for centre in ((x, y) for x in places for y in middles):
        yield from key_from_the_front(one, centre)
    for bars in one.of("top_bars", "bottom_bars"):
        count, y = min(int(bars.count), _MOST_DOTS), arm / 2 if bars.column == "top_bars" else -arm / 2
        yield from (Bar(((whole * (place + 0.5) / count, y),), bars.thickness) for place in range(count))
    left, low = places[0] - width / 2, middles[0] - height / 2
    yield Dimension((left, low), (left + width, low))
    yield Dimension((left, low), (left, low + height))
    counts = f"{joint.keys_across.item():g} across × {joint.keys_along.item():g} in line"
    yield Label((places[0], middles[-1] + 0.35 * height), f"keys: {counts}")


def _lever_arm(one: Detailed[Any]) -> float:
    return float(one.joint.lever_arm.item()) if one.of("top_bars", "bottom_bars") else 0.0
