"""Where in a file of any format the table is."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from keyjoint.columns import COLUMNS
from keyjoint.errors import InputError
from keyjoint_schedule.cells.spelling import listed, quoted
from keyjoint_schedule.exports.sheet_search import export_sheets, serviceability_combinations, stated_units
from keyjoint_schedule.exports.staad_output import has_z_up, printed_tables
from keyjoint_schedule.exports.text_tables import TextTable, force_tables
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.load_cases.working_columns import MOMENT
from keyjoint_schedule.options import ReadOptions
from keyjoint_schedule.schedule import InputFile
from keyjoint_schedule.sources.aligned import CELL_PATTERNS, aligned_rows
from keyjoint_schedule.sources.decoding import as_utf8
from keyjoint_schedule.sources.delimited import SEPARATORS, Delimited, likely_separators, with_plain_line_ends
from keyjoint_schedule.sources.grid import Grid, Row, gather, long_cell, within_width
from keyjoint_schedule.sources.html_tables import html_rows, is_html
from keyjoint_schedule.sources.json_rows import JsonRows, is_json
from keyjoint_schedule.sources.sheets import Sheet
from keyjoint_schedule.sources.workbooks import is_workbook, opened_workbook
from keyjoint_schedule.tables.aliases import BEYOND_KEYS
from keyjoint_schedule.tables.headers import Vocabulary
from keyjoint_schedule.tables.layout import Layout, find_layout, has_designs, layout_of
from keyjoint_schedule.tables.unused import misspellings

_RESULT_SHEET = re.compile(r"Results(?: \d+)?")
_HELP_SHEET = re.compile(r"\s*(?:help|(?:example|sample)s?(?: data| ?\d+)?)\s*", re.IGNORECASE)


class _NoTableError(InputError):
    """No row has the headers that are required."""


@dataclass(frozen=True)
class Located:
    layout: Layout
    grid: Grid
    format: str  # in words, for the notes
    has_rows_only: bool = False  # no header row, titles or totals: JSON
    point_is_usual: bool = False  # the format itself suggests that 1.250 is one and a quarter
    has_typed_cells: bool = False  # it tells dates from text
    beside_rows: Mapping[str, Any] = field(default_factory=dict)  # what else a JSON object holds
    serviceability_cases: frozenset[str] = frozenset()
    title: str = ""  # of its sheet, or among a text file's several tables
    system_of_units: str | None = None  # as another sheet of its workbook states it
    has_z_up: bool = False  # STAAD's setting, which makes the local z axis the vertical one


def locate(file: InputFile, vocabulary: Vocabulary, options: ReadOptions, limits: ReadLimits) -> list[Located]:
    """One table, unless a result workbook runs over several sheets or an export has several."""
    if is_workbook(file):
        with opened_workbook(file, limits) as (kind, sheets):
            chosen = options.forces_sheet if vocabulary.is_forces else options.sheet
            picked = _pick_sheets(sheets, chosen, file.name, vocabulary, limits)
            others = [sheet.name for sheet in sheets if sheet not in picked]
            program = next(iter(picked.values())).vocabulary.program
            unread = f" (other sheets, not read: {len(others) if program else listed(others)})" if others else ""
            return [
                Located(
                    layout,
                    (sheet.body and sheet.body(layout.last_row)) or _below(sheet.rows(), layout, file.name, limits),
                    f"an {kind} workbook, sheet {quoted(sheet.name)}{unread}",
                    has_typed_cells=True,
                    serviceability_cases=serviceability_combinations(sheets, layout.vocabulary.program),
                    title=sheet.name,
                    system_of_units=stated_units(sheets, layout.vocabulary.program),
                )
                for sheet, layout in picked.items()
            ]
    limits.require_room_for_whole(file.name, file.path.stat().st_size)
    try:
        return _in_bytes(file, vocabulary, options, limits, trusts_start=True)
    except UnicodeDecodeError:
        return _in_bytes(file, vocabulary, options, limits, trusts_start=False)


def _in_bytes(
    file: InputFile, vocabulary: Vocabulary, options: ReadOptions, limits: ReadLimits, trusts_start: bool
) -> list[Located]:
    data, encoding = as_utf8(file.path.read_bytes(), file.name, options.encoding, trusts_start)
    if not data or data.isspace():
        raise InputError(f"{file.name} is empty")
    if is_json(data, file.name):
        rows = JsonRows(data, file.name, limits)
        del data
        grid = gather(rows, 0, file.name, limits)
        located = Located(
            layout_of(rows.headers, vocabulary),
            grid,
            f"{rows.format} in {encoding}",
            has_rows_only=True,
            point_is_usual=True,
            has_typed_cells=True,
            beside_rows=rows.beside,
        )
        return [located]
    if is_html(data):
        layout = _found(_layout(html_rows(data, file.name, limits), file.name, vocabulary, limits), file.name)
        grid = _below(html_rows(data, file.name, limits), layout, file.name, limits)
        return [Located(layout, grid, f"an HTML table in {encoding}")]
    data = with_plain_line_ends(data)
    in_text = partial(
        _in_text, encoding=encoding, name=file.name, vocabulary=vocabulary, options=options, limits=limits
    )
    if vocabulary.is_forces and (printed := printed_tables(data, file.name)):
        is_z_up, described = has_z_up(data), f"STAAD's printed member end forces in {encoding}"
        if located_all := [replace(each, has_z_up=is_z_up, format=described) for each in _among(printed, in_text)]:
            return located_all
    return (vocabulary.is_forces and _exports_among(force_tables(data, file.name), in_text)) or [in_text(data)]


def _exports_among(tables: list[TextTable], in_text: Callable[[bytes], Located]) -> list[Located]:
    return [each for each in _among(tables, in_text) if each.layout.vocabulary.program]


def _among(tables: list[TextTable], in_text: Callable[[bytes], Located]) -> list[Located]:
    """Each with the row numbers of the whole file. Story forces and their like have no members, and are passed over."""
    exports = []
    for table in tables:
        try:
            located = in_text(table.data)
        except _NoTableError:
            continue
        above = table.lines_above
        located.grid.move_down(above)
        units_row = located.layout.units_row and located.layout.units_row._replace(
            number=located.layout.units_row.number + above
        )
        layout = replace(located.layout, header_row=located.layout.header_row + above, units_row=units_row)
        described = f"{located.format}, table {quoted(table.title)}"
        exports.append(replace(located, layout=layout, format=described, title=table.title))
    return exports


def _in_text(
    data: bytes, encoding: str, name: str, vocabulary: Vocabulary, options: ReadOptions, limits: ReadLimits
) -> Located:
    tried: list[Layout] = []
    if found := delimited_header(data, name, vocabulary, limits, tried):
        return delimited_rows(*found, found[1].last_row, encoding, may_have_commas=options.decimal == ",")
    for cell in CELL_PATTERNS:
        rows = partial(aligned_rows, data, cell, name=name, limits=limits)
        layout = _layout(rows(header=None), name, vocabulary, limits)
        if layout and layout.is_complete and not any(mark in "".join(layout.headers) for mark in ";\t|"):
            grid = _below(rows(header=layout.header_row), layout, name, limits)
            return Located(layout, grid, f"text in {encoding}, separator spaces")
        tried += [layout] if layout and (cell is CELL_PATTERNS[0] or not tried) else []
    raise _incomplete(max(tried, key=lambda layout: len(layout.known), default=None), name)


def delimited_header(
    data: bytes, name: str, vocabulary: Vocabulary, limits: ReadLimits, tried: list[Layout]
) -> tuple[Delimited, Layout] | None:
    """The separator is the one that makes a header of some row. What the others make is added to `tried`."""
    for separator in likely_separators(data):
        source = Delimited(data, separator, name, limits)
        layout = _layout(source.rows(), name, vocabulary, limits)
        if layout and (layout.is_complete or layout.is_result):
            return source, layout
        tried += [layout] if layout else []
    return None


def delimited_rows(source: Delimited, layout: Layout, after: int, encoding: str, may_have_commas: bool) -> Located:
    """The lines that follow line `after`. `may_have_commas`: the decimal separator may be a comma."""
    point_is_usual = source.separator == ","
    plain = (
        _plain_numbers(layout, source.name) if point_is_usual and not (may_have_commas or layout.side_by_side) else []
    )
    described = f"text in {encoding}, separator {SEPARATORS.get(source.separator, repr(source.separator))}"
    return Located(layout, source.body(after, len(layout.headers), plain), described, point_is_usual=point_is_usual)


def _plain_numbers(layout: Layout, name: str) -> list[int]:
    uses = layout.uses(name)
    texts = {use.place for column, use in uses.items() if not COLUMNS[column].is_numeric}
    # One with no unit may yet turn out to be the user's own, whose cells stay text.
    doubtful = {use.place for column, use in uses.items() if not use.unit and COLUMNS[column].unit}
    doubtful |= {
        use.place
        for column, use in uses.items()
        if column in (MOMENT, *BEYOND_KEYS) and layout.headers[use.place] != column
    }
    return [use.place for use in uses.values() if use.place not in texts | doubtful]


def _pick_sheets(
    sheets: list[Sheet], chosen: str | None, name: str, vocabulary: Vocabulary, limits: ReadLimits
) -> dict[Sheet, Layout]:
    option = "forces_sheet (--forces-sheet)" if vocabulary.is_forces else "sheet (--sheet)"

    def layout(sheet: Sheet) -> Layout | None:
        return _layout(sheet.rows(), name, vocabulary, limits)

    if chosen is not None:
        named = [sheet for sheet in sheets if sheet.name == chosen]
        named = named or [sheet for sheet in sheets if sheet.name.strip().lower() == chosen.strip().lower()]
        if not named:
            raise InputError(f"{name} has no sheet {quoted(chosen)}: its sheets are {listed(s.name for s in sheets)}")
        return {named[0]: _found(layout(named[0]), f"sheet {quoted(named[0].name)} of {name}")}

    if exports := vocabulary.is_forces and export_sheets(sheets, vocabulary):
        return {sheet: _found(layout(sheet), f"sheet {quoted(sheet.name)} of {name}") for sheet in exports}
    results = {sheet: found for sheet in sheets if _RESULT_SHEET.fullmatch(sheet.name) and (found := layout(sheet))}
    if results and all(found.is_result for found in results.values()):
        return results
    layouts = {sheet: found for sheet in sheets if (found := layout(sheet))}
    fitting = {sheet: found for sheet, found in layouts.items() if found.is_complete}
    if not fitting:
        nearest = max(layouts, key=lambda sheet: len(layouts[sheet].known), default=None)
        raise (
            _incomplete(layouts[nearest], f"sheet {quoted(nearest.name)} of {name}")
            if nearest
            else _incomplete(None, name)
        )
    shown = [sheet for sheet in layouts if not (sheet.is_hidden or _HELP_SHEET.fullmatch(sheet.name))]
    fitting = {sheet: found for sheet, found in fitting.items() if sheet in shown} or fitting
    if vocabulary.is_forces:  # the schedule may be in the same workbook
        fitting = {sheet: found for sheet, found in fitting.items() if not has_designs(found.headers)} or fitting
        fitting = {sheet: found for sheet, found in fitting.items() if not found.vocabulary.program} or fitting
    if len(fitting) > 1:
        names = listed(sheet.name for sheet in fitting)
        raise InputError(f"{name} has such a table on several sheets, {names}: name one in the option {option}")
    (picked,) = fitting.values()
    for sheet in shown:
        if _just_misses(layouts[sheet], picked):
            flaw = _incomplete(layouts[sheet], f"sheet {quoted(sheet.name)} of {name}")
            raise InputError(f"{flaw}. If it is not to be read, name the right sheet in the option {option}")
    return fitting


def _just_misses(layout: Layout, picked: Layout) -> bool:
    """Whether a sheet is one more of the picked kind, but for one header. Its rows would be lost without a word."""
    if len(layout.vocabulary.lacks(layout.known)) != 1 or (layout.vocabulary.is_forces and has_designs(layout.headers)):
        return False
    shared = set(layout.known) & set(picked.known)
    has_slip = misspellings(layout.headers, layout.known, layout.vocabulary)
    return bool(has_slip) or len(shared) >= max(3, len(picked.known) - 1)


def _layout(rows: Iterable[Row], name: str, vocabulary: Vocabulary, limits: ReadLimits) -> Layout | None:
    def bounded() -> Iterator[Row]:
        for row in rows:
            if max(map(len, row.cells), default=0) > limits.max_cell_length:
                raise long_cell(name, row.number, limits)
            yield row._replace(cells=within_width(row.cells, row.number, name, limits))

    return find_layout(bounded(), vocabulary)


def _below(rows: Iterable[Row], layout: Layout, name: str, limits: ReadLimits) -> Grid:
    return gather((row for row in rows if row.number > layout.last_row), layout.last_row, name, limits)


def _found(layout: Layout | None, name: str) -> Layout:
    if layout is None or not layout.is_complete:
        raise _incomplete(layout, name)
    return layout


def _incomplete(layout: Layout | None, name: str) -> InputError:
    if layout is None:
        return _NoTableError(f"{name} is empty")
    missing = layout.vocabulary.lacks(layout.known)
    slips = misspellings(layout.headers, layout.known, layout.vocabulary)
    return _NoTableError(
        f"{name} has no column {'; no '.join(missing)}. {slips + ' ' if slips else ''}"
        f"The likeliest header, row {layout.header_row}, has {listed(filter(None, layout.headers))}: "
        "rename the columns, or give a column map (--column-map)"
    )
