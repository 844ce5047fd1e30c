"""What must hold before a part of the service starts."""

import ipaddress
import os
import socket
from collections.abc import Iterator
from contextlib import closing, contextmanager

from keyjoint.errors import InputError
from keyjoint_runtime.settings import Settings
from keyjoint_store import keys
from keyjoint_store.database import Database

API_THREADS = 2  # a download loads one piece while it writes another


def limit_threads(for_polars: int = 1) -> None:
    """Before NumPy's BLAS or polars starts: more cores are used by more workers."""
    os.environ.setdefault("POLARS_MAX_THREADS", str(for_polars))
    limit_numpy_threads()


def limit_numpy_threads() -> None:
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
        os.environ.setdefault(name, "1")


@contextmanager
def migrated(settings: Settings) -> Iterator[Database]:
    from keyjoint_migrations import migrate

    if settings.database_url is None:
        settings.data.mkdir(mode=0o700, parents=True, exist_ok=True)
    with closing(Database(settings.database)) as database:
        migrate(database)
        yield database


@contextmanager
def existing(settings: Settings) -> Iterator[Database]:
    require_database(settings)
    with closing(Database(settings.database)) as database:
        database.require_current_schema()
        yield database


def require_database(settings: Settings) -> None:
    if settings.database_url is None and not settings.data.is_dir():
        raise InputError(
            f"there is no data folder {settings.data}: give --data, set KEYJOINT_DATABASE_URL, or run keyjoint migrate"
        )


def listen(database: Database, host: str, port: int) -> socket.socket:
    """Refuses any address but loopback until there is a key."""
    try:
        family, _, _, _, address = min(socket.getaddrinfo(host, port, type=socket.SOCK_STREAM))
        is_open_to_all = not ipaddress.ip_address(address[0]).is_loopback
        if is_open_to_all and all(key.revoked_at for key in keys.listed(database)):
            raise InputError(
                f"{host} can be reached from other machines, and there is no API key: "
                "make one with `keyjoint keys create --project NAME`, with the same --data or KEYJOINT_DATABASE_URL"
            )
        return socket.create_server(address, family=family, backlog=2048)
    except OSError as error:
        raise InputError(f"cannot listen on {host} port {port} ({error}): choose another --host or --port") from error


def address_of(listener: socket.socket) -> str:
    """One that works on this machine."""
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
