"""[[assign]] and [details]: filling the empty cells of joints, before any forces are joined to them."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from keyjoint.arrays import Flags, Floats, Integers
from keyjoint.columns import COLUMNS
from keyjoint.detail_choice.details import DESIGN_COLUMNS, Cell, require_known_materials
from keyjoint.detail_choice.locks import LOCKED
from keyjoint.detail_choice.replacing import (
    DETAIL,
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
from keyjoint_schedule.cells.spelling import counted
from keyjoint_schedule.rules import GAP
from keyjoint_schedule.rules.cells import filled, is_given, is_locked, numbers, texts, with_problems
from keyjoint_schedule.rules.matching import NAMED_RULES, all_unmatched
from keyjoint_schedule.rules.outcomes import Given as Given
from keyjoint_schedule.rules.outcomes import counted_outcomes
from keyjoint_schedule.rules.outcomes import what_rules_give as what_rules_give
from keyjoint_schedule.rules.parsing import POUR, SPACING, AssignRule, Rules
from keyjoint_schedule.rules.voids import misfits, with_closed_cores, with_cores, with_counted_keys
from keyjoint_schedule.schedule import OWN_CELLS

_SAME_SEAM_MM = 5
_DESIGN_STRENGTHS = {"fcd_mpa", "fctd_mpa"}


@dataclass(frozen=True)
class Assigned:
    frame: pl.DataFrame  # with the skipped rows still in it, as their forces must go with them
    is_skipped: Flags
    notes: list[str]
    cautions: list[Caution]


def assign(frame: pl.DataFrame, rules: Rules, options: Options, is_design: bool = False) -> Assigned:
    """In a design a joint gets a new detail unless it is locked, so nothing is said about the one that it has."""
    for detail in rules.details:
        require_known_materials(f"in setup, details.{detail.family}", detail.cells, options)
    for rule in rules.assign:
        require_known_materials(f"in setup, {rule.place}", rule.cells, options)
    outcomes, places, rows_of_rules = counted_outcomes(frame, rules)
    counts = list(zip(rules.assign, rows_of_rules, strict=True))
    cautions = all_unmatched([rule for rule, count in counts if not count], frame)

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
    notes = _applied_note(counts)
    if is_design and LOCKED not in frame.columns:
        return Assigned(frame, is_skipped, notes, cautions + uncounted)
    if is_design:
        frame = frame.with_columns(_own_cells(own, pl.Series([given.stated for given in outcomes]).gather(places)))
        places = np.where(is_locked(frame), places, -1)
    return Assigned(frame, is_skipped, notes, cautions + uncounted + _departures(own, outcomes, places))


def _applied_note(counts: list[tuple[AssignRule, int]]) -> list[str]:
    applied = [(rule, count) for rule, count in counts if count]
    named = [f"{rule.title} to {counted(count, 'row')}" for rule, count in applied[:NAMED_RULES]]
    rest = [f"and {len(applied) - NAMED_RULES:,} more"] if applied[NAMED_RULES:] else []
    return [f"Rules applied: {'; '.join(named + rest)}."] if applied else []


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
    names = np.array([each.detail.name if each.detail and not each.is_skipped else None for each in outcomes] + [None])
    for detail in {each.detail.name: each.detail for each in outcomes if each.detail}.values():
        rows = np.flatnonzero((names == detail.name)[places])
        for name, cell in replacements(detail.cells).items():
            if name in own.columns:
                cells = texts(own.select(name)[rows], name)
                others = [text for text in cells.drop_nulls().unique() if comparable(text) != comparable(cell)]
                differs[rows] |= cells.is_in(others).fill_null(False).to_numpy()
                columns.update([name] if others else [])
    return [detail_overridden(sorted(columns), int(differs.sum())).about(own.filter(differs))] if columns else []
