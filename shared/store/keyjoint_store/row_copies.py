"""Each chunk's results once more, as one Arrow file. Downloads read these ten times as fast as the table's rows."""

import functools
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from keyjoint_store import files, lookup_files
from keyjoint_store.database import Database

PREFIX = "rows/"
_LEAST_ROWS_FROM_A_FILE, _LEAST_SHARE_OF_A_FILE = 300, 0.03  # fewer are fetched sooner from the table
_FILES_KEPT = 2


class RowCopies:
    """Of one finished job. Chunks that an earlier release solved have none."""

    def __init__(self, database: Database, job_id: str) -> None:
        self._numbers = {int(name.removeprefix(PREFIX)) for name in files.names(database, job_id, PREFIX)}
        has_chunks = self._numbers and files.names(database, job_id, lookup_files.PREFIX + lookup_files.CHUNK)
        self._chunk_of_row = lookup_files.load(database, job_id, lookup_files.CHUNK) if has_chunks else None
        self._load = functools.lru_cache(_FILES_KEPT)(functools.partial(_load, database, job_id))

    def fetch(self, indexes: NDArray[Any]) -> pl.DataFrame | None:
        """These results in this order; None where the table must serve, or serves better."""
        if self._chunk_of_row is None or not len(indexes):
            return None
        chunks = self._chunk_of_row[indexes - 1]
        needed = np.flatnonzero(np.bincount(chunks)).tolist()
        least = max(_LEAST_ROWS_FROM_A_FILE, _LEAST_SHARE_OF_A_FILE * len(self._chunk_of_row) / len(self._numbers))
        if len(needed) * least > len(indexes) or not self._numbers.issuperset(needed):
            return None
        rows = pl.concat([_picked(self._load(number), indexes[chunks == number]) for number in needed])
        if (chunks[1:] >= chunks[:-1]).all():
            return rows
        return rows[np.argsort(np.argsort(chunks, kind="stable"))]


def _load(database: Database, job_id: str, number: int) -> pl.DataFrame:
    return files.load_frame(database, job_id, f"{PREFIX}{number}")


def _picked(rows: pl.DataFrame, indexes: NDArray[Any]) -> pl.DataFrame:
    places = np.searchsorted(rows["index"].to_numpy(), indexes)
    return rows.slice(places[0], len(places)) if (np.diff(places) == 1).all() else rows[places]
