"""Telling a hollow-core plank from its mesh. Lengths are in mm."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from keyjoint.arrays import Flags, Floats
from keyjoint_schedule.ifc.sections import Cut, Void, cut

MM_PER_METRE = 1000.0
THICKNESSES = (80.0, 800.0)
_LEAST_WIDTH = 200.0
_LEAST_LENGTH = 500.0
_LEAST_UPRIGHTNESS = 0.85  # the cosine of the steepest ramp
_LEAST_SOLID_SHARE = 0.25  # of the section's bounding box; sheet metal has less
_SQUARE, _FLUSH = 0.002, 0.5
# Off the round fractions, at which a mesh tends to have corners.
STATIONS = (0.203, 0.503, 0.797)


@dataclass(frozen=True)
class Laid:
    """A flat body in axes of its own: along, across and up."""

    origin: Floats  # in metres, in the model's coordinates
    axes: Floats
    triangles: Floats
    normals: Floats  # of unit length, or none for a triangle with no area
    areas: Floats

    @cached_property
    def low(self) -> Floats:
        return np.array([self.triangles[:, :, axis].min() for axis in range(3)])

    @cached_property
    def size(self) -> Floats:
        return np.array([self.triangles[:, :, axis].max() for axis in range(3)]) - self.low

    @cached_property
    def is_plain(self) -> bool:
        """Whether it has one section from one square end to the other."""
        return self._is_extruded(0)

    @cached_property
    def is_upright(self) -> bool:
        """Whether it has one outline from its underside to its top, and so no voids."""
        return self._is_extruded(2)

    @cached_property
    def cuts(self) -> list[Cut]:
        stations = STATIONS[1:2] if self.is_plain else STATIONS
        return [cut(self.triangles, self.low[0] + share * self.size[0]) for share in stations]

    def turned(self, axes: Floats) -> "Laid":
        turn = self.axes @ axes.T
        return replace(self, axes=axes, triangles=self.triangles @ turn, normals=self.normals @ turn)

    def crosses(self, axis: int) -> Flags:
        """Which triangles do not run along that axis."""
        return (np.abs(self.normals[:, axis]) > _SQUARE) & (self.areas > 1)

    def _is_extruded(self, axis: int) -> bool:
        from_middle = self.triangles[self.crosses(axis), :, axis] - self.low[axis] - self.size[axis] / 2
        is_flush = np.abs(from_middle.sum(axis=1)) > 3 * (self.size[axis] / 2 - _FLUSH)
        return bool(is_flush.all())


@dataclass(frozen=True)
class Section:
    """What the cuts through a flat body show."""

    voids: tuple[Void, ...]  # those of the cut that has the most
    size: tuple[float, ...]  # along, across and up
    fill: float  # the share of that box's section which is solid


def is_large_enough(mesh: Floats) -> bool:
    """A quick test of a body in metres, however it is turned, that rules out fittings."""
    size = sorted(float(np.ptp(mesh[:, :, axis])) * MM_PER_METRE for axis in range(3))
    return size[0] >= THICKNESSES[0] / 4 and size[1] >= _LEAST_WIDTH / 2 and size[2] >= _LEAST_LENGTH / 2


def laid_flat(mesh: Floats) -> Laid | None:
    """For a body in metres. The cores' walls and the sides all run along the span, so most area votes for it."""
    triangles = centred(mesh)
    products = _cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    areas = _lengths(products)
    normals = products / np.maximum(areas, 1e-9)[:, None]
    upward = np.where(normals[:, 2:] < 0, -normals, normals)
    is_level = upward[:, 2] >= _LEAST_UPRIGHTNESS
    if not is_level.any():
        return None
    up = commonest(upward[is_level], areas[is_level])
    lines = _cross(upward, up[None])
    lengths = _lengths(lines)
    is_side = lengths > 0.2
    if not is_side.any():
        return None
    along = commonest(forwards(lines[is_side] / lengths[is_side, None]), areas[is_side])
    axes = np.array([along, _cross(up[None], along[None])[0], up])
    axes /= _lengths(axes)[:, None]
    return Laid(mesh[0, 0].copy(), axes, triangles @ axes.T, normals @ axes.T, areas / 2)


def unlike_a_plank(laid: Laid | None) -> str | None:
    """Why a body has not the shape of a floor plank, or None if it has."""
    if laid is None:
        return "does not lie flat"
    *in_plan, thickness = np.round(laid.size).tolist()
    if thickness < THICKNESSES[0]:
        return f"is {thickness:,.0f} mm thick, and the least is {THICKNESSES[0]:g}"
    if thickness > THICKNESSES[1]:
        return f"is {thickness:,.0f} mm thick, and the most is {THICKNESSES[1]:g}"
    if min(in_plan) < (least := max(_LEAST_WIDTH, 0.75 * thickness)):
        return f"is {min(in_plan):,.0f} mm wide, and the least is {least:.0f}"
    return (
        f"is {max(in_plan):,.0f} mm long, and the least is {_LEAST_LENGTH:g}" if max(in_plan) < _LEAST_LENGTH else None
    )


def section_of(laid: Laid) -> Section | None:
    """None for a thin-walled one."""
    size = tuple(laid.size.tolist())
    if laid.is_upright:
        return Section((), size, 1.0)
    fill = max(each.solid_area for each in laid.cuts) / (size[1] * size[2])
    voids = max((each.voids for each in laid.cuts), key=len)
    return None if voids and fill < _LEAST_SOLID_SHARE else Section(tuple(voids), size, fill)


def centred(mesh: Floats) -> Floats:
    return (mesh - mesh[0, 0]) * MM_PER_METRE


def forwards(lines: Floats) -> Floats:
    """Each direction turned to point along x or, if it lies more along y, along y."""
    # The margin keeps rounding from splitting the vote of a plank that lies at 45 degrees.
    leading = np.where(np.abs(lines[:, :1]) + 1e-3 > np.abs(lines[:, 1:2]), lines[:, :1], lines[:, 1:2])
    return lines * np.sign(leading)


def commonest(vectors: Floats, weights: Floats) -> Floats:
    """The mean of the heaviest group of nearly equal vectors."""
    # Off the round values, where rounding would split a group.
    group = np.unique(np.floor(vectors * 100 + 0.4937) @ (1e8, 1e4, 1.0), return_inverse=True)[1]
    weights = weights * (group == np.bincount(group, weights).argmax())
    return weights @ vectors / weights.sum()


def _cross(first: Floats, second: Floats) -> Floats:
    """NumPy's own takes five times as long on so few rows."""
    return first[:, (1, 2, 0)] * second[:, (2, 0, 1)] - first[:, (2, 0, 1)] * second[:, (1, 2, 0)]


def _lengths(vectors: Floats) -> Floats:
    return np.sqrt(np.einsum("ij,ij->i", vectors, vectors))
