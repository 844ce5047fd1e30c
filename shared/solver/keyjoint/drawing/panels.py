"""A joint's drawing is panels below each other, each with a heading, shapes and captions."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from textwrap import wrap
from typing import TypeAlias

from keyjoint.drawing.svg import FONT, Child, Element, element, line, page, points, text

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
