"""A job of 100,000 tower rows, from upload to `successful`, against the bare cost of storing its results."""

import csv
import itertools
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing
from pathlib import Path

import psycopg

from benchmarks.service import ROWS, Service, TimedJob, serving, tower_file
from benchmarks.task_per_joint import seconds_for_each
from benchmarks.timing import Figure, best_over_best, seconds
from tests.support.databases import new_postgresql, postgresql_server

_numbers = itertools.count()


def figures(folder: Path) -> Iterator[Figure]:
    schedule = tower_file(folder, ROWS)
    with serving(folder / "defaults") as service:
        ours = service.best_of(schedule)
        yield Figure("upload to successful", ROWS / ours.seconds, "rows a second", _in_steps(service, ours))
        results = service.download(ours.job, folder / "results.csv")
        for _ in range(3):
            name = "the job, over csv and sqlite3 loading its results"
            yield _in_turns(name, service, schedule, lambda: _load_into_sqlite(results), at_most=1.5)
        for name, output, target in (("PDF", "pdf", 3), ("workbook", "xlsx", 4)):
            runs = (service.solve_and_rest(schedule) for _ in range(3))
            turns = [(service.report_seconds(run.job, output), run.seconds) for run in runs]
            yield best_over_best(f"its {name}, over the job", turns, at_most=target)

    for task, target in (("checks and stores its joint", 20), ("does nothing", None)):
        each = seconds_for_each(folder, is_empty=target is None)
        detail = f"{each * 1e3:.2f} ms a task on two workers, against {ours.seconds / ROWS * 1e3:.3f} ms a row"
        name = f"the job, against a Celery task for each joint that {task}"
        yield Figure(name, each * ROWS / ours.seconds, "times as fast", detail, at_least=target)

    yield _two_workers_against_one("SQLite", folder, schedule)
    with postgresql_server() as server:
        with serving(folder / "postgresql", KEYJOINT_DATABASE_URL=new_postgresql(server)) as service:
            ours = service.best_of(schedule)
            yield Figure("on PostgreSQL", ROWS / ours.seconds, "rows a second", _in_steps(service, ours))
            url = new_postgresql(server)
            name = "the job, over a bare COPY of its results"
            yield _in_turns(name, service, schedule, lambda: _copy(results, url), at_most=3)
        yield _two_workers_against_one("PostgreSQL", folder, schedule, KEYJOINT_DATABASE_URL=new_postgresql(server))


def _in_turns(name: str, service: Service, schedule: Path, bare: Callable[[], None], at_most: float) -> Figure:
    turns = [(service.solve_and_rest(schedule).seconds, seconds(bare, repeats=1)) for _ in range(3)]
    return best_over_best(name, turns, at_most)


def _in_steps(service: Service, run: TimedJob) -> str:
    return f"{run.seconds:.2f} s; the workers together spent: {service.steps(run.job)}"


def _two_workers_against_one(backend: str, folder: Path, schedule: Path, **settings: str) -> Figure:
    times, details = [], []
    for workers in (1, 2):
        with serving(folder / f"{backend}-{workers}", "--workers", workers, **settings) as service:
            run = service.best_of(schedule)
            times.append(run.seconds)
            details.append(f"{workers}: {_in_steps(service, run)}")
    return Figure(f"two workers against one, on {backend}", times[0] / times[1], "times as fast", " | ".join(details))


def _load_into_sqlite(results: Path) -> None:
    path = results.with_name(f"bare-{next(_numbers)}.db")
    with closing(sqlite3.connect(path)) as database, database, results.open(newline="", encoding="utf-8") as file:
        rows = csv.reader(file)
        header = next(rows)
        database.execute(f"CREATE TABLE results ({', '.join(map(repr, header))})")
        database.executemany(f"INSERT INTO results VALUES ({', '.join('?' * len(header))})", rows)


def _copy(results: Path, url: str) -> None:
    header, _, rows = results.read_bytes().partition(b"\n")
    table, columns = f"bare_{next(_numbers)}", ", ".join(f'"{name}" text' for name in header.decode().split(","))
    with psycopg.connect(url) as connection:
        connection.execute(f"CREATE TABLE {table} ({columns})")
        with connection.cursor().copy(f"COPY {table} FROM STDIN (FORMAT csv)") as stream:
            stream.write(rows)
