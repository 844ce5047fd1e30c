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
        summary = api.read(job["links"]["summary"])
        # Only a headline that said "all pass" beside an open point is new.
        is_reworded = job["open_points"] and job["counts"]["pass"] == job["total"]
        assert holds(summary, before["summary"] | ({"outcome": summary["outcome"]} if is_reworded else {}))
        assert holds(csv_records(api.get(job["links"]["results_csv"]).text), csv_records(before["csv"]))
        assert api.get(before["report"]["links"]["file"]).text == before["csv"]


def test_a_caution_that_was_only_text_is_an_open_point(upgraded):
    api, recorded = upgraded
    outcomes = []
    for before in (*recorded["finished"], recorded["many"], recorded["model"], recorded["design"]):
        job = api.read(before["job"]["links"]["self"])
        summary = api.read(job["links"]["summary"])
        said = " ".join(each["text"] for each in job["open_points"] + job["other_cautions"])
        assert all(text in said for text in before["job"]["cautions"])
        assert ("moments" in said) == ("unused_moment" in [point["code"] for point in job["open_points"]])
        assert summary["open_points"] == job["open_points"]
        assert api.results(job, open_point="unused_moment") == []
        outcomes += [summary["outcome"]] if job["open_points"] else []
    assert any(each.endswith("pass, with 1 point open.") for each in outcomes)
    assert not any(each.startswith("All") for each in outcomes)
    for job_id in recorded["unfinished"]:
        assert finished(api, job_id)["open_points"]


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
