"""What a join goes by, and what it has to report. Both hold for whole tables, though these are joined in pieces."""

from dataclasses import dataclass, fields
from typing import Self

import polars as pl

from keyjoint.errors import InputError
from keyjoint_schedule.cautions import Caution
from keyjoint_schedule.cautions.catalogue.forces import unused_compression
from keyjoint_schedule.cells.spelling import counted
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.load_cases.model_marks import model_marks
from keyjoint_schedule.load_cases.working_columns import has
from keyjoint_schedule.setup.column_map import JOIN_COLUMNS


@dataclass(frozen=True)
class JoinPlan:
    name: str  # of the forces' file
    keys: list[str]
    full: frozenset[str]  # the columns that every force row fills
    has_compression: bool  # some force row has one
    has_joints_on_any_storey: bool = False  # some joint names none
    limits: ReadLimits | None = None

    @classmethod
    def of(cls, joints: pl.DataFrame, forces: pl.DataFrame, name: str, limits: ReadLimits | None = None) -> Self:
        joints = joints.with_columns(id=model_marks(joints))
        keys = [key for key in JOIN_COLUMNS if has(joints, key) and has(forces, key)]
        if not keys:
            raise InputError(f"{name} cannot be joined to the schedule: both need the same one of guid, id and storey")
        full = frozenset(cells.name for cells in forces if not cells.has_nulls())
        is_any_storey = "storey" in keys and len(keys) > 1 and joints["storey"].has_nulls()
        return cls(name, keys, full, has(forces, "compression_kn"), is_any_storey, limits)


@dataclass(frozen=True)
class JoinCounts:
    joined: int = 0
    unmatched: int = 0
    elsewhere: int = 0
    without_forces: int = 0
    own_cases: int = 0
    standing: int = 0  # rows of the schedule with a compression and no shear
    overridden: int = 0  # joints for which the forces replace that compression
    overridden_row: int | None = None
    overridden_joints: tuple[pl.DataFrame, ...] = ()  # their labels
    shared: int = 0  # force rows that serve several members' joints or several storeys

    def __add__(self, other: "JoinCounts") -> "JoinCounts":
        names = [each.name for each in fields(self) if each.name != "overridden_row"]
        first_row = min(filter(None, (self.overridden_row, other.overridden_row)), default=None)
        sums = {name: getattr(self, name) + getattr(other, name) for name in names}
        return JoinCounts(**sums, overridden_row=first_row)

    def in_words(self, plan: JoinPlan) -> tuple[list[str], list[Caution]]:
        """Notes and cautions."""
        counts = {
            "Force rows that fit no joint, or more than one": self.unmatched,
            "Force rows at other stations than their joint's member_end, skipped": self.elsewhere,
            "Force rows that serve several joints, of one member or on several storeys": self.shared,
            "Rows of the schedule with no forces": self.without_forces,
            "Rows of the schedule with a shear of their own, kept as load cases": self.own_cases,
        }
        notes = [f"Joined {counted(self.joined, 'force row')} by {' and '.join(plan.keys)}."]
        notes += [f"{words}: {count:,}." for words, count in counts.items() if count]
        if not plan.has_compression:
            source = "the schedule's, where it has one" if self.standing else "0"
            notes.append(f"{plan.name} has no compression_kn: the force across each joint is taken as {source}.")
        if not self.overridden or self.overridden_row is None:
            return notes, []
        caution = unused_compression(plan.name, self.overridden, self.overridden_row)
        return notes, [caution.about(pl.concat(self.overridden_joints)) if self.overridden_joints else caution]
