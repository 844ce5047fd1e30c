"""The way in for every schedule file."""

from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from keyjoint.columns import COLUMNS
from keyjoint_schedule.cautions import merged
from keyjoint_schedule.cautions.marking import carried_points, with_cautions
from keyjoint_schedule.cells.spelling import storable
from keyjoint_schedule.ifc.detection import is_model
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.load_cases.loading import with_load_cases
from keyjoint_schedule.load_cases.plain_join import FORCES_ROW
from keyjoint_schedule.options import JobOptions, ReadOptions
from keyjoint_schedule.rules import carried_columns
from keyjoint_schedule.rules.applying import with_rules
from keyjoint_schedule.schedule import ACCEPTED_POINTS, INDEX, OPEN_POINTS, PROBLEM, InputFile, Schedule, input_columns
from keyjoint_schedule.setup.accepted import Acceptance
from keyjoint_schedule.sources.grid import many_rows
from keyjoint_schedule.tables.mapped import completed, joints_vocabulary, read_joints
from keyjoint_schedule.tables.resubmission import marked
from keyjoint_schedule.tables.table import Table
from keyjoint_schedule.tables.unused import distinct_name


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
    return as_schedule(loaded, pl.int_range(1, loaded.frame.height + 1, eager=True), job.reading.parsed_setup.accepted)


def as_schedule(loaded: Table, index: pl.Series, accepted: Sequence[Acceptance] = ()) -> Schedule:
    frame, notes, cautions = loaded.frame, list(loaded.notes), merged(loaded.cautions)
    if loaded.is_result:
        cautions += carried_points(frame)
        frame = frame.drop(OPEN_POINTS, ACCEPTED_POINTS, strict=False)
    clashing = [name for name in frame.columns if name.lower() in (OPEN_POINTS, ACCEPTED_POINTS)]
    frame = frame.rename({name: distinct_name(f"{name} (own)", frame.columns) for name in clashing})
    ours = {*COLUMNS, FORCES_ROW, *carried_columns(frame.columns)}
    if unused := [name for name in input_columns(frame) if name not in ours]:
        notes.append(f"Columns not used: {', '.join(unused)}.")
    frame = frame.with_columns(index.alias(INDEX), marked(frame[PROBLEM]))
    headers = {column: header for header, column in loaded.columns_by_header.items()}
    return with_cautions(Schedule(frame, list(map(storable, notes)), headers=headers), cautions, accepted)


def with_storable_name(file: InputFile) -> InputFile:
    return replace(file, name=storable(file.name))


def _read_model(file: InputFile, options: ReadOptions, limits: ReadLimits) -> Table:
    from keyjoint_schedule.ifc.reading import model_table

    return model_table(file, limits, options.encoding, options.parsed_setup.rules)
