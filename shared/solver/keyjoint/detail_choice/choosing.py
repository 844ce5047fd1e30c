"""From the judged pairs of a whole building to each joint's detail, and an account of that choice."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np

from keyjoint.arrays import Flags, Floats, Integers, Objects, Rows, number_distinct, objects
from keyjoint.detail_choice.details import Detail
from keyjoint.detail_choice.limits import Limits
from keyjoint.detail_choice.pairs import NAMED_BY, Pairs, tied_value
from keyjoint.detail_choice.problem import merged
from keyjoint.detail_choice.programme import Search
from keyjoint.detail_choice.quantities import QUANTITIES
from keyjoint.detail_choice.replacing import COST, DETAIL, NEAREST, spellings
from keyjoint.detail_choice.searching import Searcher
from keyjoint.errors import InputError

MOST_UNSERVED = 20
_LACKS_BARS, _NO_STRENGTH, _INVALID = 1e200, 1e300, 2e300


@dataclass(frozen=True)
class Choice(Rows):
    """For each row. A joint that no detail serves has its nearest, and no cost."""

    detail: Integers
    cost: Floats

    def labels(self, details: Sequence[Detail]) -> dict[str, Objects]:
        """The columns that a design adds to a schedule."""
        names, is_served = objects([detail.name for detail in details])[self.detail], ~np.isnan(self.cost)
        nothing = np.array(None)
        return {
            DETAIL: np.where(is_served, names, nothing),
            COST: np.where(is_served, self.cost, nothing),
            NEAREST: np.where(is_served, nothing, names),
        }


def choose(pairs: Pairs, details: Sequence[Detail], limits: Limits) -> tuple[Choice, dict[str, Any]]:
    """The account is plain values, ready for JSON. Raises InputError, saying why, for limits that cannot be met."""
    serves = (pairs.utilisation <= limits.max_utilisation) & pairs.has_load[:, None] & ~pairs.lacks_bars
    is_served = serves.any(axis=1)
    keys = pairs.amounts[:, :, 0].astype(np.float64)
    prices = np.array([detail.cost for detail in details], dtype=np.float64)
    costs = np.where(serves, keys * prices, np.inf)
    chosen = _nearest(pairs, prices)
    outcome: dict[str, Any] = {"is_optimal": True, "gap": 0.0, "one_more": None, "one_fewer": None}
    if is_served.any():
        chosen[is_served], outcome = _search(pairs, np.flatnonzero(is_served), costs, details, limits)
    cost = np.where(is_served, np.round(costs[np.arange(len(chosen)), chosen], 9), np.nan)
    used = [
        _described(details[place], pairs, place, is_served & (chosen == place), cost)
        for place in np.unique(chosen[is_served]).tolist()
    ]
    account = {
        "limits": limits.as_mapping(),
        "candidates": len(details),
        "joints": int(is_served.sum()),
        **{name: _rounded(sum(each[name] for each in used)) for name in (COST, *QUANTITIES)},
        "details": sorted(used, key=lambda each: each["cost_per_key"]),
        "unserved_joints": int((~is_served).sum()),
        "unserved": _unserved(pairs, np.flatnonzero(~is_served), chosen, details),
    }
    return Choice(chosen, cost)[pairs.joint], account | outcome


def _search(
    pairs: Pairs, joints: Integers, costs: Floats, details: Sequence[Detail], limits: Limits
) -> tuple[Integers, dict[str, Any]]:
    # In the schedule's order, so that the way it was cut into chunks cannot decide between designs of equal cost.
    order = np.argsort(pairs.index[joints])
    joints = joints[order]
    groups, values = _tied(pairs, joints, details, limits)
    problem = merged(costs[joints], pairs.amounts[joints, :, 0].astype(np.float64), groups, values)
    if problem.stuck:
        _refuse_group(pairs, joints[problem.stuck], limits)
    searcher, deadline = Searcher(problem), time.monotonic() + limits.time_limit
    found = searcher.cheapest(limits.max_details, limits.time_limit)
    if found.best is None:
        _refuse_limits(found, searcher, limits, deadline - time.monotonic())
    cost, count = found.best.cost, searcher.count(found.best)

    def beside(number: int, searches_left: int) -> dict[str, Any]:
        other = searcher.cheapest(number, (deadline - time.monotonic()) / searches_left)
        # The design in hand is one with at most one more detail, too.
        totals = [other.best.cost] if other.best else []
        least = min(totals + [cost] * (number > count), default=None)
        return {
            "max_details": number,
            "cost": None if least is None else _rounded(least),
            "difference": None if least is None else _rounded(_rounded(least) - _rounded(cost)),
            "is_proved": other.is_proved,
        }

    outcome = {
        "is_optimal": found.is_proved,
        "gap": 0.0 if found.is_proved else max(0.0, 1 - found.bound / cost),
        "one_more": beside(count + 1, 2),
        "one_fewer": beside(count - 1, 1) if count > 1 else None,
    }
    return problem.assignment(found.best.taken, found.best.is_open)[np.argsort(order)], outcome


def _tied(pairs: Pairs, joints: Integers, details: Sequence[Detail], limits: Limits) -> tuple[Integers, Integers]:
    """Numbered: each joint's group in each tie, and the tied column's value under each detail."""
    groups = np.zeros((len(joints), len(limits.ties)), dtype=np.int64)
    values = np.zeros((len(joints), len(details), len(limits.ties)), dtype=np.int64)
    for tie, (column, _) in enumerate(limits.ties):
        groups[:, tie] = number_distinct(pairs.groups[joints, tie].tolist())[0]
        given = [[each.cells.get(name) for name in spellings(column)] for each in details]
        is_set = np.array([column == DETAIL or any(cell is not None for cell in cells) for cells in given])
        texts = [each.name for each in details] if column == DETAIL else list(map(tied_value, given))
        numbers = number_distinct(texts + pairs.own_values[joints, tie].tolist())[0]
        values[:, :, tie] = np.where(is_set, numbers[: len(details)], numbers[len(details) :, None])
    return groups, values


def _refuse_group(pairs: Pairs, joints: Integers, limits: Limits) -> NoReturn:
    labels = [label for _, label in limits.ties]
    named = (zip(labels, group, strict=True) for group in pairs.groups[joints[:5]].tolist())
    groups = [" and ".join(dict.fromkeys(f"{label} {text!r}" for label, text in each)) for each in named]
    more = f", and {len(joints) - 5:,} more" * (len(joints) > 5)
    columns = " and ".join(dict.fromkeys(column for column, _ in limits.ties))
    raise InputError(
        f"same {', '.join(limits.same)} cannot be met: no one value of {columns} serves all the joints of "
        f"{'; '.join(groups)}{more}. Add a detail that lets them share one, or group them differently"
    )


def _refuse_limits(found: Search, searcher: Searcher, limits: Limits, seconds: float) -> NoReturn:
    if not found.is_proved:
        raise InputError(f"no design within the limits was found in {limits.time_limit:g} s: raise the time limit")
    fewest = searcher.programme.fewest(seconds)
    if limits.max_details is None or (fewest.best is None and fewest.is_proved):
        raise InputError(
            f"same {', '.join(limits.same)} cannot all be met: their groups overlap, and no values suit every joint. "
            "Add details, or leave one out"
        )
    tied = f" with same {', '.join(limits.same)}" * bool(limits.same)
    enough = "more are needed"
    if fewest.best is not None:
        enough = f"{searcher.count(fewest.best)} are {'the fewest that do' if fewest.is_proved else 'enough'}"
    raise InputError(
        f"max_details is {limits.max_details}, but so few cannot serve every joint{tied}: {enough}. "
        "Raise the limit, or add a detail that serves more of the joints"
    )


def _nearest(pairs: Pairs, prices: Floats) -> Integers:
    """The detail with the lowest utilisation and, of equals, the cheapest. One that lacks bars comes late."""
    by_price = np.argsort(prices, kind="stable")
    badness = _badness(pairs.utilisation)
    badness = np.where(pairs.lacks_bars, np.maximum(badness, _LACKS_BARS * (1 + np.minimum(badness, 1e6))), badness)
    return by_price[badness[:, by_price].argmin(axis=1)]


def _badness(utilisation: Floats) -> Floats:
    return np.nan_to_num(utilisation, nan=_INVALID, posinf=_NO_STRENGTH)


def _described(detail: Detail, pairs: Pairs, place: int, has_it: Flags, cost: Floats) -> dict[str, Any]:
    amounts = pairs.amounts[has_it, place].sum(axis=0, dtype=np.float64)
    return {
        "name": detail.name,
        "columns": dict(detail.cells),
        "cost_per_key": detail.cost,
        "joints": int(has_it.sum()),
        COST: _rounded(cost[has_it].sum()),
        **{name: round(amount, 6) for name, amount in zip(QUANTITIES, amounts.tolist(), strict=True)},
        "worst_utilisation": float(pairs.utilisation[has_it, place].max()),
    }


def _unserved(pairs: Pairs, joints: Integers, nearest: Integers, details: Sequence[Detail]) -> list[dict[str, Any]]:
    """The worst first."""
    badness = _badness(pairs.utilisation[joints, nearest[joints]])
    listed = []
    for place in np.lexsort((pairs.index[joints], -badness))[:MOST_UNSERVED].tolist():
        joint, used = joints[place], float(badness[place])
        reason = {_INVALID: "invalid", _NO_STRENGTH: "no_strength"}.get(used, "too_weak")
        reason = reason if pairs.has_load[joint] or reason == "invalid" else "no_load"
        if reason == "too_weak" and pairs.lacks_bars[joint, nearest[joint]]:
            reason = "lacks_bars"
        listed.append(
            {
                "index": int(pairs.index[joint]),
                **{name: text or None for name, text in zip(NAMED_BY, pairs.names[joint].tolist(), strict=True)},
                "reason": reason,
                "nearest": details[nearest[joint]].name,
                "utilisation": used if reason == "too_weak" else None,
            }
        )
    return listed


def _rounded(amount: float) -> float:
    """Without what summing adds: 3 × 0.1 is 0.3."""
    return float(f"{amount:.12g}")
