"""The running service that faults are aimed at, and its log."""

import json
import time
from contextlib import ExitStack, suppress

import httpx
import sqlalchemy as sa

from keyjoint_runtime.settings import Settings
from keyjoint_store.database import Database
from tests.chaos.client import Client
from tests.support.databases import new_postgresql, new_sqlite, postgresql_server
from tests.support.processes import WITHOUT_REDIS, eventually, free_port, is_alive, start_patched_serve
from tests.support.programs import REDIS
from tests.support.rest import Api
from tests.support.small_disk import can_mount, small_disk

WORKERS, DISK_MEGABYTES = 2, 4096
SETUPS = ("sqlite", "postgresql", "serverless")  # the last is SQLite with no Redis
# Planted in each process of the service: at this signal, PostgreSQL's host vanishes from all its connections.
_DEAF_AT_A_SIGNAL = """
import signal
def vanish(*_):
    import psutil
    from tests.support.stalls import deafen
    for each in psutil.Process().net_connections("tcp"):
        if each.raddr and each.raddr.port == {port}:
            try:
                deafen(each.fd)
            except OSError:
                pass
signal.signal(signal.SIGUSR2, vanish)
"""


def postgresql_over_tcp():
    return postgresql_server(listen_addresses="127.0.0.1", port=free_port())


class Stage:
    def __init__(self, folder, setup, postgresql=None, settings=None, patch=""):
        """`patch` is Python that each process of the service runs first."""
        self.folder, self.postgresql = folder, postgresql if setup == "postgresql" else None
        self.has_redis = setup != "serverless" and bool(REDIS.path)
        self.disk, self._mounts = folder / "data", ExitStack()
        if can_mount() and not self.postgresql:
            self._mounts.enter_context(small_disk(self.disk, DISK_MEGABYTES))
        self.disk.mkdir(exist_ok=True)
        if self.postgresql:
            port = postgresql.settings["port"]
            self.database_url = new_postgresql(postgresql)
            name = sa.make_url(self.database_url).database
            # With the usual 20 s, the run would spend much of its time waiting to notice a host that has vanished.
            served_url = f"postgresql://postgres@127.0.0.1:{port}/{name}?tcp_user_timeout=3000"
            patch += _DEAF_AT_A_SIGNAL.format(port=port)
        else:
            self.database_url = served_url = new_sqlite(self.disk)
        self._patch = patch
        self.environment = {
            "KEYJOINT_DATABASE_URL": served_url,
            "KEYJOINT_CHUNK_ROWS": 400,
            "KEYJOINT_PIECE_BYTES": 50_000,  # so that the larger schedule is solved while it is read
            **({} if self.has_redis else WITHOUT_REDIS),
            **(settings or {}),
        }
        self.settings = Settings(data=self.disk, broker_url=None)
        self.lease_seconds = float(self.environment.get("KEYJOINT_LEASE_SECONDS", self.settings.lease_seconds))
        self.events, self._port, self._log, self._unread = [], free_port(), None, b""
        self._children, self._ready = {}, set()
        self._database, self.client = Database(self.database_url), Client(Api(f"http://127.0.0.1:{self._port}"))

    def __enter__(self):
        try:
            self.start()
        except BaseException:
            self.serve.stop()
            self._mounts.close()
            raise
        return self

    def __exit__(self, *_):
        self.client.api.close()
        self._database.close()
        self.serve.stop()
        self._log.close()
        self._mounts.close()

    def start(self):
        if self._log:
            self.read_log()
            self._log.close()
        flags = ("--port", self._port, "--workers", WORKERS)
        self.serve = start_patched_serve(self.folder, self._patch, *flags, settings=self.environment)
        self._log, self._unread, self._children, self._ready = self.serve.log_path.open("rb"), b"", {}, set()
        self.serve.wait_for("serving at")

    def sql(self, statement, **values):
        with self._database.reading() as connection:
            return [tuple(row) for row in connection.execute(sa.text(statement), values)]

    def read_log(self):
        *lines, self._unread = (self._unread + self._log.read()).split(b"\n")
        for event in (json.loads(line) for line in lines if line.startswith(b"{")):
            self.events.append(event)
            if event["event"] == "child started":
                self._children[event["child_pid"]] = event["child"]
            elif event["event"] == "child died":
                del self._children[event["child_pid"]]
            elif event["event"] == "worker ready":
                self._ready.add(event["pid"])
        return len(self.events)

    def children(self, name=None):
        self.read_log()
        return [pid for pid, child in self._children.items() if name in (None, child) and is_alive(pid)]

    def watch_for(self, since, seconds, wanted):
        """The first wanted event from place `since` on, the moment that it is logged; None if none comes."""
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline:
            end = self.read_log()
            if found := next(filter(wanted, self.events[since:end]), None):
                return found
            since = end
            time.sleep(0.002)
        return None

    def wait_until_whole(self):
        def is_whole():
            with suppress(httpx.TransportError):
                workers = self._ready.intersection(self.children("worker"))
                return len(workers) == WORKERS and self.client.api.get("/readyz").is_success

        eventually(is_whole)
