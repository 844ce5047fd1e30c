"""Results as an Excel workbook, written in one pass. Only a few cells of each joint are held."""

from pathlib import Path

import polars as pl
from xlsxwriter import Workbook

from keyjoint import WARNINGS
from keyjoint.joint_types import type_named
from keyjoint.judging.verdicts import VERDICTS
from keyjoint.judging.warning_rules import DOUBTED_PASSES
from keyjoint_checking.results import POINT_FIELDS, UNREADABLE, has_warning, needs_attention
from keyjoint_report.appearance.phrases import counted
from keyjoint_report.making.alike import alike
from keyjoint_report.making.documents import Documents
from keyjoint_report.making.gathering import letters_of
from keyjoint_report.report import Report
from keyjoint_report.summary import FIXES, LABELS
from keyjoint_report.workbook.bulk_rows import BulkWorkbook
from keyjoint_report.workbook.details_sheet import write_design
from keyjoint_report.workbook.factory_sheets import MOST_MARKS, write_factory_sheets, write_groups
from keyjoint_report.workbook.legend import write_legend
from keyjoint_report.workbook.listing import Listing
from keyjoint_report.workbook.overview import write_overview
from keyjoint_report.workbook.styles import Styles
from keyjoint_schedule.rules.cells import texts
from keyjoint_schedule.schedule import FILE, OPEN_POINTS

ROWS_IN_A_SHEET = 1_048_575  # Excel's limit, less the header

_LETTER = "detail_letter"
_LOADS = ("compression_kn", "shear_kn", "shear_horizontal_kn", "moment_knm")
_GOVERNING = (
    *(
        "index",
        "row",
        FILE,
        *LABELS,
        "detail",
        _LETTER,
        "cost",
        "checked_as",
        "verdict",
        "utilisation",
        *_LOADS,
        "strength_kn",
        "strength_horizontal_kn",
    ),
    *("keys_kn", "governing_method", "failure_mode", "failure_mode_horizontal", *FIXES, "warnings", *POINT_FIELDS),
    "message",
)
_PROBLEMS = (
    "index",
    "row",
    FILE,
    *LABELS,
    "verdict",
    "utilisation",
    "message",
    "failure_mode",
    *FIXES,
    "warnings",
    OPEN_POINTS,
)


def write_workbook(report: Report, path: Path) -> list[str]:
    """Gives notes for the user on what did not fit."""
    with BulkWorkbook(path) as book:
        book.set_properties({"title": "Keyed joints: results", "comments": f"keyjoint {report.solver_version}"})
        styles, overview = Styles(book), book.add_worksheet("Summary")
        governing, results, problems = (
            Listing(book, styles, name, ROWS_IN_A_SHEET) for name in ("Governing", "Results", "Problems")
        )
        documents, letters = Documents(report), letters_of(report.summary)
        idle = _idle_fixes(report)
        of_governing, of_problems = ([name for name in each if name not in idle] for each in (_GOVERNING, _PROBLEMS))
        for batch in report.batches():
            documents.add(batch)
            governing.add(_with_letters(batch.filter("governing_case"), letters), of_governing)
            results.add(batch, [name for name in batch.columns if name != UNREADABLE])
            problems.add(batch.filter(needs_attention()).with_columns(_reason()), of_problems)

        listings = (governing, results, problems)
        listed = [sheet for listing in listings for sheet in listing.finish()]
        legend = book.add_worksheet("Legend")
        write_legend(legend, styles, results.columns)
        notes = [
            f"The workbook's sheet {each.name} goes on in {counted(len(each.sheets) - 1, 'further sheet')}, since "
            f"Excel takes {ROWS_IN_A_SHEET:,} rows in one."
            for each in listings
            if len(each.sheets) > 1
        ]
        if results.cut_cells:
            notes.append(f"In the workbook, text was cut to Excel's limit in {counted(results.cut_cells, 'cell')}.")
        groups, all_joints = alike(documents.found, MOST_MARKS), book.add_worksheet("Groups")
        write_groups(all_joints, styles, groups, report.options.solving)
        write_overview(overview, styles, report, results.rows, notes, groups.groups if report.selection is None else ())
        designs = [book.add_worksheet("Design")] if "design" in report.summary else []
        for sheet in designs:
            write_design(sheet, styles, report.summary["design"])
        _arrange(
            book, [overview, *designs, *listed, all_joints, *write_factory_sheets(book, styles, documents), legend]
        )
    return notes


def _with_letters(rows: pl.DataFrame, letters: dict[str, str]) -> pl.DataFrame:
    if not letters:
        return rows.drop(_LETTER, strict=False)
    return rows.with_columns(
        texts(rows, "detail").replace_strict(letters, default=None, return_dtype=pl.String).alias(_LETTER)
    )


def _idle_fixes(report: Report) -> set[str]:
    """Those of the joint types that the job does not have."""
    types = map(type_named, report.summary.get("joint_types", [None]))
    return set(FIXES) - {fix.name for each in types for fix in each.fixes}


def _reason() -> pl.Expr:
    """Why a row is among the problems, in words, where the solver left no message."""
    doubts = [pl.when(has_warning(code)).then(pl.lit(WARNINGS[code])) for code in DOUBTED_PASSES]
    return pl.coalesce("message", *doubts, pl.col("verdict").replace(VERDICTS))


def _arrange(book: Workbook, sheets: list[object]) -> None:
    """A further sheet is made when it is needed, but belongs beside the one that it continues."""
    book.worksheets_objs.sort(key=sheets.index)
    for place, sheet in enumerate(book.worksheets_objs):
        sheet.index = place
