"""The problem as a mixed-integer programme, for SciPy's `milp`.

A binary `open` says that a pool uses a detail, and a binary for each cell and option says that the cell takes it. Under
that option a lot goes through the details that serve it, cheapest first, and pays the step up to the next for as long
as none so far is open:

    passed[k] >= passed[k - 1] - open[detail k]        passed[0] = the option is taken        passed[last] = 0

Lots that start with the same details share those variables, so the programme grows with the number of different
preferences and not with the number of joints.
"""

from dataclasses import dataclass

import numpy as np

from keyjoint.arrays import Floats, Integers
from keyjoint.detail_choice.search.problem import ALL_JOINTS, UNSET, Problem, Search, first_of_each, numbered_rows
from keyjoint.detail_choice.search.quick import Trials

_OPTIMAL, _INFEASIBLE = 0, 2


@dataclass(frozen=True)
class Question:
    problem: Problem
    limits: Floats  # the most details in each pool
    unit: float  # of cost, so that the solver's absolute tolerances mean the same in any currency
    counts_details: bool = False  # asks for the fewest details, whatever they cost


class Programme:
    def __init__(self, question: Question) -> None:
        self._question, self._problem = question, question.problem
        self._entries: list[tuple[Integers, Integers, Floats]] = []
        self._bounds: list[Floats] = []
        self._rows = self.variables = 0
        self._open = self._add_variables(self._problem.is_cast.size).reshape(self._problem.is_cast.shape)
        lot, option, detail = _choices(self._problem)
        cell = self._problem.cells.of_lot[lot]
        blocks, firsts, block = np.unique(cell * len(self._problem.costs) + option, True, True)
        self._block_cell, self._block_option = cell[firsts], option[firsts]
        self._taken = self._add_variables(len(blocks))
        self._add_limits()
        self._add_cells()
        self._binaries = self.variables
        self._costs = self._add_preferences(lot, self._taken[block], detail)

    def solve(self, seconds: float) -> Search:
        from scipy.optimize import Bounds, LinearConstraint, milp
        from scipy.sparse import csr_array

        objective, lowest = self._costs / self._question.unit, np.zeros(self.variables)
        if self._question.counts_details:
            objective = np.isin(np.arange(self.variables), self._open[ALL_JOINTS]).astype(np.float64)
        lowest[self._open[self._problem.is_cast]] = 1
        rows, columns, factors = (np.concatenate([each[part] for each in self._entries]) for part in range(3))
        bounds = np.concatenate(self._bounds)
        matrix = csr_array((factors, (rows, columns)), shape=(self._rows, self.variables))
        result = milp(
            objective,
            constraints=LinearConstraint(matrix, bounds[:, 0], bounds[:, 1]),
            integrality=np.arange(self.variables) < self._binaries,
            bounds=Bounds(lowest, 1),
            options={"time_limit": max(seconds, 0.0), "mip_rel_gap": 0.0},
        )
        bound = max(0.0, result.get("mip_dual_bound") or 0.0) * self._question.unit
        if result.x is None:
            return Search(None, result.status == _INFEASIBLE, bound if np.isfinite(bound) else 0.0)
        is_set = result.x > 0.5
        trial = Trials(self._problem, self._problem.cells).of(
            is_set[self._open], self._block_option[is_set[self._taken]]
        )
        return Search(trial.chosen, result.status == _OPTIMAL, bound)

    def _add_limits(self) -> None:
        pools, details = len(self._open), len(self._problem.costs)
        counts = self._add_rows(pools, 0, self._question.limits)
        self._add_entries(np.repeat(counts, details), self._open.ravel(), 1)
        within = self._add_rows((pools - 1) * details, 0, np.inf)
        self._add_entries(within, np.tile(self._open[ALL_JOINTS], pools - 1), 1)
        self._add_entries(within, self._open[1:].ravel(), -1)

    def _add_cells(self) -> None:
        """Each cell takes one option, and the one whose values are those of its groups."""
        problem, cells = self._problem, self._problem.cells
        self._add_entries(self._add_rows(cells.count, 1, 1)[self._block_cell], self._taken, 1)
        if not problem.do_groups_cross or not len(self._taken):
            return
        lots = cells.first[self._block_cell]
        for groups, values in zip(problem.groups[lots].T, problem.values(self._block_option, lots).T, strict=True):
            of_group, of_cell = (numbered_rows(np.column_stack([each, values])) for each in (groups, self._block_cell))
            has_value, firsts = self._add_variables(of_group.max() + 1), first_of_each(of_cell)
            rows = self._add_rows(len(firsts), 0, 0)
            self._add_entries(rows[of_cell], self._taken, 1)
            self._add_entries(rows, has_value[of_group[firsts]], -1)
            one_value = self._add_rows(groups.max() + 1, 0, 1)
            self._add_entries(one_value[groups[first_of_each(of_group)]], has_value, 1)

    def _add_preferences(self, lot: Integers, taken: Integers, detail: Integers) -> Floats:
        """For choices in order of preference. Gives every variable's cost."""
        is_first = np.ones(len(lot), dtype=np.bool_)
        is_first[1:] = (lot[1:] != lot[:-1]) | (taken[1:] != taken[:-1])
        is_last = np.roll(is_first, -1)
        opened = self._open[self._problem.pool[lot], detail]
        # The sum of random numbers stands for the set of details that have been passed over.
        tokens = np.random.default_rng(0).integers(2**63, size=self.variables)
        sums = np.cumsum(tokens[opened])
        passed_over = sums - (sums - tokens[opened])[is_first][np.cumsum(is_first) - 1] + tokens[taken] + is_last
        _, firsts, step = np.unique(passed_over, True, True)
        goes_on = ~is_last[firsts]
        passed = np.full(len(firsts), UNSET)
        passed[goes_on] = self._add_variables(int(goes_on.sum()))
        before = np.where(is_first, taken, np.roll(passed[step], 1))
        rows = self._add_rows(len(firsts), 0, np.inf)
        self._add_entries(rows[goes_on], passed[goes_on], 1)
        self._add_entries(rows, before[firsts], -1)
        self._add_entries(rows, opened[firsts], 1)
        costs = self._problem.costs[detail, lot]
        steps = costs - np.where(is_first, 0, np.roll(costs, 1))
        return np.bincount(before, steps, self.variables).astype(np.float64)

    def _add_variables(self, count: int) -> Integers:
        self.variables += int(count)
        return np.arange(self.variables - count, self.variables)

    def _add_rows(self, count: int, lowest: float, highest: float | Floats) -> Integers:
        self._bounds.append(np.column_stack([np.full(count, lowest), np.full(count, highest)]))
        self._rows += count
        return np.arange(self._rows - count, self._rows)

    def _add_entries(self, rows: Integers, variables: Integers, factor: float) -> None:
        self._entries.append((rows, variables, np.full(len(rows), float(factor))))


def _choices(problem: Problem) -> tuple[Integers, Integers, Integers]:
    """The lot, option and detail of each choice, by lot, option and cost. An option must serve all of its cell."""
    cells = problem.cells
    detail, lot = np.nonzero(np.isfinite(problem.costs))
    option = cells.table[detail, cells.row[lot]].astype(np.int64)
    order = np.lexsort((problem.costs[detail, lot], option, lot))
    order = order[option[order] != UNSET]
    lot, option, detail = lot[order], option[order], detail[order]
    is_first = np.ones(len(lot), dtype=np.bool_)
    is_first[1:] = (lot[1:] != lot[:-1]) | (option[1:] != option[:-1])
    block = np.unique(cells.of_lot[lot] * len(problem.costs) + option, return_inverse=True)[1]
    serves_all = np.bincount(block, is_first)[block] == np.bincount(cells.of_lot)[cells.of_lot[lot]]
    return lot[serves_all], option[serves_all], detail[serves_all]
