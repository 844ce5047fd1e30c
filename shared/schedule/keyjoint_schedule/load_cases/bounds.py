"""Forces that lie between two bounds: envelopes, spectra and ±. Each pairing of the bounds becomes a row."""

import polars as pl

from keyjoint_schedule.cautions import Caution
from keyjoint_schedule.cautions.catalogue.load_cases import envelope_paired, half_envelope, spectrum_unsigned
from keyjoint_schedule.load_cases import working_columns as working
from keyjoint_schedule.load_cases.working_columns import Kind


def with_bounds(frame: pl.DataFrame) -> tuple[pl.DataFrame, list[Caution]]:
    """An envelope's Max and Min as one row, and a spectrum with both signs. Also gives the cautions."""
    if working.STEP not in frame.columns and working.IS_SPECTRUM not in frame.columns:
        return frame, []
    step, forces = working.optional(frame, working.STEP), working.forces_in(frame)
    keys = [name for name in (working.JOINT, working.STATION, "storey", "load_case") if name in frame.columns]
    keys.append(working.STEP + "ped")
    frame = frame.with_columns(step.is_not_null().alias(keys[-1]))
    has_both = frame.select(step.is_not_null() & (step.n_unique().over(keys) > 1)).to_series()
    # Older exports mark a spectrum only by a Max that has no Min.
    is_combination = working.optional(frame, working.KIND) == Kind.COMBINATION
    is_alone = step.is_not_null() & ~has_both
    is_unsigned = working.flag(frame, working.IS_SPECTRUM) | (
        is_alone & (step == "max") & ~is_combination.fill_null(False)
    )

    bounds = []
    for force in forces:
        value, other = pl.col(force), working.optional(frame, working.other_bound(force), pl.Float64)
        high, low = pl.max_horizontal(value, other).max().over(keys), pl.min_horizontal(value, other).min().over(keys)
        is_signless = is_unsigned & ~(working.flag(frame, working.IS_STANDING) & (force == "compression_kn"))
        bounds.append(pl.when(has_both).then(high).otherwise(value).alias(force))
        opposite = pl.when(has_both).then(low).when(is_signless).then(0.0 - value).otherwise(other)
        bounds.append(opposite.alias(working.other_bound(force)))
    said = {
        envelope_paired: pl.lit(has_both),
        spectrum_unsigned: is_unsigned,
        half_envelope: is_alone & ~is_unsigned,
    }
    cautions = [entry().about(rows) for entry, applies in said.items() if (rows := frame.filter(applies)).height]
    stays = ~has_both | frame.select(pl.struct(keys).is_first_distinct()).to_series()
    merged = frame.with_columns(bounds).with_columns(_joined_rows(frame, has_both, keys)).filter(stays).drop(keys[-1])
    return merged, cautions


def every_pairing(frame: pl.DataFrame) -> pl.DataFrame:
    """A row for each bound of each force. The new rows follow their own once the frame is sorted by ORDER."""
    for force in working.forces_in(frame):
        if (other := working.other_bound(force)) in frame.columns:
            second = frame.filter(pl.col(other) != pl.col(force)).with_columns(pl.col(other).alias(force))
            frame = pl.concat([frame, second]).drop(other)
    return frame


def count_of_pairings(frame: pl.DataFrame) -> pl.Expr:
    """For each row."""
    differs = [
        (pl.col(force) != pl.col(working.other_bound(force))).fill_null(False).cast(pl.Int64)
        for force in working.forces_in(frame)
        if working.other_bound(force) in frame.columns
    ]
    return pl.lit(2, pl.Int64) ** pl.sum_horizontal(pl.repeat(0, pl.len(), dtype=pl.Int64), *differs)


def in_both_senses(frame: pl.DataFrame) -> pl.DataFrame:
    if working.BOTH_SENSES not in frame.columns or "shear_kn" not in frame.columns:
        return frame
    reversed_rows = frame.filter(pl.col(working.BOTH_SENSES) & (pl.col("shear_kn") != 0))
    reversed_rows = reversed_rows.with_columns(-pl.col("shear_kn"), pl.lit(True).alias(working.IS_REVERSED))
    return pl.concat([frame, reversed_rows], how="diagonal")


def _joined_rows(frame: pl.DataFrame, has_both: pl.Series, keys: list[str]) -> list[pl.Expr]:
    """The merged row names the rows that it came from, and says Max no longer."""
    changed = []
    if working.FORCES_ROW in frame.columns:
        every = pl.col(working.FORCES_ROW).str.join(", ").over(keys)
        changed.append(pl.when(has_both).then(every).otherwise(working.FORCES_ROW).alias(working.FORCES_ROW))
    for name in frame.columns:
        if name.lower().replace(" ", "") == "steptype":
            changed.append(pl.when(has_both).then(pl.lit("Max and Min")).otherwise(name).alias(name))
    return changed
