"""The way in for every schedule file."""

from dataclasses import replace

import polars as pl

from keyjoint.columns import COLUMNS
from keyjoint_schedule.cells.spelling import storable
from keyjoint_schedule.ifc.detection import is_model
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.load_cases.loading import with_load_cases
from keyjoint_schedule.load_cases.plain_join import FORCES_ROW
from keyjoint_schedule.options import JobOptions, ReadOptions
from keyjoint_schedule.rules import carried_columns
from keyjoint_schedule.rules.applying import with_rules
from keyjoint_schedule.schedule import INDEX, PROBLEM, InputFile, Schedule, input_columns
from keyjoint_schedule.sources.grid import many_rows
from keyjoint_schedule.tables.mapped import completed, joints_vocabulary, read_joints
from keyjoint_schedule.tables.resubmission import marked
from keyjoint_schedule.tables.table import Table


def read_schedule(
    file: InputFile, forces: InputFile | None, job: JobOptions, limits: ReadLimits, is_design: bool = False
) -> Schedule:
    """Raises InputError where the file cannot be used at all. In a design, the joints are yet to get their details."""
    file, forces = with_storable_name(file), forces and with_storable_name(forces)
    rules = job.reading.parsed_setup.rules
    vocabulary = replace(joints_vocabulary(job.reading, has_forces=forces is not None), supplied=rules.columns)
    if is_model(file):
        joints = completed(_read_model(file, job.reading, limits), vocabulary.entries)
    else:
        joints = read_joints(file, vocabulary, job, limits, has_forces=forces is not None)

    def load(table: Table) -> Table:
        return with_load_cases(table, forces, job, limits)

    loaded = with_rules(joints, job, load, forces is not None, is_design) if rules else load(joints)

    if loaded.frame.height > limits.max_rows:
        raise many_rows(f"{file.name} with its forces", loaded.frame.height, limits)
    return as_schedule(loaded, pl.int_range(1, loaded.frame.height + 1, eager=True))


def as_schedule(loaded: Table, index: pl.Series) -> Schedule:
    frame, notes = loaded.frame, list(loaded.notes)
    ours = {*COLUMNS, FORCES_ROW, *carried_columns(frame.columns)}
    if unused := [name for name in input_columns(frame) if name not in ours]:
        notes.append(f"Columns not used: {', '.join(unused)}.")
    frame = frame.with_columns(index.alias(INDEX), marked(frame[PROBLEM]))
    return Schedule(frame, list(map(storable, notes)), [storable(str(each)) for each in loaded.cautions])


def with_storable_name(file: InputFile) -> InputFile:
    return replace(file, name=storable(file.name))


def _read_model(file: InputFile, options: ReadOptions, limits: ReadLimits) -> Table:
    from keyjoint_schedule.ifc.reading import read_model

    model = read_model(file, limits, options.encoding, options.parsed_setup.rules)
    notes = [note for note in model.notes if not note.startswith("Columns not used")]
    return Table(model.frame.drop(INDEX), notes, cautions=model.cautions, name=file.name)
