"""On a full disk work waits, the cause is named, and jobs can be deleted to make room."""

import shutil

import pytest

from keyjoint_examples import example_csv
from tests.support.databases import migrated, new_sqlite, sql
from tests.support.joints import SLAB
from tests.support.processes import Deployment, eventually, start_patched_serve, start_serve
from tests.support.rest import Api, problem_detail
from tests.support.small_disk import fill, small_disk

# The writer finds the disk full, as if something had filled it after the worker took its item.
FULL_AT_FIRST = """
import os, pathlib
from keyjoint_report import formats
write = formats.Format.write
def planted(self, report, path):
    if pathlib.Path(os.environ["KEYJOINT_DATA"], "is full").exists():
        path.symlink_to("/dev/full")
    return write(self, report, path)
formats.Format.write = planted
"""
NO_ROOM_TO_CLEAR = """
from keyjoint_store import database, removal
def planted(*_):
    raise database.DatabaseDownError("the disk is full")
removal.clear_leftovers = planted
"""


def test_deleting_a_job_makes_room_and_the_work_goes_on(tmp_path):
    with (
        small_disk(tmp_path / "disk", 96) as disk,
        start_serve(tmp_path, "--workers", 1, "--data", disk / "data") as service,
        Api(service.address) as api,
    ):
        large, small = api.solve(example_csv("tower", 20_000)), api.solve([SLAB])
        eventually((disk / "data" / "keyjoint.db-reserve").exists)
        fill(disk)
        assert "the database's disk is full" in problem_detail(api.get("/readyz"), 503)
        assert "disk is full" in problem_detail(api.upload([SLAB]), 503)
        assert api.delete(large["links"]["self"]).status_code == 204
        eventually(lambda: api.get("/readyz").is_success)
        eventually((disk / "data" / "keyjoint.db-reserve").exists)
        assert shutil.disk_usage(disk).free > 2**20
        assert api.report(small, "pdf")["status"] == "successful"
        api.solve([SLAB])


def test_a_deletion_that_has_no_room_to_finish_succeeds_and_a_worker_finishes_it(tmp_path):
    url = migrated(new_sqlite(tmp_path))
    with Deployment(tmp_path, url) as deployment:
        deployment.broker.start()
        deployment.start("worker")
        with Api(deployment.start("api", "--port", 0, patch=NO_ROOM_TO_CLEAR).address) as api:
            job = api.solve([SLAB])["links"]["self"]
            assert [api.delete(job).status_code, api.get(job).status_code] == [204, 404]
        eventually(lambda: sql(url, "SELECT count(*) FROM results") == [(0,)])


@pytest.mark.parametrize("format", ["pdf", "xlsx"])
def test_a_report_waits_for_room(tmp_path, format):
    with (
        start_patched_serve(tmp_path, FULL_AT_FIRST, "--workers", 1, settings={"KEYJOINT_MAX_ATTEMPTS": 1}) as service,
        Api(service.address) as api,
    ):
        job = api.solve([SLAB])
        (tmp_path / "data" / "is full").touch()
        report = api.post(job["links"]["reports"], json={"format": format}).json()
        service.wait_for("work handed back|report failed")
        (tmp_path / "data" / "is full").unlink()
        assert api.finished(report)["status"] == "successful"
