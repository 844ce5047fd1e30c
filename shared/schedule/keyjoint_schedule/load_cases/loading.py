"""The steps from a table of joints to its design load cases."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

import polars as pl

from keyjoint.errors import InputError
from keyjoint_schedule.cautions import Caution
from keyjoint_schedule.cautions.catalogue.forces import unread_table
from keyjoint_schedule.exports.members import marks_in, of_the_schedule
from keyjoint_schedule.exports.rows import described, is_summary
from keyjoint_schedule.exports.unread_tables import unread_tables_with
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.load_cases import working_columns as working
from keyjoint_schedule.load_cases.combining import require_room
from keyjoint_schedule.load_cases.concerns import with_joints_named
from keyjoint_schedule.load_cases.design_forces import require_every_case, sorted_out
from keyjoint_schedule.load_cases.expansion import expanded
from keyjoint_schedule.load_cases.joining import joined, named_apart, with_joint_numbers
from keyjoint_schedule.load_cases.model_marks import model_marks, with_model_marks
from keyjoint_schedule.load_cases.per_metre import in_totals
from keyjoint_schedule.load_cases.review import Review
from keyjoint_schedule.load_cases.senses import with_senses
from keyjoint_schedule.load_cases.unused_forces import without_read_moments
from keyjoint_schedule.options import JobOptions, ReadOptions
from keyjoint_schedule.schedule import FILE, FORCES_FILE, ROW, InputFile
from keyjoint_schedule.setup.actions import Combining
from keyjoint_schedule.tables.mapped import read_forces
from keyjoint_schedule.tables.marks import as_spelt_in
from keyjoint_schedule.tables.several import put_together, require_room_together, taken_apart
from keyjoint_schedule.tables.table import Table

# These ask for no step of their own.
_IDLE = {working.JOINT, working.IS_STANDING, working.KIND, working.STATION, working.END, working.MODEL_MARK}
_MOST_NAMED = 20


def with_load_cases(
    joints: Table, forces: InputFile | Sequence[InputFile] | None, job: JobOptions, limits: ReadLimits
) -> Table:
    """One row for each joint and design load case, with forces for the whole joint."""
    options, rules = job.reading, job.reading.parsed_setup.combining
    files, review = [forces] if isinstance(forces, InputFile) else forces or (), Review(options)
    schedules = [
        _with_own_cases(replace(part, frame=rows), options, bool(files), limits)
        for part, rows in taken_apart(joints, joints.frame, FILE)
    ]
    for each in schedules:
        review.add(each, each.frame)
    table = put_together(schedules, FILE)
    if joints.parts:
        table = replace(table, notes=joints.notes + table.notes, cautions=joints.cautions + table.cautions)
    if files:
        table, read = _with_forces(table, files, review, job, limits)
        table = replace(table, cautions=table.cautions + review.cautions([*schedules, *read]))
    else:
        table = replace(table, cautions=table.cautions + review.cautions(schedules))
        if not set(working.among(table.frame)) - _IDLE:
            return _plain(table)
        table = replace(table, frame=with_joint_numbers(table.frame))
    if working.has(table.frame, working.CASE):
        require_every_case(table.frame, rules, ", ".join(file.name for file in files) or joints.name)
    return expanded(table, options.parsed_setup, limits) if set(working.among(table.frame)) - _IDLE else _plain(table)


def _with_own_cases(joints: Table, options: ReadOptions, has_forces: bool, limits: ReadLimits) -> Table:
    rules = options.parsed_setup.combining
    joints = with_joints_named(sorted_out(described(joints, _named_cases(rules)), options, has_forces))
    if working.CASE in joints.frame.columns:
        require_room(joints.frame, rules, limits)
    return replace(joints, frame=in_totals(joints.frame))


def _with_forces(
    joints: Table, files: Sequence[InputFile], review: Review, job: JobOptions, limits: ReadLimits
) -> tuple[Table, list[Table]]:
    """The joined rows, and each file's table of forces."""
    read: list[list[Table]] = []
    for file in files:
        read.append(_forces_tables(file, joints, job, limits))
        require_room_together([joints, *chain(*read)] if len(files) > 1 or joints.parts else [joints], limits)
    known = marks_in([*chain(*read)])
    # Where one is an export, a joint's id may there be another member's mark.
    joints = with_model_marks(joints, next((parts[0] for parts in read if parts[0].program), read[0][0]), known)
    tables = []
    for file, parts in zip(files, read, strict=True):
        table = sorted_out(_as_one_table(file, parts, joints, known, job, limits), job.reading)
        tables.append(named_apart(table, [*joints.frame.columns, *([FORCES_FILE] if len(files) > 1 else [])]))
    cases = put_together(tables, FORCES_FILE, limits)
    _refuse_cases_in_both(joints, cases)
    table = with_joints_named(joined(joints, cases, limits))
    if working.CASE in table.frame.columns:
        require_room(table.frame, job.reading.parsed_setup.combining, limits)
    for part, rows in taken_apart(cases, table.frame, FORCES_FILE):
        review.add(part, rows)
    frame = table.frame if cases.parts else without_read_moments(table.frame, cases)
    return replace(table, frame=in_totals(frame)), tables


def _plain(table: Table) -> Table:
    return replace(table, frame=table.frame.drop(working.among(table.frame)))


def _named_cases(rules: Combining) -> set[str]:
    return {*rules.cases, *rules.ignored}


def _forces_tables(file: InputFile, joints: Table, job: JobOptions, limits: ReadLimits) -> list[Table]:
    named, read = _named_cases(job.reading.parsed_setup.combining), read_forces(file, joints, job, limits)
    return [with_senses(described(part, named)) for part in [each for each in read if not is_summary(each)] or read]


def _as_one_table(
    file: InputFile, parts: list[Table], joints: Table, known: pl.Series, job: JobOptions, limits: ReadLimits
) -> Table:
    """`known` are the marks in all the forces."""
    unread = _marks_in_unread_tables(joints.frame, known, parts, file, job, limits)
    try:
        cases = of_the_schedule(parts, joints.frame) if parts[0].program else parts[0]
    except InputError as error:
        raise InputError(" ".join([f"{error}.", *map(str, unread)])) if unread else error from None
    return replace(cases, cautions=cases.cautions + unread)


def _marks_in_unread_tables(
    joints: pl.DataFrame, known: pl.Series, parts: list[Table], file: InputFile, job: JobOptions, limits: ReadLimits
) -> list[Caution]:
    if known.is_empty() or not parts[0].title:
        return []
    marks = model_marks(joints)
    missing = marks.filter(~as_spelt_in(known, marks).is_in(known.implode())).unique(maintain_order=True)
    if missing.is_empty():
        return []
    tables = unread_tables_with(missing, file, {part.title for part in parts}, job.reading.encoding, limits)
    return [
        unread_table(file.name, title, its_marks[:_MOST_NAMED]).about(joints.filter(marks.is_in(its_marks)))
        for title, its_marks in tables.items()
    ]


def _refuse_cases_in_both(joints: Table, cases: Table) -> None:
    """Nothing says at which station the schedule's cases act, or how their sense compares with an export's."""
    has_stations = any(working.STATION in table.frame.columns for table in (joints, cases))
    if has_stations and all(working.has(table.frame, working.CASE) for table in (joints, cases)):
        row = joints.frame.filter(pl.col(working.CASE).is_not_null())[ROW][0]
        raise InputError(
            f"both {joints.name}, as in row {row}, and {cases.name} have load cases that the setup combines: "
            "give them all in one of the two"
        )
