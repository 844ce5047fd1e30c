"""The formats in which results are written. A writer's module, which may be heavy, is imported only when used."""

from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from keyjoint.errors import InputError

if TYPE_CHECKING:
    from keyjoint_report.report import Report


@dataclass(frozen=True)
class Format:
    name: str
    media_type: str
    writer: str  # module:function, within this package
    needs_model: bool = False  # the writer is given the job's schedule and model files
    lists_columns: bool = False  # it gives every column under its name, and reads meaning into no input

    def write(self, report: "Report", path: Path) -> list[str]:
        """Returns notes for the user. Raises InputError where these results cannot be given in this format."""
        module, function = self.writer.split(":")
        return getattr(import_module(f"keyjoint_report.{module}"), function)(report, path) or []


_FORMATS = (
    Format("csv", "text/csv; charset=utf-8", "csv_and_json:write_csv", lists_columns=True),
    Format("json", "application/json", "csv_and_json:write_json", lists_columns=True),
    Format(
        "xlsx",
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        "workbook:write_workbook",
        lists_columns=True,
    ),
    Format("pdf", "application/pdf", "pdf:write_pdf"),
    Format("dxf", "image/vnd.dxf", "dxf:write_dxf"),
    Format("ifc", "application/x-step", "marked_model:write_model", needs_model=True),
    Format("bcf", "application/zip", "bcf:write_bcf", needs_model=True),
)
FORMATS = {each.name: each for each in _FORMATS}
_OTHER_EXTENSIONS = {"bcfzip": "bcf"}


def format_of(path: Path) -> Format:
    extension = path.suffix.lower().removeprefix(".")
    name = _OTHER_EXTENSIONS.get(extension, extension)
    if name not in FORMATS:
        raise InputError(f"cannot write {path.name}: end the name in one of {', '.join(f'.{n}' for n in FORMATS)}")
    return FORMATS[name]
