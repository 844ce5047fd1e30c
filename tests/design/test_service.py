"""Design jobs on the real service, against the same design in one process."""

import pytest

import keyjoint
from keyjoint_examples.floor import floor_files
from tests.design.buildings import DETAILS, SETUP, building
from tests.support.joints import as_csv
from tests.support.processes import eventually
from tests.support.rest import Api, problem_detail

# Planted in a worker: it dies in the middle of its second step of this kind, or of its only one.
DIES_IN = """
import os, signal
from keyjoint_checking import design_steps
real, calls = design_steps.{0}, []
def planted(*arguments):
    calls.append(real(*arguments))
    if len(calls) == {1}:
        os.kill(os.getpid(), signal.SIGKILL)
    return calls[-1]
design_steps.{0} = planted
"""


def submit(api, joints, setup=SETUP, headers=None, **fields):
    files = {"schedule": ("joints.csv", as_csv(joints)), "setup": ("setup.json", setup)}
    return api.post("/v1/designs", files=files, data=fields, headers=headers)


def assert_is_the_librarys_design(api, job, joints, **limits):
    expected, design = keyjoint.design(joints, DETAILS, **limits), api.read(job["links"]["summary"])["design"]
    results = api.results(job)
    assert (job["status"], job["judged"], job["done"]) == ("successful", len(joints), len(joints))
    for name in ("id", "detail", "nearest_detail", "bars", "verdict"):
        assert [row[name] for row in results] == expected.results[name].tolist()
    for name in ("cost", "keys", "one_more", "one_fewer", "unserved_joints"):
        assert design[name] == expected.summary[name]
    assert sum(row["cost"] or 0 for row in results if row["governing_case"]) == pytest.approx(design["cost"])
    return design


def test_a_design_over_many_chunks_is_that_of_the_whole_building(api):
    joints = building(400)
    job = api.finished(submit(api, joints, max_details=3, same=["concrete=storey"], max_utilisation=0.95).json())
    design = assert_is_the_librarys_design(
        api, job, joints, max_details=3, same="concrete=storey", max_utilisation=0.95
    )
    assert job["design"] == {"max_details": 3, "same": ["concrete=storey"], "max_utilisation": 0.95, "time_limit": 60}
    assert (len(design["details"]), [each["id"] for each in design["unserved"]]) == (3, ["J399"])
    assert "No detail serves 1 joint." in api.read(job["links"]["summary"])["cautions"][0]

    again = api.solve(api.get(job["links"]["results_csv"]).content, files={"setup": ("setup.json", SETUP)})
    assert (again["counts"], again["design"], again["cautions"]) == (job["counts"], None, [])


def test_a_json_body_and_limits_from_the_setup(any_api):
    joints, setup = building(12), {"details": DETAILS, "design": {"max_details": 1, "max_utilisation": 0.9}}
    job = any_api.finished(
        any_api.post("/v1/designs", json={"joints": joints, "setup": setup, "max_details": 2}).json()
    )
    assert_is_the_librarys_design(any_api, job, joints, max_details=2, max_utilisation=0.9)


def test_what_cannot_be_designed_is_refused_or_fails_with_its_cause(any_api):
    joints = building(6)
    assert "no details" in problem_detail(submit(any_api, joints, setup="{}"), 422)
    assert "max_details is 'many'" in problem_detail(submit(any_api, joints, max_details="many"), 422)
    assert "max_details" in problem_detail(any_api.upload(joints, max_details=2), 422)
    for same, cause in (
        ("concrete=pour", "no label 'pour'"),
        ("keys_across=section", "no label"),
        ("keys_across=guid", "no label"),
    ):
        assert cause in any_api.finished(submit(any_api, joints, same=same).json())["error"]
    one_storey = [joint | {"storey": "L1"} for joint in joints]
    assert "storey 'L1'" in any_api.finished(submit(any_api, one_storey, same="keys_across=storey").json())["error"]


def test_an_idempotency_key_covers_the_limits(any_api):
    joints, key = building(3), {"Idempotency-Key": "design"}
    first = submit(any_api, joints, headers=key, max_details=2).json()
    assert submit(any_api, joints, headers=key, max_details=2).json()["id"] == first["id"]
    assert submit(any_api, joints, headers=key, max_details=3).is_client_error
    assert any_api.upload(joints, headers=key, files={"setup": ("setup.json", SETUP)}).is_client_error


def test_workers_that_are_killed_while_judging_and_choosing_change_nothing(deployment):
    deployment.broker.start()
    settings, joints = {"KEYJOINT_CHUNK_ROWS": 10, "KEYJOINT_LEASE_SECONDS": 2}, building(20)
    with Api(deployment.start("api", "--port", 0).address) as api:
        job = submit(api, joints, max_details=2).json()
        for step, call, judged in (("judge_chunk", 2, 10), ("choose_for_chunks", 1, 40)):
            doomed = deployment.start("worker", patch=DIES_IN.format(step, call), settings=settings)
            eventually(lambda worker=doomed: worker.popen.poll() is not None)
            now = api.read(job["links"]["self"])
            assert (now["status"], now["judged"], now["done"]) == ("running", judged, 0)
        deployment.start("worker", settings=settings)
        assert_is_the_librarys_design(api, api.finished(job), joints, max_details=2)


@pytest.mark.main_path
def test_a_model_and_its_setup_are_the_whole_job(any_api):
    model, setup = floor_files().values()
    job = any_api.solve(model, name="floor.ifc", files={"setup": ("floor.toml", setup)})
    assert (job["total"], job["unused_columns"]) == (64, [])
    assert job["plans"] == {"storeys": ["L01", "L02"], "by": ["utilisation", "detail"]}
    assert [any_api.report(job, format)["status"] for format in ("pdf", "ifc", "bcf")] == ["successful"] * 3
    plan = any_api.get(job["links"]["plan"], params={"storey": "L01"})
    assert (plan.headers["content-type"], plan.text.count("<a "), plan.text.count("<polygon")) == (
        "image/svg+xml",
        32,
        16,
    )
    assert plan.text.count(": fail,") == job["counts"]["fail"] > 0
    assert "location" in problem_detail(any_api.get(job["links"]["plan"], params={"storey": "L09"}), 404)


def test_a_design_may_be_as_large_as_a_check(api):
    joints = [joint | {"remark": "x" * 30_000} for joint in building(160)]
    assert len(as_csv(joints)) > 4 * 2**20
    answer = submit(api, joints)
    assert answer.status_code == 201, answer.text
    assert api.finished(answer.json())["done"] == len(joints)
