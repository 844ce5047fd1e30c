"""A sweep as SVG. Curves differ in dashes and markers as well as colour, so that they survive a grey print."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import cycle, groupby
from textwrap import wrap

import numpy as np

from keyjoint.arrays import NEWTONS_PER_KN, Floats
from keyjoint.drawing.svg import Child, Element, element, line, page, points, text
from keyjoint.methods import BY_NAME, CODES
from keyjoint.options import CALIBRATED, METHODS, VARIATIONAL
from keyjoint_report.appearance.palette import GREY, INK
from keyjoint_report.charts.captions import captions, title
from keyjoint_report.charts.sweep import CONNECTION, Sweep
from keyjoint_report.charts.variables import round_values

_WIDTH, _LEFT, _RIGHT, _TOP, _BOTTOM = 820, 74, 750, 92, 432
_STRIP_TOP, _STRIP_HEIGHT, _LEGEND_TOP, _LINE_HEIGHT = _BOTTOM + 52, 22, _BOTTOM + 104, 17
_GRID = "#e3e3e3"
_LETTER_WIDTH, _CAPTION_LETTERS = 6.6, 118
_MARKERS_ON_A_CURVE = 7
_WHOLE = "connection"


@dataclass(frozen=True)
class _Pen:
    colour: str
    dashes: str | None = None
    marker: tuple[tuple[float, float], ...] = ()
    width: float = 1.6

    def stroke(self, corners: list[tuple[float, float]]) -> Element:
        return element(
            "polyline",
            points=points(corners),
            fill="none",
            stroke=self.colour,
            stroke_width=self.width,
            stroke_dasharray=self.dashes,
            stroke_linejoin="round",
        )

    def mark(self, x: float, y: float) -> Element | None:
        outline = points((x + dx, y + dy) for dx, dy in self.marker)
        return element("polygon", points=outline, fill="white", stroke=self.colour) if outline else None


_CODE_PENS = (
    _Pen("#0072b2", "9 4", ((-3.5, -3.5), (3.5, -3.5), (3.5, 3.5), (-3.5, 3.5))),
    _Pen("#c44e00", "2 3", ((0, -5), (4.5, 3.5), (-4.5, 3.5))),
    _Pen("#8a6d00", "14 4", ((-5, -2), (5, -2), (5, 2), (-5, 2))),
    _Pen("#007f5f", "9 3 2 3", ((0, -5), (5, 0), (0, 5), (-5, 0))),
    _Pen("#a6418a", "4 4", ((0, 5), (4.5, -3.5), (-4.5, -3.5))),
)
_PENS = {
    VARIATIONAL: _Pen(GREY, "12 3", width=2.4),
    CALIBRATED: _Pen(INK, width=3),
    **dict(zip(CODES, cycle(_CODE_PENS))),
    _WHOLE: _Pen("#e69f00", width=5),
}
_TITLES = {name: method.title.split(",")[0] for name, method in BY_NAME.items()} | {_WHOLE: "The whole connection"}


@dataclass(frozen=True)
class _Frame:
    start: float
    stop: float
    highest: float

    def x(self, value: float) -> float:
        return _LEFT + (_RIGHT - _LEFT) * (value - self.start) / (self.stop - self.start)

    def y(self, strength: float) -> float:
        return _BOTTOM - (_BOTTOM - _TOP) * strength / self.highest


def draw(sweep: Sweep) -> str:
    curves = {name: sweep.table[f"{name}_kn"].to_numpy() for name in METHODS}
    if CONNECTION in sweep.table.columns:
        curves = {_WHOLE: sweep.table[CONNECTION].to_numpy()} | curves
    shear = abs(sweep.joint.shear.item()) / NEWTONS_PER_KN
    highest = max(np.nanmax(list(curves.values())), shear) or 1
    frame = _Frame(sweep.x[0], sweep.x[-1], 1.1 * highest)

    lines = [each for caption in captions(sweep) for each in wrap(caption, _CAPTION_LETTERS)]
    captions_top = _LEGEND_TOP + 22 * ((len(curves) + 2) // 3) + 8
    height = captions_top + _LINE_HEIGHT * len(lines)
    return page(
        _WIDTH,
        height,
        element("rect", width=_WIDTH, height=height, fill="white"),
        text(_LEFT, 28, title(sweep), font_size=16, font_weight="bold"),
        _modes(sweep, frame),
        _axes(sweep, frame),
        [_curve(name, sweep.x, curves[name], frame) for name in reversed(curves)],
        _own_values(sweep, frame, shear),
        _legend(curves),
        [text(_LEFT, captions_top + _LINE_HEIGHT * at, each, font_size=11, fill=GREY) for at, each in enumerate(lines)],
        title=title(sweep),
        fill=INK,
    )


def _axes(sweep: Sweep, frame: _Frame) -> Iterator[Child]:
    upper = sweep.span.upper_per_lower
    mpa_per_kn = NEWTONS_PER_KN / (sweep.joint.keys * sweep.joint.root_area).item()
    for value in round_values(frame.start, frame.stop, 10):
        yield line(frame.x(value), _TOP, frame.x(value), _BOTTOM, stroke=_GRID)
        yield text(frame.x(value), _BOTTOM + 17, _tick(value), text_anchor="middle")
    for value in round_values(frame.start * upper, frame.stop * upper, 10):
        yield line(frame.x(value / upper), _TOP - 5, frame.x(value / upper), _TOP, stroke=GREY)
        yield text(frame.x(value / upper), _TOP - 10, _tick(value), text_anchor="middle")
    for value in round_values(0, frame.highest, 9):
        yield line(_LEFT, frame.y(value), _RIGHT, frame.y(value), stroke=_GRID)
        yield text(_LEFT - 7, frame.y(value) + 4, _tick(value), text_anchor="end")
    for value in round_values(0, frame.highest * mpa_per_kn, 9):
        yield line(_RIGHT, frame.y(value / mpa_per_kn), _RIGHT + 5, frame.y(value / mpa_per_kn), stroke=GREY)
        yield text(_RIGHT + 9, frame.y(value / mpa_per_kn) + 4, _tick(value))
    yield element("rect", x=_LEFT, y=_TOP, width=_RIGHT - _LEFT, height=_BOTTOM - _TOP, fill="none", stroke=GREY)

    yield text((_LEFT + _RIGHT) / 2, _BOTTOM + 37, sweep.variable.lower_label, text_anchor="middle")
    yield text((_LEFT + _RIGHT) / 2, _TOP - 30, sweep.variable.upper_label, text_anchor="middle")
    for x, label in ((18, "Strength of the joint (kN)"), (_WIDTH - 14, "Over the keys' roots (MPa)")):
        yield text(0, 0, label, text_anchor="middle", transform=f"translate({x} {(_TOP + _BOTTOM) / 2}) rotate(-90)")


def _tick(value: float) -> str:
    return f"{value:,.10g}"


def _curve(name: str, x: Floats, strengths: Floats, frame: _Frame) -> Element | None:
    """Broken wherever the method has no value."""
    pen, has_value = _PENS[name], ~np.isnan(strengths)
    if not has_value.any():
        return None
    corners = list(zip(map(frame.x, x.tolist()), map(frame.y, strengths.tolist()), strict=True))
    pieces = [pen.stroke(corners[first : last + 1]) for is_on, first, last in _runs(has_value.tolist()) if is_on]
    # Staggered, so that curves which coincide still show their own markers.
    spacing = len(x) // _MARKERS_ON_A_CURVE
    marked = range(spacing * list(_PENS).index(name) // len(METHODS), len(x), spacing)
    return element(
        "g", element("title", _TITLES[name]), pieces, [pen.mark(*corners[at]) for at in marked if has_value[at]]
    )


def _modes(sweep: Sweep, frame: _Frame) -> Iterator[Child]:
    """A strip under the chart names the governing mode along the axis."""
    edges = [frame.x(value) for value in (frame.start, *(sweep.x[1:] + sweep.x[:-1]) / 2, frame.stop)]
    yield text(_LEFT - 7, _STRIP_TOP + 15, "Governs", text_anchor="end", font_size=11)
    unnamed: list[str] = []
    for number, (mode, first, last) in enumerate(_runs(sweep.table["failure_mode"].to_list())):
        left, right, label = edges[first], edges[last + 1], str(mode or "not covered").replace("_", " ")
        if mode is None:
            yield element("rect", x=left, y=_TOP, width=right - left, height=_BOTTOM - _TOP, fill="#f3f3f3")
        if number:
            yield line(left, _TOP, left, _BOTTOM, stroke="#999999", stroke_width=0.8)
        fill = "#f3f3f3" if mode is None else ("#dbe7f3", "#f6ecd6")[number % 2]
        box = {"x": left, "y": _STRIP_TOP, "width": right - left, "height": _STRIP_HEIGHT}
        yield element("rect", element("title", label), fill=fill, stroke="#999999", stroke_width=0.8, **box)
        if right - left < _LETTER_WIDTH * len(label):
            unnamed.append(f"{len(unnamed) + 1}: {label}")
            label = str(len(unnamed))
        yield text((left + right) / 2, _STRIP_TOP + 15, label, text_anchor="middle", font_size=11)
    if unnamed:
        yield text(_RIGHT, _STRIP_TOP - 5, ", ".join(unnamed), text_anchor="end", font_size=10)


def _own_values(sweep: Sweep, frame: _Frame, shear: float) -> Iterator[Child]:
    """Where the given joint stands, and what it must carry."""
    if shear:
        yield line(_LEFT, frame.y(shear), _RIGHT, frame.y(shear), stroke="#b00020")
        rounded = float(f"{shear:.4g}")
        label = f"design shear {_tick(rounded)} kN"
        yield text(_RIGHT - 6, frame.y(shear) - 5, label, text_anchor="end", font_size=11, fill="#b00020")
    if sweep.is_own_value_given and frame.start <= sweep.span.own <= frame.stop:
        x = frame.x(sweep.span.own)
        is_left = x < (_LEFT + _RIGHT) / 2
        yield line(x, _TOP, x, _BOTTOM, stroke=INK, stroke_dasharray="1 3")
        yield text(
            x + (5 if is_left else -5), _TOP + 14, "as given", text_anchor=None if is_left else "end", font_size=11
        )


def _legend(curves: dict[str, Floats]) -> Iterator[Child]:
    for place, (name, strengths) in enumerate(curves.items()):
        x, y = _LEFT + 232 * (place % 3), _LEGEND_TOP + 22 * (place // 3)
        if np.isnan(strengths).all():
            yield text(x, y, f"{_TITLES[name]}: no value", fill=GREY)
            continue
        yield _PENS[name].stroke([(x, y - 4), (x + 46, y - 4)])
        yield _PENS[name].mark(x + 23, y - 4)
        yield text(x + 54, y, _TITLES[name])


def _runs(values: list[object]) -> Iterator[tuple[object, int, int]]:
    """Each stretch of equal values, with its first and last place."""
    for value, group in groupby(range(len(values)), key=values.__getitem__):
        places = list(group)
        yield value, places[0], places[-1]
