"""Forces for each metre, as forces on the whole joint."""

import polars as pl

from keyjoint_schedule.cells.units import PER_METRE
from keyjoint_schedule.load_cases import working_columns as working
from keyjoint_schedule.load_cases.working_columns import with_problem

_SIGNIFICANT = 12


def in_totals(frame: pl.DataFrame) -> pl.DataFrame:
    """A row without a length is invalid, and its cells then state their unit, so that none passes for a total."""
    flagged = [force for force in working.forces_in(frame) if working.is_per_metre(force) in frame.columns]
    if not flagged:
        return frame
    length = working.number(frame, "joint_length_mm") / 1000
    has_length = (length > 0).fill_null(False)
    given = {
        force: working.flag(frame, working.is_per_metre(force)) & working.number(frame, force).is_not_null()
        for force in flagged
    }
    lacks_length = frame.select(pl.any_horizontal(given.values()) & ~has_length).to_series()
    frame = with_problem(frame, pl.when(lacks_length).then(pl.lit("a force for each metre needs joint_length_mm")))

    changed = []
    for force, is_so in given.items():
        for name in (name for name in (force, working.other_bound(force)) if name in frame.columns):
            total = (working.number(frame, name) * length).round_sig_figs(_SIGNIFICANT).cast(frame.schema[name])
            cells = pl.when(is_so & has_length).then(total).otherwise(name)
            if name == force and lacks_length.any():
                with_unit = pl.col(name).cast(pl.String).str.strip_suffix(".0") + f" {PER_METRE}"
                cells = pl.when(is_so & ~has_length).then(with_unit).otherwise(cells.cast(pl.String))
            changed.append(cells.alias(name))
        earlier = working.optional(frame, working.metres(force), pl.Float64)
        changed.append(pl.when(is_so & has_length).then(length).otherwise(earlier).alias(working.metres(force)))
    return frame.with_columns(changed).drop(map(working.is_per_metre, flagged))


def with_shear_from(frame: pl.DataFrame) -> pl.DataFrame:
    """`per_metre` where every shear that is not 0 came for each metre."""
    shears = [shear for shear in working.SHEARS if shear in frame.columns]
    if not any(working.metres(shear) in frame.columns for shear in shears):
        return frame
    came_so = {shear: working.optional(frame, working.metres(shear)).is_not_null() for shear in shears}
    each = [came | (pl.col(shear).fill_null(0) == 0) for shear, came in came_so.items()]
    is_per_metre = pl.all_horizontal(each) & pl.any_horizontal(came_so.values())
    earlier = working.optional(frame, "shear_from")
    return frame.with_columns(shear_from=pl.when(is_per_metre).then(pl.lit("per_metre")).otherwise(earlier))
