"""The fixes of keys: bars, concrete class, compression and depth. All but the compression are picked from a list."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from keyjoint.arrays import Flags, Floats, Objects
from keyjoint.fixes.cases import Cases
from keyjoint.fixes.fix import Fix, as_candidates, names_at
from keyjoint.joint_types.key.bearing_floor import Floor, bearing_floor, bearing_utilisation
from keyjoint.joint_types.key.columns import KEY_COLUMNS
from keyjoint.joint_types.key.compression_fix import least_compression
from keyjoint.joint_types.key.concretes import is_usable_fcd, weight_factors
from keyjoint.joint_types.key.reinforcement import named_grades
from keyjoint.joints import Joints
from keyjoint.materials import STEEL_GRADES, USUAL_STEEL, class_names, concrete_class
from keyjoint.materials.bars import standard_sets
from keyjoint.materials.concrete import LIGHTWEIGHT_CLASSES

DEPTH_STEP_MM = 5.0
_STANDARD_DIAMETERS = np.array([float(name.partition("Ø")[2]) for name in standard_sets()])


def key_fixes(floor: Floor = bearing_floor, takes_bars: Callable[[Any], Flags] | None = None) -> tuple[Fix, ...]:
    """`floor` is for a joint type whose keys bear in another way, and `takes_bars` for one that may have no room."""
    return (
        Fix(
            "bars",
            "The smallest standard set that, in place of bars or bars_mm2, makes the joint pass.",
            "bars {}".format,
            partial(least_bars, floor=floor),
            named_grades,
            takes_bars,
        ),
        Fix(
            "concrete",
            "The lowest class that does so, in place of concrete and its strengths in MPa.",
            "concrete {}".format,
            lowest_class,
        ),
        Fix(
            "compression_kn",
            "The least floor under every load case's compression that does so.",
            lambda kn: f"tension of at most {-kn:.0f} kN" if kn < 0 else f"compression of at least {kn:.0f} kN",
            partial(least_compression, floor=floor),
        ),
        Fix(
            "key_depth_mm",
            "The nearest depth, a multiple of 5 mm, that does so.",
            "key depth {:g} mm".format,
            partial(nearest_depth, floor=floor),
        ),
    )


def least_bars(cases: Cases[Joints], floor: Floor = bearing_floor) -> Objects:
    """Where the joint names no steel, the fix names a grade too, so that it works alone."""
    sets, designs = standard_sets(), cases.designs
    areas = np.array(list(sets.values()))
    grade = USUAL_STEEL[cases.options.basis]

    def with_bars(rows: Joints, place: Floats) -> Joints:
        fyd = np.where(rows.fyd > 0, rows.fyd, STEEL_GRADES[grade])
        at = place.astype(np.int64)
        return rows.replace(upper_area=areas[at], upper_diameter=_STANDARD_DIAMETERS[at], fyd=fyd)

    fits = areas + designs.lower_area[:, None] < designs.root_area[:, None]
    # Less steel can only help where there are two levels, which share the 1% cap, or where thinner bars anchor better.
    may_help = (areas > designs.upper_area[:, None]) | ((designs.lower_area > 0) | ~np.isnan(designs.anchorage))[
        :, None
    ]
    candidates = as_candidates(fits & may_help & (bearing_utilisation(cases, floor) <= 1)[:, None])
    found = cases.first_passing(with_bars, candidates)
    with_grade = [f"{name} {grade}" for name in sets]
    return np.where(designs.fyd > 0, names_at(list(sets), found), names_at(with_grade, found))


def lowest_class(cases: Cases[Joints]) -> Objects:
    """A lightweight infill stays so: under the basis en it gets an LC class."""
    options, designs = cases.options, cases.designs
    light = LIGHTWEIGHT_CLASSES if options.basis == "en" else ()
    names = [*class_names(options.basis), *light]
    classes = [concrete_class(name, options) for name in names]
    fck, fcd, fctd, is_light = np.array([(each.fck, each.fcd, each.fctd, each.is_lightweight) for each in classes]).T

    def with_class(rows: Joints, place: Floats) -> Joints:
        at, factor = place.astype(np.int64), rows.concrete_factor
        on_fcd, on_fctd = weight_factors(rows.is_lightweight, rows.density, options)
        return rows.replace(fck=fck[at], fcd=factor * fcd[at] * on_fcd, fctd=factor * fctd[at] * on_fctd)

    tried = with_class(designs, np.arange(len(names), dtype=np.float64)[:, None])
    is_stronger = ((tried.fcd > designs.fcd) | (tried.fctd > designs.fctd) | (tried.fck > designs.fck)).T
    is_alike = is_light == (designs.is_lightweight[:, None] & bool(light))
    found = cases.first_passing(with_class, as_candidates(is_stronger & is_alike & is_usable_fcd(tried.fcd).T))
    return names_at(names, found)


def nearest_depth(cases: Cases[Joints], floor: Floor = bearing_floor) -> Floats:
    """Of two depths that are equally near, the shallower."""
    designs = cases.designs
    # Depth only helps bearing, and by this depth bearing is stronger than any shear mode.
    size = cases.greatest(np.maximum(cases.rows.height, cases.rows.width * cases.rows.is_judged_horizontally))
    deepest = np.minimum(
        np.maximum(designs.depth, size * designs.fcd / designs.bearing_fcd), KEY_COLUMNS["key_depth_mm"].maximum or 0
    )
    shallowest = designs.depth * bearing_utilisation(cases, floor) * (1 - 1e-9)

    depths = DEPTH_STEP_MM * np.arange(1, deepest.max() // DEPTH_STEP_MM + 1)
    nearest_first = depths[np.argsort(np.abs(depths - designs.depth[:, None]), axis=1, kind="stable")].T
    tried = designs.replace(depth=nearest_first)
    is_allowed = (nearest_first >= shallowest) & (nearest_first <= deepest) & tried.faces_fit & tried.has_room_for_teeth
    candidates = np.where(is_allowed, nearest_first, np.nan).T
    return cases.first_passing(lambda rows, depth: rows.replace(depth=depth), candidates)
