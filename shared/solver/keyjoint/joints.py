"""Valid joints under one load case each, with materials resolved. Units: N, mm, MPa, degrees."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any, Self

import numpy as np

from keyjoint.arrays import Counts, Flags, Floats, Levels, Megapascals, Millimetres, Newtons, Rows, SquareMillimetres

LOAD_FIELDS = ("compression", "compression_level", "shear", "shear_horizontal", "has_load", "is_per_metre")
_THINNEST_TOOTH = 1.0

# The fields that release 0.1 lacked may be left out.
_LEFT_OUT: Any = None
_USUAL: dict[str, Any] = {
    **dict.fromkeys(("is_per_metre", "is_hooked", "is_plain_bar", "is_short"), False),
    **dict.fromkeys(("density", "precast_density"), 2200.0),
    **dict.fromkeys(("pitch", "anchorage", "upper_diameter", "lower_diameter", "bond_fctd_limit"), np.nan),
}


def remembered(work_out: Callable[["Joints"], Floats]) -> Callable[["Joints"], Floats]:
    """For a quantity that many formulas use. Of `settled` joints it is worked out once."""

    @wraps(work_out)
    def once(joints: "Joints") -> Floats:
        if not isinstance(joints, _Settled):
            return work_out(joints)
        if work_out not in joints.known:
            joints.known[work_out] = work_out(joints)
            joints.known[work_out].flags.writeable = False
        return joints.known[work_out]

    return once


@dataclass(frozen=True)
class Joints(Rows):
    height: Millimetres
    width: Millimetres
    depth: Millimetres
    is_round: Flags
    is_oval: Flags
    face_angle: Floats
    seam_width: Millimetres
    keys_across: Counts
    keys_along: Counts
    joint_area: SquareMillimetres  # NaN where not given
    fck: Megapascals
    fcd: Megapascals
    fctd: Megapascals
    concrete_factor: Floats  # already in fcd and fctd; kept for trying other classes
    precast_fcd: Megapascals  # NaN: as the infill
    is_lightweight: Flags
    upper_area: SquareMillimetres  # in one key; also the only level
    lower_area: SquareMillimetres
    upper_level: Levels
    lower_level: Levels
    fyd: Megapascals  # 0 where no steel is named
    is_spatial: Flags
    compression: Newtons
    compression_level: Levels
    shear: Newtons  # 0 where not given
    shear_horizontal: Newtons
    has_load: Flags  # a shear was given, even if it is 0
    is_per_metre: Flags = _LEFT_OUT  # the shears are an analysis's local values, times the joint's length
    pitch: Millimetres = _LEFT_OUT  # of keys in line; NaN where not given
    density: Floats = _LEFT_OUT  # of the infill in kg/m3; 2200 stands for any normal aggregate
    precast_fck: Megapascals = _LEFT_OUT  # NaN: as the infill
    precast_fctd: Megapascals = _LEFT_OUT
    precast_density: Floats = _LEFT_OUT
    anchorage: Millimetres = _LEFT_OUT  # NaN: the bars count in full
    upper_diameter: Millimetres = _LEFT_OUT  # NaN without an anchorage or without bars
    lower_diameter: Millimetres = _LEFT_OUT
    is_hooked: Flags = _LEFT_OUT
    is_plain_bar: Flags = _LEFT_OUT
    bond_fctd_limit: Megapascals = _LEFT_OUT
    is_short: Flags = _LEFT_OUT  # set by materials.anchorage.anchored, where it has taken something off the bars

    def __post_init__(self) -> None:
        weaker = np.minimum(self.precast_fcd / self.fcd, 1) if self.precast_fctd is _LEFT_OUT else np.nan
        for name, usual in (_USUAL | {"precast_fck": weaker * self.fck, "precast_fctd": weaker * self.fctd}).items():
            if getattr(self, name) is _LEFT_OUT:
                vars(self)[name] = np.full(len(self), usual)

    def settled(self) -> "Joints":
        """For a caller who changes none of the arrays in place. Joints that are made from these are settled too."""
        return _Settled._of(vars(self))

    @property
    def keys(self) -> Counts:
        return self.keys_across * self.keys_along

    @property
    def bar_area(self) -> SquareMillimetres:
        return self.upper_area + self.lower_area

    @property
    def bearing_fcd(self) -> Megapascals:
        return np.fmin(self.fcd, self.precast_fcd)

    @property
    @remembered
    def root_area(self) -> SquareMillimetres:
        """One key's true root: a rectangle, or a stadium, of which the circle is a case."""
        corners = (1 - np.pi / 4) * np.minimum(self.height, self.width) ** 2
        return self.height * self.width - corners * (self.is_round | self.is_oval)

    @property
    def tooth_height(self) -> Millimetres:
        """At its own root, of the precast concrete between two keys in line."""
        if np.isnan(self.pitch).all():
            return self.height
        between = self.pitch - self.height + 2 * self.depth * np.tan(np.radians(self.face_angle))
        return np.where(np.isnan(self.pitch), self.height, between)

    @property
    def has_room_for_teeth(self) -> Flags:
        return ~((self.keys_along > 1) & ((self.pitch < self.height) | (self.tooth_height < _THINNEST_TOOTH)))

    @property
    def faces_fit(self) -> Flags:
        """Both sloped faces fit within the root's height; the margin admits a triangle's rounded angle."""
        return 2 * self.depth * np.tan(np.radians(self.face_angle)) <= self.height * 1.001

    @property
    def is_judged_vertically(self) -> Flags:
        """With no shear at all, the vertical direction still decides whether the method covers the key."""
        return (self.shear != 0) | (self.shear_horizontal == 0)

    @property
    def is_judged_horizontally(self) -> Flags:
        return self.shear_horizontal != 0


class _Settled(Joints):
    __slots__ = ("known",)  # apart from the fields, which are all that `vars` may hold
    known: dict[object, Floats]

    @classmethod
    def _of(cls, values: dict[str, Any]) -> Self:
        joints = super()._of(values)
        joints.known = {}
        return joints
