"""Tells the database that this worker is alive, and keeps the lease on the item in hand."""

import os
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from keyjoint_runtime.logs import log
from keyjoint_store import activity, work
from keyjoint_store.database import Database, DatabaseDownError

BEATS_PER_LEASE = 5
_LEASES_FOR_A_LAST_ATTEMPT = 3


def worker_name(pid: int) -> str:
    return f"{socket.gethostname()}:{pid}"


class Heartbeat:
    def __init__(self, database: Database, lease_seconds: float, max_attempts: int | None = None) -> None:
        self._max_attempts = max_attempts
        self._database = database
        self._lease_seconds = lease_seconds
        self._name = worker_name(os.getpid())
        self._held: work.Claim | None = None
        self._extra_seconds = 0.0
        self._has_left = False
        self._beating = threading.Lock()

    @contextmanager
    def holding(self, held: work.Claim) -> Iterator[None]:
        self._held, self._extra_seconds = held, 0
        try:
            if held.failures + 1 == self._max_attempts:
                # A lease is short so that work soon resumes. No job may fail only because its worker was slow to beat.
                self.lengthen((_LEASES_FOR_A_LAST_ATTEMPT - 1) * self._lease_seconds)
            yield
        except BaseException:
            # Waits for a beat that is under way, which would otherwise renew a lease just after its release.
            with self._beating:
                self._held = None
            raise
        finally:
            self._held, self._extra_seconds = None, 0

    def lengthen(self, seconds: float) -> None:
        """Before work during which no beat can be sent."""
        self._extra_seconds += seconds
        self.beat()

    def beat(self) -> None:
        with self._beating:
            if self._has_left:
                return
            if held := self._held:
                work.renew(self._database, held, self._lease_seconds + self._extra_seconds)
            activity.report_alive(self._database, self._name, self._lease_seconds + self._extra_seconds)

    def leave(self) -> None:
        """Hands back the item in hand, if there is one."""
        with self._beating, suppress(DatabaseDownError):
            self._has_left = True
            if held := self._held:
                work.release(self._database, held)
                log("work handed back", job_id=held.job_id, item=held.id, kind=held.kind, attempt=held.attempt)
            activity.report_gone(self._database, self._name)
