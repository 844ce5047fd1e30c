"""Starts the command by forking a process that has already imported it, since imports take most of a short test.

Each is still a process of its own, which runs the command's `main`. A test that is marked `fresh_processes` starts the
installed command instead, as do the benchmarks and the long fault run. `pytest --fresh-processes` does so for all,
since the imports that are done ahead would hide a fault of their order.
"""

import multiprocessing
import multiprocessing.forkserver
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from types import SimpleNamespace
from unittest import mock

is_on = False
THREAD_LIMITS = ("POLARS_MAX_THREADS",)  # the Makefile sets it for the tests' own processes

_IMPORTED = (
    "keyjoint_cli.main keyjoint_cli.local keyjoint_cli.remote keyjoint_cli.display keyjoint_cli.serving.supervisor "
    "keyjoint_api.main keyjoint_worker.main keyjoint_migrations sqlalchemy.dialects.sqlite pytest "
    "keyjoint_report.pdf keyjoint_report.workbook scipy.optimize ifcopenshell shapely httpcore kombu.transport.redis "
    "uvicorn.protocols.http.auto anyio._backends._asyncio billiard.pool celery.app.control celery.app.amqp "
    "celery.events.dispatcher celery.events.receiver celery.backends.base celery.loaders.app"
)
_SERVER = multiprocessing.get_context("forkserver")
_SERVER.set_forkserver_preload([*_IMPORTED.split(), "tests.support.before_forking"])
_lock = threading.Lock()  # starting one process also asks all the others for their exit codes


def turn_on(is_wanted=True):
    global is_on
    is_on = is_wanted and sys.platform == "linux"


def can_fork(settings):
    """Python reads its own variables only as it starts."""
    return is_on and not any(name.startswith("PYTHON") for name in settings or {})


def fork_keyjoint(arguments, environment, streams, cwd=None, patch=None):
    """`streams` are the paths of its standard input, output and error."""
    # Libraries read their number of threads as they are imported, so the server must not have the tests' own.
    with _lock, mock.patch.dict(os.environ):
        for name in THREAD_LIMITS:
            os.environ.pop(name, None)
        multiprocessing.forkserver.ensure_running()
    return Forked(_SERVER, _run, list(map(str, arguments)), environment, streams, cwd, patch)


class Forked:
    """As much of `subprocess.Popen` as the tests and `serve` use."""

    def __init__(self, context, target, *arguments):
        self._process = context.Process(target=target, args=arguments)
        with _lock:
            self._process.start()
        self.pid = self._process.pid

    def poll(self):
        with _lock:
            return self._process.exitcode

    def wait(self, timeout=600):
        deadline = time.monotonic() + timeout
        while (code := self.poll()) is None:
            if time.monotonic() > deadline:
                raise subprocess.TimeoutExpired("keyjoint", timeout)
            time.sleep(0.01)  # a child of `serve` closes its sentinel, so a wait on that would spin
        return code

    def send_signal(self, number):
        if self.poll() is None:
            os.kill(self.pid, number)

    def terminate(self):
        self.send_signal(signal.SIGTERM)

    def kill(self):
        self.send_signal(signal.SIGKILL)


def _run(arguments, environment, streams, cwd, patch):
    from keyjoint_cli.serving import children

    for number, path in enumerate(streams):
        os.dup2(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_APPEND if number else os.O_RDONLY), number)
    sys.stdin = open(0, encoding="utf-8", closefd=False)  # noqa: SIM115
    os.chdir(cwd or os.curdir)
    children.subprocess = SimpleNamespace(**vars(subprocess) | {"Popen": _child_of_serve})
    exec(patch or "", {})
    _main(arguments, environment)


def _child_of_serve(command, env, preexec_fn, pass_fds, **options):
    if "keyjoint_cli" not in command:
        return subprocess.Popen(command, env=env, preexec_fn=preexec_fn, **options)

    def run():
        os.setsid()
        preexec_fn()
        for number in set(range(3, 256)) - set(pass_fds):
            os.closerange(number, number + 1)
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            signal.signal(number, signal.SIG_DFL)
        _main(command[command.index("keyjoint_cli") + 1 :], env)

    return Forked(multiprocessing.get_context("fork"), run)


def _main(arguments, environment):
    from keyjoint_cli.main import main

    os.environ.clear()
    os.environ.update(environment)
    sys.argv, sys.dont_write_bytecode, tempfile.tempdir = ["keyjoint", *arguments], False, None
    main()
