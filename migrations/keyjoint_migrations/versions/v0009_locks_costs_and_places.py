"""The columns `locked` and `declared_kn`, and typed copies of what queries had to take from JSON."""

import json
import math
import re
from contextlib import suppress
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"

_OURS = {"locked": sa.Text, "declared_kn": sa.Double}
_COPIES = ("cost", "span_mm", "x_m", "y_m", "z_m")
_NUMBER = r"([-+]?[0-9]{1,9}(?:[.,][0-9]{1,17})?)"
_PLACE = re.compile(rf"(?i)\s*x\s*=\s*{_NUMBER}[\s,;]+y\s*=\s*{_NUMBER}(?:[\s,;]+z\s*=\s*{_NUMBER})?(?:[\s,;]|$)")
_ROWS_AT_ONCE = 10_000


def upgrade() -> None:
    for name, kind in (_OURS | dict.fromkeys(_COPIES, sa.Double) | {"is_locked": sa.Boolean}).items():
        op.add_column("results", sa.Column(name, kind))

    lists = [sa.column(name, sa.JSON) for name in ("input_columns", "own_columns")]
    jobs = sa.table("jobs", sa.column("id"), sa.column("total"), *lists)
    connection = op.get_bind()
    read = sa.select(jobs.c.id, jobs.c.total, jobs.c.input_columns, jobs.c.own_columns)
    for job_id, total, columns, earlier in connection.execute(read.where(jobs.c.total.is_not(None))).all():
        # A job that has been read keeps its columns of these names as the user's own.
        if own := [name for name in columns if name in _OURS]:
            connection.execute(jobs.update().where(jobs.c.id == job_id).values(own_columns=[*earlier, *own]))
        if {"nearest_detail", "span_mm", "location"} & set(columns):
            _fill_copies(connection, job_id, total)


def _fill_copies(connection: sa.Connection, job_id: str, total: int) -> None:
    results = sa.table("results", *map(sa.column, ("job_id", "index", "other_columns", *_COPIES)))
    index, of_job = results.c["index"], results.c.job_id == job_id
    update = results.update().where(of_job, index == sa.bindparam("place"))
    for start in range(1, total + 1, _ROWS_AT_ONCE):
        stored = sa.select(index, results.c.other_columns).where(
            of_job, index.between(start, start + _ROWS_AT_ONCE - 1)
        )
        if rows := connection.execute(stored).all():
            connection.execute(
                update, [{"place": place, **_copies(json.loads(cells or "{}"))} for place, cells in rows]
            )


def _copies(cells: dict[str, Any]) -> dict[str, float | None]:
    place = _PLACE.match(str(cells.get("location")))
    cost = cells.get("cost") if "nearest_detail" in cells else None
    typed = (cost, cells.get("span_mm"), *(place.groups() if place else [None] * 3))
    return dict(zip(_COPIES, map(_number, typed), strict=True))


def _number(cell: object) -> float | None:
    with suppress(ValueError):
        return number if math.isfinite(number := float(str(cell).replace(",", "."))) else None
    return None
