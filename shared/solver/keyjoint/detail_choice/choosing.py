"""From the judged pairs of a whole building to each joint's detail."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from keyjoint.arrays import Flags, Floats, Integers, Objects, Rows, objects
from keyjoint.detail_choice.account import MOST_UNSERVED, account_of, badness
from keyjoint.detail_choice.details import Detail
from keyjoint.detail_choice.limits import Limits
from keyjoint.detail_choice.locks import places_of
from keyjoint.detail_choice.optimum import NOTHING_TO_CHOOSE, optimum
from keyjoint.detail_choice.pairs import Pairs
from keyjoint.detail_choice.posing import require_room_for_locked
from keyjoint.detail_choice.replacing import COST, DETAIL, NEAREST, NEEDS_NONE, NO_DETAIL
from keyjoint.detail_choice.search.searcher import Clock

__all__ = ["MOST_UNSERVED", "Choice", "choose"]

_LACKS_BARS = 1e200
_PAIRS_AT_ONCE = 2**20


@dataclass(frozen=True)
class Choice(Rows):
    """For each row. An unserved joint has its nearest detail, or NO_DETAIL if none is meant for it, and no cost."""

    detail: Integers
    cost: Floats
    is_locked: Flags = field(default_factory=lambda: np.array(False))  # one flag fits all

    def __post_init__(self) -> None:
        object.__setattr__(self, "is_locked", np.broadcast_to(self.is_locked, self.detail.shape))

    @property
    def is_unserved(self) -> Flags:
        return np.isnan(self.cost) & ~self.is_locked

    @property
    def replacing(self) -> Integers:
        """The detail whose cells each row takes, or NO_DETAIL, or NEEDS_NONE where it costs 0 with none."""
        needs_none = (self.detail == NO_DETAIL) & (self.cost == 0)
        return np.select([self.is_locked, needs_none], [NO_DETAIL, NEEDS_NONE], self.detail)

    def labels(self, details: Sequence[Detail], own_names: Objects | None = None) -> dict[str, Objects]:
        """The columns that a design adds to a schedule. A locked joint may keep a name that the setup lacks."""
        names, nothing = objects([*(detail.name for detail in details), None])[self.detail], np.array(None)
        if own_names is not None:
            names = np.where(self.is_locked & (self.detail == NO_DETAIL), own_names, names)
        return {
            DETAIL: np.where(self.is_unserved, nothing, names),
            COST: np.where(np.isnan(self.cost), nothing, self.cost),
            NEAREST: np.where(self.is_unserved, names, nothing),
        }


def choose(
    pairs: Pairs, details: Sequence[Detail], limits: Limits, checkpoint: Callable[[], object] = lambda: None
) -> tuple[Choice, dict[str, Any]]:
    """The account is plain values, ready for JSON. Raises InputError, saying why, for limits that cannot be met.

    `checkpoint` is called at least every second or so. Whatever it raises ends the search at once, and is passed on.
    """
    clock = Clock(limits.time_limit, checkpoint)
    serves = (pairs.utilisation <= limits.max_utilisation) & (pairs.has_load & ~pairs.is_locked & ~pairs.needs_none)[
        :, None
    ]
    serves &= ~pairs.lacks_bars
    is_served, is_locked = np.asarray(serves.any(axis=1)), pairs.is_locked
    prices = np.array([detail.cost for detail in details], dtype=np.float64)
    chosen, outcome = np.full(len(is_served), NO_DETAIL), NOTHING_TO_CHOOSE
    chosen[is_locked] = places_of(pairs.held[is_locked], details)
    unserved = np.flatnonzero(~is_served & ~is_locked & ~pairs.needs_none)
    chosen[unserved] = _nearest(pairs, unserved, prices)

    def costs() -> Floats:
        keys = pairs.amounts[np.arange(len(chosen)), chosen, 0]
        is_priced = (is_served | (is_locked & (keys > 0))) & (chosen != NO_DETAIL)  # an invalid row counts no keys
        return np.where(is_priced, np.round(keys * prices[chosen], 9), np.nan)

    if is_served.any():
        joints, found, outcome = optimum(pairs, serves, details, limits, clock, float(np.nansum(costs())))
        chosen[joints] = found
    else:
        require_room_for_locked(pairs, details, limits)
    cost = np.where(pairs.needs_none, 0.0, costs())
    account = account_of(pairs, details, limits, chosen, cost, is_served, outcome)
    return Choice(chosen, cost, is_locked)[pairs.joint], account


def _nearest(pairs: Pairs, joints: Integers, prices: Floats) -> Integers:
    """The detail with the lowest utilisation and, of equals, the cheapest. One that lacks bars comes late."""
    by_price, nearest = np.argsort(prices, kind="stable"), [np.zeros(0, dtype=np.int64)]
    for part in np.array_split(joints, len(joints) * len(prices) // _PAIRS_AT_ONCE + 1):
        bad, is_meant = badness(pairs.utilisation[part]), pairs.is_meant[part]
        bad = np.where(pairs.lacks_bars[part], np.maximum(bad, _LACKS_BARS * (1 + np.minimum(bad, 1e6))), bad)
        best = by_price[np.where(is_meant, bad, np.inf)[:, by_price].argmin(axis=1)]
        nearest.append(np.where(is_meant.any(axis=1), best, NO_DETAIL))
    return np.concatenate(nearest)
