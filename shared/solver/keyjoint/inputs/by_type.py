"""A table's cells to joints: each row is read by its own joint type."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from keyjoint.arrays import Flags, Integers, Objects
from keyjoint.cells import Cells, Columns
from keyjoint.columns import COLUMNS
from keyjoint.joint_types import DEFAULT_TYPE
from keyjoint.joint_types.groups import Group
from keyjoint.joint_types.shared_columns import read_labels
from keyjoint.judging.governing_cases import first_rows, number_joints
from keyjoint.options import Options


@dataclass(frozen=True)
class ReadJoints:
    groups: list[Group]
    messages: Objects  # None for a valid row
    labels: list[Integers]

    @property
    def is_valid(self) -> Flags:
        return np.equal(self.messages, np.array(None))

    def joint_numbers(self) -> Integers:
        """The same number for rows whose labels, type and design agree; from 0, in order of first appearance."""
        joint, count = np.zeros(len(self.messages), dtype=np.int64), 0
        for group in self.groups:
            numbers = number_joints(group.joints, [label[group.rows] for label in self.labels])
            joint[group.rows], count = count + numbers, count + numbers.max() + 1
        return joint if len(self.groups) < 2 else np.argsort(np.argsort(first_rows(joint)))[joint]


def read_joints(table: Columns, count: int, options: Options, problems: Mapping[int, str] | None = None) -> ReadJoints:
    """`problems` are messages for rows, counted from 0, that a reader already knows to be invalid."""
    cells = Cells(table, count, problems or {}, COLUMNS)
    labels = read_labels(cells)
    groups = [Group(DEFAULT_TYPE, np.arange(count), cells, DEFAULT_TYPE.read(cells, options), options)] if count else []
    return ReadJoints(groups, cells.messages(), labels)
