"""Checking or designing a schedule in this process, with no broker and no database."""

from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from typing import Any

import polars as pl

from keyjoint import __version__
from keyjoint_checking import design_steps
from keyjoint_checking.checks import check_chunk
from keyjoint_checking.chunks import split_evenly
from keyjoint_checking.kept_details import read_earlier
from keyjoint_checking.points import cautions_of_options
from keyjoint_cli.display import progress_bar, showing_stages
from keyjoint_cli.files import replacing, stray_output_dropped
from keyjoint_cli.request import CheckRequest, Outcome
from keyjoint_report.design_wording import with_design
from keyjoint_report.report import Report, described_inputs
from keyjoint_report.summary import Tally, digest
from keyjoint_schedule.cautions.marking import as_record
from keyjoint_schedule.limits import load_limits
from keyjoint_schedule.options import JobOptions
from keyjoint_schedule.pieces.piecewise_reading import read_in_pieces
from keyjoint_schedule.pieces.spill import Spill
from keyjoint_schedule.reading import read_schedule
from keyjoint_schedule.schedule import INDEX, InputFile, Schedule

_BATCH_ROWS = 20_000


class _Checker:
    """Checks each piece of a schedule as it comes, and sets the results aside on disk."""

    def __init__(self, options: JobOptions, results: Spill, on_progress: Callable[[int], object]) -> None:
        self._options, self._results, self._on_progress = options, results, on_progress
        self._accepted = options.reading.parsed_setup.accepted
        self.tally, self._rows = Tally(self._accepted), 0

    def take(self, frame: pl.DataFrame) -> None:
        for chunk in split_evenly(frame, _BATCH_ROWS):
            solved = check_chunk(chunk, self._options.solving, self._accepted)
            self.tally.add(digest(solved))
            self._results.distribute((solved[INDEX].to_numpy() - 1) // _BATCH_ROWS, solved)
            self._rows += solved.height
            self._on_progress(self._rows)

    def start_over(self) -> None:
        self._results.clear()
        self.tally, self._rows = Tally(self._accepted), 0


def check_locally(request: CheckRequest) -> Outcome:
    with Spill() as results:
        schedule, summary = _solved(request, results)
        return _written(request, schedule, summary, results)


def _solved(request: CheckRequest, results: Spill) -> tuple[Schedule, dict[str, Any]]:
    options, limits, account = request.options, load_limits(), None
    with progress_bar() as bar:
        task = bar.add_task("Reading", total=None)
        checker = _Checker(options, results, lambda rows: bar.update(task, description="Solving", completed=rows))
        files = request.files("schedule"), request.files("forces")
        is_whole = request.design or max(map(len, files)) > 1
        schedule = None if is_whole else read_in_pieces(request.schedule, request.forces, options, limits, checker)
        if schedule is None:
            with showing_stages(bar, task):
                schedule = read_schedule(*files, options, limits, is_design=bool(request.design))
            frame = schedule.frame
            if request.design:
                earlier = read_earlier(request.since, limits) if isinstance(request.since, InputFile) else None
                schedule = design_steps.prepared(schedule, options, request.design, limits, earlier)
                bar.update(task, description="Trying details", total=frame.height, completed=0)
                with stray_output_dropped():
                    advance = partial(bar.advance, task)
                    frame, account = design_steps.design_schedule(schedule.frame, options, request.design, advance)
            bar.update(task, total=frame.height, completed=0)
            checker.take(frame)
    first, last = design_steps.cautions_of_design(account) if account else [], cautions_of_options(options.solving)
    summary = checker.tally.summary(
        [*map(str, first), *schedule.cautions, *map(str, last)],
        [*map(as_record, first), *schedule.coded_cautions, *map(as_record, last)],
    )
    return schedule, with_design(summary, account) if account else summary


def _written(request: CheckRequest, schedule: Schedule, summary: dict[str, Any], results: Spill) -> Outcome:
    report = Report(
        batches=lambda: (batch.sort(INDEX) for batch in results),
        selection=None,
        summary=summary,
        options=request.options,
        notes=schedule.notes,
        schedule=request.schedule,
        model=request.model,
        more_schedules=request.files("schedule")[1:],
        more_models=request.files("model")[1:],
        **described_inputs(
            *({file.name: file.sha256() for file in request.files(role)} for role in ("schedule", "forces"))
        ),
        solver_version=__version__,
        checked_at=datetime.now(UTC),
    )
    notes = list(schedule.notes)
    for target, output, model in request.targets():
        with replacing(target) as draft:
            notes += output.write(replace(report, marked=model), draft)
        notes += [f"Marked {model} as {target}."] if model else []
    return Outcome(report.summary, notes)
