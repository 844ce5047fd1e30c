"""A table's cells to joints: each row is read by its own joint type."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from keyjoint.arrays import Flags, Integers, Objects
from keyjoint.cells import Cells, Columns
from keyjoint.columns import COLUMNS
from keyjoint.joint_types import DEFAULT_TYPE, JOINT_TYPES
from keyjoint.joint_types.groups import Group
from keyjoint.joint_types.protocol import JointType
from keyjoint.joint_types.shared_columns import read_labels
from keyjoint.judging.governing_cases import first_rows, number_joints
from keyjoint.options import Options

# For each column that would mislead in a row that does not read it: the types that do.
_READERS = {
    column.name: " or ".join(name for name, other in JOINT_TYPES.items() if column in other.columns)
    for each in JOINT_TYPES.values()
    for column in each.columns
    if not column.fits_any_type
}


@dataclass(frozen=True)
class ReadJoints:
    groups: list[Group]
    messages: Objects  # None for a valid row
    labels: list[Integers]
    has_unread_cells: Flags  # the row names no type, and fills a column that only another type reads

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
    named, places = _types(cells)
    groups, has_unread_cells = [], np.full(count, False)
    for place, joint_type in enumerate(JOINT_TYPES.values()):
        if len(rows := np.flatnonzero(places == place)):
            part, own = cells.of_rows(rows), options.with_methods_of_type(joint_type.added_methods)
            with np.errstate(divide="ignore", invalid="ignore"):  # an invalid row may hold anything
                groups.append(Group(joint_type, rows, part, joint_type.read(part, own), own))
            has_unread_cells[rows] = _other_types_cells(part, table, joint_type, named[rows])
    return ReadJoints(groups, cells.messages(), labels, has_unread_cells)


def _types(cells: Cells) -> tuple[Flags, Integers]:
    """Whether each row names its type, and that type's place. One that is unreadable is read as the default."""
    names, named = list(JOINT_TYPES), cells.choice("joint_type")
    places = np.nan_to_num(named.numbers(names.index), nan=names.index(DEFAULT_TYPE.name)).astype(np.int64)
    for place, joint_type in enumerate(JOINT_TYPES.values()):
        if joint_type.implied_by and not named.is_given.all():
            places[~named.is_given & cells.is_filled(joint_type.implied_by)] = place
    return named.is_given, places


def _other_types_cells(cells: Cells, table: Columns, joint_type: JointType[Any], is_named: Flags) -> Flags:
    """Beside a type that is named, such a cell contradicts it. Gives the other rows that have one."""
    own = {column.name for column in joint_type.columns}
    has_any = np.full(len(cells), False)
    for name in (name for name in table if name in _READERS and name not in own):
        is_filled = cells.is_filled(name)
        advice = f"only joint_type {_READERS[name]} reads it, and this is {joint_type.name}; correct one of them"
        cells.reject(is_filled & is_named, name, advice)
        has_any |= is_filled & ~is_named
    return has_any
