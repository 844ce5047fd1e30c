"""Which rows a rule's `where` picks."""

import re
import warnings
from collections.abc import Sequence
from fnmatch import translate

import numpy as np
import polars as pl

from keyjoint.arrays import Flags
from keyjoint.letters import folded
from keyjoint_schedule.cautions import Caution
from keyjoint_schedule.cautions.catalogue.rules import unmatched_rule
from keyjoint_schedule.cells.guids import global_id
from keyjoint_schedule.rules import ELEMENT_LABELS, SEPARATOR
from keyjoint_schedule.rules.parsing import WHERE_COLUMNS, Rule

_SHOWN = 5


def matches(rule: Rule, frame: pl.DataFrame) -> Flags:
    is_matched = np.ones(frame.height, dtype=np.bool_)
    for label, patterns in rule.where.items():
        if WHERE_COLUMNS[label] not in frame.columns:
            return ~np.ones_like(is_matched)
        cells = frame[WHERE_COLUMNS[label]].cast(pl.String).fill_null("")
        is_matched &= cells.is_in(_fitting(label, patterns, cells.unique().to_list())).to_numpy()
    return is_matched


def unmatched(rule: Rule, frame: pl.DataFrame) -> Caution:
    """The caution for a rule that matches no row. It shows a few of their values, as a pattern may have a slip."""
    hints = []
    for label in rule.where:
        column = WHERE_COLUMNS[label]
        values = frame[column].drop_nulls().unique(maintain_order=True) if column in frame.columns else pl.Series()
        hints.append((label, values.head(_SHOWN).to_list(), max(len(values) - _SHOWN, 0)))
    return unmatched_rule(rule.title, hints)


def _fitting(label: str, patterns: Sequence[str], texts: list[str]) -> list[str]:
    """A name with brackets also matches as it is written."""
    # GlobalIds may differ in letter case alone.
    plain = (lambda text: global_id(text) or text) if label == "guid" else folded
    exact = set(map(plain, patterns))
    with warnings.catch_warnings(action="ignore"):  # of sets such as [[a], which future versions of re may nest
        glob = re.compile("|".join(map(translate, exact)))

    def fits(text: str) -> bool:
        parts = text.split(SEPARATOR) if label in ELEMENT_LABELS else []
        return any(each in exact or glob.match(each) for each in (plain(part.strip()) for part in (text, *parts)))

    return list(filter(fits, texts))
