"""Joining a table of forces onto the joints, a group of joints at a time."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import TypeAlias

import numpy as np
import polars as pl
from numpy.typing import NDArray

from keyjoint_schedule.cautions import Caution
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.load_cases import working_columns as working
from keyjoint_schedule.load_cases.join_account import JoinCounts, JoinPlan
from keyjoint_schedule.load_cases.joining import join_rows
from keyjoint_schedule.load_cases.matching import comparable, join_keys
from keyjoint_schedule.pieces.grouping import PLACE, Regrouping
from keyjoint_schedule.pieces.retries import NeedsWholeError
from keyjoint_schedule.pieces.spill import Spill
from keyjoint_schedule.sources.grid import many_rows

_Counts: TypeAlias = NDArray[np.uint32]


@dataclass
class PiecewiseJoin:
    plan: JoinPlan
    schedule_name: str
    limits: ReadLimits
    counts: JoinCounts = field(default_factory=JoinCounts)
    # Gets each group's joints as they were, its joined rows and the join's cautions, and marks those rows.
    marked: Callable[[pl.DataFrame, pl.DataFrame, list[Caution]], pl.DataFrame] = lambda joints, rows, cautions: rows
    # Gets each group's forces, and raises NeedsWholeError where their rows cannot be taken one by one.
    require_plain: Callable[[pl.DataFrame], None] = lambda forces: None

    def joined(
        self, joints: Iterable[pl.DataFrame], forces: Spill, group_rows: int
    ) -> Iterator[tuple[pl.DataFrame, pl.Series]]:
        """Whole joints, each time with the rows' indexes: those that one join of the whole tables gives."""
        with Spill() as groups:
            rows_at, strays = self._join_into(groups, joints, forces, group_rows)
            # A row's index is known only now: a group's joints may lie anywhere in the schedule.
            rows_up_to = np.cumsum(rows_at, out=rows_at)
            for frame in groups:
                place = frame[PLACE].drop_nulls().to_numpy()  # sorted, and the rows with none come last
                from_end = np.searchsorted(place, place, side="right") - np.arange(len(place)) - 1
                among_strays = np.searchsorted(strays, _force_rows(frame.slice(len(place))))
                index = np.concatenate([rows_up_to[place] - from_end, rows_up_to[-1] + among_strays + 1])
                yield frame.drop(PLACE), pl.Series(index, dtype=pl.Int64)

    def _join_into(
        self, groups: Spill, joints: Iterable[pl.DataFrame], forces: Spill, group_rows: int
    ) -> tuple[_Counts, _Counts]:
        """Gives the number of rows at each place of the schedule, and the force rows that fit no one joint, sorted."""
        with Regrouping(2) as regrouping:
            shared, heights, empty = self._shared_keys(forces), [0, 0], []
            for table, frames in enumerate((joints, forces)):
                for frame in frames:
                    labels = comparable(frame, shared) if table else join_keys(frame, shared)
                    regrouping.add(table, frame, labels.hash_rows().to_numpy())
                    heights[table] += frame.height
                empty.append(frame.clear().with_row_index(PLACE))
            rows_at, strays, total = np.zeros(0, dtype=np.uint32), [], 0
            for number, parts in enumerate(regrouping.groups(group_rows)):
                own, cases = (blank if part is None else part for part, blank in zip(parts, empty, strict=True))
                self.require_plain(cases)
                frame, counts = join_rows(own, cases.drop(PLACE), self.plan)
                frame = self.marked(own, frame, counts.in_words(self.plan)[1])
                self.counts, total = self.counts + replace(counts, overridden_joints=()), total + frame.height
                if total > self.limits.max_rows:
                    raise many_rows(f"{self.schedule_name} with its forces", total, self.limits)
                rows_at = rows_at if number else np.zeros(heights[0], dtype=np.uint32)
                np.add.at(rows_at, frame[PLACE].drop_nulls().to_numpy(), 1)
                strays.append(_force_rows(frame.filter(pl.col(PLACE).is_null())))
                groups.add(number, frame.drop(working.among(frame)))
        return rows_at, np.sort(np.concatenate(strays))

    def _shared_keys(self, forces: Spill) -> list[str]:
        """A force row is matched by the labels that it fills, so only those that all fill can say where it belongs."""
        shared, marks = self.plan.keys, [key for key in self.plan.keys if key != "storey"]
        for frame in () if self.plan.full.issuperset(shared) else forces:
            # A row with no mark fits no joint, wherever it goes.
            marked = frame.filter(pl.any_horizontal(pl.col(marks or self.plan.keys).is_not_null()))
            shared = [key for key in shared if not marked[key].has_nulls()]
        if self.plan.has_joints_on_any_storey:
            shared = [key for key in shared if key != "storey"]
        if not shared:
            raise NeedsWholeError
        return shared


def _force_rows(frame: pl.DataFrame) -> _Counts:
    return frame[working.FORCES_ROW].cast(pl.UInt32).to_numpy()
