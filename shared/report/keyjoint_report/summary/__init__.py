"""A job at a glance: counts, spreads, and the worst joints overall and by storey, kind and failure mode."""

from collections.abc import Mapping, Sequence
from typing import Any

import polars as pl

from keyjoint import WARNINGS
from keyjoint.judging.warning_rules import CODE_ONLY_PASS
from keyjoint_report.summary.digests import BRIEF, FIXES, LABELS, digest
from keyjoint_report.summary.tally import MAX_GROUPS, WORST_JOINTS, Tally, verdict_counts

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
    "verdict_counts",
]


def summarise(rows: pl.DataFrame, cautions: Sequence[str] = ()) -> dict[str, Any]:
    """From the digest of all of a job's results."""
    tally = Tally()
    tally.add(rows)
    return tally.summary(cautions)


def completed(stored: Mapping[str, Any], cautions: Sequence[str]) -> dict[str, Any]:
    """A stored summary, with what the release that wrote it did not have yet."""
    warnings = dict.fromkeys(WARNINGS, 0) | stored["warnings"]
    return {"doubted_passes": warnings[CODE_ONLY_PASS], "cautions": list(cautions)} | dict(stored, warnings=warnings)
