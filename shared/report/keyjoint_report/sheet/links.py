"""The table that opens a sheet, with every link of the connection, and the comparison with methods that have no say."""

import math
from typing import Any

import numpy as np

from keyjoint.arrays import NEWTONS_PER_KN, Floats
from keyjoint.calculation import Calculation
from keyjoint.joint_types.links import Check, Outcome
from keyjoint.judging.directions import VERTICAL, Direction
from keyjoint.judging.verdicts import Strengths
from keyjoint.methods import BY_NAME, CODES, series_b1020
from keyjoint.methods.protocol import ByMode
from keyjoint.options import CALIBRATED
from keyjoint.statics.failure_modes import KEY_MODES, NOT_COVERED
from keyjoint.working.steps import PER_UNIT, Source

# What each origin says of a whole check, in a word or two.
_STANDING = {
    "paper": "the papers' method",
    "fitted": "fitted to tests",
    "derived": "derived; no test supports it",
    "input": "the maker's value",
}
_PAPERS_OWN_MODE = "key_shear"


def checks_of(calculation: Calculation) -> list[dict[str, Any]]:
    """The keys by each method that decides, and then each check that applies. One of them `governs`."""
    rows = _keys_rows(calculation)
    if rows and calculation.governing_check is None:
        max(rows, key=_badness)["governs"] = True
    for check, outcome in calculation.checks:
        rows.append(_check_row(calculation, check, outcome) | {"governs": check is calculation.governing_check})
    return rows


def comparison_of(calculation: Calculation) -> list[dict[str, Any]]:
    """The keys' strength by each method that has no say, and its ratio to the strength that counts."""
    directions = _loaded(calculation)
    if not directions:
        return []
    others = [name for name in calculation.by_method if name not in calculation.options.method]
    rows = [(name, BY_NAME[name].title, calculation.by_method[name], note_on(calculation, name)) for name in others]
    if not np.isnan((series := series_b1020.strength(calculation.counted)).item()):
        rows.append((series_b1020.NAME, series_b1020.TITLE, Strengths(series, series), series_b1020.CAVEAT))
    first = directions[0].name
    with np.errstate(divide="ignore", invalid="ignore"):
        return [
            {
                "method": name,
                "title": title,
                "strength_kn": {each.name: kn(getattr(strengths, each.name)) for each in directions},
                "ratio": finite((getattr(strengths, first) / getattr(calculation.strengths, first)).item()),
                "note": note,
            }
            for name, title, strengths, note in rows
        ]


def note_on(calculation: Calculation, name: str) -> str:
    """What to print beside a method's value."""
    if any(np.isnan(getattr(calculation.by_method[name], each.name).item()) for each in calculation.directions):
        return "No value without the option coefficients." if name in CODES else "Does not cover this key."
    if name in CODES and any(CODES[name].limits_passed(each.turned) for each in calculation.directions):
        return f"Outside its limits; see the working. {BY_NAME[name].caveat}".strip()
    return BY_NAME[name].caveat


def is_one_ratio(outcome: Outcome) -> bool:
    """Whether a check's utilisation is its load over its strength, and no more."""
    used = outcome.utilisation.item()
    return not 0 < used < math.inf or math.isclose(used * outcome.strength.item(), outcome.demand.item())


def shear_kn(calculation: Calculation, direction: Direction) -> float:
    joint = calculation.joint
    return (joint.shear if direction.name == VERTICAL else joint.shear_horizontal).item() / NEWTONS_PER_KN


def kn(newtons: Floats) -> float | None:
    return finite(newtons.item() / NEWTONS_PER_KN)


def finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _loaded(calculation: Calculation) -> list[Direction]:
    return [direction for direction in calculation.directions if direction.is_loaded]


def _keys_rows(calculation: Calculation) -> list[dict[str, Any]]:
    # Keys that take no shear are still a link where their axial force alone destroys them.
    directions = _loaded(calculation) or (calculation.directions if calculation.governing_check is None else [])
    if not directions:
        return []
    rows = [_method_row(calculation, name, directions) for name in calculation.options.method]
    together = _row(
        calculation, "keys", "Keys, by the weakest method in each direction", calculation.keys().utilisation
    )
    if len(directions) > 1 and _badness(together) > max(map(_badness, rows)):
        rows.append(together | _forces(calculation, calculation.strengths, directions) | _origin(Source("derived", "")))
    return rows


def _method_row(calculation: Calculation, name: str, directions: list[Direction]) -> dict[str, Any]:
    solution = directions[0].solutions[name]
    mode = list(KEY_MODES)[solution.mode.item()] if _has_mode(solution) else None
    title = BY_NAME[name].title
    if name in CODES:
        source = Source("code", title)
    elif name == CALIBRATED:
        source = Source("derived" if mode in ("bearing", "sliding") else "fitted", title)
    else:
        source = Source("paper" if mode == _PAPERS_OWN_MODE else "derived", title)
    title = f"Keys, by {title}" if name in CODES else f"Keys, by the {title.lower()}"
    row = _row(calculation, name, title, calculation.keys(name).utilisation)
    note = f"{mode.replace('_', ' ').capitalize()}." if mode else note_on(calculation, name)
    return row | _forces(calculation, calculation.by_method[name], directions) | _origin(source) | {"note": note}


def _has_mode(solution: object) -> bool:
    return isinstance(solution, ByMode) and solution.mode.item() != NOT_COVERED


def _check_row(calculation: Calculation, check: Check[Any], outcome: Outcome) -> dict[str, Any]:
    is_declared = check.is_declared is not None and check.is_declared(calculation.counted).item()
    demand, strength = (finite(each.item() / PER_UNIT[check.unit]) for each in (outcome.demand, outcome.strength))
    note = "" if is_one_ratio(outcome) else "The other forces add to its utilisation."
    return (
        _row(calculation, check.name, check.title, outcome.utilisation)
        | _origin(Source("input", "") if is_declared else check.source)
        | {"loads": [demand], "strengths": [strength], "unit": check.unit, "note": note}
    )


def _row(calculation: Calculation, name: str, title: str, utilisation: Floats) -> dict[str, Any]:
    used = utilisation.item()
    is_judged = not math.isnan(used) and (used > 0 or calculation.joint.has_load.item())
    outcome = {"utilisation": finite(used) if is_judged else None, "passes": used <= 1 if is_judged else None}
    return {"name": name, "title": title, **outcome, "unit": "kN", "note": "", "governs": False}


def _forces(calculation: Calculation, strengths: Strengths, directions: list[Direction]) -> dict[str, Any]:
    """The vertical ones, and then any horizontal ones."""
    return {
        "loads": [abs(shear_kn(calculation, each)) for each in directions],
        "strengths": [kn(getattr(strengths, each.name)) for each in directions],
    }


def _origin(source: Source) -> dict[str, str]:
    words = source.reference if source.origin == "code" else _STANDING[source.origin]
    return {"origin": source.origin, "origin_in_words": words}


def _badness(row: dict[str, Any]) -> tuple[bool, float, float]:
    """Not covered is the worst, then no strength. Under no load, the lowest strength."""
    used = math.inf if row["passes"] is False and row["utilisation"] is None else row["utilisation"] or 0
    strengths = row.get("strengths", [math.inf])
    return None in strengths, used, -(strengths[0] or 0)
