"""The shapes of a design's limits and of its account."""

from typing import Any, Literal

from pydantic import BaseModel, Field

from keyjoint.detail_choice.details import MOST_DETAILS
from keyjoint.detail_choice.limits import LIMIT_HELP, LONGEST_SEARCH, SINCE_HELP

_A_NUMBER = {"type": "integer", "minimum": 1, "maximum": MOST_DETAILS}
_SHAPES: dict[str, dict[str, Any]] = {
    "max_details": {
        "anyOf": [
            _A_NUMBER,
            {"type": "object", "additionalProperties": _A_NUMBER},
            {"type": "array", "items": {"type": "string"}},
        ]
    },
    "same": {"type": "array", "items": {"type": "string"}},
    "max_utilisation": {"type": "number", "minimum": 0.01, "maximum": 1},
    "time_limit": {"type": "number", "minimum": 0, "maximum": LONGEST_SEARCH},
}
LIMIT_SCHEMAS = {name: _SHAPES[name] | {"description": words} for name, words in LIMIT_HELP.items()}
SINCE_SCHEMA = {
    "since": {"type": "string", "default": "", "description": SINCE_HELP + " A job's id, or in a form a results file."}
}
EXAMPLE_SETUP = {"details": {"slab": {"bars": ["1Ø6", "2Ø6", "2Ø8"], "cost": [4.5, 5.5, 7.0]}}}


class Plans(BaseModel):
    storeys: list[str] = Field(description="Those with a joint that has a location. Empty text stands for no storey.")
    by: list[Literal["utilisation", "detail"]]


class DesignLimits(BaseModel):
    max_details: int | dict[str, int] | None
    same: list[str]
    max_utilisation: float
    time_limit: float
    plain_keys: bool = Field(False, exclude_if=lambda is_allowed: not is_allowed)
    since: str | None = Field(None, exclude_if=lambda job_id: job_id is None, description="The earlier design's job.")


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
    cost_per_key: float | None = Field(description="Null for a locked joint's detail that the setup lacks.")
    worst_utilisation: float | None


class DesignedJoint(BaseModel):
    index: int = Field(description="Of its first result.")
    id: str | None
    guid: str | None
    storey: str | None


class LockedJoint(DesignedJoint):
    detail: str | None
    utilisation: float | None


class ChangedJoint(DesignedJoint):
    earlier: str
    detail: str


class Since(BaseModel):
    """A design against the earlier one whose details it keeps."""

    kept_joints: int
    changed_joints: int
    dropped_joints: int = Field(0, description="They had a detail, and now none serves them or they need none.")
    new_joints: int = Field(description="Those that had no detail before.")
    is_fewest: bool = Field(description="It is proved that no design changes fewer.")
    changed: list[ChangedJoint] = Field(description="The first few.")
    fresh_cost: float = Field(description="Of a design with the same limits and locks, and no earlier one.")
    extra_cost: float
    is_fresh_proved: bool


class UnservedJoint(DesignedJoint):
    reason: Literal["too_weak", "no_strength", "lacks_bars", "no_detail", "no_load", "invalid"]
    nearest: str | None
    utilisation: float | None
    words: str


class OtherDesign(BaseModel):
    max_details: int
    cost: float | None = Field(description="Null if no design has so few details.")
    difference: float | None
    is_proved: bool


class Design(Amounts):
    """The amounts are those of the joints that have a detail."""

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
    alternatives: list[str] = Field(description="Those two, the locked joints and `since`, in words.")
    joints_needing_none: int = Field(0, description="Plank ends that only bear, and get no detail.")
    unserved_joints: int
    unserved: list[UnservedJoint] = Field(description="The worst of the joints that no detail serves.")
    locked_joints: int = 0
    locked_failing_joints: int = 0
    locked_unnamed_joints: int = Field(0, description="They have no detail, so no limit or total counts them.")
    locked_over_limit_joints: int = Field(0, description="They pass, but above max_utilisation.")
    locked_over: list[LockedJoint] = Field([], description="The worst of those two groups.")
    since: Since | None = None
