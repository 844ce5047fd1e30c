"""A user's own column, in a job from before a release gave its name a meaning.

Inside keyjoint such a column goes under another name, so that nothing takes it for ours. It is stored and listed under
its own.
"""

from collections.abc import Collection

import polars as pl

from keyjoint_schedule.rules import carried_numbers

_MARK = " (own column)"


def inner_name(name: str, own: Collection[str]) -> str:
    return name + _MARK if name in own else name


def set_aside(frame: pl.DataFrame, own: Collection[str]) -> pl.DataFrame:
    """Leaves a column that has been set aside already, and the result field that may then have its name."""
    renamed = {name: name + _MARK for name in own if name + _MARK not in frame.columns}
    if not renamed:
        return frame
    numbers = own_numbers(frame.columns, renamed)
    return frame.with_columns(pl.col(name).cast(pl.Float64, strict=False) for name in numbers).rename(renamed)


def own_numbers(columns: Collection[str], own: Collection[str]) -> set[str]:
    """A draft's measures were numbers before they were ours, and stay so."""
    return carried_numbers(columns).intersection(own)


def as_submitted(frame: pl.DataFrame, own: Collection[str]) -> pl.DataFrame:
    """A result field of the same name gives way."""
    return frame.drop(own, strict=False).rename({name + _MARK: name for name in own}) if own else frame
