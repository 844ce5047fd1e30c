"""The searches that one design makes: its own, and those that it is compared with."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np

from keyjoint.arrays import Flags, Floats, Integers
from keyjoint.detail_choice.details import Detail
from keyjoint.detail_choice.limits import Limits
from keyjoint.detail_choice.pairs import Pairs
from keyjoint.detail_choice.posing import Posed, posed, refuse_groups
from keyjoint.detail_choice.search.problem import ALL_JOINTS, Search, first_of_each
from keyjoint.detail_choice.search.reducing import with_penalty
from keyjoint.detail_choice.search.searcher import Clock, Searcher
from keyjoint.errors import InputError

_OWN_SHARE = 0.8  # of the time; the comparisons get the rest


@dataclass(frozen=True)
class Other:
    """A design to compare with."""

    cost: float | None  # None if none was found
    is_proved: bool
    max_details: int | None = None


@dataclass(frozen=True)
class Outcome:
    is_optimal: bool = True
    bound: float = np.inf  # no design within the limits costs less, without changing more joints
    one_more: Other | None = None
    one_fewer: Other | None = None
    fresh: Other | None = None
    is_fewest: bool = True  # no design changes fewer joints


NOTHING_TO_CHOOSE = Outcome()


def optimum(
    pairs: Pairs, serves: Flags, details: Sequence[Detail], limits: Limits, clock: Clock, locked_cost: float
) -> tuple[Integers, Integers, Outcome]:
    """The joints that are free to choose, their details, and what is known of that choice."""
    task = posed(pairs, serves, details, limits)
    searcher = Searcher(task.small.problem, clock)
    if not searcher.free.is_served.all():
        stuck = np.flatnonzero(~searcher.free.is_served[task.small.lot])
        cells = task.small.problem.cells.of_lot[task.small.lot[stuck]]
        refuse_groups(pairs, task.joints[np.sort(stuck[first_of_each(cells)])], limits)
    search = _keeping_earlier if (pairs.earlier != "").any() else _cheapest
    chosen, outcome = search(task, searcher, limits, clock, locked_cost)
    return task.joints, task.small.for_joints(chosen), outcome


def _cheapest(
    task: Posed, searcher: Searcher, limits: Limits, clock: Clock, locked_cost: float
) -> tuple[Integers, Outcome]:
    problem, found = searcher.problem, searcher.quick(task.limits)
    quick: dict[int, Search] = {}

    def at_most(count: int) -> Floats:
        return np.array([float(count)])

    def count_of(chosen: Integers) -> int:
        return int(problem.used(chosen)[ALL_JOINTS].sum())

    def neighbours(chosen: Integers | None) -> list[int]:
        """With a limit for each kind, it would not be clear which kind is to have one more."""
        counts = [] if chosen is None or limits.most_for_kinds else [count_of(chosen) + step for step in (1, -1)]
        for count in (each for each in counts if each and each not in quick):
            quick[count] = searcher.quick(at_most(count))
        return [count for count in counts if count]

    for count in neighbours(found.chosen):  # first, since the proof may take all the time
        if (rival := quick[count].chosen) is not None and searcher.keeps(rival, task.limits):
            found = searcher.better(found, rival)
    found = searcher.proved(found, task.limits, 1 if found.chosen is None else _OWN_SHARE)
    if found.chosen is None:
        _refuse_limits(found, task, searcher, limits)
    beside: list[Other | None] = [None, None]
    counts = neighbours(found.chosen)
    for place, count in enumerate(counts):
        other = quick[count]
        if place == 0:  # the design in hand has at most one detail more, too
            is_within = count <= task.limits[ALL_JOINTS]
            other = found if found.is_proved and is_within else searcher.better(other, found.chosen)
        other = searcher.proved(other, at_most(count), 1 / (len(counts) - place))
        cost = None if other.chosen is None else problem.cost(other.chosen) + locked_cost
        beside[place] = Other(cost, other.is_proved, count + int(task.others[ALL_JOINTS]))
    return found.chosen, Outcome(found.is_proved, found.bound + locked_cost, beside[0], beside[1])


def _keeping_earlier(
    task: Posed, fresh_searcher: Searcher, limits: Limits, clock: Clock, locked_cost: float
) -> tuple[Integers, Outcome]:
    problem, (penalised, penalty) = task.small.problem, with_penalty(task.small, task.earlier)
    searcher = Searcher(penalised, clock, fresh_searcher.free.cost)
    found, fresh = searcher.quick(task.limits), fresh_searcher.quick(task.limits)
    found = searcher.proved(searcher.better(found, fresh.chosen), task.limits, _OWN_SHARE)
    if found.chosen is None:
        _refuse_limits(found, task, searcher, limits)
    fresh = fresh_searcher.proved(fresh_searcher.better(fresh, found.chosen), task.limits, 1)
    assert fresh.chosen is not None
    penalties = penalty * round((penalised.cost(found.chosen) - problem.cost(found.chosen)) / penalty)
    return found.chosen, Outcome(
        found.is_proved,
        max(found.bound - penalties, fresh.bound) + locked_cost,
        fresh=Other(problem.cost(fresh.chosen) + locked_cost, fresh.is_proved),
        is_fewest=found.is_proved or found.bound >= penalties,
    )


def _refuse_limits(found: Search, task: Posed, searcher: Searcher, limits: Limits) -> NoReturn:
    if not found.is_proved:
        raise InputError(
            f"no design within the limits was found in {limits.time_limit:g} s, though there may be one: "
            "raise the time limit or max_details, or give fewer details to choose from"
        )
    fewest = searcher.fewest(np.full(len(task.limits), np.inf))
    if limits.max_details is None or (fewest.chosen is None and fewest.is_proved):
        raise InputError(
            f"same {', '.join(limits.same)} cannot all be met: their groups overlap, and no values suit every joint. "
            "Add details, or leave one out"
        )
    tied = f" with same {', '.join(limits.same)}" if limits.same else ""
    locks = ", beside those of the locked joints" if task.small.problem.is_cast.any() or task.others.any() else ""
    enough = "more are needed"
    if fewest.chosen is not None:
        counts: Any = (searcher.problem.used(fewest.chosen).sum(axis=1) + task.others).tolist()
        enough = f"{counts[ALL_JOINTS]} are {'the fewest that do' if fewest.is_proved else 'enough'}"
        if limits.most_for_kinds:
            each = ", ".join(f"{kind}={count}" for kind, count in zip(limits.most_for_kinds, counts[1:], strict=True))
            enough = f"{each} would do, with {counts[ALL_JOINTS]} in all"
    raise InputError(
        f"max_details is {limits.details_in_words}, but so few cannot serve every joint{tied}{locks}: {enough}. "
        "Raise the limit, or add a detail that serves more of the joints"
    )
