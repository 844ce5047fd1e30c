import re
import subprocess
import sys

import pytest

from tests.support.joints import SLAB, slab
from tests.support.processes import start_serve
from tests.support.rest import Api

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
# Its command, with fewer passes of the garbage collector.
SCHEMATHESIS = "import gc; gc.set_threshold(100_000); from schemathesis.cli import schemathesis; schemathesis()"


def test_the_examples_work_when_sent(any_api):
    document, job, sent = any_api.read("/openapi.json"), any_api.solve([SLAB]), 0
    for path, operations in document["paths"].items():
        if body := operations.get("post", {}).get("requestBody"):
            content = body["content"]["application/json"]
            named = document["components"]["schemas"].get(content["schema"].get("$ref", "").rpartition("/")[2])
            answer = any_api.post(path.format(job_id=job["id"]), json=content.get("example") or named["examples"][0])
            assert answer.is_success, (path, answer.text)
            if path == "/v1/jobs":
                assert any_api.finished(answer.json())["counts"]["pass"] == 1
            sent += 1
    assert sent >= 4


def test_the_docs_page_loads_nothing_from_other_hosts(any_api):
    links = re.findall(r'(?:src|href)="(?!data:)([^"]+)"', any_api.get("/docs").text)
    assert len(links) == 3
    assert all(link.startswith("/docs/") and any_api.get(link).status_code == 200 for link in links)


@pytest.mark.timeout(1500)  # it sends some 5,000 requests
def test_schemathesis_finds_no_server_error_and_nothing_off_the_schema(new_database, tmp_path):
    settings = {"KEYJOINT_DATABASE_URL": new_database("postgresql")}  # the stricter of the two about text
    with start_serve(tmp_path, "--workers", 1, settings=settings) as served, Api(served.address) as api:
        job = api.solve([SLAB, slab(id="B", shear_kn=900), slab(id="C", key_depth_mm="x")])
        known = {
            "job_id": job["id"],
            "since": api.solve([slab(shear_kn=5)])["id"],
            "report_id": api.report(job, "json")["id"],
        }
        config = tmp_path / "schemathesis.toml"
        config.write_text("[parameters]\n" + "".join(f'{name} = "{value}"\n' for name, value in known.items()))
        command = [sys.executable, "-c", SCHEMATHESIS, "--config-file", config, "run", f"{api.address}/openapi.json"]
        command += ["--checks", CHECKS, "--seed", "1", "--max-examples", "15", "--phases", "examples,coverage,fuzzing"]
        # Deleting the job would leave the other routes nothing to answer with.
        command += ["--exclude-method", "DELETE", "--generation-database", "none", "--suppress-health-check", "all"]
        run = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path)
        assert run.returncode == 0, run.stdout[-6000:] + run.stderr
        assert [event for event in served.events() if event["level"] == "error"] == []
