"""The one path that every joint takes, whichever way it came in."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from keyjoint.arrays import Integers, Objects, named
from keyjoint.cells import Columns
from keyjoint.fields import FIELDS, Field
from keyjoint.inputs.both_senses import in_both_senses
from keyjoint.inputs.by_type import read_joints
from keyjoint.inputs.names import unused_columns
from keyjoint.inputs.tables import JointsInput, Table, as_table
from keyjoint.joint_types import OTHER_TYPES_CELLS
from keyjoint.joint_types.fixing import fill_fixes
from keyjoint.joint_types.groups import Group
from keyjoint.joint_types.weakest_link import solve
from keyjoint.joints import Joints
from keyjoint.judging.governing_cases import first_rows, worst_rows
from keyjoint.judging.verdicts import INVALID, VERDICTS, severity
from keyjoint.methods import CODES
from keyjoint.options import Options

Results: TypeAlias = dict[str, NDArray[Any]]


def check(joints: JointsInput, **options: Any) -> Results:
    """Checks joints, given as a list of mappings or a mapping of columns, and returns the results as columns.

    The results are NumPy arrays: the input columns, then the fields of `keyjoint.FIELDS`. A missing number is NaN and
    missing text is None. A bad row is an `invalid` result; InputError means that nothing could be checked.
    """
    chosen = Options.from_mapping(options)
    table, count = as_table(joints)
    unused_columns(table)
    inputs = {name: cells for name, cells in table.items() if name not in FIELDS}
    return inputs | check_both_senses(table, count, chosen)


def check_both_senses(table: Table, count: int, options: Options) -> Results:
    """The result fields alone. A row with a force written with ± gets the worse of its results."""
    signed, origin = in_both_senses(table, count)
    results = check_table(signed, len(origin), options)
    return results if len(origin) == count else _worse_sense(results, origin)


def check_table(table: Columns, count: int, options: Options, problems: Mapping[int, str] | None = None) -> Results:
    """The result fields alone. `problems` are a reader's messages for invalid rows, counted from 0."""
    read = read_joints(table, count, options, problems)
    for group in read.groups:
        _reject_undecidable(group, read.messages)
    is_valid = read.is_valid
    results = {name: _empty(field, count) for name, field in FIELDS.items()}
    results |= {"verdict": np.full(count, INVALID), "message": read.messages}
    for group in read.groups:
        for rows, joints in group.blocks(is_valid):
            for name, values in solve(group.joint_type, joints, group.options).items():
                results[name][rows] = values
        results["checked_as"][group.rows] = group.joint_type.name
    for row in np.flatnonzero(read.has_unread_cells & is_valid).tolist():
        results["warnings"][row] += (OTHER_TYPES_CELLS,)

    verdict, used = results["verdict"], results["utilisation"]
    joint, badness = read.joint_numbers(), severity(verdict, used)
    results["governing_case"][worst_rows(joint, badness)] = True
    for group in read.groups if options.fixes else ():
        fill_fixes(results, group, joint, verdict, badness)
    return results | {
        "index": np.arange(1, count + 1),
        "row": np.arange(1, count + 1),
        "verdict": named(VERDICTS, verdict),
        "utilisation": np.where(np.isinf(used), np.nan, used),
        "joint_index": first_rows(joint)[joint] + 1,
    }


def _worse_sense(results: Results, origin: Integers) -> Results:
    """One result for each row that was given."""
    verdict = np.array([list(VERDICTS).index(name) for name in results["verdict"]])
    worse = worst_rows(origin, severity(verdict, results["utilisation"]))
    numbering = np.arange(1, len(worse) + 1)
    governs = np.isin(numbering - 1, origin[results["governing_case"]])
    picked = {name: values[worse] for name, values in results.items()}
    return picked | {"index": numbering, "row": numbering, "governing_case": governs}


def _reject_undecidable(group: Group, messages: Objects) -> None:
    """Gives a message to each row for which a code that decides the verdict lacks an input."""
    conditions = group.options.conditions
    for code in (CODES[name] for name in group.options.method if name in CODES):
        if (missing := code.missing(conditions)) and isinstance(group.joints, Joints):
            rows = np.flatnonzero(np.equal(messages[group.rows], np.array(None)))
            counted = group.joint_type.as_counted(group.joints[rows])
            messages[group.rows[rows[np.isnan(code.resistance(counted, conditions).force)]]] = (
                f"method is {code.name}, which has no value without the coefficients of the surface: "
                f"give {', '.join(missing)} in the option coefficients"
            )


def _empty(field: Field, count: int) -> NDArray[Any]:
    if field.kind == "number":
        return np.full(count, np.nan)
    if field.kind in ("count", "flag"):
        return np.zeros(count, dtype=np.int64 if field.kind == "count" else np.bool_)
    cells = np.empty(count, dtype=object)
    cells.fill(() if field.kind == "codes" else None)
    return cells
