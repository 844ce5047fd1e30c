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
from keyjoint_schedule.rules.parsing import POUR
from keyjoint_schedule.rules.statics import has_statics, with_draft_headers
from keyjoint_schedule.schedule import (
    ACCEPTED_POINTS,
    FILE,
    FORCES_FILE,
    INDEX,
    OPEN_POINTS,
    PROBLEM,
    InputFile,
    Schedule,
    distinct_names,
    input_columns,
)
from keyjoint_schedule.setup.accepted import Acceptance
from keyjoint_schedule.sources.grid import many_rows
from keyjoint_schedule.tables.mapped import completed, joints_vocabulary, read_joints
from keyjoint_schedule.tables.resubmission import marked
from keyjoint_schedule.tables.several import (
    put_together,
    require_room_together,
    require_usable_together,
    with_column_free,
)
from keyjoint_schedule.tables.table import Table
from keyjoint_schedule.tables.unused import distinct_name


def read_schedule(
    file: InputFile | Sequence[InputFile],
    forces: InputFile | Sequence[InputFile] | None,
    job: JobOptions,
    limits: ReadLimits,
    is_design: bool = False,
) -> Schedule:
    """The joints of one or several schedules and models, under the forces of any tables.

    Raises InputError where a file cannot be used at all. In a design, the joints are yet to get their details.
    """
    files, forces_files = as_files(file), as_files(forces)
    require_usable_together(files, forces_files, limits)
    rules, joints = job.reading.parsed_setup.rules, _read_joints(files, job, limits, bool(forces_files))

    def load(table: Table, options: JobOptions = job) -> Table:
        return with_load_cases(table, forces_files, options, limits)

    is_ruled = rules or has_statics(joints.frame)
    loaded = with_rules(joints, job, load, bool(forces_files), is_design) if is_ruled else load(joints)
    if loaded.frame.height > limits.max_rows:
        raise many_rows(f"{joints.name} with its forces", loaded.frame.height, limits)
    index, accepted = pl.int_range(1, loaded.frame.height + 1, eager=True), job.reading.parsed_setup.accepted
    return as_schedule(loaded, index, accepted, naming_columns(len(files), len(forces_files)))


def as_files(given: InputFile | Sequence[InputFile] | None) -> list[InputFile]:
    """Each under a name of its own that can be stored."""
    files = [given] if isinstance(given, InputFile) else list(given or ())
    names = distinct_names(storable(file.name) for file in files)
    return [replace(file, name=name) for file, name in zip(files, names, strict=True)]


def naming_columns(schedules: int, forces: int) -> list[str]:
    """Those that name a row's files, in a job with so many."""
    return [name for name, count in ((FILE, schedules), (FORCES_FILE, forces)) if count > 1]


def _read_joints(files: list[InputFile], job: JobOptions, limits: ReadLimits, has_forces: bool) -> Table:
    """The models' joints come first."""
    vocabulary = replace(joints_vocabulary(job.reading, has_forces), supplied=job.reading.parsed_setup.rules.columns)
    models = [file for file in files if is_model(file)]
    tables = [completed(table, vocabulary.entries) for table in _read_models(models, job.reading, limits)]
    for file in (file for file in files if file not in models):
        table = with_draft_headers(read_joints(file, vocabulary, job, limits, has_forces))
        tables.append(with_column_free(table, FILE) if len(files) > 1 else table)
        require_room_together(tables, limits)
    return put_together(tables, FILE, limits)


def as_schedule(
    loaded: Table, index: pl.Series, accepted: Sequence[Acceptance] = (), naming: Sequence[str] = ()
) -> Schedule:
    """`naming` are the columns that name the rows' files."""
    frame, notes, cautions = loaded.frame, list(loaded.notes), merged(loaded.cautions)
    if loaded.is_result:
        cautions += carried_points(frame)
        frame = frame.drop(OPEN_POINTS, ACCEPTED_POINTS, strict=False)
    clashing = [name for name in frame.columns if name.lower() in (OPEN_POINTS, ACCEPTED_POINTS)]
    frame = frame.rename({name: distinct_name(f"{name} (own)", frame.columns) for name in clashing})
    ours = {*COLUMNS, FORCES_ROW, POUR, *naming, *carried_columns(frame.columns)}
    if unused := [name for name in input_columns(frame) if name not in ours]:
        notes.append(f"Columns not used: {', '.join(unused)}.")
    frame = frame.with_columns(index.alias(INDEX), marked(frame[PROBLEM]))
    headers = {column: header for header, column in loaded.columns_by_header.items()}
    return with_cautions(Schedule(frame, list(map(storable, notes)), headers=headers), cautions, accepted)


def with_storable_name(file: InputFile) -> InputFile:
    return replace(file, name=storable(file.name))


def _read_models(files: list[InputFile], options: ReadOptions, limits: ReadLimits) -> list[Table]:
    if not files:
        return []
    from keyjoint_schedule.ifc.reading import models_table

    return [models_table(files, limits, options.encoding, options.parsed_setup.rules)]
