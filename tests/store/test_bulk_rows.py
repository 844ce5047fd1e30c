"""Rows that are stored in bulk, read back by plain SQL."""

import sqlite3
from contextlib import closing

import numpy as np
import polars as pl
import psycopg
import pytest

from keyjoint_store import results
from keyjoint_store.database import Database
from tests.support.databases import BACKENDS, migrated, sql

TEXTS = [None, "", " ", "NULL", "\\N", "\\.", 'a,"b"\r\n\tc', "Ø12 стик 😀", "0012", "long " * 14_000]
NUMBERS = [None, 0.0, 0.1 + 0.2, -1 / 3, 5e-324, 1.7976931348623157e308, float("inf"), float("-inf")]


@pytest.mark.parametrize("height", [1, 50, 2_013, 5_003])
@pytest.mark.parametrize("backend", BACKENDS)
def test_every_cell_is_stored_as_it_was(new_database, backend, height):
    chance = np.random.default_rng(3)

    def drawn(values, dtype):
        return pl.Series([values[place] for place in chance.integers(0, len(values), height)], dtype=dtype)

    rows = pl.DataFrame(
        {
            "index": np.arange(1, height + 1),
            "id": drawn(TEXTS if height < 5_000 else TEXTS[:-1], pl.String),
            "guid": drawn([None, *map(str, range(600))], pl.String),
            "utilisation": drawn(NUMBERS, pl.Float64),
            "row": drawn([None, 1, 2**31 - 1], pl.Int64),
            "joint_index": drawn([1, 65_536], pl.Int64),
            "verdict": drawn(["pass", "fail"], pl.String),
            "governing_case": drawn([True, False], pl.Boolean),
            "strength_kn": chance.random(height),
            "message": drawn([None], pl.String),
            "shear_kn": drawn(NUMBERS, pl.Float64),
        }
    )
    url = migrated(new_database(backend))
    with closing(Database(url)) as database, database.writing() as connection:
        results.prepare(database, "job", rows)(connection)
    names = ", ".join(f'"{name}"' for name in rows.columns)
    assert sql(url, f"SELECT {names} FROM results WHERE job_id = 'job' ORDER BY 1") == rows.rows()


@pytest.mark.parametrize("cases", [[4] * 9, [4, 4, 1, 4, 9, 3, 4, 4], [60, 25, 26], [2] * 20, [3], [1] * 30])
def test_a_cell_that_differs_from_its_joints_others_is_kept(new_database, cases):
    """SQLite is given a cell once for all of a joint's load cases, where they share it."""
    usual = {"verdict": "pass", "utilisation": 1.0, "message": None, "shear_kn": 5.0, "governing_case": False, "row": 2}
    odd = {"verdict": "fail", "utilisation": 1 + 2**-52, "message": "", "shear_kn": None, "governing_case": True}
    joints = [joint for joint, count in enumerate(cases) for _ in range(count)]
    plain = [usual | {"index": index, "joint_index": joint, "id": f"J{joint}"} for index, joint in enumerate(joints)]
    jobs = [[row | odd if row["index"] == place else row for row in plain] for place in range(len(plain))]
    url = migrated(new_database("sqlite"))
    with closing(Database(url)) as database, database.writing() as connection:
        for number, rows in enumerate(jobs):
            results.prepare(database, f"{number:03}", pl.DataFrame(rows, infer_schema_length=None))(connection)
    names = ", ".join(f'"{name}"' for name in plain[0])
    stored = sql(url, f'SELECT {names} FROM results ORDER BY job_id, "index"')
    assert stored == [tuple(row.values()) for rows in jobs for row in rows]


@pytest.mark.parametrize("backend", BACKENDS)
def test_what_is_not_a_number_is_stored_as_null(new_database, backend):
    rows = pl.DataFrame({"index": [1, 2], "utilisation": [float("nan"), 0.5]})
    url = migrated(new_database(backend))
    with closing(Database(url)) as database, database.writing() as connection:
        whole = rows.with_columns(joint_index=1, verdict=pl.lit("invalid"), governing_case=True)
        results.prepare(database, "job", whole)(connection)
    assert sql(url, 'SELECT utilisation FROM results ORDER BY "index"') == [(None,), (0.5,)]


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_repeated_row_leaves_none_of_its_chunk(new_database, backend):
    rows = pl.DataFrame({"index": [*range(1, 40), 7, *range(40, 70)]})
    whole = rows.with_columns(joint_index=1, verdict=pl.lit("pass"), governing_case=True)
    url = migrated(new_database(backend))
    refusal = pytest.raises((sqlite3.IntegrityError, psycopg.IntegrityError))
    with closing(Database(url)) as database, refusal, database.writing() as connection:
        results.prepare(database, "job", whole)(connection)
    assert sql(url, "SELECT count(*) FROM results") == [(0,)]
