"""The bar schedule. Bars that are cut and bent alike share a mark."""

from typing import Any

import polars as pl

from keyjoint.detail_choice.quantities import BASIS
from keyjoint.detail_choice.replacing import DETAIL
from keyjoint.making import BAR_FIELDS, PURPOSES
from keyjoint_report.making.gathering import DESIGN, Gathered
from keyjoint_report.making.tables import Table, listed, whole

_SAME_WEIGHT = 1e-4


def marked_bars(found: Gathered) -> pl.DataFrame:
    """The bars of the designs that are made, each with its `mark` and the number of `joints` that have it."""
    counts = found.made.group_by(DESIGN, DETAIL, maintain_order=True).agg(joints=pl.len())
    bars = found.bars.join(counts, on=DESIGN, maintain_order="left")
    kinds = bars.select(BAR_FIELDS).unique().sort("area", "cut_length", *BAR_FIELDS[2:5], "grade", "diameter")
    kinds = kinds.with_columns(
        mark=(pl.int_range(pl.len()) + 1).cast(pl.String).str.zfill(max(len(str(kinds.height)), 2))
    )
    return bars.join(kinds, on=BAR_FIELDS, nulls_equal=True, maintain_order="left")


def marks_of(bars: pl.DataFrame) -> dict[tuple[Any, ...], str]:
    return {row[:-1]: row[-1] for row in bars.select(*BAR_FIELDS, "mark").unique().iter_rows()}


def marks_in_words(bars: pl.DataFrame) -> pl.DataFrame:
    """For each design, such as `6 × 01, 6 × 03`."""
    counts = bars.group_by(DESIGN, "mark").agg(pl.col("count").sum()).sort("mark")
    return counts.group_by(DESIGN).agg(marks=pl.format("{} × {}", whole("count"), "mark").str.join(", "))


def bar_schedule(found: Gathered, bars: pl.DataFrame, designed_kg: float | None = None) -> Table:
    """`designed_kg` is what the design's account has."""
    letter = pl.col(DETAIL).replace_strict(found.letters, default=None, return_dtype=pl.String)
    rows = (
        bars.with_columns(letter=letter, purpose=pl.col("column").replace(PURPOSES))
        .sort("mark", pl.col("letter").str.len_chars(), "letter", maintain_order=True)
        .group_by("mark", maintain_order=True)
        .agg(
            pl.col(BAR_FIELDS).first(),
            listed("purpose"),
            listed("letter"),
            (pl.col("count", "kg") * pl.col("joints")).sum(),
        )
    )
    table = rows.select(
        pl.col("mark").alias("Mark"),
        pl.col("purpose").alias("Use"),
        pl.col("letter").alias("Details"),
        pl.col("grade").alias("Steel"),
        pl.col("diameter").alias("Diameter, mm"),
        *([pl.col("area").alias("Area, mm²")] if rows["diameter"].has_nulls() else []),
        pl.col("shape").alias("Shape"),
        pl.col("length").alias("A, mm"),
        pl.col("width").alias("B, mm"),
        pl.col("cut_length").alias("Cut length, mm"),
        pl.col("count").alias("Number"),
        pl.col("kg").alias("Weight, kg"),
    )
    notes = ["A is the overall length and B the width of a U, both outside the bends.", BASIS, *found.reservations]
    if designed_kg is not None and abs(float(rows["kg"].sum()) - designed_kg) > _SAME_WEIGHT * designed_kg + 1e-3:
        notes.append("The design's own weight of steel was worked out by an earlier release. Design the job again.")
    return Table("Bar schedule", table, notes, {"Weight, kg": 1, "Area, mm²": 1}, ("Number", "Weight, kg"))
