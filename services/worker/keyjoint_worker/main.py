"""The worker process: Celery's consumer, with the heartbeat and the sweeper beside it."""

import gc
import logging
import os
import socket
import threading
import time
import warnings
from typing import Any

from celery import signals
from celery.exceptions import CPendingDeprecationWarning, SecurityWarning
from celery.worker import state
from celery.worker.consumer import Consumer

from keyjoint_runtime.broker import OUTAGES, TASK, BrokerDownError, cause_of
from keyjoint_runtime.logs import log
from keyjoint_runtime.settings import Settings
from keyjoint_store import reserve
from keyjoint_store.activity import checkpoint_if_idle
from keyjoint_worker import sweeper
from keyjoint_worker.workplace import Workplace, repeat


def run_worker(settings: Settings) -> int:
    """Works until SIGTERM or Ctrl-C, one item at a time. Returns the exit code."""
    place = Workplace(settings)
    database, broker = place.database, place.broker

    def work_on(item_id: int) -> None:
        if state.should_stop is None:  # Celery may take one more message as it stops. A sweeper sends that again
            place.runner.run(item_id)

    def start_chores(**_: Any) -> None:
        place.start_chores()
        repeat(sweeper.REPUBLISH_SECONDS, place.scratch.remove_those_of_dead_workers)
        repeat(sweeper.REPUBLISH_SECONDS, lambda: reserve.keep(database))
        repeat(sweeper.REPUBLISH_SECONDS, lambda: sweeper.republish(database, broker))
        repeat(sweeper.REPUBLISH_SECONDS, lambda: sweeper.free_locks(database, settings.lease_seconds))
        repeat(sweeper.REPUBLISH_SECONDS, lambda: checkpoint_if_idle(database))
        repeat(sweeper.TIDY_SECONDS, lambda: sweeper.tidy(database, settings.retention_days))
        # About tasks that outlive a connection, which the attempt check covers. Celery turns it on as it starts.
        warnings.simplefilter("ignore", CPendingDeprecationWarning)
        gc.freeze()  # or the collector walks all that was imported, again and again
        log("worker ready")

    def hand_back_and_exit() -> None:
        place.leave()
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
    place.leave()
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
