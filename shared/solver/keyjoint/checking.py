"""The one path that every joint takes, whichever way it came in."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from keyjoint.arrays import Integers
from keyjoint.fields import FIELDS, Field
from keyjoint.fixes import fill_fixes
from keyjoint.inputs.both_senses import in_both_senses
from keyjoint.inputs.names import unused_columns
from keyjoint.inputs.tables import Columns, JointsInput, as_table
from keyjoint.inputs.validation import Validated, validate
from keyjoint.judging.governing_cases import first_rows, number_joints, worst_rows
from keyjoint.judging.result_fields import named, solve_joints
from keyjoint.judging.verdicts import INVALID, VERDICTS, severity
from keyjoint.methods import CODES
from keyjoint.options import Options

Results: TypeAlias = dict[str, NDArray[Any]]

# Few enough that a block's arrays stay in the processor's cache.
_ROWS_AT_ONCE = 16_384


def check(joints: JointsInput, **options: Any) -> Results:
    """Checks joints, given as a list of mappings or a mapping of columns, and returns the results as columns.

    The results are NumPy arrays: the input columns, then the fields of `keyjoint.FIELDS`. A missing number is NaN and
    missing text is None. A bad row is an `invalid` result; InputError means that nothing could be checked.
    """
    chosen = Options.from_mapping(options)
    table, count = as_table(joints)
    unused_columns(table)
    inputs = {name: cells for name, cells in table.items() if name not in FIELDS}
    signed, origin = in_both_senses(table, count)
    results = check_table(signed, len(origin), chosen)
    return inputs | (results if len(origin) == count else _worse_sense(results, origin))


def check_table(table: Columns, count: int, options: Options, problems: Mapping[int, str] | None = None) -> Results:
    """The result fields alone. `problems` are a reader's messages for invalid rows, counted from 0."""
    checked = validate(table, count, options, problems or {})
    _reject_undecidable(checked, options)
    results = {name: _empty(field, count) for name, field in FIELDS.items()}
    results |= {"verdict": np.full(count, INVALID), "message": checked.messages}

    valid_rows = np.flatnonzero(checked.is_valid)
    for start in range(0, len(valid_rows), _ROWS_AT_ONCE):
        block = slice(start, start + _ROWS_AT_ONCE)
        rows = block if len(valid_rows) == count else valid_rows[block]  # a slice copies nothing
        for name, values in solve_joints(checked.joints[rows], options).items():
            results[name][rows] = values

    verdict, used = results["verdict"], results["utilisation"]
    joint, badness = number_joints(checked.joints, checked.labels), severity(verdict, used)
    results["governing_case"][worst_rows(joint, badness)] = True
    if options.fixes:
        fill_fixes(results, checked, joint, verdict, badness, options)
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


def _reject_undecidable(checked: Validated, options: Options) -> None:
    """Gives a message to each row for which a code that decides the verdict lacks an input."""
    for code in (CODES[name] for name in options.method if name in CODES):
        if missing := code.missing(options.conditions):
            rows = np.flatnonzero(checked.is_valid)
            rows = rows[np.isnan(code.resistance(checked.joints[rows], options.conditions).force)]
            checked.messages[rows] = (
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
