"""A job's webhook: `waiting` until the job ends, then `pending` until it is `delivered` or has `failed` for good."""

import json
from collections.abc import Collection, Mapping
from dataclasses import dataclass, fields
from datetime import UTC, datetime
from typing import Any, Self

import sqlalchemy as sa

from keyjoint_store import progress
from keyjoint_store.database import Database, clock
from keyjoint_store.jobs import Callback, Job
from keyjoint_store.tables import UNFINISHED, deliveries, jobs


@dataclass(frozen=True)
class Delivery:
    id: str
    job_id: str | None  # None once the job is deleted
    url: str
    listener: str
    status: str
    body: str | None
    attempts: int
    due_at: float
    error: str | None
    finished_at: datetime | None

    @classmethod
    def just_submitted(cls, job_id: str, callback: Callback) -> Self:
        return cls(callback.id, job_id, callback.url, callback.listener, "waiting", None, 0, 0, None, None)


_COLUMNS = [deliveries.c[each.name] for each in fields(Delivery)]
_IS_WAITING, _IS_PENDING = deliveries.c.status == "waiting", deliveries.c.status == "pending"


def of_jobs(database: Database, job_ids: Collection[str]) -> dict[str, Delivery]:
    with database.reading() as connection:
        rows = connection.execute(sa.select(*_COLUMNS).where(deliveries.c.job_id.in_(job_ids)))
        return {row.job_id: Delivery(*row) for row in rows}


def newly_ended(database: Database) -> list[str]:
    """The ids of jobs that have ended, and whose message is not yet written."""
    query = sa.select(jobs.c.id).join(deliveries).where(_IS_WAITING, jobs.c.status.not_in(UNFINISHED))
    with database.reading() as connection:
        return list(connection.scalars(query))


def write_message(database: Database, job_id: str) -> None:
    """Of a job that has ended. It is stored, so that every attempt sends the same, even after the job is deleted."""
    query = sa.select(jobs).join(deliveries).where(jobs.c.id == job_id, _IS_WAITING, jobs.c.status.not_in(UNFINISHED))
    with database.reading() as connection:
        row = connection.execute(query).mappings().first()
    if row is None:
        return
    job = Job.from_row(row)
    summary = progress.load_summary(database, job.id) if job.status == "successful" else {}
    body = json.dumps(_message(job, summary), separators=(",", ":"))
    with database.writing() as connection:
        waiting = deliveries.update().where(deliveries.c.job_id == job_id, _IS_WAITING)
        connection.execute(waiting.values(status="pending", body=body, due_at=clock(connection)))


def due_listeners(database: Database) -> list[str]:
    with database.reading() as connection:
        due = sa.select(deliveries.c.listener).where(_IS_PENDING, deliveries.c.due_at <= clock(connection))
        return list(connection.scalars(due.distinct()))


def claim(database: Database, listener: str, most: int, lease_seconds: float) -> list[Delivery]:
    """Counts an attempt at each, and keeps others off it. If the sender dies, it is due again when the lease ends."""
    with database.writing() as connection:
        now = clock(connection)
        due = sa.select(deliveries.c.id).filter_by(listener=listener).where(_IS_PENDING, deliveries.c.due_at <= now)
        ids = list(connection.scalars(due.order_by(deliveries.c.due_at).limit(most).with_for_update(skip_locked=True)))
        taken = deliveries.update().where(deliveries.c.id.in_(ids))
        taken = taken.values(attempts=deliveries.c.attempts + 1, due_at=now + lease_seconds)
        return [Delivery(*row) for row in connection.execute(taken.returning(*_COLUMNS))]


def postpone(database: Database, held: Delivery, error: str, seconds: float) -> None:
    with database.writing() as connection:
        connection.execute(_still_held(held).values(error=error, due_at=clock(connection) + seconds))


def end(database: Database, held: Delivery, error: str | None) -> None:
    """With no error, it was delivered."""
    with database.writing() as connection:
        status = "delivered" if error is None else "failed"
        connection.execute(_still_held(held).values(status=status, error=error, finished_at=datetime.now(UTC)))
        remove_ended_of_deleted_jobs(connection)


def remove_ended_of_deleted_jobs(connection: sa.Connection) -> None:
    connection.execute(deliveries.delete().where(deliveries.c.job_id.is_(None), ~_IS_PENDING))


def _still_held(held: Delivery) -> sa.Update:
    """A sender that wakes past its lease changes nothing."""
    return deliveries.update().filter_by(id=held.id, attempts=held.attempts).where(_IS_PENDING)


def _message(job: Job, summary: Mapping[str, Any]) -> dict[str, Any]:
    """In the shape that Standard Webhooks recommends. Only a successful job has a summary."""
    assert job.finished_at is not None
    unserved = summary["design"]["unserved_joints"] if summary and job.design else None
    passed = job.status == "successful" and job.counts["pass"] == job.total and not unserved
    open_points = job.open_points if job.status == "successful" else []
    return {
        "type": f"job.{job.status}",
        "timestamp": job.finished_at.isoformat().replace("+00:00", "Z"),
        "data": {
            "id": job.id,
            "project": job.project or None,
            "status": job.status,
            "passed": passed,
            "all_clear": passed and not open_points and not summary.get("doubted_passes"),
            # An earlier release's headline knew of no open points.
            "outcome": summary["outcome"] if "open_points" in summary else None,
            "total": job.total,
            "counts": job.counts,
            "doubted_passes": summary.get("doubted_passes"),
            "unserved_joints": unserved,
            "cautions": job.cautions,
            "open_points": open_points,
            "error": job.error,
        },
    }
