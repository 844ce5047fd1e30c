"""What every writer of a results file is given, whether by the command or by a worker."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import polars as pl

from keyjoint_report.summary import completed
from keyjoint_schedule.options import JobOptions
from keyjoint_schedule.schedule import InputFile


@dataclass(frozen=True)
class Report:
    # Each call starts a pass over the chosen results: at least one frame, in input order, none of them large.
    batches: Callable[[], Iterator[pl.DataFrame]]
    selection: str | None  # the filters that chose those results, in words; None if they are all there
    summary: dict[str, Any]  # always of the whole job
    options: JobOptions
    notes: list[str]
    schedule: InputFile | None  # at hand only for formats that need a model, which the schedule may be
    model: InputFile | None
    schedule_name: str
    input_sha256: str
    forces_sha256: str | None
    solver_version: str
    checked_at: datetime

    def __post_init__(self) -> None:
        # A program may give an earlier release's summary, or none at all for a format that had no use for one.
        if not self.summary.keys() & {"open_points", "warnings"}:
            object.__setattr__(self, "summary", {"outcome": None, "open_points": []} | self.summary)
        elif "open_points" not in self.summary:
            object.__setattr__(self, "summary", completed(self.summary, self.summary.get("cautions", ())))
