"""A job that is solved while it is read, and finished in parts, gives what one process gives from the whole file."""

import functools
import io

import polars as pl
import pytest

from keyjoint.options import Options
from keyjoint_checking.checks import check_schedule
from keyjoint_checking.results import as_records
from keyjoint_examples.tower import tower
from keyjoint_report.csv_and_json import csv_pieces
from keyjoint_report.summary import Tally, digest, summarise
from tests.schedule.files import read
from tests.support.command import keyjoint
from tests.support.databases import BACKENDS, migrated, sql
from tests.support.processes import Deployment, eventually
from tests.support.rest import Api

PIECES = {"KEYJOINT_PIECE_BYTES": "30000", "KEYJOINT_CHUNK_ROWS": "400", "KEYJOINT_LEASE_SECONDS": "2"}
LOADS = ["load_case", "compression_kn", "shear_kn", "shear_horizontal_kn"]
TOWER = tower(1_600)

# The reader stops at a row with this mark until other workers have solved some of what it has handed over.
ON_MARK = """
import os, time
from keyjoint_store import jobs, progress
from keyjoint_worker import steps
take = steps._ChunkSink.take
def planted(sink, frame):
    work = sink._work
    if frame["id"].str.starts_with("marked").any() and sink.chunks:
        while not jobs.find(work.database, work.job.id).done:
            time.sleep(0.02)
        if "marked to die" in frame["id"] and work.held.attempt == 1:
            os._exit(1)
        while "marked to wait" in frame["id"] and not jobs.find(work.database, work.job.id).is_finished:
            time.sleep(0.02)
    take(sink, frame)
steps._ChunkSink.take = planted
progress._ROWS_KEPT = 1_600
"""


@pytest.fixture(scope="module", params=BACKENDS)
def service(request, new_database, tmp_path_factory):
    url = migrated(new_database(request.param))
    with Deployment(tmp_path_factory.mktemp("large"), url, **PIECES) as parts:
        parts.broker.start()
        for _ in range(3):
            parts.start("worker", patch=ON_MARK)
        with Api(parts.start("api", "--port", 0).address) as api:
            yield api, url


def marked(mark, at=1_200):
    return TOWER.with_columns(
        pl.when(pl.int_range(pl.len()) // 4 == at // 4).then(pl.lit(mark)).otherwise("id").alias("id")
    )


@functools.cache
def in_one_process(schedule, forces):
    return check_schedule(read(schedule, forces).frame, Options())


def assert_same(service, schedule, forces=None):
    api, url = service
    job = api.solve(schedule.encode(), files=forces and {"forces": ("forces", forces.encode())})
    expected = in_one_process(schedule, forces)
    assert api.results(job) == as_records(expected)
    assert api.get(job["links"]["results_csv"]).content == b"".join(csv_pieces([expected]))
    assert api.read(job["links"]["summary"]) == summarise(digest(expected))
    assert job["counts"] == summarise(digest(expected))["counts"]
    assert stored(url, job) == (expected.height, 0)
    return job


def stored(url, job):
    """Its rows, and its files that should have gone."""
    rows = sql(url, "SELECT count(*) FROM results WHERE job_id = :id", id=job["id"])
    ended_early = "" if job["status"] == "successful" else "OR name LIKE 'rows/%'"
    files = sql(
        url, f"SELECT count(*) FROM files WHERE job_id = :id AND (name LIKE 'scratch/%' {ended_early})", id=job["id"]
    )
    return rows[0][0], files[0][0]


def test_rows_are_solved_before_the_last_are_read(service):
    api, _ = service
    job = assert_same(service, marked("marked").write_csv())
    worst_first = api.get(job["links"]["results_csv"], params={"sort": "-utilisation"}).content
    assert pl.read_csv(io.BytesIO(worst_first), infer_schema=False)["index"].cast(int).to_list() == [
        row["index"] for row in api.results(job, sort="-utilisation")
    ]


def test_a_joints_last_case_at_the_end_of_the_file_undoes_what_was_solved_without_it(service):
    rows = marked("marked")
    late = rows.head(1).with_columns(load_case=pl.lit("late"), shear_kn=pl.col("shear_kn") * 9)
    job = assert_same(service, pl.concat([rows, late]).write_csv())
    (governing,) = service[0].results(job, joint_index=1, governing=True)
    assert (governing["load_case"], governing["verdict"]) == ("late", "fail")


def test_forces_in_another_order_are_joined_in_pieces(service):
    joints = TOWER.drop(LOADS).unique(maintain_order=True)
    assert_same(
        service, joints.write_csv(), TOWER.select("id", *LOADS).sample(fraction=1, shuffle=True, seed=1).write_csv()
    )


@pytest.mark.parametrize(("rows", "shares"), [(400, 1), (1_600, 2), (1_604, 5)])
def test_a_larger_job_is_finished_in_more_shares(service, rows, shares):
    api, url = service
    finished = "SELECT coalesce(sum(done), 0) FROM work_totals WHERE kind = 'finish'"
    ((before,),), schedule = sql(url, finished), tower(rows).write_csv()
    job = assert_same(service, schedule)
    assert sql(url, finished) == [(before + shares,)]
    for name in ("utilisation", "strength_kn", "storey"):
        expected = in_one_process(schedule, None).sort(name, nulls_last=True, maintain_order=True)["index"].to_list()
        assert [row["index"] for row in api.results(job, sort=name)] == expected, name


def test_a_refusal_at_the_end_of_the_file_leaves_no_result(service):
    api, url = service
    job = api.finished(
        api.submit((marked("marked").write_csv() + "id,section,key_height (in),key_depth (in)\n").encode())
    )
    assert (job["status"], job["done"], job["counts"]["pass"]) == ("failed", 0, 0)
    assert "other headers or units at row 1602" in job["error"]
    assert stored(url, job) == (0, 0)


def test_a_job_cancelled_while_it_is_read_is_cleared(service):
    api, url = service
    job = api.submit(marked("marked to wait").write_csv().encode())
    assert eventually(lambda: (now := api.read(job["links"]["self"]))["done"] and now)["total"] is None
    job = api.post(job["links"]["self"] + "/cancel").json()
    eventually(lambda: stored(url, job) == (0, 0))


def test_a_reader_that_dies_half_way_leaves_no_row_twice(service):
    assert_same(service, marked("marked to die").write_csv())


def test_a_summary_is_the_same_whatever_the_batches():
    rows = digest(check_schedule(read(TOWER.write_csv()).frame, Options(method=("en1992_2004",))))
    tally = Tally()
    for batch in reversed(list(rows.iter_slices(200))):
        tally.add(batch)
    assert tally.summary() == summarise(rows)
    assert tally.summary()["doubted_passes"] > len(tally.summary()["code_only_passes"]) > 1


def test_the_command_reads_in_pieces_too(tmp_path):
    schedule = TOWER.sort("load_case").write_csv()
    (tmp_path / "tower.csv").write_text(schedule, encoding="utf-8")
    run = keyjoint("check", "tower.csv", "--out", "results.csv", settings=PIECES, cwd=tmp_path)
    assert run.returncode == 1, run.stderr
    assert (tmp_path / "results.csv").read_bytes() == b"".join(csv_pieces([in_one_process(schedule, None)]))
