"""[[assign]] and [details]: filling the empty cells of joints, before any forces are joined to them."""

from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl

from keyjoint.arrays import Flags, Floats, Integers, number_distinct
from keyjoint.columns import COLUMNS
from keyjoint.detail_choice.details import DESIGN_COLUMNS, Cell, Detail, require_known_materials
from keyjoint.detail_choice.locks import LOCKED
from keyjoint.detail_choice.replacing import (
    DETAIL,
    NEAREST,
    STEEL,
    comparable,
    is_as_wide_as_high,
    names_grade,
    replacements,
    spellings,
)
from keyjoint.options import Options
from keyjoint_schedule.cautions import Caution
from keyjoint_schedule.cautions.catalogue.rules import detail_overridden, narrower_seam
from keyjoint_schedule.cells.spelling import counted, quoted
from keyjoint_schedule.rules import GAP, OTHER_GUID
from keyjoint_schedule.rules.cells import filled, is_given, is_locked, numbers, texts, with_problems
from keyjoint_schedule.rules.matching import matches, unmatched
from keyjoint_schedule.rules.parsing import POUR, SPACING, AssignRule, Rule, Rules, detail_named
from keyjoint_schedule.rules.voids import misfits, with_closed_cores, with_cores, with_counted_keys
from keyjoint_schedule.schedule import OWN_CELLS

_COUNTS = {SPACING, "keys_across"}
_SAME_SEAM_MM = 5
_SIZES = {"section", "key_height_mm"}
_DESIGN_STRENGTHS = {"fcd_mpa", "fctd_mpa"}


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


@dataclass(frozen=True)
class Assigned:
    frame: pl.DataFrame  # with the skipped rows still in it, as their forces must go with them
    is_skipped: Flags
    notes: list[str]
    cautions: list[Caution]


def what_rules_give(frame: pl.DataFrame, rules: Rules) -> tuple[list[Given], Integers]:
    """Each different outcome, and each row's place among them."""
    own = texts(frame, DETAIL) if rules.details else texts(frame, DETAIL).clear(frame.height)
    matched = [_applies(rule, frame) for rule in rules.assign]
    # A rule gives its detail only where the detail's own where picks, and not to a result with its nearest detail.
    is_open = ~is_given(frame, NEAREST)
    suited = {
        rule.place: matches(Rule("", rule.detail.where), frame) & is_open
        for rule in rules.assign
        if rule.detail and (rule.detail.where or not is_open.all())
    }
    places = number_distinct(own.to_list())[0]
    for is_matched in (*matched, *suited.values()):
        places = np.unique(2 * places + is_matched, return_inverse=True)[1]
    outcomes = []
    for row in np.unique(places, return_index=True)[1].tolist():
        applying = [rule for rule, is_matched in zip(rules.assign, matched, strict=True) if is_matched[row]]
        applying = [
            replace(rule, detail=None) if rule.place in suited and not suited[rule.place][row] else rule
            for rule in applying
        ]
        outcomes.append(_given(applying, own[row], rules))
    return outcomes, places


def assign(frame: pl.DataFrame, rules: Rules, options: Options, is_design: bool = False) -> Assigned:
    """In a design a joint gets a new detail unless it is locked, so nothing is said about the one that it has."""
    for detail in rules.details:
        require_known_materials(f"in setup, details.{detail.family}", detail.cells, options)
    for rule in rules.assign:
        require_known_materials(f"in setup, {rule.place}", rule.cells, options)
    outcomes, places = what_rules_give(frame, rules)
    counts = [(rule, int(_applies(rule, frame).sum())) for rule in rules.assign]
    cautions = [unmatched(rule, frame) for rule, count in counts if not count]

    def spread(name: str, cells: list[Cell | None]) -> pl.Series:
        is_text = name == POUR or (name in COLUMNS and not COLUMNS[name].is_numeric)
        return pl.Series(name, cells, dtype=pl.String if is_text else pl.Float64).gather(places)

    own = frame
    for name in dict.fromkeys(name for given in outcomes for name in given.cells if name != SPACING):
        values = spread(name, [given.cells.get(name) for given in outcomes])
        frame = filled(frame, values, values.is_not_null().to_numpy() & ~_is_settled(own, name))
    named = spread(DETAIL, [given.detail.name if given.detail else None for given in outcomes])
    frame = filled(frame, named, named.is_not_null().to_numpy())
    is_faulty = np.array([bool(given.problem) and not is_design for given in outcomes], dtype=np.bool_)[places]
    frame = with_problems(
        frame, {row: str(outcomes[places[row]].problem) for row in np.flatnonzero(is_faulty).tolist()}
    )
    spacing = spread(SPACING, [given.cells.get(SPACING) for given in outcomes]).to_numpy()
    frame, uncounted = with_counted_keys(frame, spacing)
    frame = with_cores(frame, spacing, is_design)
    frame, opened = with_closed_cores(frame, spacing, _key_depths(frame, rules, is_design))
    frame, narrower = _with_modelled_seams(frame)
    cautions += opened + narrower
    if not is_design:
        frame = with_problems(frame, misfits(frame))

    is_skipped = np.array([given.is_skipped for given in outcomes], dtype=np.bool_)[places]
    applied = [f"{rule.title} to {counted(count, 'row')}" for rule, count in counts if count]
    notes = [f"Rules applied: {'; '.join(applied)}."] if applied else []
    if is_design and LOCKED not in frame.columns:
        return Assigned(frame, is_skipped, notes, cautions + uncounted)
    if is_design:
        frame = frame.with_columns(_own_cells(own, pl.Series([given.stated for given in outcomes]).gather(places)))
        places = np.where(is_locked(frame), places, -1)
    return Assigned(frame, is_skipped, notes, cautions + uncounted + _departures(own, outcomes, places))


def _applies(rule: AssignRule, frame: pl.DataFrame) -> Flags:
    """A rule that gives planks their cores is not meant for the seams between them, though those have their names."""
    is_for_planks = SPACING in rule.cells and rule.where.keys().isdisjoint(("kind", "id"))
    return matches(rule, frame) & ~(is_given(frame, OTHER_GUID) & is_for_planks)


def _with_modelled_seams(frame: pl.DataFrame) -> tuple[pl.DataFrame, list[Caution]]:
    gaps = numbers(frame, GAP)
    is_narrower = numbers(frame, "seam_width_mm") < gaps - _SAME_SEAM_MM
    frame = filled(frame, pl.Series("seam_width_mm", gaps), (gaps >= 1) & ~is_given(frame, "seam_width_mm"))
    return frame, [narrower_seam(int(is_narrower.sum())).about(frame.filter(is_narrower))] if is_narrower.any() else []


def _key_depths(frame: pl.DataFrame, rules: Rules, is_design: bool) -> Floats:
    """In a design, the shallowest. A deeper detail that would reach an opening then does not serve the joint."""
    own = numbers(frame, "key_depth_mm")
    depths = [float(each.cells["key_depth_mm"]) for each in rules.details if is_design and "key_depth_mm" in each.cells]
    if not depths:
        return own
    return np.where(is_locked(frame), own, np.fmin(min(depths), own if len(depths) < len(rules.details) else np.nan))


def _own_cells(own: pl.DataFrame, by_lock: pl.Series) -> pl.Series:
    """The columns that say what a row was cast with: its own, and those of the rule that locks it."""
    names = [name for name in (DETAIL, *DESIGN_COLUMNS) if name in own.columns]
    given = [pl.when(texts(own, name).is_not_null()).then(pl.lit(name)) for name in names]
    return pl.select(pl.concat_str(by_lock, *given, separator=";", ignore_nulls=True).alias(OWN_CELLS)).to_series()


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


def _is_settled(own: pl.DataFrame, name: str) -> Flags:
    """Whether a row gives the quantity itself, in this column or another. A rule's fcd must not outrank its class."""
    others = [other for other in spellings(name) if other == name or not {name, other} <= _DESIGN_STRENGTHS]
    is_settled = np.any([is_given(own, other) for other in others], axis=0)
    tests = {"bars": names_grade, "lower_bars": names_grade} if name in STEEL else {}
    for column, test in ({"section": is_as_wide_as_high} if name == "key_width_mm" else tests).items():
        cells = texts(own, column).fill_null("")
        is_settled |= cells.is_in(list(filter(test, cells.unique()))).to_numpy()
    return is_settled


def _departures(own: pl.DataFrame, outcomes: list[Given], places: Integers) -> list[Caution]:
    """A row whose `detail` was retyped is still checked with the cells of the old one, and must not seem otherwise."""
    differs, columns = np.zeros(own.height, dtype=np.bool_), set[str]()
    for place, given in enumerate(outcomes):
        if given.detail is None or given.is_skipped:
            continue
        rows = np.flatnonzero(places == place)
        for name, cell in replacements(given.detail.cells).items():
            if name in own.columns:
                cells = texts(own.select(name)[rows], name)
                others = [text for text in cells.drop_nulls().unique() if comparable(text) != comparable(cell)]
                differs[rows] |= cells.is_in(others).fill_null(False).to_numpy()
                columns.update([name] if others else [])
    return [detail_overridden(sorted(columns), int(differs.sum())).about(own.filter(differs))] if columns else []
