"""The steps from a table of joints to its design load cases."""

from dataclasses import replace

import polars as pl

from keyjoint.errors import InputError
from keyjoint_schedule.exports.members import of_the_schedule
from keyjoint_schedule.exports.rows import described
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.load_cases import working_columns as working
from keyjoint_schedule.load_cases.concerns import with_joints_named
from keyjoint_schedule.load_cases.design_forces import require_every_case, sorted_out
from keyjoint_schedule.load_cases.expansion import expanded
from keyjoint_schedule.load_cases.joining import joined, named_apart, with_joint_numbers
from keyjoint_schedule.load_cases.per_metre import in_totals
from keyjoint_schedule.load_cases.review import Review
from keyjoint_schedule.load_cases.senses import with_senses
from keyjoint_schedule.options import JobOptions
from keyjoint_schedule.schedule import ROW, InputFile
from keyjoint_schedule.tables.mapped import read_forces
from keyjoint_schedule.tables.table import Table

# These ask for no step of their own.
_IDLE = {working.JOINT, working.IS_STANDING, working.KIND, working.STATION, working.END}


def with_load_cases(joints: Table, forces: InputFile | None, job: JobOptions, limits: ReadLimits) -> Table:
    """One row for each joint and design load case, with forces for the whole joint."""
    options, rules = job.reading, job.reading.parsed_setup.combining
    joints = with_joints_named(sorted_out(described(joints), options, forces is not None))
    joints = replace(joints, frame=in_totals(joints.frame))
    review = Review(options)
    review.add(joints, joints.frame)
    if forces is None:
        table = replace(joints, cautions=joints.cautions + review.cautions([joints]))
        if not set(working.among(table.frame)) - _IDLE:
            return _plain(table)
        table = replace(table, frame=with_joint_numbers(table.frame))
    else:
        cases = named_apart(sorted_out(_forces_table(forces, joints, job, limits), options), joints.frame.columns)
        _refuse_cases_in_both(joints, cases)
        table = with_joints_named(joined(joints, cases))
        review.add(cases, table.frame)
        cautions = table.cautions + review.cautions([joints, cases])
        table = replace(table, frame=in_totals(table.frame), cautions=cautions)
    if working.has(table.frame, working.CASE):
        require_every_case(table.frame, rules, forces.name if forces else joints.name)
    return expanded(table, options.parsed_setup, limits) if set(working.among(table.frame)) - _IDLE else _plain(table)


def _plain(table: Table) -> Table:
    return replace(table, frame=table.frame.drop(working.among(table.frame)))


def _forces_table(file: InputFile, joints: Table, job: JobOptions, limits: ReadLimits) -> Table:
    parts = [with_senses(described(part)) for part in read_forces(file, joints, job, limits)]
    return of_the_schedule(parts, joints.frame) if parts[0].program else parts[0]


def _refuse_cases_in_both(joints: Table, cases: Table) -> None:
    """Nothing says at which station the schedule's cases act, or how their sense compares with an export's."""
    has_stations = any(working.STATION in table.frame.columns for table in (joints, cases))
    if has_stations and all(working.has(table.frame, working.CASE) for table in (joints, cases)):
        row = joints.frame.filter(pl.col(working.CASE).is_not_null())[ROW][0]
        raise InputError(
            f"both {joints.name}, as in row {row}, and {cases.name} have load cases that the setup combines: "
            "give them all in one of the two"
        )
