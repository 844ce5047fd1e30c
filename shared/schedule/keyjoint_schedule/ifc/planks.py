"""Telling a hollow-core plank from its mesh, and finding the voids at its ends. Lengths are in mm."""

from dataclasses import dataclass

import numpy as np

from keyjoint.arrays import Floats
from keyjoint_schedule.ifc.outlines import END_INSET, LEAST_END_FACING
from keyjoint_schedule.ifc.sections import Void, cut

MM_PER_METRE = 1000.0
_THICKNESS = (80.0, 800.0)
_LEAST_WIDTH = 200.0
_LEAST_LENGTH = 500.0
_LEAST_UPRIGHTNESS = 0.85  # the cosine of the steepest ramp
_LEAST_SOLID_SHARE = 0.25  # of the section's bounding box; sheet metal has less
# Off the round fractions, at which a mesh tends to have corners.
STATIONS = (0.203, 0.503, 0.797)


@dataclass(frozen=True)
class End:
    position: tuple[float, float, float]  # in metres, in the model's coordinates
    voids: list[Void]


@dataclass(frozen=True)
class Plank:
    cores: int  # the most closed voids in any cut; 0 for a solid one
    ends: tuple[End, End]  # first that with the lower x or, if it spans more along y, the lower y
    size: tuple[float, ...] = ()  # along, across and up
    fill: float = 1.0  # the share of that box's section which is solid
    voids: tuple[Void, ...] = ()  # those of the cut that has the most


def is_large_enough(mesh: Floats) -> bool:
    """A quick test of a body in metres, however it is turned, that rules out fittings."""
    size = np.sort(np.ptp(mesh, axis=(0, 1))) * MM_PER_METRE
    return bool((size >= (_THICKNESS[0], _LEAST_WIDTH / 2, _LEAST_LENGTH / 2)).all())


def is_slab_shaped(mesh: Floats) -> bool:
    """Whether a body, in metres, lies flat and has the thickness of a floor."""
    triangles = centred(mesh)
    axes = plank_axes(triangles)
    if axes is None:
        return False
    *in_plan, thickness = np.ptp(triangles @ axes.T, axis=(0, 1))
    return bool(
        _THICKNESS[0] <= thickness <= _THICKNESS[1]
        and min(in_plan) >= max(_LEAST_WIDTH, 0.75 * thickness)
        and max(in_plan) >= _LEAST_LENGTH
    )


def plank_of(mesh: Floats) -> Plank | None:
    """For a slab-shaped body, in metres. None if it is a thin-walled section."""
    triangles = centred(mesh)
    axes = plank_axes(triangles)
    if axes is None:
        return None
    local = triangles @ axes.T
    low, size = local.min(axis=(0, 1)), np.ptp(local, axis=(0, 1))
    cuts = [cut(local, low[0] + share * size[0]) for share in STATIONS]
    fill = max(each.solid_area for each in cuts) / (size[1] * size[2])
    if any(each.voids for each in cuts) and fill < _LEAST_SOLID_SHARE:
        return None
    ends = []
    for sense, along in ((-1, low[0]), (1, low[0] + size[0])):
        middle = np.array([along, *(low + size / 2)[1:]]) @ axes / MM_PER_METRE + mesh[0, 0]
        ends.append(End(tuple(middle.tolist()), _end_voids(local * (sense, 1, 1))))
    voids = max([each.voids for each in cuts] + [end.voids for end in ends], key=len)
    return Plank(len(voids), (ends[0], ends[1]), tuple(size.tolist()), float(fill), tuple(voids))


def centred(mesh: Floats) -> Floats:
    return (mesh - mesh[0, 0]) * MM_PER_METRE


def plank_axes(triangles: Floats) -> Floats | None:
    """Along, across and up. The cores' walls and the sides all run along the span, so most area votes for it."""
    normals, areas = _normals(triangles)
    normals = normals * np.where(normals[:, 2:] < 0, -1, 1)
    is_level = normals[:, 2] >= _LEAST_UPRIGHTNESS
    if not is_level.any():
        return None
    up = _commonest(normals[is_level], areas[is_level])
    lines = np.cross(normals, up)
    lengths = np.linalg.norm(lines, axis=1)
    is_side = lengths > 0.2
    if not is_side.any():
        return None
    lines = lines[is_side] / lengths[is_side, None]
    along = _commonest(forwards(lines), areas[is_side])
    along, up = along / np.linalg.norm(along), up / np.linalg.norm(up)
    return np.array([along, np.cross(up, along), up])


def forwards(lines: Floats) -> Floats:
    """Each direction turned to point along x or, if it lies more along y, along y."""
    # The margin keeps rounding from splitting the vote of a plank that lies at 45 degrees.
    leading = np.where(np.abs(lines[:, :1]) + 1e-3 > np.abs(lines[:, 1:2]), lines[:, :1], lines[:, 1:2])
    return lines * np.sign(leading)


def _end_voids(local: Floats) -> list[Void]:
    """At the end with the higher first coordinate. The cut is parallel to the end face, which may be skew."""
    normals, areas = _normals(local)
    centres = local.mean(axis=1)
    middle = (local[:, :, 0].min() + local[:, :, 0].max()) / 2
    is_end = (np.abs(normals[:, 0]) > LEAST_END_FACING) & (centres[:, 0] > middle)
    squared = local.copy()
    if is_end.any():
        squared[:, :, 0] = local @ _commonest(normals[is_end] / normals[is_end, :1], areas[is_end])
    return cut(squared, squared[:, :, 0].max() - END_INSET).voids


def _normals(triangles: Floats) -> tuple[Floats, Floats]:
    """Unit normals, and twice the areas. A triangle with no area has a normal of zero."""
    products = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    areas = np.linalg.norm(products, axis=1)
    return products / np.maximum(areas, 1e-9)[:, None], areas


def _commonest(vectors: Floats, weights: Floats) -> Floats:
    """The mean of the heaviest group of nearly equal vectors."""
    group = np.unique(np.round(vectors, 2) + 0.0, axis=0, return_inverse=True)[1].ravel()
    is_chosen = group == np.bincount(group, weights).argmax()
    return np.average(vectors[is_chosen], axis=0, weights=weights[is_chosen])
