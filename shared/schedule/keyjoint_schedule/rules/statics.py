"""The column `statics`: what a model tells of a plank's supports and loads, so that a saved draft can be loaded too.

Lengths are in metres. A place is measured along the plank, in plan.
"""

from dataclasses import dataclass, field, replace
from typing import ClassVar

import polars as pl
from pydantic import ConfigDict, TypeAdapter, ValidationError

from keyjoint_schedule.cells.spelling import squashed
from keyjoint_schedule.contacts.rings import Point, area_and_centre
from keyjoint_schedule.rules import MEASURED, MODELLED, OTHER_GUID, SHARE, STATICS
from keyjoint_schedule.rules.cells import texts
from keyjoint_schedule.tables.table import Table

DAMAGED = f"{STATICS} is damaged: draft the model again"


class _Record:
    __pydantic_config__: ClassVar[ConfigDict] = ConfigDict(allow_inf_nan=False, extra="forbid")


@dataclass(frozen=True)
class Standing(_Record):
    """An element whose weight reaches the plank. `share` of it acts evenly from `start` to `end`."""

    labels: dict[str, str | None]
    volume: float
    face: float
    share: float
    start: float
    end: float
    is_at_support: bool = False
    is_trimmer: bool = False
    stack: str | None = None  # the same for the layers of a wall, which have one face between them


@dataclass(frozen=True)
class Taken(_Record):
    """A share of another plank's reaction at one of its supports."""

    plank: str
    support: int
    name: str
    through: str
    share: float
    start: float
    end: float


@dataclass(frozen=True)
class Statics(_Record):
    plank: str  # the same for its two ends, and for no other plank
    origin: tuple[float, float, float]
    direction: Point
    outline: list[Point]  # along and across
    supports: list[float]
    overhangs: tuple[bool, bool] = (False, False)  # whether it runs on past its first support, and past its last
    weight_at: float = 0.0
    standing: list[Standing] = field(default_factory=list)
    taken: list[Taken] = field(default_factory=list)
    trimmers: list[list[Point]] = field(default_factory=list)  # the outline of each, as far as it lies along an end
    support: int = 0  # the row's own, among `supports`
    holder: str | None = None
    is_beside: bool = True  # whether keys at this end have anything to reach into
    doubts: list[str] = field(default_factory=list)  # the codes of the points that the model left open for this end

    def __post_init__(self) -> None:
        is_in_order = all(a < b for a, b in zip(self.supports, self.supports[1:], strict=False))
        if not (
            0 <= self.support < len(self.supports)
            and is_in_order
            and all(len(each) > 2 for each in (self.outline, *self.trimmers))
        ):
            raise ValueError(DAMAGED)
        if not area_and_centre(self.outline)[0] > 0:
            raise ValueError(DAMAGED)

    @property
    def is_cantilever(self) -> bool:
        return len(self.supports) == 1

    @property
    def is_simple(self) -> bool:
        return len(self.supports) == 2 and not any(self.overhangs)

    def of_support(self, support: int, holder: str | None, is_beside: bool) -> "Statics":
        return replace(self, support=support, holder=holder, is_beside=is_beside)

    def in_plan(self, ring: list[Point]) -> list[Point]:
        (x, y, _), (cos, sin) = self.origin, self.direction
        return [(x + u * cos - v * sin, y + u * sin + v * cos) for u, v in ring]

    def own(self, point: Point) -> Point:
        x, y, (cos, sin) = point[0] - self.origin[0], point[1] - self.origin[1], self.direction
        return x * cos + y * sin, y * cos - x * sin

    def as_text(self) -> str:
        return _ADAPTER.dump_json(self, exclude_defaults=True).decode()


@dataclass(frozen=True)
class Seam(_Record):
    """Between two planks."""

    planks: list[str]
    width: float  # of the wider

    def as_text(self) -> str:
        return _ADAPTER.dump_json(self).decode()


_ADAPTER: TypeAdapter[Statics | Seam] = TypeAdapter(Statics | Seam)


def with_draft_headers(table: Table) -> Table:
    """A draft whose headers were retyped, as `Load share`, must not lose its cantilevers and its opened cores."""
    names = table.frame.columns
    ours = {squashed(name): name for name in MEASURED if name not in names}
    renamed = {name: ours.pop(squashed(name)) for name in names if squashed(name) in ours}
    if not {MODELLED, SHARE} <= {*names, *renamed.values()}:
        return table
    by_header = {header: renamed.get(name, name) for header, name in table.columns_by_header.items()}
    return replace(table, frame=table.frame.rename(renamed), columns_by_header=by_header)


def has_statics(frame: pl.DataFrame) -> bool:
    """An office's own table may have a column of that name."""
    return STATICS in frame.columns and (MODELLED in frame.columns or OTHER_GUID in frame.columns)


def read_statics(frame: pl.DataFrame) -> tuple[dict[int, Statics | Seam], dict[int, str]]:
    """By row; and the problems of the rows where it is damaged."""
    found, problems = dict[int, Statics | Seam](), {}
    for row, text in enumerate(texts(frame, STATICS).to_list() if has_statics(frame) else ()):
        try:
            found |= {row: _ADAPTER.validate_json(text)} if text else {}
        except ValidationError:
            problems[row] = DAMAGED
    return found, problems
