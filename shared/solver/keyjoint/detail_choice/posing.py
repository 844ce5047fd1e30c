"""The judged pairs and the limits, as a problem for the search. A locked joint takes part only by what it has."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NoReturn

import numpy as np

from keyjoint.arrays import Flags, Floats, Integers, number_distinct
from keyjoint.detail_choice.details import Detail
from keyjoint.detail_choice.limits import TOTAL, Limits
from keyjoint.detail_choice.locks import places_of
from keyjoint.detail_choice.pairs import Pairs, tied_value
from keyjoint.detail_choice.replacing import DETAIL, spellings
from keyjoint.detail_choice.search.problem import ALL_JOINTS, UNSET, Problem
from keyjoint.detail_choice.search.reducing import Reduced, reduced
from keyjoint.errors import InputError

_PAIRS_AT_ONCE = 2**18
_GROUPS_NAMED = 5


@dataclass(frozen=True)
class Posed:
    small: Reduced
    joints: Integers  # those that are free to choose, in the order of `small.lot`
    earlier: Integers  # their earlier details, UNSET where the setup has none of that name
    limits: Floats  # by pool: the most of the setup's details
    others: Integers  # by pool: the locked joints' details that the setup lacks


def posed(pairs: Pairs, serves: Flags, details: Sequence[Detail], limits: Limits) -> Posed:
    """`serves` is by joint and detail. Raises InputError where the locked joints alone break a limit."""
    # In the schedule's order, so that the way it was cut into chunks cannot decide between designs of equal cost.
    joints, locked = np.flatnonzero(serves.any(axis=1)), np.flatnonzero(pairs.is_locked)
    joints = joints[np.argsort(pairs.index[joints])]
    pool, most = _pools(pairs, limits)
    is_cast, others = _cast(pairs, locked, pool, details, most)
    costs = _costs(pairs, serves, joints, details)
    groups, own_values = (np.zeros((len(pool), len(limits.ties)), dtype=np.int64) for _ in range(2))
    detail_values = np.zeros((len(details), len(limits.ties)), dtype=np.int64)
    for tie, (column, _) in enumerate(limits.ties):
        groups[:, tie] = number_distinct(pairs.groups[:, tie].tolist())[0]
        detail_values[:, tie], own_values[:, tie] = _values(pairs, tie, column, details)
        pins = locked[pairs.held[locked] != ""] if column == DETAIL else locked
        pinned = _pinned(pairs, pins, joints, groups[:, tie], own_values[:, tie], tie, limits)
        for detail, value in enumerate(detail_values[:, tie].tolist() if (pinned != UNSET).any() else ()):
            costs[detail, (pinned != UNSET) & (pinned != (own_values[joints, tie] if value == UNSET else value))] = (
                np.inf
            )
    whole = Problem(costs, pool[joints], groups[joints], own_values[joints], detail_values, is_cast)
    earlier = places_of(pairs.earlier[joints], details)
    ties_detail = np.array([column == DETAIL for column, _ in limits.ties], dtype=np.bool_)
    room = np.array(list(most.values())) - others
    return Posed(reduced(whole, ties_detail, earlier), joints, earlier, room, others)


def require_room_for_locked(pairs: Pairs, details: Sequence[Detail], limits: Limits) -> None:
    pool, most = _pools(pairs, limits)
    _cast(pairs, np.flatnonzero(pairs.is_locked), pool, details, most)


def refuse_groups(pairs: Pairs, joints: Integers, limits: Limits) -> NoReturn:
    """`joints` has one of each group whose joints have no value in common."""
    labels = [label for _, label in limits.ties]
    named = (zip(labels, group, strict=True) for group in pairs.groups[joints[:_GROUPS_NAMED]].tolist())
    groups = [" and ".join(dict.fromkeys(f"{label} {text!r}" for label, text in each)) for each in named]
    more = f", and {len(joints) - _GROUPS_NAMED:,} more" if len(joints) > _GROUPS_NAMED else ""
    columns = " and ".join(dict.fromkeys(column for column, _ in limits.ties))
    locks = " A locked joint's value holds for its whole group." if pairs.is_locked.any() else ""
    raise InputError(
        f"same {', '.join(limits.same)} cannot be met: no one value of {columns} serves all the joints of "
        f"{'; '.join(groups)}{more}.{locks} Add a detail that lets them share one, or group them differently"
    )


def _pools(pairs: Pairs, limits: Limits) -> tuple[Integers, dict[str, float]]:
    """Each joint's pool, and each pool's name with its limit."""
    most: dict[str, float] = {TOTAL: limits.most_details or np.inf, **limits.most_for_kinds}
    by_kind = {kind.casefold(): place for place, kind in enumerate(most) if place != ALL_JOINTS}
    places, kinds = number_distinct(pairs.kinds.tolist())
    return np.array([by_kind.get(kind.casefold(), ALL_JOINTS) for kind in kinds], dtype=np.int64)[places], most


def _cast(
    pairs: Pairs, locked: Integers, pool: Integers, details: Sequence[Detail], most: dict[str, float]
) -> tuple[Flags, Integers]:
    """By pool: which of the setup's details the locked joints have, and how many others."""
    is_cast, others = np.full((len(most), len(details)), False), np.zeros(len(most), dtype=np.int64)
    for place, (kind, limit) in enumerate(most.items()):
        held = pairs.held[locked[(pool[locked] == place) | (place == ALL_JOINTS)]]
        names = {name.casefold(): name for name in held.tolist() if name}
        known = places_of(np.array(list(names), dtype=object), details)
        is_cast[place, known[known >= 0]], others[place] = True, (known < 0).sum()
        if len(names) > limit:
            raise InputError(
                f"max_details is {limit:g}{'' if place == ALL_JOINTS else f' for {kind}'}, but the locked joints "
                f"alone have {len(names):,} details: {', '.join(list(names.values())[:10])}. Raise the limit"
            )
    return is_cast, others


def _costs(pairs: Pairs, serves: Flags, joints: Integers, details: Sequence[Detail]) -> Floats:
    prices, costs = (
        np.array([detail.cost for detail in details], dtype=np.float64),
        np.empty((len(details), len(joints))),
    )
    step = max(_PAIRS_AT_ONCE // len(details), 1)
    for start in range(0, len(joints), step):
        part = joints[start : start + step]
        costs[:, start : start + step] = np.where(serves[part], pairs.amounts[part, :, 0] * prices, np.inf).T
    return costs


def _values(pairs: Pairs, tie: int, column: str, details: Sequence[Detail]) -> tuple[Integers, Integers]:
    """Numbered: the tied column's value in each detail, and each joint's own."""
    if column == DETAIL:
        texts = [name.casefold() for name in (*(each.name for each in details), *pairs.held.tolist())]
        numbers = number_distinct(texts)[0]
        return numbers[: len(details)], numbers[len(details) :]
    given = [[each.cells.get(name) for name in spellings(column)] for each in details]
    is_set = np.array([any(cell is not None for cell in cells) for cells in given])
    numbers = number_distinct([*map(tied_value, given), *pairs.own_values[:, tie].tolist()])[0]
    return np.where(is_set, numbers[: len(details)], UNSET), numbers[len(details) :]


def _pinned(
    pairs: Pairs, locked: Integers, joints: Integers, groups: Integers, values: Integers, tie: int, limits: Limits
) -> Integers:
    """For each of the free joints: the value that a locked joint sets for its group, or UNSET."""
    pinned = np.full(groups.max() + 1, UNSET)
    pinned[groups[locked]] = values[locked]
    # A group that is all cast is past helping, and holds nothing back.
    differing = locked[(pinned[groups[locked]] != values[locked]) & np.isin(groups[locked], groups[joints])]
    if len(differing):
        column, label = limits.ties[tie]
        raise InputError(
            f"same {column}={label} cannot be met: the locked joints of {label} {pairs.groups[differing[0], tie]!r} "
            f"differ in their {column}. Group them differently, or leave that limit out"
        )
    return pinned[groups[joints]]
