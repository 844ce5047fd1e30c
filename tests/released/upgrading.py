"""Today's service on a database that a release wrote."""

import gzip
import json
import sqlite3
from contextlib import closing, contextmanager

import psycopg

from tests.support.command import DATA
from tests.support.processes import start_serve
from tests.support.rest import Api


@contextmanager
def service_on(schema, url, folder):
    """Fills the empty database at `url`. Gives a client, and what that release answered."""
    backend = "sqlite" if url.startswith("sqlite") else "postgresql"
    recorded = json.loads(gzip.decompress((DATA / "released" / schema / f"{backend}.json.gz").read_bytes()))
    if backend == "sqlite":
        with closing(sqlite3.connect(url.removeprefix("sqlite:///"))) as connection:
            connection.executescript(recorded["dump"])
    else:
        with psycopg.connect(url) as connection:
            connection.execute(recorded["dump"])
    with start_serve(folder, settings={"KEYJOINT_DATABASE_URL": url}) as service, Api(service.address) as api:
        yield api, recorded


def holds(now, before):
    """Everything that was there is there unchanged; more may have come."""
    if isinstance(before, dict):
        return isinstance(now, dict) and all(name in now and holds(now[name], value) for name, value in before.items())
    if isinstance(before, list):
        return len(now) == len(before) and all(map(holds, now, before))
    return now == before
