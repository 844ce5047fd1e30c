"""The column `plan_shapes`: what a plan draws around a joint, in metres in the model's coordinates."""

import json
import math
from collections.abc import Iterable, Sequence
from enum import StrEnum
from typing import NamedTuple

from keyjoint_schedule.contacts.rings import Point

_MOST_POINTS, _FARTHEST = 1_000, 1e9


class ShapeKind(StrEnum):
    """In the order in which they are drawn."""

    GRID = "grid"
    AREA_LOAD = "area_load"
    ELEMENT = "element"  # one side of a joint that is no plank's end
    SUPPORT = "support"
    TRIMMER = "trimmer"
    WEIGHT = "weight"  # it stands on a plank, and is counted
    UNWEIGHED = "unweighed"  # it stands on a plank, and is not
    JOINT = "joint"  # the length of a horizontal one
    LINE_LOAD = "line_load"
    POINT_LOAD = "point_load"

    @property
    def is_closed(self) -> bool:
        return self not in (ShapeKind.GRID, ShapeKind.JOINT, ShapeKind.LINE_LOAD, ShapeKind.POINT_LOAD)


class PlanShape(NamedTuple):
    kind: ShapeKind
    label: str
    points: tuple[Point, ...]
    guid: str = ""  # of an element that may be weighed

    @classmethod
    def of(cls, kind: ShapeKind, label: str, points: Iterable[Point], guid: str = "") -> "PlanShape":
        return cls(kind, label, tuple((round(x, 2) + 0.0, round(y, 2) + 0.0) for x, y in points), guid)


def shapes_as_text(shapes: Sequence[PlanShape]) -> str | None:
    listed = [each if each.guid else each[:3] for each in shapes]
    return json.dumps(listed, separators=(",", ":"), ensure_ascii=False) if shapes else None


def shapes_in(text: str | None) -> list[PlanShape]:
    """None of them, if the text is not ours."""
    try:
        shapes = [
            PlanShape(ShapeKind(kind), str(label), tuple((float(x), float(y)) for x, y in points), *map(str, rest))
            for kind, label, points, *rest in json.loads(text or "[]")
        ]
    except (ValueError, TypeError, OverflowError, RecursionError):
        return []
    return [
        each
        for each in shapes
        if 0 < len(each.points) <= _MOST_POINTS and all(math.hypot(*at) < _FARTHEST for at in each.points)
    ]
