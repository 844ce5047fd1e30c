"""Results as CSV and JSON."""

import io
from collections.abc import Collection, Iterable, Iterator
from itertools import islice
from pathlib import Path

import msgspec
import numpy as np
import polars as pl

from keyjoint_checking.prefetch import mapped_ahead
from keyjoint_checking.results import UNREADABLE, as_records, numeric_inputs
from keyjoint_report.report import Report
from keyjoint_schedule.cells.formula_guard import guarded, may_need_guarding

_LEAST_WITH_EXPONENT = 1e15


def write_csv(report: Report, path: Path) -> None:
    with path.open("wb") as file:
        file.writelines(csv_pieces(report.batches()))


def write_json(report: Report, path: Path) -> None:
    """An array with one result on each line."""
    with path.open("wb") as file:
        file.write(b"[")
        separator = b"\n"
        for batch in report.batches():
            for record in as_records(batch):
                file.write(separator + msgspec.json.encode(record))
                separator = b",\n"
        file.write(b"\n]\n")


def csv_pieces(batches: Iterable[pl.DataFrame]) -> Iterator[bytes]:
    """UTF-8 text: the header, then a piece for each batch of results."""
    batches = iter(batches)
    for first in islice(batches, 1):
        yield csv_rows(pl.DataFrame([first.drop(UNREADABLE).columns], orient="row"))
        yield _result_rows(first)
        del first  # or it would keep its chunk in memory to the end
    yield from mapped_ahead(_result_rows, batches)


def csv_rows(frame: pl.DataFrame, numbers: Collection[str] = ()) -> bytes:
    """Rows without a header, in which no text can run as a formula. The columns in `numbers` hold no other text."""
    texts = [
        guarded(pl.nth(place)).alias(cells.name)
        for place, cells in enumerate(frame)
        if cells.dtype == pl.String and cells.name not in numbers and may_need_guarding(cells)
    ]
    buffer = io.BytesIO()
    frame.with_columns(texts).write_csv(buffer, include_header=False)
    return buffer.getvalue()


def _result_rows(results: pl.DataFrame) -> bytes:
    """Input numbers have no needless .0, and cells that were no number are back in their place."""
    numeric = [name for name in numeric_inputs(results.columns) if results[name].dtype != pl.String]
    shown = {name: _shortest(results[name]) for name in numeric}
    if not results[UNREADABLE].count():
        return csv_rows(results.with_columns(**shown).drop(UNREADABLE), numeric)
    typed = results[UNREADABLE].str.json_decode(pl.Struct(dict.fromkeys(numeric, pl.String)))
    texts = {name: number.cast(pl.String) for name, number in shown.items()}
    cells = {name: text.fill_null(guarded(pl.lit(typed.struct.field(name)))) for name, text in texts.items()}
    return csv_rows(results.with_columns(**cells).drop(UNREADABLE), numeric)


def _shortest(numbers: pl.Series) -> pl.Expr:
    """Whole numbers are written several times as fast as their text is made."""
    values = numbers.drop_nulls().to_numpy()
    is_whole = (values == np.trunc(values)) & (values < _LEAST_WITH_EXPONENT) & ~np.signbit(values)
    column = pl.col(numbers.name)
    return column.cast(pl.Int64) if is_whole.all() else column.cast(pl.String).str.strip_suffix(".0")
