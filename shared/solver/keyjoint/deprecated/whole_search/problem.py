"""The choice as a small problem: joints that are alike are merged, and those that `same` ties together are grouped."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from keyjoint.arrays import Flags, Floats, Integers, number_distinct


@dataclass(frozen=True)
class Block:
    """Joints that share all their labels, under one value for each tied column."""

    cell: int  # the same for the blocks of the same joints; exactly one of those is taken
    groups: tuple[int, ...]  # for each tie
    values: tuple[int, ...]
    kinds: Integers
    costs: Floats  # for each of those kinds and each detail; infinite where it doesn't serve or has another value

    def cost(self, is_open: Flags) -> float:
        return float(self.costs[:, is_open].min(axis=1, initial=np.inf).sum())


@dataclass(frozen=True)
class Problem:
    kind: Integers  # of each joint
    blocks: list[Block]
    cells: int
    details: int
    stuck: list[int]  # a joint from each cell whose joints have no value in common

    def assignment(self, taken: Sequence[Block], is_open: Flags) -> Integers:
        """Each joint's detail: the cheapest open one and, of equals, the first."""
        chosen = np.zeros(self.kind.max(initial=-1) + 1, dtype=np.int64)
        for block in taken:
            chosen[block.kinds] = np.where(is_open, block.costs, np.inf).argmin(axis=1)
        return chosen[self.kind]


def merged(costs: Floats, keys: Floats, groups: Integers, values: Integers) -> Problem:
    """`costs` is infinite where a detail doesn't serve a joint. `values` is by joint, detail and tie.

    Joints are alike if the same details serve them, with keys in the same proportion, and they share their groups and
    values. Whatever is best for one is then best for all, so their costs add up.
    """
    serves = np.isfinite(costs)
    counts = np.where(serves, keys, 0).astype(np.int64)
    proportions = counts // np.gcd.reduce(counts, axis=1, keepdims=True)
    kind, first = _numbered(np.hstack([proportions, groups, values.reshape(len(values), -1)]))
    summed = np.zeros((len(first), costs.shape[1]))
    np.add.at(summed, kind, costs)

    cell, cell_firsts = _numbered(groups[first])
    order = np.argsort(cell, kind="stable")
    blocks: list[Block] = []
    stuck = []
    for number, kinds in enumerate(np.split(order, np.cumsum(np.bincount(cell))[:-1])):
        joint, before = first[cell_firsts[number]], len(blocks)
        for option in dict.fromkeys(map(tuple, values[joint][serves[joint]].tolist())):
            within = np.where((values[first[kinds]] == option).all(axis=2), summed[kinds], np.inf)
            if np.isfinite(within).any(axis=1).all():
                blocks.append(Block(number, tuple(groups[joint].tolist()), option, kinds, within))
        if len(blocks) == before:
            stuck.append(int(joint))
    return Problem(kind, blocks, len(cell_firsts), costs.shape[1], stuck)


def _numbered(matrix: Integers) -> tuple[Integers, Integers]:
    """The same number for equal rows, and the first row with each number."""
    numbers = number_distinct([row.tobytes() for row in matrix])[0]
    return numbers, np.unique(numbers, return_index=True)[1]
