"""For each joint that doesn't pass: single changes, each of which makes all its load cases pass every check."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from keyjoint.arrays import Flags, Floats, Integers
from keyjoint.fixes.cases import Cases
from keyjoint.fixes.fix import Fix
from keyjoint.joint_types.groups import Group
from keyjoint.joint_types.protocol import JointType
from keyjoint.joint_types.weakest_link import trial_utilisation
from keyjoint.judging.verdicts import FAIL, INVALID, NOT_COVERED

_JOINTS_AT_ONCE = 2_000


def fill_fixes(
    results: dict[str, NDArray[Any]], group: Group, joint: Integers, verdict: Integers, severity: Floats
) -> None:
    """Writes a joint's fixes on each of its rows. The arrays are the whole table's.

    A joint with an invalid row, or with no load at all, can have none.
    """
    joint_type = group.joint_type
    joint, verdict, severity = joint[group.rows], verdict[group.rows], severity[group.rows]
    is_failing = (verdict == FAIL) | (verdict == NOT_COVERED)
    loaded = joint[group.joints.has_load | (verdict == FAIL)]
    fixable = np.setdiff1d(np.intersect1d(joint[is_failing], loaded), joint[verdict == INVALID])
    judge = partial(trial_utilisation, joint_type)
    for start in range(0, len(fixable), _JOINTS_AT_ONCE):
        rows = np.flatnonzero(np.isin(joint, fixable[start : start + _JOINTS_AT_ONCE]))
        rows = rows[np.lexsort((-severity[rows], joint[rows]))]
        counts = np.unique(joint[rows], return_counts=True)[1]
        cases = Cases(group.joints[rows], is_failing[rows], counts, group.options, judge)
        for fix, joints in _worth_a_search(joint_type, cases).items():
            if joints.any():
                found = fix.seek(cases.of_joints(joints))
                results[fix.name][group.rows[rows[np.repeat(joints, counts)]]] = np.repeat(found, counts[joints])

    for fix in joint_type.fixes if len(fixable) else ():
        if fix.grades is not None and (has_fix := results[fix.name][group.rows].astype(np.bool_)).any():
            grades = fix.grades(group.cells)
            rows = np.flatnonzero(has_fix & (grades != ""))
            results[fix.name][group.rows[rows]] += " " + grades[rows]


def _worth_a_search(joint_type: JointType[Any], cases: Cases[Any]) -> dict[Fix, Flags]:
    """For each fix, the joints that fail no check that it cannot help."""
    counted = joint_type.as_counted(cases.rows)
    worth = {
        fix: cases.greatest(fix.suits(cases.rows)) > 0 if fix.suits else np.full(len(cases.counts), True)
        for fix in joint_type.fixes
    }
    for check in joint_type.checks:
        holds = cases.greatest(check.solve(counted).utilisation) <= 1
        for fix in worth:
            worth[fix] &= holds | (fix.column in check.helped_by)
    return worth
