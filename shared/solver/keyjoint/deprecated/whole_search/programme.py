"""The problem as a mixed-integer programme, for SciPy's `milp`.

A binary `open` says that a detail is used, and a binary for each group and value says which value a tied column takes.
A joint goes through the details that serve it, cheapest first, and pays the step up to the next for as long as none so
far is open:

    passed[k] >= passed[k - 1] - open[detail k]        passed[0] = its block is taken        passed[last] = 0

Joints that start with the same details share those variables, so the programme grows with the number of different
preferences and not with the number of joints.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from keyjoint.arrays import Flags, Floats
from keyjoint.deprecated.whole_search.problem import Block, Problem

_OPTIMAL, _INFEASIBLE = 0, 2
_TYPICAL_OBJECTIVE = 1e6  # so that the solver's absolute tolerances mean the same in any currency


@dataclass(frozen=True)
class Solution:
    is_open: Flags
    taken: list[Block]

    @property
    def cost(self) -> float:
        return sum(block.cost(self.is_open) for block in self.taken)


@dataclass(frozen=True)
class Search:
    best: Solution | None
    is_proved: bool  # that the best is the least, or that there is none
    bound: float = 0.0  # nothing is lower


class Programme:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        # First the details, then the blocks, then the groups' values.
        self._costs = [0.0] * (problem.details + len(problem.blocks))
        self._entries: list[tuple[int, int, float]] = []
        self._bounds: list[tuple[float, float]] = []
        self._add_row(dict.fromkeys(range(problem.details), 1.0), 0, np.inf)
        self._tie_blocks()
        self._binaries = len(self._costs)
        for place, block in enumerate(problem.blocks, start=problem.details):
            self._add_preferences(place, block)

    def cheapest(self, max_details: int | None, seconds: float) -> Search:
        costs = np.array(self._costs)
        scale = _TYPICAL_OBJECTIVE / (costs.sum() or 1.0)
        found = self._solve(costs * scale, max_details, seconds)
        return Search(found.best, found.is_proved, found.bound / scale)

    def fewest(self, seconds: float) -> Search:
        return self._solve((np.arange(len(self._costs)) < self._problem.details).astype(np.float64), None, seconds)

    def _solve(self, objective: Floats, max_details: int | None, seconds: float) -> Search:
        from scipy.optimize import Bounds, LinearConstraint, milp
        from scipy.sparse import csr_array

        rows, columns, factors = zip(*self._entries, strict=True)
        lowest, highest = np.array(self._bounds).T
        highest[0] = np.inf if max_details is None else max_details
        matrix = csr_array((factors, (rows, columns)), shape=(len(lowest), len(objective)))
        result = milp(
            objective,
            constraints=LinearConstraint(matrix, lowest, highest),
            integrality=np.arange(len(objective)) < self._binaries,
            bounds=Bounds(0, 1),
            options={"time_limit": max(seconds, 0.0), "mip_rel_gap": 0.0},
        )
        bound = max(0.0, result.get("mip_dual_bound") or 0.0)
        if result.x is None:
            return Search(None, result.status == _INFEASIBLE, bound)
        is_set, details = result.x > 0.5, self._problem.details
        taken = [block for place, block in enumerate(self._problem.blocks, start=details) if is_set[place]]
        return Search(Solution(is_set[:details], taken), result.status == _OPTIMAL, bound)

    def _tie_blocks(self) -> None:
        """Each cell takes one block, and the one whose values are those of its groups."""
        of_cell: dict[int, list[tuple[int, Block]]] = defaultdict(list)
        of_group: dict[tuple[int, int], dict[int, int]] = defaultdict(dict)
        for place, block in enumerate(self._problem.blocks, start=self._problem.details):
            of_cell[block.cell].append((place, block))
            for tie, (group, value) in enumerate(zip(block.groups, block.values, strict=True)):
                if value not in of_group[tie, group]:
                    of_group[tie, group][value] = self._add_variable()
        for blocks in of_cell.values():
            self._add_row({place: 1.0 for place, _ in blocks}, 1, 1)
            for tie, group in enumerate(blocks[0][1].groups):
                for value, variable in of_group[tie, group].items():
                    having = {place: 1.0 for place, block in blocks if block.values[tie] == value}
                    self._add_row(having | {variable: -1.0}, 0, 0)

    def _add_preferences(self, root: int, block: Block) -> None:
        passed: dict[int, int] = {}  # by the set of details that were passed over, as bits
        exhausted: set[int] = set()
        orders = np.argsort(block.costs, axis=1, kind="stable")
        ranked, counts = np.take_along_axis(block.costs, orders, axis=1), np.isfinite(block.costs).sum(axis=1)
        for order, costs, count in zip(orders.tolist(), ranked.tolist(), counts.tolist(), strict=True):
            self._costs[root] += costs[0]
            earlier, so_far = root, 0
            for rank in range(count - 1):
                so_far |= 1 << order[rank]
                if so_far not in passed:
                    passed[so_far] = self._add_variable()
                    self._add_row({passed[so_far]: 1.0, earlier: -1.0, order[rank]: 1.0}, 0, np.inf)
                earlier = passed[so_far]
                self._costs[earlier] += costs[rank + 1] - costs[rank]
            so_far |= 1 << order[count - 1]
            if so_far not in exhausted:
                exhausted.add(so_far)
                self._add_row({earlier: -1.0, order[count - 1]: 1.0}, 0, np.inf)

    def _add_variable(self) -> int:
        self._costs.append(0.0)
        return len(self._costs) - 1

    def _add_row(self, factors: dict[int, float], lowest: float, highest: float) -> None:
        self._entries += [(len(self._bounds), variable, factor) for variable, factor in factors.items()]
        self._bounds.append((lowest, highest))
