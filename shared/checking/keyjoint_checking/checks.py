"""From the frame of a schedule to the frame of its results."""

import json
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from keyjoint.checking import check_table
from keyjoint.columns import COLUMNS
from keyjoint.fields import FIELDS
from keyjoint.inputs.tables import NumberedTexts
from keyjoint.options import Options
from keyjoint_checking.chunks import split_by_joint
from keyjoint_checking.distinct import numbered
from keyjoint_checking.points import point_columns
from keyjoint_checking.results import FIELD_TYPES, UNREADABLE, WARNING_SEPARATOR, numeric_inputs, result_schema
from keyjoint_schedule.rules import CLOSED
from keyjoint_schedule.rules.voids import room_in_cores
from keyjoint_schedule.schedule import INDEX, PROBLEM, ROW, input_columns
from keyjoint_schedule.setup.accepted import Acceptance

_FIXES_INTO_CORES = ("fix_key_depth_mm", "fix_core_fill_mm")
_LOCAL_CHUNK_ROWS = 20_000


def check_schedule(
    frame: pl.DataFrame,
    options: Options,
    on_progress: Callable[[int], object] | None = None,
    accepted: Sequence[Acceptance] = (),
) -> pl.DataFrame:
    """A whole schedule's results, in input order. `on_progress` gets the number of rows in each finished chunk."""
    solved = []
    for chunk in split_by_joint(frame, _LOCAL_CHUNK_ROWS):
        solved.append(check_chunk(chunk, options, accepted))
        if on_progress is not None:
            on_progress(chunk.height)
    results = pl.concat(solved)
    return results if results[INDEX].is_sorted() else results.sort(INDEX)


def check_chunk(chunk: pl.DataFrame, options: Options, accepted: Sequence[Acceptance] = ()) -> pl.DataFrame:
    """The results of rows that hold all the load cases of their joints."""
    columns = input_columns(chunk)
    problems = dict(zip(chunk[PROBLEM].is_not_null().arg_true(), chunk[PROBLEM].drop_nulls(), strict=True))
    solved = check_table(as_table(chunk), chunk.height, options, problems)
    solved |= {INDEX: chunk[INDEX].to_numpy(), ROW: chunk[ROW].to_numpy()}
    solved["joint_index"] = solved[INDEX][solved["joint_index"] - 1]
    if CLOSED in chunk.columns:
        room = room_in_cores(chunk)
        solved |= {name: np.where(solved[name] > room, np.nan, solved[name]) for name in _FIXES_INTO_CORES}

    # Not by `select`, which would take a user's column named `*` for a pattern.
    whole = _with_numbers_apart([chunk.get_column(name) for name in columns], chunk.height)
    whole |= {name: _as_series(name, values) for name, values in solved.items()}
    whole |= point_columns(chunk, whole["warnings"], options, accepted)
    return pl.DataFrame({name: whole[name] for name in result_schema(columns)})


def as_table(rows: pl.DataFrame) -> dict[str, NDArray[Any] | NumberedTexts]:
    """The columns that the solver reads, as it takes them."""
    return {cells.name: _as_column(cells) for cells in rows if cells.name in COLUMNS}


def as_array(cells: pl.Series) -> NDArray[Any]:
    if cells.dtype == pl.Float64:
        is_empty = cells.is_null().to_numpy() if cells.has_nulls() else np.zeros(len(cells), dtype=np.bool_)
        return np.ma.masked_array(cells.to_numpy(), is_empty)
    return cells.to_numpy()


def _as_column(cells: pl.Series) -> NDArray[Any] | NumberedTexts:
    if cells.dtype != pl.String or COLUMNS[cells.name].is_numeric:
        return as_array(cells)
    return NumberedTexts(*numbered(cells))


def _as_series(name: str, values: NDArray[Any]) -> pl.Series:
    kind = FIELDS[name].kind
    if values.dtype != object:
        return pl.Series(name, values, dtype=FIELD_TYPES[kind], nan_to_null=True)
    texts = values.tolist()
    if kind == "codes":
        joined = {codes: WARNING_SEPARATOR.join(codes) or None for codes in set(texts)}
        texts = list(map(joined.__getitem__, texts))
    return pl.Series(name, texts, dtype=pl.String)


def _with_numbers_apart(inputs: list[pl.Series], height: int) -> dict[str, pl.Series]:
    """Numeric columns as numbers, with the cells that are none moved to UNREADABLE."""
    columns = {cells.name: cells for cells in inputs}
    unreadable: dict[int, dict[str, str]] = {}
    numeric = numeric_inputs(list(columns))
    for cells in [each for each in inputs if each.name in numeric and each.dtype == pl.String]:
        if cells.null_count() == height:
            columns[cells.name] = cells.cast(pl.Float64)
            continue
        stripped = cells.str.strip_chars()
        numbers = stripped.cast(pl.Float64, strict=False)
        is_number = numbers.is_finite().fill_null(False)
        for row in (~is_number & (stripped != "")).arg_true():
            unreadable.setdefault(row, {})[cells.name] = cells[row]
        columns[cells.name] = numbers.set(~is_number, None)
    typed = pl.repeat(None, height, dtype=pl.String, eager=True)
    if unreadable:
        rows = sorted(unreadable)
        typed = typed.scatter(rows, [json.dumps(unreadable[row], ensure_ascii=False) for row in rows])
    return columns | {UNREADABLE: typed}
