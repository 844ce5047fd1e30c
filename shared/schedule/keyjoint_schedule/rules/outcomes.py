"""What the [[assign]] rules give each row, worked out once for all the rows that they treat alike."""

from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl

from keyjoint.arrays import Flags, Integers, number_distinct
from keyjoint.detail_choice.details import Cell, Detail
from keyjoint.detail_choice.locks import LOCKED
from keyjoint.detail_choice.replacing import (
    DETAIL,
    NEAREST,
    replacements,
)
from keyjoint_schedule.cells.spelling import quoted
from keyjoint_schedule.rules import OTHER_GUID
from keyjoint_schedule.rules.cells import is_given, texts
from keyjoint_schedule.rules.matching import Matcher
from keyjoint_schedule.rules.parsing import SPACING, AssignRule, Rule, Rules, detail_named

_COUNTS = {SPACING, "keys_across"}
_SIZES = {"section", "key_height_mm"}
# Rows that the same rules apply to: the place of the history before the last of those rules, and that rule.
_History = tuple[int | None, AssignRule | None]


@dataclass
class Given:
    """What the rules give the rows that they treat alike."""

    cells: dict[str, Cell] = field(default_factory=dict)
    detail: Detail | None = None
    problem: str | None = None
    spans: str | None = None
    is_skipped: bool = False
    gives_voids: bool = False  # by a rule with a `where`, which makes a solid element a plank
    stated: str = ""  # the columns that a rule gives along with a lock, joined by semicolons

    def add(self, cells: dict[str, Cell]) -> None:
        counts = dict.fromkeys(_COUNTS if cells.keys() & _COUNTS else ())
        merged = self.cells | counts | replacements(cells)
        self.cells = {name: cell for name, cell in merged.items() if cell is not None}


def what_rules_give(frame: pl.DataFrame, rules: Rules) -> tuple[list[Given], Integers]:
    """Each different outcome, and each row's place among them."""
    return counted_outcomes(frame, rules)[:2]


def counted_outcomes(frame: pl.DataFrame, rules: Rules) -> tuple[list[Given], Integers, list[int]]:
    """Also how many rows each rule applies to. The work for a rule grows with those rows, and not with the table."""
    own = texts(frame, DETAIL) if rules.details else texts(frame, DETAIL).clear(frame.height)
    places, details = number_distinct(own.to_list())
    histories: list[_History] = [(None, None)] * len(details)
    matcher, counts = Matcher(frame), []
    is_between, is_unserved = is_given(frame, OTHER_GUID), is_given(frame, NEAREST)
    for rule in rules.assign:
        rows = matcher.rows(rule)
        rows = rows[~is_between[rows]] if _is_for_planks(rule) else rows
        counts.append(len(rows))
        for acting, part in _by_suitability(rule, rows, matcher, is_unserved):
            earlier, parted = np.unique(places[part], return_inverse=True)
            places[part] = len(histories) + parted
            histories += [(place, acting) for place in earlier.tolist()]
    kept, firsts, places = np.unique(places, return_index=True, return_inverse=True)
    outcomes = [
        _given(_applying(histories, place), detail, rules)
        for place, detail in zip(kept.tolist(), own.gather(firsts).to_list(), strict=True)
    ]
    return outcomes, places, counts


def _is_for_planks(rule: AssignRule) -> bool:
    """A rule that gives planks their cores is not meant for the seams between them, though those have their names."""
    return SPACING in rule.cells and rule.where.keys().isdisjoint(("kind", "id"))


def _by_suitability(
    rule: AssignRule, rows: Integers, matcher: Matcher, is_unserved: Flags
) -> list[tuple[AssignRule, Integers]]:
    """A rule gives its detail only where the detail's own where picks, and not to a result with its nearest detail."""
    if not rule.detail:
        return [(rule, rows)]
    is_suited = ~is_unserved[rows]
    if rule.detail.where:
        is_suited &= np.isin(rows, matcher.rows(Rule("", rule.detail.where)))
    return [(rule, rows[is_suited]), (replace(rule, detail=None), rows[~is_suited])]


def _applying(histories: list[_History], place: int) -> list[AssignRule]:
    applying = []
    earlier, rule = histories[place]
    while earlier is not None and rule is not None:
        applying.append(rule)
        earlier, rule = histories[earlier]
    return applying[::-1]


def _given(applying: list[AssignRule], own_detail: str | None, rules: Rules) -> Given:
    """A detail counts where its rule stands, and only the last one named: else an earlier one's bars would stay."""
    given = Given()
    naming = None if own_detail else next((rule for rule in reversed(applying) if rule.detail), None)
    for rule in applying:
        if rule is naming and rule.detail:
            given.detail = rule.detail
            given.add(dict(rule.detail.cells))
        given.add(dict(rule.cells))
        if rule.cells.get(LOCKED) == "true":
            given.stated = ";".join([*rule.cells, *([DETAIL, *rule.detail.cells] if rule.detail else [])])
        given.spans = rule.spans or given.spans
        given.is_skipped = given.is_skipped if rule.skip is None else rule.skip
        has_count = rule.detail is not None and "keys_across" in rule.detail.cells
        given.gives_voids |= bool(rule.where and (has_count or rule.cells.keys() & (_COUNTS | _SIZES)))
    if own_detail:
        try:
            given.detail = detail_named(own_detail, rules.details)
            given.add(dict(given.detail.cells))
        except ValueError as error:
            given.problem = f"detail is {quoted(own_detail)}: {error}"
    return given
