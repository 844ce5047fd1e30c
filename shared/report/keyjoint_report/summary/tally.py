"""Summing a job up from its digests, a few at a time."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import polars as pl

from keyjoint import WARNINGS
from keyjoint.arrays import Integers
from keyjoint.joint_types import DEFAULT_TYPE, JOINT_TYPES
from keyjoint.judging.verdicts import VERDICTS
from keyjoint_checking.results import (
    WARNING_SEPARATOR,
    has_open_point,
    is_doubted_pass,
    needs_attention,
    severity,
    with_fields,
)
from keyjoint_report.appearance.phrases import outcome_in_words
from keyjoint_report.summary.digests import BRIEF
from keyjoint_report.summary.distributions import ratios_by_mode, spreads_against_code, utilisation_histogram
from keyjoint_report.summary.points import PointTally
from keyjoint_schedule.cautions.catalogue.jobs import earlier_caution
from keyjoint_schedule.cautions.catalogue.rules import idle_acceptance
from keyjoint_schedule.cautions.marking import as_record
from keyjoint_schedule.rules import JOINT_NAME
from keyjoint_schedule.rules.cells import texts
from keyjoint_schedule.schedule import FILE, OPEN_POINTS
from keyjoint_schedule.setup.accepted import Acceptance

WORST_JOINTS = 20
MAX_GROUPS = 2_000
_GROUPINGS = {
    "by_storey": ["storey"],
    "by_kind": ["kind"],
    "by_failure_mode": ["failure_mode"],
    "by_storey_and_kind": ["storey", "kind"],
}
_FINEST = ["storey", "kind", "failure_mode"]
_COUNTS = [*VERDICTS, "doubted", "open_passes"]


class Tally:
    """Keeps counts, and only those rows that may yet be among the worst."""

    def __init__(self, accepted: Sequence[Acceptance] = ()) -> None:
        self._points = PointTally(accepted)
        self._joint_counts, self._warnings, self._types = Counter[str](), Counter[str](), Counter[str]()
        self._histogram: list[dict[str, Any]] = []
        self._ratios: dict[str, list[pl.Series]] = defaultdict(list)
        self._worst: list[pl.DataFrame] = []
        self._doubted: list[pl.DataFrame] = []
        self._groups: list[pl.DataFrame] = []  # each with its counts and its worst row

    def add(self, rows: pl.DataFrame) -> None:
        """The digest of some joints, with all their rows."""
        self._points.add(rows)
        rows = with_fields(rows, (*BRIEF, OPEN_POINTS))
        rows = rows.with_columns(texts(rows, FILE), texts(rows, JOINT_NAME), severity(), doubted=is_doubted_pass())
        self._types.update(dict(rows["checked_as"].fill_null(DEFAULT_TYPE.name).value_counts().iter_rows()))
        rows = rows.with_columns(attention=needs_attention(pl.col("doubted")))
        self._joint_counts.update(verdict_counts(rows.select("verdict", "governing_case").filter("governing_case")))
        for codes, count in rows["warnings"].drop_nulls().value_counts().iter_rows():
            self._warnings.update(dict.fromkeys(codes.split(WARNING_SEPARATOR), count))
        bins = utilisation_histogram(rows, rows["doubted"].to_numpy())
        for earlier, each in zip(self._histogram, bins, strict=False):
            each |= {name: each[name] + earlier[name] for name in ("total", "code_only_passes")}
        self._histogram = bins
        for mode, ratios in ratios_by_mode(rows).items():
            self._ratios[mode].append(ratios)

        order = _worst_places(rows)
        ranked = rows.select("joint_index", "doubted")[order].with_columns(place=order)
        for kept, chosen in ((self._worst, ranked), (self._doubted, ranked.filter("doubted"))):
            places = chosen.filter(pl.col("joint_index").is_first_distinct())["place"].head(WORST_JOINTS)
            kept[:] = [_worst_first(pl.concat([*kept, _picked(rows, places)])).head(WORST_JOINTS)]
        counts = {verdict: (pl.col("verdict") == verdict).sum() for verdict in VERDICTS}
        counts["open_passes"] = (has_open_point() & (pl.col("verdict") == "pass")).sum()
        ranks = np.empty_like(order)
        ranks[order] = np.arange(len(order))
        groups = rows.with_columns(rank=ranks).group_by(_FINEST).agg(pl.min("rank"), pl.sum("doubted"), **counts)
        groups = _picked(rows, ranked["place"][groups["rank"]]).hstack(groups[_COUNTS])
        self._groups = [_merged(pl.concat([*self._groups, groups]), _FINEST)]

    def summary(self, cautions: Sequence[str] = (), coded: Sequence[Mapping[str, Any]] | None = None) -> dict[str, Any]:
        """Plain values, ready for JSON. `coded` are the same cautions as records; without them, each counts as open."""
        if coded is None:
            coded = [as_record(earlier_caution(text)) for text in cautions]
        points = self._points.points(coded)
        idle = [each["text"] for each in points["other_cautions"] if each["code"] == idle_acceptance.code]
        (finest,), (worst,), (doubted,) = self._groups, self._worst, self._doubted
        groups = {name: _merged(finest, labels) for name, labels in _GROUPINGS.items()}
        counts = {verdict: finest[verdict].sum() for verdict in VERDICTS}
        summary = {
            "total": sum(counts.values()),
            "joints": self._joint_counts.total(),
            "counts": counts,
            "joint_counts": dict(self._joint_counts),
            "joint_types": {name: self._types[name] for name in JOINT_TYPES if self._types[name]},
            "doubted_passes": finest["doubted"].sum(),
            "cautions": [*cautions, *idle],
            **points,
            "warnings": dict.fromkeys(WARNINGS, 0) | self._warnings,
            "worst": _briefs(worst),
            "code_only_passes": _briefs(doubted),
            **{name: _listed(groups[name].head(MAX_GROUPS), labels) for name, labels in _GROUPINGS.items()},
            "groups_left_out": sum(max(each.height - MAX_GROUPS, 0) for each in groups.values()),
            "utilisation_histogram": self._histogram,
            "against_code": spreads_against_code(self._ratios),
        }
        return {"outcome": outcome_in_words(summary)} | summary


def verdict_counts(rows: pl.DataFrame) -> dict[str, int]:
    return dict.fromkeys(VERDICTS, 0) | dict(rows["verdict"].value_counts().iter_rows())


def _worst_first(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.sort("attention", "severity", "index", descending=[True, True, False])


def _worst_places(rows: pl.DataFrame) -> Integers:
    """The order of `_worst_first`, in a third of the time."""
    order = np.argsort(rows["index"].to_numpy(), kind="stable")
    by_severity = pl.DataFrame({"key": -rows["severity"].to_numpy()[order]})
    order = order[by_severity.select(pl.arg_sort_by("key", maintain_order=True)).to_series().to_numpy()]
    return order[np.argsort(~rows["attention"].to_numpy()[order], kind="stable")]


def _picked(rows: pl.DataFrame, places: pl.Series) -> pl.DataFrame:
    """Through plain values, or these few rows would keep the text of all the others in memory."""
    picked = rows.select(*BRIEF, OPEN_POINTS, "attention", "severity")[places]
    return pl.DataFrame(picked.to_dict(as_series=False), picked.schema)


def _merged(groups: pl.DataFrame, labels: list[str]) -> pl.DataFrame:
    """One for each value of the labels, the worst first."""
    summed = _worst_first(groups).with_columns(pl.col(_COUNTS).sum().over(labels))
    return summed.unique(labels, keep="first", maintain_order=True)


def _listed(groups: pl.DataFrame, labels: list[str]) -> list[dict[str, Any]]:
    described = groups.select(
        *labels,
        "open_passes",
        total=pl.sum_horizontal(*VERDICTS),
        counts=pl.struct(*VERDICTS),
        code_only_passes="doubted",
    )
    return [group | {"worst": row} for group, row in zip(described.to_dicts(), _briefs(groups), strict=True)]


def _briefs(rows: pl.DataFrame) -> list[dict[str, Any]]:
    codes = pl.col("warnings", OPEN_POINTS).str.split(WARNING_SEPARATOR).fill_null([])
    return rows.select(*BRIEF, OPEN_POINTS).with_columns(codes).to_dicts()
