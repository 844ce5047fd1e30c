"""One work item, from its claim to its outcome."""

import logging
import time
from contextlib import nullcontext, suppress

from polars.exceptions import PanicException

from keyjoint.errors import InputError
from keyjoint_runtime.broker import Broker
from keyjoint_runtime.logs import log
from keyjoint_runtime.settings import Settings
from keyjoint_schedule.limits import load_limits
from keyjoint_store import jobs, progress, reports, reserve, work
from keyjoint_store.database import Database, DatabaseDownError
from keyjoint_store.files import GoneError
from keyjoint_worker.heartbeat import Heartbeat
from keyjoint_worker.long_steps import JobEndedError, LongSteps
from keyjoint_worker.steps import STEPS, Assignment

_DOING = {
    "read": "Reading the schedule",
    "judge": "Trying the details on a chunk",
    "choose": "Choosing the details",
    "solve": "Solving a chunk",
    "finish": "Summing up",
    "report": "Writing",
}
_CRASH = "its worker died or stopped answering, perhaps for lack of memory"


class Runner:
    def __init__(
        self,
        settings: Settings,
        database: Database,
        broker: Broker,
        heartbeat: Heartbeat,
        long_steps: LongSteps | None = None,
    ) -> None:
        self._settings = settings
        self._limits = load_limits()
        self._database = database
        self._broker = broker
        self._heartbeat = heartbeat
        self._long_steps = long_steps

    def run(self, item_id: int) -> None:
        """Whatever goes wrong, the item is either done or left for another attempt."""
        try:
            if reserve.full_disk(self._database):  # the sweeper sends the item again
                return
            held = work.claim(self._database, item_id, self._settings.lease_seconds)
        except DatabaseDownError:
            log("database is down; the work will be sent again", logging.WARNING, item=item_id)
            return
        if held is None:
            return
        about = {"job_id": held.job_id, "item": held.id, "kind": held.kind, "attempt": held.attempt}
        log("work claimed", **about)
        try:
            with self._heartbeat.holding(held), self._long_steps.watching(held) if self._long_steps else nullcontext():
                messages = self._attempt(held)
        except (work.StaleClaimError, JobEndedError) as error:
            if isinstance(error, JobEndedError):
                self._database.close()  # a connection may have been left in the midst of an exchange
            log("work discarded: it has passed to another attempt, or its job has ended", **about)
            with suppress(DatabaseDownError):
                work.drop(self._database, held)
        except (Exception, PanicException) as error:
            is_outage = isinstance(error, DatabaseDownError) or reserve.is_out_of_room(error)
            if is_outage:
                log("work handed back: the database is down or a disk is full", logging.WARNING, **about)
            else:
                log("work raised an error", logging.ERROR, error=error, **about)
            self._release(held, None if is_outage else f"it raised {type(error).__name__}")
        else:
            log("work done", **about, seconds=round(time.monotonic() - held.started, 3))
            if messages:
                self._broker.wake(messages)

    def _attempt(self, held: work.Claim) -> list[work.Message]:
        job = self._live_job(held)
        if held.failures >= self._settings.max_attempts:
            cause = held.last_error or _CRASH
            return self._fail(held, f"{_DOING[held.kind]} was tried {held.failures} times, and {cause}")
        chunk_rows, lengthen, wake = self._settings.chunk_rows, self._before_silence, self._broker.wake
        try:
            return STEPS[held.kind](Assignment(self._database, held, job, self._limits, chunk_rows, lengthen, wake))
        except InputError as error:
            if reserve.is_out_of_room(error):
                raise
            return self._fail(held, str(error))
        except GoneError:
            self._live_job(held)
            work.require_held(self._database, held)
            raise

    def _before_silence(self, seconds: float) -> None:
        self._heartbeat.lengthen(seconds)
        if self._long_steps:
            self._long_steps.expect_silence(seconds)

    def _release(self, held: work.Claim, error: str | None) -> None:
        """Waits out an outage: a lease left to run out would count against the item, as a crash does."""
        while True:
            with suppress(DatabaseDownError):
                return work.release(self._database, held, error)
            time.sleep(1)

    def _live_job(self, held: work.Claim) -> jobs.Job:
        job = jobs.find(self._database, held.job_id)
        if job is None or (job.is_finished and held.kind != "report"):
            raise work.StaleClaimError
        return job

    def _fail(self, held: work.Claim, cause: str) -> list[work.Message]:
        storable = cause.replace("\0", "").encode(errors="replace").decode()
        (reports if held.kind == "report" else progress).fail(self._database, held, storable)
        log("report failed" if held.kind == "report" else "job failed", logging.WARNING, job_id=held.job_id)
        return []
