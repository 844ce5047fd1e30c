"""Bringing together the rows that belong to one joint, wherever in their files they are."""

import math
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from typing import Self, TypeAlias

import numpy as np
import polars as pl
from numpy.typing import NDArray

from keyjoint_schedule.load_cases.design_slips import SIZES
from keyjoint_schedule.pieces.spill import Spill

Keys: TypeAlias = NDArray[np.uint64]

# A row's place in its own table, from 0.
PLACE = "\ue000place"

_LABELS = ("guid", "id", "storey")
_SAMPLED = 64
_PARTITIONS = 32
_SHORT_PIECE = 4  # times shorter than one that waits
_MOST_WAITING = 3
_MOST_STRETCHES = 200_000


def joint_keys(frame: pl.DataFrame) -> Keys:
    """The same number for all the rows that may be one joint. It holds only within this process."""
    labels = [pl.col(name).str.strip_chars().fill_null("") for name in _LABELS if name in frame.columns]
    sizes = [_as_number(frame[name]) for name in SIZES if name in frame.columns]
    return frame.select(pl.struct(*labels, *sizes, none=pl.repeat(0, pl.len())).hash()).to_series().to_numpy()


class ScatteredError(Exception):
    """Some joint has rows in two pieces."""


def in_whole_joints(frames: Iterable[pl.DataFrame]) -> Iterator[pl.DataFrame]:
    """For a file in which a joint's rows follow each other. Raises ScatteredError, at the latest after the last."""
    held, sample, unsent = None, set[int](), list[pl.DataFrame]()
    with tempfile.TemporaryFile(prefix="keyjoint-") as seen:
        for number, frame in enumerate(frames):
            # A piece waits for the next, so that the file's last few rows do not make a chunk of their own.
            if unsent and (frame.height * _SHORT_PIECE > unsent[0].height or len(unsent) == _MOST_WAITING):
                yield pl.concat(unsent, how="vertical_relaxed")
                unsent.clear()
            frame = frame if held is None else pl.concat([held, frame], how="vertical_relaxed")
            keys = joint_keys(frame)
            # The last joint may go on in the next piece.
            cut = int(np.flatnonzero(keys != keys[-1]).max(initial=-1)) + 1
            held, distinct = frame.slice(cut), pl.Series(keys[:cut]).unique().to_numpy()
            sampled = distinct[distinct % _SAMPLED == 0].tolist()
            if not sample.isdisjoint(sampled):  # so a file that is sorted by load case is found out early
                raise ScatteredError
            sample.update(sampled)
            seen.write(distinct.tobytes())
            if cut and number:
                unsent.append(frame.head(cut))
            elif cut:  # the first goes at once, since workers are idle
                yield frame.head(cut)
        if held is None:
            return
        seen.write(joint_keys(held)[:1].tobytes())
        seen.seek(0)
        every = np.fromfile(seen, dtype=np.uint64)
    every.sort()
    if (every[1:] == every[:-1]).any():
        raise ScatteredError
    yield pl.concat([*unsent, held], how="vertical_relaxed")


class Regrouping:
    """Takes the rows of one or more tables, and gives them back in groups that each hold all rows with some keys.

    Groups follow the order in which their keys first occur in the first table. Rows gain the column PLACE.
    """

    def __init__(self, tables: int) -> None:
        self._spills = ExitStack()
        self._pieces = [self._spills.enter_context(Spill()) for _ in range(tables)]
        self._keys = self._spills.enter_context(Spill())
        self._heights = [0] * tables

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._spills.close()

    def add(self, table: int, frame: pl.DataFrame, keys: Keys) -> None:
        """The tables must come one after the other."""
        start = sum(self._heights)
        self._pieces[table].add(self._heights[table], frame)
        self._heights[table] += frame.height
        numbered = pl.DataFrame({"key": keys}).with_row_index("place", start)
        self._keys.distribute((keys % _PARTITIONS).astype(np.uint8), numbered)

    def groups(self, rows: int) -> Iterator[Sequence[pl.DataFrame | None]]:
        """For each group of about so many rows, those of each table, in their order."""
        grouped = [self._spills.enter_context(Spill()) for _ in self._pieces]
        self._distribute(self._group_of_each_row(rows), grouped)
        present = [set(spill.keys) for spill in grouped]
        for group in sorted(set().union(*present)):
            yield [spill.load(group) if group in own else None for spill, own in zip(grouped, present, strict=True)]

    def _distribute(self, group: NDArray[np.uint32], grouped: list[Spill]) -> None:
        for table, (pieces, spill) in enumerate(zip(self._pieces, grouped, strict=True)):
            for start in pieces.keys:
                frame, first = pieces.load(start).with_row_index(PLACE, start), sum(self._heights[:table]) + start
                spill.distribute(group[first : first + frame.height], frame)

    def _group_of_each_row(self, rows: int) -> NDArray[np.uint32]:
        """A key belongs to the stretch of places in which it first occurs, and a group is a run of stretches."""
        total = sum(self._heights)
        length = math.ceil(total / _MOST_STRETCHES)
        found, weights = np.empty(total, dtype=np.uint32), np.zeros(_MOST_STRETCHES, dtype=np.int64)
        for keys in self._keys:
            stretch = keys.select(pl.col("place").min().over("key") // length).to_series().to_numpy()
            found[keys["place"].to_numpy()] = stretch
            weights += np.bincount(stretch, minlength=_MOST_STRETCHES)
        group = ((np.cumsum(weights) - weights) // rows).astype(np.uint32)
        for start in range(0, total, _MOST_STRETCHES):
            found[start : start + _MOST_STRETCHES] = group[found[start : start + _MOST_STRETCHES]]
        return found


def _as_number(cells: pl.Series) -> pl.Series:
    return cells.str.strip_chars().cast(pl.Float64, strict=False) if cells.dtype == pl.String else cells
