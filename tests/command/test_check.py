import json
import os
import pty
import subprocess
import sys
from contextlib import suppress

import pytest

from tests.support.command import KEYJOINT, csv_records, environment, keyjoint
from tests.support.joints import SLAB, as_csv, slab
from tests.support.processes import free_port, start_keyjoint
from tests.support.reference import REFERENCE_FILES, assert_matches_reference, reference_path


@pytest.fixture(params=["local", "server"])
def check(request, shared_service):
    where = ("--server", shared_service("sqlite").address) if request.param == "server" else ()
    return lambda *arguments, **options: keyjoint("check", *arguments, *where, **options)


@pytest.mark.parametrize("name", REFERENCE_FILES)
def test_reference_values(check, name):
    assert_matches_reference(
        csv_records(check(reference_path(name), "--method", "variational", "--out", "-").stdout), name
    )


@pytest.mark.parametrize(
    ("joints", "flags", "code"),
    [
        ([SLAB], (), 0),
        ([SLAB, slab(shear_kn=900)], (), 1),
        ([SLAB, slab(shear_kn=None)], (), 1),
        ([SLAB, slab(shear_kn=None)], ("--strength-only",), 0),
        ([SLAB, slab(key_depth_mm=-1)], ("--strength-only",), 1),
        ([slab(compresion_level=0.2)], (), 2),
    ],
)
def test_exit_codes(check, joints, flags, code):
    run = check("-", *flags, stdin=as_csv(joints))
    assert run.returncode == code, run.stderr
    assert ("compression_level" in run.stderr) == (code == 2)


def test_the_summary_puts_the_worst_first_and_keeps_marks_as_text(check):
    marks = ["mild", "[bold]severe", "unusable"]
    joints = [SLAB, slab(id=marks[0], shear_kn=500), slab(id=marks[1], shear_kn=900), slab(id=marks[2], section="?")]
    printed = check("-", stdin=as_csv(joints)).stdout
    assert sorted(marks, key=printed.index) == marks[::-1]
    assert "1 invalid, 2 fail, 1 pass" in printed


@pytest.mark.main_path
def test_a_server_gives_the_same_files_with_every_option(shared_service, tmp_path):
    (tmp_path / "joints.csv").write_text(as_csv([slab(shear_kn=None), slab(id="J2", shear_kn=None)]), encoding="utf-8")
    (tmp_path / "forces.csv").write_text("id;load_case;shear_kn\nJ1;wind;1,250\n")
    flags = ["--forces", "forces.csv", "--decimal", ",", "--method", "variational", "--method", "aci318", "--dynamic"]
    flags += ["--gamma-c", "1.3", "--no-fixes", "--coefficients", "mc2010_mu=0.8", "--project", "P"]
    keyjoint("check", "joints.csv", *flags, "--out", "here.json", cwd=tmp_path)
    address = shared_service("postgresql").address
    remote = keyjoint("check", "joints.csv", *flags, "--out", "there.json", "--server", address, cwd=tmp_path)
    assert remote.returncode == 1, remote.stderr
    here, there = (json.loads((tmp_path / name).read_bytes()) for name in ("here.json", "there.json"))
    assert there == here
    assert [(row["verdict"], row["shear_kn"]) for row in here] == [("pass", 1.25), ("no_load", None)]


@pytest.mark.parametrize(("name", "start"), [("r.pdf", b"%PDF"), ("r.xlsx", b"PK"), ("r.bcf", b"PK")])
@pytest.mark.main_path
def test_the_extension_picks_the_format(check, tmp_path, name, start):
    run = check("-", "--out", tmp_path / name, stdin=as_csv([slab(shear_kn=900)]))
    assert run.returncode == 1, run.stderr
    assert (tmp_path / name).read_bytes().startswith(start)


def test_a_file_that_cannot_be_made_leaves_the_old_one(check, tmp_path):
    (tmp_path / "marked.ifc").write_text("earlier")
    run = check("-", "--out", tmp_path / "marked.ifc", stdin=as_csv([SLAB]))
    assert (run.returncode, "model" in run.stderr) == (2, True)
    assert (tmp_path / "marked.ifc").read_text() == "earlier"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["missing.csv"], "missing.csv"),
        (["s.csv", "--out", "s.csv"], "also an input"),
        (["s.csv", "--out", "r.doc"], ".xlsx"),
        (["s.csv", "--method", "guess"], "method"),
    ],
)
def test_unusable_arguments(tmp_path, arguments, cause):
    (tmp_path / "s.csv").write_text(as_csv([SLAB]), encoding="utf-8")
    run = keyjoint("check", *arguments, cwd=tmp_path)
    assert (run.returncode, cause in run.stderr, "Traceback" in run.stderr) == (2, True, False)


def test_a_server_that_is_not_there():
    run = keyjoint("check", "-", "--server", f"http://127.0.0.1:{free_port()}", stdin=as_csv([SLAB]))
    assert (run.returncode, "cannot use the service" in run.stderr) == (2, True)


def test_a_terminal_gets_a_progress_bar():
    ours, theirs = pty.openpty()
    command = [KEYJOINT, "check", reference_path("basic-cases.csv")]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=theirs, env=environment(TERM="xterm")):
        os.close(theirs)
        shown = b""
        with suppress(OSError):  # how Linux tells that the other end has closed
            while piece := os.read(ours, 65_536):
                shown += piece
    os.close(ours)
    assert b"60/60" in shown


def test_a_local_check_loads_no_service_package():
    run = keyjoint("check", "-", stdin=as_csv([SLAB]), settings={"PYTHONPROFILEIMPORTTIME": "1"})
    loaded = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert "polars" in loaded
    assert loaded.isdisjoint({"celery", "sqlalchemy", "fastapi", "redis", "ifcopenshell", "typst"})


def test_a_second_setup_is_refused():
    run = keyjoint("check", "-", "--setup", "office.toml", "--setup=project.toml", stdin=as_csv([SLAB]))
    assert run.returncode == 2
    assert "is given 2 times" in run.stderr


def test_the_command_under_test_has_all_its_threads(tmp_path, monkeypatch):
    monkeypatch.setenv("POLARS_MAX_THREADS", "1")
    asking = "import polars; print('threads', polars.thread_pool_size(), flush=True)"
    usual = subprocess.run([sys.executable, "-c", asking], env=environment(), capture_output=True, text=True).stdout
    with start_keyjoint("--version", log_path=tmp_path / "log", patch=asking) as process:
        process.popen.wait(60)
    assert (tmp_path / "log").read_text().startswith(usual)
