"""Making the problem small without losing its best answer."""

from dataclasses import dataclass, replace

import numpy as np

from keyjoint.arrays import Flags, Floats, Integers
from keyjoint.detail_choice.search.problem import ALL_JOINTS, UNSET, Problem, first_of_each, numbered_rows

_RIVALS_TRIED = 4


@dataclass(frozen=True)
class Reduced:
    problem: Problem
    details: Integers  # the places, among all, of those that are left
    lot: Integers  # of each joint

    def for_joints(self, chosen: Integers) -> Integers:
        return self.details[chosen][self.lot]


def reduced(whole: Problem, ties_detail: Flags, earlier: Integers) -> Reduced:
    """`whole` has a lot for each joint. `ties_detail` is by tie, and `earlier` has each joint's earlier detail."""
    is_needed = whole.is_cast[ALL_JOINTS].copy()
    is_needed[earlier[earlier != UNSET]] = True
    details = _unbeaten(whole.costs, numbered_rows(whole.detail_values[:, ~ties_detail]), is_needed)
    values = whole.detail_values[details]
    own_values = np.where((values == UNSET).any(axis=0), whole.own_values, 0)
    # Joints that must share a detail are one lot, whatever serves each.
    likeness = [] if ties_detail.any() else [_preferences(whole.costs, details), earlier]
    lot = numbered_rows(np.column_stack([*likeness, whole.pool, whole.groups, own_values]))
    first = first_of_each(lot)
    costs = np.empty((len(details), len(first)))
    for place, detail in enumerate(details.tolist()):
        costs[place] = np.bincount(lot, whole.costs[detail])
    small = Problem(costs, whole.pool[first], whole.groups[first], own_values[first], values, whole.is_cast[:, details])
    return Reduced(small, details, lot)


def with_penalty(small: Reduced, earlier: Integers) -> tuple[Problem, float]:
    """The problem in which each change of a joint's detail costs more than all else can, and that penalty."""
    costs = small.problem.costs
    penalty = 1.01 * float(np.max(costs, axis=0, where=np.isfinite(costs), initial=0).sum()) or 1.0
    has_earlier = earlier != UNSET
    lots, details = small.lot[has_earlier], np.searchsorted(small.details, earlier[has_earlier])
    changes = np.tile(np.bincount(lots, minlength=costs.shape[1]).astype(np.float64), (len(costs), 1))
    np.subtract.at(changes, (details, lots), 1)
    changes *= penalty
    changes += costs
    return replace(small.problem, costs=changes), penalty


def _unbeaten(costs: Floats, values: Integers, is_needed: Flags) -> Integers:
    """A detail is beaten by one with the same tied values that serves all its joints, and none at a higher cost."""
    served = np.array([np.packbits(np.isfinite(row)) for row in costs])
    cheapest = np.nan_to_num(costs.min(axis=1), posinf=0)
    kept: list[int] = []
    for detail in np.argsort(cheapest, kind="stable").tolist():
        rivals = np.array(kept, dtype=np.int64)
        rivals = rivals[values[rivals] == values[detail]]
        rivals = rivals[~(served[detail] & ~served[rivals]).any(axis=1)][:_RIVALS_TRIED]
        if is_needed[detail] or not any(_beats(rival, detail, costs) for rival in rivals.tolist()):
            kept.append(detail)
    return np.sort(kept)


def _beats(rival: int, detail: int, costs: Floats) -> bool:
    """Of equal costs, the detail that stands first in the setup is taken."""
    is_better = costs[rival] <= costs[detail] if rival < detail else costs[rival] < costs[detail]
    return bool((is_better | np.isinf(costs[detail])).all())


def _preferences(costs: Floats, details: Integers) -> Integers:
    """A hash that is the same for joints that the same details serve, at costs in the same proportion."""
    dearest = np.full(costs.shape[1], np.finfo(np.float64).tiny)
    for detail in details.tolist():
        np.maximum(dearest, costs[detail], out=dearest, where=np.isfinite(costs[detail]))
    factors = np.random.default_rng(0).integers(2**63, size=len(details)) | 1
    hashes = np.zeros(costs.shape[1], dtype=np.int64)
    for detail, factor in zip(details.tolist(), factors, strict=True):
        hashes += (costs[detail] / dearest).astype(np.float32).view(np.int32) * factor
    return hashes
