"""For each joint that doesn't pass: single changes, each of which makes all its load cases pass."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from keyjoint.arrays import Floats, Integers
from keyjoint.fixes.cases import Cases
from keyjoint.fixes.compression import seek_compression
from keyjoint.fixes.design import seek_bars, seek_class, seek_depth
from keyjoint.fixes.trials import Search, side_by_side
from keyjoint.inputs.validation import Validated
from keyjoint.judging.verdicts import FAIL, INVALID, NOT_COVERED
from keyjoint.options import Options

_SEARCHES: dict[str, Callable[[Cases], Search[Any]]] = {
    "fix_bars": seek_bars,
    "fix_concrete": seek_class,
    "fix_compression_kn": seek_compression,
    "fix_key_depth_mm": seek_depth,
}
_JOINTS_AT_ONCE = 2_000


def fill_fixes(
    results: dict[str, NDArray[Any]],
    checked: Validated,
    joint: Integers,
    verdict: Integers,
    severity: Floats,
    options: Options,
) -> None:
    """Writes a joint's fixes on each of its rows. One with an invalid row, or with no load at all, can have none."""
    joints = checked.joints
    is_failing = (verdict == FAIL) | (verdict == NOT_COVERED)
    fixable = np.setdiff1d(np.intersect1d(joint[is_failing], joint[joints.has_load]), joint[verdict == INVALID])
    for start in range(0, len(fixable), _JOINTS_AT_ONCE):
        rows = np.flatnonzero(np.isin(joint, fixable[start : start + _JOINTS_AT_ONCE]))
        rows = rows[np.lexsort((-severity[rows], joint[rows]))]
        counts = np.unique(joint[rows], return_counts=True)[1]
        cases = Cases(joints[rows], is_failing[rows], counts, options)
        for name, found in side_by_side({name: seek(cases) for name, seek in _SEARCHES.items()}).items():
            results[name][rows] = np.repeat(found, counts)

    # The fix replaces the whole cell, so it must repeat a grade that the cell named.
    rows = np.flatnonzero(np.not_equal(results["fix_bars"], np.array(None)) & (checked.bar_grades != ""))
    results["fix_bars"][rows] += " " + checked.bar_grades[rows]
