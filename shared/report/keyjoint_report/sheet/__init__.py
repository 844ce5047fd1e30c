"""A calculation sheet as plain data: what the PDF and the web page both render (docs/reports.md)."""

import math
from collections.abc import Mapping
from typing import Any

from keyjoint import FAILURE_MODES, WARNINGS
from keyjoint.arrays import NEWTONS_PER_KN
from keyjoint.calculation import Calculation, calculate, sections
from keyjoint.columns import COLUMNS
from keyjoint.errors import InputError
from keyjoint.judging.directions import VERTICAL, Direction
from keyjoint.judging.verdicts import VERDICTS
from keyjoint.methods import BY_NAME, CODES
from keyjoint.options import Options
from keyjoint.working.sources import ORIGINS, REFERENCES
from keyjoint.working.steps import Section
from keyjoint_checking.results import RESULT_FIELDS
from keyjoint_report.appearance import phrases
from keyjoint_report.summary import LABELS
from keyjoint_schedule.rules import OUTLINE, carried_columns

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
    pairs = [(record["utilisation"], _finite(calculation.utilisation()))]
    for direction in calculation.directions:
        field = "strength_kn" if direction.name == VERTICAL else "strength_horizontal_kn"
        pairs.append((record[field], _kn(getattr(calculation.strengths, direction.name))))
    return calculation if all(_is_same(*pair) for pair in pairs) else None


def sheet_of(record: Mapping[str, Any], options: Options, calculation: Calculation | None) -> dict[str, Any]:
    is_stale = calculation is None and record["verdict"] != "invalid"
    return {
        "title": record.get("id") or record.get("guid") or f"Row {record['row']}",
        **{name: record.get(name) for name in ("index", "row", *LABELS)},
        **{name: record[name] for name in ("verdict", "utilisation", "governing_case", "governing_method")},
        "verdict_label": phrases.verdict_label(record, options),
        "needs_attention": record["verdict"] != "pass" or phrases.is_doubted_pass(record) or is_stale,
        "conclusion": _STALE if is_stale else _conclusion(record, calculation),
        "message": record["message"],
        "load_sum": [part for part in (record.get("load_sum") or "").split("; ") if part],
        "cells": _cells(record),
        "directions": [_direction(calculation, each) for each in calculation.directions] if calculation else [],
        "methods": [_method(calculation, name) for name in calculation.by_method] if calculation else [],
        "sections": [_section(section) for section in sections(calculation)] if calculation else [],
        "warnings": [{"code": code, "text": WARNINGS.get(code, code)} for code in record["warnings"]],
        "fixes": phrases.fixes_in_words(record),
        "fixes_note": _fixes_note(record, options),
        "origins": dict(ORIGINS),
        "references": dict(REFERENCES),
        "not_checked": list(phrases.NOT_CHECKED),
        "validation": list(phrases.VALIDATION),
    }


def _conclusion(record: Mapping[str, Any], calculation: Calculation | None) -> str:
    if calculation is None or record["verdict"] == "not_covered":
        return VERDICTS[record["verdict"]]
    compared = []
    for direction in calculation.directions:
        strength = _kn(getattr(calculation.strengths, direction.name))
        if record["verdict"] == "no_load":
            return f"{VERDICTS['no_load']} The vertical strength is {strength:,.1f} kN."
        name = "uplift" if direction.name == VERTICAL and direction.is_reversed else f"{direction.name} shear"
        compared.append(f"{name} {abs(_shear(calculation, direction)):,.1f} kN against {strength:,.1f} kN")
    used = record["utilisation"]
    opening = "No strength" if used is None else f"Utilisation {phrases.utilisation_in_digits(used)}"
    return f"{opening}: {', and '.join(compared)}."


def _cells(record: Mapping[str, Any]) -> list[dict[str, Any]]:
    """The row as it was read. A column that is none of ours plays no part."""
    used = {*COLUMNS, *carried_columns(record)}
    return [
        {"column": name, "value": f"{cell:.7g}" if isinstance(cell, float) else str(cell), "used": name in used}
        for name, cell in record.items()
        if name not in RESULT_FIELDS and name not in ("load_sum", OUTLINE) and cell is not None
    ]


def _section(section: Section) -> dict[str, Any]:
    return vars(section) | {"steps": [vars(step) for step in section.steps]}


def _direction(calculation: Calculation, direction: Direction) -> dict[str, Any]:
    names = BY_NAME[direction.method].modes
    strengths: dict[str, float | None] = dict(zip(names, map(_kn, direction.shown.by_mode[0]), strict=True))
    if direction.mode is not None and direction.mode not in strengths:
        strengths[direction.mode] = 0.0
    return {
        "name": direction.name,
        "shear_kn": _shear(calculation, direction) if calculation.joint.has_load.item() else None,
        "strength_kn": _kn(getattr(calculation.strengths, direction.name)),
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
    strengths = {each.name: _kn(getattr(calculation.by_method[name], each.name)) for each in calculation.directions}
    used = calculation.utilisation(name)
    note = BY_NAME[name].caveat
    if name in CODES and any(CODES[name].limits_passed(each.turned) for each in calculation.directions):
        note = f"Outside its limits; see the working. {note}".strip()
    if None in strengths.values():
        note = "No value without the option coefficients." if name in CODES else "Does not cover this key."
    return {
        "method": name,
        "title": phrases.method_title(name),
        "decides": name in calculation.options.method,
        "strength_kn": strengths,
        "utilisation": _finite(used),
        "passes": None if math.isnan(used) else used <= 1,
        "note": note,
    }


def _fixes_note(record: Mapping[str, Any], options: Options) -> str | None:
    if phrases.fixes_in_words(record):
        return "Any one of these changes, alone, makes all the load cases of this joint pass."
    if record["verdict"] not in ("fail", "not_covered"):
        return None
    if not options.fixes:
        return "The search for fixes was switched off."
    return "No single change of bars, concrete, compression or depth was found that makes this joint pass."


def _shear(calculation: Calculation, direction: Direction) -> float:
    joint = calculation.joint
    return (joint.shear if direction.name == VERTICAL else joint.shear_horizontal).item() / NEWTONS_PER_KN


def _kn(newtons: Any) -> float | None:
    return _finite(newtons.item() / NEWTONS_PER_KN)


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _is_same(recorded: float | None, solved: float | None) -> bool:
    if recorded is None or solved is None:
        return recorded is solved
    return math.isclose(recorded, solved, rel_tol=_SAME_RESULT, abs_tol=1e-9)
