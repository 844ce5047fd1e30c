"""A joint's drawing is panels below each other, each with a heading, shapes and captions."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from textwrap import wrap
from typing import Self, TypeAlias

from keyjoint.drawing.svg import FONT, Child, Element, Value, element, line, page, points, text

Point: TypeAlias = tuple[float, float]

WIDTH = 440
INK, GREY, RED, BLUE = "#1a1a1a", "#555555", "#c1121f", "#0b5394"
INFILL, PRECAST = "#f6efdc", "#d9dde1"
_LINE_HEIGHT, _CAPTION_LETTERS = 15, 66


@dataclass(frozen=True)
class Panel:
    heading: str
    shapes: Sequence[Child]  # WIDTH wide, from under the heading
    height: float  # from the top to the first caption
    captions: Sequence[str]


def picture(panels: Sequence[Panel], title: str, font: str = FONT, font_size: float = 12) -> str:
    """A narrower font than the usual one may be larger."""
    groups, top = [], 0.0
    for panel in panels:
        captions = [part for sentence in panel.captions for part in wrap(sentence, _CAPTION_LETTERS)]
        lines = [text(6, panel.height + _LINE_HEIGHT * place, words) for place, words in enumerate(captions)]
        heading = text(6, 16, panel.heading, font_weight="bold")
        groups.append(element("g", heading, panel.shapes, lines, transform=f"translate(0 {top:g})"))
        top += panel.height + _LINE_HEIGHT * len(captions)
    paper = element("rect", width=WIDTH, height=top, fill="white")
    title += ". ".join(panel.heading for panel in panels)
    return page(WIDTH, top, paper, groups, title=title, font_family=font, font_size=font_size, fill=INK)


def arrow(tail: Point, tip: Point, colour: str) -> Element:
    angle = math.atan2(tip[1] - tail[1], tip[0] - tail[0])
    barbs = [(tip[0] - 8 * math.cos(angle + turn), tip[1] - 8 * math.sin(angle + turn)) for turn in (-0.38, 0.38)]
    neck = (barbs[0][0] + barbs[1][0]) / 2, (barbs[0][1] + barbs[1][1]) / 2
    head = element("polygon", points=points([tip, *barbs]), fill=colour)
    return element("g", line(*tail, *neck, stroke=colour, stroke_width=1.3), head)


@dataclass(frozen=True)
class Frame:
    """Puts millimetres on the page, at one scale for both axes and with y upward."""

    scale: float
    origin: Point

    @classmethod
    def fitting(cls, low: Point, high: Point, left: float, top: float, width: float, height: float) -> Self:
        """The rectangle from `low` to `high` is centred in that box on the page."""
        scale = min(width / (high[0] - low[0]), height / (high[1] - low[1]))
        middle = (low[0] + high[0]) / 2, (low[1] + high[1]) / 2
        return cls(scale, (left + width / 2 - scale * middle[0], top + height / 2 + scale * middle[1]))

    def at(self, x: float, y: float) -> Point:
        return self.origin[0] + self.scale * x, self.origin[1] - self.scale * y

    def path(self, corners: Iterable[Point], colour: str, width: float, **looks: Value) -> Element:
        placed = points(self.at(*corner) for corner in corners)
        return element("polyline", points=placed, fill="none", stroke=colour, stroke_width=width, **looks)

    def area(self, corners: Iterable[Point], fill: str, **looks: Value) -> Element:
        outline: dict[str, Value] = {"stroke": INK, "stroke_width": 0.8}
        return element("polygon", points=points(self.at(*each) for each in corners), fill=fill, **outline | looks)

    def box(self, low: Point, high: Point, fill: str, radius: float = 0) -> Element:
        (left, bottom), (right, top) = self.at(*low), self.at(*high)
        size: dict[str, Value] = {"width": right - left, "height": bottom - top, "rx": radius * self.scale or None}
        return element("rect", x=left, y=top, **size, fill=fill, stroke=INK, stroke_width=0.8)

    def dimension(self, start: Point, end: Point, offset: float, words: str) -> list[Element]:
        """Along either axis, `offset` pixels below or to the right, with its words on the far side."""
        (x1, y1), (x2, y2), outward = self.at(*start), self.at(*end), math.copysign(1, offset)
        if start[1] == end[1]:
            y = y1 + offset
            strokes = [(x1, y, x2, y), *((x, y - 4, x, y + 4) for x in (x1, x2))]
            label = text((x1 + x2) / 2, y + 4.5 + 10.5 * outward, words, text_anchor="middle")
        else:
            x = x1 + offset
            strokes = [(x, y1, x, y2), *((x - 4, y, x + 4, y) for y in (y1, y2))]
            turn = f"translate({x + 4.5 + 10.5 * outward:.1f} {(y1 + y2) / 2:.1f}) rotate(-90)"
            label = text(0, 0, words, text_anchor="middle", transform=turn)
        return [*(line(*stroke, stroke=GREY, stroke_width=0.7) for stroke in strokes), label]
