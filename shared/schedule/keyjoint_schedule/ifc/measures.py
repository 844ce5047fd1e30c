"""What a plank's loads and its plan need: its size, its weight, and how much of both each end carries."""

from dataclasses import dataclass

import numpy as np

from keyjoint.arrays import Floats
from keyjoint_schedule.ifc.outlines import Shape, end_edge, main_direction, outline_of, without_openings
from keyjoint_schedule.ifc.planks import MM_PER_METRE, STATIONS, centred, forwards, plank_axes
from keyjoint_schedule.ifc.sections import cut

_MOST_CORNERS = 40
_LEAST_FILL = 0.15  # of area times thickness; less is a mesh that encloses nothing


@dataclass(frozen=True)
class EndMeasures:
    position: tuple[float, ...]  # in metres, in the model's coordinates
    widths: list[float]
    share: float  # of an even load on the plank
    pieces: list[tuple[float, float]]


@dataclass(frozen=True)
class Measures:
    """In mm, m2 and m3."""

    span: float
    width: float
    thickness: float
    area: float  # with its openings, since whatever covers them bears on the plank
    volume: float | None
    cut_away: float  # the share of its convex outline that openings and notches take
    corners: list[tuple[float, float]]  # in metres, in the model's coordinates
    ends: tuple[EndMeasures, EndMeasures]

    @property
    def fill(self) -> float:
        """1 for a solid slab, and far less for ribs and steel sections."""
        return (self.volume or 0) / (self.area * self.thickness / MM_PER_METRE)


def measure(mesh: Floats, spans: str | None) -> Measures | None:
    """For a slab-shaped body, in metres. `spans` is one of the setup's words, or None where voids show the way."""
    triangles = centred(mesh)
    axes = plank_axes(triangles)
    if axes is None or (outline := outline_of(triangles @ axes.T)).is_empty:
        return None
    if spans is not None:
        axes = _spanning(triangles, axes, main_direction(outline), spans)
        outline = outline_of(triangles @ axes.T)
    local = triangles @ axes.T
    low, size = local.min(axis=(0, 1)), np.ptp(local, axis=(0, 1))
    gross = without_openings(outline)
    first, second = (end_edge(outline, sense) for sense in (-1, 1))
    span = second.middle[0] - first.middle[0]
    if not span > 0:
        return None
    volume, weight_at = _volume(local, low[0], size[0])

    def in_model(along: float, across: float) -> tuple[float, ...]:
        return tuple((np.array([along, across, low[2] + size[2] / 2]) @ axes / MM_PER_METRE + mesh[0, 0]).tolist())

    # By the lever rule. The floor's load and the plank's weight may act at different places: the worse one counts.
    centres = np.array([gross.centroid.x, gross.centroid.x if weight_at is None else weight_at])
    to_second = np.clip((centres - first.middle[0]) / span, 0, 1)
    return Measures(
        span=span,
        width=float(size[1]),
        thickness=float(size[2]),
        area=gross.area / MM_PER_METRE**2,
        volume=volume / MM_PER_METRE**3 if volume > _LEAST_FILL * outline.area * size[2] else None,
        cut_away=1 - outline.area / outline.convex_hull.area,
        corners=[(x, y) for x, y, _ in (in_model(*corner) for corner in _corners(gross))],
        ends=(
            EndMeasures(in_model(*first.middle), first.widths, float(1 - to_second.min()), first.pieces),
            EndMeasures(in_model(*second.middle), second.widths, float(to_second.max()), second.pieces),
        ),
    )


def enclosed_volume(mesh: Floats) -> float:
    """In m3."""
    return abs(float(_cones(centred(mesh)).sum())) / MM_PER_METRE**3


def _spanning(triangles: Floats, axes: Floats, angle: float, spans: str) -> Floats:
    """Under an even load, the longer way puts the most on each key, so it is the safe one to assume."""
    ways = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]) @ axes[:2]
    lengths = np.ptp(triangles @ ways.T, axis=(0, 1))
    merits = {"long": lengths, "short": -lengths, "x": np.abs(ways[:, 0]), "y": np.abs(ways[:, 1])}
    along = forwards(ways)[merits[spans].argmax()]
    return np.array([along, np.cross(axes[2], along), axes[2]])


def _volume(local: Floats, start: float, length: float) -> tuple[float, float | None]:
    """And where along the span it acts. A mesh with a gap or a part turned inside out is measured by its cuts."""
    cones = _cones(local)
    by_faces = abs(float(cones.sum()))
    by_cuts = length * float(np.mean([cut(local, start + share * length).solid_area for share in STATIONS]))
    is_closed = abs(abs(_cones(local + length).sum()) - by_faces) <= 0.001 * by_faces
    if not is_closed or by_faces <= 0.8 * by_cuts:
        return by_cuts, None
    return by_faces, float(cones @ local[:, :, 0].sum(axis=1) / 4 / cones.sum())


def _cones(triangles: Floats) -> Floats:
    """The signed volume between each triangle and the origin."""
    return np.linalg.det(triangles) / 6


def _corners(gross: Shape) -> list[tuple[float, float]]:
    shape = gross if gross.geom_type == "Polygon" else gross.convex_hull
    tolerance = 5.0
    while len((shape := shape.simplify(tolerance)).exterior.coords) > _MOST_CORNERS:
        tolerance *= 2
    return list(shape.exterior.coords)
