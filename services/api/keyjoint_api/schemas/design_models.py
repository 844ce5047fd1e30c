"""The shapes of a design's limits and of its account."""

from typing import Any, Literal

from pydantic import BaseModel, Field

from keyjoint.detail_choice.details import MOST_DETAILS
from keyjoint.detail_choice.limits import LIMIT_HELP, LONGEST_SEARCH

_SHAPES: dict[str, dict[str, Any]] = {
    "max_details": {"type": "integer", "minimum": 1, "maximum": MOST_DETAILS},
    "same": {"type": "array", "items": {"type": "string"}},
    "max_utilisation": {"type": "number", "minimum": 0.01, "maximum": 1},
    "time_limit": {"type": "number", "minimum": 0, "maximum": LONGEST_SEARCH},
}
LIMIT_SCHEMAS = {name: _SHAPES[name] | {"description": words} for name, words in LIMIT_HELP.items()}
EXAMPLE_SETUP = {"details": {"slab": {"bars": ["1Ø6", "2Ø6", "2Ø8"], "cost": [4.5, 5.5, 7.0]}}}


class Plans(BaseModel):
    storeys: list[str] = Field(description="Those with a joint that has a location. Empty text stands for no storey.")
    by: list[Literal["utilisation", "detail"]]


class DesignLimits(BaseModel):
    max_details: int | None
    same: list[str]
    max_utilisation: float
    time_limit: float


class Amounts(BaseModel):
    joints: int
    keys: float
    cost: float
    steel_mm2: float = Field(description="The area of all the bars.")
    steel_kg: float
    infill_m3: float


class UsedDetail(Amounts):
    name: str
    letter: str = Field(description="Its mark on the plans.")
    columns: dict[str, float | str]
    description: str
    cost_per_key: float
    worst_utilisation: float


class UnservedJoint(BaseModel):
    index: int = Field(description="Of its first result.")
    id: str | None
    guid: str | None
    storey: str | None
    reason: Literal["too_weak", "no_strength", "no_load", "invalid"]
    nearest: str
    utilisation: float | None
    words: str


class OtherDesign(BaseModel):
    max_details: int
    cost: float | None = Field(description="Null if no design has so few details.")
    difference: float | None
    is_proved: bool


class Design(Amounts):
    """The amounts are those of the joints that a detail serves."""

    outcome: str
    limits: DesignLimits
    candidates: int = Field(description="Details in the setup, with each combination of listed values.")
    is_optimal: bool
    gap: float = Field(description="The most by which the least cost can be lower, as a share of this cost.")
    details: list[UsedDetail]
    table: list[list[str]] = Field(description="The details as they are printed: headings, a row for each, the total.")
    quantities_basis: str
    one_more: OtherDesign | None
    one_fewer: OtherDesign | None
    alternatives: list[str] = Field(description="Those two in words.")
    unserved_joints: int
    unserved: list[UnservedJoint] = Field(description="The worst of the joints that no detail serves.")
