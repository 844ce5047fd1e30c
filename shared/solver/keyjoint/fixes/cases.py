"""Joints that need a fix, each with all its load cases, and trials of a change on them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self, TypeAlias

import numpy as np

from keyjoint.arrays import Flags, Floats, Integers
from keyjoint.fixes.trials import ROWS_AT_ONCE, Search, Trial, alone
from keyjoint.joints import Joints
from keyjoint.judging.verdicts import without_slow_method
from keyjoint.options import Options

# Gives the rows with one value put into each.
Change: TypeAlias = Callable[[Joints, Floats], Joints]

_FIRST_BATCH, _GROWTH = 3, 16


@dataclass(frozen=True)
class Cases:
    """Rows are sorted by joint, each joint's worst first."""

    rows: Joints
    is_failing: Flags
    counts: Integers  # of rows, for each joint
    options: Options

    @property
    def starts(self) -> Integers:
        return np.cumsum(self.counts) - self.counts

    @property
    def designs(self) -> Joints:
        """One row for each joint: its worst load case."""
        return self.rows[self.starts]

    def greatest(self, values: Floats) -> Floats:
        """For each joint, over its rows."""
        return np.maximum.reduceat(values, self.starts)

    def only_failing(self) -> Self:
        return self.only(self.is_failing)

    def only(self, is_kept: Flags) -> Self:
        """Every joint must keep a row."""
        counts = np.add.reduceat(is_kept.astype(np.int64), self.starts)
        return type(self)(self.rows[is_kept], self.is_failing[is_kept], counts, self.options)

    def only_worst(self) -> Self:
        return type(self)(self.designs, self.is_failing[self.starts], np.ones_like(self.counts), self.options)

    def by_quick_methods(self) -> Self | None:
        """A cheap sieve, where there is one: what fails here fails by the job's methods too."""
        options = without_slow_method(self.options)
        return None if options is None else replace(self, options=options)

    def utilisation(self, change: Change, joint: Integers, values: Floats) -> Floats:
        return alone(self.try_values(change, joint, values))

    def first_passing(self, change: Change, candidates: Floats) -> Floats:
        return alone(self.seek_first_passing(change, candidates))

    def try_values(self, change: Change, joint: Integers, values: Floats) -> Search[Floats]:
        """For each pair of a joint and a value: the greatest utilisation over the joint's load cases."""
        if not len(joint):
            return np.zeros(0)
        counts = self.counts[joint]
        pair_starts = np.cumsum(counts) - counts
        pair = np.repeat(np.arange(len(joint)), counts)
        row = (self.starts[joint] - pair_starts)[pair] + np.arange(len(pair))
        used = np.empty(len(pair))
        for start in range(0, len(pair), ROWS_AT_ONCE):
            at = slice(start, start + ROWS_AT_ONCE)
            used[at] = yield Trial(change(self.rows[row[at]], values[pair[at]]), self.options)
        return np.maximum.reduceat(used, pair_starts)

    def seek_first_passing(self, change: Change, candidates: Floats) -> Search[Floats]:
        """For each joint, the first of its row of candidates with which every load case passes; else NaN.

        NaN candidates are skipped. The first that gets through a cheap sieve nearly always passes, so those of all the
        joints are tried together, and the others wait for that answer.
        """
        candidates = np.take_along_axis(candidates, np.argsort(np.isnan(candidates), axis=1, kind="stable"), axis=1)
        sieve = (self.by_quick_methods() or self).only_worst()
        is_hopeful = np.zeros(candidates.shape, dtype=np.bool_)
        is_unsifted = ~np.isnan(candidates)
        found = np.full(len(self.counts), np.nan)
        at_once = 1
        while is_unsifted.any() or is_hopeful.any():
            width = _FIRST_BATCH * at_once
            while (batch := _leading(is_unsifted & (is_hopeful.sum(axis=1, keepdims=True) < at_once), width))[0].size:
                is_hopeful[batch] = (yield from sieve.try_values(change, batch[0], candidates[batch])) <= 1
                is_unsifted[batch], width = False, 3 * width
            joint, place = _leading(is_hopeful, at_once)
            values = candidates[joint, place]
            passes = (yield from self.try_values(change, joint, values)) <= 1
            fixed, first = np.unique(joint[passes], return_index=True)
            found[fixed] = values[passes][first]
            is_hopeful[joint, place] = is_hopeful[fixed] = is_unsifted[fixed] = False
            at_once *= _GROWTH
        return found


def _leading(flags: Flags, count: int) -> tuple[Integers, Integers]:
    """The rows and columns of the first so many that are set in each row."""
    row, column = np.nonzero(flags)
    is_leading = np.arange(len(row)) - np.searchsorted(row, row) < count
    return row[is_leading], column[is_leading]
