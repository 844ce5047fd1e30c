"""What every joint type provides (CONTRIBUTING.md)."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic

import numpy as np
from numpy.typing import NDArray

from keyjoint.arrays import Counts, Flags, Floats
from keyjoint.cells import Cells
from keyjoint.definitions import Column, Field
from keyjoint.drawing.panels import Panel
from keyjoint.drawing.sketch import View
from keyjoint.fixes.fix import Fix
from keyjoint.joint_types.bar_runs import BarRun
from keyjoint.joint_types.links import Check, Keys, Warned
from keyjoint.joints import Joint
from keyjoint.judging.directions import Direction
from keyjoint.options import Options
from keyjoint.working.steps import Working

QUANTITIES = ("keys", "steel_mm2", "steel_kg", "infill_m3")


@dataclass(frozen=True)
class OneJoint(Generic[Joint]):
    """One row, solved for its sheet."""

    cells: Mapping[str, Any]  # those that are not empty
    options: Options
    given: Joint
    counted: Joint
    directions: Sequence[Direction]
    governing_check: str | None  # None where the keys govern


@dataclass(frozen=True)
class PlacedBars:
    """One joint's bars of one size in one column."""

    column: str
    count: float
    thickness: float
    shape: str
    length: float
    width: float
    words: str  # as a drawing labels them


@dataclass(frozen=True)
class Detailed(Generic[Joint]):
    """One row, for its dimensioned drawing."""

    joint: Joint
    cells: Cells
    bars: Sequence[PlacedBars]
    concrete: str

    def of(self, *columns: str) -> list[PlacedBars]:
        return [bars for bars in self.bars if bars.column in columns]


class JointType(ABC, Generic[Joint]):
    """A kind of connection. Its record holds the numbers of many rows, and every method here takes them all at once."""

    name: str  # what the column joint_type says
    description: str
    spellings: str = ""  # other words for its name, as `Column.spellings` has them
    columns: tuple[Column, ...]  # all that it reads, but for the labels and the loads
    also_needs: tuple[str, ...] = ()  # beside the `required` ones, which a whole file must have
    checks: tuple[Check[Any], ...] = ()
    fixes: tuple[Fix, ...] = ()
    warnings: tuple[Warned[Any], ...] = ()
    fields: tuple[Field, ...] = ()  # its own, beside those of its checks and its fixes
    added_methods: tuple[str, ...] = ()  # they join the default ones
    untested_rules: tuple[str, ...] = ()  # derived ones that are no checks, in a few words each
    takes_members_moment: bool = False  # it is a member's end, so an export's bending moment acts on it
    implied_by: str | None = None  # a row that fills this column, and names no type, is of this one

    @property
    def needed_columns(self) -> list[str]:
        """Those that every row of this type must fill."""
        return [column.name for column in self.columns if column.required or column.name in self.also_needs]

    @abstractmethod
    def read(self, cells: Cells, options: Options) -> Joint:
        """Rejects, through `cells`, each row that cannot be built."""

    @abstractmethod
    def describe(self, cells: Mapping[str, Any]) -> str:
        """A few words that tell one row's design from another's. The row may be invalid."""

    @abstractmethod
    def write_inputs(self, working: Working, joint: OneJoint[Joint]) -> None:
        """Begins a sheet, with the section Inputs and whatever its checks' formulas start from."""

    def as_counted(self, joints: Joint) -> Joint:
        """The joints as the methods and the checks take them. It is worked out anew for each trial of a fix."""
        return joints

    def with_tested_concretes(self, joints: Joint) -> Joint:
        """With whatever `read` derives from the concretes, once a test's measured strengths have been put in."""
        return joints

    def is_buildable(self, joints: Joint) -> Flags:
        """False where a fix has changed a row into one that `read` would reject."""
        return np.full(len(joints), True)

    def lacks_bars(self, counted: Joint) -> Flags:
        """True where plain keys would hold up a member. No test supports that, so a design avoids it."""
        return np.full(len(counted), False)

    def needs_detail(self, joints: Joint) -> Flags:
        """False where a row has nothing for a detail to carry, so that a design may give it none."""
        return np.full(len(joints), True)

    def solve_keys(self, counted: Joint, options: Options) -> Keys:
        return Keys.absent(len(counted))

    def keys_utilisation(self, counted: Joint, options: Options) -> Floats:
        """What `solve_keys` would give, with only the work that decides it."""
        return self.solve_keys(counted, options).utilisation

    def own_fields(self, counted: Joint) -> dict[str, NDArray[Any]]:
        """The values of `fields`, and any `message`."""
        return {}

    def priced_items(self, joints: Joint) -> Counts:
        """How many keys or devices each joint has. A detail's cost is for one."""
        return np.ones(len(joints))

    def infill(self, joints: Joint) -> Floats:
        """In m3."""
        return np.zeros(len(joints))

    def bar_runs(self, joints: Joint, cells: Cells) -> Iterable[BarRun]:
        """All the bars that the rows name, as they are cut. `cells` are those that `read` was given."""
        return ()

    def with_young_infill(self, joints: Joint, fck: float) -> Joint | None:
        """The joints while their infill has only that strength. None where the type cannot tell what they then hold."""
        return None

    def detail_views(self, one: Detailed[Joint]) -> list[View]:
        """A dimensioned section and elevation, for the factory."""
        return []

    def directions(self, counted: Joint, options: Options) -> list[Direction]:
        """One joint's keys, solved in each direction that counts."""
        return []

    def write_keys(self, working: Working, joint: OneJoint[Joint]) -> str | None:
        """Adds the keys' steps to a sheet, and gives the formula of their utilisation."""
        return None

    def draw(self, joint: OneJoint[Joint]) -> list[Panel]:
        return []

    def resolved_inputs(self, joint: Joint) -> dict[str, Floats]:
        """The numbers that the solver used, with defaults filled in and materials looked up."""
        return {}
