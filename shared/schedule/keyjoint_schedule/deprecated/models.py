"""The released ways of reading one model, and of measuring one mesh by itself."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from keyjoint.arrays import Floats
from keyjoint_schedule.ifc.building import read_building
from keyjoint_schedule.ifc.end_faces import behind
from keyjoint_schedule.ifc.ends import building_table, required_rows
from keyjoint_schedule.ifc.findings import survey_cautions, words_and_rule
from keyjoint_schedule.ifc.measures import dimensions, spanning
from keyjoint_schedule.ifc.outlines import END_INSET as END_INSET
from keyjoint_schedule.ifc.outlines import Edge, Shape, free_edge, sides_around
from keyjoint_schedule.ifc.planks import MM_PER_METRE, laid_flat, section_of, unlike_a_plank
from keyjoint_schedule.ifc.sections import Void


@dataclass(frozen=True)
class End:
    position: tuple[float, ...]
    voids: list[Void]


@dataclass(frozen=True)
class Plank:
    cores: int
    ends: tuple[End, ...]
    size: tuple[float, ...] = ()
    fill: float = 1.0


@dataclass(frozen=True)
class EndMeasures:
    position: tuple[float, ...]
    widths: list[float]
    share: float


@dataclass(frozen=True)
class Measures:
    span: float
    width: float
    thickness: float
    area: float
    volume: float | None
    cut_away: float
    corners: list[tuple[float, float]]
    ends: tuple[EndMeasures, ...]

    @property
    def fill(self) -> float:
        return (self.volume or 0) / (self.area * self.thickness / MM_PER_METRE)


def plank_axes(triangles: Floats) -> Floats | None:
    laid = laid_flat(triangles / MM_PER_METRE)
    return None if laid is None else laid.axes


def is_slab_shaped(mesh: Floats) -> bool:
    return unlike_a_plank(laid_flat(mesh)) is None


def plank_of(mesh: Floats) -> Plank | None:
    if (laid := laid_flat(mesh)) is None or (section := section_of(laid)) is None or (size := dimensions(laid)) is None:
        return None
    ends = tuple(
        End(size.place.in_space(*edge.middle), behind(size, section.voids, edge, sense, lambda: laid).voids)
        for edge, sense in zip(size.edges, (-1, 1), strict=True)
    )
    return Plank(len(section.voids), ends, section.size, section.fill)


def measure(mesh: Floats, spans: str | None) -> Measures | None:
    if (laid := laid_flat(mesh)) is None or (size := dimensions(spanning(laid, spans) if spans else laid)) is None:
        return None
    start, span = size.edges[0].middle[0], size.edges[1].middle[0] - size.edges[0].middle[0]
    to_second = np.clip((np.array(size.centres) - start) / span, 0, 1)
    ends = tuple(
        EndMeasures(size.place.in_space(*edge.middle), edge.widths, float(share))
        for edge, share in zip(size.edges, (1 - to_second.min(), to_second.max()), strict=True)
    )
    corners = size.place.in_plan([*size.corners, size.corners[0]])
    return Measures(span, size.width, size.thickness, size.area, size.volume, size.cut_away, corners, ends)


def end_edge(outline: Shape, sense: int) -> Edge:
    return free_edge(sides_around(outline), sense)


def cautions_on(survey: Any, has_loads: bool) -> list[str]:
    return [each.text for each in survey_cautions(survey)]


def where_to_start(survey: Any) -> str:
    return "".join(f"\n\n{part}" for part in words_and_rule(survey) if part)


def plank_ends(model: Any, rules: Any) -> Any:
    return required_rows(read_building([model], rules), rules)


def other_plank_ends(model: Any, rules: Any, joints: Any) -> Any:
    return building_table(read_building([model], rules, {0: joints}), rules)
