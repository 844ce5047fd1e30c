"""Putting the planks' reactions among the load cases, and leaving out the joints that a rule skips."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import polars as pl

from keyjoint.arrays import Flags
from keyjoint.errors import InputError
from keyjoint_schedule.cautions import Caution
from keyjoint_schedule.cautions.catalogue.rules import lower_own_shear
from keyjoint_schedule.cautions.joints import MOST_NAMED, in_words, labels_of, named
from keyjoint_schedule.cautions.marking import without_joints
from keyjoint_schedule.cells.spelling import counted
from keyjoint_schedule.load_cases.plain_join import FORCES_ROW
from keyjoint_schedule.rules.cells import filled, is_given, numbers, texts, with_problems
from keyjoint_schedule.rules.parsing import ADD, REPLACE
from keyjoint_schedule.rules.reactions import ASSUMED, Case, Reaction, Reactions, figure
from keyjoint_schedule.tables.table import Table

# Each joint's place in the schedule, which its load cases carry through the join.
PLACE = "\ue000place"
_SAME_SHEAR = 0.005


def with_reactions(loaded: Table, joints: pl.DataFrame, found: Reactions, has_forces: bool) -> Table:
    """`joints` are the rows as they were before the forces were joined to them."""
    frame = loaded.frame
    places = frame[PLACE].cast(pl.Int64).to_list()
    reaction = {row: found.by_row[place] for row, place in enumerate(places) if place in found.by_row}
    frame = with_problems(
        frame, {row: found.problems[place] for row, place in enumerate(places) if place in found.problems}
    )
    # A result that is submitted again has its reactions in it already.
    has_reaction = texts(frame, "load_sum").str.contains(ASSUMED, literal=True).fill_null(False).to_numpy()
    was_force = is_given(frame, FORCES_ROW)
    is_force = was_force & ~has_reaction & has_forces
    has_shear = is_given(frame, "shear_kn")
    forces = {row: each for row, each in reaction.items() if is_force[row]}
    for rule in (each.rule for each in forces.values() if each.rule.forces is None):
        raise InputError(
            f"the forces and the setup's {rule.title} both load the same ends: "
            f'give that rule forces = "{ADD}" or forces = "{REPLACE}"'
        )
    added = {row: each for row, each in forces.items() if each.rule.forces == ADD}
    empty = {row: each.heaviest for row, each in reaction.items() if not was_force[row] and not has_shear[row]}
    own = {row: each for row, each in reaction.items() if not is_force[row] and has_shear[row]}

    shears = numbers(frame, "shear_kn")
    lifted = {row: each.lightest for row, each in added.items() if shears[row] < 0}
    # The floor's loads act without the table's too, and then without any compression that those bring.
    alone = {places[row]: row for row in reversed(added)}
    for row in (*empty, *own):
        alone.pop(places[row], None)
    bare = joints[list(alone)].drop("shear_kn", strict=False)
    parts = [
        _with_shears(bare, dict(enumerate(added[row].heaviest for row in alone.values()))),
        _with_shears(frame, empty | {row: each.heaviest for row, each in added.items()}),
        _with_shears(frame[list(lifted)], dict(enumerate(lifted.values()))),
    ]
    order = np.argsort([*alone.values(), *range(frame.height), *lifted], kind="stable")
    whole = pl.concat([parts[1].clear(), *parts], how="diagonal_relaxed")[order]

    counts = {
        "Rows that get their shear from [[loads]]": len(empty) + len(alone),
        "Force rows to which a plank's reaction is added": len(added),
        "Force rows that replace a plank's reaction": len(forces) - len(added),
    }
    notes = [f"{words}: {count:,}." for words, count in counts.items() if count]
    notes += [f"{ASSUMED}."] if empty or added else []
    cautions = found.cautions + _lower_own_shears(frame, {row: each for row, each in own.items() if not was_force[row]})
    return replace(loaded, frame=whole, notes=loaded.notes + notes, cautions=loaded.cautions + cautions)


def without_skipped(loaded: Table, is_skipped: Flags) -> Table:
    if not is_skipped.any():
        return loaded
    if is_skipped.all():
        raise InputError("the setup's rules skip every joint, so there is nothing to check")
    skipped = pl.Series(np.flatnonzero(is_skipped)).implode()
    goes = pl.col(PLACE).cast(pl.Int64).is_in(skipped).fill_null(False)
    frame, gone = loaded.frame.filter(~goes), loaded.frame.filter(goes)
    joints = named(labels_of(gone))
    names = in_words(joints["joints"], joints["joint_count"], MOST_NAMED)
    notes = [
        f"Left out by skip = true, and not checked: {counted(int(is_skipped.sum()), 'row')}.",
        f"The joints that are skipped: {names}.",
    ]
    return replace(
        loaded, frame=frame, notes=[*loaded.notes, *notes], cautions=without_joints(loaded.cautions, gone, frame)
    )


def _with_shears(frame: pl.DataFrame, cases: Mapping[int, Case]) -> pl.DataFrame:
    """Each of these rows with the case added to its shear. A shear that is no number stays, to be refused."""
    shears = np.where(is_given(frame, "shear_kn"), numbers(frame, "shear_kn"), 0.0)
    is_text = texts(frame, "shear_kn").cast(pl.Float64, strict=False).is_null().to_numpy() & is_given(frame, "shear_kn")
    names, sums = texts(frame, "load_case").to_list(), texts(frame, "load_sum").to_list()
    is_changed = np.zeros(frame.height, dtype=np.bool_)
    for row, case in cases.items():
        if is_text[row] or not np.isfinite(shears[row]):
            continue
        if shears[row]:
            total = round(shears[row] + case.shear_kn, 6)
            case = replace(case, shear_kn=total, terms=f"{figure(shears[row])} from the forces + {case.terms}")
        is_changed[row], shears[row] = True, case.shear_kn
        names[row] = " + ".join(filter(None, (names[row], case.name)))
        sums[row] = "; ".join(filter(None, (sums[row], case.load_sum)))
    for cells in (
        pl.Series("load_case", names, pl.String),
        pl.Series("shear_kn", shears),
        pl.Series("load_sum", sums, pl.String),
    ):
        frame = filled(frame, cells, is_changed)
    return frame


def _lower_own_shears(frame: pl.DataFrame, own: Mapping[int, Reaction]) -> list[Caution]:
    """Rows whose own shear is under their reaction, as where the loads have been raised since a draft was saved."""
    shears = numbers(frame, "shear_kn")
    lower = [row for row, each in own.items() if shears[row] < each.heaviest.shear_kn - _SAME_SHEAR]
    return [lower_own_shear(len(lower)).about(frame[lower])] if lower else []
