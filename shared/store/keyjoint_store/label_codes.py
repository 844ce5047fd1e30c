"""Numbering a column's labels in their sorted order, though there may be too many to hold at once."""

from collections.abc import Iterator
from contextlib import ExitStack
from itertools import pairwise
from typing import Self

import numpy as np
import polars as pl

from keyjoint_checking.distinct import numbered
from keyjoint_schedule.pieces.spill import Spill
from keyjoint_store.lookup_files import Array

_LABELS_AT_ONCE, _SAMPLED = 100_000, 100


class LabelCoder:
    """Each batch's labels first get provisional numbers, which `sorted_labels` turns into the final ones."""

    def __init__(self) -> None:
        self._open = ExitStack()
        self._labels, self._rows = (self._open.enter_context(Spill()) for _ in range(2))
        self._count = self._distinct = 0
        self._samples: list[str] = []
        self._final = np.zeros(0, dtype=np.uint32)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._open.close()

    def add(self, places: Array, cells: pl.Series) -> None:
        """An empty cell counts as empty text."""
        codes, distinct = numbered(cells)
        texts = pl.Series("label", distinct, pl.String).fill_null("")
        labels = texts.to_frame().with_row_index("number", self._count).sort("label")
        self._labels.add(self._count, labels)
        rows = {"place": places.astype(np.uint32), "code": codes.astype(np.min_scalar_type(len(distinct)))}
        self._rows.add(self._count, pl.DataFrame(rows))
        self._samples += labels["label"].gather_every(_SAMPLED).to_list()
        self._count += len(distinct)

    def sorted_labels(self) -> Iterator[pl.Series]:
        """Each distinct label once, a range at a time."""
        step = _LABELS_AT_ONCE // _SAMPLED
        bounds = pl.Series(self._samples).sort()[step::step].unique(maintain_order=True).to_list()
        self._final = np.empty(self._count, dtype=np.uint32)
        with Spill() as ranges:
            for batch in self._labels:
                starts = batch["label"].search_sorted(pl.Series(bounds, dtype=pl.String), side="left")
                for number, (start, stop) in enumerate(pairwise([0, *starts, batch.height])):
                    if stop > start:
                        ranges.add(number, batch[start:stop])
            for found in ranges:
                ranks = found["label"].rank("dense").to_numpy()
                self._final[found["number"].to_numpy()] = ranks + self._distinct - 1
                labels = found["label"].gather(np.unique(ranks, return_index=True)[1])
                self._distinct += len(labels)
                yield labels

    def codes(self, total: int) -> Array:
        """For each row, its label's place among the sorted ones."""
        codes = np.empty(total, dtype=np.min_scalar_type(self._distinct))
        for first, rows in zip(self._rows.keys, self._rows, strict=True):
            codes[rows["place"].to_numpy()] = self._final[first:][rows["code"].to_numpy()]
        return codes
