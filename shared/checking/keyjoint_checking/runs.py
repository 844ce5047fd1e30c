"""A column's cells as Python objects, made only once for each run of equal ones.

A joint's load cases repeat its words, so most cells are the same as the one above.
"""

from typing import Any

import numpy as np
import polars as pl

from keyjoint.arrays import Integers, number_distinct


def numbered(cells: pl.Series) -> tuple[Integers, list[Any]]:
    """Each cell's place among the distinct values, and those values."""
    lengths, values = cells.rle().struct.unnest()
    places, distinct = number_distinct(values.to_list())
    return np.repeat(places, lengths.to_numpy()), distinct
