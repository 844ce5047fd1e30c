"""One joint, checked at each value of the thing that varies."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl

from keyjoint.arrays import NEWTONS_PER_KN, Floats
from keyjoint.checking import check_table
from keyjoint.columns import COLUMNS, MAX_FORCE_KN
from keyjoint.errors import InputError
from keyjoint.inputs.names import unused_columns
from keyjoint.inputs.one_joint import read_keyed_joint, resolve
from keyjoint.inputs.tables import as_table
from keyjoint.joint_types import DEFAULT_TYPE
from keyjoint.joints import Joints
from keyjoint.materials import USUAL_STEEL
from keyjoint.materials.anchorage import anchored_stress
from keyjoint.options import METHODS, Options
from keyjoint.statics.failure_modes import STRENGTH_MODES
from keyjoint_report.charts.variables import VARIABLES, Span, Variable, round_values

ASSUMED_HEIGHT_MM, ASSUMED_DEPTH_RATIO = 100.0, 0.4
CONNECTION = "connection_kn"  # the least of the keys and the checks, for a joint type that has both
_MOST_STEPS = 150
_NARROWEST_RANGE = 1e-3


@dataclass(frozen=True)
class Sweep:
    variable: Variable
    span: Span
    row: dict[str, Any]  # the joint's cells, assumed ones included
    assumed: dict[str, Any]
    joint: Joints
    options: Options
    table: pl.DataFrame

    @property
    def x(self) -> Floats:
        return self.table[self.variable.ratio if self.variable.is_ratio_below else self.variable.column].to_numpy()

    @property
    def is_own_value_given(self) -> bool:
        return self.variable.column not in self.assumed and (self.span.own != 0 or "key_height_mm" not in self.assumed)


def sweep(cells: Mapping[str, Any], vary: str, options: Options, start: float | None, stop: float | None) -> Sweep:
    if not isinstance(cells, Mapping):
        raise InputError("give the joint as a mapping of column names to values")
    if not isinstance(vary, str) or vary not in VARIABLES:
        raise InputError(f"vary is {vary!r}: use one of {', '.join(VARIABLES)}")
    variable = VARIABLES[vary]
    unused_columns([str(name) for name in cells])
    given = {name: cells[name] for name in COLUMNS if cells.get(name) is not None and str(cells[name]).strip()}
    assumed = _assumed(given, variable, options)
    row = given | assumed
    group = read_keyed_joint({"id": "chart"} | row, options)
    joint, is_connection = group.joints, group.joint_type is not DEFAULT_TYPE
    span = variable.span(joint)

    x = _points(span, start, stop)
    if variable.column == "bars_mm2":  # on a tiny key the first steps fall between no bars and the least there can be
        x = x[(x <= 0) | (x >= (COLUMNS["bars_mm2"].minimum or 0)) | (x == x[-1])]
    upper = np.round(x * span.upper_per_lower, 9)
    values, ratios = (upper, x) if variable.is_ratio_below else (x, upper)
    fixed = _fixed_cells(row, variable, joint)
    table = pl.DataFrame({variable.column: values, variable.ratio: ratios}).with_columns(
        *_strengths(fixed | {variable.column: values}, joint, options, is_connection),
        **{name: pl.lit(float(cell) if COLUMNS[name].is_numeric else str(cell)) for name, cell in fixed.items()},
    )
    return Sweep(variable, span, row, assumed, joint, options, table)


def _assumed(given: Mapping[str, Any], variable: Variable, options: Options) -> dict[str, Any]:
    """A key for a class alone. Of a key whose size is given, only what varies may be left out."""
    assumed: dict[str, Any] = {}
    if not {"key_height_mm", "key_width_mm", "key_depth_mm", "joint_type"} & set(given):
        assumed = {
            "section": "rectangular",
            "key_height_mm": ASSUMED_HEIGHT_MM,
            "key_width_mm": ASSUMED_HEIGHT_MM,
            "key_depth_mm": ASSUMED_DEPTH_RATIO * ASSUMED_HEIGHT_MM,
        }
    if variable.column == "key_depth_mm" and ("joint_type" not in given or "key_height_mm" in given):
        assumed["key_depth_mm"] = COLUMNS["key_depth_mm"].minimum
    assumed = {name: cell for name, cell in assumed.items() if name not in given}
    if variable.column == "bars_mm2" and not resolve({"id": "chart", **given, **assumed}, options).fyd.item():
        if "steel" in given:
            raise InputError(f"steel is {given['steel']!r}: sources disagree on this wire; give fyd_mpa as well")
        assumed["steel"] = USUAL_STEEL[options.basis]
    return assumed


def _points(span: Span, start: float | None, stop: float | None) -> Floats:
    """Round values, the joint's own, and the ends that were asked for."""
    asked = {name: end for name, end in (("start", start), ("stop", stop)) if end is not None}
    for name, end in asked.items():
        if isinstance(end, bool) or not isinstance(end, int | float) or not abs(end) <= MAX_FORCE_KN:
            raise InputError(f"{name} is {end!r}: give a number, as l/h, kN or mm2, of at most {MAX_FORCE_KN:,.0f}")
    start, stop = span.start if start is None else start, span.stop if stop is None else stop
    if stop - start < _NARROWEST_RANGE:
        raise InputError(f"the chart would run from {start:g} to {stop:g}: give a start below its stop")
    own = [span.own] if start <= span.own <= stop else []
    points = np.unique(np.append(round_values(start, stop, _MOST_STEPS), [*own, *asked.values()]))
    return points[np.append(True, np.diff(points) > 1e-12 * (stop - start))]


def _fixed_cells(row: Mapping[str, Any], variable: Variable, joint: Joints) -> dict[str, Any]:
    fixed = {"id": "chart"} | {name: cell for name, cell in row.items() if name != variable.column}
    if variable.column == "bars_mm2" and fixed.pop("bars", None) and "steel" not in fixed:
        fixed["fyd_mpa"] = joint.fyd.item()  # the bar set may have named the grade
    if variable.column == "bars_mm2" and fixed.pop("bar_anchorage_mm", None) is not None:
        # An area has no diameter, so the bars keep the least stress that the joint's own are anchored for.
        diameters = [each for each in (joint.upper_diameter, joint.lower_diameter) if not np.isnan(each.item())]
        stress = min((anchored_stress(joint, each).item() for each in diameters), default=0.0)
        if stress < (COLUMNS["fyd_mpa"].minimum or 0):
            raise InputError(
                "a chart over the area of the bars needs bars that are anchored for at least "
                f"{COLUMNS['fyd_mpa'].minimum:g} MPa: give bars that are, or leave bar_anchorage_mm out"
            )
        fixed["fyd_mpa"] = stress
    return fixed


def _strengths(columns: Mapping[str, Any], joint: Joints, options: Options, is_connection: bool) -> list[pl.Series]:
    """A connection's other parts bound what can be built, so its curves may have gaps."""
    # Every method is drawn, so no code has to decide, and no point needs a fix.
    every_method = replace(options, method=options.methods_with_modes, fixes=False)
    results = check_table(*as_table(columns), every_method)
    is_invalid = results["verdict"] == "invalid"
    if is_invalid.sum() > (len(is_invalid) - 2 if is_connection else 0):
        raise InputError(f"the chart's range reaches a joint that is not valid: {results['message'][is_invalid][0]}")

    roots = (joint.keys * joint.root_area).item()
    numbers = {f"{name}_kn": results[f"{name}_kn"] for name in (*METHODS, *STRENGTH_MODES, "tooth_shear")}
    numbers["variational_mpa"] = results["variational_kn"] * NEWTONS_PER_KN / roots
    numbers["calibrated_mpa"] = results["calibrated_kn"] * NEWTONS_PER_KN / roots
    numbers |= {CONNECTION: results["strength_kn"]} if is_connection else {}
    return [
        pl.Series("failure_mode", results["failure_mode"].tolist(), dtype=pl.String),
        *(pl.Series(name, values, nan_to_null=True).round_sig_figs(7) for name, values in numbers.items()),
        pl.Series("warnings", [";".join(codes) or None for codes in results["warnings"]], dtype=pl.String),
    ]
