"""The storeys' plans, each on layers of its own and at its own height."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from statistics import median

import polars as pl

from keyjoint.drawing.sketch import Point
from keyjoint_checking.places import coordinates
from keyjoint_report.appearance.phrases import counted, utilisation_in_digits
from keyjoint_report.dxf.paper import BLUE, CYAN, GREEN, GREY, INK, MAGENTA, ORANGE, RED, Paper, layer_part
from keyjoint_report.plans.marks import LABELS
from keyjoint_report.plans.spots import MOST_STOREYS, Spot, plan_rows, shapes_of, spots_of
from keyjoint_report.report import Report
from keyjoint_schedule.rules import LOCATION
from keyjoint_schedule.rules.plan_shapes import PlanShape, ShapeKind

_MM_PER_METRE, _RADIUS, _TEXT, _HEADING = 1_000.0, 160.0, 130.0, 300.0
_SMALLEST_TEXT, _LETTER_WIDTH = 30.0, 0.76
_MOST_JOINTS = 50_000
_SHAPES = {
    ShapeKind.GRID: ("GRID", GREY),
    ShapeKind.ELEMENT: ("ELEMENTS", GREY),
    ShapeKind.SUPPORT: ("SUPPORTS", BLUE),
    ShapeKind.TRIMMER: ("TRIMMERS", MAGENTA),
    ShapeKind.WEIGHT: ("STANDING", ORANGE),
    ShapeKind.UNWEIGHED: ("STANDING-NOT-COUNTED", RED),
    ShapeKind.JOINT: ("SEAMS", CYAN),
    **dict.fromkeys((ShapeKind.AREA_LOAD, ShapeKind.LINE_LOAD, ShapeKind.POINT_LOAD), ("LOADS", ORANGE)),
}


def draw_plans(paper: Paper, report: Report, letters: Mapping[str, str]) -> tuple[Point | None, list[str]]:
    """Gives the top right corner of them all, if there are any, and notes."""
    batches = []
    for batch in report.batches():
        if LOCATION not in batch.columns:
            return None, []
        height = coordinates(batch.filter("governing_case"))[-1].fill_null(0)
        batches.append(plan_rows(batch).with_columns(height=height * _MM_PER_METRE))
    rows = pl.concat(batches).drop_nulls("x").with_columns(pl.col("storey").fill_null(""))
    taken, corners, drawn = set[str](), list[Point](), 0
    for (storey,), of_storey in rows.partition_by("storey", as_dict=True).items():
        if len(taken) < MOST_STOREYS and drawn < _MOST_JOINTS:
            spots, heights = spots_of(of_storey), dict(of_storey.select("index", "height").iter_rows())
            plan = _Plan(paper, layer_part(str(storey), taken), is_on=not corners)
            corners.append(plan.draw(str(storey), spots, shapes_of(of_storey), heights, letters))
            drawn += len(spots)
    notes = ["The storeys lie above each other, so only the first one's layers are on."] if len(corners) > 1 else []
    notes += [f"The plans leave out {counted(rows.height - drawn, 'joint')}."] if drawn < rows.height else []
    return (max(x for x, _ in corners), max(y for _, y in corners)) if corners else None, notes


class _Plan:
    def __init__(self, paper: Paper, name: str, is_on: bool) -> None:
        self._paper, self._name, self._is_on = paper, name, is_on

    def draw(
        self,
        storey: str,
        spots: Sequence[Spot],
        shapes: Sequence[PlanShape],
        heights: Mapping[int, float],
        letters: Mapping[str, str],
    ) -> Point:
        planks: dict[tuple[Point, ...], list[Spot]] = defaultdict(list)
        for spot in spots:
            planks[spot.outline].append(spot)
            self._joint(spot, letters, heights[spot.index])
        planks.pop((), None)
        for outline, ends in planks.items():
            layer = self._layer("PLANKS", GREY)
            self._paper.path(map(_in_mm, outline), layer, is_closed=True, elevation=heights[ends[0].index])
        for shape in shapes:
            self._shape(shape, median(heights.values()))
        outlines = ([spot.at for spot in spots], *planks, *(shape.points for shape in shapes))
        xs, ys = zip(*(_in_mm(corner) for each in outlines for corner in each), strict=True)
        used = {spot.detail for spot in spots}
        legend = [f"{letter}: {name}" for name, letter in letters.items() if name in used]
        lines = [f"{storey or 'Plan'}: {counted(len(spots), 'joint')}, each with its mark and utilisation", *legend]
        for place, words in enumerate(lines):
            self._paper.text(words, (min(xs), min(ys) - (3 + 1.6 * place) * _HEADING), _HEADING, self._layer("TEXT"))
        return max(*xs, min(xs) + 0.7 * _HEADING * max(map(len, lines))), max(ys)

    def _shape(self, shape: PlanShape, z: float) -> None:
        name, colour = _SHAPES[shape.kind]
        layer, corners = self._layer(name, colour), list(map(_in_mm, shape.points))
        if len(corners) == 1:
            self._paper.circle(corners[0], _RADIUS / 2, layer, z)
        else:
            self._paper.path(corners, layer, shape.kind.is_closed, elevation=z)
        if name in ("GRID", "LOADS") and shape.label:
            self._paper.text(shape.label, corners[0], _HEADING if name == "GRID" else _TEXT, layer, z=z)

    def _joint(self, spot: Spot, letters: Mapping[str, str], z: float) -> None:
        """A point at the joint itself. Its sign and its words stand within its plank, so that two ends stay apart."""
        paper, (x, y), passes = self._paper, _in_mm(spot.at), spot.tone == "pass"
        layer = self._layer("JOINTS", GREEN) if passes else self._layer("JOINTS-NOT-PASSING", RED)
        paper.space.add_point((x, y, z), dxfattribs={"layer": layer})
        corners = list(map(_in_mm, spot.outline)) or [(x + 1, y)]
        middle = [(min(values) + max(values)) / 2 for values in zip(*corners, strict=True)]
        turn = math.atan2(middle[1] - y, middle[0] - x)

        def inward(distance: float) -> Point:
            return x + distance * math.cos(turn), y + distance * math.sin(turn)

        centre = inward(1.2 * _RADIUS if spot.outline else 0)
        paper.circle(centre, _RADIUS, layer, z)
        paper.text(letters.get(spot.detail or "", "–"), centre, _TEXT, layer, is_centred=True, z=z)
        used = [] if spot.utilisation is None else [utilisation_in_digits(spot.utilisation)]
        mark = spot.mark + (spot.name or "").removeprefix(spot.mark).partition(" (")[0]
        words = " ".join([mark[:60], *used, *([] if passes else [LABELS[spot.tone].upper()])])
        room = math.dist(middle, (x, y)) - 2.6 * _RADIUS if spot.outline else math.inf
        height = min(max(room / (_LETTER_WIDTH * len(words)), _SMALLEST_TEXT), _TEXT)
        upright = (math.degrees(turn) + 89) % 180 - 89
        at = inward(2.6 * _RADIUS + _LETTER_WIDTH * height * len(words) / 2)
        paper.text(words, at, height, self._layer("MARKS") if passes else layer, is_centred=True, turn=upright, z=z)

    def _layer(self, part: str, colour: int = INK) -> str:
        return self._paper.layer(f"{self._name}-{part}", colour, self._is_on)


def _in_mm(point: Point) -> Point:
    return round(point[0] * _MM_PER_METRE, 3), round(point[1] * _MM_PER_METRE, 3)
