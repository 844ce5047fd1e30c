"""An empty schedule, or one that is partly filled in, made from the column definitions."""

import io
from collections.abc import Sequence
from importlib import resources
from typing import Any

import polars as pl

from keyjoint.columns import COLUMNS, Column
from keyjoint.errors import InputError
from keyjoint.joint_types import JOINT_TYPES
from keyjoint.materials import STEEL_GRADES, class_names
from keyjoint_report.csv_and_json import csv_rows
from keyjoint_report.formats import FORMATS
from keyjoint_report.starters.ids import column_help, ids_bytes
from keyjoint_schedule.tables.aliases import ALIASES, TRANSLATIONS

TEMPLATE_MEDIA_TYPES = {
    "xlsx": FORMATS["xlsx"].media_type,
    "csv": FORMATS["csv"].media_type,
    "ids": "application/xml",
    "toml": "application/toml",
}
SCHEDULE_SHEET = "Joints"

_LAST_ROW = 1_048_575
_CLASSES = sorted({*class_names("en"), *class_names("dbn")}, key=lambda name: [int(n) for n in name[1:].split("/")])
# Offered, not enforced: other spellings are read as well.
_SUGGESTIONS = {"concrete": _CLASSES, "precast_concrete": _CLASSES, "steel": list(STEEL_GRADES)}
_HELP_WIDTHS = {"Column": 22, "Meaning": 80, "Allowed": 32, "If empty": 44, "Joint types": 32, "Also read from": 80}
_ADVICE = (
    f"Fill in the sheet {SCHEDULE_SHEET}: one row is one joint under one load case. "
    "Columns that you don't need may stay empty or go, and your own are kept beside the results."
)


def template_bytes(extension: str) -> bytes:
    """`extension` is one of TEMPLATE_MEDIA_TYPES."""
    if extension not in TEMPLATE_MEDIA_TYPES:
        raise InputError(f"there is no .{extension} template: use one of .{', .'.join(TEMPLATE_MEDIA_TYPES)}")
    if extension == "ids":
        return ids_bytes()
    if extension == "toml":
        return resources.files("keyjoint_schedule.setup").joinpath("template.toml").read_bytes()
    empty = pl.DataFrame(schema=list(COLUMNS))
    return schedule_workbook(empty) if extension == "xlsx" else schedule_csv(empty)


def schedule_csv(rows: pl.DataFrame) -> bytes:
    return csv_rows(pl.DataFrame([rows.columns], orient="row")) + csv_rows(rows)


def schedule_workbook(rows: pl.DataFrame) -> bytes:
    """The rows, with drop-downs, ranges and help on our columns."""
    import xlsxwriter

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        _add_schedule(book, rows)
        _add_help(book, [COLUMNS[name] for name in rows.columns if name in COLUMNS])
    return buffer.getvalue()


def _add_schedule(book: Any, rows: pl.DataFrame) -> None:
    sheet = book.add_worksheet(SCHEDULE_SHEET)
    heading = book.add_format({"bold": True, "bottom": 1, "bg_color": "#E7ECF2"})
    required_heading = book.add_format({"bold": True, "bottom": 1, "bg_color": "#FFE699"})
    # Without the text format, a spreadsheet turns a mark such as 1-1 into a date.
    as_text = book.add_format({"num_format": "@"})
    for place, name in enumerate(rows.columns):
        column = COLUMNS.get(name)
        cells = rows[name].to_list()
        width = min(40, max(10, len(name), *(len(cell) for cell in cells if isinstance(cell, str)))) + 3
        sheet.set_column(place, place, width, None if column and column.is_numeric else as_text)
        sheet.write_string(0, place, name, required_heading if column and column.required else heading)
        if column:
            sheet.data_validation(1, place, _LAST_ROW, place, _rule(column) | _prompt(column))
        for row, cell in enumerate(cells, start=1):
            if cell is not None:
                (sheet.write_string if isinstance(cell, str) else sheet.write_number)(row, place, cell)
    sheet.freeze_panes(1, 1)


def _rule(column: Column) -> dict[str, Any]:
    if column.name in _SUGGESTIONS:
        return {"validate": "list", "source": _SUGGESTIONS[column.name], "show_error": False}
    refusal = {"error_title": column.name, "error_message": f"Give {column.allowed}."}
    if column.choices:
        return {"validate": "list", "source": list(column.choices)} | refusal
    if not column.is_numeric:
        return {"validate": "any"}
    return refusal | {
        "validate": "integer" if column.kind == "count" else "decimal",
        "criteria": "between",
        "minimum": 0 if column.zero_is_none else column.minimum,
        "maximum": column.maximum,
    }


def _prompt(column: Column) -> dict[str, str]:
    return {"input_title": column.name, "input_message": column_help(column)}


def _add_help(book: Any, columns: Sequence[Column]) -> None:
    sheet = book.add_worksheet("Help")
    wrapped = book.add_format({"text_wrap": True, "valign": "top"})
    for place, width in enumerate(_HELP_WIDTHS.values()):
        sheet.set_column(place, place, width, wrapped)
    sheet.write_string(0, 0, _ADVICE, book.add_format())
    sheet.write_row(2, 0, list(_HELP_WIDTHS), book.add_format({"bold": True, "bottom": 1}))
    for row, column in enumerate(columns, start=3):
        types = ", ".join(name for name, each in JOINT_TYPES.items() if column in each.columns) or "all"
        headers = "; ".join((*ALIASES.get(column.name, ()), *TRANSLATIONS.get(column.name, ())))
        sheet.write_row(row, 0, [column.name, column.description, column.allowed, column.when_empty, types, headers])
    sheet.freeze_panes(3, 0)
