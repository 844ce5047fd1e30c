"""Frames set aside on disk, and taken back by a key."""

import io
import os
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from typing import Self

import numpy as np
import polars as pl
from numpy.typing import NDArray

_KEPT_IN_MEMORY = 2**19  # bytes. Making and removing a file would cost more than all else that a small one does


class Spill:
    def __init__(self) -> None:
        self._file = tempfile.SpooledTemporaryFile(_KEPT_IN_MEMORY, prefix="keyjoint-")  # noqa: SIM115
        self._spans: dict[int, list[tuple[int, int]]] = defaultdict(list)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()

    def __iter__(self) -> Iterator[pl.DataFrame]:
        return map(self.load, self.keys)

    @property
    def keys(self) -> list[int]:
        return sorted(self._spans)

    def clear(self) -> None:
        self._spans.clear()
        self._file.truncate(0)

    def add(self, key: int, frame: pl.DataFrame) -> None:
        buffer = io.BytesIO()
        # The newer layout of text would write a slice with all the text of the frame that it came from.
        frame.write_ipc_stream(buffer, compat_level=pl.CompatLevel.oldest())
        self._spans[key].append((self._file.seek(0, os.SEEK_END), self._file.write(buffer.getbuffer())))

    def distribute(self, keys: NDArray[np.integer], frame: pl.DataFrame) -> None:
        """Each row under its own key."""
        if (np.diff(keys.astype(np.int64)) < 0).any():
            order = np.argsort(keys, kind="stable")
            keys, frame = keys[order], frame[order]
        distinct, starts, counts = np.unique(keys, return_index=True, return_counts=True)
        for key, start, count in zip(distinct.tolist(), starts.tolist(), counts.tolist(), strict=True):
            self.add(key, frame.slice(start, count))

    def load(self, key: int) -> pl.DataFrame:
        """The rows in the order in which they were added. A column that is text in any part becomes text."""
        parts = []
        for start, size in self._spans[key]:
            self._file.seek(start)
            parts.append(pl.read_ipc_stream(io.BytesIO(self._file.read(size))))
        return pl.concat(parts, how="vertical_relaxed", rechunk=True)
