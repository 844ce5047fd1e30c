"""Cautions about rows of forces. Their joints are known only after the join, so the rows carry a flag until then."""

from dataclasses import replace

import polars as pl

from keyjoint_schedule.cautions import Caution
from keyjoint_schedule.load_cases import working_columns as working
from keyjoint_schedule.tables.table import Table


def with_concern(table: Table, caution: Caution, rows: pl.Series | pl.Expr) -> Table:
    """Flags the rows. A table has one such caution of each code."""
    flag = working.concern(caution.code)
    flags = table.frame.select(pl.lit(rows) if isinstance(rows, pl.Series) else rows).to_series().fill_null(False)
    if not flags.any():
        return table
    frame = table.frame.with_columns(flags.alias(flag))
    return replace(table, frame=frame, concerns={**table.concerns, flag: caution})


def with_joints_named(table: Table) -> Table:
    """Each concern becomes a caution about the joints of its rows. One that reaches no joint keeps those it had."""
    cautions = []
    for flag, caution in table.concerns.items():
        rows = table.frame.filter(working.flag(table.frame, flag))
        if not rows.is_empty():
            cautions.append(caution.about(rows))
        elif caution.joints is not None:
            cautions.append(caution)
    frame = table.frame.drop(table.concerns, strict=False)
    return replace(table, frame=frame, cautions=table.cautions + cautions, concerns={})
