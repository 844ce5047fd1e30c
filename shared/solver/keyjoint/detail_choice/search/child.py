"""Solving a programme in a process of its own.

SciPy's solver cannot be interrupted, runs past its time limit and takes what memory it likes. A process can be ended.
"""

import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path

from keyjoint.detail_choice.search.problem import Search
from keyjoint.detail_choice.search.programme import Programme, Question

MOST_VARIABLES = 100_000
_POLL_SECONDS, _SECONDS_TO_ANSWER = 0.05, 0.25
_MOST_ADDED_BYTES = 600 * 2**20
_PROGRAM = f"import sys; sys.path[:0] = sys.argv[1:]; import {__name__} as child; child.answer()"


def solve_apart(question: Question, deadline: float, checkpoint: Callable[[], object]) -> Search:
    """Returns by the deadline, with nothing if the child has not answered. The child never outlives this call."""
    command = [sys.executable, "-I", "-c", _PROGRAM, *sys.path]
    settings = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    try:
        child = subprocess.Popen(command, env=settings, **pipes)  # type: ignore[call-overload]
    except OSError:
        return Search(None)

    def exchange() -> Search:
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            pickle.dump((question, time.time() + deadline - time.monotonic()), child.stdin)
            child.stdin.flush()
            return pickle.load(child.stdout)
        return Search(None)

    with suppress(BrokenPipeError), child, ThreadPoolExecutor(1) as thread:
        answered = thread.submit(exchange)
        try:
            while not wait([answered], _POLL_SECONDS).done and time.monotonic() < deadline:
                checkpoint()
        finally:
            child.kill()
    return answered.result()


def answer() -> None:
    """The child's whole life."""
    import scipy.optimize  # noqa: F401 (before its memory is limited)

    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # the solver may print from its C++
    question, deadline = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    _limit_memory()
    programme, seconds = Programme(question), deadline - time.time()
    is_small = programme.variables <= MOST_VARIABLES
    pickle.dump(programme.solve(0.95 * seconds - _SECONDS_TO_ANSWER) if is_small else Search(None), answers)
    answers.flush()
    os._exit(0)


def _end_with_parent() -> None:
    os.read(0, 1)
    os._exit(1)


def _limit_memory() -> None:
    """Where the system can: a search that outgrows this ends, and the quick design stands."""
    with suppress(ImportError, OSError, ValueError):
        import resource

        now = int(Path("/proc/self/statm").read_text().split()[5]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_DATA, (now + _MOST_ADDED_BYTES,) * 2)
