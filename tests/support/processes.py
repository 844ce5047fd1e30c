"""Real processes on loopback: the service whole, or its parts one by one."""

import json
import os
import re
import socket
import subprocess
import sys
import time
from pathlib import Path

import psutil
import redis

from tests.support.command import KEYJOINT, environment
from tests.support.forking import can_fork, fork_keyjoint
from tests.support.programs import REDIS

WITHOUT_REDIS = {"PATH": str(Path(KEYJOINT).parent)}


def eventually(condition, seconds=90):
    """Returns the condition's first true value. The time only stops a hang; it measures nothing."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.05)
    return value


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def is_alive(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


class Process:
    """A command whose output goes to a file."""

    def __init__(self, command, log_path, settings=None, **options):
        self.log_path = log_path
        with log_path.open("wb") as log:
            self.popen = subprocess.Popen(
                list(map(str, command)),
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                env=_variables(settings),
                **options,
            )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()

    @property
    def output(self):
        return self.log_path.read_text(encoding="utf-8", errors="replace")

    def events(self, name=None):
        lines = [json.loads(line) for line in self.output.splitlines(True) if re.fullmatch(r"\{.*\}\n", line)]
        return [line for line in lines if name in (None, line["event"])]

    def wait_for(self, pattern):
        def printed():
            assert self.popen.poll() is None, self.output
            return re.search(pattern, self.output)

        return eventually(printed)

    @property
    def address(self):
        return self.wait_for(r"serving at (http://\S+)")[1]

    def children(self, name=None):
        """The ids of those that `serve` has started and that still live."""
        started = [event for event in self.events("child started") if name in (None, event["child"])]
        return [event["child_pid"] for event in started if is_alive(event["child_pid"])]

    def stop(self):
        self.popen.terminate()
        try:
            return self.popen.wait(30)
        except subprocess.TimeoutExpired:
            return self.kill()

    def kill(self):
        self.popen.kill()
        return self.popen.wait()


class _ForkedProcess(Process):
    def __init__(self, arguments, log_path, settings, patch, cwd=None):
        self.log_path = log_path
        log_path.write_bytes(b"")
        self.popen = fork_keyjoint(arguments, _variables(settings), [os.devnull, log_path, log_path], cwd, patch)


def _variables(settings):
    return environment(**{name: str(value) for name, value in (settings or {}).items()})


def start_keyjoint(*arguments, log_path, settings=None, patch=None, **options):
    """`patch` is Python that runs in the process first, to plant a fault in it."""
    if can_fork(settings) and options.keys() <= {"cwd"}:
        return _ForkedProcess(arguments, log_path, settings, patch, **options)
    patched = [sys.executable, "-c", f"{patch}\nfrom keyjoint_cli.main import main\nmain()"]
    return Process([*(patched if patch else [KEYJOINT]), *arguments], log_path, settings, **options)


def start_serve(folder, *arguments, settings=None, **options):
    """On a free port, with its data in the folder's `data`."""
    folder.mkdir(exist_ok=True)
    log_path = folder / f"serve-{len(list(folder.glob('serve-*.log')))}.log"
    flags = ("--port", 0, "--data", folder / "data", *arguments)
    return start_keyjoint("serve", *flags, log_path=log_path, settings=settings, **options)


def start_patched_serve(folder, patch, *arguments, settings):
    """`patch` is Python that holds in its children too."""
    if can_fork(settings):
        return start_serve(folder, *arguments, settings=settings, patch=patch)
    (folder / "sitecustomize.py").write_text(patch)
    return start_serve(folder, *arguments, settings=settings | {"PYTHONPATH": f"{folder}:{Path(__file__).parents[2]}"})


class Redis:
    """A broker of its own, on a port that it keeps through restarts."""

    def __init__(self, folder):
        self.folder, self.port = folder, free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"
        self.process = None

    def start(self, *options):
        command = [REDIS.path, "--bind", "127.0.0.1", "--port", self.port, "--save", "", "--dir", self.folder]
        self.process = Process([*command, *options], self.folder / f"broker-{self.port}.log", {"LC_ALL": "C"})
        self.process.wait_for("Ready to accept")

    def stop(self):
        if self.process:
            self.process.kill()

    def client(self):
        return redis.Redis("127.0.0.1", self.port)

    def run(self, *command):
        with self.client() as client:
            return client.execute_command(*command)


class Deployment:
    """A database, a broker, and the parts that a test starts and stops for itself."""

    def __init__(self, folder, database_url, **settings):
        self.folder, self.broker, self.processes = folder, Redis(folder), []
        self.settings = {"KEYJOINT_DATABASE_URL": database_url, "KEYJOINT_BROKER_URL": self.broker.url} | settings

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self.processes:
            process.kill()
        self.broker.stop()

    def start(self, *arguments, patch=None, settings=None, **options):
        log_path = self.folder / f"{arguments[0]}-{len(self.processes)}.log"
        settings = self.settings | (settings or {})
        self.processes.append(start_keyjoint(*arguments, log_path=log_path, settings=settings, patch=patch, **options))
        return self.processes[-1]
