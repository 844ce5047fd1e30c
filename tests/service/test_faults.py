"""Each fault alone, at a known moment. tests/chaos mixes them."""

import os
import random
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

import pytest
import sqlalchemy as sa

from keyjoint_store import jobs, work
from keyjoint_store.database import Database, clock
from keyjoint_store.tables import work_items
from keyjoint_worker.heartbeat import Heartbeat
from tests.support.databases import migrated, new_postgresql, new_sqlite, postgresql_server, sql
from tests.support.joints import SLAB, slab
from tests.support.processes import Deployment, eventually, start_patched_serve
from tests.support.rest import Api, problem_detail

# Planted in a worker: what it does on meeting a chunk that has this mark.
ON_MARK = """
import os, signal, time
from keyjoint_worker import steps
check_chunk = steps.check_chunk
def planted(chunk, *options):
    if "marked" in chunk["id"]:
        {}
    return check_chunk(chunk, *options)
steps.check_chunk = planted
"""
SMALL_CHUNKS = {"KEYJOINT_CHUNK_ROWS": 1}


def count(deployment, table):
    return sql(deployment.settings["KEYJOINT_DATABASE_URL"], f"SELECT count(*) FROM {table}")[0][0]


def claimed(worker, kind):
    return eventually(lambda: [event for event in worker.events("work claimed") if event["kind"] == kind])


@pytest.fixture
def on_sqlite(tmp_path):
    with Deployment(tmp_path, migrated(new_sqlite(tmp_path))) as deployment:
        yield deployment


def test_a_submission_waits_for_a_broker_and_a_worker(deployment):
    with Api(deployment.start("api", "--port", 0).address) as api:
        job = api.submit([SLAB])
        assert problem_detail(api.get("/readyz"), 503) == "the broker is down; no worker is alive"
        assert api.get("/healthz").status_code == 200
        assert api.read(job["links"]["self"], wait=0.3)["status"] == "accepted"
        for part in ("results", "results_csv", "summary"):
            assert "accepted" in problem_detail(api.get(job["links"][part]), 409)

        worker = deployment.start("worker")
        worker.wait_for("broker is down")
        deployment.broker.start()
        with ThreadPoolExecutor(60) as pool:  # more than the API has threads
            assert {each["status"] for each in pool.map(api.finished, [job] * 60)} == {"successful"}
        assert eventually(lambda: api.get("/readyz").is_success)
        metrics = api.get("/metrics").text
        assert "keyjoint_rows_solved_total 1.0" in metrics
        assert 'keyjoint_request_duration_seconds_count{route="POST /v1/jobs",status="201"} 1.0' in metrics
        assert 'keyjoint_work_duration_seconds_count{kind="solve"} 1.0' in metrics
        assert worker.stop() == 0
        assert problem_detail(api.get("/readyz"), 503) == "no worker is alive"


def test_done_rises_and_a_backlog_is_not_multiplied_and_can_be_cancelled(deployment):
    deployment.broker.start()
    worker = deployment.start("worker", patch=ON_MARK.format("time.sleep(600)"), settings=SMALL_CHUNKS)
    with Api(deployment.start("api", "--port", 0).address) as api:
        job = api.submit([SLAB, slab(id="marked"), *(slab(id=f"J{number}") for number in range(2, 12))])
        eventually(lambda: len(claimed(worker, "solve")) == 2)
        assert api.read(job["links"]["self"]).items() >= {"status": "running", "done": 1, "total": 12}.items()
        assert "keyjoint_backlog_rows 11.0" in api.get("/metrics").text

        def queued():
            return sum(deployment.broker.run("LLEN", name) for name in deployment.broker.run("KEYS", "keyjoint:*"))

        deployment.broker.run("FLUSHALL")
        eventually(lambda: queued() == 10)
        api.read(job["links"]["self"], wait=2.5)  # two more sweeps
        assert queued() == 10

        assert api.post(job["links"]["self"] + "/cancel").json()["status"] == "dismissed"
        assert (count(deployment, "results"), count(deployment, "work_items")) == (0, 0)


def test_a_small_job_goes_ahead_of_a_large_ones_chunks(on_sqlite):
    on_sqlite.broker.start()
    worker = on_sqlite.start(
        "worker", patch=ON_MARK.format("os.kill(os.getpid(), signal.SIGSTOP)"), settings=SMALL_CHUNKS
    )
    with Api(on_sqlite.start("api", "--port", 0).address) as api:
        large = api.submit([slab(id="marked"), *(slab(id=f"J{number}") for number in range(20))])
        claimed(worker, "solve")
        small = api.submit([SLAB])
        eventually(lambda: on_sqlite.broker.run("LLEN", "keyjoint"))
        eventually(lambda: os.kill(worker.popen.pid, signal.SIGCONT) or len(claimed(worker, "solve")) > 1)
        api.finished(large)
    jobs_in_turn = [event["job_id"] for event in worker.events("work claimed")]
    assert jobs_in_turn[2:5] == [small["id"]] * 3


def test_a_worker_goes_on_after_the_broker_died_under_its_item(on_sqlite):
    on_sqlite.broker.start()
    worker = on_sqlite.start("worker", patch=ON_MARK.format("os.kill(os.getpid(), signal.SIGSTOP)"))
    with Api(on_sqlite.start("api", "--port", 0).address) as api:
        job = api.submit([slab(id="marked")])
        claimed(worker, "solve")
        on_sqlite.broker.stop()
        eventually(lambda: os.kill(worker.popen.pid, signal.SIGCONT) or "Couldn't ack" in worker.output)
        on_sqlite.broker.start()
        assert eventually(lambda: api.read(job["links"]["self"])["status"] == "successful")


def test_a_worker_that_wakes_past_its_lease_stores_nothing(deployment):
    deployment.broker.start()
    deployment.settings["KEYJOINT_LEASE_SECONDS"] = 1
    freeze = ON_MARK.format("os.kill(os.getpid(), signal.SIGSTOP)")
    first = deployment.start("worker", patch=freeze)
    with Api(deployment.start("api", "--port", 0).address) as api:
        api.submit([slab(id="marked")])
        claimed(first, "solve")
        second = deployment.start("worker", patch=freeze)
        assert claimed(second, "solve")[0]["attempt"] == 2
        eventually(lambda: os.kill(first.popen.pid, signal.SIGCONT) or "work discarded" in first.output)
        assert count(deployment, "results") == 0


@pytest.mark.parametrize(("fault", "cause"), [("os._exit(9)", "worker died"), ("raise KeyError('marked')", "KeyError")])
def test_a_chunk_that_always_fails_ends_its_job_only(tmp_path, fault, cause):
    settings = SMALL_CHUNKS | {"KEYJOINT_LEASE_SECONDS": 1.5, "KEYJOINT_MAX_ATTEMPTS": 2}
    with start_patched_serve(tmp_path, ON_MARK.format(fault), settings=settings) as served, Api(served.address) as api:
        doomed = api.submit([SLAB, slab(id="marked")])
        assert api.solve([SLAB])["counts"]["pass"] == 1
        doomed = api.finished(doomed)
        assert doomed["status"] == "failed"
        assert "tried 2 times" in doomed["error"]
        assert cause in doomed["error"]
        assert 'keyjoint_retries_total{kind="solve"} 0.0' not in api.get("/metrics").text
        assert "marked" not in served.output


def test_a_last_attempt_outlasts_the_usual_lease(tmp_path):
    with closing(Database(migrated(new_sqlite(tmp_path)))) as database:
        _, (message,) = jobs.submit(database, "default", {}, {}, None, 1)
        heartbeat, leases = Heartbeat(database, 1000, max_attempts=3), []
        for _ in range(3):
            held = work.claim(database, message.item_id, 1000)
            with heartbeat.holding(held), database.reading() as connection:
                leases.append(connection.scalar(sa.select(work_items.c.lease_until - clock(connection))))
            work.release(database, held, "it raised KeyError")
    assert [round(seconds, -3) for seconds in leases] == [1000, 1000, 3000]


@pytest.mark.parametrize("has_failed", [False, True])
def test_only_an_item_that_will_be_released_waits_for_a_beat_under_way(tmp_path, monkeypatch, has_failed):
    has_begun, may_end, has_ended = (threading.Event() for _ in range(3))

    def slow_renewal(*_):
        has_begun.set()
        may_end.wait(0.3 if has_failed else 60)
        has_ended.set()

    monkeypatch.setattr(work, "renew", slow_renewal)
    with closing(Database(migrated(new_sqlite(tmp_path)))) as database:
        _, (message,) = jobs.submit(database, "default", {}, {}, None, 1)
        heartbeat = Heartbeat(database, 1000)
        beat = threading.Thread(target=heartbeat.beat)
        with suppress(KeyError), heartbeat.holding(work.claim(database, message.item_id, 1000)):
            beat.start()
            has_begun.wait()
            if has_failed:
                raise KeyError
        assert has_ended.is_set() == has_failed
        may_end.set()
        beat.join()


@pytest.mark.parametrize(("seconds", "event"), [(1, "work done"), (600, "work handed back")])
def test_sigterm_finishes_or_hands_back_the_work_in_hand(on_sqlite, seconds, event):
    on_sqlite.broker.start()
    # Neither a lease that runs out nor a further attempt could stand in for handing back.
    on_sqlite.settings |= {"KEYJOINT_LEASE_SECONDS": 3600, "KEYJOINT_MAX_ATTEMPTS": 1}
    grace = {"KEYJOINT_SHUTDOWN_SECONDS": 25 if event == "work done" else 0.5}
    worker = on_sqlite.start("worker", patch=ON_MARK.format(f"time.sleep({seconds})"), settings=grace)
    with Api(on_sqlite.start("api", "--port", 0).address) as api:
        job = api.submit([slab(id="marked")])
        claimed(worker, "solve")
        assert worker.stop() == 0
        assert worker.events(event)[-1]["kind"] == "solve"
        on_sqlite.start("worker")
        assert api.finished(job)["status"] == "successful"


def test_with_the_database_down_the_answer_is_503(tmp_path):
    with postgresql_server() as server, Deployment(tmp_path, migrated(new_postgresql(server))) as deployment:
        deployment.broker.start()
        with Api(deployment.start("api", "--port", 0).address) as api:
            server.stop()
            for answer in (api.upload([SLAB]), api.get("/v1/jobs"), api.get("/readyz"), api.get("/metrics")):
                assert "database" in problem_detail(answer, 503)
                assert answer.headers["retry-after"]
            server.start()
            assert api.read("/v1/jobs")["items"] == []


@pytest.mark.parametrize("size", [800_000, 4_000_000], ids=["database", "temporary file"])
def test_with_the_disk_full_the_answer_is_503_and_nothing_is_half_stored(on_sqlite, size):
    cap_file_size = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (700_000, 700_000))"
    with Api(on_sqlite.start("api", "--port", 0, patch=cap_file_size).address) as api:
        answer = api.upload(random.Random(0).randbytes(size))  # no compression makes it fit
        assert "full" in problem_detail(answer, 503)
        assert answer.headers["retry-after"]
        assert [count(on_sqlite, table) for table in ("jobs", "files", "work_items")] == [0, 0, 0]
        assert api.upload([SLAB]).status_code == 201
