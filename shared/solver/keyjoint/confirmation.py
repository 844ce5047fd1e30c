"""One joint's key shear, confirmed the papers' way."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from keyjoint.arrays import NEWTONS_PER_KN
from keyjoint.errors import InputError
from keyjoint.inputs.one_joint import read_keyed_joint
from keyjoint.methods.variational.minimum import Minimum, minimise_full, minimise_key
from keyjoint.methods.variational.modes import solve_vertical
from keyjoint.options import Options
from keyjoint.statics.failure_modes import sheared_area

_AGREEMENT = 0.005
_NO_OPENING = 1e-3


@dataclass(frozen=True)
class Confirmation:
    """A joint's vertical strength in key shear, both ways."""

    closed_form_kn: float
    minimum_kn: float
    minimum: Minimum
    note: str | None  # why the two differ, where they do by more than 0.5%


def confirm(joint: Mapping[str, Any], **options: Any) -> Confirmation:
    """Solves one schedule row's key shear again by `minimise_key`, with the upper bars' force of the closed form.

    Raises InputError where the row is invalid, or has no strength in key shear to confirm.
    """
    group = read_keyed_joint(joint, Options.from_mapping(options))
    joints = group.joint_type.as_counted(group.joints)
    modes = solve_vertical(joints)
    if not (modes.is_solved[0] and modes.key_shear.q[0] > 0):
        raise InputError("this joint has no strength in key shear to confirm: it is zero, or the key is not covered")
    keys, clamping, closed_form = modes.keys, modes.key_shear.clamping, float(modes.key_shear.q[0])
    counts_lower_bars = clamping.lower[0] + clamping.qd[0] > 0
    key = (
        keys.fc[0],
        keys.ft[0],
        keys.gamma[0],
        [(keys.compression[0], keys.compression_level[0]), (clamping.upper[0], keys.upper_level[0])],
        (keys.lower_yield[0] * counts_lower_bars, keys.lower_level[0]),
        keys.kc[0],
    )
    minimum = minimise_full(*key)
    with suppress(ArithmeticError):  # under heavy compression no cracked key is in equilibrium
        minimum = min(minimum, minimise_key(*key), key=lambda each: each.q)
    kn_per_mpa = float(sheared_area(joints)[0]) / NEWTONS_PER_KN
    note = _difference(closed_form, minimum, bool(counts_lower_bars))
    return Confirmation(closed_form * kn_per_mpa, minimum.q * kn_per_mpa, minimum, note)


def _difference(closed_form: float, minimum: Minimum, counts_lower_bars: bool) -> str | None:
    if abs(minimum.q - closed_form) <= _AGREEMENT * closed_form:
        return None
    if minimum.q > closed_form:
        return "The search found no mechanism as weak as that of the closed form, which is on the safe side."
    if counts_lower_bars and minimum.k < _NO_OPENING:
        return (
            "The search ended on a second solution, in which the key slides without opening, so that the lower bars "
            "clamp nothing. The closed form leaves it out; see 'A second solution' in docs/method.md."
        )
    return "The search found a weaker mechanism than the closed form."
