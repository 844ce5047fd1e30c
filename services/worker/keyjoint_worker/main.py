"""The worker process: Celery's consumer, with the heartbeat and the sweeper beside it."""

import gc
import logging
import os
import socket
import threading
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from celery import signals
from celery.exceptions import CPendingDeprecationWarning, SecurityWarning
from celery.worker import state
from celery.worker.consumer import Consumer

from keyjoint_runtime.allocator import keep_freed_memory
from keyjoint_runtime.broker import OUTAGES, TASK, Broker, BrokerDownError, cause_of
from keyjoint_runtime.logs import log, start_logging
from keyjoint_runtime.settings import Settings
from keyjoint_store.activity import checkpoint_if_idle, transaction_name
from keyjoint_store.database import Database, DatabaseDownError
from keyjoint_worker import sweeper
from keyjoint_worker.heartbeat import BEATS_PER_LEASE, Heartbeat, worker_name
from keyjoint_worker.runner import Runner


def run_worker(settings: Settings) -> int:
    """Works until SIGTERM or Ctrl-C, one item at a time. Returns the exit code."""
    start_logging("worker", settings.log_level)
    keep_freed_memory()
    database = Database(settings.database, is_repeatable=True, name=transaction_name(worker_name(os.getpid())))
    broker = Broker(settings.broker)
    _wait_for(database)
    heartbeat = Heartbeat(database, settings.lease_seconds, settings.max_attempts)
    runner = Runner(settings, database, broker, heartbeat)

    def work_on(item_id: int) -> None:
        if state.should_stop is None:  # Celery may take one more message as it stops. A sweeper sends that again
            runner.run(item_id)

    def start_chores(**_: Any) -> None:
        _repeat(settings.lease_seconds / BEATS_PER_LEASE, heartbeat.beat)
        _repeat(sweeper.REPUBLISH_SECONDS, lambda: sweeper.republish(database, broker))
        _repeat(sweeper.REPUBLISH_SECONDS, lambda: sweeper.free_locks(database, settings.lease_seconds))
        _repeat(sweeper.REPUBLISH_SECONDS, lambda: checkpoint_if_idle(database))
        _repeat(sweeper.TIDY_SECONDS, lambda: sweeper.tidy(database, settings.retention_days))
        # About tasks that outlive a connection, which the attempt check covers. Celery turns it on as it starts.
        warnings.simplefilter("ignore", CPendingDeprecationWarning)
        gc.freeze()  # or the collector walks all that was imported, again and again
        log("worker ready")

    def hand_back_and_exit() -> None:
        heartbeat.leave()
        os._exit(0)

    def hand_back_if_slow(**_: Any) -> None:
        timer = threading.Timer(settings.shutdown_seconds, hand_back_and_exit)
        timer.daemon = True
        timer.start()

    broker.celery.task(name=TASK)(work_on)
    signals.setup_logging.connect(lambda **_: None, weak=False)  # or Celery replaces our logging
    signals.worker_ready.connect(start_chores, weak=False)
    signals.worker_shutting_down.connect(hand_back_if_slow, weak=False)
    # Our messages are JSON, so Celery's warning about unpickling as root does not apply.
    warnings.simplefilter("ignore", SecurityWarning)
    worker = broker.celery.Worker(
        hostname=f"keyjoint-{os.getpid()}@{socket.gethostname()}",
        pool_cls="solo",
        concurrency=1,
        consumer_cls=_PatientConsumer,
        quiet=True,
        redirect_stdouts=False,
        without_mingle=True,
        without_gossip=True,
        without_heartbeat=True,
    )
    worker.start()
    heartbeat.leave()
    log("worker stopped")
    return worker.exitcode or 0


class _PatientConsumer(Consumer):  # type: ignore[misc]
    """Tries every second, whatever is wrong with the broker.

    Celery's own pauses grow to 30 s, for which work would wait after an outage, and an error reply would end it.
    """

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.connection_errors = (*self.conninfo.connection_errors, *OUTAGES)

    def ensure_connected(self, conn: Any) -> Any:
        return conn.ensure_connection(_report_outage, None, 1, 0, 1, callback=state.maybe_shutdown)

    def on_connection_error_before_connected(self, exc: Exception) -> None:
        _report_outage(exc)
        time.sleep(1)

    def on_connection_error_after_connected(self, exc: Exception) -> None:
        super().on_connection_error_after_connected(BrokerDownError(cause_of(exc)))
        self.on_connection_error_before_connected(exc)


def _report_outage(error: Exception, *_: object) -> None:
    log("broker is down; trying again", logging.WARNING, cause=cause_of(error))


def _wait_for(database: Database) -> None:
    while True:
        try:
            return database.require_current_schema()
        except DatabaseDownError as error:
            log(f"{error}; trying again", logging.WARNING)
            time.sleep(2)


def _repeat(seconds: float, chore: Callable[[], None]) -> None:
    def loop() -> None:
        while True:
            try:
                with suppress(DatabaseDownError, BrokerDownError):
                    chore()
            except Exception as error:
                log("chore raised an error", logging.ERROR, error=error)
            time.sleep(seconds)

    threading.Thread(target=loop, daemon=True).start()
