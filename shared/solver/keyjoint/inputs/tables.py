"""The two shapes in which the library takes joints, as one mapping of equally long columns."""

from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from keyjoint.arrays import objects
from keyjoint.cells import Columns as Columns
from keyjoint.cells import NumberedTexts as NumberedTexts
from keyjoint.errors import InputError
from keyjoint.inputs.names import unused_columns

Table: TypeAlias = dict[str, NDArray[Any]]
JointsInput: TypeAlias = Iterable[Mapping[str, Any]] | Mapping[str, Any]


def as_table(joints: JointsInput) -> tuple[Table, int]:
    """The columns, and the number of rows. In a mapping of columns, a single value stands for every row."""
    if hasattr(joints, "columns"):  # a pandas or polars frame
        frame: Any = joints
        joints = {name: frame[name] for name in frame.columns}
    if isinstance(joints, Mapping):
        return _from_columns(joints)
    if isinstance(joints, str | bytes) or not isinstance(joints, Iterable):
        raise InputError("give the joints as a list of mappings, or as a mapping of columns")
    rows = list(joints)
    for number, row in enumerate(rows, start=1):
        if not isinstance(row, Mapping):
            raise InputError(f"joint {number} is {row!r}: each joint is a mapping of column names to values")
    # Joint by joint: a slip in one is a slip even where another has the name right.
    spellings = dict.fromkeys(map(tuple, rows))
    for spelling in spellings:
        unused_columns(list(map(str, spelling)))
    names = dict.fromkeys(chain.from_iterable(spellings))
    return {str(name): objects([row.get(name) for row in rows]) for name in names}, len(rows)


def _from_columns(columns: Mapping[str, Any]) -> tuple[Table, int]:
    arrays = {name: _as_array(values) for name, values in columns.items() if _is_column(values)}
    lengths = {name: len(values) for name, values in arrays.items()}
    if len(set(lengths.values())) > 1:
        listed = ", ".join(f"{name} has {length}" for name, length in lengths.items())
        raise InputError(f"the columns differ in length: {listed}")
    count = next(iter(lengths.values()), 1 if columns else 0)
    table = {str(name): arrays[name] if name in arrays else objects([one] * count) for name, one in columns.items()}
    return table, count


def _is_column(values: object) -> bool:
    return isinstance(values, Iterable) and not isinstance(values, str | bytes) and getattr(values, "ndim", 1) > 0


def _as_array(values: Any) -> NDArray[Any]:
    if isinstance(values, np.ndarray) and values.ndim == 1:
        return values
    array = objects(list(values))
    if hasattr(values, "isna"):  # in pandas, and only there, NaN means an empty cell
        array[np.asarray(values.isna())] = None
    return array
