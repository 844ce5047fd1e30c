"""Rows that share their labels but differ in a design cell, which is usually a slip."""

import numpy as np
import polars as pl
from numpy.typing import NDArray

from keyjoint.columns import COLUMNS
from keyjoint_schedule.cautions import Caution
from keyjoint_schedule.cautions.catalogue.tables import differing_designs
from keyjoint_schedule.cautions.joints import labels_of
from keyjoint_schedule.load_cases import working_columns as working
from keyjoint_schedule.load_cases.matching import comparable
from keyjoint_schedule.schedule import PROBLEM

# The two ends of a member may well share a mark.
_LABELS = ("guid", "id", "storey", "member", "member_end")
# The reader in pieces keeps a mark's rows together unless they differ in these.
SIZES = ("key_height_mm", "key_depth_mm")
_MOST_NAMED = 5


class DesignSlips:
    """Takes a schedule whole or in pieces. Of earlier pieces it keeps only 16 bytes for each joint."""

    def __init__(self) -> None:
        self._marks = np.zeros(0, dtype=np.uint64)  # sorted
        self._sizes = [np.zeros(0, dtype=np.float32) for _ in SIZES]
        self._joints: list[pl.DataFrame] = []
        self._columns: set[str] = set()

    def add(self, rows: pl.DataFrame) -> None:
        labels = [name for name in _LABELS if name in rows.columns]
        design = [name for name in rows.columns if name in COLUMNS and COLUMNS[name].role == "design"]
        is_named = pl.any_horizontal(working.optional(rows, name).is_not_null() for name in ("id", "guid"))
        is_sound = rows.select(is_named & pl.col(PROBLEM).is_null()).to_series()
        if not (design and is_sound.any()):
            return
        rows = rows if is_sound.all() else rows.filter(is_sound)
        marks = rows.select(labels).hash_rows().alias("mark")
        first = (marks ^ rows.select(design).hash_rows()).arg_unique()
        if (is_shared := marks[first].is_duplicated()).any():
            shared = first.filter(is_shared)
            self._compare(rows[shared], marks[shared], design)
        self._compare_with_earlier(rows, marks.to_numpy(), first.to_numpy())

    def cautions(self, name: str) -> list[Caution]:
        if not self._joints:
            return []
        joints = pl.concat(self._joints).unique(maintain_order=True)
        marks = joints.select(pl.coalesce("id", "guid")).to_series().unique().sort().head(_MOST_NAMED)
        columns = [column for column in COLUMNS if column in self._columns]
        count = joints.select("id", "guid", "storey").n_unique()
        return [differing_designs(name, count, marks.to_list(), columns).about(joints)]

    def _compare(self, rows: pl.DataFrame, marks: pl.Series, design: list[str]) -> None:
        cells = comparable(rows, design).with_columns(marks)
        sizes = [name for name in SIZES if name in design]
        for name in design:
            together = ["mark"] if name in sizes else ["mark", *sizes]
            if (differs := cells.select(pl.col(name).n_unique().over(together) > 1).to_series()).any():
                self._found(rows.filter(differs), name)

    def _compare_with_earlier(self, rows: pl.DataFrame, marks: NDArray[np.uint64], first: NDArray[np.uint32]) -> None:
        """`first` has the place of each joint's first row."""
        first = first[np.argsort(marks[first])]
        numbers = rows.select(working.optional(rows, name).cast(pl.Float32, strict=False).alias(name) for name in SIZES)
        keys, sizes = marks[first], [np.nan_to_num(cells.to_numpy()[first]) for cells in numbers]
        places = np.searchsorted(self._marks, keys)
        if len(self._marks):
            nearest = np.minimum(places, len(self._marks) - 1)
            seen = np.flatnonzero(self._marks[nearest] == keys)
            for name, earlier, own in zip(SIZES, self._sizes, sizes, strict=True):
                if len(differing := seen[earlier[nearest[seen]] != own[seen]]):
                    self._found(rows[first[differing]], name)
        self._marks = np.insert(self._marks, places, keys)
        self._sizes = [np.insert(earlier, places, own) for earlier, own in zip(self._sizes, sizes, strict=True)]

    def _found(self, rows: pl.DataFrame, column: str) -> None:
        self._joints.append(labels_of(rows))
        self._columns.add(column)
