"""No force is dropped in silence: one that is not read stops the job, or becomes a caution."""

from collections.abc import Sequence

import polars as pl

from keyjoint.errors import InputError
from keyjoint_schedule.cautions import Caution
from keyjoint_schedule.cautions.catalogue.forces import axial_option_unused, unused_force, unused_moment
from keyjoint_schedule.cells.spelling import listed
from keyjoint_schedule.load_cases import working_columns as working
from keyjoint_schedule.options import ReadOptions
from keyjoint_schedule.tables.stray_forces import Stray
from keyjoint_schedule.tables.table import Table

_NOISE = 1e-6  # analysis programs print 3E-14 for 0


def unused_force_cautions(tables: Sequence[Table], options: ReadOptions) -> list[Caution]:
    """Raises InputError for an unused axial force where no table gives a compression."""
    refuse_unread_axial(tables)
    return [caution for table in tables for caution in stray_cautions(table)] + idle_option(tables, options)


def refuse_unread_axial(tables: Sequence[Table]) -> None:
    if any(working.has(table.frame, "compression_kn") for table in tables):
        return
    for table in tables:
        strays = (stray for stray in table.stray_forces if stray.kind == "axial")
        if axial := [stray.header for stray in strays if acting_rows(table.frame, stray).any()]:
            raise InputError(
                f"{table.name} has the axial force {listed(axial)}, and does not say which sign is tension. Give the "
                "option axial_positive (--axial-positive tension, or --axial-positive compression), or name the "
                "column compression_kn, where tension is negative. If it does not act across the joint, list it "
                "under ignore in a setup file"
            )


def stray_cautions(table: Table) -> list[Caution]:
    """For the forces and the moments that are not used, and are not 0."""
    acting = {stray: rows for stray in table.stray_forces if (rows := _unused_rows(table.frame, stray)).any()}
    cautions = []
    for entry, is_moment in ((unused_force, False), (unused_moment, True)):
        if strays := [stray for stray in acting if (stray.kind == "moment") == is_moment]:
            loaded = table.frame.filter(pl.any_horizontal(acting[stray] for stray in strays))
            cautions.append(entry(table.name, [stray.header for stray in strays]).about(loaded))
    return cautions


def without_read_moments(rows: pl.DataFrame, forces: Table) -> pl.DataFrame:
    """The joined rows, without an export's own column of moments if moment_knm has all of it."""
    is_read = working.IS_MEMBERS_MOMENT in rows.columns
    bending = [stray for stray in forces.stray_forces if stray.is_bending and is_read]
    read = {stray.column for stray in bending if not _unused_rows(rows, stray).any()}
    return pl.DataFrame([cells for cells in rows if cells.name not in read]) if read else rows


def _unused_rows(frame: pl.DataFrame, stray: Stray) -> pl.Series:
    acts = acting_rows(frame, stray)
    return acts & ~frame.select(working.flag(frame, working.HAS_USED_MOMENT)).to_series() if stray.is_bending else acts


def acting_rows(frame: pl.DataFrame, stray: Stray) -> pl.Series:
    """Whether the force is other than 0 in each row."""
    if stray.column not in frame.columns:
        return pl.repeat(False, frame.height, eager=True)
    cells = (
        frame.get_column(stray.column).alias("").cast(pl.String).str.replace(",", ".", literal=True).str.strip_chars()
    )
    sizes = cells.cast(pl.Float64, strict=False).abs()
    if sizes.null_count() == cells.null_count():
        return (sizes > _NOISE).fill_null(False)
    return (sizes > _NOISE).fill_null(cells.str.contains(r"^[\W\d]*[1-9]")).fill_null(False)


def idle_option(tables: Sequence[Table], options: ReadOptions) -> list[Caution]:
    """The user may believe that it has reversed a column whose sign we know otherwise."""
    sense = options.axial_positive
    if sense is None or any(table.has_read_axial or table.is_result for table in tables):
        return []
    known = [
        table.program.axial_positive if table.program else "compression"
        for table in tables
        if working.has(table.frame, "compression_kn")
    ]
    if all(each == sense for each in known):
        return []
    return [axial_option_unused(sense)]
