"""Columns into a table of SQLite. Most of the time goes to binding cells, so rows that share a cell bind it once."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import polars as pl

from keyjoint.arrays import Integers, objects
from keyjoint_checking.distinct import numbered

_MOST_ROWS_IN_A_STATEMENT = 25  # a fifth faster than one, and more gain nothing
_FEWEST_ROWS_WORTH_SHARING = 3


def prepared(table: str, columns: Sequence[pl.Series], groups: pl.Series) -> Callable[[Any], None]:
    """Returns what inserts the rows through a cursor, once. After an error, its transaction must be rolled back.

    Neighbouring rows of one group are likely to share cells. That is a hint for speed, and changes no stored value.
    """
    cells = [_Cells(each) for each in columns]
    batches = [_batch(table, cells, blocks) for blocks in _in_blocks(groups) if len(blocks)]

    def insert(cursor: Any) -> None:
        for statement, parameters in batches:
            cursor.executemany(statement, parameters)

    return insert


class _Cells:
    """Each cell has a code. Cells with the same code are the same to the last bit."""

    def __init__(self, column: pl.Series) -> None:
        # SQLite stores NaN as NULL, and its driver binds a float several times faster than None or a bool.
        self.name, self._distinct = column.name, None
        if column.dtype == pl.Boolean:
            column = column.cast(pl.Int64)
        if column.dtype == pl.Float64 or (column.dtype == pl.Int64 and not column.has_nulls()):
            self._numbers = column.to_numpy()
            self._codes = self._numbers.view(np.int64)
        else:
            self._codes, distinct = numbered(column)
            self._distinct = objects([math.nan if value is None else value for value in distinct])

    def is_shared_in(self, blocks: Integers) -> bool:
        # The first block alone rules out most columns.
        return all(((codes := self._codes[each]) == codes[:, :1]).all() for each in (blocks[:1], blocks))

    def at(self, rows: Integers) -> Iterator[Any]:
        return iter(self._numbers[rows].data if self._distinct is None else self._distinct[self._codes[rows]].tolist())


def _in_blocks(groups: pl.Series) -> Iterator[Integers]:
    """Every row's place, once, with a line for each statement. Groups come first, in blocks of their usual size."""
    lengths = groups.rle().struct.field("len").to_numpy().astype(np.int64)
    rows = np.arange(len(groups))
    size = int(np.bincount(np.minimum(lengths, _MOST_ROWS_IN_A_STATEMENT), lengths, minlength=1).argmax())
    if size >= _FEWEST_ROWS_WORTH_SHARING:
        is_in_block = rows < np.repeat(lengths.cumsum() - lengths % size, lengths)
        yield rows[is_in_block].reshape(-1, size)
        rows = rows[~is_in_block]
    whole = len(rows) - len(rows) % _MOST_ROWS_IN_A_STATEMENT
    yield rows[:whole].reshape(-1, _MOST_ROWS_IN_A_STATEMENT)
    yield rows[whole:].reshape(-1, 1)


def _batch(table: str, columns: Sequence[_Cells], blocks: Integers) -> tuple[str, Iterable[tuple[Any, ...]]]:
    size = blocks.shape[1]
    shared = [each for each in columns if each.is_shared_in(blocks)][: len(columns) - 1]  # VALUES needs a column
    own = [each for each in columns if each not in shared]
    names = ", ".join(f'"{each.name}"' for each in (*shared, *own))
    values = ", ".join([f"({', '.join('?' * len(own))})"] * size)
    # OR FAIL, so that SQLite keeps no journal for taking back a single statement.
    statement = f"INSERT OR FAIL INTO {table} ({names}) SELECT {'?, ' * len(shared)}* FROM (VALUES {values})"
    # Rows are made only as they are inserted: holding them all would cost as much again.
    cells = [each.at(blocks[:, 0]) for each in shared] + [each.at(blocks.ravel()) for each in own] * size
    return statement, zip(*cells, strict=False)
