"""What `check` and `design` ask for, and what they get back, whether they solve here or on a server."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from keyjoint.detail_choice.limits import Limits
from keyjoint_cli.files import STANDARD_STREAM
from keyjoint_report.formats import FORMATS, Format, format_of
from keyjoint_schedule.options import JobOptions
from keyjoint_schedule.schedule import InputFile


@dataclass(frozen=True)
class CheckRequest:
    schedule: InputFile
    forces: InputFile | None
    model: InputFile | None
    options: JobOptions
    outputs: dict[Path, Format]
    design: Limits | None = None  # of a design; None for a check
    callback_url: str | None = None
    since: InputFile | str | None = None  # an earlier design's results, or its job on the server


@dataclass(frozen=True)
class Outcome:
    summary: dict[str, Any]
    notes: list[str]
    page_url: str | None = None


def output_format(target: Path) -> Format:
    return FORMATS["csv"] if target == STANDARD_STREAM else format_of(target)
