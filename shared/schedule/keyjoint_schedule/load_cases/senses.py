"""Whether the sign of a table's vertical shear tells up from down."""

from dataclasses import replace

import polars as pl

from keyjoint_schedule.cautions.catalogue.forces import assumed_sense, edge_axes, shear_reverses
from keyjoint_schedule.cells.spelling import quoted
from keyjoint_schedule.exports.program import programs
from keyjoint_schedule.exports.recognition import found
from keyjoint_schedule.load_cases import working_columns as working
from keyjoint_schedule.load_cases.concerns import with_concern
from keyjoint_schedule.setup.column_map import Entry
from keyjoint_schedule.tables.table import Table

_NOISE = 1e-6  # analysis programs print 3E-14 for 0


def with_senses(table: Table) -> Table:
    """In an export it does not: a shear reverses along a member. The notes say how each force is taken."""
    table = _with_moments_sense(table)
    entry = table.entries.get("shear_kn", Entry())
    has_sign = entry.has_sign
    headers = {column: header for header, column in table.columns_by_header.items()}
    if has_sign:
        table = with_concern(table, shear_reverses(table.name, headers.get("shear_kn", "")), _reverses(table.frame))
    if table.program is None and entry.has_both_senses and not table.is_result:
        frame = table.frame.with_columns(pl.lit(True).alias(working.BOTH_SENSES))
        note = f"The vertical shear of {table.name} is checked in both senses, as the column map says."
        return replace(table, frame=frame, notes=[*table.notes, note], unsure_shear=None)
    if table.program is None:
        names = [name for program in programs() for name in program.shears]
        if has_sign or not found([*names, "Qz", "Qy"], [headers.get("shear_kn", "")]):
            return table
        header = headers["shear_kn"]
        return replace(table, cautions=[*table.cautions, assumed_sense(table.name, header)], unsure_shear=header)

    taken = []
    if "compression_kn" in headers:
        is_reversed = table.entries.get("compression_kn", Entry()).sign < 0
        positive, negative = ("tension", "compression") if is_reversed else ("compression", "tension")
        is_reversing = table.program.axial_reverses_at_end_node and table.cells(table.program.nodes) is not None
        at_nodes = f" at the start node and {negative} at the end node" if is_reversing else ""
        taken.append(f"{quoted(headers['compression_kn'])} is the axial force, and positive is {positive}{at_nodes}")
    if "shear_kn" in headers:
        sense = f"positive is {'upward' if entry.sign < 0 else 'downward'}, as the setup says" if has_sign else ""
        taken.append(f"{quoted(headers['shear_kn'])} is the vertical shear, and {sense or 'is checked in both senses'}")
    if "shear_horizontal_kn" in headers:
        taken.append(f"{quoted(headers['shear_horizontal_kn'])} is the horizontal shear, whose sign does not matter")
    flags = pl.lit(True).alias(working.IS_EXPORT), pl.lit(not has_sign).alias(working.BOTH_SENSES)
    if found(table.program.horizontal, [headers.get("shear_kn", "")]):
        taken.append("the setup swaps the two shears")
    cautions = [*table.cautions, edge_axes(table.name)] if table.program.faces else table.cautions
    note = f"{table.name} is an export of {table.program.name}: {'; '.join(taken)}."
    return replace(table, frame=table.frame.with_columns(flags), notes=[*table.notes, note], cautions=cautions)


def _with_moments_sense(table: Table) -> Table:
    entry = table.entries.get(working.MOMENT, Entry())
    if table.is_result or not (entry.headers and working.MOMENT in table.frame.columns):
        return table
    said = f"{quoted(entry.headers[0])} of {table.name} is the bending moment"
    if not entry.has_both_senses:
        side = "bottom" if entry.sign < 0 else "top"
        why = "as the setup says" if entry.has_sign else "as with the program's default axes"
        return replace(table, notes=[*table.notes, f"{said}. Positive puts the {side} in tension, {why}."])
    note = f"{said}, and is checked in both senses. If you know its sign, give it to moment_knm under [forces]."
    frame = table.frame.with_columns(pl.lit(True).alias(working.both_senses(working.MOMENT)))
    return replace(table, frame=frame, notes=[*table.notes, note])


def _reverses(frame: pl.DataFrame) -> pl.Series:
    """The rows of each member whose shear, under one case, is positive at one station and negative at another."""
    if working.STATION not in frame.columns:
        return pl.repeat(False, frame.height, eager=True)
    rows = frame.select(
        member=working.marks(frame),
        case=working.marks(frame, "load_case", working.STEP),
        station=working.STATION,
        shear=working.number(frame, "shear_kn"),
    )
    shear = pl.col("shear")
    reverses = (shear.max() > _NOISE) & (shear.min() < -_NOISE) & (pl.col("station").n_unique() > 1)
    return rows.with_columns(is_so=reverses.over("case")).select(pl.col("is_so").any().over("member")).to_series()
