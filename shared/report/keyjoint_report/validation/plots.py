"""Tests against a method as SVG: for each basis, measured against calculated, and the ratio against three inputs."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from keyjoint.arrays import Floats, Integers, number_distinct
from keyjoint.drawing.svg import Child, Element, element, line, page, points, text
from keyjoint.specimens import BASES, MixedSpecimens, Specimens
from keyjoint_report.appearance.palette import GREY, INK
from keyjoint_report.charts.variables import round_values

_SIDE, _LEFT, _GAP, _TOP, _ROW = 220, 62, 70, 104, 316
_RED, _GRID = "#b00020", "#e3e3e3"
_RATIO = "Measured over calculated"
# Kinds differ in shape as well as colour, so that they survive a grey print.
_MARKS = (
    ("#0072b2", ((-2.4, -2.4), (2.4, -2.4), (2.4, 2.4), (-2.4, 2.4))),
    ("#c44e00", ((0, -3.4), (3, 2.4), (-3, 2.4))),
    ("#007f5f", ((0, -3.4), (3.4, 0), (0, 3.4), (-3.4, 0))),
    ("#a6418a", ((0, 3.4), (3, -2.4), (-3, -2.4))),
    (GREY, ((-3.4, -1.2), (3.4, -1.2), (3.4, 1.2), (-3.4, 1.2))),
)
_LONGEST_KIND = 24


@dataclass(frozen=True)
class _Axis:
    label: str
    low: float
    high: float
    is_logarithmic: bool = False

    def place(self, value: float) -> float:
        """From 0 to _SIDE."""
        if self.is_logarithmic:
            return _SIDE * math.log(value / self.low) / math.log(self.high / self.low)
        return _SIDE * (value - self.low) / (self.high - self.low)

    @property
    def ticks(self) -> list[float]:
        if not self.is_logarithmic:
            return round_values(self.low, self.high, 6).tolist()
        steps = (1, 2, 5) if self.high / self.low < 100 else (1,)
        powers = range(math.floor(math.log10(self.low)), math.ceil(math.log10(self.high)) + 1)
        return [tick for power in powers for step in steps if self.low <= (tick := step * 10.0**power) <= self.high]


def plots(specimens: Specimens | MixedSpecimens, strengths: Mapping[str, Floats], method: str) -> str:
    """`strengths` are one method's, in kN, by basis."""
    kind, kinds = number_distinct(specimens.labels["kind"].tolist())
    kind = np.minimum(kind, len(_MARKS) - 1)
    width, height = _LEFT + 4 * (_SIDE + _GAP) - 40, _TOP + _ROW * len(strengths) - 40
    title = f"Laboratory tests against {method}"
    rows = [
        element("g", _row(specimens, kn, kind, basis), transform=f"translate({_LEFT} {_TOP + _ROW * place})")
        for place, (basis, kn) in enumerate(strengths.items())
    ]
    return page(
        width,
        height,
        element("rect", width=width, height=height, fill="white"),
        text(_LEFT, 28, title, font_size=16, font_weight="bold"),
        text(_LEFT, 50, "A test below the red line failed under its calculated strength.", fill=GREY),
        _legend(kinds),
        rows,
        title=title,
        fill=INK,
    )


def _row(specimens: Specimens | MixedSpecimens, kn: Floats, kind: Integers, basis: str) -> Iterator[Child]:
    yield text(0, -14, f"{basis.replace('_', ' ').capitalize()} basis. {BASES[basis]}", font_weight="bold")
    known = ~np.isnan(kn)
    if not known.any():
        yield text(0, 20, "The method gives none of these tests a strength.", fill=GREY)
        return
    measured, kn, kind = specimens.failure_kn[known], kn[known], kind[known]
    ends = min(measured.min(), kn.min()) / 1.6, max(measured.max(), kn.max()) * 1.6
    ratio, ratio_axis = measured / kn, _Axis(_RATIO, 0, max(1.5, 1.05 * (measured / kn).max()))
    panels = [(_Axis("Calculated (kN)", *ends, True), _Axis("Measured (kN)", *ends, True), kn, measured)]
    against = {
        "Key height (mm)": specimens.sizes("height")[known],
        "Key depth (mm)": specimens.sizes("depth")[known],
        "Measured fc (MPa)": specimens.fc[known],
    }
    against = {label: values for label, values in against.items() if (values > 0).any()}
    panels += [(_Axis(label, 0, 1.05 * np.nanmax(xs)), ratio_axis, xs, ratio) for label, xs in against.items()]
    for place, (across, up, xs, ys) in enumerate(panels):
        tests = zip(xs, ys, kind, strict=True)
        marks = [_mark(across.place(x), _SIDE - up.place(y), each) for x, y, each in tests if x > 0]
        level = _SIDE - up.place(1)
        unity = line(0, _SIDE, _SIDE, 0, stroke=_RED) if place == 0 else line(0, level, _SIDE, level, stroke=_RED)
        yield element("g", _axes(across, up), marks, unity, transform=f"translate({place * (_SIDE + _GAP)} 0)")


def _axes(across: _Axis, up: _Axis) -> Iterator[Element]:
    for tick in across.ticks:
        yield line(across.place(tick), 0, across.place(tick), _SIDE, stroke=_GRID)
        yield text(across.place(tick), _SIDE + 14, f"{tick:,.10g}", text_anchor="middle", font_size=10)
    for tick in up.ticks:
        y = _SIDE - up.place(tick)
        yield line(0, y, _SIDE, y, stroke=_GRID)
        yield text(-5, y + 3, f"{tick:,.10g}", text_anchor="end", font_size=10)
    yield element("rect", width=_SIDE, height=_SIDE, fill="none", stroke=GREY)
    yield text(_SIDE / 2, _SIDE + 32, across.label, text_anchor="middle")
    yield text(0, 0, up.label, text_anchor="middle", transform=f"translate(-42 {_SIDE / 2}) rotate(-90)")


def _mark(x: float, y: float, kind: int) -> Element:
    colour, corners = _MARKS[kind]
    return element("polygon", points=points((x + dx, y + dy) for dx, dy in corners), fill="none", stroke=colour)


def _legend(kinds: list[str]) -> Iterator[Element]:
    names = kinds if len(kinds) <= len(_MARKS) else [*kinds[: len(_MARKS) - 1], "others"]
    for place, name in enumerate(names if any(names) else ()):
        yield _mark(_LEFT + 4 + 200 * place, 65, place)
        yield text(_LEFT + 14 + 200 * place, 69, name[:_LONGEST_KIND] or "(none)")
