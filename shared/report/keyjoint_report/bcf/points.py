"""A topic for each open point, which selects the elements that it concerns."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from keyjoint_checking.results import has_open_point
from keyjoint_report.appearance.points import HOW_TO_CLOSE, open_point_in_words
from keyjoint_report.bcf.documents import Topic
from keyjoint_schedule.cautions.joints import MOST_NAMED
from keyjoint_schedule.cells.guids import GLOBAL_ID, global_ids

_MOST_SELECTED = 1_000  # BCF advises against longer lists of components


def point_topic(point: Mapping[str, Any], summary: Mapping[str, Any], schedule_name: str) -> Topic:
    lines = (
        open_point_in_words(point, MOST_NAMED),
        HOW_TO_CLOSE.format(point["code"]),
        f"{schedule_name}: {summary['outcome']}",
    )
    return Topic(f"Open point: {point['code']}", "Warning", "open_point", "\n".join(lines))


def elements_of(point: Mapping[str, Any], joints: pl.DataFrame) -> list[str]:
    """The GlobalIds of the report's joints that have the point, and of the elements that got no row."""
    unchecked = pl.Series([joint["guid"] for joint in point["joints"] if joint["index"] is None], dtype=pl.String)
    guids = pl.concat([joints.filter(has_open_point(point["code"]))["guid"], global_ids(unchecked)])
    return guids.filter(guids.str.contains(GLOBAL_ID)).unique(maintain_order=True).head(_MOST_SELECTED).to_list()
