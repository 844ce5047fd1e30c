"""A calculation sheet as plain data: what the PDF and the web page both render (docs/reports.md)."""

import math
from collections.abc import Mapping
from typing import Any

from keyjoint import FAILURE_MODES, WARNINGS
from keyjoint.calculation import Calculation, calculate, sections
from keyjoint.columns import COLUMNS
from keyjoint.detail_choice.replacing import spellings
from keyjoint.errors import InputError
from keyjoint.joint_types import FIXES, type_named
from keyjoint.judging.directions import HORIZONTAL, VERTICAL, Direction
from keyjoint.judging.verdicts import VERDICTS
from keyjoint.methods import BY_NAME
from keyjoint.options import Options
from keyjoint.working.sources import ORIGINS, REFERENCES
from keyjoint.working.steps import PER_UNIT, Section
from keyjoint_checking.results import RESULT_FIELDS
from keyjoint_report.appearance import phrases
from keyjoint_report.sheet.links import checks_of, comparison_of, finite, is_one_ratio, kn, note_on, shear_kn
from keyjoint_report.summary import LABELS
from keyjoint_schedule.rules import JOINT_NAME, OUTLINE, SHAPES, STATICS, carried_columns

_SAME_RESULT = 1e-6
_STALE = (
    "This version of keyjoint does not give the recorded result for this row, so no working is shown. "
    "Check the schedule again."
)


def calculation_sheet(record: Mapping[str, Any], options: Options) -> dict[str, Any]:
    """For one result, of any verdict, as `as_records` gives it. `options` are those of its job."""
    return sheet_of(record, options, recalculated(record, options))


def recalculated(record: Mapping[str, Any], options: Options) -> Calculation | None:
    """None for an invalid row, and for one whose recorded result this solver does not give."""
    if record["verdict"] == "invalid":
        return None
    try:
        calculation = calculate(record, options)
    except InputError:
        return None
    pairs = [(record["utilisation"], finite(calculation.utilisation()))]
    names = [direction.name for direction in calculation.directions]
    if names != [HORIZONTAL]:
        pairs.append((record["strength_kn"], kn(calculation.weakest.strength)))
    if HORIZONTAL in names:
        pairs.append((record["strength_horizontal_kn"], kn(calculation.strengths.horizontal)))
    return calculation if all(_is_same(*pair) for pair in pairs) else None


def sheet_of(record: Mapping[str, Any], options: Options, calculation: Calculation | None) -> dict[str, Any]:
    is_stale = calculation is None and record["verdict"] != "invalid"
    return {
        "title": record.get(JOINT_NAME) or record.get("id") or record.get("guid") or f"Row {record['row']}",
        **{name: record.get(name) for name in ("index", "row", *LABELS)},
        **{name: record[name] for name in ("verdict", "utilisation", "governing_case", "governing_method")},
        "verdict_label": phrases.verdict_label(record, options),
        "needs_attention": record["verdict"] != "pass" or phrases.is_doubted_pass(record) or is_stale,
        "conclusion": _STALE if is_stale else _conclusion(record, calculation),
        "message": record["message"],
        "load_sum": [part for part in (record.get("load_sum") or "").split("; ") if part],
        "cells": _cells(record),
        "joint_type": type_named(record.get("checked_as")).name,
        "checks": checks_of(calculation) if calculation else [],
        "comparison": comparison_of(calculation) if calculation else [],
        "directions": [_direction(calculation, each) for each in calculation.directions] if calculation else [],
        "methods": [_method(calculation, name) for name in calculation.by_method] if calculation else [],
        "sections": [_section(section) for section in sections(calculation)] if calculation else [],
        "warnings": [{"code": code, "text": WARNINGS.get(code, code)} for code in record["warnings"]],
        "fixes": phrases.fixes_in_words(record),
        "fix_changes": [
            _change(fix.column, record[name]) for name, fix in FIXES.items() if record.get(name) is not None
        ],
        "fixes_note": _fixes_note(record, options),
        "origins": dict(ORIGINS),
        "references": dict(REFERENCES),
        "not_checked": list(phrases.NOT_CHECKED),
        "validation": list(phrases.VALIDATION),
    }


def _conclusion(record: Mapping[str, Any], calculation: Calculation | None) -> str:
    if calculation is None or record["verdict"] == "not_covered":
        return VERDICTS[record["verdict"]]
    if record["verdict"] == "no_load":
        strength = kn(calculation.weakest.strength)
        return VERDICTS["no_load"] + ("" if strength is None else f" The vertical strength is {strength:,.1f} kN.")
    used, check = record["utilisation"], calculation.governing_check
    opening = "No strength" if used is None else f"Utilisation {phrases.utilisation_in_digits(used)}"
    if check is not None:
        outcome = check.solve(calculation.counted)
        demand, strength = (each.item() / PER_UNIT[check.unit] for each in (outcome.demand, outcome.strength))
        compared = f": {demand:,.1f} {check.unit} against {strength:,.1f} {check.unit}" if is_one_ratio(outcome) else ""
        return f"{opening}, by the check “{check.title.lower()}”{compared}."
    shears = []
    for direction in (each for each in calculation.directions if each.is_loaded):
        name = "uplift" if direction.name == VERTICAL and direction.is_reversed else f"{direction.name} shear"
        strength = kn(getattr(calculation.strengths, direction.name))
        shears.append(f"{name} {abs(shear_kn(calculation, direction)):,.1f} kN against {strength:,.1f} kN")
    method = record["governing_method"]
    by = f" It fails by: {phrases.method_title(method)}." if record["verdict"] == "fail" and method else ""
    return (f"{opening}: {', and '.join(shears)}." if shears else f"{opening}.") + by


def _change(column: str, value: object) -> dict[str, object]:
    """The cells that carry out a fix. A number wins over a name, so it goes when the name is changed."""
    return dict.fromkeys(spellings(column)) | {column: value}


def _cells(record: Mapping[str, Any]) -> list[dict[str, Any]]:
    """The row as it was read. A column that is none of ours plays no part."""
    used = {*COLUMNS, *carried_columns(record)}
    return [
        {"column": name, "value": f"{cell:.7g}" if isinstance(cell, float) else str(cell), "used": name in used}
        for name, cell in record.items()
        if name not in RESULT_FIELDS and name not in ("load_sum", OUTLINE, SHAPES, STATICS) and cell is not None
    ]


def _section(section: Section) -> dict[str, Any]:
    return vars(section) | {"steps": [vars(step) for step in section.steps]}


def _direction(calculation: Calculation, direction: Direction) -> dict[str, Any]:
    names = BY_NAME[direction.method].modes
    strengths: dict[str, float | None] = dict(zip(names, map(kn, direction.shown.by_mode[0]), strict=True))
    if direction.mode is not None and direction.mode not in strengths:
        strengths[direction.mode] = 0.0
    return {
        "name": direction.name,
        "shear_kn": shear_kn(calculation, direction) if calculation.joint.has_load.item() else None,
        "strength_kn": kn(getattr(calculation.strengths, direction.name)),
        "failure_mode": direction.mode,
        "method": direction.method,
        "modes": [
            {
                "mode": mode,
                "title": phrases.mode_title(mode),
                "description": FAILURE_MODES[mode],
                "strength_kn": strength,
                "governs": mode == direction.mode,
            }
            for mode, strength in strengths.items()
        ],
    }


def _method(calculation: Calculation, name: str) -> dict[str, Any]:
    strengths = {each.name: kn(getattr(calculation.by_method[name], each.name)) for each in calculation.directions}
    used = calculation.utilisation(name)
    return {
        "method": name,
        "title": phrases.method_title(name),
        "decides": name in calculation.options.method,
        "strength_kn": strengths,
        "utilisation": finite(used),
        "passes": None if math.isnan(used) else used <= 1,
        "note": note_on(calculation, name),
    }


def _fixes_note(record: Mapping[str, Any], options: Options) -> str | None:
    if phrases.fixes_in_words(record):
        return "Any one of these changes, alone, makes all the load cases of this joint pass."
    if record["verdict"] not in ("fail", "not_covered"):
        return None
    if not options.fixes:
        return "The search for fixes was switched off."
    columns = [fix.column for fix in type_named(record.get("checked_as")).fixes]
    return f"No single change was found that makes this joint pass. These were considered: {', '.join(columns)}."


def _is_same(recorded: float | None, solved: float | None) -> bool:
    if recorded is None or solved is None:
        return recorded is solved
    return math.isclose(recorded, solved, rel_tol=_SAME_RESULT, abs_tol=1e-9)
