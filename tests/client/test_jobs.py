"""The client against the real service."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

import keyjoint_client as kc
from keyjoint_client import names
from keyjoint_examples import example_csv
from keyjoint_examples.floor import floor_files
from tests.support.command import csv_records
from tests.support.databases import migrated
from tests.support.joints import SLAB, slab
from tests.support.processes import Deployment

WEAK = slab(id="weak", shear_kn=9000)


def test_one_line_gives_counts_results_and_a_report(address, schedule, tmp_path):
    job = kc.Client(address).submit(str(schedule(SLAB, WEAK)), project="client").wait()
    assert job.counts == {"invalid": 0, "not_covered": 0, "no_load": 0, "fail": 1, "pass": 1}
    assert (job.passed, job.cautions, job.doubted_passes, job.callback) == (False, [], 0, None)
    assert [row["id"] for row in job.results(verdict="fail")] == ["weak"]
    assert job.results(verdict="invalid") == []
    assert not job.results(verdict="invalid")
    assert job.report("pdf", tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")
    assert [row["id"] for row in json.loads(job.report("json", tmp_path / "r", verdict="pass").read_bytes())] == ["J1"]

    again = kc.Client(address).job(job.id)
    assert again.counts == job.counts
    again.delete()
    with pytest.raises(kc.NotFoundError):
        job.refresh()


def test_results_and_jobs_come_from_every_page(client, schedule, tmp_path):
    marks = [f'J"{number}\n.' for number in range(23)]
    job = client.submit(schedule(*(slab(id=mark, shear_kn=number + 1) for number, mark in enumerate(marks)))).wait()
    rows = job.results(sort="-utilisation", limit=5)
    assert ([row["id"] for row in rows], len(rows)) == (marks[::-1], 23)
    assert [row["id"] for row in (*rows[3:12], rows[-1], rows[0])] == [*marks[::-1][3:12], marks[0], marks[-1]]
    saved = job.report("csv", tmp_path / "some.csv", id={marks[2], marks[4]}).read_text(encoding="utf-8-sig")
    assert [row["id"] for row in csv_records(saved)] == [marks[2], marks[4]]
    assert csv_records(job.report("csv", tmp_path / "none.csv", verdict="fail").read_text(encoding="utf-8")) == []

    ids = [client.submit(schedule(SLAB), project="many").id for _ in range(51)]
    assert [each.id for each in client.jobs(project="many")] == ids[::-1]


def test_forces_a_setup_and_options_arrive(client, schedule):
    forces = schedule({"id": "J1", "load_case": "wind", "Shear (kN)": 77, "M3": 4}, name="forces.csv")
    options = {"method": ("variational", "mc2010"), "dynamic": True, "coefficients": {"mc2010_mu": 0.8}, "sheet": None}
    setup = {"options": {"gamma_c": 1.3}, "columns": {"shear_kn": "Shear (kN)"}}
    job = client.submit(schedule(slab(shear_kn=None)), forces=forces, setup=setup, **options).wait()
    assert job.data["options"].items() >= (options | {"method": ["variational", "mc2010"], "gamma_c": 1.3}).items()
    assert [(row["load_case"], row["shear_kn"]) for row in job.results()] == [("wind", 77)]
    assert any("M3" in caution for caution in job.cautions)


def test_doubted_passes_are_counted(client, schedule):
    rows = client.submit(schedule(SLAB)).wait().results()
    lower, higher = sorted((rows[0]["calibrated_kn"], rows[0]["variational_kn"]))
    method = "variational" if higher == rows[0]["variational_kn"] else "calibrated"
    between = slab(id="between", shear_kn=(lower + higher) / 2)
    job = client.submit(schedule(SLAB, between), method=method).wait()
    assert (job.counts["pass"], job.doubted_passes) == (2, 1)


def test_a_design_passes_only_if_it_serves_every_joint(client, tmp_path):
    for name, content in floor_files().items():
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    model, setup = tmp_path / "floor.ifc", tmp_path / "floor.toml"
    job = client.design(model, setup=setup, max_details=2, same={"concrete": "storey"}).wait()
    assert job.passed
    assert 1 <= len({row["detail"] for row in job.results()}) <= 2
    tight = client.design(model, setup=setup, max_utilisation=0.05).wait()
    assert (tight.counts["pass"], tight.passed) == (tight.data["total"], False)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"metod": "aci318"}, "did you mean method"),
        ({"forcse": None}, "did you mean forces"),
        ({"max_details": 3}, "design"),
        ({"method": []}, "empty"),
        ({"method": "guess"}, "guess"),
        ({"gamma_c": {"a": 1}}, "gamma_c"),
        ({"forces": "missing.csv"}, "missing.csv"),
        ({"setup": {"optoins": {}}}, "optoins"),
        ({"idempotency_key": "ключ"}, "idempotency_key"),
    ],
)
def test_a_bad_option_is_refused(client, schedule, options, cause):
    with pytest.raises(kc.InputError, match=cause):
        client.submit(schedule(SLAB), **options)


def test_a_bad_filter_or_format_is_refused_at_once(client, schedule, tmp_path):
    job = client.submit(schedule(SLAB)).wait()
    for filters in ({"verdit": "fail"}, {"verdit": None}, {"verdict": "failed"}, {"storey": []}, {"id": iter("a")}):
        with pytest.raises(kc.InputError, match=next(iter(filters))):
            job.results(**filters)
        for format in ("csv", "json"):
            with pytest.raises(kc.InputError, match=next(iter(filters))):
                job.report(format, tmp_path / "report", **filters)
    with pytest.raises(kc.InputError, match="format"):
        job.report("doc", tmp_path / "report")
    with pytest.raises(kc.ReportFailedError, match="model"):
        job.report("ifc", tmp_path / "report")
    assert [path.name for path in tmp_path.iterdir()] == ["joints.csv"]


def test_it_knows_every_option_and_filter_of_the_service(any_api):
    paths = any_api.read("/openapi.json")["paths"]
    form = paths["/v1/designs"]["post"]["requestBody"]["content"]["multipart/form-data"]["schema"]["properties"]
    assert set(form) == {"schedule", "since", *names.OPTIONS, *names.DESIGN_LIMITS}
    query = paths["/v1/jobs/{job_id}/results.csv"]["get"]["parameters"]
    assert {each["name"] for each in query} == {"job_id", "sort", *names.FILTERS}


def assert_gives_no_verdict(job, error, folder):
    for name in ("counts", "passed", "doubted_passes", "cautions"):
        with pytest.raises(error):
            getattr(job, name)
    for ask in (job.results, job.summary, lambda: job.report("csv", folder / "results.csv")):
        with pytest.raises(error):
            ask()


def test_a_job_that_fails_gives_no_verdict(client, schedule, tmp_path):
    job = client.submit(schedule(slab(compresion_level=0.3)))
    with pytest.raises(kc.JobFailedError, match="compression_level"):
        job.wait()
    assert_gives_no_verdict(client.job(job.id), kc.JobFailedError, tmp_path)


def test_nor_does_one_that_is_unfinished_or_dismissed(new_database, schedule, tmp_path):
    with Deployment(tmp_path, migrated(new_database("sqlite"))) as without_workers:
        without_workers.broker.start()
        job = kc.Client(without_workers.start("api", "--port", 0).address).submit(schedule(SLAB))
        with pytest.raises(TimeoutError, match="still accepted") as raised:
            job.wait(timeout=0.2)
        assert raised.type is kc.WaitTimeoutError
        assert_gives_no_verdict(job, kc.NotFinishedError, tmp_path)
        with pytest.raises(kc.JobDismissedError):
            job.cancel().wait()
        assert_gives_no_verdict(job, kc.JobDismissedError, tmp_path)


def test_a_key_of_the_callers_own_finds_the_job_again(client, schedule):
    first = client.submit(schedule(SLAB), idempotency_key="build 17")
    assert client.submit(schedule(SLAB), idempotency_key="build 17").id == first.id != client.submit(schedule(SLAB)).id
    with pytest.raises(kc.InputError, match="Idempotency-Key"):
        client.submit(schedule(WEAK), idempotency_key="build 17")


def test_it_imports_no_other_part_of_keyjoint():
    program = "import sys, keyjoint_client; print(*{name.partition('.')[0] for name in sys.modules})"
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout.split()
    assert [name for name in loaded if name.startswith(("keyjoint", "numpy", "pydantic"))] == ["keyjoint_client"]


def test_the_manuals_examples_run(address, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, content in (floor_files() | {"tower.csv": example_csv("tower", 400)}).items():
        Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    page = (Path(__file__).parents[2] / "docs" / "client.md").read_text(encoding="utf-8")
    exec("".join(re.findall(r"```python\n(.*?)```", page, re.S)).replace("http://127.0.0.1:8000", address), {})
    assert "'pass':" in capsys.readouterr().out
    assert Path("report.pdf").read_bytes().startswith(b"%PDF")
