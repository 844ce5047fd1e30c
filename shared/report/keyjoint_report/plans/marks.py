"""How a joint is marked on a plan. Each kind of mark has its own shape or letter, so colour only repeats it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from string import ascii_uppercase

from keyjoint.drawing.svg import Element, element, number, points, text
from keyjoint_report.appearance import phrases
from keyjoint_report.appearance.palette import CODE_ONLY, INK, VERDICT_COLOURS
from keyjoint_report.plans.spots import Spot

UTILISATION, DETAIL = "utilisation", "detail"
COLOURINGS = (UTILISATION, DETAIL)
LABELS = phrases.VERDICT_LABELS | {CODE_ONLY: phrases.METHOD_ONLY_LABEL}

_WHITE = "#ffffff"
# A passing joint is a disc that fills by quarters.
_SHADES = {0.5: "#4f9d69", 0.75: "#2b7a78", 0.9: "#b58100", 1.0: "#c45500"}
_SIGNS = {"fail": "×", "invalid": "!", "not_covered": "?", "no_load": "0", CODE_ONLY: "Δ"}
# Light enough for a dark letter, and apart for the commoner kinds of colour blindness.
_DETAIL_COLOURS = ("#a6d8f5", "#f5c451", "#8fd9b6", "#e9b3d4", "#c9c2f5", "#f7f08a", "#f5b08c", "#d9d9d9")


@dataclass(frozen=True)
class Mark:
    rank: float  # its place in the legend
    meaning: str
    fill: str
    quarters: int = 0
    letter: str = ""
    is_alarm: bool = False  # a dark square

    def drawn(self, x: float, y: float, radius: float) -> list[Element]:
        ink = _WHITE if self.is_alarm else INK
        size = radius * (1.7 if self.is_alarm else 1.35 if len(self.letter) < 2 else 0.95)
        letter = text(
            x, y + 0.36 * size, self.letter, font_size=size, font_weight="bold", text_anchor="middle", fill=ink
        )
        if self.is_alarm:
            side = 2 * radius
            return [element("rect", x=x - radius, y=y - radius, width=side, height=side, fill=self.fill), letter]
        fill = self.fill if self.letter or self.quarters == len(_SHADES) else _WHITE
        disc = element("circle", cx=x, cy=y, r=radius, fill=fill, stroke=INK, stroke_width=radius / 10)
        if self.letter or self.quarters == len(_SHADES):
            return [disc, letter] if self.letter else [disc]
        turn = self.quarters * math.pi / 2
        start, end = points([(x, y - radius)]), points([(x + radius * math.sin(turn), y - radius * math.cos(turn))])
        arc = f"A{number(radius)},{number(radius)} 0 {int(turn > math.pi)} 1 {end}"
        return [disc, element("path", d=f"M{points([(x, y)])} L{start} {arc} Z", fill=self.fill)]


def mark_of(spot: Spot, colouring: str, details: Sequence[str]) -> Mark:
    """A joint that does not pass shows that on either plan, so that no plan can hide it."""
    if spot.tone != "pass":
        rank = len(details) + len(_SHADES) + list(_SIGNS).index(spot.tone) + 1
        return Mark(rank, LABELS[spot.tone], VERDICT_COLOURS[spot.tone][0], letter=_SIGNS[spot.tone], is_alarm=True)
    if colouring == UTILISATION:
        return next(mark for limit, mark in zip(_SHADES, shades(), strict=True) if (spot.utilisation or 0) <= limit)
    if spot.detail not in details:
        return Mark(len(details), "No detail", _WHITE, letter="–")
    place = details.index(spot.detail)
    return Mark(place, spot.detail or "", _DETAIL_COLOURS[place % len(_DETAIL_COLOURS)], letter=detail_letter(place))


def shades() -> list[Mark]:
    listed = enumerate(_SHADES.items(), start=1)
    return [Mark(quarters, f"up to {limit:.2f}", fill, quarters) for quarters, (limit, fill) in listed]


def detail_letter(place: int) -> str:
    """A to Z, then AA."""
    more, last = divmod(place, len(ascii_uppercase))
    return (detail_letter(more - 1) if more else "") + ascii_uppercase[last]
