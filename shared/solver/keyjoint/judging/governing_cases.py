"""Which rows are the same joint, and which of them is its worst."""

import numpy as np

from keyjoint.arrays import Floats, Integers, number_distinct
from keyjoint.joints import LOAD_FIELDS, Loaded


def number_joints(joints: Loaded, labels: list[Integers]) -> Integers:
    """The same number for rows whose labels and design agree; from 0, in order of first appearance."""
    design = [values for name, values in vars(joints).items() if name not in LOAD_FIELDS]
    values = np.array([*labels, *design], dtype=np.float64)
    values[np.isnan(values)] = -1
    # A row that repeats the one above it needs no looking up.
    is_new = np.ones(len(joints), dtype=np.bool_)
    is_new[1:] = (values[:, 1:] != values[:, :-1]).any(axis=0)
    matrix = np.ascontiguousarray(values[:, is_new].T + 0.0)  # compared as bytes, so -0 must become 0
    numbers, _ = number_distinct(matrix.view(f"V{matrix.shape[1] * matrix.itemsize}").ravel().tolist())
    return numbers[np.cumsum(is_new) - 1]


def first_rows(joint: Integers) -> Integers:
    """Each joint's first row."""
    return np.unique(joint, return_index=True)[1]


def worst_rows(joint: Integers, severity: Floats) -> Integers:
    """Each joint's worst row; of equals, the first."""
    worst = np.full(joint.max(initial=0) + 1, -np.inf)
    np.fmax.at(worst, joint, severity)
    rows = np.flatnonzero((severity == worst[joint]) | (worst[joint] == -np.inf))
    return rows[first_rows(joint[rows])]
