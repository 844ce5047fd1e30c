"""The schedule and the forces, each as a table with the column map applied."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import polars as pl

from keyjoint.errors import InputError
from keyjoint_schedule.cells.spelling import listed
from keyjoint_schedule.ifc.detection import is_model
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.load_cases.member_forces import takes_moment
from keyjoint_schedule.load_cases.working_columns import FORCES
from keyjoint_schedule.options import JobOptions, ReadOptions
from keyjoint_schedule.schedule import InputFile
from keyjoint_schedule.setup.column_map import JOIN_COLUMNS, LOAD_COLUMNS, Entry
from keyjoint_schedule.tables.headers import Vocabulary
from keyjoint_schedule.tables.table import Table, read_table, read_tables, with_constants


def joints_vocabulary(options: ReadOptions, has_forces: bool) -> Vocabulary:
    """A constant load goes with the load cases."""
    entries = {
        name: replace(entry, value=None) if has_forces and name in LOAD_COLUMNS else entry
        for name, entry in options.whole_map.columns.items()
    }
    return Vocabulary(entries, options.whole_map.ignore)


def read_joints(
    file: InputFile, vocabulary: Vocabulary, job: JobOptions, limits: ReadLimits, has_forces: bool
) -> Table:
    return mapped_joints(read_table(file, vocabulary, job.reading, limits), job, has_forces)


def mapped_joints(joints: Table, job: JobOptions, has_forces: bool) -> Table:
    job.require_agreement(joints.beside_rows, joints.name)
    entries = joints_vocabulary(job.reading, has_forces).entries
    _require_mapped(entries, joints, excused=LOAD_COLUMNS if has_forces else ())
    return completed(joints, entries)


def forces_vocabulary(options: ReadOptions, marks: pl.Series | None = None) -> Vocabulary:
    """[columns] serves for what [forces] does not name."""
    mapping = options.whole_map
    shared = {name: entry for name, entry in mapping.columns.items() if name in JOIN_COLUMNS + LOAD_COLUMNS}
    return Vocabulary(shared | dict(mapping.forces), mapping.ignore, is_forces=True, marks=marks)


def read_forces(file: InputFile, joints: Table, job: JobOptions, limits: ReadLimits) -> list[Table]:
    """One table, or an export's several."""
    if is_model(file):
        raise InputError(f"{file.name} is an IFC model: give the forces as a table")
    marks = [joints.frame[name].alias("id") for name in ("id", "member") if name in joints.frame.columns]
    vocabulary = forces_vocabulary(job.reading, pl.concat(marks) if marks else None)
    vocabulary = replace(vocabulary, reads_moment=takes_moment(joints.frame).any())
    parts = [mapped_forces(part, joints, job) for part in read_tables(file, vocabulary, job.reading, limits)]
    for name, entry in job.reading.whole_map.forces.items() if parts[0].program else ():
        # An export's own header would stand in for it unnoticed.
        if name in FORCES and all(part.entries.get(name, entry).is_preset for part in parts):
            _require_mapped({name: entry}, replace(parts[0], frame=pl.DataFrame()), excused=())
    return parts


def mapped_forces(forces: Table, joints: Table, job: JobOptions) -> Table:
    job.require_agreement(forces.beside_rows, forces.name)
    entries, own = forces_vocabulary(job.reading).entries, job.reading.whole_map.forces
    elsewhere = [name for name in entries if name not in own and name in (*JOIN_COLUMNS, *joints.frame.columns)]
    _require_mapped(entries, forces, excused=elsewhere)
    return completed(forces, entries)


def completed(table: Table, entries: Mapping[str, Entry]) -> Table:
    """With the map's constants."""
    constants = [f"{name} {entry.value}" for name, entry in entries.items() if entry.value is not None]
    if table.is_result or not constants:
        return table
    notes = [*table.notes, f"From the column map: {', '.join(constants)}."]
    return replace(table, frame=with_constants(table.frame, entries), notes=notes)


def _require_mapped(entries: Mapping[str, Entry], table: Table, excused: Collection[str]) -> None:
    """A column that the map expects and the file has lost would otherwise take its default unnoticed."""
    for name, entry in () if table.is_result else entries.items():
        if entry.headers and not entry.is_optional and name not in (*table.frame.columns, *excused):
            raise InputError(
                f"{table.name} has no column {listed(entry.headers)}, which the column map names for {name}: "
                "correct the map, or add optional = true to that entry"
            )
