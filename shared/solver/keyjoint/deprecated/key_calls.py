"""The functions of releases in which every joint was keys alone. Each takes its rows as of the type `key`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from keyjoint import cells as living
from keyjoint.arrays import Counts, Flags, Floats, Integers, Objects
from keyjoint.columns import COLUMNS
from keyjoint.joint_types import DEFAULT_TYPE, fixing
from keyjoint.joint_types.bar_runs import STEEL_KG_PER_MM3
from keyjoint.joint_types.groups import Group
from keyjoint.joint_types.key import reinforcement
from keyjoint.joint_types.key.keyed_type import KeyedType
from keyjoint.joint_types.key.quantities import infill
from keyjoint.joint_types.key.reading import read_keys
from keyjoint.joint_types.protocol import OneJoint
from keyjoint.joint_types.shared_columns import read_labels
from keyjoint.joint_types.weakest_link import solve
from keyjoint.joints import Joints
from keyjoint.judging.verdicts import Strengths
from keyjoint.methods import BY_NAME
from keyjoint.options import Options
from keyjoint.statics.directions import sideways
from keyjoint.working.steps import Working


class _BareKeys(KeyedType[Joints]):
    """For a record that has nothing but keys."""

    name, description = DEFAULT_TYPE.name, DEFAULT_TYPE.description
    fixes = tuple(replace(fix, grades=None) for fix in KeyedType.fixes)

    def read(self, cells: living.Cells, options: Options) -> Joints:
        return read_keys(cells, options)


_BARE_KEYS = _BareKeys()


class Cells(living.Cells):
    def __init__(self, table: living.Columns, count: int, problems: Mapping[int, str]) -> None:
        super().__init__(table, count, problems, COLUMNS)


@dataclass(frozen=True)
class Validated:
    joints: Joints
    messages: Objects
    labels: list[Integers]
    bar_grades: Objects

    @property
    def is_valid(self) -> Flags:
        return np.equal(self.messages, np.array(None))


def validate(table: living.Columns, count: int, options: Options, problems: Mapping[int, str]) -> Validated:
    cells = Cells(table, count, problems)
    labels, joints = read_labels(cells), _BARE_KEYS.read(cells, options)
    return Validated(joints, cells.messages(), labels, reinforcement.named_grades(cells))


def read_bars(cells: living.Cells, keys: Counts) -> tuple[dict[str, Any], Objects]:
    return reinforcement.read_bars(cells, keys), reinforcement.named_grades(cells)


def solve_joints(joints: Joints, options: Options) -> dict[str, NDArray[Any]]:
    return solve(_BARE_KEYS, joints, options)


def code_strengths(name: str, joints: Joints, options: Options) -> Strengths:
    return Strengths(*(BY_NAME[name].solve(each, options.conditions).strength for each in (joints, sideways(joints))))


def fill_fixes(
    results: dict[str, NDArray[Any]],
    checked: Validated,
    joint: Integers,
    verdict: Integers,
    severity: Floats,
    options: Options,
) -> None:
    group = Group(_BARE_KEYS, np.arange(len(joint)), Cells({}, len(joint), {}), checked.joints, options)
    fixing.fill_fixes(results, group, joint, verdict, severity)
    rows = np.flatnonzero(results["fix_bars"].astype(np.bool_) & (checked.bar_grades != ""))
    results["fix_bars"][rows] += " " + checked.bar_grades[rows]


def write_inputs(working: Working, joint: Joints, cells: Mapping[str, Any], options: Options) -> None:
    _BARE_KEYS.write_inputs(working, OneJoint(cells, options, joint, _BARE_KEYS.as_counted(joint), [], None))


def remembered(work_out: Callable[[Joints], Floats]) -> Callable[[Joints], Floats]:
    """Remembers nothing any more."""
    return work_out


def quantities(joints: Joints, anchorage: Floats) -> Floats:
    """A row for each joint, and a column for each of QUANTITIES. `anchorage` is NaN where none is given."""
    steel, in_keys = joints.keys * joints.bar_area, joints.depth * np.where(joints.seam_width > 0, 2, 1)
    length = joints.seam_width + np.where(np.isnan(anchorage), in_keys, 2 * anchorage)
    return np.column_stack([joints.keys, steel, steel * length * STEEL_KG_PER_MM3, infill(joints)])
