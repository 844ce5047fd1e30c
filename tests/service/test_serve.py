import os
import signal
import socket

import httpx
import pytest

from tests.support import forking
from tests.support.command import keyjoint
from tests.support.databases import sql
from tests.support.joints import SLAB
from tests.support.processes import WITHOUT_REDIS, eventually, is_alive, start_keyjoint, start_serve
from tests.support.programs import REDIS
from tests.support.rest import Api

KEEP_ORPHANS = "from keyjoint_cli.serving import children\nchildren._libc = None"  # as on a system other than Linux


@pytest.mark.fresh_processes
@pytest.mark.parametrize(("stop", "has_redis"), [(signal.SIGINT, True), (signal.SIGTERM, False)])
def test_it_stops_all_its_parts_and_keeps_its_data(tmp_path, stop, has_redis):
    folder = tmp_path / ("a long name, with spaces & marks #?% " * 3)
    broker = REDIS.path.name if has_redis else "Celery's filesystem transport"
    with start_serve(folder, "--workers", 1, settings={} if has_redis else WITHOUT_REDIS) as served:
        assert served.address.startswith("http://127.0.0.1:")
        assert f"the broker is {broker}" in served.output
        with Api(served.address) as api:
            job = api.solve([SLAB])
        children = served.children()
        assert len(children) == 2 + has_redis
        served.popen.send_signal(stop)
        assert served.popen.wait(60) == 0
        assert [pid for pid in children if is_alive(pid)] == []
        assert [event for event in served.events() if event["level"] != "info"] == []
    forking.turn_on()  # the second start only reads the data
    with start_serve(folder, "--workers", 0) as again, Api(again.address) as api:
        assert api.results(job)[0]["verdict"] == "pass"


def test_it_holds_its_folder_and_restarts_any_child(tmp_path):
    with start_serve(tmp_path, "--workers", 1) as served, Api(served.address) as api:
        second = keyjoint("serve", "--port", 0, "--data", tmp_path / "data")
        assert (second.returncode, "another keyjoint serve" in second.stderr) == (2, True)
        first_children = served.children()
        for pid in first_children:
            os.kill(pid, signal.SIGKILL)
        eventually(lambda: len(set(served.children()) - set(first_children)) == len(first_children))
        assert api.solve([SLAB])["counts"]["pass"] == 1


def test_it_clears_the_orphans_and_sockets_of_a_killed_run(tmp_path):
    with start_serve(tmp_path, "--workers", 1, patch=KEEP_ORPHANS) as killed:
        port, orphans = httpx.URL(killed.address).port, killed.children()
        killed.kill()
    assert all(map(is_alive, orphans))
    with start_serve(tmp_path, "--workers", 1, "--port", port) as served, Api(served.address) as api:
        assert not any(map(is_alive, orphans))
        assert api.solve([SLAB])["counts"]["pass"] == 1


def test_a_broker_that_does_not_start_is_named(tmp_path):
    (tmp_path / "redis-server").write_text("#!/bin/sh\nexit 1\n")
    (tmp_path / "redis-server").chmod(0o700)
    refused = keyjoint("serve", "--port", 0, "--workers", 1, "--data", tmp_path, settings={"PATH": str(tmp_path)})
    assert (refused.returncode, "error: the broker does not start" in refused.stderr) == (2, True)


def test_a_port_that_is_taken_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        refused = keyjoint("serve", "--port", taken.getsockname()[1], "--data", tmp_path)
    assert (refused.returncode, "--port" in refused.stderr) == (2, True)


@pytest.mark.parametrize(
    "setting",
    [
        {"KEYJOINT_DATABASE_URL": "mysql://user:hunter2@127.0.0.1/db"},
        {"KEYJOINT_DATABASE_URL": "hunter2"},
        {"KEYJOINT_BROKER_URL": "amqp://user:hunter2@127.0.0.1"},
        {"KEYJOINT_BROKER_URL": "redis://:hunter2/#@127.0.0.1?colour=red"},
        {"KEYJOINT_RETENTION_DAYS": "hunter2"},
        {"KEYJOINT_MAX_ROWS": "hunter2"},
    ],
)
def test_a_bad_setting_is_named_and_not_repeated(tmp_path, setting):
    refused = keyjoint("serve", "--port", 0, "--data", tmp_path, settings=setting)
    assert refused.returncode == 2
    assert refused.stderr.startswith(f"error: {next(iter(setting))}")
    assert "hunter2" not in refused.stdout + refused.stderr


def test_retention_deletes_only_old_finished_jobs(deployment):
    deployment.broker.start()
    url = deployment.settings["KEYJOINT_DATABASE_URL"]
    deployment.start("worker", settings={"KEYJOINT_RETENTION_DAYS": 30})
    with Api(deployment.start("api", "--port", 0).address) as api:
        old, recent = api.solve([SLAB]), api.solve([SLAB])
        sql(url, "UPDATE jobs SET finished_at = '2001-01-01 00:00:00' WHERE id = :job", job=old["id"])
        eventually(lambda: sql(url, "SELECT id FROM jobs") == [(recent["id"],)])
        assert sql(url, "SELECT job_id FROM results") == [(recent["id"],)]


def test_the_demo_ends_with_its_jobs_page(tmp_path):
    with start_keyjoint("demo", "--port", 0, "--data", tmp_path, log_path=tmp_path / "log") as demo:
        page = demo.wait_for(r"(http://\S+/jobs/\S+)\n$")[1]
        assert "Worst joints" in demo.output
        with Api(demo.address) as api:
            summary = api.read(page.replace("/jobs/", "/v1/jobs/") + "/summary")
        assert (summary["total"], summary["open_points"], summary["outcome"] in demo.output) == (2000, [], True)
        assert min(len(summary["by_storey"]), len(summary["by_kind"])) >= 5, "it is a whole building"
