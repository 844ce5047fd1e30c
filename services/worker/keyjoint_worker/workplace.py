"""What a worker and a stand-in both need in order to work on items."""

import logging
import os
import threading
import time
from collections.abc import Callable
from contextlib import suppress

from keyjoint_runtime.allocator import keep_freed_memory
from keyjoint_runtime.broker import Broker, BrokerDownError
from keyjoint_runtime.logs import log, start_logging
from keyjoint_runtime.settings import Settings
from keyjoint_store.activity import transaction_name
from keyjoint_store.database import Database, DatabaseDownError
from keyjoint_worker.heartbeat import BEATS_PER_LEASE, Heartbeat, worker_name
from keyjoint_worker.long_steps import LOOK_SECONDS, LongSteps
from keyjoint_worker.runner import Runner
from keyjoint_worker.scratch import Scratch


class Workplace:
    def __init__(self, settings: Settings, depth: int = 0) -> None:
        """Waits until the database answers. `depth` is 0 for a worker, and more for a stand-in."""
        start_logging("stand-in" if depth else "worker", settings.log_level)
        keep_freed_memory()
        self._lease_seconds = settings.lease_seconds
        name = transaction_name(worker_name(os.getpid()))
        self.database, self.broker = Database(settings.database, is_repeatable=True, name=name), Broker(settings.broker)
        _wait_for(self.database)
        self.scratch = Scratch()
        self._heartbeat = Heartbeat(self.database, settings.lease_seconds, settings.max_attempts)
        self._long_steps = LongSteps(settings, self.database, depth)
        self.runner = Runner(settings, self.database, self.broker, self._heartbeat, self._long_steps)

    def start_chores(self) -> None:
        repeat(self._lease_seconds / BEATS_PER_LEASE, self._heartbeat.beat)
        repeat(LOOK_SECONDS, self._long_steps.look)

    def leave(self) -> None:
        self._heartbeat.leave()
        self.scratch.remove()


def _wait_for(database: Database) -> None:
    while True:
        try:
            return database.require_current_schema()
        except DatabaseDownError as error:
            log(f"{error}; trying again", logging.WARNING)
            time.sleep(2)


def repeat(seconds: float, chore: Callable[[], None]) -> None:
    def loop() -> None:
        while True:
            try:
                with suppress(DatabaseDownError, BrokerDownError):
                    chore()
            except Exception as error:
                log("chore raised an error", logging.ERROR, error=error)
            time.sleep(seconds)

    threading.Thread(target=loop, daemon=True).start()
