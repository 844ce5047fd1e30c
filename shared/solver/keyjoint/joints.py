"""Valid joints under one load case each, with materials resolved. Units: N, mm, MPa, degrees."""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from keyjoint.arrays import (
    Counts,
    Flags,
    Floats,
    Levels,
    Megapascals,
    Millimetres,
    NewtonMillimetres,
    Newtons,
    Rows,
    SquareMillimetres,
)

LOAD_FIELDS = ("compression", "compression_level", "shear", "shear_horizontal", "has_load", "is_per_metre", "moment")
_THINNEST_TOOTH = 1.0


class Loaded(Rows):
    """What the record of every joint type has. Its fields are all arrays of numbers or flags."""

    compression: Newtons
    shear: Newtons
    shear_horizontal: Newtons
    has_load: Flags
    moment: NewtonMillimetres


@dataclass(frozen=True)
class Loads(Loaded):
    """The base for the record of a joint type that has no keys."""

    compression: Newtons
    compression_level: Levels
    shear: Newtons
    shear_horizontal: Newtons
    has_load: Flags
    is_per_metre: Flags
    moment: NewtonMillimetres


@dataclass(frozen=True)
class Joints(Loaded):
    """Keys, as the methods take them."""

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
    is_per_metre: Flags  # the shears are an analysis's local values, times the joint's length
    pitch: Millimetres  # of keys in line; NaN where not given
    density: Floats  # of the infill in kg/m3; 2200 stands for any normal aggregate
    precast_fck: Megapascals  # NaN: as the infill
    precast_fctd: Megapascals
    precast_density: Floats
    anchorage: Millimetres  # NaN: the bars count in full
    upper_diameter: Millimetres  # NaN without an anchorage or without bars
    lower_diameter: Millimetres
    is_hooked: Flags  # or ends in a welded cross wire, which counts the same
    is_plain_bar: Flags
    bond_fctd_limit: Megapascals
    is_short: Flags  # set by materials.anchorage.anchored, where it has taken something off the bars
    moment: NewtonMillimetres  # positive with the top in tension; the methods take no notice of it
    is_ductile: Flags  # the joint slips far enough for all its keys to share the shear evenly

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


# The record of any joint type, and of one that has keys.
Joint = TypeVar("Joint", bound=Loaded)
Keyed = TypeVar("Keyed", bound=Joints)
