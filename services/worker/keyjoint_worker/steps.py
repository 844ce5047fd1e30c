"""What each kind of work item does. A step raises InputError where the user's input is the cause."""

import tempfile
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from keyjoint.detail_choice.limits import Limits
from keyjoint.errors import InputError
from keyjoint_checking import design_steps
from keyjoint_checking.checks import check_chunk
from keyjoint_checking.chunks import split_by_joint, split_evenly
from keyjoint_checking.kept_details import earlier_design, read_earlier
from keyjoint_checking.points import cautions_of_options
from keyjoint_report.changes import Changes, write_changes
from keyjoint_report.design_wording import with_design
from keyjoint_report.formats import FORMATS
from keyjoint_report.plans.spots import MOST_STOREYS, located_storeys
from keyjoint_report.report import Report, described_inputs
from keyjoint_report.summary import Tally, completed, digest
from keyjoint_runtime.allocator import return_freed_memory
from keyjoint_schedule.cautions.marking import as_record
from keyjoint_schedule.ifc.detection import ZIP_MAGIC, is_model
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.options import JobOptions
from keyjoint_schedule.pieces.piecewise_reading import read_in_pieces
from keyjoint_schedule.progress import reported_to
from keyjoint_schedule.reading import read_schedule
from keyjoint_schedule.schedule import InputFile, StreamedFile
from keyjoint_schedule.setup.accepted import Acceptance
from keyjoint_store import design_progress, early_chunks, files, jobs, progress, reports, results, roles
from keyjoint_store.database import Database
from keyjoint_store.file_streams import opener
from keyjoint_store.jobs import INPUT, Job
from keyjoint_store.lookup import Lookup
from keyjoint_store.lookup_building import LookupBuilder
from keyjoint_store.own_columns import set_aside
from keyjoint_store.selection import Selection
from keyjoint_store.work import Claim, Kind, Message

# Parsers of models and workbooks hold the interpreter, heartbeat and all. These rates are well below theirs.
_MODEL_BYTES_PER_SECOND, _ZIPPED_BYTES_PER_SECOND = 5e6, 5e5
_SECONDS_BETWEEN_REPORTS = 1.0
_ROWS_IN_KEPT_MEMORY = 1_000_000


@dataclass(frozen=True)
class Assignment:
    database: Database
    held: Claim
    job: Job
    limits: ReadLimits
    chunk_rows: int
    lengthen_lease: Callable[[float], None]
    wake: Callable[[list[Message]], None] = lambda _: None  # a sweeper sends what this does not

    @cached_property
    def options(self) -> JobOptions:
        return JobOptions.from_mapping(self.job.options)

    @property
    def design_limits(self) -> Limits:
        return Limits.from_mapping({name: limit for name, limit in (self.job.design or {}).items() if name != "since"})

    @property
    def accepted(self) -> tuple[Acceptance, ...]:
        return self.options.reading.parsed_setup.accepted

    def input_file(self, role: str, folder: str) -> InputFile | None:
        file = self.streamed_input(role, folder)
        return file and file.on_disk()

    def streamed_inputs(self, role: str, folder: str) -> list[InputFile]:
        return [*filter(None, (self.streamed_input(key, folder) for key in roles.of_role(self.job.inputs, role)))]

    def streamed_input(self, role: str, folder: str) -> InputFile | None:
        """Text is not copied to the folder until a reader needs it whole, so that solving can start at once."""
        if role not in self.job.inputs:
            return None
        name, size = self.job.inputs[role]["name"], self.job.inputs[role]["size"]
        file = StreamedFile(name, Path(folder, role), opener(self.database, self.job.id, INPUT + role, size))
        with file.open() as content:
            is_zipped = content.read(len(ZIP_MAGIC)) == ZIP_MAGIC
        if not (is_zipped or is_model(file)):
            return file
        self.lengthen_lease(size / (_ZIPPED_BYTES_PER_SECOND if is_zipped else _MODEL_BYTES_PER_SECOND))
        return file.on_disk()


class _ChunkSink:
    """Hands each piece of a large schedule to the other workers at once."""

    def __init__(self, work: Assignment) -> None:
        self._work = work
        self.chunks = self.rows = 0
        self.storeys: dict[str, None] = {}

    def take(self, frame: pl.DataFrame) -> None:
        work = self._work
        chunks = [files.packed_as_stream(chunk) for chunk in split_evenly(frame, work.chunk_rows)]
        work.wake(early_chunks.store(work.database, work.held, chunks, self.chunks))
        self.chunks, self.rows = self.chunks + len(chunks), self.rows + frame.height
        self.storeys |= dict.fromkeys(located_storeys(frame))

    def start_over(self) -> None:
        if self.chunks:
            early_chunks.discard(self._work.database, self._work.held)
        self.chunks, self.rows, self.storeys = 0, 0, {}


class _StageReporter:
    """Tells the job how far the reading of its models has come. That also ends the reading of a cancelled job."""

    def __init__(self, work: Assignment) -> None:
        self._work, self._due = work, 0.0

    def __call__(self, stage: str, done: int, total: int) -> None:
        if time.monotonic() >= self._due:
            progress.tell(self._work.database, self._work.held, f"{stage}: {done:,} of {total:,}")
            self._due = time.monotonic() + _SECONDS_BETWEEN_REPORTS


def _read(work: Assignment) -> list[Message]:
    progress.start(work.database, work.held)
    if work.held.attempt > 1:
        early_chunks.discard(work.database, work.held)
    sink, is_design = _ChunkSink(work), bool(work.job.design)
    with tempfile.TemporaryDirectory() as folder:
        schedules, forces = work.streamed_inputs("schedule", folder), work.streamed_inputs("forces", folder)
        schedule = None
        if not is_design and len(schedules) == 1 >= len(forces):
            schedule = read_in_pieces(schedules[0], next(iter(forces), None), work.options, work.limits, sink)
        if schedule is None:
            schedules, forces = ([file.on_disk() for file in each] for each in (schedules, forces))
            with reported_to(_StageReporter(work)):
                schedule = read_schedule(schedules, forces, work.options, work.limits, is_design)
    if is_design:
        schedule = design_steps.prepared(schedule, work.options, work.design_limits, work.limits, _earlier_design(work))
    size = design_steps.chunk_rows(work.options, work.chunk_rows) if is_design else work.chunk_rows
    of_options = cautions_of_options(work.options.solving)
    return progress.store_chunks(
        work.database,
        work.held,
        [files.packed_as_stream(chunk) for chunk in split_by_joint(schedule.frame, size) if chunk.height],
        sink.rows + schedule.frame.height,
        schedule.columns,
        schedule.notes,
        [*schedule.cautions, *(each.text for each in of_options)],
        [*sink.storeys, *located_storeys(schedule.frame)][:MOST_STOREYS],
        then="judge" if is_design else "solve",
        earlier=sink.chunks,
        coded_cautions=[*schedule.coded_cautions, *map(as_record, of_options)],
    )


def _earlier_design(work: Assignment) -> pl.DataFrame | None:
    if job_id := (work.job.design or {}).get("since"):
        with suppress(files.GoneError):
            if earlier := jobs.find(work.database, job_id):
                return earlier_design(results.batches(work.database, earlier, np.arange(1, earlier.done + 1)))
        raise InputError(f"the job {job_id}, which since names, has been deleted: give its results file in its place")
    with tempfile.TemporaryDirectory() as folder:
        file = work.input_file("since", folder)
        return read_earlier(file, work.limits) if file else None


def _judge(work: Assignment) -> list[Message]:
    chunk = set_aside(progress.load_chunk(work.database, work.held), work.job.own_columns)
    pairs = design_steps.judge_chunk(chunk, work.options, work.design_limits)
    return design_progress.store_pairs(work.database, work.held, pairs)


def _choose(work: Assignment) -> list[Message]:
    judged = design_progress.load_pairs(work.database, work.job.id)
    numbers = list(judged)
    choices, account = design_steps.choose_for_chunks(map(judged.pop, numbers), work.options, work.design_limits)
    added = design_steps.cautions_of_design(account)
    cautions = [*(each.text for each in added), *work.job.cautions]
    coded = [*map(as_record, added), *work.job.coded_cautions]
    return design_progress.store_choices(
        work.database, work.held, dict(zip(numbers, choices, strict=True)), account, cautions, coded
    )


def _solve(work: Assignment) -> list[Message]:
    own = work.job.own_columns
    chunk = set_aside(progress.load_chunk(work.database, work.held), own)
    if work.job.design:
        chunk = design_steps.designed(chunk, design_progress.load_choice(work.database, work.held), work.options)
    solved = check_chunk(chunk, work.options.solving, work.accepted)
    return progress.store_results(work.database, work.held, solved, digest(solved), own)


def _finish(work: Assignment) -> list[Message]:
    if work.job.done > _ROWS_IN_KEPT_MEMORY:
        return_freed_memory()
    digests, parts = progress.digest_passes(work.database, work.job), progress.finish_parts(work.held)
    summary = _summary(work, digests(None)) if progress.SUMMARY_PART in parts else None
    with LookupBuilder(digests, work.job.done) as lookup:
        for part in parts:
            if part != progress.SUMMARY_PART:
                lookup.add(part)
        summary_file = progress.summary_file(summary) if summary else {}
        progress.finish_part(work.database, work.held, {**lookup.contents, **summary_file}, summary)
    return []


def _summary(work: Assignment, digests: Iterable[pl.DataFrame]) -> dict[str, Any]:
    tally = Tally(work.accepted)
    for rows in digests:
        tally.add(rows)
    summary = tally.summary(work.job.cautions, work.job.coded_cautions)
    return (
        with_design(summary, design_progress.load_account(work.database, work.job.id)) if work.job.design else summary
    )


def _report(work: Assignment) -> list[Message]:
    database = work.database
    stored = reports.find(database, work.held.subject)
    if stored is None:
        raise files.GoneError(work.held.subject)
    reports.start(database, work.held)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"report.{stored.format}")
        write = _write_changes if reports.SINCE in stored.filters else _write_results
        reports.finish(database, work.held, stored, path, write(work, stored, path))
    return []


def _write_results(work: Assignment, stored: reports.StoredReport, path: Path) -> list[str]:
    output = FORMATS[stored.format]
    schedules, models = (
        [file.on_disk() for file in work.streamed_inputs(role, str(path.parent))] if output.needs_model else []
        for role in ("schedule", "model")
    )
    report = replace(
        _report_of(work.database, work.job, stored.selection, output.lists_columns),
        schedule=next(iter(schedules), None),
        model=next(iter(models), None),
        more_schedules=schedules[1:],
        more_models=models[1:],
        marked=stored.filters.get(reports.MODEL),
    )
    return output.write(report, path)


def _write_changes(work: Assignment, stored: reports.StoredReport, path: Path) -> list[str]:
    database = work.database
    with suppress(files.GoneError):
        if earlier := jobs.find(database, stored.filters[reports.SINCE]):
            old, new = (_report_of(database, job, Selection()) for job in (earlier, work.job))
            fetch_old, fetch_new = (partial(results.fetch, database, job) for job in (earlier, work.job))
            return write_changes(Changes(old, new, fetch_old, fetch_new), stored.format, path)
    raise InputError("one of the two jobs has been deleted")


def _report_of(database: Database, job: Job, selection: Selection, lists_columns: bool = False) -> Report:
    """With none of the job's files at hand."""
    indexes = Lookup(database).indexes(job.id, job.done, selection)
    return Report(
        batches=lambda: (results.listed if lists_columns else results.batches)(database, job, indexes),
        selection=selection.in_words,
        summary=completed(progress.load_summary(database, job.id), job.cautions, job.points),
        options=JobOptions.from_mapping(job.options),
        notes=job.notes,
        schedule=None,
        model=None,
        **described_inputs(roles.digests(job.inputs, "schedule"), roles.digests(job.inputs, "forces")),
        solver_version=job.solver_version or "",
        checked_at=job.finished_at or datetime.now(UTC),
    )


STEPS: dict[Kind, Callable[[Assignment], list[Message]]] = {
    "read": _read,
    "judge": _judge,
    "choose": _choose,
    "solve": _solve,
    "finish": _finish,
    "report": _report,
}
