"""What a table says about each of its rows: the member, the station, the case and its kind."""

from dataclasses import replace

import polars as pl

from keyjoint_schedule.cautions.catalogue.forces import no_axial_force
from keyjoint_schedule.cells.spelling import counted
from keyjoint_schedule.exports.program import OWN_TABLE, Program, programs
from keyjoint_schedule.exports.recognition import found
from keyjoint_schedule.exports.stations import NODE, with_stations
from keyjoint_schedule.load_cases import working_columns as working
from keyjoint_schedule.load_cases.limit_states import SERVICEABILITY_WORDS, ULTIMATE_WORDS
from keyjoint_schedule.load_cases.working_columns import Kind, with_problem
from keyjoint_schedule.tables.marks import trimmed
from keyjoint_schedule.tables.table import Table
from keyjoint_schedule.tables.unused import distinct_name

# A user's own column of types may hold anything, so only these are taken for plain load cases.
_PLAIN_CASE = (
    r"(?i)^(?:lin|non-?(?:lin|stat|dir|mod)|static|(?:load )?case$|load pattern|dead|live|wind|snow|permanent|variable"
    r"|imposed|characteristic|unfactored)|spec"
)
_OLDER_CASE_HEADER = "Load Case/Combo"


def described(table: Table) -> Table:
    """With the working columns that the later steps go by. A table that says nothing of all this stays as it is."""
    program = table.program or OWN_TABLE
    if table.is_result:
        return with_stations(table, program) if table.is_forces else table
    if table.program:
        table = _with_gaps_marked(_with_marks_and_cases(table, program))
    elif found([_OLDER_CASE_HEADER], table.columns_by_header):
        older = next(each for each in programs() if _OLDER_CASE_HEADER in each.case)
        program = replace(program, envelope_in_case=older.envelope_in_case)
    frame = table.frame
    kind, step = (table.cells(names) for names in (program.kind, program.step))
    if kind is None and step is None and "load_case" in frame.columns:
        table = _without_modes(replace(table, frame=_with_envelope_in_case(frame, program)), program)
        frame = table.frame
    elif step is not None:
        frame = frame.with_columns(step.str.to_lowercase().str.extract("^(max|min)$").alias(working.STEP))
    kind = frame["load_case"] if program.kind_in_case else kind
    if kind is not None or table.program:
        frame = frame.with_columns(_kinds(kind, frame, table, program))
    return with_stations(replace(table, frame=frame), program)


def _with_marks_and_cases(table: Table, program: Program) -> Table:
    frame = table.frame
    if (others := table.cells(program.case)) is not None:
        own = pl.col("load_case") if "load_case" in frame.columns else None
        frame = frame.with_columns(pl.coalesce(own, others).alias("load_case"))
    if (marks := table.cells(program.marks + program.unique_marks)) is not None:
        frame = frame.with_columns(frame["id"].fill_null(marks))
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
    gaps = [pl.when(pl.col(force).is_null()).then(pl.lit(force)) for force in working.forces_in(frame)]
    if any(frame[force].has_nulls() for force in working.forces_in(frame)):
        frame = with_problem(frame, pl.coalesce(gaps) + " is empty: write 0 if there is no such force")
    if "compression_kn" not in frame.columns:
        cautions.append(no_axial_force(table.name))
    return replace(table, frame=frame, cautions=cautions)


def _with_envelope_in_case(frame: pl.DataFrame, program: Program) -> pl.DataFrame:
    if not program.envelope_in_case:
        return frame
    parts = frame["load_case"].str.extract_groups(f"(?i){program.envelope_in_case}")
    case, is_max = parts.struct.field("case"), parts.struct.field("max").is_not_null()
    if case.null_count() == len(case):
        return frame
    step = pl.when(is_max).then(pl.lit("max")).when(case.is_not_null()).then(pl.lit("min"))
    return frame.with_columns(case.fill_null(frame["load_case"]).alias("load_case"), step.alias(working.STEP))


def _without_modes(table: Table, program: Program) -> Table:
    if not program.mode_in_case:
        return table
    is_mode = table.frame["load_case"].str.contains(f"(?i){program.mode_in_case}").fill_null(False)
    notes = [f"Skipped {counted(int(is_mode.sum()), 'mode shape')} of {table.name}."] * is_mode.any()
    return replace(table, frame=table.frame.filter(~is_mode), notes=table.notes + notes)


def _kinds(kind: pl.Series | None, frame: pl.DataFrame, table: Table, program: Program) -> list[pl.Expr]:
    told = pl.lit(kind) if kind is not None else pl.lit(None, pl.String)
    case = pl.col("load_case") if "load_case" in frame.columns else pl.lit(None, pl.String)

    def says(cells: pl.Expr, pattern: str) -> pl.Expr:
        return cells.str.contains(f"(?i){pattern}").fill_null(False) if pattern else pl.lit(False)

    def says_serviceability(cells: pl.Expr) -> pl.Expr:
        return says(cells, SERVICEABILITY_WORDS) & ~says(cells, ULTIMATE_WORDS)

    is_combination = says(told, program.combination)
    is_plain = ~is_combination & (told.is_not_null() if table.program else says(told, _PLAIN_CASE))
    is_named_so = says_serviceability(case) | case.is_in(list(table.serviceability_cases)).fill_null(False)
    kinds = (
        pl.when(is_plain)
        .then(pl.lit(Kind.CASE))
        .when(says_serviceability(told) | (is_named_so & (is_combination | bool(table.program))))
        .then(pl.lit(Kind.SERVICEABILITY))
        .when(is_combination | says(told, ULTIMATE_WORDS))
        .then(pl.lit(Kind.COMBINATION))
        .otherwise(pl.lit(Kind.UNTOLD if table.program else Kind.DESIGN))
    )
    return [kinds.alias(working.KIND), (says(told, program.spectrum) & is_plain).alias(working.IS_SPECTRUM)]
