"""Results as CSV and JSON."""

import io
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

import msgspec
import polars as pl

from keyjoint_checking.results import UNREADABLE, as_records, numeric_inputs
from keyjoint_report.report import Report
from keyjoint_schedule.cells.formula_guard import guarded, may_need_guarding

_PIECES_AT_ONCE = 2  # one is written while the next is loaded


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
    pool = ThreadPoolExecutor(_PIECES_AT_ONCE)
    pieces: deque[Future[bytes]] = deque()
    try:
        for number, batch in enumerate(batches):
            cells = _as_typed(batch)
            if number == 0:
                yield csv_rows(pl.DataFrame([cells.columns], orient="row"))
            pieces.append(pool.submit(csv_rows, cells))
            if len(pieces) == _PIECES_AT_ONCE:
                yield pieces.popleft().result()
        yield from (piece.result() for piece in pieces)
    finally:
        pool.shutdown(wait=False)  # an abandoned download is closed by the garbage collector, which must not wait


def csv_rows(frame: pl.DataFrame) -> bytes:
    """Rows without a header, in which no text can run as a formula."""
    texts = [
        guarded(pl.nth(place)).alias(cells.name)
        for place, cells in enumerate(frame)
        if cells.dtype == pl.String and may_need_guarding(cells)
    ]
    buffer = io.BytesIO()
    frame.with_columns(texts).write_csv(buffer, include_header=False)
    return buffer.getvalue()


def _as_typed(results: pl.DataFrame) -> pl.DataFrame:
    """Input numbers without a needless .0, and cells that were no number back in their place."""
    numeric = [name for name in numeric_inputs(results.columns) if results[name].dtype != pl.String]
    shown = {name: pl.col(name).cast(pl.String).str.strip_suffix(".0") for name in numeric}
    if results[UNREADABLE].is_not_null().any():
        typed = results[UNREADABLE].str.json_decode(pl.Struct(dict.fromkeys(numeric, pl.String)))
        shown = {name: number.fill_null(typed.struct.field(name)) for name, number in shown.items()}
    return results.with_columns(**shown).drop(UNREADABLE)
