"""What every writer of a results file is given, whether by the command or by a worker."""

import hashlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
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
    # In a job of several files:
    more_schedules: Sequence[InputFile] = ()  # at hand as `schedule` is
    more_models: Sequence[InputFile] = ()
    sha256_by_file: Mapping[str, str] = field(default_factory=dict)  # of the schedules and the forces
    marked: str | None = None  # the name of the model to mark

    def __post_init__(self) -> None:
        # A program may give an earlier release's summary, or none at all for a format that had no use for one.
        if not self.summary.keys() & {"open_points", "warnings"}:
            object.__setattr__(self, "summary", {"outcome": None, "open_points": []} | self.summary)
        elif "open_points" not in self.summary:
            object.__setattr__(self, "summary", completed(self.summary, self.summary.get("cautions", ())))


def described_inputs(schedules: Mapping[str, str], forces: Mapping[str, str]) -> dict[str, Any]:
    """A report's fields for these files, each with its SHA-256."""
    return {
        "schedule_name": ", ".join(schedules),
        "input_sha256": joint_sha256(list(schedules.values())),
        "forces_sha256": joint_sha256(list(forces.values())) if forces else None,
        "sha256_by_file": {**schedules, **forces} if max(len(schedules), len(forces)) > 1 else {},
    }


def joint_sha256(digests: Sequence[str]) -> str:
    """One file's own. For several, that of theirs, one on each line."""
    return digests[0] if len(digests) == 1 else hashlib.sha256("\n".join(digests).encode()).hexdigest()
