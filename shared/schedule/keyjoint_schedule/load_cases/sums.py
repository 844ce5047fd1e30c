"""The arithmetic behind a row's forces, as the text of `load_sum`."""

import polars as pl

from keyjoint_schedule.load_cases import working_columns as working

_IN_ORDER = ("shear_kn", "shear_horizontal_kn", "compression_kn", working.MOMENT)


def figure(value: pl.Expr, decimals: int = 2) -> pl.Expr:
    return (value.round(decimals) + 0.0).cast(pl.String).str.strip_suffix(".0").replace("-0", "0")


def operand(value: pl.Expr) -> pl.Expr:
    """A negative number goes in brackets after a multiplication sign."""
    text = figure(value)
    return pl.when(text.str.starts_with("-")).then("(" + text + ")").otherwise(text)


def with_load_sum(frame: pl.DataFrame) -> pl.DataFrame:
    parts = [_part(frame, force) for force in _IN_ORDER if force in frame and _has_working(frame, force)]
    parts = [pl.col(working.REMARK), *parts] if working.REMARK in frame else parts
    text = frame.select(pl.concat_str(parts, separator="; ", ignore_nulls=True).replace("", None)) if parts else None
    if text is None or text.to_series().null_count() == frame.height:
        return frame
    return frame.with_columns(load_sum=pl.coalesce(text.to_series(), working.optional(frame, "load_sum")))


def _has_working(frame: pl.DataFrame, force: str) -> bool:
    return any(name in frame for name in (working.terms(force), working.metres(force), working.is_reversed(force)))


def _part(frame: pl.DataFrame, force: str) -> pl.Expr:
    """Null for a force that is as the file has it."""
    value, terms = pl.col(force), working.optional(frame, working.terms(force))
    metres = working.optional(frame, working.metres(force), pl.Float64)
    is_reversed = working.flag(frame, working.is_reversed(force))
    as_given = pl.when(is_reversed).then(-value).otherwise(value) / metres.fill_null(1)
    bracketed = pl.when(terms.is_not_null()).then("(" + terms + ")").when(is_reversed).then(operand(as_given))
    factor = pl.concat_str(
        pl.when(is_reversed).then(pl.lit("-1 × ")), bracketed.otherwise(figure(as_given)), ignore_nulls=True
    )
    arithmetic = (
        pl.when(metres.is_not_null() & (value != 0))
        .then(factor + " kN/m × " + figure(metres, 4) + " m")
        .when(is_reversed)
        .then(factor)
        .otherwise(terms)
    )
    return f"{force} = " + arithmetic + " = " + figure(value)
