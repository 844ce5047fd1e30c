"""One-dimensional searches on [0, 1], for many rows at once.

SciPy's elementwise solvers find any root or maximum in a bracket. These find the smallest root and the highest peak,
and cost far less for each call, which matters because one is nested in the other.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from keyjoint.arrays import Floats, Integers

# Called with row numbers, which may repeat, and one argument for each.
RowFunction: TypeAlias = Callable[[Integers, Floats], Floats]

_GRID = np.linspace(0, 1, 9)
_ROOT_TOLERANCE = 1e-11
_SECANT_STEPS, _BISECTION_STEPS = 12, 36
_PEAK_ROUNDS = 12


def smallest_root(function: RowFunction, count: int, broadcasts: bool = False) -> Floats:
    """The first zero of a function that is at least 0 at 0 and at most 0 at 1.

    A function that `broadcasts` also takes a column of arguments, each for all the rows.
    """
    every_row = np.arange(count)
    values = function(every_row, _GRID[:, None]).T if broadcasts else _on_grid(function, np.tile(_GRID, (count, 1)))
    first = np.argmax(values <= 0, axis=1)
    roots = _GRID[first]

    rows = every_row[values[every_row, first] < 0]
    older, f_older = _GRID[first[rows] - 1], values[rows, first[rows] - 1]
    newer, f_newer = roots[rows], values[rows, first[rows]]
    for step in range(_SECANT_STEPS + _BISECTION_STEPS):
        if not len(rows):
            break
        # Anderson-Björck steps; where the function jumps they stall, and bisection takes over.
        weight = f_newer / (f_newer - f_older) if step < _SECANT_STEPS else 0.5
        trial = newer + weight * (older - newer)
        f_trial = function(rows, trial)
        roots[rows] = trial
        crossed = (f_trial > 0) != (f_newer > 0)
        damping = 1 - f_trial / f_newer
        older = np.where(crossed, newer, older)
        f_older = np.where(crossed, f_newer, f_older * np.where(damping > 0, damping, 0.5))
        is_open = np.abs(f_trial) > _ROOT_TOLERANCE
        rows, older, f_older, newer, f_newer = (part[is_open] for part in (rows, older, f_older, trial, f_trial))
    return roots


def highest_peak(function: RowFunction, count: int) -> Floats:
    """Where the function is greatest: a grid, narrowed fourfold around its best point in each round."""
    rows = np.arange(count)
    points: Floats = np.tile(_GRID, (count, 1))
    values = _on_grid(function, points)
    is_known = np.isin(_GRID, (0, 0.5, 1))
    for _ in range(_PEAK_ROUNDS):
        middle = np.clip(np.argmax(values, axis=1), 1, len(_GRID) - 2)
        kept = rows[:, None], middle[:, None] + np.arange(-1, 2)
        ends, values[:, is_known] = points[kept], values[kept]
        points = ends[:, :1] + (ends[:, 2:] - ends[:, :1]) * _GRID
        values[:, ~is_known] = _on_grid(function, points[:, ~is_known])
    return points[rows, np.argmax(values, axis=1)]


def _on_grid(function: RowFunction, points: Floats) -> Floats:
    count, each = points.shape
    return function(np.repeat(np.arange(count), each), points.ravel()).reshape(count, each)
