"""Fixes that are picked from a list: bars, concrete class and key depth."""

import numpy as np

from keyjoint.arrays import Flags, Floats, Objects
from keyjoint.columns import COLUMNS
from keyjoint.fixes.cases import Cases
from keyjoint.fixes.trials import Search, alone
from keyjoint.inputs.concretes import is_usable_fcd
from keyjoint.joints import Joints
from keyjoint.judging.result_fields import named
from keyjoint.materials import STEEL_GRADES, USUAL_STEEL, class_names, concrete_class
from keyjoint.materials.bars import standard_sets
from keyjoint.materials.concrete import LIGHTWEIGHT_CLASSES
from keyjoint.materials.density import lightweight_factor
from keyjoint.methods import BY_NAME
from keyjoint.statics.directions import sideways
from keyjoint.statics.failure_modes import bearing

DEPTH_STEP_MM = 5.0
_STANDARD_DIAMETERS = np.array([float(name.partition("Ø")[2]) for name in standard_sets()])


def bearing_utilisation(cases: Cases) -> Floats:
    """For each joint, a floor under its utilisation that no bars and no compression can lower."""
    if not any("bearing" in BY_NAME[name].modes for name in cases.options.method):
        return np.zeros(len(cases.counts))
    rows = cases.rows
    return cases.greatest(np.hypot(rows.shear / bearing(rows), rows.shear_horizontal / bearing(sideways(rows))))


def least_bars(cases: Cases) -> Objects:
    return alone(seek_bars(cases))


def lowest_class(cases: Cases) -> Objects:
    return alone(seek_class(cases))


def nearest_depth(cases: Cases) -> Floats:
    return alone(seek_depth(cases))


def seek_bars(cases: Cases) -> Search[Objects]:
    """Where the joint names no steel, the fix names a grade too, so that it works alone."""
    sets, designs = standard_sets(), cases.designs
    areas = np.array(list(sets.values()))
    grade = USUAL_STEEL[cases.options.basis]

    def with_bars(rows: Joints, place: Floats) -> Joints:
        fyd = np.where(rows.fyd > 0, rows.fyd, STEEL_GRADES[grade])
        at = place.astype(np.int64)
        return rows.having(upper_area=areas[at], upper_diameter=_STANDARD_DIAMETERS[at], fyd=fyd)

    fits = areas + designs.lower_area[:, None] < designs.root_area[:, None]
    # Less steel can only help where there are two levels, which share the 1% cap, or where thinner bars anchor better.
    may_help = (areas > designs.upper_area[:, None]) | ((designs.lower_area > 0) | ~np.isnan(designs.anchorage))[
        :, None
    ]
    candidates = _places(fits & may_help & (bearing_utilisation(cases) <= 1)[:, None])
    found = yield from cases.seek_first_passing(with_bars, candidates)
    with_grade = [f"{name} {grade}" for name in sets]
    return np.where(designs.fyd > 0, _names(list(sets), found), _names(with_grade, found))


def seek_class(cases: Cases) -> Search[Objects]:
    """A lightweight infill stays so: under the basis en it gets an LC class."""
    options, designs = cases.options, cases.designs
    light = LIGHTWEIGHT_CLASSES if options.basis == "en" else ()
    names = [*class_names(options.basis), *light]
    classes = [concrete_class(name, options) for name in names]
    fck, fcd, fctd, is_light = np.array([(each.fck, each.fcd, each.fctd, each.is_lightweight) for each in classes]).T

    def with_class(rows: Joints, place: Floats) -> Joints:
        at, tension_factor = place.astype(np.int64), rows.concrete_factor * lightweight_factor(rows.density)
        return rows.having(fck=fck[at], fcd=rows.concrete_factor * fcd[at], fctd=tension_factor * fctd[at])

    factor = designs.concrete_factor[:, None]
    tension = factor * lightweight_factor(designs.density)[:, None] * fctd
    is_stronger = (factor * fcd > designs.fcd[:, None]) | (tension > designs.fctd[:, None])
    may_help = (is_stronger | (fck > designs.fck[:, None])) & (
        is_light == (designs.is_lightweight[:, None] & bool(light))
    )
    found = yield from cases.seek_first_passing(with_class, _places(may_help & is_usable_fcd(factor * fcd)))
    return _names(names, found)


def seek_depth(cases: Cases) -> Search[Floats]:
    """Of two depths that are equally near, the shallower."""
    designs = cases.designs
    # Depth only helps bearing, and by this depth bearing is stronger than any shear mode.
    size = cases.greatest(np.maximum(cases.rows.height, cases.rows.width * cases.rows.is_judged_horizontally))
    deepest = np.minimum(
        np.maximum(designs.depth, size * designs.fcd / designs.bearing_fcd), COLUMNS["key_depth_mm"].maximum or 0
    )
    shallowest = designs.depth * bearing_utilisation(cases) * (1 - 1e-9)

    depths = DEPTH_STEP_MM * np.arange(1, deepest.max() // DEPTH_STEP_MM + 1)
    nearest_first = depths[np.argsort(np.abs(depths - designs.depth[:, None]), axis=1, kind="stable")].T
    tried = designs.having(depth=nearest_first)
    is_allowed = (nearest_first >= shallowest) & (nearest_first <= deepest) & tried.faces_fit & tried.has_room_for_teeth
    candidates = np.where(is_allowed, nearest_first, np.nan).T
    return (yield from cases.seek_first_passing(lambda rows, depth: rows.having(depth=depth), candidates))


def _places(is_candidate: Flags) -> Floats:
    return np.where(is_candidate, np.arange(is_candidate.shape[1]), np.nan)


def _names(names: list[str], places: Floats) -> Objects:
    return named(names, np.nan_to_num(places, nan=-1).astype(np.int64))
