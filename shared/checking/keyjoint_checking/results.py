"""Results as a frame: the one shape that the store and the reports take.

It has `index`, `row`, the input's columns and the result fields. Numeric input columns are Float64; a cell that was no
number is null there, and kept as typed in `unreadable_cells`, a JSON object. Codes are joined by `;`.
"""

import json
from collections.abc import Collection, Iterable, Sequence
from typing import Any

import polars as pl

from keyjoint.columns import COLUMNS
from keyjoint.fields import FIELDS, Field
from keyjoint.judging import verdicts
from keyjoint.judging.warning_rules import DOUBTED_PASSES
from keyjoint_schedule.rules import carried_numbers
from keyjoint_schedule.schedule import ACCEPTED_POINTS, INDEX, OPEN_POINTS, ROW
from keyjoint_schedule.schedule import UNREADABLE as UNREADABLE

WARNING_SEPARATOR = ";"
FIELD_TYPES = {
    "text": pl.String(),
    "codes": pl.String(),
    "number": pl.Float64(),
    "count": pl.Int64(),
    "flag": pl.Boolean(),
}
# What a job adds to the solver's fields.
POINT_FIELDS = {
    OPEN_POINTS: Field(OPEN_POINTS, "codes", "The codes of the open points that concern this row."),
    ACCEPTED_POINTS: Field(ACCEPTED_POINTS, "codes", "Those of the points that the setup accepts for it."),
}
RESULT_FIELDS = FIELDS | POINT_FIELDS


def result_schema(columns: Sequence[str]) -> dict[str, pl.DataType]:
    """For a schedule with these input columns."""
    fields = {name: FIELD_TYPES[field.kind] for name, field in RESULT_FIELDS.items()}
    numeric = numeric_inputs(columns)
    inputs = {name: pl.Float64() if name in numeric else pl.String() for name in columns}
    return {INDEX: fields[INDEX], ROW: fields[ROW]} | inputs | fields | {UNREADABLE: pl.String()}


def with_fields(rows: pl.DataFrame, names: Iterable[str]) -> pl.DataFrame:
    """With empty cells for those of these result fields that the rows lack."""
    absent = [RESULT_FIELDS[name] for name in names if name not in rows.columns and name in RESULT_FIELDS]
    empty = [pl.lit(None, FIELD_TYPES[field.kind]).alias(field.name) for field in absent]
    return rows.with_columns(empty) if empty else rows


def is_numeric_input(name: str) -> bool:
    return name in COLUMNS and COLUMNS[name].is_numeric


def as_records(results: pl.DataFrame, own: Collection[str] = ()) -> list[dict[str, Any]]:
    """Rows as JSON has them: unreadable cells back in their columns, and codes as lists.

    `own` are the user's own columns that have a field's name, and stay text.
    """
    records = results.to_dicts()
    listed = [name for name in ("warnings", *POINT_FIELDS) if name in results.columns and name not in own]
    for record in records:
        if typed := record.pop(UNREADABLE):
            record.update(json.loads(typed))
        for name in listed:
            record[name] = record[name].split(WARNING_SEPARATOR) if record[name] else []
    return records


def severity() -> pl.Expr:
    """Greater is worse: `keyjoint.judging.verdicts.severity`, on a frame."""
    beyond_numbers = {
        "invalid": verdicts.INVALID_SEVERITY,
        "not_covered": verdicts.NOT_COVERED_SEVERITY,
        "no_load": verdicts.NO_LOAD_SEVERITY,
    }
    by_verdict = pl.col("verdict").replace_strict(beyond_numbers, default=None, return_dtype=pl.Float64)
    return pl.coalesce(by_verdict, pl.col("utilisation"), verdicts.NO_STRENGTH_SEVERITY).alias("severity")


def has_warning(code: str) -> pl.Expr:
    return pl.col("warnings").str.contains(rf"\b{code}\b").fill_null(False)


def has_open_point(code: str | None = None) -> pl.Expr:
    """With no code, any point."""
    points = pl.col(OPEN_POINTS)
    return points.is_not_null() if code is None else points.str.contains(rf"\b{code}\b").fill_null(False)


def is_doubted_pass() -> pl.Expr:
    """A row that passes by the job's method, but not by one of the two plasticity methods."""
    return has_warning(f"(?:{'|'.join(DOUBTED_PASSES)})")


def needs_attention(is_doubted: pl.Expr | None = None) -> pl.Expr:
    return (pl.col("verdict") != "pass") | (is_doubted_pass() if is_doubted is None else is_doubted)


def numeric_inputs(columns: Sequence[str]) -> set[str]:
    return {*filter(is_numeric_input, columns), *carried_numbers(columns)}
