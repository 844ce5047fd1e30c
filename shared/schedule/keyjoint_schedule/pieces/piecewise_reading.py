"""The way in for a large schedule."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Protocol

import polars as pl

from keyjoint.errors import InputError
from keyjoint_schedule.cautions import Caution
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.load_cases import working_columns as working
from keyjoint_schedule.load_cases.join_account import JoinPlan
from keyjoint_schedule.load_cases.joining import named_apart
from keyjoint_schedule.load_cases.model_marks import model_marks, with_model_marks
from keyjoint_schedule.load_cases.review import Review
from keyjoint_schedule.load_cases.senses import with_senses
from keyjoint_schedule.load_cases.unused_forces import refuse_unread_axial
from keyjoint_schedule.options import JobOptions
from keyjoint_schedule.pieces.grouping import PLACE, Regrouping, ScatteredError, in_whole_joints, joint_keys
from keyjoint_schedule.pieces.piecewise_join import PiecewiseJoin
from keyjoint_schedule.pieces.piecewise_points import PiecewisePoints
from keyjoint_schedule.pieces.piecewise_table import PiecewiseTable
from keyjoint_schedule.pieces.retries import NeedsWholeError, ReadAgainError
from keyjoint_schedule.pieces.spill import Spill
from keyjoint_schedule.reading import as_schedule, with_storable_name
from keyjoint_schedule.schedule import InputFile, Schedule
from keyjoint_schedule.tables.mapped import forces_vocabulary, joints_vocabulary, mapped_forces, mapped_joints
from keyjoint_schedule.tables.table import Table

_LEAST_PIECES = 1.5
_BYTES_IN_A_ROW = 50


class Sink(Protocol):
    def take(self, frame: pl.DataFrame) -> None:
        """Rows as in `Schedule.frame`, in input order, with all the rows of their joints."""

    def start_over(self) -> None:
        """Forgets all that was taken."""


def read_in_pieces(
    file: InputFile, forces: InputFile | None, job: JobOptions, limits: ReadLimits, sink: Sink
) -> Schedule | None:
    """Gives the rows to the sink, and returns the schedule without them.

    None means that the files must go to `read_schedule`. Then, and after an InputError, the sink holds nothing.
    """
    setup = job.reading.parsed_setup
    size = sum(each.size() for each in (file, forces) if each)
    if size < _LEAST_PIECES * limits.piece_bytes or setup.rules or setup.combining.actions or setup.combining.cases:
        return None
    try:
        reading = _Reading(with_storable_name(file), forces and with_storable_name(forces), job, limits)
        while (schedule := reading.attempt(sink)) is None:
            sink.start_over()
    except NeedsWholeError:
        sink.start_over()
        return None
    except InputError:
        sink.start_over()
        raise
    return schedule


class _Reading:
    """Keeps what each attempt has learnt of the files."""

    def __init__(self, file: InputFile, forces: InputFile | None, job: JobOptions, limits: ReadLimits) -> None:
        self._job, self._limits, self._is_scattered = job, limits, False
        self._points = PiecewisePoints()
        self._group_rows = max(limits.piece_bytes // _BYTES_IN_A_ROW, 1)
        self._joints = PiecewiseTable(file, joints_vocabulary(job.reading, bool(forces)), job.reading, limits)
        self._forces = forces and PiecewiseTable(forces, forces_vocabulary(job.reading), job.reading, limits)
        if not (self._forces or self._joints).is_text:
            raise NeedsWholeError

    def attempt(self, sink: Sink) -> Schedule | None:
        self._points.start_over()
        pieces = self._joints.pieces(lambda table: mapped_joints(table, self._job, bool(self._forces)))
        try:
            whole = self._with_forces(pieces, self._forces, sink) if self._forces else self._alone(pieces, sink)
        except ScatteredError:
            self._is_scattered = True
        except ReadAgainError:
            pass
        else:
            if not self._points.must_read_again(whole.cautions):
                columns = self._points.with_column(whole.frame.clear())
                whole = replace(whole, frame=columns, cautions=whole.cautions + self._points.carried)
                return as_schedule(whole, pl.Series(dtype=pl.Int64))
        return None

    def _alone(self, pieces: Iterator[pl.DataFrame], sink: Sink) -> Table:
        review = Review(self._job.reading, keeps_joints=False)
        groups = self._regrouped(pieces) if self._is_scattered else _numbered(in_whole_joints(pieces))
        self._deliver(groups, sink, review, lambda: [self._joints.outline])
        joints = self._joints.outline
        return replace(joints, cautions=joints.cautions + review.cautions([joints]))

    def _regrouped(self, pieces: Iterator[pl.DataFrame]) -> Iterator[tuple[pl.DataFrame, pl.Series]]:
        with Regrouping(1) as regrouping:
            for piece in pieces:
                regrouping.add(0, piece, joint_keys(piece))
            for (frame,) in regrouping.groups(self._group_rows):
                assert frame is not None
                yield frame.drop(PLACE), frame[PLACE].cast(pl.Int64) + 1

    def _with_forces(self, pieces: Iterator[pl.DataFrame], forces: PiecewiseTable, sink: Sink) -> Table:
        review = Review(self._job.reading, keeps_joints=False)
        with Spill() as joint_rows, Spill() as force_rows:
            for number, frame in enumerate(pieces):
                joint_rows.add(number, frame)
            joints = self._joints.outline
            for number, frame in enumerate(forces.pieces(lambda table: mapped_forces(table, joints, self._job))):
                force_rows.add(number, frame)
            cases = named_apart(with_senses(forces.outline), joints.frame.columns)
            refuse_unread_axial([joints, cases])
            plan = JoinPlan.of(joints.frame, cases.frame, cases.name, self._limits)

            def marked(own: pl.DataFrame, rows: pl.DataFrame, of_the_join: list[Caution]) -> pl.DataFrame:
                return self._points.marked(rows, review.add(joints, own) + of_the_join)

            join = PiecewiseJoin(
                plan, joints.name, self._limits, marked=marked, require_plain=forces.require_no_repeats
            )
            groups = join.joined(_with_model_marks(joints, joint_rows, cases, force_rows), force_rows, self._group_rows)
            last = self._deliver(groups, sink, review, lambda: [joints, cases])
        notes, cautions = join.counts.in_words(join.plan)
        cautions = joints.cautions + cases.cautions + cautions + review.cautions([joints, cases])
        return Table(last, joints.notes + cases.notes + notes, joints.is_result or cases.is_result, cautions=cautions)

    def _deliver(
        self,
        pieces: Iterable[tuple[pl.DataFrame, pl.Series]],
        sink: Sink,
        review: Review,
        outlines: Callable[[], list[Table]],
    ) -> pl.DataFrame:
        """The pieces hold the load cases of the last of the `outlines`. Returns the columns, with no rows."""
        frame = pl.DataFrame()
        for frame, index in pieces:
            tables = outlines()
            is_result = any(table.is_result for table in tables)
            rows = self._points.marked(frame, review.add(tables[-1], frame))
            rows = self._points.finished(rows, (each for table in tables for each in table.cautions), is_result)
            sink.take(as_schedule(Table(rows, [], is_result), index).frame)
        return frame.clear()


def _with_model_marks(joints: Table, joint_rows: Spill, cases: Table, force_rows: Spill) -> Iterator[pl.DataFrame]:
    """The schedule's pieces, all with the same columns."""
    if not (working.has(joints.frame, "member") and "id" in cases.frame.columns):
        yield from joint_rows
        return
    known = pl.concat([frame["id"].unique() for frame in force_rows]).drop_nulls().unique()
    for frame in joint_rows:
        piece = with_model_marks(replace(joints, frame=frame, cautions=[]), cases, known)
        if piece.cautions:
            raise NeedsWholeError
        yield piece.frame.with_columns(model_marks(piece.frame).alias(working.MODEL_MARK))


def _numbered(frames: Iterable[pl.DataFrame]) -> Iterator[tuple[pl.DataFrame, pl.Series]]:
    start = 1
    for frame in frames:
        yield frame, pl.int_range(start, start + frame.height, eager=True)
        start += frame.height
