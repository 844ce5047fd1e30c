"""Which details are drawn, and where the dimensions and labels of a view go."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any, NamedTuple

import polars as pl

from keyjoint.detail_choice.replacing import DETAIL
from keyjoint.drawing.sketch import Area, Bar, Dimension, Label, Point, View
from keyjoint.joint_types import type_named
from keyjoint.making import concrete_in_words, detail_views
from keyjoint_report.appearance.phrases import counted
from keyjoint_report.making.bars import marks_of
from keyjoint_report.making.gathering import DESIGN, Gathered

LETTER_WIDTH = 0.62  # over the text's height
_LANE, _DESIGNS_TRIED = 2.1, 4


@dataclass(frozen=True)
class Drawing:
    title: str
    captions: list[str]
    views: list[View]


class Box(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float


@dataclass(frozen=True)
class Layout:
    dimensions: list[tuple[Dimension, float]]  # with the y or the x of its line
    labels: list[tuple[Label, float]]  # with the y of its text
    title: Point
    box: Box  # of it all
    text_height: float  # in mm, for a view that fills a page's width or a third of its height


def drawings(found: Gathered, bars: pl.DataFrame, most: int) -> tuple[list[Drawing], list[str]]:
    """And notes. A detail has a drawing for each size of joint, and every detail gets one before any gets a second."""
    designs = (
        found.made.filter(pl.col("keys") > 0)
        .group_by(DESIGN, maintain_order=True)
        .agg(
            pl.col(DETAIL, "checked_as", "mark", "storey").first(),
            joints=pl.len(),
            failing=(pl.col("verdict") != "pass").sum(),
        )
    )
    turn = pl.int_range(pl.len()).over(DETAIL)
    designs = designs.sort("joints", descending=True, maintain_order=True)
    tried = designs.sort(pl.col(DETAIL).is_null(), turn, maintain_order=True).head(_DESIGNS_TRIED * most).to_dicts()
    cells, marks = found.cells_of(row[DESIGN] for row in tried), marks_of(bars)
    alike: dict[tuple[str | None, tuple[View, ...]], list[dict[str, Any]]] = {}
    for row in tried:
        key = row[DETAIL], tuple(detail_views(cells[row[DESIGN]] | {"id": "any"}, found.options, marks))
        if key in alike or (key[1] and len(alike) < most):
            alike.setdefault(key, []).append(row)
    order = {name: place for place, name in enumerate([*found.letters, None])}
    numbers = {name: count(1) for name in order}
    drawn, joints = [], 0
    for (name, views), rows in sorted(alike.items(), key=lambda each: order[each[0][0]]):
        totals = pl.DataFrame(rows).select("joints", "failing").sum().row(0)
        is_one_of_several = name is None or sum(other == name for other, _ in alike) > 1
        number = str(next(numbers[name])) if is_one_of_several else ""
        title = f"Design {number}" if name is None else f"Detail {found.letters[name]}{number}: {name}"
        first = rows[0]
        drawn.append(Drawing(title, _captions(first, cells[first[DESIGN]], *totals), list(views)))
        joints += totals[0]
    rest = int(designs["joints"].sum()) - joints
    return drawn, [
        f"{counted(rest, 'joint')} of other sizes or designs have no drawing here."
    ] if rest and drawn else []


def _captions(first: dict[str, Any], cells: dict[str, Any], joints: int, failing: int) -> list[str]:
    joint_type = type_named(first["checked_as"])
    where = f" on {first['storey']}" if first["storey"] else ""
    materials = {"Member": cells.get("precast_concrete"), "Steel": cells.get("steel")}
    said = [f"Infill {concrete_in_words(cells)}.", *(f"{name} {cell}." for name, cell in materials.items() if cell)]
    captions = [
        f"{counted(joints, 'joint')} of type {joint_type.name}, such as {first['mark']}{where}.",
        f"{joint_type.describe(cells)}.",
        " ".join([*said, "Dimensions are in mm."]),
    ]
    return [*captions, f"NOT PASSING: {failing:,} of these joints."] if failing else captions


def bounds(view: View) -> Box:
    xs, ys = zip(*_corners(view.parts), strict=True)
    return Box(min(xs), min(ys), max(xs), max(ys))


def layout(view: View) -> Layout:
    """Dimensions stand in lanes below and beside the view, and labels in lanes above it, so that none cross."""
    box = bounds(view)
    text_height = max((box.right - box.left) / 54, (box.top - box.bottom) / 26)
    lane = _LANE * text_height
    dimensions = [each for each in view.parts if isinstance(each, Dimension)]

    def placed(dimension: Dimension) -> float:
        side = {each.lane for each in dimensions if _side(each) == _side(dimension)}
        distance = lane * (sorted(side, key=abs).index(dimension.lane) + 1)
        return (box.bottom - distance, box.left - distance, box.right + distance)[_side(dimension)]

    lines = [(each, placed(each)) for each in dimensions]
    labels = sorted((each for each in view.parts if isinstance(each, Label)), key=lambda each: -each.target[0])
    heights = [(each, box.top + 1.5 * text_height * place) for place, each in enumerate(labels, start=1)]
    xs = [box.left, box.right, *(at - 1.5 * text_height for each, at in lines if not each.is_along_x)]
    xs += [at for each, at in lines if not each.is_along_x]
    xs += [each.target[0] + (len(each.words) + 1) * LETTER_WIDTH * text_height for each in labels]
    bottom = min([box.bottom, *(at for each, at in lines if each.is_along_x)]) - 2.2 * text_height
    top = max([box.top, *(at + text_height for _, at in heights)])
    right = max(*xs, box.left + len(view.title) * LETTER_WIDTH * text_height)
    return Layout(lines, heights, (box.left, bottom), Box(min(xs), bottom - text_height / 2, right, top), text_height)


def size_in_words(dimension: Dimension) -> str:
    return f"{round(dimension.size, 1):g}"


def _side(dimension: Dimension) -> int:
    """Below, left or right."""
    return 0 if dimension.is_along_x else 1 if dimension.lane > 0 else 2


def _corners(parts: Sequence[object]) -> Iterator[Point]:
    for part in parts:
        yield from part.corners if isinstance(part, Area) else part.path if isinstance(part, Bar) else ()
