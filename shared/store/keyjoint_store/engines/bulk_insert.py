"""Columns into a table of SQLite, with as little work as its driver allows for each cell."""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import Any

import polars as pl

from keyjoint.arrays import objects
from keyjoint_checking.runs import numbered

_ROWS_IN_A_STATEMENT = 25  # a fifth faster than one, and more gain nothing


def prepared(into: str, columns: Sequence[pl.Series]) -> Callable[[Any], None]:
    """Returns what inserts the rows through a cursor, once. After an error, its transaction must be rolled back."""
    # Rows are made only as they are inserted: holding them all would cost as much again.
    cells, height = [iter(_bound(each)) for each in columns], len(columns[0])
    one_row = f"({', '.join('?' * len(columns))})"

    def insert(cursor: Any) -> None:
        whole, rest = divmod(height, _ROWS_IN_A_STATEMENT)
        for rows, statements in ((_ROWS_IN_A_STATEMENT, whole), (1, rest)):
            # OR FAIL, so that SQLite keeps no journal for taking back a single statement.
            statement = f"INSERT OR FAIL INTO {into} VALUES {', '.join([one_row] * rows)}"
            if statements:
                cursor.executemany(statement, islice(zip(*cells * rows, strict=False), statements))

    return insert


def _bound(cells: pl.Series) -> Iterable[Any]:
    """SQLite stores NaN as NULL, and its driver binds a float several times faster than None or a bool."""
    if cells.dtype == pl.Boolean:
        return cells.cast(pl.Int8).to_list()
    if cells.dtype == pl.Float64:
        return cells.to_numpy().data
    if cells.dtype != pl.String and not cells.has_nulls():
        return cells.to_numpy().data
    places, distinct = numbered(cells)
    return objects([math.nan if value is None else value for value in distinct])[places].tolist()
