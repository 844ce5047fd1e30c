"""A column as its distinct cells, and each row's place among them. It saves making a Python object for each row.

A joint's load cases repeat its words, so most cells are the same as the one above. Each such run is looked up once.
"""

from typing import Any

import numpy as np
import polars as pl

from keyjoint.arrays import Integers, number_distinct

_MOST_IN_A_LIST = 1_000  # a call into polars takes as long as listing this many cells
_MOST_RUNS_IN_A_LIST = 4 * _MOST_IN_A_LIST


def numbered(cells: pl.Series) -> tuple[Integers, list[Any]]:
    if len(cells) < _MOST_IN_A_LIST:
        return number_distinct(cells.to_list())
    lengths, values = cells.rle().struct.unnest()
    if len(values) > _MOST_RUNS_IN_A_LIST and values.dtype == pl.String:
        places, distinct = _numbered_texts(values)
    else:
        places, distinct = number_distinct(values.to_list())
    return np.repeat(places, lengths.to_numpy()), distinct


def _numbered_texts(cells: pl.Series) -> tuple[Integers, list[str | None]]:
    texts = cells.drop_nulls().unique(maintain_order=True)
    places = cells.cast(pl.Enum(texts)).to_physical().to_numpy()  # NaN for a null
    return np.nan_to_num(places, nan=len(texts)).astype(np.int64), texts.to_list() + (
        [None] if cells.has_nulls() else []
    )
