"""Putting the planks' reactions among the load cases, and leaving out the joints that a rule skips."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import polars as pl

from keyjoint.arrays import Flags
from keyjoint.errors import InputError
from keyjoint_schedule.cautions import Caution
from keyjoint_schedule.cautions.catalogue.rules import forces_not_passed_on, lower_own_shear
from keyjoint_schedule.cautions.joints import MOST_NAMED, in_words, labels_of, named
from keyjoint_schedule.cautions.marking import without_joints
from keyjoint_schedule.cells.spelling import counted
from keyjoint_schedule.load_cases.plain_join import FORCES_ROW
from keyjoint_schedule.rules import STATICS, TRIMMER
from keyjoint_schedule.rules.cells import filled, is_given, numbers, texts, with_problems
from keyjoint_schedule.rules.end_forces import ASSUMES
from keyjoint_schedule.rules.parsing import ADD, REPLACE
from keyjoint_schedule.rules.reactions import ASSUMED, Case, Reaction, Reactions, figure
from keyjoint_schedule.tables.table import Table

# Each joint's place in the schedule, which its load cases carry through the join.
PLACE = "\ue000place"
_LEADS = "\ue000leads"
_SAME_SHEAR = 0.005


def with_reactions(
    loaded: Table, joints: pl.DataFrame, found: Reactions, has_forces: bool, accompanying: pl.DataFrame | None = None
) -> Table:
    """`joints` are the rows as they were before the forces were joined to them.

    `accompanying` are the loaded rows once more, but combined so that none of their variable cases leads.
    """
    frame, leads = _with_accompanying(loaded.frame, accompanying, found)
    places = frame[PLACE].cast(pl.Int64).to_list()
    if found.shapes is not None:
        frame, joints = frame.with_columns(found.shapes.gather(places)), joints.with_columns(found.shapes)
    reaction = {row: found.by_row[place] for row, place in enumerate(places) if place in found.by_row}
    frame = with_problems(
        frame, {row: found.problems[place] for row, place in enumerate(places) if place in found.problems}
    )
    # A result that is submitted again has its reactions in it already.
    has_reaction = texts(frame, "load_sum").str.contains(ASSUMES, literal=True).fill_null(False).to_numpy()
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
    empty = {row: each for row, each in reaction.items() if not was_force[row] and not has_shear[row]}
    own = {row: each for row, each in reaction.items() if not is_force[row] and has_shear[row]}

    is_upward = (numbers(frame, "shear_kn") < 0) | (numbers(frame, "moment_knm") < 0)
    lifted = {row: each.lightest for row, each in added.items() if is_upward[row] or each.lifts}
    lifted |= {row: each.lightest for row, each in empty.items() if each.lifts}
    # The floor's loads act without the table's too, and then without any compression that those bring.
    alone = {places[row]: row for row in reversed(added)}
    for row in (*empty, *own):
        alone.pop(places[row], None)
    bare = [(place, row, added[row].heaviest) for place, row in alone.items()]
    bare += [(place, row, added[row].lightest) for place, row in alone.items() if added[row].lifts]
    heaviest = {row: (leads[row] and each.accompanying) or each.heaviest for row, each in (empty | added).items()}
    unloaded = joints[[place for place, _, _ in bare]].drop("shear_kn", "moment_knm", strict=False)
    parts = [
        _with_shears(unloaded, dict(enumerate(case for _, _, case in bare))),
        _with_shears(frame, heaviest),
        _with_shears(frame[list(lifted)], dict(enumerate(lifted.values()))),
    ]
    order = np.argsort([*(row for _, row, _ in bare), *range(frame.height), *lifted], kind="stable")
    whole = pl.concat([parts[1].clear(), *parts], how="diagonal_relaxed")[order]

    counts = {
        "Rows that get their shear from [[loads]]": len(empty) + len(alone),
        "Ends that the floor's loads can lift, and which get a second row": sum(each.lifts for each in empty.values()),
        "Force rows to which a plank's reaction is added": len(added),
        "Force rows that replace a plank's reaction": len(forces) - len(added),
    }
    notes = [f"{words}: {count:,}." for words, count in counts.items() if count]
    notes += [f"{ASSUMED}."] if any(case.assumed == ASSUMED for case in heaviest.values()) else []
    cautions = found.cautions + _lower_own_forces(frame, {row: each for row, each in own.items() if not was_force[row]})
    on_trimmers = (texts(frame, "support") == TRIMMER).fill_null(False).to_numpy() & is_given(frame, STATICS)
    if rows := [row for row in forces if on_trimmers[row]]:
        cautions.append(forces_not_passed_on(len({places[row] for row in rows})).about(frame[rows]))
    return replace(loaded, frame=whole, notes=loaded.notes + notes, cautions=loaded.cautions + cautions)


def _with_accompanying(
    frame: pl.DataFrame, others: pl.DataFrame | None, found: Reactions
) -> tuple[pl.DataFrame, list[bool]]:
    """And for each row, whether one of its own cases leads, so that the floor's variable load only accompanies it."""
    if others is None:
        return frame, [False] * frame.height
    adding = [place for place, each in found.by_row.items() if each.rule.forces == ADD]
    is_added, keys = pl.col(PLACE).cast(pl.Int64).is_in(adding), [PLACE, "load_case"]
    others = others.filter(is_added)
    own = frame.join(others, on=keys, how="anti", nulls_equal=True, maintain_order="left")
    parts = [own.with_columns(is_added.alias(_LEADS)), others.with_columns(pl.lit(False).alias(_LEADS))]
    whole = pl.concat(parts, how="diagonal_relaxed").sort(pl.col(PLACE).cast(pl.Int64), maintain_order=True)
    return whole.drop(_LEADS), whole[_LEADS].fill_null(False).to_list()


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
    """Each of these rows with the case added to its shear and its moment. What is no number stays, to be refused."""
    shears, moments = (
        np.where(is_given(frame, name), texts(frame, name).cast(pl.Float64, strict=False).to_numpy(), 0.0)
        for name in ("shear_kn", "moment_knm")
    )
    names, sums = texts(frame, "load_case").to_list(), texts(frame, "load_sum").to_list()
    is_changed, is_bent = np.zeros((2, frame.height), dtype=np.bool_)
    for row, case in cases.items():
        if not np.isfinite(shears[row]):
            continue
        if shears[row]:
            total = round(shears[row] + case.shear_kn, 6)
            case = replace(case, shear_kn=total, terms=f"{figure(shears[row])} from the forces + {case.terms}")
        if case.moment_terms and np.isfinite(moments[row]):
            if moments[row]:
                terms = f"{figure(moments[row])} from the forces + {case.moment_terms}"
                case = replace(case, moment_knm=round(moments[row] + case.moment_knm, 6), moment_terms=terms)
            is_bent[row], moments[row] = True, case.moment_knm
        is_changed[row], shears[row] = True, case.shear_kn
        names[row] = " + ".join(filter(None, (names[row], case.name)))
        sums[row] = "; ".join(filter(None, (sums[row], case.load_sum)))
    for cells in (
        pl.Series("load_case", names, pl.String),
        pl.Series("shear_kn", shears),
        pl.Series("load_sum", sums, pl.String),
    ):
        frame = filled(frame, cells, is_changed)
    return filled(frame, pl.Series("moment_knm", moments), is_bent)


def _lower_own_forces(frame: pl.DataFrame, own: Mapping[int, Reaction]) -> list[Caution]:
    """Ends whose own forces fall short of their reactions, as where the loads have risen since a draft was saved."""
    shears, moments = numbers(frame, "shear_kn"), numbers(frame, "moment_knm")
    ends: dict[tuple[str | None, ...], list[int]] = defaultdict(list)
    labels = (
        list(zip(*(texts(frame, name).to_list() for name in ("id", "guid", "storey", STATICS)), strict=True))
        if own
        else []
    )
    for row in own:
        ends[labels[row] if labels[row][-1] else (str(row),)].append(row)
    lower = []
    for rows in ends.values():
        each = own[rows[0]]
        is_short = shears[rows].max() < each.heaviest.shear_kn - _SAME_SHEAR
        is_short |= each.lifts and shears[rows].min() > each.lightest.shear_kn + _SAME_SHEAR
        is_short |= bool(each.heaviest.moment_terms) and moments[rows].max() < each.heaviest.moment_knm - _SAME_SHEAR
        lower += rows if is_short else []
    return [lower_own_shear(len(lower)).about(frame[lower])] if lower else []
