"""The mark under which a table of forces knows each joint: its `member`, or else its `id`."""

from dataclasses import replace

import polars as pl

from keyjoint_schedule.cautions.catalogue.forces import member_not_found
from keyjoint_schedule.load_cases import working_columns as working
from keyjoint_schedule.tables.headers import Rank, own_meaning
from keyjoint_schedule.tables.marks import as_spelt_in
from keyjoint_schedule.tables.table import Table


def model_marks(joints: pl.DataFrame) -> pl.Series:
    marks = [pl.col(name) for name in (working.MODEL_MARK, "member", "id") if name in joints.columns]
    return joints.select(pl.coalesce(*marks, pl.repeat(None, pl.len(), dtype=pl.String)).alias("id")).to_series()


def with_model_marks(joints: Table, cases: Table, known: pl.Series) -> Table:
    """`known` are the marks in the forces. Where they lack a joint's member but have its id, that may serve.

    It does in a table that names joints. In a model's table the same mark may be another member's, so it serves
    only where the schedule's column may be the user's own, as one headed Member may, and is then an open point.
    """
    frame, header = joints.frame, joints.header_of("member") or "member"
    names_joints = _names_joints(cases)
    may_be_own = header != "member" and "member" not in joints.entries
    if not (working.has(frame, "member") and "id" in frame.columns and (names_joints or may_be_own)):
        return joints

    def is_known(marks: pl.Series) -> pl.Series:
        return (as_spelt_in(known, marks) if cases.program else marks).is_in(known.implode())

    goes_by_id = (~is_known(frame["member"]) & is_known(frame["id"])).fill_null(False)
    frame = frame.with_columns(pl.when(goes_by_id).then("id").alias(working.MODEL_MARK))
    if names_joints or not goes_by_id.any():
        return replace(joints, frame=frame)
    caution = member_not_found(cases.name, header).about(frame.filter(goes_by_id))
    return replace(joints, frame=frame, cautions=[*joints.cautions, caution])


def _names_joints(cases: Table) -> bool:
    """Whether the table's marks stand under one of our names for `id`."""
    meaning = own_meaning(cases.header_of("id") or "")
    return not cases.program and meaning is not None and meaning.column == "id" and meaning.rank < Rank.MEMBER
