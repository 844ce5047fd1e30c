"""Which rows a rule's `where` picks."""

import numpy as np
import polars as pl

from keyjoint.arrays import Flags
from keyjoint.detail_choice.picking import fitting
from keyjoint_schedule.cautions import Caution
from keyjoint_schedule.cautions.catalogue.rules import unmatched_rule
from keyjoint_schedule.cells.guids import global_id
from keyjoint_schedule.rules.parsing import COLUMNS_BY_LABEL, Rule

_SHOWN = 5


def matches(rule: Rule, frame: pl.DataFrame) -> Flags:
    is_matched = np.ones(frame.height, dtype=np.bool_)
    for label, patterns in rule.where.items():
        if COLUMNS_BY_LABEL[label] not in frame.columns:
            return ~np.ones_like(is_matched)
        cells = frame[COLUMNS_BY_LABEL[label]].cast(pl.String).fill_null("")
        is_matched &= cells.is_in(fitting(label, patterns, cells.unique().to_list(), _as_guid)).to_numpy()
    return is_matched


def unmatched(rule: Rule, frame: pl.DataFrame) -> Caution:
    """The caution for a rule that matches no row. It shows a few of their values, as a pattern may have a slip."""
    hints = []
    for label in rule.where:
        column = COLUMNS_BY_LABEL[label]
        values = frame[column].drop_nulls().unique(maintain_order=True) if column in frame.columns else pl.Series()
        hints.append((label, values.head(_SHOWN).to_list(), max(len(values) - _SHOWN, 0)))
    return unmatched_rule(rule.title, hints)


def _as_guid(text: str) -> str:
    return global_id(text) or text
