"""What the keys put into a result: every method, both directions, and their warnings."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from keyjoint.arrays import NEWTONS_PER_KN, Flags, Objects, named
from keyjoint.definitions import Field
from keyjoint.joint_types.links import Keys
from keyjoint.joints import Joints
from keyjoint.judging.verdicts import Strengths, lowest, utilisation, where_loaded
from keyjoint.judging.warning_rules import (
    CODE_ONLY_PASS,
    UNCALIBRATED_PASS,
    direction_warnings,
    joint_warnings,
)
from keyjoint.methods import BY_NAME, CODES, series_b1020
from keyjoint.methods.variational.key import NO_SURFACE, SURFACES
from keyjoint.methods.variational.modes import Modes
from keyjoint.options import CALIBRATED, VARIATIONAL, Options
from keyjoint.statics.directions import as_loaded, in_weaker_sense, sideways
from keyjoint.statics.failure_modes import KEY_MODES, PLAIN_CLAMPING_MPA, PLAIN_DEPTH_LIMIT, STRENGTH_MODES

_REFERENCE_CODE = "en1992_2004"

KEY_FIELDS = (
    Field("keys_kn", "number", "Vertical strength of the keys alone, by the job's method.", "kN"),
    *(
        Field(f"{name}_kn", "number", f"Vertical strength by the {method.title.lower()}.", "kN")
        for name, method in BY_NAME.items()
        if name not in CODES
    ),
    *(Field(f"{code.name}_kn", "number", f"Vertical strength by {code.title}.", "kN") for code in CODES.values()),
    *(
        Field(f"{mode}_kn", "number", f"Vertical strength in {mode} by the variational method.", "kN")
        for mode in STRENGTH_MODES
    ),
    Field("series_b1020_kn", "number", "The design series' value for round keys. It never decides.", "kN"),
    Field("tooth_shear_kn", "number", "Vertical strength in tooth_shear by the calibrated method.", "kN"),
    Field("surface", "text", "Shape of the variational method's failure surface in key shear.", choices=SURFACES),
    Field("alpha_deg", "number", "Angle of the tension crack AB to the root plane.", "deg"),
    Field("beta_deg", "number", "Angle of the shear band BC to the root plane.", "deg"),
    Field("k", "number", "The key's movement away from the member, over its movement with the load."),
    Field("shear_zone", "number", "Level of B: the share of the root's height that the shear band takes."),
)


def solve_keys(joints: Joints, options: Options, takes_vertical: Flags) -> Keys:
    """`joints` have their bars as the methods count them. `takes_vertical` is False where a bearing takes the shear."""
    down, across = as_loaded(joints), sideways(joints)
    vertical: dict[str, Any] = {}
    horizontal: dict[str, Any] = {}
    for name, method in BY_NAME.items():
        solve = partial(method.solve, conditions=options.conditions)
        vertical[name] = solve(down)
        # Only a mechanism tells one sense of a shear from the other.
        horizontal[name] = in_weaker_sense(across, solve)[0] if method.modes else solve(across)
    by_method = {name: Strengths(vertical[name].strength, horizontal[name].strength) for name in BY_NAME}

    deciding = [by_method[name] for name in options.method]
    strengths = lowest(deciding)
    carrying = where_loaded(strengths, takes_vertical)
    used = utilisation(joints, carrying)
    judged = [np.where(joints.is_judged_vertically, each.vertical, each.horizontal) for each in deciding]

    raised = direction_warnings(down, vertical[VARIATIONAL]) | joint_warnings(joints)
    for code, flags in direction_warnings(across, horizontal[VARIATIONAL]).items():
        raised[code] = raised[code] | (flags & joints.is_judged_horizontally)

    def passes_by(name: str) -> Flags:
        return joints.has_load & (utilisation(joints, where_loaded(by_method[name], takes_vertical)) <= 1)

    passes, passes_variational = joints.has_load & (used <= 1), passes_by(VARIATIONAL)
    raised["exceeds_code_value"] = passes_variational & ~passes_by(_REFERENCE_CODE)
    raised[CODE_ONLY_PASS] = passes & ~passes_variational
    raised[UNCALIBRATED_PASS] = passes & ~passes_by(CALIBRATED)

    fields = {
        "keys_kn": strengths.vertical / NEWTONS_PER_KN,
        "series_b1020_kn": series_b1020.strength(joints) / NEWTONS_PER_KN,
        "strength_horizontal_kn": strengths.horizontal / NEWTONS_PER_KN,
        # argmin takes NaN as the least, so a method with no value governs.
        "governing_method": named(options.method, np.argmin(judged, axis=0)),
        "failure_mode": _failure_mode(vertical, options),
        "failure_mode_horizontal": _failure_mode(horizontal, options),
        **{f"{name}_kn": each.vertical / NEWTONS_PER_KN for name, each in by_method.items()},
        # Of two methods that have a mode, the first gives its field.
        **{
            f"{mode}_kn": vertical[name].by_mode[:, place] / NEWTONS_PER_KN
            for name in reversed(BY_NAME)
            for place, mode in enumerate(BY_NAME[name].modes)
        },
        **_mechanism(vertical[VARIATIONAL]),
        "message": _not_covered_messages(joints, np.isnan(used), carrying),
    }
    return Keys(used, carrying.vertical, fields, raised)


def _mechanism(modes: Modes) -> dict[str, NDArray[Any]]:
    mechanism = modes.key_shear.mechanism
    surface = np.where(modes.is_solved, mechanism.surface, NO_SURFACE)
    with np.errstate(invalid="ignore"):
        shape = {"alpha_deg": mechanism.alpha_deg, "beta_deg": mechanism.beta_deg, "shear_zone": mechanism.a}
    return {
        "surface": named(SURFACES, surface),
        "k": np.where(modes.is_solved, mechanism.k, np.nan),
        **{name: np.where(surface == NO_SURFACE, np.nan, values) for name, values in shape.items()},
    }


def _failure_mode(solved: Mapping[str, Any], options: Options) -> Objects:
    rivals = [solved[name] for name in options.methods_with_modes]
    weakest = np.argmin([each.strength for each in rivals], axis=0)
    return named(KEY_MODES, np.choose(weakest, [each.mode for each in rivals]))


def _not_covered_messages(joints: Joints, is_not_covered: Flags, strengths: Strengths) -> Objects:
    messages = np.full(len(joints), None, dtype=object)
    is_vertical = np.isnan(strengths.vertical) & joints.is_judged_vertically
    for row in np.flatnonzero(is_not_covered):
        side, size = ("height", joints.height[row]) if is_vertical[row] else ("width", joints.width[row])
        messages[row] = (
            f"key_depth_mm is {joints.depth[row]:g}, over {PLAIN_DEPTH_LIMIT:g} of the key's {side} of {size:g} mm, "
            f"and bars and compression clamp the key by under {PLAIN_CLAMPING_MPA:g} MPa. The method does not cover "
            f"such a key: add bars or compression, or make it at most {PLAIN_DEPTH_LIMIT * size:g} mm deep"
        )
    return messages
