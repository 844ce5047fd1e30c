"""What every way of getting a strength provides."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

from keyjoint.arrays import Flags, Integers, Newtons
from keyjoint.joints import Joints
from keyjoint.statics.directions import Solution
from keyjoint.statics.failure_modes import NOT_COVERED, OVER_COMPRESSION, SEPARATION
from keyjoint.working.steps import Working

GAMMA_MODEL, K_TC = 1.25, 1.0


@dataclass(frozen=True)
class Conditions:
    """The job's options that a method may read."""

    gamma_c: float
    dynamic: bool
    coefficients: Mapping[str, float]
    gamma_model: float = GAMMA_MODEL
    k_tc: float = K_TC


@dataclass(frozen=True)
class Coefficient:
    """A number that the user must supply, because we have no source for it."""

    description: str
    minimum: float
    maximum: float


@dataclass(frozen=True)
class ByMode(Solution):
    """The solution of a method that tells how the joint fails."""

    mode: Integers  # a place in KEY_MODES, or NOT_COVERED
    by_mode: Newtons  # a column for each of the method's `modes`; NaN where one does not apply

    @property
    def is_solved(self) -> Flags:
        return (self.mode != NOT_COVERED) & (self.mode != SEPARATION) & (self.mode != OVER_COMPRESSION)


class Method(Protocol):
    """A method sees downward shear only: its joints come turned, and with their bars as anchorage lets them count."""

    @property
    def name(self) -> str:
        """The value of the option `method`. The result field is this name with `_kn`."""

    @property
    def title(self) -> str: ...

    @property
    def caveat(self) -> str:
        """A sentence to print beside its value, or nothing."""

    @property
    def modes(self) -> tuple[str, ...]:
        """The failure modes that it gives a strength for. With any, `solve` returns a `ByMode`."""

    @property
    def coefficients(self) -> Mapping[str, Coefficient]: ...

    def solve(self, joints: Joints, conditions: Conditions) -> Solution: ...

    def write(self, working: Working, joint: Joints, conditions: Conditions, direction: str) -> str | None:
        """Adds one joint's steps to a sheet. Gives the symbol of the strength, if there is one."""
