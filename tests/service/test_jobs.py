import hashlib
import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from keyjoint import __version__
from keyjoint_examples import example_csv
from tests.support.command import csv_records, keyjoint
from tests.support.databases import sql
from tests.support.joints import SLAB, as_csv, slab
from tests.support.reference import REFERENCE_FILES, assert_matches_reference, reference_path, reference_rows
from tests.support.rest import problem_detail


@pytest.mark.parametrize("name", REFERENCE_FILES)
def test_reference_values_come_back(api, name):
    job = api.solve(reference_path(name).read_bytes(), method="variational")
    assert_matches_reference(api.results(job), name)
    assert_matches_reference(csv_records(api.get(job["links"]["results_csv"]).text), name)


def test_reference_values_come_back_from_json(api):
    rows = reference_rows("basic-cases.csv")
    assert_matches_reference(
        api.results(api.finished(api.post("/v1/jobs", json={"joints": rows, "method": "variational"}).json())),
        "basic-cases.csv",
    )
    assert_matches_reference(
        api.post("/v1/checks", json={"joints": rows, "method": "variational"}).json()["items"], "basic-cases.csv"
    )


def test_a_job_records_what_it_was_given(api):
    content = as_csv([slab(remark="x"), slab(shear_kn=9000), slab(key_depth_mm=-1)]).encode()
    answer = api.upload(
        content, "Блок А.csv", project="Block A", method=["variational", "aci318"], gamma_c="1.4", dynamic="true"
    )
    assert answer.status_code == 201
    assert answer.headers["location"] == f"/v1/jobs/{answer.json()['id']}"
    assert (answer.json()["status"], answer.headers["retry-after"]) == ("accepted", "1")

    job = api.finished(answer.json())
    assert (job["status"], job["total"], job["done"], job["project"]) == ("successful", 3, 3, "Block A")
    assert job["counts"] == {"invalid": 1, "not_covered": 0, "no_load": 0, "fail": 1, "pass": 1}
    assert job["options"].items() >= {"method": ["variational", "aci318"], "gamma_c": 1.4, "dynamic": True}.items()
    assert (job["solver_version"], job["input_sha256"]) == (__version__, hashlib.sha256(content).hexdigest())
    assert (job["inputs"]["schedule"]["name"], job["unused_columns"]) == ("Блок А.csv", ["remark"])
    assert job["created_at"] <= job["started_at"] <= job["finished_at"]
    assert "retry-after" not in api.get(job["links"]["self"]).headers


def test_results_equal_a_local_check_wherever_the_load_cases_lie(api):
    header, *lines = example_csv("tower", 1200).splitlines()
    scattered = "\n".join([header, *(line for case in range(4) for line in lines[case::4])])
    job = api.solve(scattered)
    assert (
        api.get(job["links"]["results_csv"]).text.splitlines()
        == keyjoint("check", "-", "--out", "-", stdin=scattered).stdout.splitlines()
    )


def test_results_can_be_queried_in_sql(api, service):
    job = api.solve([slab(id="007", storey="L1"), slab(id="NA", storey="L2", shear_kn=9000)])
    query = """SELECT id, storey, verdict, failure_mode, utilisation * strength_kn FROM results
               WHERE job_id = :job AND utilisation > 1"""
    assert sql(service.database_url, query, job=job["id"]) == [("NA", "L2", "fail", "key_shear", pytest.approx(9000))]


def test_users_text_is_stored_as_typed(api):
    marks = [
        "007",
        "NA",
        "2E3",
        "=SUM(1;2)",
        'a"b,c',
        "\\.",
        "\\N",
        "two\nlines",
        "a\r\nb",
        "null",
        "Шпонка 😀",
        "%s",
        ":x",
    ]
    own = {"^.*$": "a", "*": "b", "^a$": "g", "job_id": "c", "other_columns": "d", 'it"s': "e", "%(x)s": "f"}
    joints = [slab(id=mark, note=mark, **own) for mark in marks] + [slab(shear_kn="=1+1")]
    job = api.finished(api.post("/v1/jobs", json={"joints": joints}).json())
    *results, unreadable = api.results(job)
    assert [(result["id"], result["note"]) for result in results] == [(mark, mark) for mark in marks]
    assert results[0].items() >= own.items()
    assert (unreadable["verdict"], unreadable["shear_kn"]) == ("invalid", "=1+1")
    written = csv_records(api.get(job["links"]["results_csv"]).text)
    assert (written[3]["id"], written[3]["note"], written[-1]["shear_kn"]) == ("'=SUM(1;2)", "'=SUM(1;2)", "'=1+1")
    assert written[0].items() >= own.items()
    assert {api.report(job, format)["status"] for format in ("xlsx", "pdf", "bcf", "json")} == {"successful"}


def test_text_that_a_database_cannot_hold_loses_no_row(api):
    body = json.dumps({"joints": [slab(id="a\0b"), slab(id="\ud800"), slab(shear_kn=float("nan")), SLAB]})
    job = api.finished(api.post("/v1/jobs", content=body, headers={"content-type": "application/json"}).json())
    assert job["status"] == "successful", job["error"]
    assert [result["verdict"] for result in api.results(job)][2:] == ["invalid", "pass"]


def test_a_file_that_cannot_be_used_fails_the_job_with_its_cause(api):
    job = api.finished(api.submit([slab(compresion_level=0.3)]))
    assert job["status"] == "failed"
    assert "compression_level" in job["error"]
    assert "failed" in problem_detail(api.get(job["links"]["results"]), 409)


@pytest.mark.parametrize(
    ("request_parts", "status", "cause"),
    [
        ({"files": {"forces": ("f.csv", "a")}}, 422, "schedule"),
        ({"files": {"schedule": (None, "a")}}, 422, "must be a file"),
        ({"files": [("schedule", ("s", "a")), ("setup", ("a", "a")), ("setup", ("b", "b"))]}, 422, "2 times"),
        ({"files": {"schedule": ("s", "a"), "force": ("f", "a")}}, 422, "force"),
        ({"files": {"schedule": ("s", "a")}, "data": {"metod": "aci318"}}, 422, "metod"),
        ({"files": {"schedule": ("s", "a")}, "data": {"gamma_c": "1,5"}}, 422, "gamma_c"),
        ({"files": {"schedule": ("s", "a")}, "data": {"dynamic": "maybe"}}, 422, "dynamic"),
        ({"json": {"joints": [SLAB], "method": "guess"}}, 422, "method"),
        ({"json": {"joints": [SLAB], "project": "a\0"}}, 422, "project"),
        ({"json": {"joints": []}}, 422, "at least one joint"),
        ({"json": [SLAB]}, 422, "joints"),
        ({"content": "{", "headers": {"content-type": "application/json"}}, 422, "not valid JSON"),
        ({"content": "[" * 100_000, "headers": {"content-type": "application/json"}}, 422, "nested"),
        ({"content": "a", "headers": {"content-type": "multipart/form-data"}}, 400, "boundary"),
        ({"content": "id,section", "headers": {"content-type": "text/csv"}}, 415, "multipart"),
    ],
)
def test_a_bad_submission_is_refused_and_not_stored(any_api, request_parts, status, cause):
    before = any_api.read("/v1/jobs", limit=1)["items"]
    assert cause in problem_detail(any_api.post("/v1/jobs", **request_parts), status)
    assert [job["id"] for job in any_api.read("/v1/jobs", limit=1)["items"]] == [job["id"] for job in before]


def test_an_upload_that_is_cut_short_is_refused(any_api):
    whole = any_api.build_request(
        "POST", "/v1/jobs", files={"schedule": ("s.csv", as_csv([SLAB] * 9))}, data={"basis": "dbn"}
    )
    answer = any_api.post(
        "/v1/jobs", content=whole.read()[:-120], headers={"content-type": whole.headers["content-type"]}
    )
    assert answer.status_code in (400, 422)


def test_options_are_found_in_a_large_json_body(any_api):
    joints = [slab(note="x" * 20_000)] * 250
    job = any_api.finished(any_api.post("/v1/jobs", json={"joints": joints, "method": "aci318"}).json())
    assert (job["total"], job["options"]["method"]) == (250, ["aci318"])


def test_an_idempotency_key_gives_one_job(api):
    key = {"Idempotency-Key": "export-17"}
    with ThreadPoolExecutor(6) as pool:
        answers = list(pool.map(lambda _: api.upload([SLAB], headers=key), range(6)))
    assert {answer.status_code for answer in answers} == {201}
    (job_id,) = {answer.json()["id"] for answer in answers}
    assert "Idempotency-Key" in problem_detail(api.upload([slab(shear_kn=1)], headers=key), 422)
    assert "Idempotency-Key" in problem_detail(api.upload([SLAB], headers=key, basis="dbn"), 422)
    api.delete(f"/v1/jobs/{job_id}")
    assert api.submit([SLAB], headers=key)["id"] != job_id


def test_jobs_are_listed_newest_first_in_pages(api):
    ids = [api.submit([SLAB], project="listed")["id"] for _ in range(5)]
    first = api.read("/v1/jobs", project="listed", limit=3)
    second = api.read("/v1/jobs", project="listed", limit=3, cursor=first["next_cursor"])
    assert [job["id"] for job in first["items"] + second["items"]] == ids[::-1]
    assert second["next_cursor"] is None
    assert api.read("/v1/jobs", project="listed", status="failed")["items"] == []


def test_deleting_leaves_nothing(api, service):
    job, kept = api.solve(example_csv("tower", 600)), api.solve([SLAB])
    report = api.report(job, "json")
    assert "successful" in problem_detail(api.post(job["links"]["self"] + "/cancel"), 409)
    assert api.delete(job["links"]["self"]).status_code == 204
    for path in (job["links"]["self"], job["links"]["results"], report["links"]["file"]):
        problem_detail(api.get(path), 404)
    for table in ("results", "files", "reports", "work_items"):
        assert sql(service.database_url, f"SELECT count(*) FROM {table} WHERE job_id = :job", job=job["id"]) == [(0,)]
    assert len(api.results(kept)) == 1


@pytest.mark.parametrize(
    ("method", "path", "status"), [("GET", "/v1/jobs/%00", 404), ("GET", "/v2", 404), ("PUT", "/v1/jobs", 405)]
)
def test_every_error_is_a_problem_document(api, method, path, status):
    assert problem_detail(api.request(method, path), status)


def test_a_form_that_is_cut_short_is_refused(any_api):
    files = {"schedule": ("s.csv", as_csv([SLAB])), "forces": ("f.csv", "id,shear_kn\nJ1,900\nJ1,950\n")}
    whole = any_api.build_request("POST", "/v1/jobs", files=files)
    cut = whole.read().partition(b"J1,950")[0]
    answer = any_api.post("/v1/jobs", content=cut, headers={"content-type": whole.headers["content-type"]})
    assert "cut short" in problem_detail(answer, 400)
