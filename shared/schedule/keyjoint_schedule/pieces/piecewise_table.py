"""One file's table, a piece at a time, and an outline of the whole."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import polars as pl

from keyjoint_schedule.cautions import merged
from keyjoint_schedule.exports.envelopes import has_bounds_in_names, with_repeats
from keyjoint_schedule.exports.rows import described, layout_program
from keyjoint_schedule.ifc.detection import is_model
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.load_cases import working_columns as working
from keyjoint_schedule.load_cases.unused_forces import acting_rows
from keyjoint_schedule.options import ReadOptions
from keyjoint_schedule.pieces.retries import NeedsWholeError, ReadAgainError
from keyjoint_schedule.pieces.text_blocks import TextBlocks
from keyjoint_schedule.rules.statics import has_statics, with_draft_headers
from keyjoint_schedule.schedule import InputFile
from keyjoint_schedule.sources.delimited import Delimited
from keyjoint_schedule.sources.grid import many_rows
from keyjoint_schedule.sources.html_tables import is_html
from keyjoint_schedule.sources.json_rows import is_json
from keyjoint_schedule.sources.workbooks import is_workbook
from keyjoint_schedule.tables.headers import Vocabulary
from keyjoint_schedule.tables.locating import Located, delimited_header, delimited_rows
from keyjoint_schedule.tables.notes import Findings, reading_notes
from keyjoint_schedule.tables.numbers import OpenNumberError
from keyjoint_schedule.tables.skipping import TITLE
from keyjoint_schedule.tables.table import Table, read_table, table_of

_PAGE_TITLE = b"table:"


class PiecewiseTable:
    """A user's own table of plain design forces. Any other raises NeedsWholeError, at whichever piece shows it."""

    def __init__(self, file: InputFile, vocabulary: Vocabulary, options: ReadOptions, limits: ReadLimits) -> None:
        self._file, self._vocabulary, self._options, self._limits = file, vocabulary, options, limits
        self._blocks = TextBlocks(file, options.encoding, limits.piece_bytes)
        self._shown = frozenset[str]()
        self._outline: Table | None = None
        self.height = 0
        if is_model(file) or any(entry.has_both_senses for entry in vocabulary.entries.values()):
            raise NeedsWholeError
        head = self._blocks.head()
        self.is_text = not (is_workbook(file) or is_json(head, file.name) or is_html(head))
        if vocabulary.is_forces and _PAGE_TITLE in head.lower():
            raise NeedsWholeError

    @property
    def outline(self) -> Table:
        """With the notes and cautions of all that has been read, and a few of its rows.

        Those show which columns are ever filled or ever empty, and which unused forces are ever other than 0.
        """
        if self._outline is None:
            raise NeedsWholeError  # there are no rows, and the whole reader says so best
        return self._outline

    def pieces(self, mapped: Callable[[Table], Table]) -> Iterator[pl.DataFrame]:
        """`mapped` applies the column map."""
        self._outline, self.height = None, 0
        for table in map(mapped, self._text_tables() if self.is_text else [self._whole()]):
            plain = described(table)
            frame = plain.frame.drop(working.IS_STANDING, strict=False)
            if table.program or working.among(frame) or plain.notes != table.notes or has_bounds_in_names(frame):
                raise NeedsWholeError
            if has_statics(with_draft_headers(table).frame):
                raise NeedsWholeError
            self.height += frame.height
            if self.height > self._limits.max_rows:
                raise many_rows(self._file.name, self.height, self._limits)
            if frame.height:
                self._add_to_outline(replace(table, frame=frame, cautions=plain.cautions))
                yield frame
            elif self._outline:
                self._outline = replace(self._outline, notes=table.notes)

    def require_no_repeats(self, rows: pl.DataFrame) -> None:
        """`rows` are all those of some members. Rows that repeat a case may have come in different pieces."""
        table = replace(self.outline, frame=rows)
        if working.REPEAT in with_repeats(table, layout_program(table), ()).frame.columns:
            raise NeedsWholeError

    def _whole(self) -> Table:
        return read_table(self._file.on_disk(), self._vocabulary, self._options, self._limits)

    def _text_tables(self) -> Iterator[Table]:
        """Each with the notes of all so far."""
        findings: Findings | None = None
        least_shown, open_number = None, None
        for place, located in enumerate(self._located()):
            try:
                table, found = table_of(located, self._file.name, self._options, self._shown)
            except OpenNumberError as error:  # later pieces may settle it
                self._shown, open_number = error.shown, open_number or error
                continue
            self._shown = found.shown
            least_shown = found.shown if least_shown is None else least_shown
            if place:
                del found.skipped[TITLE]
            if findings and found.choice.uses != findings.choice.uses:
                raise NeedsWholeError
            findings = findings.followed_by(found) if findings else found
            if not open_number:
                yield replace(table, notes=reading_notes(findings))
        if open_number and open_number.shown == self._shown:
            raise open_number
        if open_number or (least_shown != self._shown and self._may_have_commas):
            raise ReadAgainError

    @property
    def _may_have_commas(self) -> bool:
        return "," in self._shown or self._options.decimal == ","

    def _located(self) -> Iterator[Located]:
        name, header, above, has_empty_ends = self._file.name, None, 0, False
        for block in self._blocks:
            header = header or delimited_header(block, name, self._vocabulary, self._limits, [])
            if header is None or header[1].vocabulary.program or header[1].side_by_side:
                raise NeedsWholeError
            source, layout = Delimited(block, header[0].separator, name, self._limits, above, has_empty_ends), header[1]
            after = above or layout.last_row
            located = delimited_rows(source, layout, after, self._blocks.encoding, self._may_have_commas)
            above += source.line_count
            has_empty_ends = has_empty_ends or source.has_empty_ends(len(layout.headers))
            yield located

    def _add_to_outline(self, table: Table) -> None:
        if earlier := self._outline:
            if table.frame.columns != earlier.frame.columns or table.has_read_axial != earlier.has_read_axial:
                raise NeedsWholeError
            strays = {stray.column: stray for stray in (*earlier.stray_forces, *table.stray_forces)}
            if any(strays[stray.column].kind != stray.kind for stray in earlier.stray_forces):
                raise NeedsWholeError
            table = replace(
                table,
                frame=pl.concat([earlier.frame, _telling_rows(table)], how="vertical_relaxed"),
                cautions=merged(earlier.cautions + table.cautions),
                stray_forces=[strays[name] for name in table.frame.columns if name in strays],
            )
        self._outline = replace(table, frame=_telling_rows(table))


def _telling_rows(table: Table) -> pl.DataFrame:
    frame = table.frame
    tests = [cells.is_null() for cells in frame if 0 < cells.null_count() < len(cells)]
    tests += [acting_rows(frame, stray) for stray in table.stray_forces]
    places = {0, *(place or 0 for test in tests for place in (test.arg_min(), test.arg_max()))}
    return frame[sorted(places)]
