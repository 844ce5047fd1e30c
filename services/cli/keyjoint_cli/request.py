"""What `check` and `design` ask for, and what they get back, whether they solve here or on a server."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from keyjoint.detail_choice.limits import Limits
from keyjoint_cli.files import STANDARD_STREAM
from keyjoint_report.formats import FORMATS, Format, format_of
from keyjoint_schedule.ifc.detection import is_model, markable
from keyjoint_schedule.options import JobOptions
from keyjoint_schedule.schedule import InputFile, distinct_names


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
    more: Mapping[str, Sequence[InputFile]] = field(default_factory=dict)  # the further files of each role

    def files(self, role: str) -> list[InputFile]:
        """`role` is schedule, forces or model."""
        return [*filter(None, [getattr(self, role)]), *self.more.get(role, ())]

    def targets(self) -> Iterator[tuple[Path, Format, str | None]]:
        """Each file to write, and the model that it marks. Several models are each marked, under their own names."""
        for target, output in self.outputs.items():
            models = markable(self.files("schedule"), self.files("model"), is_model) if output.name == "ifc" else []
            stems = distinct_names(f"{target.stem}-{Path(model.name).stem}{target.suffix}" for model in models)
            if len(models) > 1:
                yield from (
                    (target.with_name(name), output, each.name) for name, each in zip(stems, models, strict=True)
                )
            else:
                yield target, output, None


@dataclass(frozen=True)
class Outcome:
    summary: dict[str, Any]
    notes: list[str]
    page_url: str | None = None


def output_format(target: Path) -> Format:
    return FORMATS["csv"] if target == STANDARD_STREAM else format_of(target)
