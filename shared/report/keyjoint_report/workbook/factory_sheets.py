"""The sheets for the checker, the factory and the site."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

import polars as pl
from xlsxwriter.worksheet import Worksheet

from keyjoint.options import Options
from keyjoint_report.appearance import phrases
from keyjoint_report.making.alike import Group, Groups
from keyjoint_report.making.documents import Documents
from keyjoint_report.making.planks import plank_table
from keyjoint_report.making.tables import Table
from keyjoint_report.workbook.bulk_rows import BulkWorkbook, cell, style_number
from keyjoint_report.workbook.page import Page
from keyjoint_report.workbook.styles import Styles

MOST_MARKS, _MARKS_IN_A_CELL = 50_000, 300
_ROWS_AT_ONCE, _MOST_ROWS, _WIDEST = 2_500, 1_048_575, 44


def write_factory_sheets(book: BulkWorkbook, styles: Styles, documents: Documents) -> list[Worksheet]:
    """Those that would have any line."""
    sheets = []
    if documents.planks.height:
        sheets.append(book.add_worksheet("Planks"))
        _write_long(book, sheets[-1], styles, plank_table(documents.planks))
    for name, tables in (("Bars", [documents.bar_schedule]), ("Site", documents.site)):
        if tables and tables[0].rows.height:
            sheets.append(book.add_worksheet(name))
            _write_short(sheets[-1], styles, tables, documents.scope)
    return sheets


def write_groups(sheet: Worksheet, styles: Styles, groups: Groups, options: Options) -> None:
    page = Page(sheet, styles, (50, 8, 30, 21, 12, 12, 21, 16, 16, 100))
    page.line(("All the joints", styles.title))
    page.line((groups.note, styles.top))
    numbers = ("Joints", "Utilisation", "Vertical strength, kN", "Failure mode", "Least utilisation")
    page.heading("", ("Design", "Letter", "Load case", "Verdict"), numbers, ("Marks, by storey",))
    for group in groups.groups:
        marks = " ".join(group.marks_in_words(_MARKS_IN_A_CELL))
        cells = group_cells(group, styles, options)
        page.line(group.design, group.letter, *cells, (group.least, styles.utilisation), (marks, styles.indented))


def group_cells(group: Group, styles: Styles, options: Options) -> list[Any]:
    worst = group.worst
    return [
        (worst["load_case"], styles.wrapped),
        (phrases.tone_labels(options)[worst["tone"]], styles.verdicts[worst["tone"]]),
        group.count,
        (worst["utilisation"], styles.utilisation),
        (worst["strength_kn"], styles.tenths),
        (worst["failure_mode"], styles.right),
    ]


def _widths(table: Table) -> list[int]:
    longest = [cells.cast(pl.String).str.len_chars().max() if cells.dtype == pl.String else 0 for cells in table.rows]
    return [
        min(max(len(name), int(str(each or 0))) + 4, _WIDEST)
        for name, each in zip(table.rows.columns, longest, strict=True)
    ]


def _write_short(sheet: Worksheet, styles: Styles, tables: Sequence[Table], scope: Sequence[str]) -> None:
    widths = [max(filter(None, each)) for each in zip_longest(*map(_widths, tables))]
    page = Page(sheet, styles, [*widths, *[16] * max((130 - sum(widths)) // 16, 0)])
    for table in tables:
        headings, is_number = table.rows.columns, [kind.is_numeric() for kind in table.rows.dtypes]
        looks = [
            styles.amounts[table.decimals[name]]
            if name in table.decimals
            else styles.right
            if number
            else styles.indented
            for name, number in zip(headings, is_number, strict=True)
        ]
        page.line((table.title, styles.title))
        page.line(
            *(
                (name, styles.number_header if number else styles.text_heading)
                for name, number in zip(headings, is_number, strict=True)
            )
        )
        for row in (*table.rows.iter_rows(), table.total):
            page.line(*zip(row, looks, strict=False))
        for note in (*scope, *table.notes):
            page.sentence(note, styles.wrapped)
        page.line()


def _write_long(book: BulkWorkbook, sheet: Worksheet, styles: Styles, table: Table) -> None:
    """With its headings in row 1. The Legend has its notes."""
    rows = table.rows.head(_MOST_ROWS)
    looks = [None if kind.is_numeric() else styles.indented for kind in rows.dtypes]
    for place, (name, width, look) in enumerate(zip(rows.columns, _widths(table), looks, strict=True)):
        sheet.set_column(place, place, width)
        sheet.write_string(0, place, name, styles.text_heading if look else styles.number_heading)
    sheet.freeze_panes(1, 2)
    sheet.autofilter(0, 0, rows.height, rows.width - 1)
    for start in range(0, rows.height, _ROWS_AT_ONCE):
        part = rows.slice(start, _ROWS_AT_ONCE)
        cells = [
            cell(place, values, pl.lit(str(style_number(look))))
            for place, (values, look) in enumerate(zip(part, looks, strict=True))
            if values.count()
        ]
        book.append_rows(sheet, range(start + 1, start + 1 + part.height), cells)
