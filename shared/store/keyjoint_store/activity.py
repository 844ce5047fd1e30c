"""Which workers are alive, and how much work is done and left."""

import hashlib
from dataclasses import dataclass

import sqlalchemy as sa

from keyjoint_store.database import Database, clock, is_sqlite, upsert
from keyjoint_store.engines import sqlite
from keyjoint_store.jobs import visible
from keyjoint_store.tables import UNFINISHED, jobs, work_items, work_totals, workers

_WORKER = "keyjoint worker "
_END_TRANSACTIONS = sa.text("""
    SELECT pg_terminate_backend(pid) FROM pg_stat_activity
    WHERE datname = current_database() AND usename = current_user AND pid <> pg_backend_pid()
        AND starts_with(application_name, :prefix) AND application_name <> ALL(:alive)
        AND xact_start < clock_timestamp() - :seconds * interval '1 second'
""")


@dataclass(frozen=True)
class Totals:
    done: int = 0
    rows: int = 0
    retries: int = 0
    seconds: float = 0


@dataclass(frozen=True)
class Activity:
    jobs_by_status: dict[str, int]
    items_by_kind: dict[str, int]
    rows_left: int
    totals_by_kind: dict[str, Totals]


def report_alive(database: Database, name: str, seconds: float) -> None:
    with database.writing() as connection:
        until = {"alive_until": clock(connection) + seconds}
        upsert(connection, workers, {"name": name} | until, until)


def report_gone(database: Database, name: str) -> None:
    with database.writing() as connection:
        connection.execute(workers.delete().filter_by(name=name))


def forget_dead_workers(database: Database) -> None:
    with database.writing() as connection:
        connection.execute(workers.delete().where(workers.c.alive_until < clock(connection)))


def live_workers(database: Database) -> list[str]:
    with database.reading() as connection:
        return list(connection.scalars(sa.select(workers.c.name).where(workers.c.alive_until > clock(connection))))


def transaction_name(worker: str) -> str:
    """A host's name may be longer, or less plain, than PostgreSQL keeps."""
    return _WORKER + hashlib.sha256(worker.encode(errors="replace")).hexdigest()[:16]


def end_stalled_transactions(database: Database, seconds: float) -> int:
    """Those of workers that have stopped beating, once they are this old. Returns how many there were.

    They hold locks, and none of PostgreSQL's timeouts before version 17 ends a COPY that waits for its client.
    """
    with database.reading() as connection:
        if is_sqlite(connection):
            return 0
        names = connection.scalars(sa.select(workers.c.name).where(workers.c.alive_until > clock(connection)))
        values = {"prefix": _WORKER, "alive": [transaction_name(name) for name in names], "seconds": seconds}
        return sum(connection.scalars(_END_TRANSACTIONS, values))


def checkpoint_if_idle(database: Database) -> None:
    """Until then, gets the log ready for one. PostgreSQL makes its own."""
    if database.engine.dialect.name != "sqlite":
        return
    with database.reading() as connection:
        sqlite.flush_log(connection)
        is_due = sqlite.has_long_log(connection) and connection.scalar(sa.select(work_items.c.id).limit(1)) is None
    if is_due:
        with database.writing(is_idle=True):
            pass


def activity(database: Database) -> Activity:
    by_status = sa.select(jobs.c.status, sa.func.count()).where(visible(None)).group_by(jobs.c.status)
    by_kind = sa.select(work_items.c.kind, sa.func.count()).group_by(work_items.c.kind)
    rows_left = sa.select(sa.func.sum(jobs.c.total - jobs.c.done)).where(jobs.c.status.in_(UNFINISHED))
    with database.reading() as connection:
        return Activity(
            {row[0]: row[1] for row in connection.execute(by_status)},
            {row[0]: row[1] for row in connection.execute(by_kind)},
            connection.scalar(rows_left) or 0,
            {kind: Totals(*amounts) for kind, *amounts in connection.execute(sa.select(work_totals))},
        )
