"""A step that takes long ends with its job, and keeps no small job waiting."""

import subprocess
import sys
from pathlib import Path

import pytest

from tests.service.test_faults import ON_MARK, claimed
from tests.support.databases import migrated, new_sqlite
from tests.support.joints import SLAB, slab
from tests.support.processes import Deployment, eventually, is_alive
from tests.support.rest import Api

ENDLESS = ON_MARK.format("while True: pass")
# Like a long call of a library, which gives other threads their turn but takes no signal.
DEAF = ON_MARK.format("signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGURG]); time.sleep(3600)")
# Like ifcopenshell's parser, which holds the interpreter.
SILENT = """
import ctypes
from keyjoint_worker import steps
steps.STEPS["solve"] = lambda work: (work.lengthen_lease(3600), ctypes.PyDLL(None).sleep(3600))
"""


@pytest.fixture
def parts(tmp_path):
    (tmp_path / "tmp").mkdir()
    with Deployment(tmp_path, migrated(new_sqlite(tmp_path)), TMPDIR=tmp_path / "tmp") as deployment:
        deployment.broker.start()
        with Api(deployment.start("api", "--port", 0).address) as api:
            yield deployment, api


def stuck(parts, patch):
    deployment, api = parts
    worker, job = deployment.start("worker", patch=patch), api.submit([slab(id="marked")])
    claimed(worker, "solve")
    return worker, job


@pytest.mark.parametrize(
    ("patch", "ending", "event"),
    [(ENDLESS, ("POST", "/cancel"), "work discarded"), (DEAF, ("DELETE", ""), "worker starts afresh")],
    ids=["in Python", "in a library"],
)
def test_the_worker_is_freed_when_its_job_ends(parts, patch, ending, event):
    (worker, job), api = stuck(parts, patch), parts[1]
    assert api.request(ending[0], job["links"]["self"] + ending[1]).is_success
    worker.wait_for(event)
    api.solve([SLAB])
    assert (worker.popen.poll(), worker.events("stand-in called")) == (None, [])


def test_a_small_job_is_done_beside_a_long_step(parts):
    (worker, job), api = stuck(parts, ENDLESS), parts[1]
    assert api.report(api.solve([SLAB]), "json")["status"] == "successful"
    assert api.read(job["links"]["self"])["status"] == "running"
    api.post(job["links"]["self"] + "/cancel")
    (called,) = worker.events("stand-in called")
    eventually(lambda: not is_alive(called["child_pid"]))


def test_a_stand_in_that_is_dismissed_early_does_not_finish_loading(tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "keyjoint_worker", "1", "some job", "solve"]
    ended = subprocess.run(command, input="", capture_output=True, text=True, cwd=tmp_path, timeout=90)
    assert ended.returncode == 0
    assert "keyjoint_worker\n" in ended.stderr
    assert "keyjoint_worker.steps" not in ended.stderr


def test_a_worker_that_hears_nothing_is_ended_by_its_stand_in(parts):
    (worker, job), api = stuck(parts, SILENT), parts[1]
    api.solve([SLAB])
    api.post(job["links"]["self"] + "/cancel")
    assert worker.popen.wait(60) == -9


def test_a_killed_workers_temporary_files_go_and_a_living_ones_stay(parts):
    deployment, api = parts
    leave_a_file = "import tempfile; open(tempfile.mkdtemp() + '/left', 'w').close(); time.sleep(3600)"
    worker, _ = stuck(parts, ON_MARK.format(leave_a_file))
    (left,) = eventually(lambda: list(Path(deployment.settings["TMPDIR"]).rglob("left")))
    deployment.start("worker").wait_for("worker ready")
    api.solve([SLAB])
    assert left.exists()
    worker.kill()
    eventually(lambda: not left.parent.parent.exists())
