"""A table of results with the plain column names in row 1, on as many sheets as it needs."""

import json
from collections.abc import Iterator, Sequence

import polars as pl
from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from keyjoint_checking.results import UNREADABLE, has_open_point, is_doubted_pass, numeric_inputs
from keyjoint_report.appearance.palette import CODE_ONLY, OPEN
from keyjoint_report.workbook.bulk_rows import LONGEST_TEXT, BulkWorkbook, cell, style_number
from keyjoint_report.workbook.styles import Styles

_ROWS_AT_ONCE = 2_500
_WIDEST, _WIDEST_SENTENCE, _FILTER_BUTTON = 32, 90, 5


class Listing:
    """Fast in a BulkWorkbook. Any other of XlsxWriter's workbooks gets the same cells one by one."""

    def __init__(self, book: Workbook, styles: Styles, name: str, rows_in_a_sheet: int) -> None:
        self._book, self._styles, self._rows_in_a_sheet = book, styles, rows_in_a_sheet
        self._widths: list[int] = []
        self._filled = 0
        self.name, self.rows, self.cut_cells = name, 0, 0
        self.columns: list[str] = []
        self.sheets: list[Worksheet] = [book.add_worksheet(name)]

    def add(self, results: pl.DataFrame, columns: Sequence[str]) -> None:
        """Those of `columns` that the results have; the same on every call."""
        if not self.columns:
            self.columns = [name for name in columns if name in results.columns]
            self._widths = [len(name) + _FILTER_BUTTON for name in self.columns]
            self._start(self.sheets[0])
        self._widen(results)
        while results.height:
            if self._filled == self._rows_in_a_sheet:
                self.sheets.append(self._book.add_worksheet(f"{self.name} {len(self.sheets) + 1}"))
                self._start(self.sheets[-1])
            room = min(self._rows_in_a_sheet - self._filled, _ROWS_AT_ONCE)
            self._write(results.head(room))
            results = results.slice(room)

    def finish(self) -> list[Worksheet]:
        for sheet in self.sheets:
            self._set_columns(sheet)
            last_row = self._filled if sheet is self.sheets[-1] else self._rows_in_a_sheet
            sheet.autofilter(0, 0, last_row, len(self.columns) - 1)
        return self.sheets

    def _start(self, sheet: Worksheet) -> None:
        self._filled = 0
        self._set_columns(sheet)  # a cell takes its column's format as it is written
        sheet.freeze_panes(1, 3 if self.columns[2] in ("id", "guid") else 2)
        sheet.set_landscape()
        sheet.repeat_rows(0)
        for place, name in enumerate(self.columns):
            sheet.write_string(0, place, name, self._styles.of_heading(name))

    def _set_columns(self, sheet: Worksheet) -> None:
        for place, (name, width) in enumerate(zip(self.columns, self._widths, strict=True)):
            widest = _WIDEST_SENTENCE if name in ("message", "warnings") else _WIDEST
            sheet.set_column(place, place, min(width, widest), self._styles.of_column(name))

    def _widen(self, results: pl.DataFrame) -> None:
        for place, name in enumerate(self.columns):
            if results[name].dtype == pl.String:
                # Renamed, since polars takes a user's header such as ^a$ for a pattern.
                longest = results[name].alias("cells").str.len_chars().max()
                self._widths[place] = max(self._widths[place], longest + 3 if isinstance(longest, int) else 0)

    def _write(self, results: pl.DataFrame) -> None:
        is_open = has_open_point() & (pl.col("verdict") == "pass")
        tone = pl.when(is_doubted_pass()).then(pl.lit(CODE_ONLY)).when(is_open).then(pl.lit(OPEN)).otherwise("verdict")
        tones = results.select(tone).to_series()
        rows = range(self._filled + 1, self._filled + 1 + results.height)
        if isinstance(self._book, BulkWorkbook):
            self._book.append_rows(self.sheets[-1], rows, list(self._as_xml(results, tones)))
        else:
            self._write_each_cell(results, tones, rows)
        texts = [results[name].alias("cells") for name in self.columns if results[name].dtype == pl.String]
        self.cut_cells += sum(int((cells.str.len_chars() > LONGEST_TEXT).sum()) for cells in texts)
        self._filled += results.height
        self.rows += results.height

    def _as_xml(self, results: pl.DataFrame, tones: pl.Series) -> Iterator[pl.Expr]:
        styles, typed = self._styles, {}
        if results[UNREADABLE].count():
            fields = pl.Struct(dict.fromkeys(numeric_inputs(results.columns), pl.String))
            typed = results[UNREADABLE].str.json_decode(fields).struct.unnest().to_dict()
        for place, name in enumerate(self.columns):
            style = pl.lit(str(style_number(styles.of_column(name))))
            if name == "verdict":
                style = pl.lit(tones.replace({tone: str(style_number(look)) for tone, look in styles.verdicts.items()}))
            if name in typed:
                as_typed = cell(place, typed[name], pl.lit(str(style_number(styles.text))))
                yield pl.coalesce(as_typed, cell(place, results[name], style))
            elif results[name].count():
                yield cell(place, results[name], style)

    def _write_each_cell(self, results: pl.DataFrame, tones: pl.Series, rows: range) -> None:
        """Each by its column's type, never by `write`, which would take some text for formulas and links."""
        sheet, verdict = self.sheets[-1], self.columns.index("verdict")
        cells = pl.DataFrame([results[name] for name in self.columns])
        by_type = {pl.String(): sheet.write_string, pl.Boolean(): sheet.write_boolean}
        writers = [by_type.get(dtype, sheet.write_number) for dtype in cells.dtypes]
        for row, values, tone, unreadable in zip(rows, cells.iter_rows(), tones, results[UNREADABLE], strict=True):
            for place, value in enumerate(values):
                if value is not None:
                    writers[place](row, place, value)
            sheet.write_string(row, verdict, values[verdict], self._styles.verdicts[tone])
            if unreadable:
                self._write_as_typed(row, json.loads(unreadable))

    def _write_as_typed(self, row: int, typed: dict[str, str]) -> None:
        for name, text in typed.items():
            if name in self.columns:
                self.sheets[-1].write_string(row, self.columns.index(name), text, self._styles.text)
