"""A job's open and accepted points, from its cautions and the marks on its results."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import polars as pl

from keyjoint import WARNINGS
from keyjoint_schedule.cautions.catalogue.rules import idle_acceptance
from keyjoint_schedule.cautions.joints import MOST_NAMED, NAMING
from keyjoint_schedule.cautions.marking import as_record, rows_by_code
from keyjoint_schedule.cautions.record import open_meanings
from keyjoint_schedule.rules import JOINT_NAME
from keyjoint_schedule.rules.matching import Matcher
from keyjoint_schedule.schedule import ACCEPTED_POINTS, OPEN_POINTS
from keyjoint_schedule.setup.accepted import Acceptance

Record = Mapping[str, Any]


@dataclass
class _Joints:
    """Counts joints, and keeps the first few in input order."""

    count: int = 0
    first: list[dict[str, Any]] = field(default_factory=list)

    def add(self, rows: pl.DataFrame) -> None:
        names = [pl.col(JOINT_NAME).alias("name")] if rows.get_column(JOINT_NAME, default=pl.Series()).count() else []
        joints = rows.select(*NAMING, "row", "index", "joint_index", *names).sort("index")
        joints = joints.filter(pl.col("joint_index").is_first_distinct()).drop("joint_index")
        self.count += joints.height
        self.first = sorted(self.first + joints.head(MOST_NAMED).to_dicts(), key=lambda each: each["index"])
        del self.first[MOST_NAMED:]

    def named(self, unchecked: Iterable[Record | None]) -> dict[str, Any]:
        """With the members and elements that have no result."""
        others = [each for each in unchecked if each]
        without_index = [joint | {"index": None} for each in others for joint in each["joints"]]
        return {
            "joint_count": self.count + sum(each["joint_count"] for each in others),
            "joints": (self.first + without_index)[:MOST_NAMED],
        }


class PointTally:
    """Its memory does not grow with the job."""

    def __init__(self, accepted: Sequence[Acceptance] = ()) -> None:
        self._accepted = accepted
        self._open: dict[str, _Joints] = defaultdict(_Joints)  # by code
        self._closed: dict[str, _Joints] = defaultdict(_Joints)  # by the acceptance's place in the setup
        self._marked: set[str] = set()

    def add(self, rows: pl.DataFrame) -> None:
        """The digest of some joints, with all their rows. One with no points lacks their columns."""
        for code, is_open in rows_by_code(rows.get_column(OPEN_POINTS, default=pl.Series())).items():
            self._open[code].add(rows.filter(is_open))
            self._marked.add(code)
        for code, is_closed in rows_by_code(rows.get_column(ACCEPTED_POINTS, default=pl.Series())).items():
            closed = rows.filter(is_closed)
            matcher = Matcher(closed)
            for acceptance in (each for each in self._accepted if each.code == code):
                self._closed[acceptance.place].add(closed[matcher.rows(acceptance)])
            self._marked.add(code)

    def points(self, cautions: Sequence[Record]) -> dict[str, list[dict[str, Any]]]:
        """The summary's `open_points`, `accepted_points` and `other_cautions`, from the job's coded cautions."""
        by_code: dict[str, list[Record]] = defaultdict(list)
        for each in cautions:
            if each["is_open_point"]:
                by_code[each["code"]].append(each)
        opened = [self._open_point(code, by_code[code]) for code in dict.fromkeys((*by_code, *sorted(self._marked)))]
        closed = [self._accepted_point(each, by_code[each.code]) for each in self._accepted]
        idle = [idle_acceptance(each.title) for each, point in zip(self._accepted, closed, strict=True) if not point]
        return {
            "open_points": [point for point in opened if point],
            "accepted_points": [point for point in closed if point],
            "other_cautions": other_cautions([*cautions, *map(as_record, idle)]),
        }

    def _open_point(self, code: str, cautions: list[Record]) -> dict[str, Any] | None:
        if self._is_unmarked(code, cautions):
            is_closed = any(each.code == code and not each.where for each in self._accepted)
            return None if is_closed else self._worded(code, cautions) | _ANY_JOINT
        joints = self._open[code].named(each.get("unchecked", {}).get("open") for each in cautions)
        return self._worded(code, cautions) | joints if joints["joint_count"] else None

    def _accepted_point(self, acceptance: Acceptance, cautions: list[Record]) -> dict[str, Any] | None:
        unchecked = (each.get("unchecked", {}).get("accepted", {}).get(acceptance.place) for each in cautions)
        joints = self._closed[acceptance.place].named(unchecked)
        if self._is_unmarked(acceptance.code, cautions) and not acceptance.where:
            joints = _ANY_JOINT
        elif not joints["joint_count"]:
            return None
        where = {label: list(patterns) for label, patterns in acceptance.where.items()}
        return self._worded(acceptance.code, cautions) | joints | {"reason": acceptance.reason, "where": where}

    def _is_unmarked(self, code: str, cautions: list[Record]) -> bool:
        """Whether nothing tells which joints the point concerns, as in a job that an earlier release has read."""
        has_unchecked = any(
            part["joint_count"]
            for each in cautions
            if "unchecked" in each
            for part in (each["unchecked"]["open"], *each["unchecked"]["accepted"].values())
        )
        return bool(cautions) and code not in self._marked and not has_unchecked

    def _worded(self, code: str, cautions: list[Record]) -> dict[str, Any]:
        texts = [each["text"] for each in cautions]
        if code in WARNINGS and code in self._marked:
            texts.append(WARNINGS[code])
        text = " ".join(dict.fromkeys(texts)) or open_meanings().get(code, code)
        return {"code": code, "text": text, "values": [each["values"] for each in cautions]}


_ANY_JOINT: dict[str, Any] = {"joint_count": None, "joints": []}


def other_cautions(cautions: Iterable[Record]) -> list[dict[str, Any]]:
    """Those that cannot overturn a pass, in the shape of a point."""
    return [
        {name: each[name] for name in ("code", "text", "joint_count", "joints")} | {"values": [each["values"]]}
        for each in cautions
        if not each["is_open_point"]
    ]
