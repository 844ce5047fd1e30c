"""What release 0.1 stored opens whole after migrating. record_release.py wrote the data, in a checkout of it."""

import pytest

from tests.released.upgrading import holds, service_on
from tests.support.command import csv_records
from tests.support.databases import BACKENDS


@pytest.fixture(scope="module", params=BACKENDS)
def upgraded(request, new_database, tmp_path_factory):
    with service_on("0001", new_database(request.param), tmp_path_factory.mktemp("upgraded")) as both:
        yield both


def test_finished_jobs_read_back_as_they_were(upgraded):
    api, recorded = upgraded
    for before in recorded["finished"]:
        job = api.read(before["job"]["links"]["self"])
        assert holds(job, before["job"])
        assert "no calibrated method" in job["cautions"][0]
        assert [(each["code"], each["text"]) for each in job["open_points"]] == [
            ("earlier_caution", job["cautions"][0])
        ]
        assert holds(api.results(job), before["results"])
        assert holds(api.read(f"{job['links']['results']}/2"), before["results"][1])
        assert holds(api.read(job["links"]["summary"]), before["summary"])
        assert holds(csv_records(api.get(job["links"]["results_csv"]).text), csv_records(before["csv"]))
        assert api.get(before["report"]["links"]["file"]).text == before["csv"]
        failing = [row["index"] for row in before["results"] if row["verdict"] == "fail"]
        assert [row["index"] for row in api.results(job, verdict="fail")] == failing != []


def test_they_still_give_sheets_reports_and_changes(upgraded):
    api, recorded = upgraded
    job = recorded["finished"][0]["job"]
    sheets = [api.read(f"{job['links']['results']}/{index}/sheet")["sheet"] for index in (1, 5)]
    assert sheets[0]["sections"], "the user's own fck_mpa was taken for ours"
    assert "Check the schedule again" in sheets[1]["conclusion"], "lightweight concrete is weaker now"
    assert [api.report(job, kind)["status"] for kind in ("pdf", "xlsx", "json", "bcf")] == ["successful"] * 4
    changes = api.read(f"{recorded['finished'][1]['job']['links']['self']}/changes", since=job["id"])
    assert sum(changes["counts"].values()) == 6


def test_a_submission_that_is_repeated_finds_its_job(upgraded):
    api, recorded = upgraded
    for number, before in enumerate(recorded["finished"]):
        answer = api.upload(recorded["schedule"], headers={"Idempotency-Key": f"key-{number}"}, **before["sent"])
        assert answer.json()["id"] == before["job"]["id"]


def test_unfinished_jobs_finish(upgraded):
    api, recorded = upgraded
    unread, half_solved = (api.finished({"links": {"self": f"/v1/jobs/{each}"}}) for each in recorded["unfinished"])
    assert (unread["status"], unread["done"], half_solved["status"]) == ("successful", 6, "successful")
    assert [each["code"] for each in half_solved["open_points"]][:1] == ["earlier_caution"]
    assert half_solved["solver_version"].startswith("0.1.0, ")
    now, before = api.results(half_solved), recorded["finished"][0]["results"]
    same = ("id", "verdict", "fck_mpa", "detail", "density_kg_m3", "calibrated_kn", "cost", "Note")
    assert [[row[name] for name in same] for row in now] == [[row[name] for name in same] for row in before]
    assert now[2]["strength_kn"] == before[2]["strength_kn"]
    assert api.read(half_solved["links"]["summary"])["counts"] == half_solved["counts"]
