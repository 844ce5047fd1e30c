"""One file as a table under our names and in our units."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import polars as pl

from keyjoint.columns import COLUMNS
from keyjoint.errors import InputError
from keyjoint.fields import FIELDS
from keyjoint_schedule.cautions import Caution
from keyjoint_schedule.cells.formula_guard import unguarded
from keyjoint_schedule.cells.spelling import quoted, squashed
from keyjoint_schedule.exports.program import Program
from keyjoint_schedule.exports.recognition import found
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.load_cases import working_columns as working
from keyjoint_schedule.options import ReadOptions
from keyjoint_schedule.schedule import PROBLEM, ROW, InputFile
from keyjoint_schedule.setup.column_map import LOAD_COLUMNS, Entry
from keyjoint_schedule.sources.grid import Date, Grid, many_rows
from keyjoint_schedule.tables.aliases import LENIENT_FIELDS
from keyjoint_schedule.tables.choosing import Choice, chosen_columns
from keyjoint_schedule.tables.headers import NOT_USED, Rank, Vocabulary, own_meaning
from keyjoint_schedule.tables.layout import Layout, Use
from keyjoint_schedule.tables.locating import Located, locate
from keyjoint_schedule.tables.marks import changed_marks, translated, trimmed
from keyjoint_schedule.tables.notes import Findings, reading_notes
from keyjoint_schedule.tables.numbers import NumberColumn, Numbers, negated, read_numbers
from keyjoint_schedule.tables.resubmission import still_invalid
from keyjoint_schedule.tables.skipping import skip_rows
from keyjoint_schedule.tables.stray_forces import Stray, is_axial_header
from keyjoint_schedule.tables.unused import kept_name
from keyjoint_schedule.tables.views import views

_RESULT_NAMES = {squashed(name): name for name in FIELDS}


@dataclass(frozen=True)
class Table:
    """A schedule's frame without its index."""

    frame: pl.DataFrame
    notes: list[str]
    is_result: bool = False
    beside_rows: Mapping[str, Any] = field(default_factory=dict)
    cautions: list[Caution] = field(default_factory=list)
    name: str = "the schedule"
    is_forces: bool = False
    program: Program | None = None  # whose export it is
    entries: Mapping[str, Entry] = field(default_factory=dict)  # the column map that read it
    columns_by_header: Mapping[str, str] = field(default_factory=dict)
    stray_forces: Sequence[Stray] = ()
    has_read_axial: bool = False  # by the option axial_positive
    serviceability_cases: frozenset[str] = frozenset()  # as another sheet of its workbook lists them
    unsure_shear: str | None = None  # the header of a shear that is only assumed to act downward where it is positive
    # Cautions that wait for the join to name their joints, each by the column that flags its rows.
    concerns: Mapping[str, Caution] = field(default_factory=dict)
    title: str = ""  # of its sheet, or among a text file's several tables
    parts: Sequence["Table"] = ()  # of one that was put together from several files: theirs, each with a few rows

    @property
    def is_mapped(self) -> bool:
        """Whether the user's map names its forces, its cases or its members, so that it may be a program's export."""
        named = (self.entries.get(name, Entry()) for name in LOAD_COLUMNS if name in self.frame.columns)
        if any(entry.headers and not entry.is_preset for entry in named):
            return True
        marks = self.header_of("id") if self.is_forces and not self.program and "id" in self.entries else None
        return marks is not None and own_meaning(marks) is None

    def header_of(self, column: str) -> str | None:
        return next((header for header, name in self.columns_by_header.items() if name == column), None)

    def cells(self, names: Iterable[str]) -> pl.Series | None:
        """For each row, the first that it fills of the text columns with these headers; None if there is none."""
        headers = found(names, self.columns_by_header)
        columns = [trimmed(self.frame[self.columns_by_header[each]].alias("").cast(pl.String)) for each in headers]
        return pl.select(pl.coalesce(columns)).to_series() if columns else None


def read_table(file: InputFile, vocabulary: Vocabulary, options: ReadOptions, limits: ReadLimits) -> Table:
    return read_tables(file, vocabulary, options, limits)[0]


def read_tables(file: InputFile, vocabulary: Vocabulary, options: ReadOptions, limits: ReadLimits) -> list[Table]:
    """One table, but for an export that has several: its piers and its beams, say."""
    plain = [view for each in locate(file, vocabulary, options, limits) for view in views(each, vocabulary, file.name)]
    parts = [table_of(located, file.name, options)[0] for located in plain]
    height = sum(part.frame.height for part in parts)
    if height > limits.max_rows:
        raise many_rows(file.name, height, limits)
    if not height:
        raise InputError(
            f"{file.name} has no rows: give at least one {'load case' if vocabulary.is_forces else 'joint'}"
        )
    if len(parts) == 1 or parts[0].program:
        return [part for part in parts if part.frame.height]
    frame = pl.concat([part.frame for part in parts], how="diagonal_relaxed")
    return [replace(parts[0], frame=frame, notes=list(dict.fromkeys(note for part in parts for note in part.notes)))]


def with_constants(frame: pl.DataFrame, entries: Mapping[str, Entry]) -> pl.DataFrame:
    """A column map's values, in each cell that is empty."""
    for name, entry in entries.items():
        if entry.value is not None:
            value = pl.lit(entry.value)
            if name == "compression_kn" and entry.value:  # one force, however many load cases are summed
                frame = frame.with_columns(working.optional(frame, name).is_null().alias(working.IS_STANDING))
            filled = pl.col(name).fill_null(value.cast(frame.schema[name])) if name in frame.columns else value
            frame = frame.with_columns(filled.alias(name))
    return frame


def table_of(
    located: Located, name: str, options: ReadOptions, shown_elsewhere: frozenset[str] = frozenset()
) -> tuple[Table, Findings]:
    """`shown_elsewhere`: what the file's other pieces show of its decimal separator."""
    layout, grid = located.layout, located.grid
    grid.columns += [pl.Series(dtype=pl.String).clear(len(grid.numbers))] * (len(layout.headers) - len(grid.columns))
    choice = chosen_columns(located, name, options)
    uses, entries = choice.uses, layout.vocabulary.entries
    skipped = Counter[str]() if located.has_rows_only else skip_rows(grid, layout, uses, name)
    if layout.is_result and not located.has_typed_cells:
        grid.columns = [_unguarded(cells) for cells in grid.columns]

    problems = _source_problems(grid, uses)
    held = _held_rows(grid, layout, uses)
    is_broken = [problem.is_not_null() for problem in problems + held]
    trusted = (
        pl.select(pl.when(~pl.any_horizontal(is_broken)).then(grid.numbers)).to_series() if is_broken else grid.numbers
    )
    numeric = {
        column: NumberColumn(layout.headers[use.place], grid.columns[use.place], use.unit, grid.numerals.get(use.place))
        for column, use in uses.items()
        if COLUMNS[column].is_numeric
    }
    numbers = read_numbers(numeric, trusted, options.decimal, located.point_is_usual, name, shown_elsewhere)

    placed: list[tuple[int, pl.Series]] = []
    for column, use in uses.items():
        entry = entries[column] if use.is_mapped else Entry()
        if column in numeric:
            cells = negated(numbers.columns[column]) if choice.sign(column, layout) < 0 else numbers.columns[column]
        else:
            cells = grid.columns[use.place] if grid.is_trimmed else trimmed(grid.columns[use.place])
            cells = translated(cells, entry.words) if entry.words else cells
        if column == "id" and not located.has_typed_cells and not layout.is_result:
            problems += changed_marks(cells)
        placed.append((use.place, cells.alias(column)))
    unused, replaced = _other_columns(grid, layout, choice)

    columns = [cells for _, cells in sorted(placed + unused, key=lambda pair: pair[0])]
    problem = _joined(problems + numbers.problems, held, len(grid.numbers))
    frame = pl.DataFrame([*columns, grid.numbers.alias(ROW), problem.alias(PROBLEM)])
    frame = _with_marked_forces(frame, numbers)
    findings = Findings(
        name,
        layout,
        located.format,
        located.has_rows_only,
        choice,
        numbers.units,
        numbers.decimal,
        numbers.shown,
        skipped,
        replaced,
        sum(cells.count() for cells in held),
    )
    names = {place: cells.name for place, cells in placed + unused if place < len(layout.headers)}
    table = Table(
        frame,
        reading_notes(findings),
        layout.is_result,
        located.beside_rows,
        choice.cautions,
        name,
        layout.vocabulary.is_forces,
        layout.vocabulary.program,
        entries,
        {layout.headers[place]: column for place, column in sorted(names.items(), reverse=True)},
        [replace(stray, column=names[place]) for place, stray in choice.strays.items() if place in names],
        choice.axial_sign is not None,
        located.serviceability_cases,
        _shear_symbol(layout, uses),
        title=located.title,
    )
    return table, findings


def _with_marked_forces(frame: pl.DataFrame, numbers: Numbers) -> pl.DataFrame:
    """With the working columns for forces for each metre, and for those after ±."""
    marks = [flags.alias(working.is_per_metre(force)) for force, flags in numbers.is_per_metre.items()]
    bounds = [
        pl.when(flags).then(0.0 - working.number(frame, force)).alias(working.other_bound(force))
        for force, flags in numbers.has_either_sign.items()
    ]
    return frame.with_columns(*marks, *bounds) if marks or bounds else frame


def _shear_symbol(layout: Layout, uses: Mapping[str, Use]) -> str | None:
    """A symbol such as V_Ed often comes from an analysis, whose negative shear need not be uplift."""
    use = uses.get("shear_kn")
    return layout.headers[use.place] if use and use.rank == Rank.SYMBOL and not use.is_mapped else None


def _source_problems(grid: Grid, uses: Mapping[str, Use]) -> list[pl.Series]:
    faults = [grid.problems]
    for column, use in uses.items():
        # A storey or a load case that reads as a date harms no check.
        is_harmless = column in ("storey", "kind", "load_case")
        faults.append(
            {
                number: f"{column} is {quoted(cell)}: {cell.advice.format('the mark' if column == 'id' else 'it')}"
                for number, cell in grid.spoilt.get(use.place, {}).items()
                if not (is_harmless and isinstance(cell, Date))
            }
        )
    return [grid.numbers.replace_strict(each, default=None, return_dtype=pl.String) for each in faults if each]


def _held_rows(grid: Grid, layout: Layout, uses: Mapping[str, Use]) -> list[pl.Series]:
    names = list(map(squashed, layout.headers)) if layout.is_result else []
    if PROBLEM not in names:
        return []
    marks = grid.columns[uses["id"].place] if "id" in uses else None
    held = still_invalid(grid.columns[names.index(PROBLEM)], marks)
    return [held] if held.is_not_null().any() else []


def _joined(problems: list[pl.Series], held: list[pl.Series], height: int) -> pl.Series:
    if not problems and not held:
        return pl.repeat(None, height, dtype=pl.String, eager=True)
    new = pl.concat_str(problems, separator="; ", ignore_nulls=True).replace("", None) if problems else None
    return pl.select(pl.coalesce(*held, new).cast(pl.String)).to_series()


def _other_columns(grid: Grid, layout: Layout, choice: Choice) -> tuple[list[tuple[int, pl.Series]], list[str]]:
    """The unused columns by place, and the headers that have a result's name."""
    vocabulary, used, is_result = layout.vocabulary, choice.used_up(layout), layout.is_result
    unused, replaced, taken = [], [], list(choice.uses)
    has_every_field = is_result and "checkedas" in map(squashed, layout.headers)
    for place, cells in enumerate(grid.columns):
        header = layout.headers[place] if place < len(layout.headers) else ""
        if place in used or (not header and not cells.str.contains(r"\S").any()):
            continue
        is_field = header in FIELDS or (
            is_result and squashed(header) in _RESULT_NAMES and not _has_twin(header, layout)
        )
        if is_field and (has_every_field or _RESULT_NAMES[squashed(header)] not in LENIENT_FIELDS):
            replaced.append(header)
            continue
        if vocabulary.is_ignored(header) and is_axial_header(header) and not header.endswith(NOT_USED):
            header += NOT_USED  # or a result file would be refused for it
        taken.append(kept_name(header, place, taken, vocabulary.is_forces or vocabulary.is_ignored(header)))
        unused.append((place, cells.alias(taken[-1])))
    return unused, replaced


def _has_twin(header: str, layout: Layout) -> bool:
    """The user's own Surface, beside our surface."""
    return _RESULT_NAMES[squashed(header)] in layout.headers


def _unguarded(cells: pl.Series) -> pl.Series:
    is_guarded = cells.dtype == pl.String and cells.str.starts_with("'").any()
    return cells.to_frame().select(unguarded(pl.first())).to_series() if is_guarded else cells
