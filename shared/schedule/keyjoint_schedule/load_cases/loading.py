"""The steps from a table of joints to its design load cases."""

from dataclasses import replace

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
from keyjoint_schedule.options import JobOptions
from keyjoint_schedule.schedule import ROW, InputFile
from keyjoint_schedule.setup.actions import Combining
from keyjoint_schedule.tables.mapped import read_forces
from keyjoint_schedule.tables.marks import as_spelt_in
from keyjoint_schedule.tables.table import Table

# These ask for no step of their own.
_IDLE = {working.JOINT, working.IS_STANDING, working.KIND, working.STATION, working.END, working.MODEL_MARK}
_MOST_NAMED = 20


def with_load_cases(joints: Table, forces: InputFile | None, job: JobOptions, limits: ReadLimits) -> Table:
    """One row for each joint and design load case, with forces for the whole joint."""
    options, rules = job.reading, job.reading.parsed_setup.combining
    joints = with_joints_named(sorted_out(described(joints, _named_cases(rules)), options, forces is not None))
    if working.CASE in joints.frame.columns:
        require_room(joints.frame, rules, limits)
    joints = replace(joints, frame=in_totals(joints.frame))
    review = Review(options)
    review.add(joints, joints.frame)
    if forces is None:
        table = replace(joints, cautions=joints.cautions + review.cautions([joints]))
        if not set(working.among(table.frame)) - _IDLE:
            return _plain(table)
        table = replace(table, frame=with_joint_numbers(table.frame))
    else:
        joints, cases = _with_forces_table(forces, joints, job, limits)
        cases = named_apart(sorted_out(cases, options), joints.frame.columns)
        _refuse_cases_in_both(joints, cases)
        table = with_joints_named(joined(joints, cases, limits))
        if working.CASE in table.frame.columns:
            require_room(table.frame, rules, limits)
        review.add(cases, table.frame)
        cautions = table.cautions + review.cautions([joints, cases])
        table = replace(table, frame=in_totals(without_read_moments(table.frame, cases)), cautions=cautions)
    if working.has(table.frame, working.CASE):
        require_every_case(table.frame, rules, forces.name if forces else joints.name)
    return expanded(table, options.parsed_setup, limits) if set(working.among(table.frame)) - _IDLE else _plain(table)


def _plain(table: Table) -> Table:
    return replace(table, frame=table.frame.drop(working.among(table.frame)))


def _named_cases(rules: Combining) -> set[str]:
    return {*rules.cases, *rules.ignored}


def _with_forces_table(file: InputFile, joints: Table, job: JobOptions, limits: ReadLimits) -> tuple[Table, Table]:
    """The joints with the marks that the forces know them by, and the forces as one table."""
    named, read = _named_cases(job.reading.parsed_setup.combining), read_forces(file, joints, job, limits)
    parts = [with_senses(described(part, named)) for part in [each for each in read if not is_summary(each)] or read]
    known = marks_in(parts)
    joints = with_model_marks(joints, parts[0], known)
    unread = _marks_in_unread_tables(joints.frame, known, parts, file, job, limits)
    try:
        cases = of_the_schedule(parts, joints.frame) if parts[0].program else parts[0]
    except InputError as error:
        raise InputError(" ".join([f"{error}.", *map(str, unread)])) if unread else error from None
    return joints, replace(cases, cautions=cases.cautions + unread)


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
