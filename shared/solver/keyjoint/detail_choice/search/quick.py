"""A good design, quickly: details are added one by one, then exchanged while that saves anything."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from keyjoint.arrays import Flags, Floats, Integers
from keyjoint.detail_choice.search.problem import ALL_JOINTS, UNSET, Cells, Problem, numbered_rows

ROUNDING = 1e-13


@dataclass(frozen=True)
class Trial:
    """The best that a set of open details allows, where each cell chooses its values alone."""

    is_open: Flags  # by pool and detail
    chosen: Integers
    is_served: Flags  # by lot
    cell_costs: Floats
    least: Floats  # by option and lot. The last row is for any option that no open detail gives
    row_of_option: Integers

    @property
    def cost(self) -> float:
        return float(self.cell_costs.sum())


class Trials:
    def __init__(self, problem: Problem, cells: Cells) -> None:
        self._problem, self._cells = problem, cells
        # A lot with no detail costs more than any design.
        dearest = np.max(problem.costs, axis=0, where=np.isfinite(problem.costs), initial=0)
        self._unserved = 2 * float(dearest.sum()) + 1

    def of(self, is_open: Flags, taken: Integers | None = None) -> Trial:
        """`taken` gives each cell's option, where that is settled. Of equal details, the first is chosen."""
        cells, lots, details = self._cells, self._problem.lots, np.flatnonzero(is_open.any(axis=0))
        options = np.union1d(np.unique(cells.table[details]), [] if taken is None else taken).astype(np.int64)
        row_of_option = np.full(len(cells.table) + 1, len(options))
        row_of_option[options[options != UNSET]] = np.flatnonzero(options != UNSET)
        least = np.full((len(options) + 1, len(lots)), self._unserved)
        which = np.zeros(least.shape, dtype=np.int16)
        for detail in details.tolist():
            own, costs = cells.options(detail), self._costs(detail, is_open[:, detail])
            rows = row_of_option[own]
            better = np.flatnonzero((costs < least[rows, lots]) & (own != UNSET))
            least[rows[better], better], which[rows[better], better] = costs[better], detail
        sums = np.array([cells.sums(row) for row in least])
        best = sums.argmin(axis=0) if taken is None else row_of_option[taken]
        places = best[cells.of_lot], lots
        cell_costs = sums[best, np.arange(cells.count)]
        chosen, is_served = which[places].astype(np.int64), least[places] < self._unserved
        return Trial(is_open, chosen, is_served, cell_costs, least, row_of_option)

    def with_one_more(self, trial: Trial, limits: Floats) -> Trial | None:
        """With the detail that saves most, opened in each pool that has room. None if none saves anything."""
        has_room = trial.is_open.sum(axis=1) < limits
        candidates = np.flatnonzero(has_room[ALL_JOINTS] | trial.is_open[ALL_JOINTS])
        opened = trial.is_open | (has_room | (np.arange(len(limits)) == ALL_JOINTS))[:, None]
        candidates = candidates[(opened != trial.is_open).any(axis=0)[candidates]]
        totals = [self._cost_with(trial, detail, opened[:, detail]) for detail in candidates.tolist()]
        if not totals or not min(totals) < trial.cost * (1 - ROUNDING):
            return None
        is_open, best = trial.is_open.copy(), candidates[np.argmin(totals)]
        is_open[:, best] = opened[:, best]
        better = self.of(is_open)
        # A detail that the new one has put out of use makes room, unless a cell still waits for a partner to it.
        is_used = self._problem.used(better.chosen, better.is_served)
        better = better if (is_used == is_open).all() else self.of(is_used)
        return better if better.cost < trial.cost * (1 - ROUNDING) else None

    def _cost_with(self, trial: Trial, detail: int, in_pools: Flags) -> float:
        cells, costs, own = self._cells, self._costs(detail, in_pools), self._cells.options(detail)
        if cells.table.shape[1] == 1:
            so_far = trial.least[trial.row_of_option[own[0]]]
        else:
            of_cell = own[cells.first][cells.of_lot]
            so_far = trial.least[trial.row_of_option[of_cell], self._problem.lots]
            costs = np.where(own == of_cell, costs, np.inf)
        return float(np.minimum(trial.cell_costs, cells.sums(np.minimum(costs, so_far))).sum())

    def _costs(self, detail: int, in_pools: Flags) -> Floats:
        costs = self._problem.costs[detail]
        return costs if in_pools.all() else np.where(in_pools[self._problem.pool], costs, np.inf)


def quick_design(problem: Problem, limits: Floats, may_go_on: Callable[[bool], bool]) -> Integers | None:
    """Each lot's detail, with at most `limits` in each pool. `may_go_on` is told whether there is a design yet."""
    trials = Trials(problem, _joined_cells(problem) if problem.do_groups_cross else problem.cells)

    def filled(trial: Trial, has_design: bool) -> Trial:
        while may_go_on(has_design or bool(trial.is_served.all())) and (better := trials.with_one_more(trial, limits)):
            trial = better
        return trial

    best, has_improved = filled(trials.of(problem.used(problem.lots, slice(0))), False), True
    while has_improved:
        has_improved = False
        for pool, detail in np.argwhere(best.is_open & ~problem.is_cast).tolist():
            has_design = bool(best.is_served.all())
            if not may_go_on(has_design):
                break
            fewer = best.is_open.copy()
            fewer[slice(None) if pool == ALL_JOINTS else pool, detail] = False
            other = filled(trials.of(fewer | problem.used(problem.lots, slice(0))), has_design)
            if other.cost < best.cost * (1 - ROUNDING):
                best, has_improved = other, True
    if not best.is_served.all():
        return None
    return _group_by_group(problem, best.chosen, limits, may_go_on) if problem.do_groups_cross else best.chosen


def _joined_cells(problem: Problem) -> Cells:
    """Cells that share a group, joined. Equal values throughout are more than the ties ask, but never less."""
    joined = problem.cells.of_lot
    while True:
        before = joined
        for groups in problem.groups.T:
            lowest = np.full(groups.max() + 1, len(joined))
            np.minimum.at(lowest, groups, joined)
            joined = lowest[groups]
        if (joined == before).all():
            return Cells.of(problem, numbered_rows(joined[:, None]))


def _group_by_group(problem: Problem, chosen: Integers, limits: Floats, may_go_on: Callable[[bool], bool]) -> Integers:
    """Lets each group of one tie take its best value, while the other ties keep theirs. Then the next tie."""
    has_improved = True
    while has_improved:
        has_improved = False
        for tie in range(problem.groups.shape[1]):
            for value in np.unique(problem.detail_values[:, tie]).tolist():
                if not may_go_on(True):
                    return chosen
                other = _with_value(problem, chosen, tie, value)
                is_better = problem.cost(other) < problem.cost(chosen) * (1 - ROUNDING)
                if is_better and (problem.used(other).sum(axis=1) <= limits).all() and problem.is_consistent(other):
                    chosen, has_improved = other, True
    return chosen


def _with_value(problem: Problem, chosen: Integers, tie: int, value: int) -> Integers:
    """Each group for which that is cheaper takes details that give this value."""
    other, least = chosen.copy(), np.full(len(chosen), np.inf)
    values = np.delete(problem.values(chosen), tie, axis=1)
    for detail in np.flatnonzero(problem.detail_values[:, tie] == value).tolist():
        fits = (np.delete(problem.values(detail), tie, axis=1) == values).all(axis=1) & (problem.costs[detail] < least)
        other[fits], least[fits] = detail, problem.costs[detail, fits]
    groups = problem.groups[:, tie]
    saves = np.bincount(groups, least) < np.bincount(groups, problem.costs[chosen, problem.lots])
    return np.where(saves[groups], other, chosen)
