"""Rows in the binary format of PostgreSQL's COPY, which spares the server the parsing of every number.

A row is its number of fields, then each field's length and bytes, all big-endian. A null has the length -1 and no
bytes. The driver would pack a cell at a time, which is many times slower than this.
"""

import struct
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from keyjoint.arrays import Flags, Objects, objects
from keyjoint_checking.distinct import numbered

_START, _END, _NULL = b"PGCOPY\n\xff\r\n\0" + bytes(8), b"\xff\xff", b"\xff\xff\xff\xff"
_NUMBER_FORMATS: dict[pl.DataType, np.dtype[Any]] = {pl.Int32(): np.dtype(">i4"), pl.Float64(): np.dtype(">f8")}
_ROWS_AT_ONCE = 1000  # few enough to stay in the processor's cache
_MOST_JOINED = 500


def packed(columns: Sequence[pl.Series]) -> tuple[list[str], list[bytes]]:
    """The columns' names in the order of the fields, and the data in blocks.

    Each column's type must be exactly the one that it has in the table: Int32, Float64, Boolean or String.
    """
    numbers = [cells for cells in columns if cells.dtype in _NUMBER_FORMATS]
    others = [cells for cells in columns if cells.dtype not in _NUMBER_FORMATS]
    words, is_sent = _number_fields(numbers, len(columns[0]))
    fields = list(_other_fields(others))
    count, width = struct.pack(">h", len(columns)), 2 + len(fields)
    blocks = []
    for start in range(0, len(words), _ROWS_AT_ONCE):
        rows = slice(start, start + _ROWS_AT_ONCE)
        data, ends = words[rows][is_sent[rows]].tobytes(), (4 * is_sent[rows].sum(axis=1).cumsum()).tolist()
        pieces = [count] * (len(ends) * width)  # for each row: the count, all its numbers, and the other fields
        pieces[1::width] = [data[begin:end] for begin, end in pairwise([0, *ends])]
        for place, column in enumerate(fields, 2):
            pieces[place::width] = column[rows].tolist()
        blocks.append(b"".join(pieces))
    return [cells.name for cells in (*numbers, *others)], [_START, *blocks, _END]


def _number_fields(columns: Sequence[pl.Series], height: int) -> tuple[NDArray[np.uint32], Flags]:
    """Each row's lengths and values, in words of four bytes; and which words to send, since a null has no value."""
    formats = [_NUMBER_FORMATS[cells.dtype] for cells in columns]
    words = np.empty((sum(1 + each.itemsize // 4 for each in formats), height), dtype=np.uint32)
    is_sent, place = np.ones(words.shape, dtype=np.bool_), 0
    for cells, layout in zip(columns, formats, strict=True):
        numbers, value = cells.to_numpy(), slice(place + 1, place + 1 + layout.itemsize // 4)
        words[place] = np.frombuffer(layout.itemsize.to_bytes(4), np.uint32)
        if (is_null := np.isnan(numbers)).any():
            numbers = np.where(is_null, 0, numbers)
            words[place, is_null], is_sent[value] = np.frombuffer(_NULL, np.uint32), ~is_null
        words[value] = numbers.astype(layout)[:, None].view(np.uint32).T
        place = value.stop
    return words.T, is_sent.T


def _other_fields(columns: Sequence[pl.Series]) -> Iterator[Objects]:
    """Each row's bytes, for a few columns at a time. Those with few values are joined once for all the rows."""
    places, joined = np.zeros(len(columns[0]), dtype=np.int64), [b""]
    for cells in columns:
        own, distinct = numbered(cells)
        fields = list(map(_field, distinct))
        if len(joined) * len(fields) > _MOST_JOINED:
            yield objects(joined)[places]
            places, joined = own, fields
        else:
            places, joined = places * len(fields) + own, [earlier + field for earlier in joined for field in fields]
    yield objects(joined)[places]


def _field(value: str | bool | None) -> bytes:
    if value is None:
        return _NULL
    data = value.encode() if isinstance(value, str) else struct.pack("?", value)
    return len(data).to_bytes(4) + data
