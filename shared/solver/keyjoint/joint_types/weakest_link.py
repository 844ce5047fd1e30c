"""A connection is as strong as the weakest of its keys and its checks."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from keyjoint.arrays import NEWTONS_PER_KN, Floats, Integers, Newtons, Objects, named, objects
from keyjoint.joint_types.links import Check, Keys, Outcome
from keyjoint.joint_types.protocol import JointType
from keyjoint.joints import Joint
from keyjoint.judging.verdicts import verdicts
from keyjoint.judging.warning_rules import PASS_WARNINGS, warning_codes
from keyjoint.options import Options
from keyjoint.working.steps import PER_UNIT

KEYS_GOVERN = -1


@dataclass(frozen=True)
class Weakest:
    utilisation: Floats
    strength: Newtons  # the least vertical one
    link: Integers  # the place of the check that governs, or KEYS_GOVERN


def weakest(keys: Keys, checks: Sequence[Check[Any]], outcomes: Sequence[Outcome]) -> Weakest:
    """Of links that are used equally, as under no load, the one with the lower vertical strength governs."""
    used, least, governing_strength = keys.utilisation, keys.strength, keys.strength
    link = np.full(len(used), KEYS_GOVERN)
    for place, (check, outcome) in enumerate(zip(checks, outcomes, strict=True)):
        strength = np.where(outcome.applies & check.limits_shear, outcome.strength, np.inf)
        is_worse = (outcome.utilisation > used) | ((outcome.utilisation == used) & (strength < governing_strength))
        is_worse = outcome.applies & (is_worse | (np.isnan(outcome.utilisation) & ~np.isnan(used)))
        link[is_worse], governing_strength = place, np.where(is_worse, strength, governing_strength)
        used, least = np.maximum(used, outcome.utilisation), np.minimum(least, strength)
    return Weakest(np.maximum(used, 0), np.where(np.isinf(least), np.nan, least), link)


def solve(joint_type: JointType[Joint], joints: Joint, options: Options) -> dict[str, NDArray[Any]]:
    """Result fields. `verdict` is still a number here, and `utilisation` is infinite for zero strength under load."""
    counted, checks = joint_type.as_counted(joints), joint_type.checks
    keys = joint_type.solve_keys(counted, options)
    outcomes = [check.solve(counted) for check in checks]
    found = weakest(keys, checks, outcomes)
    # A moment or a tie can fail a joint that has no shear.
    is_judged = joints.has_load | (found.utilisation > 1)
    raised = {**keys.warnings, **{each.code: each.holds(counted) for each in joint_type.warnings}}
    holds_beside_keys = np.all([outcome.utilisation <= 1 for outcome in outcomes], axis=0)
    raised |= {code: raised[code] & holds_beside_keys for code in PASS_WARNINGS if code in raised}

    own, nothing = joint_type.own_fields(counted), np.full(len(joints), None, dtype=object)
    messages = [part["message"] for part in (keys.fields, own) if "message" in part]
    messages += [_advice(check, counted, outcome) for check, outcome in zip(checks, outcomes, strict=True)]
    by_check = named([check.name for check in checks], found.link)
    return {
        **keys.fields,
        **own,
        **{check.field: each.strength / PER_UNIT[check.unit] for check, each in zip(checks, outcomes, strict=True)},
        "verdict": verdicts(joints.replace(has_load=is_judged), found.utilisation),
        "utilisation": np.where(is_judged, found.utilisation, np.nan),
        "strength_kn": found.strength / NEWTONS_PER_KN,
        "failure_mode": np.where(found.link == KEYS_GOVERN, keys.fields.get("failure_mode", nothing), by_check),
        "warnings": warning_codes(raised) if raised else objects([()] * len(joints)),
        "message": _joined(nothing, messages),
    }


def trial_utilisation(joint_type: JointType[Joint], joints: Joint, options: Options) -> Floats:
    """The utilisation that `solve` would give, solving only what decides it. Infinite where there is none."""
    counted = joint_type.as_counted(joints)
    used = np.maximum(joint_type.keys_utilisation(counted, options), 0)
    for check in joint_type.checks:
        used = np.maximum(used, check.solve(counted).utilisation)
    return np.where(np.isnan(used) | ~joint_type.is_buildable(joints), np.inf, used)


def _advice(check: Check[Joint], counted: Joint, outcome: Outcome) -> Objects:
    advice = np.full(len(counted), None, dtype=object)
    rows = np.flatnonzero(~(outcome.utilisation <= 1))
    if len(rows):
        advice[rows] = objects(check.advice(counted[rows]))
    return advice


def _joined(joined: Objects, messages: Sequence[Objects]) -> Objects:
    for part in messages:
        for row in np.flatnonzero(part).tolist():
            joined[row] = f"{joined[row]}; {part[row]}" if joined[row] else part[row]
    return joined
