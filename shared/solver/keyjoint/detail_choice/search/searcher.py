"""The cheapest design within limits on the number of details: proved or, when time runs out, the best found."""

import time
from collections.abc import Callable
from functools import cached_property

import numpy as np

from keyjoint.arrays import Floats, Integers
from keyjoint.detail_choice.search.child import solve_apart
from keyjoint.detail_choice.search.problem import Problem, Search
from keyjoint.detail_choice.search.programme import Programme, Question
from keyjoint.detail_choice.search.quick import ROUNDING, Trial, Trials, quick_design

# A choice is a lot with a detail that serves it. A programme is sized by these before it is built.
_MOST_CHOICES, _MOST_CHOICES_AT_HOME = 2_000_000, 100_000
_MOST_VARIABLES_AT_HOME, _SECONDS_AT_HOME = 3_000, 0.5
_SECONDS_TO_START_A_CHILD, _SECONDS_OF_GRACE = 1.0, 1.0
_UNITS_IN_A_DESIGN = 1e6


class Clock:
    """One time limit for all the searches of a design. `checkpoint` is called often, and may raise to end them."""

    def __init__(self, seconds: float, checkpoint: Callable[[], object] = lambda: None) -> None:
        self.checkpoint, self._start, self._seconds = checkpoint, time.monotonic(), seconds
        self._first_asked: float | None = None

    def deadline(self, share: float) -> float:
        """The moment at which that share of the time that is left has gone."""
        now = time.monotonic()
        return now + share * (self._start + self._seconds - now)

    def may_go_on(self, has_design: bool) -> bool:
        """However short the limit, and however long it took to pose the problem, a quick design gets a moment."""
        self.checkpoint()
        now = time.monotonic()
        self._first_asked = self._first_asked or now
        is_in_grace = now - (self._start if has_design else self._first_asked) < _SECONDS_OF_GRACE
        return is_in_grace or now - self._start < self._seconds


class Searcher:
    def __init__(self, problem: Problem, clock: Clock, usual_cost: float | None = None) -> None:
        """`usual_cost` is about what a design costs, where the problem's costs hold penalties too."""
        self.problem, self._clock, self._usual_cost = problem, clock, usual_cost

    @cached_property
    def free(self) -> Trial:
        """With every detail, and each cell on its own. No design costs less."""
        return Trials(self.problem, self.problem.cells).of(np.ones_like(self.problem.is_cast))

    def quick(self, limits: Floats) -> Search:
        free, problem = self.free, self.problem
        if not free.is_served.all() or (problem.is_cast.sum(axis=1) > limits).any():
            return Search(None, True)
        if self.keeps(free.chosen, limits) and (not problem.do_groups_cross or problem.is_consistent(free.chosen)):
            return Search(free.chosen, True, free.cost)
        return self.better(Search(None, bound=free.cost), quick_design(problem, limits, self._clock.may_go_on))

    def proved(self, so_far: Search, limits: Floats, share: float) -> Search:
        """`so_far`, proved or bettered as far as that share of the time left allows."""
        if so_far.is_proved:
            return so_far
        found = self._solved(limits, share)
        if found.is_proved and found.chosen is not None:
            found = Search(found.chosen, True, self.problem.cost(found.chosen))
        if found.is_proved and so_far.chosen is None:
            return found
        return self.better(Search(so_far.chosen, bound=max(so_far.bound, found.bound)), found.chosen)

    def fewest(self, limits: Floats) -> Search:
        """A design with as few details as can be, whatever it costs."""
        return self._solved(limits, 1, counts_details=True)

    def better(self, so_far: Search, chosen: Integers | None) -> Search:
        designs = [each for each in (chosen, so_far.chosen) if each is not None]
        if not designs:
            return so_far
        best = min(designs, key=self.problem.cost)
        is_least = self.problem.cost(best) <= so_far.bound * (1 + ROUNDING)
        return Search(best, so_far.is_proved or is_least, so_far.bound)

    def keeps(self, chosen: Integers, limits: Floats) -> bool:
        return bool((self.problem.used(chosen).sum(axis=1) <= limits).all())

    def _solved(self, limits: Floats, share: float, counts_details: bool = False) -> Search:
        deadline, choices = self._clock.deadline(share), int(np.isfinite(self.problem.costs).sum())
        if deadline <= time.monotonic() or choices > _MOST_CHOICES:
            return Search(None)
        unit = ((self._usual_cost or self.free.cost) or 1.0) / _UNITS_IN_A_DESIGN
        question, found = Question(self.problem, limits, unit, counts_details), Search(None)
        if choices <= _MOST_CHOICES_AT_HOME and (programme := Programme(question)).variables <= _MOST_VARIABLES_AT_HOME:
            found = programme.solve(min(_SECONDS_AT_HOME, deadline - time.monotonic()))
        self._clock.checkpoint()
        if found.is_proved or deadline - time.monotonic() < _SECONDS_TO_START_A_CHILD:
            return found
        apart = solve_apart(question, deadline, self._clock.checkpoint)
        return found if apart.chosen is None and not apart.is_proved else apart
