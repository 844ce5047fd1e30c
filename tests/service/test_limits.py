"""Past a limit comes a refusal. The processes run under caps on memory and on processor time."""

import io
import json
import resource
import zipfile

import pytest

from tests.support.command import keyjoint
from tests.support.databases import migrated, new_sqlite
from tests.support.joints import SLAB, slab
from tests.support.processes import Deployment, eventually
from tests.support.rest import Api, problem_detail

JSON = {"content-type": "application/json"}
LIMITS = {
    "KEYJOINT_MAX_UPLOAD_BYTES": 3_000_000,
    "KEYJOINT_MAX_ROWS": 50,
    "KEYJOINT_MAX_UNPACKED_BYTES": 50_000_000,
    "KEYJOINT_MAX_ATTEMPTS": 1,
}


def cap():
    resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
    resource.setrlimit(resource.RLIMIT_CPU, (60, 60))


@pytest.fixture(scope="module")
def capped(tmp_path_factory):
    folder = tmp_path_factory.mktemp("limits")
    with Deployment(folder, migrated(new_sqlite(folder)), **LIMITS) as deployment:
        deployment.broker.start()
        deployment.start("worker", preexec_fn=cap)
        with Api(deployment.start("api", "--port", 0, preexec_fn=cap).address) as api:
            yield api


def zipped(*names):
    """Small, but the last member unpacks to 100 MB."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names:
            archive.writestr(name, b"ISO-10303-21;" + b" " * (100_000_000 if name == names[-1] else 0))
    return content.getvalue()


def test_an_upload_over_the_limit_is_refused_whether_or_not_it_states_its_size(capped):
    assert "KEYJOINT_MAX_UPLOAD_BYTES" in problem_detail(capped.upload(b"x" * 3_000_001), 413)
    pieces = (b" " * 100_000 for _ in range(31))
    assert "3,000,000" in problem_detail(capped.post("/v1/jobs", content=pieces, headers=JSON), 413)
    design = capped.post("/v1/designs", files={"schedule": b"x" * 3_000_001})
    assert "KEYJOINT_MAX_UPLOAD_BYTES" in problem_detail(design, 413)
    problem_detail(capped.post("/v1/checks", content=b" " * 5_000_000, headers=JSON), 413)


@pytest.mark.parametrize(
    ("name", "content", "setting"),
    [
        ("s.csv", lambda: [SLAB] * 51, "KEYJOINT_MAX_ROWS"),
        ("s.csv", lambda: [slab(**{f"own_{number}": 1 for number in range(20_000)})], "KEYJOINT_MAX_COLUMNS"),
        ("s.csv", lambda: [slab(id="x" * 1_000_000)], "KEYJOINT_MAX_CELL_LENGTH"),
        ("s.json", lambda: json.dumps([SLAB])[:-2] + ', "own": ' + "[" * 10**5 + "]" * 10**5 + "}]", "MAX_JSON_DEPTH"),
        ("s.xlsx", lambda: zipped("xl/workbook.xml", "xl/worksheets/sheet1.xml"), "KEYJOINT_MAX_UNPACKED_BYTES"),
        ("s.ifczip", lambda: zipped("model.ifc"), "KEYJOINT_MAX_UNPACKED_BYTES"),
    ],
)
def test_a_file_past_a_limit_fails_its_job_and_names_the_setting(capped, name, content, setting):
    job = capped.finished(capped.submit(content(), name=name))
    assert job["status"] == "failed"
    assert setting in job["error"]
    assert capped.solve([SLAB] * 50)["total"] == 50


def test_unfinished_jobs_are_limited_for_each_project(deployment):
    with Api(deployment.start("api", "--port", 0, settings={"KEYJOINT_MAX_UNFINISHED_JOBS": 2}).address) as api:
        first, _ = (api.submit([SLAB], project="A") for _ in range(2))
        refused = api.upload([SLAB], project="A")
        assert "KEYJOINT_MAX_UNFINISHED_JOBS" in problem_detail(refused, 429)
        assert refused.headers["retry-after"]
        assert api.upload([SLAB], project="B").status_code == 201
        api.post(first["links"]["self"] + "/cancel")
        assert api.upload([SLAB], project="A").status_code == 201


def test_the_request_rate_is_limited_for_each_project(tmp_path):
    settings = {"KEYJOINT_DATABASE_URL": new_sqlite(tmp_path)}
    keys = [keyjoint("keys", "create", "--project", name, settings=settings).stdout.strip() for name in "AB"]
    with Deployment(tmp_path, settings["KEYJOINT_DATABASE_URL"], KEYJOINT_MAX_REQUESTS_PER_SECOND=2) as deployment:
        address = deployment.start("api", "--port", 0).address
        with Api(address, keys[0]) as eager, Api(address, keys[1]) as other:
            refused = eventually(lambda: (answer := eager.get("/v1/jobs")).is_error and answer)
            assert "KEYJOINT_MAX_REQUESTS_PER_SECOND" in problem_detail(refused, 429)
            assert refused.headers["retry-after"] == "1"
            assert other.get("/v1/jobs").status_code == 200
            assert eventually(lambda: eager.get("/v1/jobs").is_success)
