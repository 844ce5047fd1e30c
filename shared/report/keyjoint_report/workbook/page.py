"""A sheet of headings, sentences and small tables."""

from collections.abc import Sequence
from textwrap import wrap

from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from keyjoint_report.workbook.styles import Styles

_LETTERS_IN_A_LINE, _LINE_HEIGHT = 125, 15


class Page:
    """Writes from the top down."""

    def __init__(self, sheet: Worksheet, styles: Styles, widths: Sequence[int]) -> None:
        self._sheet, self._styles, self._row, self._columns = sheet, styles, 0, len(widths)
        for place, width in enumerate(widths):
            sheet.set_column(place, place, width)
        sheet.hide_gridlines(2)
        sheet.fit_to_pages(1, 0)

    def line(self, *cells: str | float | tuple[str | float | None, Format | None] | None) -> None:
        for place, cell in enumerate(cells):
            value, look = cell if isinstance(cell, tuple) else (cell, None)
            if isinstance(value, str):
                self._sheet.write_string(self._row, place, value, look or self._styles.text)
            elif value is not None:
                self._sheet.write_number(self._row, place, value, look or self._styles.count)
        self._row += 1

    @property
    def rows(self) -> int:
        return self._row

    def filter_rows(self) -> None:
        """For a sheet that is one table."""
        self._sheet.autofilter(0, 0, self._row - 1, self._columns - 1)

    def heading(
        self, title: str, texts: Sequence[str] = (), numbers: Sequence[str] = (), last: Sequence[str] = ()
    ) -> None:
        """`last` are headings of text that follow the numbers."""
        self._row += 1
        self.line((title, self._styles.heading))
        if texts:
            self.line(
                *[(name, self._styles.header) for name in texts],
                *[(name, self._styles.number_header) for name in numbers],
                *[(name, self._styles.text_heading) for name in last],
            )

    def sentence(self, words: str, look: Format) -> None:
        """Excel does not fit a row's height to merged cells."""
        self._sheet.set_row(self._row, _LINE_HEIGHT * len(wrap(words, _LETTERS_IN_A_LINE)[:25]) + 2)
        self._sheet.merge_range(self._row, 0, self._row, self._columns - 1, "", look)
        self.line((words, look))

    def paragraphs(self, title: str, sentences: Sequence[str]) -> None:
        if sentences:
            self.heading(title)
        for words in sentences:
            self.sentence(words, self._styles.wrapped)
