"""The rules in their order: cells are filled before the forces are joined, and reactions are put in after."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import polars as pl

from keyjoint.errors import InputError
from keyjoint_schedule.load_cases.design_forces import AbsentCasesError
from keyjoint_schedule.options import JobOptions
from keyjoint_schedule.rules.assigning import assign
from keyjoint_schedule.rules.held_ends import with_assumed_moments, with_supports_heeded
from keyjoint_schedule.rules.loading import PLACE, with_reactions, without_skipped
from keyjoint_schedule.rules.parsing import ADD
from keyjoint_schedule.rules.reactions import reactions
from keyjoint_schedule.setup.actions import PERMANENT, VARIABLE, Action, case_key
from keyjoint_schedule.tables.table import Table

_LEAST_GAMMA = 0.5  # that a setup may give


def with_rules(
    joints: Table, job: JobOptions, load: Callable[..., Table], has_forces: bool = False, is_design: bool = False
) -> Table:
    """`load` makes a row for each joint and load case. It takes the table and, if they are not the job's, options."""
    setup = job.reading.parsed_setup
    assigned = assign(joints.frame, setup.rules, job.solving, is_design)
    frame = assigned.frame.with_columns(pl.int_range(pl.len()).alias(PLACE))
    notes, cautions = joints.notes + assigned.notes, joints.cautions + assigned.cautions
    tables, psi0 = _loaded(replace(joints, frame=frame, notes=notes, cautions=cautions), job, load)
    loaded, *accompanying = (with_assumed_moments(without_skipped(each, assigned.is_skipped)) for each in tables)
    if setup.rules.loads or setup.rules.weights or setup.rules.plan_loads:
        found = reactions(frame, setup.rules.loads, setup.combining.factors, assigned.is_skipped, setup.rules, psi0)
        loaded = with_reactions(loaded, frame, found, has_forces, *(each.frame for each in accompanying))
    return with_supports_heeded(replace(loaded, frame=loaded.frame.drop(PLACE)))


def _loaded(joints: Table, job: JobOptions, load: Callable[..., Table]) -> tuple[list[Table], float | None]:
    """The forces and, if [actions] gives the floors' variable load a psi0, the same where none of their cases leads.

    The floors' own loads are the cases Permanent and Variable, which the forces need not have.
    """
    setup = job.reading.parsed_setup
    try:
        return [load(joints)], None
    except AbsentCasesError as error:
        absent = set(map(case_key, error.cases))
        floors = {
            each.kind: each
            for each in setup.combining.actions
            if case_key(each.name) == each.kind and each.kind in absent
        }
        if not any(rule.forces == ADD for rule in setup.rules.loads):
            raise
        if not absent == floors.keys() <= {PERMANENT, VARIABLE}:
            raise InputError(f"{error}. To give the floors' own variable load a psi0, name it Variable") from None
    actions = {name: given for name, given in setup.document["actions"].items() if case_key(name) not in absent}
    leading = load(joints, _with_actions(job, actions))
    if VARIABLE not in floors:
        return [leading], None
    by_key = {case_key(each.name): each for each in setup.combining.actions}
    reduced = {name: _accompanying(given, by_key[case_key(name)]) for name, given in actions.items()}
    return [leading, load(joints, _with_actions(job, reduced))], floors[VARIABLE].psi0


def _accompanying(given: object, action: Action) -> object:
    if action.kind != VARIABLE or not isinstance(given, Mapping):
        return given
    return {**given, "gamma": max(round(action.gamma * action.psi0, 6), _LEAST_GAMMA), "psi0": 1}


def _with_actions(job: JobOptions, actions: Mapping[str, Any]) -> JobOptions:
    setup = {**job.reading.parsed_setup.document, "actions": actions}
    return replace(job, reading=replace(job.reading, setup=setup))
