"""One schedule row as the solver sees it."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from keyjoint.errors import InputError
from keyjoint.inputs.by_type import read_joints
from keyjoint.inputs.names import unused_columns
from keyjoint.inputs.tables import as_table
from keyjoint.joint_types.groups import Group
from keyjoint.joints import Joints
from keyjoint.options import Options


def read_joint(joint: Mapping[str, Any], options: Options) -> Group:
    """One schedule row, of any type. Raises InputError, with the row's message, if it is invalid."""
    table, count = as_table([joint])
    unused_columns(table)
    read = read_joints(table, count, options)
    if not read.is_valid[0]:
        raise InputError(read.messages[0])
    return read.groups[0]


def resolve(joint: Mapping[str, Any], options: Options) -> Joints:
    """The keys of one schedule row, as they are given. Raises InputError if it is invalid, or has none."""
    return read_keyed_joint(joint, options).joints


def read_keyed_joint(joint: Mapping[str, Any], options: Options) -> Group:
    group = read_joint(joint, options)
    if not isinstance(group.joints, Joints):
        raise InputError(f"joint_type is {group.joint_type.name}, which has no keys: give a joint that has")
    return group


def resolved_inputs(joint: Mapping[str, Any], options: Options) -> dict[str, float | None]:
    """The numbers that the solver used, with defaults filled in and materials looked up."""
    group = read_joint(joint, options)
    values = group.joint_type.resolved_inputs(group.joints)
    return {name: None if np.isnan(value[0]) else float(value[0]) for name, value in values.items()}
