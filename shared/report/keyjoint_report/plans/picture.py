"""One storey's plan. The model's x runs to the right and its y up."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from statistics import median
from typing import TypeAlias

import polars as pl

from keyjoint.drawing.svg import FONT, Child, Element, element, line, page, points, text
from keyjoint_checking.results import needs_attention
from keyjoint_report.appearance import phrases
from keyjoint_report.appearance.palette import GREY, INK
from keyjoint_report.plans import surroundings
from keyjoint_report.plans.marks import LABELS, UTILISATION, Mark, mark_of, shades
from keyjoint_report.plans.spots import Point, Spot, shapes_of, spots_of
from keyjoint_schedule.rules import BEARING, TRIMMER
from keyjoint_schedule.rules.plan_shapes import PlanShape, ShapeKind

_FIT, _LARGEST = (760.0, 600.0), 4_000.0
_MARGIN, _LINE = 16.0, 22.0
_LEAST_PLANK, _RADII = 15.0, (3.5, 9.0)  # in pixels
_LETTER = 0.62  # a letter's width over the font's size
_LONGEST_NAME, _MOST_IN_LEGEND = 48, 30
_PLANK, _FAILING_PLANK = "#f1f3f5", "#fbe3e3"
_BEYOND = 1.0  # in metres
_MOST_KINDS, _MOST_STACKED = 20, 3
_LYING = (BEARING, TRIMMER)
_NUMBER = re.compile(r" no\. \d+")

# A line of the legend: its words, and what draws its sign around a point.
_Entry: TypeAlias = tuple[str, Callable[[float, float], Child]]


@dataclass(frozen=True)
class _View:
    left: float
    top: float
    scale: float  # pixels in a metre
    width: float
    height: float
    radius: float

    def __call__(self, point: Point) -> Point:
        return (point[0] - self.left) * self.scale, (self.top - point[1]) * self.scale


def plan_svg(
    rows: pl.DataFrame,
    storey: str | None,
    colouring: str = UTILISATION,
    details: Sequence[str] = (),
    link: Callable[[int], str] | None = None,
    total: int | None = None,
    font: str = FONT,
    marker: Callable[[Spot], Mark] | None = None,
) -> str | None:
    """`rows` are the `plan_rows` of the storey. None if no joint has a location.

    `details` gives the order of their letters, and `link` the address of a result's sheet. `total` is the number of
    the storey's joints, where `rows` are only the worst of them. `marker` gives marks of another colouring.
    """
    spots = spots_of(rows)
    if not spots:
        return None
    names = [*details, *sorted({spot.detail for spot in spots if spot.detail} - set(details))]
    marks = [marker(spot) if marker else mark_of(spot, colouring, names) for spot in spots]
    planks: dict[tuple[Point, ...], list[Spot]] = defaultdict(list)
    for spot in spots:
        planks[spot.outline].append(spot)
    planks.pop((), None)
    shapes = shapes_of(rows)
    bounds = _bounds(spots, list(planks), shapes)
    shapes = surroundings.within(shapes, bounds)
    view = _view(spots, list(planks), shapes)
    kinds = sorted({spot.kind for spot in spots if spot.kind and not spot.outline})
    # Numbers tell the kinds of the joints that are no plank's end, where there is more than one sort to tell apart.
    kinds = kinds[:_MOST_KINDS] if len(kinds) + bool(planks) > 1 else []
    heading = f"{_short(storey) if storey else 'Plan'}: {phrases.counted(len(spots), 'joint')} by {colouring}"
    if left_out := (total or rows.height) - len(spots):
        failing = rows.filter(needs_attention()).height - sum(spot.tone != "pass" for spot in spots)
        heading += f"; {left_out:,} more not shown" + (f", {failing:,} of them needing attention" if failing else "")

    rim = 2 * surroundings.BUBBLE if any(shape.kind == ShapeKind.GRID for shape in shapes) else 0
    width = max(view.width + 2 * rim, _FIT[0]) + 2 * _MARGIN
    entries = _legend_entries([*shades() * (colouring == UTILISATION), *marks], spots, kinds, shapes)
    legend, legend_height = _legend(entries, width)
    top = _LINE + legend_height + _MARGIN + view.radius + rim
    taken: Counter[Point] = Counter()
    floor = element(
        "g",
        [_plank(outline, ends, view) for outline, ends in planks.items()],
        [surroundings.drawn(shape, view, _short(shape.label)) for shape in shapes],
        [_plank_name(outline, ends, view) for outline, ends in planks.items()],
        [_joint(spot, mark, view, link, kinds, taken) for spot, mark in zip(spots, marks, strict=True)],
        transform=f"translate({points([((width - view.width) / 2, top)])})",
    )
    height = top + view.height + view.radius + 2 * _MARGIN + 4 + rim
    return page(
        width,
        height,
        element("rect", width=width, height=height, fill="#ffffff"),
        text(_MARGIN, _LINE - 4, heading, font_size=14, font_weight="bold", fill=INK),
        legend,
        floor,
        _scale_bar(view, height - _MARGIN + 4),
        title=heading,
        font_family=font,
        role="group" if link else "img",
    )


def _bounds(spots: list[Spot], outlines: list[tuple[Point, ...]], shapes: list[PlanShape]) -> surroundings.Bounds:
    """A little beyond the joints and their own elements. A long wall or a grid is cut off there."""
    own = [shape.points for shape in shapes if shape.kind == ShapeKind.ELEMENT]
    xs, ys = zip(*(spot.at for spot in spots), *(corner for each in (*outlines, *own) for corner in each), strict=True)
    return min(xs) - _BEYOND, min(ys) - _BEYOND, max(xs) + _BEYOND, max(ys) + _BEYOND


def _view(spots: list[Spot], outlines: list[tuple[Point, ...]], shapes: list[PlanShape]) -> _View:
    """As large as fits, or larger where the planks would be too narrow for their marks."""
    drawn = (*outlines, *(shape.points for shape in shapes))
    xs, ys = zip(*(spot.at for spot in spots), *(corner for each in drawn for corner in each), strict=True)
    across, up = max(max(xs) - min(xs), 1.0), max(max(ys) - min(ys), 1.0)
    plank = median(map(_breadth, outlines)) if outlines else math.sqrt(across * up / len(spots))
    scale = max(min(_FIT[0] / across, _FIT[1] / up), _LEAST_PLANK / max(plank, 0.2))
    scale = min(scale, _LARGEST / max(across, up))
    radius = min(max(0.4 * plank * scale, _RADII[0]), _RADII[1])
    return _View(min(xs), max(ys), scale, (max(xs) - min(xs)) * scale, (max(ys) - min(ys)) * scale, radius)


def _breadth(outline: tuple[Point, ...]) -> float:
    sides = list(zip(outline, (*outline[1:], outline[0]), strict=True))
    area = abs(sum((a[0] + b[0] - 2 * outline[0][0]) * (b[1] - a[1]) for a, b in sides)) / 2
    return area / (max(math.dist(*side) for side in sides) or 1)


def _middle(outline: Sequence[Point]) -> Point:
    xs, ys = zip(*outline, strict=True)
    return (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2


def _plank(outline: tuple[Point, ...], ends: list[Spot], view: _View) -> Element:
    fill = _PLANK if all(spot.tone == "pass" for spot in ends) else _FAILING_PLANK
    return element("polygon", points=points(map(view, outline)), fill=fill, stroke=GREY, stroke_width=0.7)


def _plank_name(outline: tuple[Point, ...], ends: list[Spot], view: _View) -> Element | None:
    """Its mark, with its number where marks repeat; or that number alone, if there is no room for both."""
    marks = {spot.mark.rpartition("-")[0] for spot in ends}
    mark = _short(marks.pop()) if len(marks) == 1 else ""
    number = _NUMBER.match((ends[0].name or "").removeprefix(ends[0].mark))
    size, reach = _font_size(view), math.dist(view(ends[0].at), view(_middle(outline)))
    for name in [mark + number[0], number[0].strip()] if number else [mark]:
        if name and _has_room(outline, view) and len(name) * size * _LETTER < 2 * (reach - _end_length(view)):
            return _along(view(_middle(outline)), _inward(ends[0], view), name, size, GREY)
    return None


def _joint(
    spot: Spot, mark: Mark, view: _View, link: Callable[[int], str] | None, kinds: list[str], taken: Counter[Point]
) -> Element:
    """Just inside its plank, so that two ends on one girder stay apart. `taken` counts the marks at each place."""
    (x, y), (dx, dy), size = view(spot.at), _inward(spot, view), _font_size(view)
    reach = math.dist((x, y), view(_middle(spot.outline))) if spot.outline else 0
    inset, radius = min(view.radius + 2, reach / 2), view.radius
    if spot.kind and not spot.outline:  # joints above each other
        place = (round(x / radius), round(y / radius))
        y += min(taken[place], _MOST_STACKED) * math.copysign(2 * radius + 1, view.height / 2 - y)
        taken[place] += 1
    drawn = mark.drawn(x + dx * inset, y + dy * inset, radius)
    if spot.support in _LYING:
        drawn.append(_frame(x + dx * inset, y + dy * inset, radius))
    if spot.kind in kinds and not spot.outline:
        drawn.append(_kind_number(x + radius + 1, y - radius / 3, kinds.index(spot.kind or ""), size))
    used = None if spot.utilisation is None else _two_decimals(spot.utilisation)
    if used and reach > _end_length(view) and _has_room(spot.outline, view):
        beyond = inset + radius + 3 + 2 * size * _LETTER
        drawn.append(_along((x + dx * beyond, y + dy * beyond), (dx, dy), used, size, INK))
    facts = [LABELS[spot.tone].lower(), used and f"utilisation {used}", spot.detail and f"detail {_short(spot.detail)}"]
    facts += [spot.nearest and f"nearest detail {_short(spot.nearest)}"]
    facts += [f"on a {spot.support}" if spot.support in _LYING else None if spot.outline else _short(spot.kind or "")]
    about = element("title", f"{_short(spot.name or spot.mark, 2 * _LONGEST_NAME)}: {', '.join(filter(None, facts))}")
    return element("a", about, drawn, href=link(spot.index)) if link else element("g", about, drawn)


def _frame(x: float, y: float, radius: float) -> Element:
    """Around the mark of an end whose keys take no downward shear."""
    half = radius + 1.5
    return element("rect", x=x - half, y=y - half, width=2 * half, height=2 * half, rx=2, fill="none", stroke=INK)


def _kind_number(x: float, y: float, place: int, size: float) -> Element:
    return text(x, y, str(place + 1), font_size=size, font_weight="bold", fill=INK)


def _two_decimals(used: float) -> str:
    """A failure never reads as 1 or less."""
    return ">99" if used >= 99.5 else f"{used:.1f}" if used >= 9.995 else f"{max(used, 1.01) if used > 1 else used:.2f}"


def _inward(spot: Spot, view: _View) -> Point:
    if not spot.outline:
        return 0.0, 0.0
    (x, y), (to_x, to_y) = view(spot.at), view(_middle(spot.outline))
    length = math.hypot(to_x - x, to_y - y) or 1
    return (to_x - x) / length, (to_y - y) / length


def _font_size(view: _View) -> float:
    return max(1.25 * view.radius, 8.0)


def _end_length(view: _View) -> float:
    """Of a mark and its number."""
    return 2 * view.radius + 6 + 4 * _font_size(view) * _LETTER


def _has_room(outline: tuple[Point, ...], view: _View) -> bool:
    return _breadth(outline) * view.scale > _font_size(view)


def _along(at: Point, direction: Point, words: str, size: float, ink: str) -> Element:
    """Never upside down, and level or upright where it nearly is."""
    angle = math.degrees(math.atan2(direction[1], direction[0]))
    square = 90 * round(angle / 90)
    angle = ((square if abs(angle - square) < 8 else round(angle)) + 90) % 180 - 90
    turned = f"rotate({angle} {points([at])})" if angle else None
    return text(at[0], at[1] + 0.35 * size, words, font_size=size, text_anchor="middle", fill=ink, transform=turned)


def _legend_entries(marks: list[Mark], spots: list[Spot], kinds: list[str], shapes: list[PlanShape]) -> list[_Entry]:
    distinct = sorted(set(marks), key=lambda mark: mark.rank)
    distinct = [mark for place, mark in enumerate(distinct) if place < _MOST_IN_LEGEND or mark.is_alarm]
    entries: list[_Entry] = [(mark.meaning, partial(mark.drawn, radius=8)) for mark in distinct]
    if any(spot.support in _LYING for spot in spots):
        entries.append(("On a bearing or a trimmer", partial(_frame, radius=6)))
    entries += [(kind, partial(_numbered, place)) for place, kind in enumerate(kinds)]
    present = dict.fromkeys(shape.kind for shape in shapes if shape.kind != ShapeKind.GRID)
    return entries + [(surroundings.STYLES[kind][0], partial(surroundings.swatch, kind)) for kind in present]


def _numbered(place: int, x: float, y: float) -> Element:
    return _kind_number(x, y + 4, place, 12)


def _legend(entries: list[_Entry], width: float) -> tuple[list[Child], float]:
    drawn, x, y = list[Child](), _MARGIN, 1.5 * _LINE + 4
    for words, draw in entries:
        meaning = _short(words)
        length = 36 + len(meaning) * 12 * _LETTER
        if x + length > width:
            x, y = _MARGIN, y + _LINE
        drawn += [draw(x + 8, y), text(x + 21, y + 4, meaning, fill=INK)]
        x += length
    return drawn, y - _LINE / 2 - 4


def _scale_bar(view: _View, y: float) -> list[Element]:
    lengths = [step * 10.0**power for power in range(-1, 10) for step in (1, 2, 5)]
    metres = max(length for length in lengths if length * view.scale <= 160)
    end = _MARGIN + metres * view.scale
    bars = [(_MARGIN, y, end, y), (_MARGIN, y - 4, _MARGIN, y + 4), (end, y - 4, end, y + 4)]
    words = f"{metres:,g} m. The model's x runs to the right, and its y up."
    return [*(line(*bar, stroke=GREY) for bar in bars), text(end + 6, y + 4, words, font_size=11, fill=GREY)]


def _short(words: str, longest: int = _LONGEST_NAME) -> str:
    shown = "".join(letter if letter.isprintable() else " " for letter in words[:longest])
    return shown + "…" if len(words) > longest else shown
