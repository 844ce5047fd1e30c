"""Joints that need a fix, each with all its load cases, and trials of a change on them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Generic, Self, TypeAlias

import numpy as np

from keyjoint.arrays import Flags, Floats, Integers
from keyjoint.joints import Joint
from keyjoint.judging.verdicts import trial_utilisation, without_slow_method
from keyjoint.options import Options

# Gives the rows with one value put into each.
Change: TypeAlias = Callable[[Joint, Floats], Joint]
# Gives the utilisation of some rows of one joint type; infinite where there is none.
Judge: TypeAlias = Callable[[Any, Options], Floats]

ROWS_AT_ONCE = 16_384
_FIRST_BATCH, _GROWTH = 3, 16


@dataclass(frozen=True)
class Cases(Generic[Joint]):
    """Rows are sorted by joint, each joint's worst first."""

    rows: Joint
    is_failing: Flags
    counts: Integers  # of rows, for each joint
    options: Options
    judge: Judge = trial_utilisation

    @property
    def starts(self) -> Integers:
        return np.cumsum(self.counts) - self.counts

    @property
    def designs(self) -> Joint:
        """One row for each joint: its worst load case."""
        return self.rows[self.starts]

    def greatest(self, values: Floats | Flags) -> Floats:
        """For each joint, over its rows."""
        return np.maximum.reduceat(values, self.starts)

    def only_failing(self) -> Self:
        return self.only(self.is_failing)

    def only(self, is_kept: Flags) -> Self:
        """Every joint must keep a row."""
        counts = np.add.reduceat(is_kept.astype(np.int64), self.starts)
        return replace(self, rows=self.rows[is_kept], is_failing=self.is_failing[is_kept], counts=counts)

    def of_joints(self, is_kept: Flags) -> Self:
        """Some of the joints, each with all its rows."""
        rows = np.repeat(is_kept, self.counts)
        return replace(self, rows=self.rows[rows], is_failing=self.is_failing[rows], counts=self.counts[is_kept])

    def only_worst(self) -> Self:
        return replace(
            self, rows=self.designs, is_failing=self.is_failing[self.starts], counts=np.ones_like(self.counts)
        )

    def by_quick_methods(self) -> Self | None:
        """A cheap sieve, where there is one: what fails here fails by the job's methods too."""
        options = without_slow_method(self.options)
        return None if options is None else replace(self, options=options)

    def utilisation(self, change: Change[Joint], joint: Integers, values: Floats) -> Floats:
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
            used[at] = self.judge(change(self.rows[row[at]], values[pair[at]]), self.options)
        return np.maximum.reduceat(used, pair_starts)

    def first_passing(self, change: Change[Joint], candidates: Floats) -> Floats:
        """For each joint, the first of its row of candidates with which every load case passes; else NaN.

        NaN candidates are skipped. The first that gets through a cheap sieve nearly always passes, so those of all the
        joints are tried together, and the others wait for that answer.
        """
        candidates = np.take_along_axis(candidates, np.argsort(np.isnan(candidates), axis=1, kind="stable"), axis=1)
        sieve = (self.by_quick_methods() or self).only_worst()
        passes_sieve = np.zeros(candidates.shape, dtype=np.bool_)
        is_untried = ~np.isnan(candidates)
        found = np.full(len(self.counts), np.nan)
        at_once = 1
        while is_untried.any() or passes_sieve.any():
            width = _FIRST_BATCH * at_once
            while (batch := _leading(is_untried & (passes_sieve.sum(axis=1, keepdims=True) < at_once), width))[0].size:
                passes_sieve[batch] = sieve.utilisation(change, batch[0], candidates[batch]) <= 1
                is_untried[batch], width = False, 3 * width
            joint, place = _leading(passes_sieve, at_once)
            values = candidates[joint, place]
            passes = self.utilisation(change, joint, values) <= 1
            fixed, first = np.unique(joint[passes], return_index=True)
            found[fixed] = values[passes][first]
            passes_sieve[joint, place] = passes_sieve[fixed] = is_untried[fixed] = False
            at_once *= _GROWTH
        return found


def _leading(flags: Flags, count: int) -> tuple[Integers, Integers]:
    """The rows and columns of the first so many that are set in each row."""
    row, column = np.nonzero(flags)
    is_leading = np.arange(len(row)) - np.searchsorted(row, row) < count
    return row[is_leading], column[is_leading]
