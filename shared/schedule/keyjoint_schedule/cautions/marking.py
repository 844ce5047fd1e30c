"""Marking each row with the open points that concern it. A caution then need not keep its joints, however many."""

from collections.abc import Container, Iterable, Sequence
from dataclasses import replace
from typing import Any

import polars as pl

from keyjoint.arrays import Flags
from keyjoint_schedule.cautions.catalogue.jobs import lowered_model_factor, unserved_joints
from keyjoint_schedule.cautions.joints import found_in, named
from keyjoint_schedule.cautions.record import Caution, kinds
from keyjoint_schedule.rules.matching import Matcher
from keyjoint_schedule.schedule import ACCEPTED_POINTS, OPEN_POINTS, POINTS, Schedule
from keyjoint_schedule.setup.accepted import Acceptance

SEPARATOR = ";"
# Each job finds these afresh, so a result file does not bring them back.
_FOUND_AFRESH = (lowered_model_factor.code, unserved_joints.code)


def with_cautions(schedule: Schedule, cautions: Iterable[Caution], accepted: Sequence[Acceptance] = ()) -> Schedule:
    """The schedule with these cautions too: as text, as records of bounded size, and as marks on its rows."""
    frame, texts, coded = schedule.frame, list(schedule.cautions), list(schedule.coded_cautions)
    for each in cautions:
        record = as_record(each)
        if each.is_open and each.joints is not None and each.joints.height:
            is_concerned, has_row = found_in(frame, each.joints)
            frame = with_point(frame, each.code, is_concerned)
            record["unchecked"] = _without_results(each.code, each.joints.filter(~has_row), accepted)
        elif each.is_open:
            frame = with_point(frame, each.code)
        texts.append(record["text"])
        coded.append(record)
    return replace(schedule, frame=_in_order(frame), cautions=texts, coded_cautions=coded)


def with_marks(frame: pl.DataFrame, cautions: Iterable[Caution]) -> pl.DataFrame:
    """The marks alone, for a piece of a schedule."""
    for each in (each for each in cautions if each.is_open):
        rows = None if each.joints is None or each.joints.is_empty() else found_in(frame, each.joints)[0]
        frame = with_point(frame, each.code, rows)
    return frame


def as_record(caution: Caution) -> dict[str, Any]:
    """As a job stores it. An open point's joints are counted later, from the marks on the results."""
    is_named = caution.joints is not None and not caution.is_open
    return {
        "code": caution.code,
        "text": caution.text,
        "values": dict(caution.values),
        "is_open_point": caution.is_open,
        **(named(caution.joints) if is_named and caution.joints is not None else {"joint_count": None, "joints": []}),
    }


def with_point(frame: pl.DataFrame, code: str, rows: Flags | None = None, column: str = POINTS) -> pl.DataFrame:
    """Adds the code to the marks of these rows, or of all. It may then stand twice."""
    if rows is not None and not rows.any():
        return frame
    added = pl.lit(code) if rows is None else pl.when(pl.Series(rows)).then(pl.lit(code))
    if column in frame.columns:
        added = pl.coalesce(pl.col(column) + SEPARATOR + added, column, added)
    return frame.with_columns(added.alias(column))


def rows_by_code(*marks: pl.Series, among: Container[str] | None = None) -> dict[str, Flags]:
    """For each code in these columns of codes, the rows that have it. With `among`, only for those codes."""
    found: dict[str, Flags] = {}
    for cells in (each for each in marks if each.count()):
        holders: dict[str, list[str]] = {}
        for text in cells.drop_nulls().unique():
            for code in map(str.strip, text.split(SEPARATOR)):
                if among is None or code in among:
                    holders.setdefault(code, []).append(text)
        for code, texts in holders.items():
            rows = cells.is_in(texts).fill_null(False).to_numpy()
            found[code] = found[code] | rows if code in found else rows
    return dict(sorted(found.items()))


def is_accepted(code: str, rows: pl.DataFrame, accepted: Sequence[Acceptance]) -> Flags:
    return Matcher(rows).last_of([each for each in accepted if each.code == code])[0] >= 0


def carried_points(results: pl.DataFrame) -> list[Caution]:
    """Those that a result file names in its rows. Its cells may no longer show their cause."""
    cells = [results[name].cast(pl.String) for name in (OPEN_POINTS, ACCEPTED_POINTS) if name in results.columns]
    # JSON has them as a list, and someone who clears one may leave any separator.
    marks = [each.str.replace_all(r"\W+", SEPARATOR) for each in cells]
    return [
        Caution(code, is_carried=True).about(results.filter(rows))
        for code, rows in rows_by_code(*marks).items()
        if code in kinds() and kinds()[code].is_open and code not in _FOUND_AFRESH
    ]


def without_joints(cautions: Iterable[Caution], gone: pl.DataFrame, kept: pl.DataFrame) -> list[Caution]:
    """Once the rows `gone` are left out, and the rows `kept` stay. A caution about none but the first goes too."""
    left = []
    for each in cautions:
        if each.joints is None or each.joints.is_empty():
            left.append(each)
        elif (stays := ~found_in(gone, each.joints)[1] | found_in(kept, each.joints)[1]).any():
            left.append(replace(each, joints=each.joints.filter(stays)))
    return left


def _in_order(frame: pl.DataFrame) -> pl.DataFrame:
    """The marks as the last column, with each code once and in order, however they came to be made."""
    if POINTS not in frame.columns:
        return frame
    marks = frame[POINTS]
    ordered = {text: SEPARATOR.join(sorted(set(text.split(SEPARATOR)))) for text in marks.drop_nulls().unique()}
    changed = {text: codes for text, codes in ordered.items() if text != codes}
    return frame.drop(POINTS).with_columns(marks.replace(changed) if changed else marks)


def _without_results(code: str, joints: pl.DataFrame, accepted: Sequence[Acceptance]) -> dict[str, Any]:
    """Members and elements that get no row: those still open, and those of each acceptance, by its place."""
    matcher = Matcher(joints)
    closed = {each.place: joints[matcher.rows(each)] for each in accepted if each.code == code}
    return {
        "open": named(joints.filter(~is_accepted(code, joints, accepted))),
        "accepted": {place: named(found) for place, found in closed.items()},
    }
