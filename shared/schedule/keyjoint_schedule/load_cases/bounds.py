"""Forces that lie between two bounds: envelopes, spectra and ±. Each pairing of the bounds becomes a row."""

import polars as pl

from keyjoint_schedule.cautions import Caution
from keyjoint_schedule.cautions.catalogue.load_cases import (
    envelope_paired,
    half_envelope,
    repeats_paired,
    spectrum_unsigned,
)
from keyjoint_schedule.load_cases import working_columns as working
from keyjoint_schedule.load_cases.limit_states import ENVELOPE_WORDS
from keyjoint_schedule.load_cases.working_columns import Kind

_HIGH, _LOW = f"{working.STEP} high ", f"{working.STEP} low "
_HAS_BOTH, _IS_HALF = f"{working.STEP} has both", f"{working.STEP} is half"


def with_bounds(frame: pl.DataFrame) -> tuple[pl.DataFrame, list[Caution]]:
    """An envelope's Max and Min as one row, and a spectrum with both signs. Also gives the cautions."""
    if {working.STEP, working.IS_SPECTRUM, working.REPEAT}.isdisjoint(frame.columns):
        return frame, []
    step, forces = working.optional(frame, working.STEP), working.forces_in(frame)
    names = (working.JOINT, working.STATION, "storey", "load_case", "compression_level", working.REPEAT)
    keys = [*(name for name in names if name in frame.columns), working.STEP + "ped"]
    frame = frame.with_columns(step.alias(working.STEP), step.is_not_null().alias(keys[-1]))
    step, is_repeat = pl.col(working.STEP), working.optional(frame, working.REPEAT).is_not_null()
    is_paired = frame.select(((step == "max").any() & (step == "min").any()).over(keys)).to_series()
    frame = frame.with_columns((is_repeat | is_paired).alias(_HAS_BOTH))
    has_both = pl.col(_HAS_BOTH)
    # Older exports mark a spectrum only by a Max that has no Min.
    case = frame.select(working.optional(frame, "load_case")).to_series()
    is_envelope = (working.optional(frame, working.KIND) == Kind.COMBINATION).fill_null(False)
    is_alone = step.is_not_null() & ~has_both
    is_unsigned = working.flag(frame, working.IS_SPECTRUM) | (
        is_alone & ((step == "all") | (step == "max") & ~is_envelope)
    )
    is_half = is_alone & (step != "all") & (~is_unsigned | working.says(case, ENVELOPE_WORDS))

    frame = frame.with_columns(is_unsigned.fill_null(False).alias(working.IS_SPECTRUM), is_half.alias(_IS_HALF))
    is_unsigned = pl.col(working.IS_SPECTRUM)

    bounds = []
    for force in forces:
        value, other = pl.col(force), working.optional(frame, working.other_bound(force), pl.Float64)
        is_signless = is_unsigned & ~(working.flag(frame, working.IS_STANDING) & (force == "compression_kn"))
        other = pl.when(is_signless).then(0.0 - value).otherwise(other)
        # An empty cell is a bound of 0, unless the force is given in neither row.
        filled = pl.when(value.is_not_null().any().over(keys)).then(value.fill_null(0))
        high, low = pl.max_horizontal(filled, other), pl.min_horizontal(filled, other)
        frame = frame.with_columns(high.alias(_HIGH + force), low.alias(_LOW + force))
        high, low = pl.col(_HIGH + force).max().over(keys), pl.col(_LOW + force).min().over(keys)
        bounds.append(pl.when(has_both).then(high).otherwise(value).alias(force))
        opposite = pl.when(has_both).then(low).otherwise(other)
        bounds.append(opposite.alias(working.other_bound(force)))
    said = {
        envelope_paired: pl.lit(is_paired),
        repeats_paired: is_repeat,
        spectrum_unsigned: is_unsigned,
        half_envelope: pl.col(_IS_HALF),
    }
    cautions = [entry().about(rows) for entry, applies in said.items() if (rows := frame.filter(applies)).height]
    passing = [keys[-1], _HAS_BOTH, _IS_HALF, *(bound + force for bound in (_HIGH, _LOW) for force in forces)]
    stays = ~has_both | frame.select(pl.struct(keys).is_first_distinct()).to_series()
    merged = frame.with_columns(bounds).with_columns(_joined_rows(frame, has_both, keys)).filter(stays).drop(passing)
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
    for force in working.forces_in(frame):
        if working.both_senses(force) in frame.columns:
            others = frame.filter(pl.col(working.both_senses(force)) & (pl.col(force) != 0))
            others = others.with_columns(-pl.col(force), pl.lit(True).alias(working.is_reversed(force)))
            frame = pl.concat([frame, others], how="diagonal")
    return frame


def _joined_rows(frame: pl.DataFrame, has_both: pl.Expr, keys: list[str]) -> list[pl.Expr]:
    """The merged row names the rows that it came from, and says Max no longer."""
    changed = []
    if working.FORCES_ROW in frame.columns:
        every = pl.col(working.FORCES_ROW).str.join(", ").over(keys)
        changed.append(pl.when(has_both).then(every).otherwise(working.FORCES_ROW).alias(working.FORCES_ROW))
    for name in frame.columns:
        if name.lower().replace(" ", "") == "steptype":
            changed.append(pl.when(has_both).then(pl.lit("Max and Min")).otherwise(name).alias(name))
    return changed
