"""Cancelling and deleting. One short transaction ends the job; its rows are then cleared in pieces, by anyone."""

from contextlib import suppress
from datetime import UTC, datetime, timedelta

import sqlalchemy as sa

from keyjoint_store import deliveries, files, reserve, row_copies
from keyjoint_store.database import Database, DatabaseDownError
from keyjoint_store.progress import SCRATCH
from keyjoint_store.tables import UNFINISHED, jobs, results, work_items

_ROWS_AT_ONCE, _ROWS_ON_A_FULL_DISK = 20_000, 1_000


def cancel(database: Database, job_id: str) -> None:
    """A job that has finished stays as it is."""
    reserve.release_if_needed(database)
    unfinished = jobs.update().where(jobs.c.id == job_id, jobs.c.status.in_(UNFINISHED))
    with database.writing() as connection:
        connection.execute(unfinished.values(status="dismissed", finished_at=datetime.now(UTC), has_leftovers=True))


def delete(database: Database, job_id: str) -> None:
    # Committed apart: freeing the unique key waits for workers that are storing rows, and they would wait for this.
    cancel(database, job_id)
    with database.writing() as connection:
        _hide(connection, jobs.c.id == job_id)


def delete_older_than(database: Database, days: float) -> list[str]:
    reserve.release_if_needed(database)
    with database.writing() as connection:
        return _hide(connection, ~jobs.c.is_deleted & (jobs.c.finished_at < datetime.now(UTC) - timedelta(days)))


def with_leftovers(database: Database) -> list[str]:
    with database.reading() as connection:
        return list(connection.scalars(sa.select(jobs.c.id).filter_by(has_leftovers=True)))


def clear_leftovers(database: Database, job_id: str) -> None:
    """Removes the work and results of a job that ended early, and all of a job that was deleted."""
    with database.writing() as connection:
        if connection.scalar(sa.select(jobs.c.id).filter_by(id=job_id, has_leftovers=True)) is None:
            return
        connection.execute(work_items.delete().filter_by(job_id=job_id))
        # Not the job's total: one that ends while it is still being read has results, and no total.
        last = connection.scalar(sa.select(sa.func.max(results.c["index"])).where(results.c.job_id == job_id))
    at_once = _ROWS_ON_A_FULL_DISK if reserve.full_disk(database) else _ROWS_AT_ONCE
    for start in range(1, (last or 0) + 1, at_once):
        with database.writing() as connection:
            piece = results.c["index"].between(start, start + at_once - 1)
            connection.execute(results.delete().filter_by(job_id=job_id).where(piece))
    with suppress(files.GoneError):  # someone else has cleared it meanwhile
        deliveries.write_message(database, job_id)  # while there is still a job to tell of
    with database.writing() as connection:
        files.remove_all(connection, job_id, SCRATCH)
        files.remove_all(connection, job_id, row_copies.PREFIX)
        connection.execute(jobs.update().filter_by(id=job_id, is_deleted=False).values(has_leftovers=False))
        connection.execute(jobs.delete().filter_by(id=job_id, is_deleted=True))
        deliveries.remove_ended_of_deleted_jobs(connection)
    reserve.give_back_free_pages(database)


def clear_or_leave_to_workers(database: Database, job_id: str) -> None:
    """The job has ended already, so an outage now must not tell the caller that nothing was changed."""
    with suppress(DatabaseDownError):
        clear_leftovers(database, job_id)


def _hide(connection: sa.Connection, which: sa.ColumnElement[bool]) -> list[str]:
    hide = jobs.update().where(which).values(is_deleted=True, has_leftovers=True, idempotency_key=None)
    return list(connection.scalars(hide.returning(jobs.c.id)))
