"""The join of two plain frames, for programs. Files go through `load_cases.loading`."""

import polars as pl

from keyjoint_schedule.load_cases import working_columns as working
from keyjoint_schedule.load_cases.joining import joined
from keyjoint_schedule.load_cases.working_columns import FORCES_ROW as FORCES_ROW
from keyjoint_schedule.tables.table import Table


def join_forces(joints: pl.DataFrame, forces: pl.DataFrame, name: str) -> tuple[pl.DataFrame, list[str]]:
    """Each joint with its load cases, and the notes. `name` is the forces file's."""
    table = joined(Table(joints, []), Table(forces, [], name=name))
    return table.frame.drop(working.among(table.frame)), [*table.notes, *map(str, table.cautions)]
