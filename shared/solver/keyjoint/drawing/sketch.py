"""A dimensioned view of a detail, in mm and in no format: reports turn it into SVG or DXF. y runs up."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

Point: TypeAlias = tuple[float, float]

PRECAST, INFILL, VOID, STOPPER, BARS, HIDDEN_BARS = "precast", "infill", "void", "stopper", "bars", "hidden bars"
_STEPS_IN_A_HALF_CIRCLE = 16


@dataclass(frozen=True)
class Area:
    layer: str
    corners: tuple[Point, ...]


@dataclass(frozen=True)
class Bar:
    """Seen from the side. With one point it is seen from its end."""

    path: tuple[Point, ...]
    diameter: float
    layer: str = BARS


@dataclass(frozen=True)
class Dimension:
    """Along x it stands below the view. Along y it stands to the left or, with a negative lane, to the right."""

    start: Point
    end: Point
    lane: int = 1  # counted outward

    @property
    def is_along_x(self) -> bool:
        return self.start[1] == self.end[1]

    @property
    def size(self) -> float:
        return math.dist(self.start, self.end)


@dataclass(frozen=True)
class Label:
    """It stands above the view, with a line to what it names."""

    target: Point
    words: str


Part: TypeAlias = Area | Bar | Dimension | Label


@dataclass(frozen=True)
class View:
    title: str
    parts: tuple[Part, ...]

    @classmethod
    def of(cls, title: str, parts: Iterable[Part]) -> "View":
        return cls(title, tuple(each for each in parts if not isinstance(each, Dimension) or each.size > 0))


def box(layer: str, low: Point, high: Point) -> Area:
    return Area(layer, (low, (high[0], low[1]), high, (low[0], high[1])))


def arc(centre: Point, radius: float, start: float, end: float) -> list[Point]:
    """The angles are in half turns."""
    steps = max(round(abs(end - start) * _STEPS_IN_A_HALF_CIRCLE), 1)
    turns = (math.pi * (start + (end - start) * step / steps) for step in range(steps + 1))
    return [(centre[0] + radius * math.cos(turn), centre[1] + radius * math.sin(turn)) for turn in turns]


def stadium(layer: str, centre: Point, width: float, height: float) -> Area:
    """A circle, where it is as wide as it is high."""
    radius = min(width, height) / 2
    across, up = width / 2 - radius, height / 2 - radius
    quarters = enumerate(((1, 1), (-1, 1), (-1, -1), (1, -1)))
    arcs = (arc((centre[0] + x * across, centre[1] + y * up), radius, at / 2, (at + 1) / 2) for at, (x, y) in quarters)
    return Area(layer, tuple(dict.fromkeys((round(x, 6), round(y, 6)) for each in arcs for x, y in each)))
