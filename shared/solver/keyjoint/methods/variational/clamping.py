"""A key with its compression and bars: dowel action, and bars that don't yield (docs/method.md, Bars)."""

from dataclasses import dataclass

import numpy as np

from keyjoint.arrays import Floats, Integers, Levels, Megapascals, Rows
from keyjoint.methods.variational.key import Mechanism, broken_share, solve_mechanism
from keyjoint.methods.variational.searches import highest_peak, smallest_root

DOWEL_NORMAL, DOWEL_LIGHTWEIGHT = 0.338, 0.284
INNER_SHEAR_FACTOR = 1.05
_JUST_BELOW_YIELD = 1 - 1e-5
_CLEAR_SLOPE = 0.03  # MPa of strength for each MPa in the bars


@dataclass(frozen=True)
class Keys(Rows):
    """Forces are stresses here: each is divided by the effective root, b_eff h."""

    fc: Megapascals
    ft: Megapascals
    gamma: Floats
    compression: Megapascals
    compression_level: Levels
    upper_yield: Megapascals
    upper_level: Levels
    lower_yield: Megapascals
    lower_level: Levels
    kc: Floats

    @property
    def m(self) -> Megapascals:
        return self.fc - self.ft

    def without_lower_bars(self) -> "Keys":
        return self.replace(lower_yield=np.zeros(len(self)))


@dataclass(frozen=True)
class Clamping(Rows):
    upper: Megapascals
    lower: Megapascals
    v: Floats  # the share of the lower bars' yield force that clamps
    qd: Megapascals
    force: Megapascals  # H
    moment: Megapascals  # M


@dataclass(frozen=True)
class KeyShear(Rows):
    q: Megapascals
    clamping: Clamping
    mechanism: Mechanism


@dataclass(frozen=True)
class InnerShear(Rows):
    q: Megapascals
    qc: Megapascals
    clamping: Clamping


def shear_strengths(keys: Keys) -> tuple[KeyShear, InnerShear]:
    """Both shear modes of a key. Neither is ever lower than with the lower bars left out."""
    one_level = keys.without_lower_bars()
    outer = key_shear(one_level)
    inner = inner_shear(one_level, outer.clamping.v)

    rows = np.flatnonzero(keys.lower_yield > 0)
    if len(rows):
        two_levels = keys[rows]
        outer_two = key_shear(two_levels)
        inner_two = inner_shear(two_levels, outer_two.clamping.v)
        outer_gains, inner_gains = outer_two.q >= outer.q[rows], inner_two.q >= inner.q[rows]
        outer = outer.overwritten(rows[outer_gains], outer_two[outer_gains])
        inner = inner.overwritten(rows[inner_gains], inner_two[inner_gains])
    return outer, inner


def key_shear(keys: Keys) -> KeyShear:
    """The papers' mechanism, with the upper bars at whichever force up to yield gives the greatest strength."""
    at_yield, rows = _at_yield(keys)
    if not len(rows):
        return at_yield
    heavy = keys[rows]

    def strength(tried: Integers, share: Floats) -> Floats:
        return _with_upper_force(heavy[tried], share * heavy.upper_yield[tried]).q

    best = _with_upper_force(heavy, highest_peak(strength, len(rows)) * heavy.upper_yield)
    # Of two peaks that are nearly level the search may climb the lower, so the broken surface's own is tried too.
    broken = _with_upper_force(heavy, _strut_force(heavy, best.clamping.v))
    gains = np.flatnonzero(broken.q > best.q)
    return at_yield.overwritten(rows, best.overwritten(gains, broken[gains]))


def inner_shear(keys: Keys, v: Floats) -> InnerShear:
    """B lies inside the key. The upper bars take the force that suits this mechanism best."""
    m = keys.m
    clamping = clamp(keys, _strut_force(keys, v), v)
    qc = broken_share(m, keys.gamma, clamping.force, clamping.moment)
    holds = 2 * m * clamping.moment > clamping.force**2
    return InnerShear(np.where(holds, INNER_SHEAR_FACTOR * (qc + clamping.qd), 0), qc, clamping)


def clamp(keys: Keys, upper: Megapascals, v: Floats) -> Clamping:
    """H and M for a given force in the upper bars and a given share v of the lower ones."""
    lower = v * keys.lower_yield
    qd = keys.kc * keys.lower_yield * (1 - v**2)
    force = keys.ft + keys.compression + upper + lower
    bars_moment = upper * keys.upper_level + lower * keys.lower_level - qd * keys.gamma / 2
    moment = keys.ft / 2 + keys.compression * keys.compression_level + bars_moment
    return Clamping(upper, lower, v, qd, force, moment)


def share_from_movement(k: Floats, kc: Floats) -> Floats:
    """The v that the key's movement k calls for."""
    return np.clip(k / (2 * kc), 0, 1)


def _strut_force(keys: Keys, v: Floats) -> Megapascals:
    """The force in the upper bars at which the broken formula is greatest: H = m y, as far as they can give it."""
    other_clamping = keys.ft + keys.compression + v * keys.lower_yield
    return np.clip(keys.m * keys.upper_level - other_clamping, 0, keys.upper_yield)


def _with_upper_force(keys: Keys, upper: Megapascals) -> KeyShear:
    clamping = clamp(keys, upper, _clamping_share(keys, upper) if keys.lower_yield.any() else np.zeros(len(keys)))
    mechanism = solve_mechanism(keys.fc, keys.ft, keys.gamma, clamping.force, clamping.moment)
    return KeyShear(np.where(mechanism.qc > 0, mechanism.qc + clamping.qd, 0), clamping, mechanism)


def _clamping_share(keys: Keys, upper: Megapascals) -> Floats:
    """v = clip(k / (2 kc), 0, 1), where k itself depends on v: the smallest root."""

    def excess(rows: Integers, v: Floats) -> Floats:
        tried = keys[rows]
        clamping = clamp(tried, upper[rows], v)
        k = solve_mechanism(tried.fc, tried.ft, tried.gamma, clamping.force, clamping.moment).k
        return share_from_movement(k, tried.kc) - v

    return smallest_root(excess, len(keys), broadcasts=True)


def _at_yield(keys: Keys) -> tuple[KeyShear, Integers]:
    """With the upper bars at yield, and the rows that may be stronger with less.

    Strength that still rises clearly at yield is greatest there. With low bars a faint rise can follow a peak.
    """
    forces = keys.upper_yield, keys.upper_yield * _JUST_BELOW_YIELD
    if keys.lower_yield.any():  # the search for v costs by the call, so one serves both
        both = _with_upper_force(keys.followed_by(keys), np.concatenate(forces))
        at_yield, just_below = both[: len(keys)], both[len(keys) :]
    else:
        at_yield, just_below = (_with_upper_force(keys, force) for force in forces)
    clear_rise = _CLEAR_SLOPE * (1 - _JUST_BELOW_YIELD) * keys.upper_yield
    return at_yield, np.flatnonzero((keys.upper_yield > 0) & (at_yield.q - just_below.q <= clear_rise))
