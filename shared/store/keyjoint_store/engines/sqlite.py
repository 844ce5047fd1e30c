"""SQLite in WAL mode, shared by several processes."""

import os
import shutil
import sqlite3
from contextlib import suppress
from pathlib import Path

import sqlalchemy as sa

from keyjoint.errors import InputError

_OLDEST = (3, 35)  # the first with RETURNING
_BUSY_SECONDS = 30
# A checkpoint holds up every writer, so it waits for a pause in the work unless the log grows very long.
_USUAL_LOG, _LONGEST_LOG = 16 * 2**20, 128 * 2**20


def create_engine(address: sa.URL, is_repeatable: bool) -> sa.Engine:
    if sqlite3.sqlite_version_info < _OLDEST:
        raise InputError(
            f"this Python has SQLite {sqlite3.sqlite_version}, and keyjoint needs {'.'.join(map(str, _OLDEST))} or "
            "later: use a newer Python or SQLite, or set KEYJOINT_DATABASE_URL to a PostgreSQL database"
        )
    engine = sa.create_engine(
        address.set(drivername="sqlite"),
        connect_args={"timeout": _BUSY_SECONDS, "isolation_level": None},
        max_overflow=-1,
        hide_parameters=True,
    )

    @sa.event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, record: sa.pool.ConnectionPoolEntry) -> None:
        connection.executescript(f"""
            PRAGMA page_size = 16384;
            {"" if Path(address.database or "").stat().st_size else "PRAGMA auto_vacuum = INCREMENTAL;"}
            PRAGMA journal_mode = WAL;
            PRAGMA synchronous = {"NORMAL" if is_repeatable else "FULL"};
            PRAGMA wal_autocheckpoint = 0;
            PRAGMA foreign_keys = ON;
            PRAGMA secure_delete = FAST;
        """)
        _, _, file = connection.execute("PRAGMA database_list").fetchone()
        record.info["log"] = Path(f"{file}-wal")

    return engine


def begin_writing(connection: sa.Connection, is_idle: bool = False) -> None:
    """Takes the write lock at once: a transaction that starts by reading cannot wait for its turn to write.

    Checkpoints are made only here, under that lock. Up to 3.51.2, SQLite can lose a commit that restarts the log just
    as another connection begins a checkpoint (its makers' "WAL-reset bug"), and its own checkpoints take no such lock.
    """
    connection.exec_driver_sql("BEGIN IMMEDIATE")
    longest = _USUAL_LOG if is_idle else _LONGEST_LOG
    # A checkpoint may need as much room as the log has, and without it the log could only grow.
    longest = min(longest, shutil.disk_usage(connection.info["log"].parent).free // 8)
    is_due = _size(connection.info["log"]) > longest
    # In the midst of work a log that has been copied is written over, which is quicker than making it anew.
    connection.exec_driver_sql(f"PRAGMA journal_size_limit = {longest if is_due else min(longest, _USUAL_LOG)}").all()
    if is_due:
        checkpoint(connection)
        # Only a transaction that begins after the checkpoint restarts the log, which cuts it back to the limit.
        connection.exec_driver_sql("ROLLBACK")
        connection.exec_driver_sql("BEGIN IMMEDIATE")


def checkpoint(connection: sa.Connection) -> None:
    """Only under the write lock. On a full disk it fails, and a write may still fit in the log."""
    with suppress(sa.exc.OperationalError), connection.engine.connect() as other:
        other.exec_driver_sql("PRAGMA wal_checkpoint(PASSIVE)").all()


def free_bytes(connection: sa.Connection) -> int:
    """Inside the file, where deleted rows were."""
    pages, size = (
        connection.exec_driver_sql(f"PRAGMA {name}").scalar_one() for name in ("freelist_count", "page_size")
    )
    return pages * size


def shrink(connection: sa.Connection, pages: int) -> int:
    """Gives that many free pages back to the disk, if the database was made for that. Returns `free_bytes`."""
    for _ in range(pages):  # the driver takes only one step of this statement
        connection.exec_driver_sql("PRAGMA incremental_vacuum(1)").close()
    return free_bytes(connection)


def has_long_log(connection: sa.Connection) -> bool:
    return _size(connection.info["log"]) > _USUAL_LOG


def flush_log(connection: sa.Connection) -> None:
    """Sends a long log to the disk ahead of its checkpoint, which would do that while every writer waits."""
    if _size(connection.info["log"]) < _LONGEST_LOG // 2:
        return
    # Closing a file ends all of a process's locks on it. SQLite keeps none on this one.
    with suppress(OSError), connection.info["log"].open("rb") as log:
        os.fsync(log)


def is_outage(error: BaseException) -> bool:
    """The driver also calls it operational when SQLite does not understand a statement, which no waiting mends."""
    code = getattr(error, "sqlite_errorcode", None)
    return isinstance(error, sqlite3.OperationalError) and code != sqlite3.SQLITE_ERROR


def _size(log: Path) -> int:
    with suppress(FileNotFoundError):
        return log.stat().st_size
    return 0
