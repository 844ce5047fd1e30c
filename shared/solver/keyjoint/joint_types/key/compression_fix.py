"""The least compression that makes a joint pass. Strength rises with compression and then falls."""

import numpy as np

from keyjoint.arrays import NEWTONS_PER_KN, Flags, Floats, Integers
from keyjoint.definitions import MAX_FORCE_KN
from keyjoint.fixes.cases import Cases
from keyjoint.joint_types.key.bearing_floor import Floor, bearing_floor, bearing_utilisation
from keyjoint.joints import Joints
from keyjoint.judging.governing_cases import worst_rows

_GRID = np.linspace(0, 1, 7)
_FIRST_REACH = 1 / 16


def least_compression(cases: Cases[Joints], floor: Floor = bearing_floor) -> Floats:
    """In whole kN, as a floor: load cases that have more keep theirs. NaN where none works."""
    joint = np.flatnonzero(bearing_utilisation(cases, floor) <= 1)
    found = np.full(len(cases.counts), np.nan)
    if quick := cases.by_quick_methods():
        # No lower floor passes by these methods alone, so theirs is the answer wherever it passes by all.
        found[joint] = _search(quick.only_failing(), joint)
        joint = joint[~np.isnan(found[joint])]
        joint = joint[cases.utilisation(_with_at_least, joint, found[joint]) > 1]
    found[joint] = _search(cases.only_failing(), joint)

    # The floor that mends the failing load cases may overload one that passed.
    joint = joint[~np.isnan(found[joint])]
    spoilt = joint[cases.utilisation(_with_at_least, joint, found[joint]) > 1]
    found[spoilt] = _search(cases, spoilt)
    return found + 0.0  # rounding leaves -0.0


def _with_at_least(rows: Joints, floor_kn: Floats) -> Joints:
    return rows.replace(compression=np.maximum(rows.compression, floor_kn * NEWTONS_PER_KN))


def _may_govern(cases: Cases[Joints]) -> Flags:
    """A floor gives all failing rows the same compression, so one with only smaller shears cannot govern."""
    rows, joint = cases.rows, np.repeat(np.arange(len(cases.counts)), cases.counts)
    heaviest = worst_rows(joint, np.where(cases.is_failing, np.abs(rows.shear), -1))[joint]
    other = rows[heaviest]
    is_alike = (
        (rows.compression_level == other.compression_level)
        & (rows.is_per_metre == other.is_per_metre)
        & (rows.has_load == other.has_load)
        & (rows.shear * other.shear > 0)
    )
    is_smaller = cases.is_failing & is_alike & (np.abs(rows.shear_horizontal) <= np.abs(other.shear_horizontal))
    return ~is_smaller | (heaviest == np.arange(len(rows)))


def _search(cases: Cases[Joints], joint: Integers) -> Floats:
    """Narrows a grid onto its first passing point or, while none passes, onto its least utilisation."""
    if not len(joint):
        return np.zeros(0)
    rows = cases.rows
    present = cases.greatest(np.where(cases.is_failing, rows.compression, -np.inf))[joint]
    crushing = cases.greatest(rows.fcd * np.fmax(rows.joint_area, rows.keys * rows.root_area))[joint]
    low = np.floor(present / NEWTONS_PER_KN) + 1
    limit = np.minimum(np.floor(crushing / NEWTONS_PER_KN), MAX_FORCE_KN)
    high = np.ceil(low + (limit - low) * _FIRST_REACH)

    cases, found = cases.only(_may_govern(cases)), np.full(len(joint), np.nan)
    active = np.flatnonzero(low <= limit)
    while len(active):
        points = np.round(low[active, None] + (high - low)[active, None] * _GRID)
        used = cases.utilisation(_with_at_least, np.repeat(joint[active], len(_GRID)), points.ravel())
        used = used.reshape(points.shape)
        each = np.arange(len(active))
        passes = (used <= 1).any(axis=1)
        best = np.where(passes, np.argmax(used <= 1, axis=1), np.argmin(used, axis=1))
        found[active[passes]] = points[each, best][passes]

        is_unbracketed = ~passes & np.isnan(found[active]) & (high[active] < limit[active])
        reaches_on = is_unbracketed & (used[:, -1] <= used[each, best])
        limit[active] = np.where(reaches_on, limit[active], -np.inf)
        was_exhaustive = high[active] - low[active] < len(_GRID)
        before, after = points[each, np.maximum(best - 1, 0)], points[each, np.minimum(best + 1, len(_GRID) - 1)]
        low[active] = np.where(reaches_on, points[:, -2], before + passes)
        high[active] = np.select([reaches_on, passes], [limit[active], points[each, best]], after)
        active = active[reaches_on | (~was_exhaustive & (low[active] < high[active]))]
    return found
