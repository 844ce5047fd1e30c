"""A job at a glance: counts, spreads, and the worst joints overall and by storey, kind and failure mode."""

from collections.abc import Mapping, Sequence
from typing import Any

import polars as pl

from keyjoint import WARNINGS
from keyjoint.joint_types import DEFAULT_TYPE
from keyjoint.judging.warning_rules import CODE_ONLY_PASS
from keyjoint_report.appearance.phrases import outcome_in_words
from keyjoint_report.summary.digests import BRIEF, FIXES, LABELS, digest
from keyjoint_report.summary.points import PointTally
from keyjoint_report.summary.tally import MAX_GROUPS, WORST_JOINTS, Tally, verdict_counts
from keyjoint_schedule.cautions.catalogue.jobs import earlier_caution
from keyjoint_schedule.cautions.marking import as_record
from keyjoint_schedule.schedule import Schedule
from keyjoint_schedule.setup.accepted import Acceptance

__all__ = [
    "BRIEF",
    "FIXES",
    "LABELS",
    "MAX_GROUPS",
    "WORST_JOINTS",
    "Tally",
    "completed",
    "digest",
    "summarise",
    "summary_of",
    "verdict_counts",
]


def summarise(rows: pl.DataFrame, cautions: Sequence[str] = ()) -> dict[str, Any]:
    """From the digest of all of a job's results."""
    tally = Tally()
    tally.add(rows)
    return tally.summary(cautions)


def summary_of(results: pl.DataFrame, schedule: Schedule, accepted: Sequence[Acceptance]) -> dict[str, Any]:
    """From all of a schedule's results at once."""
    tally = Tally(accepted)
    tally.add(digest(results))
    return tally.summary(schedule.cautions, schedule.coded_cautions)


def completed(
    stored: Mapping[str, Any], cautions: Sequence[str], points: Mapping[str, Any] | None = None
) -> dict[str, Any]:
    """A stored summary, with what the release that wrote it did not have yet. `cautions` and `points` are its job's."""
    warnings = dict.fromkeys(WARNINGS, 0) | stored["warnings"]
    added = {"doubted_passes": warnings[CODE_ONLY_PASS], "cautions": list(cautions)}
    added["joint_types"] = {DEFAULT_TYPE.name: stored["total"]}
    if "open_points" not in stored:
        added |= points or PointTally().points([as_record(earlier_caution(text)) for text in cautions])
    summary = added | dict(stored, warnings=warnings)
    # A stored headline stays, unless it says that all is well.
    is_misleading = summary["open_points"] and summary["counts"]["pass"] == summary["total"]
    return summary | {"outcome": outcome_in_words(summary)} if is_misleading else summary
