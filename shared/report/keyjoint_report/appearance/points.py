"""Open and accepted points in words, the same wherever they are shown."""

from collections.abc import Mapping
from typing import Any

from keyjoint_report.appearance.phrases import counted
from keyjoint_schedule.cautions.joints import in_words

HOW_TO_CLOSE = 'To close a point, mend the input, or give its code a reason under [accepted] in the setup: {} = "...".'


def joints_of(point: Mapping[str, Any], most: int) -> str:
    """Such as "3 joints: G1, G2 and 1 more"."""
    if point["joint_count"] is None:
        return "any joint"
    return f"{counted(point['joint_count'], 'joint')}: {in_words(point['joints'], point['joint_count'], most)}"


def open_point_in_words(point: Mapping[str, Any], most: int) -> str:
    return f"{point['text']} Open for {joints_of(point, most)}."


def accepted_scope(point: Mapping[str, Any], most: int) -> str:
    conditions = [f"{label} is {' or '.join(patterns)}" for label, patterns in point["where"].items()]
    where = f"where {' and '.join(conditions)}, " if conditions else ""
    return f"{where}for {joints_of(point, most)}"


def accepted_point_in_words(point: Mapping[str, Any], most: int) -> str:
    return f"{point['text']} Accepted {accepted_scope(point, most)}. Reason: {point['reason']}"


def codes_for_any_joint(summary: Mapping[str, Any]) -> list[str]:
    """The open points that no row is marked with, as in a job of an earlier release."""
    return [point["code"] for point in summary["open_points"] if point["joint_count"] is None]


def codes_open_for(result: Mapping[str, Any], summary: Mapping[str, Any]) -> list[str]:
    return [*result["open_points"], *codes_for_any_joint(summary)]
