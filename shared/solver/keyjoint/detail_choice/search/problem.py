"""What the search is given, and what it answers."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from keyjoint.arrays import Flags, Floats, Integers

UNSET = -1
ALL_JOINTS = 0


@dataclass(frozen=True)
class Problem:
    """A lot is joints that are so alike that one detail is best for them all.

    A pool is the joints whose details count against one limit. Every joint is also in the pool ALL_JOINTS.
    """

    costs: Floats  # by detail and lot; infinite where the detail does not serve
    pool: Integers  # by lot
    groups: Integers  # by lot and tie; a group's joints share one value of the tied column
    own_values: Integers  # by lot and tie
    detail_values: Integers  # by detail and tie; UNSET leaves a joint its own
    is_cast: Flags  # by pool and detail: a locked joint has it, so it counts whether or not it is chosen

    @property
    def lots(self) -> Integers:
        return np.arange(self.costs.shape[1])

    @cached_property
    def cells(self) -> "Cells":
        return Cells.of(self, numbered_rows(self.groups))

    @cached_property
    def do_groups_cross(self) -> bool:
        """Whether some group spans several cells, so that they cannot choose their values apart."""
        return any(len(np.unique(groups)) < self.cells.count for groups in self.groups.T)

    def values(self, details: Integers | int, lots: Integers | slice = slice(None)) -> Integers:
        """By lot and tie."""
        given = self.detail_values[details]
        return np.where(given == UNSET, self.own_values[lots], given)

    def cost(self, chosen: Integers) -> float:
        return float(self.costs[chosen, self.lots].sum())

    def used(self, chosen: Integers, lots: Flags | slice = slice(None)) -> Flags:
        """By pool and detail."""
        is_used = self.is_cast.copy()
        is_used[self.pool[lots], chosen[lots]] = True
        is_used[ALL_JOINTS] = is_used.any(axis=0)
        return is_used

    def is_consistent(self, chosen: Integers) -> bool:
        pairs = zip(self.groups.T, self.values(chosen).T, strict=True)
        return all(numbered_rows(np.column_stack(pair)).max() + 1 == len(np.unique(pair[0])) for pair in pairs)


@dataclass(frozen=True)
class Cells:
    """A cell is lots that share all their tied values. Each set of values that it might take is one of its options.

    An option is numbered by the first detail that gives it to the cell's first lot.
    """

    of_lot: Integers
    first: Integers  # each cell's first lot
    table: NDArray[Any]  # by detail and row; UNSET where the cell's first lot cannot get those values
    row: Integers  # of each lot

    @classmethod
    def of(cls, problem: Problem, of_lot: Integers) -> "Cells":
        first = first_of_each(of_lot)
        row = numbered_rows(np.hstack([problem.own_values[first[of_lot]], problem.own_values]))
        details, lots = np.arange(len(problem.costs)), first_of_each(row)
        table = np.empty((len(details), len(lots)), dtype=np.int16)
        for place, lot in enumerate(lots.tolist()):
            options = numbered_rows(np.vstack([problem.values(details, each) for each in (first[of_lot[lot]], lot)]))
            namesake = first_of_each(options)[options[len(details) :]]
            table[:, place] = np.where(namesake < len(details), namesake, UNSET)
        return cls(of_lot, first, table, row)

    @property
    def count(self) -> int:
        return len(self.first)

    def options(self, detail: int) -> Integers:
        """By lot: the option under which it may take the detail."""
        return self.table[detail][self.row]

    def sums(self, costs: Floats) -> Floats:
        return np.asarray(np.bincount(self.of_lot, costs, self.count), dtype=np.float64)


@dataclass(frozen=True)
class Search:
    chosen: Integers | None  # each lot's detail, in the best design that was found
    is_proved: bool = False  # that it is the least, or that there is none
    bound: float = 0.0  # no design is lower


def numbered_rows(matrix: Integers) -> Integers:
    """The same number for equal rows, from 0."""
    numbers = np.zeros(len(matrix), dtype=np.int64)
    for column in matrix.T:
        distinct, places = np.unique(column, return_inverse=True)
        numbers = np.unique(numbers * len(distinct) + places, return_inverse=True)[1]
    return numbers


def first_of_each(numbers: Integers) -> Integers:
    return np.unique(numbers, return_index=True)[1]
