"""The cheapest design for a number of details: proved by the programme or, when time runs out, the best found."""

import time
from functools import cached_property

import numpy as np

from keyjoint.arrays import Flags, Floats
from keyjoint.deprecated.whole_search.problem import Block, Problem
from keyjoint.deprecated.whole_search.programme import Programme, Search, Solution

_ROUNDING = 1e-9


class Searcher:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._free: Search | None = None

    @cached_property
    def programme(self) -> Programme:
        return Programme(self._problem)

    def cheapest(self, max_details: int | None, seconds: float) -> Search:
        deadline = time.monotonic() + seconds
        free = self._free = self._free or self._with_every_detail(seconds)
        if free.best is None or max_details is None or self.count(free.best) <= max_details:
            return free
        found = self.programme.cheapest(max_details, deadline - time.monotonic())
        if found.is_proved:
            return found
        candidates = [each for each in (found.best, _by_exchanges(free.best.taken, max_details)) if each is not None]
        best, bound = min(candidates, key=lambda each: each.cost, default=None), max(found.bound, free.bound)
        return Search(best, best is not None and best.cost <= bound * (1 + _ROUNDING), bound)

    def count(self, solution: Solution) -> int:
        """Of the details that some joint really takes."""
        return len(np.unique(self._problem.assignment(solution.taken, solution.is_open)))

    def _with_every_detail(self, seconds: float) -> Search:
        """Each cell takes its cheapest block. Only where groups cross can those contradict each other."""
        everything = np.ones(self._problem.details, dtype=np.bool_)
        cheapest: dict[int, Block] = {}
        for block in sorted(self._problem.blocks, key=lambda each: each.cost(everything)):
            cheapest.setdefault(block.cell, block)
        solution = Solution(everything, list(cheapest.values()))
        values: dict[tuple[int, int], int] = {}
        agree = all(
            values.setdefault(group, value) == value
            for block in solution.taken
            for group, value in zip(enumerate(block.groups), block.values, strict=True)
        )
        if agree:
            return Search(solution, True, solution.cost)
        found = self.programme.cheapest(None, seconds)
        return Search(found.best, found.is_proved, max(found.bound, solution.cost))


def _by_exchanges(free: list[Block], max_details: int) -> Solution | None:
    """A good design, quickly: details are added one by one, then exchanged while that saves anything."""
    costs = np.vstack([block.costs for block in free])
    is_served = np.isfinite(costs)
    # Leaving a joint without a detail costs more than any design.
    costs = np.where(is_served, costs, 2 * costs[is_served].sum() + 1)
    is_open = np.zeros(costs.shape[1], dtype=np.bool_)
    for _ in range(max_details):
        is_open[_with_one_more(costs, is_open).argmin()] = True
    total, has_improved = costs[:, is_open].min(axis=1).sum(), True
    while has_improved:
        has_improved = False
        for leaving in np.flatnonzero(is_open):
            others = is_open.copy()
            others[leaving] = False
            totals = _with_one_more(costs, others)
            if totals.min() < total * (1 - _ROUNDING):
                others[totals.argmin()] = True
                is_open, total, has_improved = others, totals.min(), True
    return Solution(is_open, free) if is_served[:, is_open].any(axis=1).all() else None


def _with_one_more(costs: Floats, is_open: Flags) -> Floats:
    """The total, for each detail that might be opened."""
    return np.minimum(costs, costs[:, is_open].min(axis=1, initial=np.inf, keepdims=True)).sum(axis=0)
