"""A model's grid lines, in metres in plan."""

import math
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import shapely

from keyjoint.arrays import Floats
from keyjoint_schedule.contacts.rings import Point, Shape
from keyjoint_schedule.ifc.elements import entities, text_of
from keyjoint_schedule.ifc.model import Entity, Model

_MOST_POINTS = 17


@dataclass(frozen=True)
class GridLine:
    tag: str
    points: tuple[Point, ...]

    @property
    def angle(self) -> int:
        """In tens of degrees, and the same for both senses."""
        (x0, y0), (x1, y1) = self.points[0], self.points[-1]
        return round(math.degrees(math.atan2(y1 - y0, x1 - x0)) / 10 + 0.037) % 18


class Grid:
    def __init__(self, models: Sequence[Model]) -> None:
        self.lines = list(dict.fromkeys(line for model in models for line in _lines(model)))
        self._shapes = np.array([shapely.LineString(line.points) for line in self.lines], dtype=object)

    def nearest(self, points: Sequence[Point]) -> list[list[GridLine]]:
        """For each point, the nearest line that has a tag, and the nearest that crosses that one."""
        families: dict[int, list[int]] = defaultdict(list)
        for place, line in enumerate(self.lines):
            families[line.angle] += [place] if line.tag else []
        spots, found = shapely.points(np.reshape(points, (-1, 2))), []
        for own in filter(None, families.values()) if points else ():
            found.append(np.array(own)[_nearest(self._shapes[own], spots)])
        if not found:
            return [[] for _ in points]
        places = np.column_stack(found)
        order = shapely.distance(self._shapes[places], spots[:, None]).argsort(axis=1)[:, :2]
        return [[self.lines[each] for each in sorted(own)] for own in np.take_along_axis(places, order, 1).tolist()]

    def by_nearest_point(self, points: Sequence[Point]) -> list[tuple[int, GridLine]]:
        """Each line, with the place of the point that is nearest to it."""
        return list(zip(_nearest(shapely.points(points), self._shapes), self.lines, strict=True)) if self.lines else []


def _nearest(among: Shape, to: Shape) -> list[int]:
    places: list[int] = shapely.STRtree(among).nearest(to).tolist()
    return places


def _lines(model: Model) -> list[GridLine]:
    from ifcopenshell.util.placement import get_local_placement
    from ifcopenshell.util.unit import calculate_unit_scale

    lines = []
    for grid in model.ifc.by_type("IfcGrid"):
        # A grid is only drawn, so a faulty one is no reason to refuse its model.
        with suppress(AttributeError, TypeError, ValueError, IndexError, RuntimeError):
            scale = calculate_unit_scale(model.ifc)
            matrix = get_local_placement(grid.ObjectPlacement) if grid.ObjectPlacement else np.eye(4)
            for axes in (grid.UAxes, grid.VAxes, grid.WAxes):
                for axis in entities(axes):
                    own = _points(axis.AxisCurve, scale)
                    placed = model.placed((own @ matrix[:3, :2].T + matrix[:3, 3]) * scale)[:, :2]
                    if len(placed) > 1 and np.isfinite(placed).all():
                        kept = placed[np.unique(np.linspace(0, len(placed) - 1, _MOST_POINTS).round().astype(int))]
                        points = tuple((x, y) for x, y in np.round(kept, 2).tolist())
                        lines.append(GridLine(text_of(axis.AxisTag) or "", points))
    return lines


def _points(curve: Entity, scale: float) -> Floats:
    """In the model's unit."""
    from ifcopenshell import geom

    if curve.is_a("IfcPolyline"):
        return np.array([point.Coordinates[:2] for point in curve.Points])
    shape = geom.create_shape(geom.settings(), curve)  # type: ignore[no-untyped-call]
    return np.reshape(shape.verts, (-1, 3))[:, :2] / scale  # type: ignore[union-attr]
