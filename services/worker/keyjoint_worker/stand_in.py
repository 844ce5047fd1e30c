"""A process that does the work of small jobs while its worker is busy with a long step."""

import os
import select
import signal
import sys
import time
from contextlib import suppress

from keyjoint_runtime.settings import Settings
from keyjoint_store import work
from keyjoint_store.database import Database, DatabaseDownError
from keyjoint_worker.long_steps import LOOK_SECONDS, PATIENCE_SECONDS
from keyjoint_worker.workplace import Workplace, repeat

_POLL_SECONDS = 0.05


def stand_in(settings: Settings, depth: int, job_id: str, kind: str) -> None:
    """For the parent process, which has a step of that job and kind in hand. Returns once that step is over."""
    place, parent = Workplace(settings, depth), os.getppid()
    place.start_chores()
    repeat(LOOK_SECONDS, lambda: _end_if_deaf(place.database, parent, job_id, kind))
    while not _is_dismissed():
        with suppress(DatabaseDownError):
            for item_id in work.waiting_of_small_jobs(place.database, job_id)[:1]:
                place.runner.run(item_id)
        time.sleep(_POLL_SECONDS)
    place.leave()


def _is_dismissed() -> bool:
    return bool(select.select([sys.stdin], [], [], 0)[0])


def _end_if_deaf(database: Database, parent: int, job_id: str, kind: str) -> None:
    """A parent that is in a call which holds its interpreter cannot see that its job has ended."""
    if not _is_dismissed() and work.has_job_ended(database, job_id, kind):
        time.sleep(PATIENCE_SECONDS + 4 * LOOK_SECONDS)
        if not _is_dismissed() and os.getppid() == parent:
            os.kill(parent, signal.SIGKILL)
