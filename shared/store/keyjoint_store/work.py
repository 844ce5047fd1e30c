"""Work items and their leases: what makes each step of a job count exactly once."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeAlias

import sqlalchemy as sa

from keyjoint_store.database import Database, clock, upsert
from keyjoint_store.tables import UNFINISHED, jobs, work_items, work_totals

Kind: TypeAlias = Literal["read", "judge", "choose", "solve", "finish", "report"]

_TIME_TO_PUBLISH = 1.0
_SMALL_JOB_ROWS, _SMALL_JOB_BYTES, _LOOKED_AT = 20_000, 2 * 2**20, 200


class Message(NamedTuple):
    """To be published once the transaction that made it has committed."""

    item_id: int
    priority: int


class StaleClaimError(Exception):
    """The item has passed to another attempt, or its job has ended. Nothing was stored."""


@dataclass(frozen=True)
class Claim:
    id: int
    job_id: str
    kind: Kind
    subject: str
    attempt: int
    handed_back: int
    last_error: str | None
    started: float = field(default_factory=time.monotonic)

    @property
    def failures(self) -> int:
        """Earlier attempts that ended in a crash or an error."""
        return self.attempt - 1 - self.handed_back


def add(
    connection: sa.Connection, job_id: str, kind: Kind, subjects: Sequence[str] = ("",), earlier: int = 0
) -> list[Message]:
    """Each further chunk of a job yields more to other work, so a small job never waits behind a large one.

    `earlier` counts the job's chunks that were added before these.
    """
    if not subjects:
        return []
    insert = work_items.insert().values(
        job_id=job_id, kind=kind, attempt=0, handed_back=0, lease_until=clock(connection)
    )
    rows = [{"subject": subject, "priority": place.bit_length()} for place, subject in enumerate(subjects, earlier)]
    added = connection.execute(insert.returning(work_items.c.id, work_items.c.priority), rows)
    return sorted(Message(*row) for row in added)


def claim(database: Database, item_id: int, lease_seconds: float) -> Claim | None:
    """None if the item is done, or another worker holds it."""
    started = time.monotonic()
    if database.engine.dialect.name == "sqlite" and not _is_free(database, item_id):
        return None  # a repeated message need not wait for its turn to write
    with database.writing() as connection:
        now, item = clock(connection), work_items.c
        free = _free(connection, item_id).with_for_update(skip_locked=True)
        row = connection.execute(
            work_items.update()
            .where(item.id == free.scalar_subquery())
            .values(attempt=item.attempt + 1, lease_until=now + lease_seconds)
            .returning(item.id, item.job_id, item.kind, item.subject, item.attempt, item.handed_back, item.last_error)
        ).first()
        if row is not None and row.attempt > 1:
            add_to_totals(connection, row.kind, retries=1)
    return None if row is None else Claim(**row._asdict(), started=started)


def renew(database: Database, held: Claim, lease_seconds: float) -> None:
    """An item that is being completed is locked, and needs no lease. Waiting for it would stop the heartbeat."""
    with database.writing() as connection:
        unlocked = sa.select(work_items.c.id).where(_is_held(held)).with_for_update(skip_locked=True)
        lease = work_items.update().where(work_items.c.id == unlocked.scalar_subquery())
        connection.execute(lease.values(lease_until=clock(connection) + lease_seconds))


def release(database: Database, held: Claim, error: str | None = None) -> None:
    """Frees the item for another attempt. Without an error, this attempt doesn't count against it."""
    changes = {"last_error": error} if error else {"handed_back": work_items.c.handed_back + 1}
    with database.writing() as connection:
        connection.execute(work_items.update().where(_is_held(held)).values(lease_until=clock(connection), **changes))


@contextmanager
def completing(database: Database, held: Claim, rows: int = 0) -> Iterator[sa.Connection]:
    """The one transaction that stores an item's outcome and marks it done, if the attempt is still this one."""
    with database.writing() as connection:
        _mark_done(connection, held)
        yield connection
        add_to_totals(connection, held.kind, done=1, rows=rows, seconds=time.monotonic() - held.started)


@contextmanager
def continuing(database: Database, held: Claim) -> Iterator[sa.Connection]:
    """A transaction that stores a part of an item's outcome, if the attempt is still this one."""
    with database.writing() as connection:
        if connection.scalar(sa.select(work_items.c.id).where(_is_held(held)).with_for_update()) is None:
            raise StaleClaimError
        yield connection


def require_held(database: Database, held: Claim) -> None:
    with database.reading() as connection:
        if connection.scalar(sa.select(work_items.c.id).where(_is_held(held))) is None:
            raise StaleClaimError


def drop(database: Database, held: Claim) -> None:
    """For an item whose job has ended."""
    with database.writing() as connection:
        connection.execute(work_items.delete().where(_is_held(held)))


def unattended(database: Database) -> list[Message]:
    """Items with no live lease, but for those so new that their message may be on its way."""
    with database.reading() as connection:
        item = work_items.c
        free = sa.select(item.id, item.priority).where(item.lease_until < clock(connection) - _TIME_TO_PUBLISH)
        return [Message(*row) for row in connection.execute(free.order_by(item.id))]


def has_ended(database: Database, held: Claim) -> bool:
    return has_job_ended(database, held.job_id, held.kind)


def has_job_ended(database: Database, job_id: str, kind: str) -> bool:
    """Whether a step of that kind is of no more use. Reports are of jobs that have finished."""
    wanted = sa.select(jobs.c.id).where(jobs.c.id == job_id, ~jobs.c.is_deleted)
    with database.reading() as connection:
        return connection.scalar(wanted if kind == "report" else wanted.where(jobs.c.status.in_(UNFINISHED))) is None


def waiting_of_small_jobs(database: Database, but_for_job: str) -> list[int]:
    """The first few items that no worker holds, of other jobs that have small files and few rows."""
    with database.reading() as connection:
        item, is_short = work_items.c, sa.func.coalesce(jobs.c.total, 0) <= _SMALL_JOB_ROWS
        free = sa.select(item.id, jobs.c.inputs).join_from(work_items, jobs)
        free = free.where(item.lease_until <= clock(connection), item.job_id != but_for_job, is_short)
        found = connection.execute(free.order_by(item.priority, item.id).limit(_LOOKED_AT))
        return [id_ for id_, inputs in found if sum(file["size"] for file in inputs.values()) <= _SMALL_JOB_BYTES]


def add_to_totals(connection: sa.Connection, kind: str, **amounts: float) -> None:
    first = {"kind": kind, "done": 0, "rows": 0, "retries": 0, "seconds": 0} | amounts
    upsert(connection, work_totals, first, {name: work_totals.c[name] + amount for name, amount in amounts.items()})


def _is_free(database: Database, item_id: int) -> bool:
    with database.reading() as connection:
        return connection.scalar(_free(connection, item_id)) is not None


def _free(connection: sa.Connection, item_id: int) -> sa.Select[Any]:
    return sa.select(work_items.c.id).where(work_items.c.id == item_id, work_items.c.lease_until <= clock(connection))


def _mark_done(connection: sa.Connection, held: Claim) -> None:
    if connection.execute(work_items.delete().where(_is_held(held))).rowcount != 1:
        raise StaleClaimError


def _is_held(held: Claim) -> sa.ColumnElement[bool]:
    return (work_items.c.id == held.id) & (work_items.c.attempt == held.attempt)
