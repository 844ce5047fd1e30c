"""Whether the sign of a table's vertical shear tells up from down."""

from dataclasses import replace

import polars as pl

from keyjoint_schedule.cautions.catalogue.forces import assumed_sense
from keyjoint_schedule.cells.spelling import quoted
from keyjoint_schedule.exports.program import programs
from keyjoint_schedule.exports.recognition import found
from keyjoint_schedule.load_cases import working_columns as working
from keyjoint_schedule.setup.column_map import Entry
from keyjoint_schedule.tables.table import Table


def with_senses(table: Table) -> Table:
    """In an export it does not: a shear reverses along a member. The notes say how each force is taken."""
    entry = table.entries.get("shear_kn", Entry())
    has_sign = entry.has_sign
    headers = {column: header for header, column in table.columns_by_header.items()}
    if table.program is None:
        names = [name for program in programs() for name in program.vertical]
        if has_sign or not found(names, [headers.get("shear_kn", "")]):
            return table
        header = headers["shear_kn"]
        return replace(table, cautions=[*table.cautions, assumed_sense(table.name, header)], unsure_shear=header)

    taken = []
    if "compression_kn" in headers:
        is_reversed = table.entries.get("compression_kn", Entry()).sign < 0
        positive, negative = ("tension", "compression") if is_reversed else ("compression", "tension")
        is_reversing = table.program.axial_reverses_at_end_node and table.cells(table.program.nodes) is not None
        at_nodes = f" at the start node and {negative} at the end node" * is_reversing
        taken.append(f"{quoted(headers['compression_kn'])} is the axial force, and positive is {positive}{at_nodes}")
    if "shear_kn" in headers:
        sense = f"positive is {'upward' if entry.sign < 0 else 'downward'}, as the setup says" if has_sign else ""
        taken.append(f"{quoted(headers['shear_kn'])} is the vertical shear, and {sense or 'is checked in both senses'}")
    if "shear_horizontal_kn" in headers:
        taken.append(f"{quoted(headers['shear_horizontal_kn'])} is the horizontal shear, whose sign does not matter")
    flags = pl.lit(True).alias(working.IS_EXPORT), pl.lit(not has_sign).alias(working.BOTH_SENSES)
    note = f"{table.name} is an export of {table.program.name}: {'; '.join(taken)}."
    return replace(table, frame=table.frame.with_columns(flags), notes=[*table.notes, note])
