"""From joints with their rows of forces to the rows that are checked."""

from dataclasses import replace

import polars as pl

from keyjoint_schedule.cells.spelling import counted, listed
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.load_cases import working_columns as working
from keyjoint_schedule.load_cases.bounds import count_of_pairings, every_pairing, in_both_senses, with_bounds
from keyjoint_schedule.load_cases.combining import combined
from keyjoint_schedule.load_cases.completeness import is_unreadable, with_gaps_marked
from keyjoint_schedule.load_cases.factors import count_combinations
from keyjoint_schedule.load_cases.governing import can_govern, rivals
from keyjoint_schedule.load_cases.per_metre import with_shear_from
from keyjoint_schedule.load_cases.sums import with_load_sum
from keyjoint_schedule.load_cases.working_columns import FORCES
from keyjoint_schedule.setup.actions import ACCIDENTAL, PERMANENT, SEISMIC, TWO_EQUATIONS, VARIABLE, Combining
from keyjoint_schedule.setup.sections import Setup
from keyjoint_schedule.sources.grid import many_rows
from keyjoint_schedule.tables.table import Table


def expanded(table: Table, setup: Setup, limits: ReadLimits) -> Table:
    """Combinations, pairings of bounds and both senses, in the order of the rows that they came from."""
    rules, may_get_more_shear = setup.combining, bool(setup.rules.loads)
    frame = table.frame.with_columns(pl.int_range(pl.len()).alias(working.ORDER))
    is_case = working.optional(frame, working.CASE).is_not_null()
    broken, sound = _apart(frame)
    sound, cautions = with_bounds(sound)
    cases, direct = sound.filter(is_case), sound.filter(~is_case)
    parts, notes, dropped = [broken.filter(~is_case)], [], 0
    if working.has(frame, working.CASE):
        cases, gaps = with_gaps_marked(pl.concat([cases, broken.filter(is_case)], how="diagonal_relaxed"), rules)
        uncombined, cases = _apart(cases)
        parts.append(uncombined)
        cautions += gaps
    height = 0
    for piece in combined(cases, rules, limits, may_get_more_shear) if not cases.is_empty() else ():
        parts.append(_finished(piece.frame))
        dropped, height = dropped + piece.count - piece.frame.height, height + parts[-1].height
        if height > limits.max_rows:
            raise many_rows(f"{table.name} with its combinations", height, limits)
    if not cases.is_empty():
        notes.append(_combining_note(rules))

    if (count := direct.select(count_of_pairings(direct).sum()).item()) > limits.max_rows:
        raise many_rows(f"{table.name} with every pairing of its forces", count, limits)
    kept = _governing(every_pairing(direct).sort(working.ORDER, maintain_order=True), may_get_more_shear)
    parts.append(_finished(kept))
    if dropped := dropped + count - kept.height:
        notes.append(f"Left out {counted(dropped, 'row')} of forces that cannot govern, whatever the joint's design.")
    parts = [part.drop(name for name in working.among(part) if name != working.ORDER) for part in parts]
    whole = pl.concat([part for part in parts if part.height] or parts, how="diagonal_relaxed")
    parts.clear()
    # In one block, or the results would be copied whole to line their columns up with these.
    whole = whole.rechunk() if whole[working.ORDER].is_sorted() else whole.sort(working.ORDER, maintain_order=True)
    return replace(
        table, frame=whole.drop(working.ORDER), notes=table.notes + notes, cautions=table.cautions + cautions
    )


def _apart(frame: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The rows that will be invalid, and the others, whose forces are then numbers."""
    is_broken = frame.select(is_unreadable(frame)).to_series()
    return frame.filter(is_broken), frame.filter(~is_broken).cast(dict.fromkeys(working.forces_in(frame), pl.Float64))


def _governing(frame: pl.DataFrame, may_get_more_shear: bool) -> pl.DataFrame:
    """Of an export's rows. Each row of a user's own table gets its result."""
    if not working.has(frame, working.IS_EXPORT):
        return frame
    rows = frame.select(
        *(working.optional(frame, force, pl.Float64).fill_null(0).alias(force) for force in FORCES),
        has_both=working.flag(frame, working.BOTH_SENSES),
        joint=rivals(frame),
        place=pl.int_range(pl.len()),
        is_export=working.flag(frame, working.IS_EXPORT),
        has_shear=pl.any_horizontal(working.optional(frame, shear).is_not_null() for shear in working.SHEARS),
    )
    rows = rows.with_columns(joint=pl.col("place").min().over("joint"))
    rows = rows.filter("is_export", "has_shear").sort("joint", maintain_order=True)
    keeps = can_govern(
        rows["joint"].to_numpy(), rows.select(FORCES).to_numpy(), rows["has_both"].to_numpy(), may_get_more_shear
    )
    return frame.filter(~pl.int_range(pl.len()).is_in(rows["place"].filter(~keeps).implode()))


def _finished(frame: pl.DataFrame) -> pl.DataFrame:
    """Each row is followed by its other sense."""
    place = working.ORDER + " in piece"
    both = in_both_senses(frame.with_columns(pl.int_range(pl.len()).alias(place)))
    frame = with_load_sum(with_shear_from(both.sort(place, maintain_order=True).drop(place)))
    return frame.drop(name for name in working.among(frame) if name != working.ORDER)


def _combining_note(rules: Combining) -> str:
    kinds = {action.kind for action in rules.acting}
    usual = "equations 6.10a and 6.10b" if rules.factors.equation == TWO_EQUATIONS else "equation 6.10"
    ways = {
        f"EN 1990, {usual}": bool(kinds & {PERMANENT, VARIABLE}),
        "equation 6.11b, with one accidental case at a time": ACCIDENTAL in kinds,
        "equation 6.12b, with one seismic case at a time": SEISMIC in kinds,
        "the setup's own sums": bool(rules.combinations),
    }
    used = " and by ".join(way for way, is_used in ways.items() if is_used)
    count = counted(count_combinations(rules), "combination")
    return f"Combined {listed(rules.cases.values())} by {used}: {count} at each station."
