"""What release 0.2 stored opens whole after migrating. record_release.py wrote the data, in a checkout of it."""

import pytest

from tests.released.upgrading import holds, service_on
from tests.support.command import csv_records
from tests.support.databases import BACKENDS

OWN = ("joint_type", "member", "support", "cores", "web_mm", "plank_thickness_mm", "moment_knm", "units", "keys_kn")


@pytest.fixture(scope="module", params=BACKENDS)
def upgraded(request, new_database, tmp_path_factory):
    with service_on("0006", new_database(request.param), tmp_path_factory.mktemp("upgraded")) as both:
        yield both


def finished(api, job_id):
    job = api.finished({"links": {"self": f"/v1/jobs/{job_id}"}})
    assert job["status"] == "successful", job["error"]
    return job


def cells(rows, *names):
    return [[row[name] for name in names] for row in rows]


def test_finished_jobs_read_back_as_they_were(upgraded):
    api, recorded = upgraded
    for before in (*recorded["finished"], recorded["many"], recorded["model"], recorded["design"]):
        job = api.read(before["job"]["links"]["self"])
        assert holds(job, before["job"])
        assert before["results"] is None or holds(api.results(job), before["results"])
        assert holds(api.read(job["links"]["summary"]), before["summary"])
        assert holds(csv_records(api.get(job["links"]["results_csv"]).text), csv_records(before["csv"]))
        assert api.get(before["report"]["links"]["file"]).text == before["csv"]


def test_they_still_give_sheets_and_reports(upgraded):
    api, recorded = upgraded
    for job in (recorded["finished"][0]["job"], recorded["design"]["job"]):
        assert api.read(f"{job['links']['results']}/1/sheet")["sheet"]["sections"], "an own column was taken for ours"
        assert [api.report(job, kind)["status"] for kind in ("pdf", "xlsx", "json", "bcf")] == ["successful"] * 4


def test_a_submission_that_is_repeated_finds_its_job(upgraded):
    api, recorded = upgraded
    for number, before in enumerate(recorded["finished"]):
        answer = api.upload(recorded["schedule"], headers={"Idempotency-Key": f"key-{number}"}, **before["sent"])
        assert answer.json()["id"] == before["job"]["id"]


def test_unfinished_checks_finish_and_keep_their_own_columns(upgraded):
    api, recorded = upgraded
    unread, half_solved = (finished(api, each) for each in recorded["unfinished"])
    assert (unread["done"], half_solved["solver_version"][:7]) == (6, "0.2.0, ")
    same = ("id", "verdict", *OWN, "Note")
    assert cells(api.results(half_solved), *same) == cells(recorded["finished"][0]["results"], *same)


def test_unfinished_designs_finish_as_they_began(upgraded):
    api, recorded = upgraded
    same = ("id", "detail", "cost", "verdict", "plank_thickness_mm", "end_width_mm")
    for job_id in recorded["unfinished_designs"]:
        assert cells(api.results(finished(api, job_id)), *same) == cells(recorded["design"]["results"], *same)
