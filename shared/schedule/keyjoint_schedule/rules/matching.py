"""Which rows a rule's `where` picks."""

from collections.abc import Sequence
from functools import reduce

import numpy as np
import polars as pl

from keyjoint.arrays import Flags, Integers
from keyjoint.detail_choice.picking import LabelIndex
from keyjoint_schedule.cautions import Caution
from keyjoint_schedule.cautions.catalogue.rules import unmatched_rule
from keyjoint_schedule.cells.guids import global_id
from keyjoint_schedule.rules.parsing import COLUMNS_BY_LABEL, Rule

_SHOWN = 5
NAMED_RULES = 20  # in one note, or in cautions of one kind


class Matcher:
    """For many rules on one table, whose labels it reads only once."""

    def __init__(self, frame: pl.DataFrame) -> None:
        self._frame = frame
        self._labels: dict[str, _Label] = {}

    def rows(self, rule: Rule) -> Integers:
        """In ascending order."""
        if not rule.where:
            return np.arange(self._frame.height)
        return reduce(np.intersect1d, (self._label(name).rows(patterns) for name, patterns in rule.where.items()))

    def last_of(self, rules: Sequence[Rule]) -> tuple[Integers, list[Rule]]:
        """For each row the place of the last rule that matches it, or -1; and the rules that match none."""
        last, idle = np.full(self._frame.height, -1), []
        for place, rule in enumerate(rules):
            last[rows := self.rows(rule)] = place
            idle += [] if len(rows) else [rule]
        return last, idle

    def _label(self, name: str) -> "_Label":
        if name not in self._labels:
            cells = self._frame.get_column(COLUMNS_BY_LABEL[name], default=pl.Series())
            self._labels[name] = _Label(name, cells.cast(pl.String).fill_null(""))
        return self._labels[name]


class _Label:
    def __init__(self, name: str, cells: pl.Series) -> None:
        groups = cells.to_frame("text").with_row_index().group_by("text").agg("index")
        self._index = LabelIndex(name, groups["text"].to_list(), _as_guid)
        self._rows = groups["index"].explode().to_numpy().astype(np.int64) if len(cells) else np.arange(0)
        self._starts = [0, *groups["index"].list.len().cum_sum().to_list()]

    def rows(self, patterns: Sequence[str]) -> Integers:
        parts = [self._rows[self._starts[place] : self._starts[place + 1]] for place in self._index.fitting(patterns)]
        return np.sort(np.concatenate([np.arange(0), *parts]))


def matches(rule: Rule, frame: pl.DataFrame) -> Flags:
    is_matched = np.zeros(frame.height, dtype=np.bool_)
    is_matched[Matcher(frame).rows(rule)] = True
    return is_matched


def unmatched(rule: Rule, frame: pl.DataFrame, others: int = 0) -> Caution:
    """The caution for a rule that matches no row. It shows a few of their values, as a pattern may have a slip."""
    hints = []
    for label in rule.where:
        column = COLUMNS_BY_LABEL[label]
        values = frame[column].drop_nulls().unique(maintain_order=True) if column in frame.columns else pl.Series()
        hints.append((label, values.head(_SHOWN).to_list(), max(len(values) - _SHOWN, 0)))
    return unmatched_rule(rule.title, hints, others) if others else unmatched_rule(rule.title, hints)


def all_unmatched(rules: Sequence[Rule], frame: pl.DataFrame) -> list[Caution]:
    """Of very many, the last that is named counts the rest."""
    named, rest = rules[:NAMED_RULES], len(rules[NAMED_RULES:])
    return [unmatched(rule, frame, rest if rule is named[-1] else 0) for rule in named]


def _as_guid(text: str) -> str:
    return global_id(text) or text
