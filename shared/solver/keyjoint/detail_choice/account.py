"""The account of a design, as plain values: what it uses and costs, what it leaves unserved, and what it keeps."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from keyjoint.arrays import Flags, Floats, Integers
from keyjoint.detail_choice.details import Detail
from keyjoint.detail_choice.limits import Limits
from keyjoint.detail_choice.locks import places_of
from keyjoint.detail_choice.optimum import Other, Outcome
from keyjoint.detail_choice.pairs import NAMED_BY, Pairs
from keyjoint.detail_choice.quantities import QUANTITIES
from keyjoint.detail_choice.replacing import COST, NO_DETAIL

MOST_UNSERVED = 20
_NO_STRENGTH, _INVALID = 1e300, 2e300


def account_of(
    pairs: Pairs,
    details: Sequence[Detail],
    limits: Limits,
    chosen: Integers,
    cost: Floats,
    is_served: Flags,
    outcome: Outcome,
) -> dict[str, Any]:
    """`chosen`, `cost` and `is_served` are by joint. A locked joint is not among those that are served."""
    has_detail = (is_served | pairs.is_locked) & (chosen != NO_DETAIL)
    used = [
        _described(details[place], pairs, np.flatnonzero(has_detail & (chosen == place)), place, cost)
        for place in np.unique(chosen[has_detail]).tolist()
    ]
    used.sort(key=lambda each: each["cost_per_key"])
    unknown = np.flatnonzero(pairs.is_locked & (chosen == NO_DETAIL) & (pairs.held != ""))
    for name in dict.fromkeys(pairs.held[unknown].tolist()):
        used.append(_described(Detail(name, {}, None, name), pairs, unknown[pairs.held[unknown] == name], 0, cost))
    totals = {name: _rounded(sum(each[name] for each in used)) for name in (COST, *QUANTITIES)}
    unserved = np.flatnonzero(~is_served & ~pairs.is_locked & ~pairs.needs_none)

    def beside(other: Other | None) -> dict[str, Any] | None:
        return {"max_details": other.max_details, **_compared(other, totals[COST])} if other else None

    return {
        "limits": limits.as_mapping(),
        "candidates": len(details),
        "joints": sum(each["joints"] for each in used),
        **totals,
        "details": used,
        "joints_needing_none": int(pairs.needs_none.sum()),
        "unserved_joints": len(unserved),
        "unserved": _unserved(pairs, unserved, chosen, details),
        "is_optimal": outcome.is_optimal,
        "gap": 0.0 if outcome.is_optimal or not totals[COST] else max(0.0, 1 - outcome.bound / totals[COST]),
        "one_more": beside(outcome.one_more),
        "one_fewer": beside(outcome.one_fewer),
        **_locked(pairs, limits),
        "since": _since(pairs, details, chosen, is_served, outcome, totals[COST]),
    }


def badness(utilisation: Floats) -> Floats:
    return np.nan_to_num(utilisation, nan=_INVALID, posinf=_NO_STRENGTH)


def _described(detail: Detail, pairs: Pairs, joints: Integers, place: int, cost: Floats) -> dict[str, Any]:
    amounts, worst = pairs.amounts[joints, place].sum(axis=0, dtype=np.float64), pairs.utilisation[joints, place].max()
    return {
        "name": detail.name,
        "columns": dict(detail.cells),
        "cost_per_key": detail.cost,
        "joints": len(joints),
        COST: _rounded(np.nansum(cost[joints])),
        **{name: round(amount, 6) for name, amount in zip(QUANTITIES, amounts.tolist(), strict=True)},
        "worst_utilisation": _finite(worst),
    }


def _unserved(pairs: Pairs, joints: Integers, nearest: Integers, details: Sequence[Detail]) -> list[dict[str, Any]]:
    """The worst first."""
    bad = badness(pairs.utilisation[joints, nearest[joints]])
    listed = []
    for place in np.lexsort((pairs.index[joints], -bad))[:MOST_UNSERVED].tolist():
        joint, used = joints[place], float(bad[place])
        reason = {_INVALID: "invalid", _NO_STRENGTH: "no_strength"}.get(used, "too_weak")
        if nearest[joint] == NO_DETAIL:
            reason = "no_detail"
        elif not pairs.has_load[joint] and reason != "invalid":
            reason = "no_load"
        elif reason == "too_weak" and pairs.lacks_bars[joint, nearest[joint]]:
            reason = "lacks_bars"
        name = None if reason == "no_detail" else details[nearest[joint]].name
        utilisation = used if reason == "too_weak" else None
        listed.append(_named(pairs, joint) | {"reason": reason, "nearest": name, "utilisation": utilisation})
    return listed


def _locked(pairs: Pairs, limits: Limits) -> dict[str, Any]:
    """A locked joint has its own utilisation in the place of every detail's."""
    bad = badness(pairs.utilisation[:, 0])
    over = np.flatnonzero(pairs.is_locked & (bad > limits.max_utilisation))
    worst = over[np.lexsort((pairs.index[over], -bad[over]))[:MOST_UNSERVED]]
    return {
        "locked_joints": int(pairs.is_locked.sum()),
        "locked_unnamed_joints": int((pairs.is_locked & (pairs.held == "") & ~pairs.needs_none).sum()),
        "locked_failing_joints": int((bad[over] > 1).sum()),
        "locked_over_limit_joints": int((bad[over] <= 1).sum()),
        "locked_over": [
            _named(pairs, joint)
            | {"detail": pairs.held[joint] or None, "utilisation": _finite(pairs.utilisation[joint, 0])}
            for joint in worst.tolist()
        ],
    }


def _since(
    pairs: Pairs, details: Sequence[Detail], chosen: Integers, is_served: Flags, outcome: Outcome, cost: float
) -> dict[str, Any] | None:
    had_one = pairs.earlier != ""
    if not had_one.any():
        return None
    is_same = places_of(pairs.earlier, details) == chosen
    is_held = np.array([now.casefold() == then.casefold() for now, then in zip(pairs.held, pairs.earlier, strict=True)])
    is_kept = had_one & np.where(pairs.is_locked, is_held, is_served & is_same)
    changed = np.flatnonzero(had_one & is_served & ~is_same)
    fresh = _compared(outcome.fresh or Other(cost, True), cost)
    return {
        "kept_joints": int(is_kept.sum()),
        "changed_joints": len(changed),
        "new_joints": int((is_served & ~had_one).sum()),
        "dropped_joints": int((had_one & ~is_served & ~pairs.is_locked).sum()),
        "is_fewest": outcome.is_fewest,
        "changed": [
            _named(pairs, joint) | {"earlier": pairs.earlier[joint], "detail": details[chosen[joint]].name}
            for joint in changed[np.argsort(pairs.index[changed])[:MOST_UNSERVED]].tolist()
        ],
        "fresh_cost": fresh["cost"],
        "extra_cost": 0.0 - fresh["difference"],
        "is_fresh_proved": fresh["is_proved"],
    }


def _compared(other: Other, cost: float) -> dict[str, Any]:
    theirs = None if other.cost is None else _rounded(other.cost)
    difference = None if theirs is None else 0.0 if abs(theirs - cost) <= 1e-10 * cost else _rounded(theirs - cost)
    return {"cost": theirs, "difference": difference, "is_proved": other.is_proved}


def _named(pairs: Pairs, joint: int) -> dict[str, Any]:
    names = {name: text or None for name, text in zip(NAMED_BY, pairs.names[joint].tolist(), strict=True)}
    return {"index": int(pairs.index[joint]), **names}


def _finite(number: float) -> float | None:
    return float(number) if np.isfinite(number) else None


def _rounded(amount: float) -> float:
    """Without what summing adds: 3 × 0.1 is 0.3."""
    return float(f"{amount:.12g}")
