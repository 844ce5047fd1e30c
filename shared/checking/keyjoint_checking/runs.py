"""A column's cells as Python objects, made only once for each run of equal ones.

A joint's load cases repeat its words, so most cells are the same as the one above.
"""

from typing import Any

import numpy as np
import polars as pl

from keyjoint.arrays import Integers, number_distinct

_FEWEST_FOR_RUNS = 1_000  # finding runs takes as long as listing this many cells


def numbered(cells: pl.Series) -> tuple[Integers, list[Any]]:
    """Each cell's place among the distinct values, and those values."""
    if len(cells) < _FEWEST_FOR_RUNS:
        return number_distinct(cells.to_list())
    lengths, values = cells.rle().struct.unnest()
    places, distinct = number_distinct(values.to_list())
    return np.repeat(places, lengths.to_numpy()), distinct
