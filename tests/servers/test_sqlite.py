import io
import random
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
import sqlalchemy as sa

from keyjoint import InputError
from keyjoint_store import jobs, work
from keyjoint_store.activity import checkpoint_if_idle, report_alive
from keyjoint_store.database import Database
from keyjoint_store.engines import sqlite
from tests.support.databases import migrated, new_sqlite


def test_a_version_without_returning_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    with pytest.raises(InputError, match=r"needs 3\.35 or later"):
        Database(f"sqlite:///{tmp_path}/db")


def test_a_statement_that_it_does_not_understand_is_no_outage(tmp_path):
    with (
        closing(Database(f"sqlite:///{tmp_path}/db")) as database,
        pytest.raises(sa.exc.OperationalError, match="syntax error"),
        database.writing() as connection,
    ):
        connection.exec_driver_sql("SELECT 1 RETURNING 1")


@pytest.mark.parametrize(("is_idle", "writes", "longest"), [(True, 60, 18), (False, 140, 130)])
def test_nobody_can_write_during_a_checkpoint_and_the_log_stays_short(tmp_path, is_idle, writes, longest):
    """The WAL-reset bug needs a commit during a checkpoint. Only a checkpoint changes the database's own file."""
    file, log, megabyte = tmp_path / "db", tmp_path / "db-wal", 2**20
    checkpoints, sizes, logs = [], set(), []
    with closing(Database(f"sqlite:///{file}", True)) as database, closing(sqlite3.connect(file, timeout=0)) as other:

        @sa.event.listens_for(database.engine, "before_cursor_execute")
        def try_to_write(connection, cursor, statement, *_):
            if "wal_checkpoint" in statement:
                with pytest.raises(sqlite3.OperationalError, match="locked"):
                    other.execute("BEGIN IMMEDIATE")
                checkpoints.append(statement)

        for _ in range(writes):
            with database.writing(is_idle) as connection:
                connection.exec_driver_sql("CREATE TABLE IF NOT EXISTS blobs (content)")
                connection.exec_driver_sql(f"INSERT INTO blobs VALUES (zeroblob({megabyte}))")
            sizes.add(file.stat().st_size)
            logs.append(log.stat().st_size)
        assert len(checkpoints) == len(sizes) - 1 == writes // longest
        assert max(logs) < longest * megabyte
        assert other.execute("SELECT count(*) FROM blobs").fetchall() == [(writes,)]
        assert other.execute("PRAGMA integrity_check").fetchall() == [("ok",)]


def test_the_usual_checkpoint_waits_until_no_work_is_left(tmp_path):
    url = migrated(new_sqlite(tmp_path))
    file = Path(url.removeprefix("sqlite:///"))
    with closing(Database(url)) as database:
        upload = jobs.Upload("large.csv", io.BytesIO(random.Random(0).randbytes(20 * 2**20)))
        _, (message,) = jobs.submit(database, "", {}, {"schedule": upload}, None, 1)
        checkpoint_if_idle(database)
        assert file.stat().st_size < 2**20
        work.drop(database, work.claim(database, message.item_id, 60))
        checkpoint_if_idle(database)
        assert file.stat().st_size > 20 * 2**20


def test_a_log_that_was_kept_long_during_work_is_cut_back_after_it(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite, "_USUAL_LOG", 2**20)
    monkeypatch.setattr(sqlite, "_LONGEST_LOG", 4 * 2**20)
    url = migrated(new_sqlite(tmp_path))
    log = Path(url.removeprefix("sqlite:///") + "-wal")
    with closing(Database(url)) as database:
        upload = jobs.Upload("large.csv", io.BytesIO(random.Random(0).randbytes(5 * 2**20)))
        _, (message,) = jobs.submit(database, "", {}, {"schedule": upload}, None, 1)
        work.drop(database, work.claim(database, message.item_id, 60))
        assert log.stat().st_size == 4 * 2**20
        checkpoint_if_idle(database)
        report_alive(database, "worker", 60)
        assert log.stat().st_size <= 2**20


def test_a_repeated_message_does_not_wait_for_another_writer(tmp_path):
    with closing(Database(migrated(new_sqlite(tmp_path)))) as database:
        _, (message,) = jobs.submit(database, "", {}, {}, None, 1)
        assert work.claim(database, message.item_id, 60)
        with database.writing():
            assert [work.claim(database, item, 60) for item in (message.item_id, 999)] == [None, None]
