"""Bars too short to yield, after EN 1992-1-1:2004, 8.4 (docs/materials.md, Anchorage). Units: mm, MPa."""

import numpy as np

from keyjoint.arrays import Flags, Megapascals, Millimetres
from keyjoint.joints import Joints, Keyed

BOND, PLAIN_BOND, HOOK = 2.25, 0.6, 0.7
LEAST_DIAMETERS, LEAST_LENGTH = 10.0, 100.0
STRONGEST_FOR_BOND = 60.0  # fck: stronger concrete is more brittle, so its bond counts as that of C60/75
THICKEST_WITH_FULL_BOND = 32.0


def bond_tension(joints: Joints) -> Megapascals:
    """fctd for bond. Nothing says in which concrete the shorter side lies, so it is the weaker one's."""
    return np.fmin(np.fmin(joints.fctd, joints.precast_fctd), joints.bond_fctd_limit)


def bond_strength(joints: Joints, diameter: Millimetres) -> Megapascals:
    """fbd of eq. 8.2, in good bond conditions."""
    size_factor = np.minimum((132 - diameter) / 100, 1)
    return BOND * np.where(joints.is_plain_bar, PLAIN_BOND, 1) * size_factor * bond_tension(joints)


def is_long_enough(joints: Joints, diameter: Millimetres) -> Flags:
    """By eq. 8.6."""
    return joints.anchorage >= np.maximum(LEAST_DIAMETERS * diameter, LEAST_LENGTH)


def anchored_stress(joints: Joints, diameter: Millimetres) -> Megapascals:
    """What bond can develop in bars of this diameter (eqs. 8.3 and 8.4); 0 where there are none."""
    developed = (
        4 * bond_strength(joints, diameter) * joints.anchorage / (np.where(joints.is_hooked, HOOK, 1) * diameter)
    )
    return np.where(is_long_enough(joints, diameter), np.minimum(joints.fyd, developed), 0)


def anchored(joints: Keyed) -> Keyed:
    """The joints with their bars as every method counts them.

    `fyd` becomes the stress of the better anchored level. The other level keeps its own force, as a smaller area.
    """
    rows = np.flatnonzero(~np.isnan(joints.anchorage) & (joints.bar_area > 0))
    if not len(rows):
        return joints
    given = joints[rows]
    upper, lower = (anchored_stress(given, diameter) for diameter in (given.upper_diameter, given.lower_diameter))
    stress = np.maximum(upper, lower)
    counted = {name: getattr(joints, name).copy() for name in ("fyd", "upper_area", "lower_area")}
    counted["fyd"][rows] = stress
    counted["upper_area"][rows] *= upper / np.where(stress > 0, stress, 1)
    counted["lower_area"][rows] *= lower / np.where(stress > 0, stress, 1)
    is_short = counted["fyd"] * (counted["upper_area"] + counted["lower_area"]) < joints.fyd * joints.bar_area
    return joints.replace(**counted, is_short=is_short)
