"""The shapes of a job's open points and other cautions."""

from typing import Any

from pydantic import BaseModel, Field

from keyjoint_schedule.cautions.joints import MOST_NAMED


class NamedJoint(BaseModel):
    id: str | None
    guid: str | None
    storey: str | None
    row: int | None
    name: str | None = Field(None, description="Its `joint_name`, where ids repeat.", exclude_if=lambda name: not name)
    index: int | None = Field(None, description="Its first result with the point. Null for what got no result.")


class Point(BaseModel):
    code: str = Field(description="It never changes.")
    text: str
    values: list[dict[str, Any]] = Field(description="What the text was made from, for each time that it arose.")
    joint_count: int | None = Field(description="Null where it may concern any joint.")
    joints: list[NamedJoint] = Field(
        description=f"The first {MOST_NAMED}. The results' filter `open_point` gives all the rows of an open point."
    )


class AcceptedPoint(Point):
    reason: str
    where: dict[str, list[str]] = Field(description="Empty where it is accepted for all its joints.")


class WithPoints(BaseModel):
    open_points: list[Point] = Field([], description="What could overturn a pass. Empty until a job is successful.")
    accepted_points: list[AcceptedPoint] = Field([], description="What the setup's `[accepted]` has closed.")
    other_cautions: list[Point] = Field([], description="The cautions that cannot overturn a pass.")
