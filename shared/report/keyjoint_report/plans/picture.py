"""One storey's plan. The model's x runs to the right and its y up."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import median

import polars as pl

from keyjoint.drawing.svg import FONT, Element, element, line, page, points, text
from keyjoint_checking.results import needs_attention
from keyjoint_report.appearance import phrases
from keyjoint_report.appearance.palette import GREY, INK
from keyjoint_report.plans.marks import LABELS, UTILISATION, Mark, mark_of, shades
from keyjoint_report.plans.spots import Point, Spot, spots_of

_FIT, _LARGEST = (760.0, 600.0), 4_000.0
_MARGIN, _LINE = 16.0, 22.0
_LEAST_PLANK, _RADII = 15.0, (3.5, 9.0)  # in pixels
_LETTER = 0.62  # a letter's width over the font's size
_LONGEST_NAME, _MOST_IN_LEGEND = 48, 30
_PLANK, _FAILING_PLANK = "#f1f3f5", "#fbe3e3"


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
    view = _view(spots, list(planks))
    heading = f"{_short(storey) if storey else 'Plan'}: {phrases.counted(len(spots), 'joint')} by {colouring}"
    if left_out := (total or rows.height) - len(spots):
        failing = rows.filter(needs_attention()).height - sum(spot.tone != "pass" for spot in spots)
        heading += f"; {left_out:,} more not shown" + f", {failing:,} of them needing attention" * bool(failing)

    width = max(view.width, _FIT[0]) + 2 * _MARGIN
    legend, legend_height = _legend([*shades() * (colouring == UTILISATION), *marks], width)
    top = _LINE + legend_height + _MARGIN + view.radius
    floor = element(
        "g",
        [_plank(outline, ends, view) for outline, ends in planks.items()],
        [_joint(spot, mark, view, link) for spot, mark in zip(spots, marks, strict=True)],
        transform=f"translate({points([((width - view.width) / 2, top)])})",
    )
    height = top + view.height + view.radius + 2 * _MARGIN + 4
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


def _view(spots: list[Spot], outlines: list[tuple[Point, ...]]) -> _View:
    """As large as fits, or larger where the planks would be too narrow for their marks."""
    xs, ys = zip(*(spot.at for spot in spots), *(corner for outline in outlines for corner in outline), strict=True)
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


def _plank(outline: tuple[Point, ...], ends: list[Spot], view: _View) -> list[Element]:
    fill = _PLANK if all(spot.tone == "pass" for spot in ends) else _FAILING_PLANK
    drawn = [element("polygon", points=points(map(view, outline)), fill=fill, stroke=GREY, stroke_width=0.7)]
    marks = {spot.mark.rpartition("-")[0] for spot in ends}
    name = _short(marks.pop()) if len(marks) == 1 else ""
    size, reach = _font_size(view), math.dist(view(ends[0].at), view(_middle(outline)))
    if _has_room(outline, view) and len(name) * size * _LETTER < 2 * (reach - _end_length(view)):
        drawn.append(_along(view(_middle(outline)), _inward(ends[0], view), name, size, GREY))
    return drawn


def _joint(spot: Spot, mark: Mark, view: _View, link: Callable[[int], str] | None) -> Element:
    """Drawn just inside its plank, so that two ends on one girder stay apart."""
    (x, y), (dx, dy), size = view(spot.at), _inward(spot, view), _font_size(view)
    reach = math.dist((x, y), view(_middle(spot.outline))) if spot.outline else 0
    inset = min(view.radius + 2, reach / 2)
    drawn = mark.drawn(x + dx * inset, y + dy * inset, view.radius)
    used = None if spot.utilisation is None else _two_decimals(spot.utilisation)
    if used and reach > _end_length(view) and _has_room(spot.outline, view):
        beyond = inset + view.radius + 2 + 2 * size * _LETTER
        drawn.append(_along((x + dx * beyond, y + dy * beyond), (dx, dy), used, size, INK))
    facts = [LABELS[spot.tone].lower(), used and f"utilisation {used}", spot.detail and f"detail {_short(spot.detail)}"]
    facts += [spot.nearest and f"nearest detail {_short(spot.nearest)}"]
    about = element("title", f"{_short(spot.mark)}: {', '.join(filter(None, facts))}")
    return element("a", about, drawn, href=link(spot.index)) if link else element("g", about, drawn)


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


def _legend(marks: list[Mark], width: float) -> tuple[list[Element], float]:
    distinct = sorted(set(marks), key=lambda mark: mark.rank)
    distinct = [mark for place, mark in enumerate(distinct) if place < _MOST_IN_LEGEND or mark.is_alarm]
    drawn, x, y = [], _MARGIN, 1.5 * _LINE + 4
    for mark in distinct:
        meaning = _short(mark.meaning)
        length = 36 + len(meaning) * 12 * _LETTER
        if x + length > width:
            x, y = _MARGIN, y + _LINE
        drawn += [*mark.drawn(x + 8, y, 8), text(x + 21, y + 4, meaning, fill=INK)]
        x += length
    return drawn, y - _LINE / 2 - 4


def _scale_bar(view: _View, y: float) -> list[Element]:
    lengths = [step * 10.0**power for power in range(-1, 10) for step in (1, 2, 5)]
    metres = max(length for length in lengths if length * view.scale <= 160)
    end = _MARGIN + metres * view.scale
    bars = [(_MARGIN, y, end, y), (_MARGIN, y - 4, _MARGIN, y + 4), (end, y - 4, end, y + 4)]
    words = f"{metres:,g} m. The model's x runs to the right, and its y up."
    return [*(line(*bar, stroke=GREY) for bar in bars), text(end + 6, y + 4, words, font_size=11, fill=GREY)]


def _short(words: str) -> str:
    shown = "".join(letter if letter.isprintable() else " " for letter in words[:_LONGEST_NAME])
    return shown + "…" * (len(words) > _LONGEST_NAME)
