"""The faults. Each strikes just after `claim`, the log's event of a worker taking an item."""

import os
import shutil
import signal
import sys
import time
from collections.abc import Callable
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass

import redis

from keyjoint_runtime.broker import Broker
from keyjoint_store.activity import transaction_name
from keyjoint_worker.heartbeat import worker_name
from tests.chaos.client import UNANSWERED, UNAVAILABLE
from tests.chaos.workload import design_of
from tests.design.buildings import tangled_design
from tests.support.processes import eventually, is_alive
from tests.support.refusals import REFUSALS, refusing
from tests.support.small_disk import can_mount, fill, filled
from tests.support.stalls import holding_up_copies

LONGEST_STALL_SECONDS, SECONDS_TO_FREE_A_WORKER = 10, 5
_WITH_REDIS, _ON_POSTGRESQL, _WITH_FILES = ("sqlite", "postgresql"), ("postgresql",), ("serverless",)


@dataclass(frozen=True)
class Fault:
    strike: Callable
    share: int  # faults that take seconds are drawn less often
    setups: tuple[str, ...] | None
    explains: str | None  # what a client may get instead of an answer while it lasts

    @property
    def name(self):
        return self.strike.__name__


FAULTS = []


def fault(share, setups=None, explains=None):
    def register(strike):
        FAULTS.append(Fault(strike, share, setups, explains))
        return FAULTS[-1]

    return register


def faults_for(setup):
    return [each for each in FAULTS if each.setups is None or setup in each.setups]


@fault(10)
def kill_worker(stage, workload, claim):
    _kill([claim["pid"]])


@fault(2)
def stop_worker(stage, workload, claim):
    _kill([claim["pid"]], signal.SIGTERM)


@fault(3, explains=UNANSWERED)
def kill_api(stage, workload, claim):
    _kill(stage.children("api"))


@fault(2, explains=UNANSWERED)
def kill_serve(stage, workload, claim):
    children = stage.children()
    stage.serve.kill()
    if workload.random.random() < 0.5:
        _kill(children)
    stage.start()


@fault(3)
def freeze_worker(stage, workload, claim):
    """It wakes at the worst moment: another worker has taken its item, and has not yet stored it."""

    def is_about_the_item(event):
        return event.get("item") == claim["item"] and event is not claim

    with _frozen(claim["pid"]) as wake:
        if not stage.sql("SELECT id FROM work_items WHERE id = :item", item=claim["item"]):
            return
        # On SQLite, one that is frozen in the middle of a write holds up the others until it wakes.
        patience = LONGEST_STALL_SECONDS if stage.postgresql else stage.lease_seconds + 3
        following = stage.watch_for(stage.events.index(claim), patience, is_about_the_item)
        if following and following["pid"] != claim["pid"]:
            with _frozen(following["pid"]):
                since = stage.read_log()
                wake()
                stage.watch_for(since, 1, is_about_the_item)
        elif stage.postgresql:
            is_left = stage.sql("SELECT id FROM work_items WHERE id = :item", item=claim["item"])
            assert not is_left, f"no worker took over item {claim['item']}"


@fault(2, _ON_POSTGRESQL)
def freeze_worker_in_copy(stage, workload, claim):
    with holding_up_copies(stage.database_url) as wait_for_copy:
        workload.submit()
        name = wait_for_copy()
        (pid,) = (pid for pid in stage.children("worker") if transaction_name(worker_name(pid)) == name)
        os.kill(pid, signal.SIGSTOP)
    try:
        since = stage.read_log()
        held = next(event for event in reversed(stage.events) if event["pid"] == pid and "item" in event)
        taken = {"event": "work claimed", "item": held["item"]}
        is_taken = stage.watch_for(since, LONGEST_STALL_SECONDS, lambda event: event.items() >= taken.items())
        assert is_taken or held["job_id"] in workload.ended, f"no worker took over item {held['item']}"
    finally:
        os.kill(pid, signal.SIGCONT)


@fault(8, _WITH_REDIS)
def restart_broker(stage, workload, claim):
    _kill(stage.children("broker"))


@fault(14, _WITH_REDIS)
def flush_broker(stage, workload, claim):
    with _redis(stage) as client:
        client.flushall()


@fault(10, _WITH_REDIS)
def make_broker_refuse(stage, workload, claim):
    with _redis(stage) as client, refusing(client, workload.random.choice(REFUSALS)):
        time.sleep(workload.random.choice([0.1, 0.3, 1.2]))


@fault(14, _WITH_FILES)
def remove_queue(stage, workload, claim):
    shutil.rmtree(stage.settings.queue_folder, ignore_errors=True)


@fault(8, _WITH_FILES)
def block_queue(stage, workload, claim):
    """Its folder can be neither read nor made for a moment."""
    folder = stage.settings.queue_folder

    def is_blocked():
        shutil.rmtree(folder, ignore_errors=True)
        with suppress(FileExistsError):
            folder.touch(exist_ok=False)
        return folder.is_file()

    eventually(is_blocked)
    time.sleep(workload.random.choice([0.1, 0.3, 1.2]))
    folder.unlink()


@fault(10, _WITH_FILES)
def spoil_messages(stage, workload, claim):
    """As a power cut does."""
    for message in [*stage.settings.queue_folder.glob("*.msg"), stage.settings.queue_folder / "0_0.keyjoint.msg"]:
        message.write_bytes(b'{"body": "')


@fault(14)
def repeat_messages(stage, workload, claim):
    """For items that are done, in hand, queued and not yet made."""
    with closing(Broker(stage.settings.broker)) as broker:
        broker.wake([(item, 0) for item in range(claim["item"] - 5, claim["item"] + 8)] * 2)


@fault(5, _ON_POSTGRESQL, UNAVAILABLE)
def restart_postgresql(stage, workload, claim):
    stage.postgresql.stop(workload.random.choice(["fast", "immediate"]))
    stage.postgresql.start()


@fault(8, _ON_POSTGRESQL, UNAVAILABLE)
def cut_connections(stage, workload, claim):
    others = "datname = current_database() AND pid <> pg_backend_pid()"
    stage.sql(f"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE {others}")
    time.sleep(0.05)  # they end a moment later


@fault(3, _ON_POSTGRESQL * (sys.platform == "linux"))
def lose_database_host(stage, workload, claim):
    """The worker's connections fall silent, as after a failover, and only new ones work."""
    os.kill(claim["pid"], signal.SIGUSR2)
    time.sleep(3)  # the time that it takes to notice


@fault(12)
def cancel_job(stage, workload, claim):
    if stage.client.ask("POST", f"/v1/jobs/{claim['job_id']}/cancel").is_success:
        workload.ended[claim["job_id"]] = "dismissed"


@fault(12)
def delete_job(stage, workload, claim):
    assert stage.client.ask("DELETE", f"/v1/jobs/{claim['job_id']}").status_code == 204
    workload.forget(claim["job_id"])


@fault(1)
def end_long_design(stage, workload, claim):
    """In the midst of a search that has an hour, and beside which a small job is done."""
    since, job_id = stage.read_log(), workload.submit(design_of(*tangled_design()))
    wanted = {"event": "work claimed", "job_id": job_id, "kind": "choose"}
    search = stage.watch_for(since, 90, lambda event: event.items() >= wanted.items())
    small = f"/v1/jobs/{workload.submit()}"
    eventually(lambda: stage.client.ask("GET", small).json()["status"] == "successful")
    since = stage.read_log()
    workload.random.choice([cancel_job, delete_job]).strike(stage, workload, search)
    assert job_id in workload.ended, "the search was over before it could be cancelled"
    is_freed = stage.watch_for(since, SECONDS_TO_FREE_A_WORKER, lambda event: _lets_go(event, search))
    assert is_freed, "a worker went on with a design that had ended"


@fault(3, ("sqlite", "serverless") * can_mount(), UNAVAILABLE)
def fill_disk(stage, workload, claim):
    """A job can be deleted while it is full."""

    def is_told():
        fill(stage.disk)  # a worker's next write may cut SQLite's log back, which makes room
        return "disk is full" in stage.client.api.get("/readyz").text

    eventually(lambda: list(stage.disk.glob("*-reserve")))  # the last such fault may just have used it up
    with filled(stage.disk):
        eventually(is_told, seconds=5)
        time.sleep(workload.random.choice([0.1, 0.3, 1.2]))
        delete_job.strike(stage, workload, {"job_id": workload.successful[0]} if workload.successful else claim)


def _lets_go(event, claim):
    return event.get("job_id") == claim["job_id"] and event["event"].startswith(("work discarded", "worker starts"))


def _redis(stage):
    return redis.Redis(unix_socket_path=str(stage.settings.broker_socket))


def _kill(pids, number=signal.SIGKILL):
    for pid in pids:
        with suppress(ProcessLookupError):
            os.kill(pid, number)
    eventually(lambda: not any(map(is_alive, pids)))


@contextmanager
def _frozen(pid):
    os.kill(pid, signal.SIGSTOP)
    try:
        yield lambda: os.kill(pid, signal.SIGCONT)
    finally:
        os.kill(pid, signal.SIGCONT)
