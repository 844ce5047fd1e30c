"""From a table of forces as it lies in its file to the plain tables that are read."""

from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from keyjoint.errors import InputError
from keyjoint_schedule.cells.spelling import quoted, squashed
from keyjoint_schedule.cells.units import unit_of
from keyjoint_schedule.exports.program import Program
from keyjoint_schedule.exports.recognition import for_program, found
from keyjoint_schedule.load_cases.working_columns import FORCES, MOMENT
from keyjoint_schedule.sources.grid import Grid, Row
from keyjoint_schedule.tables.headers import Vocabulary
from keyjoint_schedule.tables.locating import Located

# SAF's units of a force, of a force for each length, and of a moment.
_SYSTEMS = {"metric": ("kN", "kN/m", "kNm"), "imperial": ("kip", "kip/ft", "kip-ft")}


def views(located: Located, vocabulary: Vocabulary, name: str) -> list[Located]:
    """`vocabulary` has the user's own map."""
    located = _stacked(located) if located.layout.side_by_side else located
    program = located.layout.vocabulary.program
    if program is None:
        return [located]
    if located.has_z_up:
        located = _read_as(located, replace(program.turned(), name=f"{program.name} with SET Z UP"), vocabulary)
    return [_with_stated_units(face, vocabulary, name) for face in _faces(located, program, vocabulary)]


def _read_as(located: Located, program: Program, vocabulary: Vocabulary) -> Located:
    layout = located.layout
    return replace(located, layout=replace(layout, vocabulary=for_program(vocabulary, program, layout.headers)))


def _stacked(located: Located) -> Located:
    """Tables side by side as one, since a member's rows may go on in the next."""
    tables = [_with_columns(located, places) for places in located.layout.side_by_side]
    grids = [table.grid for table in tables]
    for grid in grids:
        is_faulty = grid.numbers.is_in(list(grid.problems))
        grid.filter(pl.select(pl.any_horizontal(is_faulty, *(cells.is_not_null() for cells in grid.columns)))[:, 0])
    whole = Grid([], pl.concat([grid.numbers for grid in grids]), located.grid.problems, gaps=located.grid.gaps)
    for place in range(len(grids[0].columns)):
        whole.columns.append(pl.concat([grid.columns[place].cast(pl.String) for grid in grids]))
        whole.spoilt[place] = {number: cell for grid in grids for number, cell in grid.spoilt.get(place, {}).items()}
        if any(place in grid.numerals for grid in grids):
            none = [pl.repeat(False, len(grid.numbers), eager=True) for grid in grids]
            whole.numerals[place] = pl.concat([g.numerals.get(place, n) for g, n in zip(grids, none, strict=True)])
    return replace(tables[0], grid=whole, format=f"{located.format}, {len(tables)} tables side by side")


def _with_columns(located: Located, places: Sequence[int]) -> Located:
    layout, grid = located.layout, located.grid

    def narrowed(row: Row) -> Row:
        return row._replace(cells=[row.cells[place] if place < len(row.cells) else "" for place in places])

    empty = pl.Series(dtype=pl.String).clear(len(grid.numbers))
    grid = replace(
        grid,
        columns=[grid.columns[place] if place < len(grid.columns) else empty for place in places],
        numerals={new: grid.numerals[place] for new, place in enumerate(places) if place in grid.numerals},
        spoilt={new: grid.spoilt[place] for new, place in enumerate(places) if place in grid.spoilt},
    )
    layout = replace(
        layout,
        headers=[layout.headers[place] for place in places],
        units_row=layout.units_row and narrowed(layout.units_row),
        above=list(map(narrowed, layout.above)),
        own_rows=list(map(narrowed, layout.own_rows)),
    )
    return replace(located, layout=layout, grid=grid)


def _faces(located: Located, program: Program, vocabulary: Vocabulary) -> list[Located]:
    """A table for each way in which an edge may lie, but for those that the user's map rules out."""
    headers, of_any = located.layout.headers, [name for face in program.faces for name in face]
    named = [entry.headers for entry in vocabulary.entries.values() if found(of_any, entry.headers)]
    tables = []
    for face in program.faces:
        if found(face, headers) and all(found(face, each) for each in named):
            others = set(found(of_any, headers)) - set(found(face, headers))
            table = _with_columns(located, [place for place, header in enumerate(headers) if header not in others])
            tables.append(_read_as(table, replace(program, faces=(face,)), vocabulary))
    return tables or [located]


def _with_stated_units(located: Located, own: Vocabulary, name: str) -> Located:
    """A header's own unit must not contradict the system, unless the user's map settles it."""
    layout, system = located.layout, squashed(located.system_of_units or "")
    if system not in _SYSTEMS or layout.vocabulary.program is None:
        return located
    entries = dict(layout.vocabulary.entries)
    for force, use in layout.uses(name).items():
        if force not in FORCES or force not in entries or (force in own.entries and own.entries[force].unit):
            continue
        kind = -1 if force == MOMENT else layout.vocabulary.program.is_per_length
        of_kind = {each: unit_of(units[kind]) for each, units in _SYSTEMS.items()}
        if use.unit is None:
            entries[force] = replace(entries[force], unit=of_kind[system])
        elif use.unit != of_kind[system] and use.unit in of_kind.values():
            raise InputError(
                f"{name} gives {quoted(layout.headers[use.place])} in {use.unit.name}, but its sheet "
                f"{layout.vocabulary.program.units_sheet} says that the units are {located.system_of_units}: "
                "correct one of the two"
            )
    return replace(located, layout=replace(layout, vocabulary=replace(layout.vocabulary, entries=entries)))
