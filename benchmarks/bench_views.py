"""One job's rows through the view `joint_results`, against the same query on the table, among 100 other jobs."""

from collections.abc import Iterator
from contextlib import closing
from functools import partial
from pathlib import Path

from benchmarks.service import ROWS, serving, tower_file
from benchmarks.timing import Figure, best_over_best, seconds
from keyjoint_store.database import Database, driver_cursor
from tests.support.databases import new_postgresql, new_sqlite, postgresql_server

OTHER_JOBS, THEIR_ROWS = 100, 2_000
QUERIES = {
    "every column": "SELECT * FROM {} WHERE job_id = '{}'",
    "a few columns": "SELECT id, verdict, utilisation FROM {} WHERE job_id = '{}'",
    "the worst of each storey": "SELECT storey, max(utilisation) FROM {} WHERE job_id = '{}' GROUP BY storey",
    "the failing rows": "SELECT id, utilisation FROM {} WHERE job_id = '{}' AND verdict = 'fail'",
}


def figures(folder: Path) -> Iterator[Figure]:
    yield from _on("SQLite", new_sqlite(folder), folder)
    with postgresql_server() as server:
        yield from _on("PostgreSQL", new_postgresql(server), folder)


def _on(backend: str, url: str, folder: Path) -> Iterator[Figure]:
    with serving(folder / backend, KEYJOINT_DATABASE_URL=url) as service:
        other = tower_file(folder, THEIR_ROWS)
        for _ in range(OTHER_JOBS):
            service.solve(other)
        job = service.solve_and_rest(tower_file(folder, ROWS)).job
    with closing(Database(url)) as database, database.reading() as connection:
        cursor = driver_cursor(connection)

        def fetch(query: str, source: str) -> None:
            assert cursor.execute(query.format(source, job["id"])).fetchall()

        for name, query in QUERIES.items():
            view, table = (partial(fetch, query, source) for source in ("joint_results", "results"))
            turns = [(seconds(view, 1), seconds(table, 1)) for _ in range(3)]
            yield best_over_best(f"{name} on {backend}: the view over the table", turns, at_most=2)
