"""Bearing goes by the keys' depth and concrete alone, so it tells at once where other fixes cannot work."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from keyjoint.arrays import Floats
from keyjoint.fixes.cases import Cases
from keyjoint.joints import Joints
from keyjoint.methods import BY_NAME
from keyjoint.statics.directions import sideways
from keyjoint.statics.failure_modes import bearing

# Gives each row's utilisation in bearing, at its lowest.
Floor: TypeAlias = Callable[[Any], Floats]


def bearing_floor(rows: Joints) -> Floats:
    return np.hypot(rows.shear / bearing(rows), rows.shear_horizontal / bearing(sideways(rows)))


def bearing_utilisation(cases: Cases[Joints], floor: Floor = bearing_floor) -> Floats:
    """For each joint, a floor under its utilisation that no bars and no compression can lower."""
    if not any("bearing" in BY_NAME[name].modes for name in cases.options.method):
        return np.zeros(len(cases.counts))
    return cases.greatest(floor(cases.rows))
