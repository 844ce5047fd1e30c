"""Watching over a step that takes long: it ends with its job, and small jobs do not wait for it."""

import logging
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from keyjoint_runtime.logs import log
from keyjoint_runtime.settings import Settings
from keyjoint_store import work
from keyjoint_store.database import Database

LOOK_SECONDS = 0.25
LONG_SECONDS = 1.5
PATIENCE_SECONDS = 1.5  # with a step that does not heed the signal, as in a long call of a library
_MOST_STAND_INS = 3  # each for the one before it
_SIGNAL = signal.SIGURG  # Celery has taken the two that are meant for programs
_PROGRAM = (sys.executable, "-P", "-m", "keyjoint_worker")


class JobEndedError(BaseException):
    """Raised in the midst of a step. It is no Exception, so that nothing on the way takes it for its own."""


class LongSteps:
    """`look` is called from another thread than the main one, which does the steps."""

    def __init__(self, settings: Settings, database: Database, depth: int = 0) -> None:
        """`depth` counts the stand-ins between this process and its worker."""
        self._database, self._depth = database, depth
        self._environment = os.environ | {"KEYJOINT_DATA": str(settings.data.resolve())}
        self._held: work.Claim | None = None
        self._ended_at: float | None = None
        self._stand_in: subprocess.Popen[bytes] | None = None
        self._dismissed: list[subprocess.Popen[bytes]] = []
        self._lock = threading.Lock()
        signal.signal(_SIGNAL, self._interrupt)

    @contextmanager
    def watching(self, held: work.Claim) -> Iterator[None]:
        self._held, self._ended_at = held, None
        try:
            yield
        finally:
            self._held = None
            with self._lock:
                if self._stand_in is not None and self._stand_in.stdin:
                    self._stand_in.stdin.close()
                    self._dismissed.append(self._stand_in)
                self._stand_in = None

    def expect_silence(self, seconds: float) -> None:
        """Before a call that holds the interpreter, so that `look` cannot run."""
        if self._held and seconds > LONG_SECONDS + PATIENCE_SECONDS:
            self._call_stand_in(self._held)

    def look(self) -> None:
        with self._lock:
            self._dismissed = [each for each in self._dismissed if each.poll() is None]
        held = self._held
        if held is None or time.monotonic() - held.started < LONG_SECONDS:
            return
        if not work.has_ended(self._database, held):
            if self._stand_in is None and work.waiting_of_small_jobs(self._database, held.job_id):
                self._call_stand_in(held)
        elif self._ended_at is None:  # the step may itself have just ended the job, and be about to return
            self._ended_at = time.monotonic()
        elif self._held is held and time.monotonic() - self._ended_at < PATIENCE_SECONDS:
            signal.pthread_kill(threading.main_thread().ident or 0, _SIGNAL)
        elif self._held is held:
            self._start_afresh(held)

    def _interrupt(self, *_: object) -> None:
        if self._held is not None and self._ended_at is not None:
            raise JobEndedError

    def _start_afresh(self, held: work.Claim) -> None:
        log("worker starts afresh: its step did not end with its job", logging.WARNING, job_id=held.job_id)
        if self._depth:
            os._exit(0)
        os.execve(sys.executable, _PROGRAM, self._environment)

    def _call_stand_in(self, held: work.Claim) -> None:
        """It works for as long as its standard input is open."""
        with self._lock:
            if self._held is held and self._stand_in is None and self._depth < _MOST_STAND_INS:
                command = [*_PROGRAM, *map(str, (self._depth + 1, held.job_id, held.kind))]
                self._stand_in = subprocess.Popen(command, stdin=subprocess.PIPE, env=self._environment)
                log("stand-in called", job_id=held.job_id, child_pid=self._stand_in.pid)
