"""From strengths to utilisation and verdict, and the order of rows from best to worst."""

from dataclasses import dataclass, replace

import numpy as np

from keyjoint.arrays import Flags, Floats, Integers, Newtons, Rows
from keyjoint.joints import Joints, Loaded
from keyjoint.materials.anchorage import anchored
from keyjoint.methods import BY_NAME
from keyjoint.options import VARIATIONAL, Options
from keyjoint.statics.directions import Loadings
from keyjoint.statics.failure_modes import is_over_compressed, is_separated

VERDICTS = {
    "invalid": "The row could not be used; its message says why.",
    "not_covered": "The method gives no strength for this key, or none is declared for a force.",
    "no_load": "No shear was given, so the strength was not compared with anything.",
    "fail": "A load is more than the strength against it.",
    "pass": "Each load is at most the strength against it.",
}
# An array holds a verdict as its place there.
INVALID, NOT_COVERED, NO_LOAD, FAIL, PASS = map(
    list(VERDICTS).index, ("invalid", "not_covered", "no_load", "fail", "pass")
)

# Severity is the utilisation where there is one. These lie beyond any that a row can have.
NO_LOAD_SEVERITY, NO_STRENGTH_SEVERITY, NOT_COVERED_SEVERITY, INVALID_SEVERITY = -1.0, 1e300, 2e300, 3e300


@dataclass(frozen=True)
class Strengths(Rows):
    """NaN where a method gives no value."""

    vertical: Newtons
    horizontal: Newtons


def lowest(strengths: list[Strengths]) -> Strengths:
    """Of several methods; no value if any of them has none."""
    return Strengths(np.min([s.vertical for s in strengths], axis=0), np.min([s.horizontal for s in strengths], axis=0))


def where_loaded(strengths: Strengths, takes_vertical: Flags) -> Strengths:
    """Keys that take no vertical shear set no limit to it, unless their axial force alone destroys them."""
    return strengths.replace(vertical=np.where(takes_vertical | (strengths.vertical == 0), strengths.vertical, np.inf))


def utilisation(joints: Joints, strengths: Strengths) -> Floats:
    """Infinite for zero strength under load; NaN where a direction that counts has no value."""
    vertical = _ratio(joints.shear, strengths.vertical, joints.is_judged_vertically)
    horizontal = _ratio(joints.shear_horizontal, strengths.horizontal, joints.is_judged_horizontally)
    # A joint that its axial force alone destroys must not pass for having a shear of 0.
    is_lost = joints.has_load & (np.fmin(strengths.vertical, strengths.horizontal) == 0)
    if is_lost.any():
        is_lost &= is_separated(joints) | is_over_compressed(joints)
    both = np.where(is_lost, np.inf, np.hypot(vertical, horizontal))
    return np.where(np.isnan(vertical) | np.isnan(horizontal), np.nan, both)


def judged_strengths(joints: Joints, options: Options) -> Strengths:
    """By the job's methods, in only the directions that count. For a trial, which needs nothing else."""
    loadings = Loadings.of(joints)
    solved = [BY_NAME[name].solve(loadings.turned, options.conditions).strength for name in options.method]
    return Strengths(*loadings.strengths(np.min(solved, axis=0)))


def trial_utilisation(joints: Joints, options: Options) -> Floats:
    """The utilisation of keys alone, as a full check would give it. Infinite where there is none."""
    joints = anchored(joints)
    used = utilisation(joints, judged_strengths(joints, options))
    return np.where(np.isnan(used), np.inf, used)


def without_slow_method(options: Options) -> Options | None:
    """The job's other methods, if the variational one decides beside them.

    That one searches, and the others are closed formulas. What fails by them needs no search.
    """
    quick = tuple(name for name in options.method if name != VARIATIONAL)
    return replace(options, method=quick) if 0 < len(quick) < len(options.method) else None


def verdicts(joints: Loaded, used: Floats) -> Integers:
    return np.select([np.isnan(used), ~joints.has_load, used > 1], [NOT_COVERED, NO_LOAD, FAIL], PASS)


def severity(verdict: Integers, used: Floats) -> Floats:
    """Greater is worse. A row that is invalid, not covered or without strength is worse than any number."""
    return np.select(
        [verdict == INVALID, verdict == NOT_COVERED, verdict == NO_LOAD, ~np.isfinite(used)],
        [INVALID_SEVERITY, NOT_COVERED_SEVERITY, NO_LOAD_SEVERITY, NO_STRENGTH_SEVERITY],
        used,
    )


def _ratio(shear: Newtons, strength: Newtons, counts: Flags) -> Floats:
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        ratio = np.where((shear == 0) & (strength == 0), 0, np.abs(shear) / strength)
    return np.where(counts, ratio, 0)
