"""A table's rows of one joint type."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from keyjoint.arrays import Flags, Floats, Integers
from keyjoint.cells import Cells
from keyjoint.joint_types.protocol import JointType
from keyjoint.options import Options

# Few enough that a block's arrays stay in the processor's cache.
_ROWS_AT_ONCE = 16_384


@dataclass(frozen=True)
class Group:
    joint_type: JointType[Any]
    rows: Integers  # in the table
    cells: Cells
    joints: Any  # the type's record; an invalid row may hold NaN
    options: Options  # with the methods that the type adds

    def quantities(self) -> Floats:
        """A row for each of the group's, and a column for each of QUANTITIES. An invalid row may hold anything."""
        area, weight = np.zeros((2, len(self.rows)))
        with np.errstate(divide="ignore", invalid="ignore"):
            for run in self.joint_type.bar_runs(self.joints, self.cells):
                area, weight = area + np.where(run.count > 0, run.count * run.area, 0), weight + run.kilograms
            infill = self.joint_type.infill(self.joints)
        return np.column_stack([self.joint_type.priced_items(self.joints), area, weight, infill])

    def blocks(self, is_valid: Flags) -> Iterator[tuple[Integers | slice, Any]]:
        """The valid rows, some at a time: where they are in the table, and their record."""
        valid = np.flatnonzero(is_valid[self.rows])
        for start in range(0, len(valid), _ROWS_AT_ONCE):
            block = slice(start, start + _ROWS_AT_ONCE)
            if len(valid) == len(is_valid):  # a slice copies nothing
                yield block, self.joints[block]
            else:
                yield self.rows[valid[block]], self.joints[valid[block]]
