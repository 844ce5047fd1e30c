"""Cautions with codes, and the open points of jobs and of results.

Earlier releases stored a caution as text alone, so their wording is matched here, once. Only what is known to be
harmless leaves a job's headline green.
"""

import re
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"

_OF_RESULTS = ("open_points", "accepted_points")
_OF_JOBS = ("coded_cautions", "open_points", "accepted_points", "other_cautions")
_HARMLESS = (
    r".* has earthquake forces\. Only strength is checked under them: seismic detailing is not checked\.",
    r"The forces have envelopes, whose Max and Min need not act together, .*",
    r"A spectrum's forces have no sign, so each is taken with both\. .*",
    r"Ends of planks that are modelled solid, and so are weighed as solid .*",
    r"Rows with no plank_width_mm to count keys in, .*",
    r"No precast_concrete is given, so each member is taken to be as strong .*",
)
_OPEN = {
    "unused_force": r".* has forces that are not used: .*",
    "unused_moment": r".* has moments that are not 0: .*",
    "unmatched_rule": r"The rule .* matches none of the joints: .*",
    "lowered_model_factor": r"gamma_model is [\d.]+\. Laboratory tests support .*",
    "unserved_joints": r"No detail serves [\d,]+ joints?\. .*",
}
_ANY_JOINT: dict[str, Any] = {"joint_count": None, "joints": []}


def upgrade() -> None:
    for name in _OF_RESULTS:
        op.add_column("results", sa.Column(name, sa.Text))
    for name in _OF_JOBS:
        op.add_column("jobs", sa.Column(name, sa.JSON, nullable=False, server_default="[]"))

    lists = [sa.column(name, sa.JSON) for name in ("input_columns", "own_columns", "cautions", *_OF_JOBS)]
    jobs = sa.table("jobs", sa.column("id"), *lists)
    connection = op.get_bind()
    stored = sa.select(jobs.c.id, jobs.c.input_columns, jobs.c.own_columns, jobs.c.cautions)
    for job_id, columns, own, cautions in connection.execute(stored).all():
        changes = _with_codes(cautions) if cautions else {}
        if clashing := [name for name in columns if name in _OF_RESULTS]:
            changes["own_columns"] = [*(own or ()), *clashing]
        if changes:
            connection.execute(jobs.update().where(jobs.c.id == job_id).values(changes))


def _with_codes(cautions: list[str]) -> dict[str, list[Any]]:
    coded, others = [], []
    texts: dict[str, list[str]] = {}
    for text in cautions:
        is_open = not any(re.fullmatch(pattern, text) for pattern in _HARMLESS)
        known = (code for code, pattern in _OPEN.items() if re.fullmatch(pattern, text))
        code = next(known, "earlier_caution") if is_open else "earlier_remark"
        coded.append({"code": code, "text": text, "values": {}, "is_open_point": is_open} | _ANY_JOINT)
        if is_open:
            texts.setdefault(code, []).append(text)
        else:
            others.append({"code": code, "text": text, "values": []} | _ANY_JOINT)
    opened = [{"code": code, "text": " ".join(each), "values": []} | _ANY_JOINT for code, each in texts.items()]
    return {"coded_cautions": coded, "open_points": opened, "other_cautions": others}
