"""The links of a connection: its keys, and the checks beside them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, Self

import numpy as np
from numpy.typing import NDArray

from keyjoint.arrays import Flags, Floats, Newtons, Rows
from keyjoint.joints import Joint
from keyjoint.working.steps import Source, Working


@dataclass(frozen=True)
class Keys:
    """What the keys of some rows come to."""

    utilisation: Floats  # infinite for zero strength under load; NaN where they are not covered
    strength: Newtons  # vertical; infinite where they set no limit to it
    fields: Mapping[str, NDArray[Any]] = field(default_factory=dict)
    warnings: Mapping[str, Flags] = field(default_factory=dict)

    @classmethod
    def absent(cls, count: int) -> Self:
        return cls(np.full(count, -np.inf), np.full(count, np.inf))

    def only_where(self, is_there: Flags) -> Self:
        """With the other rows as if they had no keys."""
        fields = {
            name: np.where(is_there, each, np.array(None if each.dtype == object else np.nan))
            for name, each in self.fields.items()
        }
        warnings = {code: raised & is_there for code, raised in self.warnings.items()}
        return type(self)(
            np.where(is_there, self.utilisation, -np.inf), np.where(is_there, self.strength, np.inf), fields, warnings
        )


@dataclass(frozen=True)
class Outcome(Rows):
    """What one check finds. Forces are in N, and moments in Nmm."""

    applies: Flags
    demand: Floats
    strength: Floats  # NaN where it does not apply
    utilisation: Floats  # infinite for zero strength under load; NaN where the load is not covered

    @classmethod
    def of(cls, demand: Floats, strength: Floats, applies: Flags | bool = True) -> Self:
        """For a check that is one ratio. It does not apply where the strength is NaN."""
        applies = applies & ~np.isnan(strength)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            ratio = np.where(applies & (demand != 0), np.abs(demand) / strength, 0)
        return cls(applies, np.abs(demand), np.where(applies, strength, np.nan), ratio)


@dataclass(frozen=True)
class Check(Generic[Joint]):
    """A way to fail that does not depend on the job's method. It takes joints as their type counts them."""

    name: str  # what `failure_mode` says where it governs
    description: str  # the failure, in a sentence
    source: Source
    solve: Callable[[Joint], Outcome]
    # Adds one joint's steps to a sheet, and gives the formula of its utilisation.
    write: Callable[[Working, Joint], str]
    # For each row that it fails or does not cover: what would help.
    advice: Callable[[Joint], Sequence[str]]
    unit: str = "kN"  # or kNm
    limits_shear: bool = True  # its strength is a vertical one, so `strength_kn` is at most that
    helped_by: tuple[str, ...] = ()  # the columns whose fixes are worth a search where it fails
    is_declared: Callable[[Joint], Flags] | None = None  # the rows whose strength is a maker's, and not from `source`

    @property
    def title(self) -> str:
        return self.name.replace("_", " ").capitalize()

    @property
    def field(self) -> str:
        """The result field that holds its strength."""
        return f"{self.name}_{self.unit.lower()}"


@dataclass(frozen=True)
class Warned(Generic[Joint]):
    """A warning that a joint type puts on a row."""

    code: str
    text: str
    holds: Callable[[Joint], Flags]
    is_open: bool = False  # it could overturn a pass, so the job holds it open until an engineer accepts it


def moment_not_checked(is_left: Callable[[Joint], Flags]) -> Warned[Joint]:
    """For a joint type in which `is_left` rows have nothing to take a moment."""
    return Warned(
        "moment_not_checked",
        "The joint has a moment, and nothing in it is checked for that. Where bars take it, give top_bars or "
        "bottom_bars with lever_arm_mm, on a joint of type key, girder_end or plank_end.",
        lambda joints: (joints.moment != 0) & is_left(joints),
        is_open=True,
    )
