"""One joint's keys, solved by every method in each direction, with all that a sheet and a drawing show."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from keyjoint.joints import Joints
from keyjoint.methods import BY_NAME
from keyjoint.methods.protocol import ByMode
from keyjoint.methods.variational.modes import Modes
from keyjoint.options import VARIATIONAL, Options
from keyjoint.statics.directions import as_loaded, in_weaker_sense, sideways, upside_down
from keyjoint.statics.failure_modes import KEY_MODES, NOT_COVERED

VERTICAL, HORIZONTAL = "vertical", "horizontal"


@dataclass(frozen=True)
class Direction:
    """A direction that counts towards the verdict."""

    name: str
    turned: Joints  # so that the shear acts downward, as `method` takes it
    modes: Modes  # the variational method's
    is_reversed: bool  # uplift, or a spatial cage's other sense
    method: str = VARIATIONAL  # whose failure mode the result gives
    solutions: Mapping[str, Any] = field(default_factory=dict)  # by method
    turnings: Mapping[str, Joints] = field(default_factory=dict)  # methods may differ on a cage's weaker sense
    is_loaded: bool = True  # False where a bearing takes the shear, and not the keys

    @property
    def shown(self) -> ByMode:
        return self.solutions.get(self.method, self.modes)

    @property
    def mode(self) -> str | None:
        """None where the method does not cover the key."""
        place = self.shown.mode.item()
        return None if place == NOT_COVERED else list(KEY_MODES)[place]


def judged_directions(joint: Joints, options: Options) -> list[Direction]:
    """`joint` has its bars as the methods count them."""
    is_judged = {VERTICAL: joint.is_judged_vertically.item(), HORIZONTAL: joint.is_judged_horizontally.item()}
    return [_direction(name, joint, options) for name in is_judged if is_judged[name]]


def _direction(name: str, joint: Joints, options: Options) -> Direction:
    solutions: dict[str, Any] = {}
    turnings, is_reversed = {}, {}
    for method in BY_NAME.values():
        solve = partial(method.solve, conditions=options.conditions)
        if name == VERTICAL:
            turned, is_reversed[method.name] = as_loaded(joint), joint.shear.item() < 0
            solutions[method.name] = solve(turned)
        else:
            solutions[method.name], reversed_rows = in_weaker_sense(sideways(joint), solve)
            is_reversed[method.name] = len(reversed_rows) > 0
            turned = upside_down(sideways(joint), np.array([is_reversed[method.name]]))
        turnings[method.name] = turned
    rivals = options.methods_with_modes
    shown = rivals[int(np.argmin([solutions[rival].strength.item() for rival in rivals]))]
    return Direction(name, turnings[shown], solutions[VARIATIONAL], is_reversed[shown], shown, solutions, turnings)
