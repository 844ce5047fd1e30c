"""What a table says about each of its rows: the member, the station, the case and its kind."""

from collections.abc import Collection
from dataclasses import replace

import polars as pl

from keyjoint.columns import COLUMNS
from keyjoint.errors import InputError
from keyjoint_schedule.cautions.catalogue.forces import end_node_sign, no_axial_force
from keyjoint_schedule.cells.spelling import counted, listed
from keyjoint_schedule.exports.envelopes import with_repeats, with_steps
from keyjoint_schedule.exports.kinds import with_case_column, with_kinds
from keyjoint_schedule.exports.program import MAPPED_TABLE, OWN_TABLE, Program, programs
from keyjoint_schedule.exports.recognition import as_mapped, found, program_of
from keyjoint_schedule.exports.stations import NODE, with_stations
from keyjoint_schedule.load_cases import working_columns as working
from keyjoint_schedule.load_cases.working_columns import says, with_problem
from keyjoint_schedule.setup.column_map import Entry
from keyjoint_schedule.tables.headers import name_and_unit
from keyjoint_schedule.tables.marks import trimmed
from keyjoint_schedule.tables.table import Table
from keyjoint_schedule.tables.unused import distinct_name

_OLDER_CASE_HEADER = "Load Case/Combo"


def described(table: Table, combined: Collection[str] = ()) -> Table:
    """With the working columns that the later steps go by. A table that says nothing of all this stays as it is.

    `combined` has the `case_key` of each case that the setup names.
    """
    program = layout_program(table)
    if table.is_result:
        return with_stations(table, program) if table.is_forces else table
    if is_summary(table):
        raise InputError(
            f"{table.name} is STAAD's Summary tab, which has only the whole model's extremes, and signs of its own: "
            "export the tab All of the member end forces"
        )
    if table.program:
        _require_axes(table, program)
        table = _with_gaps_marked(_with_marks_and_cases(table, program))
    else:
        table = with_case_column(_with_end_node_doubt(table))
    table = _with_kind_of_member(table)
    if "load_case" in table.frame.columns and table.cells(program.kind + program.step) is None:
        table = _without_modes(table, program)
    table = with_kinds(with_steps(table, program, combined), program)
    return with_repeats(with_stations(table, program), program, combined)


def layout_program(table: Table) -> Program:
    """The program whose export it is, or else what any table may say about its rows."""
    if table.program:
        return table.program
    program = MAPPED_TABLE if table.is_forces and table.is_mapped else OWN_TABLE
    if found([_OLDER_CASE_HEADER], table.columns_by_header):
        older = next(each for each in programs() if _OLDER_CASE_HEADER in each.case)
        return replace(program, envelope_in_case=older.envelope_in_case)
    return program


def is_summary(table: Table) -> bool:
    program = _program_by_headers(table)
    if program is None or not program.summary_label:
        return False
    own = (table.frame[name] for name in table.columns_by_header.values() if name not in COLUMNS)
    return any(says(trimmed(cells), program.summary_label).any() for cells in own if cells.dtype == pl.String)


def _program_by_headers(table: Table) -> Program | None:
    """Also where the user's map reads the table."""
    return table.program or (program_of(list(table.columns_by_header)) if table.is_forces else None)


def _with_kind_of_member(table: Table) -> Table:
    """Marks a pier's rows, and the moment that a joint may take of its member's."""
    program = _program_by_headers(table)
    if program is None:
        return table
    program = as_mapped(program, table.header_of("shear_kn"), table.header_of("shear_horizontal_kn"))
    has_its_shear = found(program.shears, [table.header_of("shear_kn") or ""])
    flags = [working.IS_PIER] if has_its_shear and found(program.piers, table.columns_by_header) else []
    flags += [working.IS_MEMBERS_MOMENT] if table.entries.get(working.MOMENT, Entry()).is_preset else []
    bending = found(program.bending, table.columns_by_header)
    return replace(
        table,
        frame=table.frame.with_columns(pl.lit(True).alias(flag) for flag in flags),
        stray_forces=[replace(stray, is_bending=stray.header in bending) for stray in table.stray_forces],
    )


def _with_end_node_doubt(table: Table) -> Table:
    program = _program_by_headers(table)
    if not (program and program.axial_reverses_at_end_node and found(program.nodes, table.columns_by_header)):
        return table
    has_signed_moment = working.MOMENT in table.frame.columns and table.entries.get(working.MOMENT, Entry()).has_sign
    if not (has_signed_moment or found(program.axial, [table.header_of("compression_kn") or ""])):
        return table
    return replace(table, cautions=[*table.cautions, end_node_sign(table.name, program.name)])


def _require_axes(table: Table, program: Program) -> None:
    if not program.axes or (
        not table.entries.get("shear_kn", Entry(is_preset=True)).is_preset and "compression_kn" in table.frame.columns
    ):
        return
    axes = [name_and_unit(header)[0].strip() for header in found(program.axes, table.columns_by_header)]
    raise InputError(
        f"{table.name} has the forces of section cuts, {listed(axes)}, which follow each cut's own axes. Say in a "
        "setup file (--setup) which acts along the keys' height, and which across the joint, with sign = 1 if "
        "positive is compression there. The third is then the horizontal shear. For example:\n\n"
        f'[forces]\nshear_kn = "{axes[0]}"\ncompression_kn = {{ from = "{axes[-1]}", sign = -1 }}'
    )


def _with_marks_and_cases(table: Table, program: Program) -> Table:
    frame = table.frame
    if (others := table.cells(program.case)) is not None:
        own = pl.col("load_case") if "load_case" in frame.columns else None
        frame = frame.with_columns(pl.coalesce(own, others).alias("load_case"))
    if (marks := table.cells(program.marks + program.unique_marks)) is not None:
        frame = frame.with_columns(frame["id"].fill_null(marks))
    if (suffix := table.cells(program.mark_suffix)) is not None:
        header = program.unique_marks[0]
        name = distinct_name(header, frame.columns)
        frame = frame.with_columns((frame["id"] + "/" + suffix).alias(name))
        table = replace(table, columns_by_header={**table.columns_by_header, header: name})
    if program.mark_parts:
        parts = frame["id"].str.extract_groups(program.mark_parts)
        mark, node, case = (trimmed(parts.struct.field(name)) for name in ("mark", "node", "case"))
        unparted = pl.format("id is '{}': it should hold the member, the node and the case", pl.col("id").fill_null(""))
        name = distinct_name(NODE, frame.columns)
        frame = with_problem(frame, pl.when(mark.is_null()).then(unparted))
        frame = frame.with_columns(mark.fill_null(frame["id"]).alias("id"), node.alias(name), load_case=case)
        return replace(table, frame=frame, columns_by_header={**table.columns_by_header, NODE: name})
    if program.fills_down:
        # A new member's first row names its case, so a case never runs on from the member above.
        member = pl.col("id").is_not_null().cum_sum()
        frame = frame.with_columns(pl.col("id").forward_fill(), pl.col("load_case").forward_fill().over(member))
    return replace(table, frame=frame)


def _with_gaps_marked(table: Table) -> Table:
    """A program writes every force, so an empty cell has been lost, and is no 0."""
    frame, cautions = table.frame, list(table.cautions)
    is_for_some = table.entries.get(working.MOMENT, Entry()).is_preset  # so its gaps are marked after the join
    forces = [force for force in working.forces_in(frame) if not (force == working.MOMENT and is_for_some)]
    gaps = [pl.when(pl.col(force).is_null()).then(pl.lit(force)) for force in forces]
    if any(frame[force].has_nulls() for force in forces):
        frame = with_problem(frame, pl.coalesce(gaps) + " is empty: write 0 if there is no such force")
    if "compression_kn" not in frame.columns:
        cautions.append(no_axial_force(table.name))
    return replace(table, frame=frame, cautions=cautions)


def _without_modes(table: Table, program: Program) -> Table:
    """Robot's 4/1 is known for a mode only where the member also has the modes' sum, 4/CQC."""
    frame = table.frame
    is_mode = says(frame["load_case"], program.mode_in_case)
    if program.kind_in_case and (is_sum := says(frame["load_case"], rf"^\d+\s*/.*(?:{program.spectrum})")).any():
        rows = frame.select("id", case=pl.col("load_case").str.extract(r"^(\d+)\s*/"), is_sum=is_sum)
        has_sum = rows.select(pl.col("is_sum").any().over("id", "case")).to_series()
        is_mode |= has_sum & says(frame["load_case"], r"^\d+\s*/\s*\d+$")
    if not is_mode.any():
        return table
    note = f"Skipped {counted(int(is_mode.sum()), 'mode shape')} of {table.name}."
    return replace(table, frame=frame.filter(~is_mode), notes=[*table.notes, note])
