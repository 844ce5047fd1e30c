"""Reading and writing a frame's cells, whether a column is absent, numbers or text."""

import numpy as np
import polars as pl

from keyjoint.arrays import Flags, Floats
from keyjoint.detail_choice.locks import LOCKED, is_lock
from keyjoint_schedule.schedule import PROBLEM


def texts(frame: pl.DataFrame, name: str) -> pl.Series:
    if name not in frame.columns:
        return pl.repeat(None, frame.height, dtype=pl.String, eager=True).alias(name)
    return frame[name].cast(pl.String).str.strip_chars().replace("", None)


def is_given(frame: pl.DataFrame, name: str) -> Flags:
    return texts(frame, name).is_not_null().to_numpy()


def is_locked(frame: pl.DataFrame) -> Flags:
    cells = texts(frame, LOCKED)
    return cells.is_in(list(filter(is_lock, cells.drop_nulls().unique()))).fill_null(False).to_numpy()


def numbers(frame: pl.DataFrame, name: str) -> Floats:
    """NaN where there is none. A spreadsheet may have saved a draft with decimal commas."""
    return texts(frame, name).str.replace(",", ".", literal=True).cast(pl.Float64, strict=False).to_numpy()


def filled(frame: pl.DataFrame, values: pl.Series, rows: Flags) -> pl.DataFrame:
    """With these rows of the column of that name set to the values."""
    if not rows.any():
        return frame
    own = frame[values.name] if values.name in frame.columns else values.clear(len(values))
    kind = own.dtype if own.dtype == values.dtype else pl.String()
    return frame.with_columns(values.cast(kind).zip_with(pl.Series(rows), own.cast(kind)))


def with_problems(frame: pl.DataFrame, problems: dict[int, str]) -> pl.DataFrame:
    """Those rows become invalid."""
    if not problems:
        return frame
    rows = sorted(problems)
    added = texts(frame, PROBLEM).clear(frame.height).scatter(np.array(rows), [problems[row] for row in rows])
    joined = pl.concat_str(texts(frame, PROBLEM), added, separator="; ", ignore_nulls=True).replace("", None)
    return frame.with_columns(joined.alias(PROBLEM))
