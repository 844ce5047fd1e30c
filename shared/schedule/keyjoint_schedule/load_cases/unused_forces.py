"""No force is dropped in silence: one that is not read stops the job, or becomes a caution."""

from collections.abc import Sequence
from typing import Any

import polars as pl

from keyjoint.errors import InputError
from keyjoint_schedule.cautions.catalogue.forces import unused_force, unused_moment
from keyjoint_schedule.cells.spelling import listed
from keyjoint_schedule.load_cases import working_columns as working
from keyjoint_schedule.options import ReadOptions
from keyjoint_schedule.tables.stray_forces import Stray
from keyjoint_schedule.tables.table import Table

_NOISE = 1e-6  # analysis programs print 3E-14 for 0


def unused_force_cautions(tables: Sequence[Table], options: ReadOptions) -> list[Any]:
    """Raises InputError for an unused axial force where no table gives a compression."""
    has_compression = any(working.has(table.frame, "compression_kn") for table in tables)
    cautions: list[Any] = []
    for table in tables:
        acting = [stray for stray in table.stray_forces if acting_rows(table.frame, stray).any()]
        axial = [stray.header for stray in acting if stray.kind == "axial"]
        if axial and not has_compression:
            raise InputError(
                f"{table.name} has the axial force {listed(axial)}, and does not say which sign is tension. Give the "
                "option axial_positive (--axial-positive tension, or --axial-positive compression), or name the "
                "column compression_kn, where tension is negative. If it does not act across the joint, list it "
                "under ignore in a setup file"
            )
        forces = [stray for stray in acting if stray.kind != "moment"]
        moments = [stray for stray in acting if stray.kind == "moment"]
        for entry, strays in ((unused_force, forces), (unused_moment, moments)):
            if strays:
                rows = table.frame.filter(pl.any_horizontal(acting_rows(table.frame, stray) for stray in strays))
                cautions.append(entry(table.name, [stray.header for stray in strays]).about(rows))
    return cautions + _idle_option(tables, options)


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


def _idle_option(tables: Sequence[Table], options: ReadOptions) -> list[str]:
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
    return [
        f"The option axial_positive, {sense}, is not applied: it serves only a column such as P or N_Ed of your own. "
        "To reverse any other, give compression_kn a sign in the setup."
    ]
