"""A job's way from accepted to successful, or to failed. Each step is one transaction under a worker's claim."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import UTC, datetime
from functools import partial
from typing import IO, Any

import numpy as np
import polars as pl
import sqlalchemy as sa

from keyjoint.version import __version__
from keyjoint_checking.results import with_fields
from keyjoint_store import files, lookup_building, results, row_copies, work
from keyjoint_store.database import Database
from keyjoint_store.jobs import Job
from keyjoint_store.tables import POINT_LISTS, UNFINISHED, jobs, work_items

SCRATCH = "scratch/"
CHUNK, _DIGEST = f"{SCRATCH}chunk/", f"{SCRATCH}digest/"
_SUMMARY = "summary"
_DIGEST_ROWS = 50_000

# A job of more chunks than this is finished in shares, which different workers may take.
_CHUNKS_IN_A_SMALL_JOB = 3
# Up to this many rows a worker keeps the digests that it has read, so two shares cost less than one for each part.
_ROWS_KEPT = 200_000
SUMMARY_PART = "summary"
_PARTS = (SUMMARY_PART, *lookup_building.PARTS)
_EVERY_PART, _HALVES = "", (f"{SUMMARY_PART} utilisation", "labels marks strength")


def start(database: Database, held: work.Claim) -> None:
    with database.writing() as connection:
        now = sa.literal(datetime.now(UTC), jobs.c.started_at.type)
        advance(connection, held, status="running", started_at=sa.func.coalesce(jobs.c.started_at, now))


def tell(database: Database, held: work.Claim, stage: str) -> None:
    """A job has no notes until it has been read, so until then their place holds how far that has come."""
    with database.writing() as connection:
        advance(connection, held, notes=[stage])


def store_chunks(
    database: Database,
    held: work.Claim,
    chunks: Sequence[bytes],
    total: int,
    columns: list[str],
    notes: list[str],
    cautions: Sequence[str] = (),
    located_storeys: Sequence[str] = (),
    then: work.Kind = "solve",
    earlier: int = 0,
    coded_cautions: Sequence[Mapping[str, Any]] = (),
) -> list[work.Message]:
    """Ends the reading. `earlier` chunks have been stored already, and may all be solved by now."""
    with work.completing(database, held) as connection:
        messages = add_chunks(connection, held, chunks, then, earlier)
        job = advance(
            connection,
            held,
            total=total,
            input_columns=columns,
            notes=notes,
            cautions=list(cautions),
            coded_cautions=list(coded_cautions),
            located_storeys=list(located_storeys),
            solver_version=_with_this_version(),
        )
        return messages + _finish_if_solved(connection, held, job)


def add_chunks(
    connection: sa.Connection, held: work.Claim, chunks: Sequence[bytes], then: work.Kind, earlier: int
) -> list[work.Message]:
    numbers = [str(earlier + place) for place in range(len(chunks))]
    for number, chunk in zip(numbers, chunks, strict=True):
        files.save(connection, held.job_id, CHUNK + number, chunk)
    return work.add(connection, held.job_id, then, numbers, earlier)


def load_chunk(database: Database, held: work.Claim) -> pl.DataFrame:
    return files.load_frame(database, held.job_id, CHUNK + held.subject)


def store_results(
    database: Database, held: work.Claim, solved: pl.DataFrame, digest: pl.DataFrame, own_columns: Sequence[str] = ()
) -> list[work.Message]:
    """The chunk that brings `done` to `total` also adds the items that finish the job."""
    # Prepared before the transaction: on SQLite, every other writer waits while it is open.
    insert = results.prepare(database, held.job_id, solved, own_columns)
    packed_digest, copy = files.packed_as_stream(digest), files.packed_as_stream(solved)
    counts = {f"{verdict}_rows": count for verdict, count in solved["verdict"].value_counts().iter_rows()}
    increases = {name: jobs.c[name] + count for name, count in (counts | {"done": solved.height}).items()}
    with work.completing(database, held, solved.height) as connection:
        insert(connection)
        files.remove(connection, held.job_id, CHUNK + held.subject)
        files.save(connection, held.job_id, _DIGEST + held.subject, packed_digest)
        files.save(connection, held.job_id, row_copies.PREFIX + held.subject, copy)
        job = advance(connection, held, solver_version=_with_this_version(), **increases)
        return _finish_if_solved(connection, held, job)


def digests(database: Database, job_id: str, columns: list[str] | None = None) -> Iterator[pl.DataFrame]:
    """Of all chunks, a few at a time, in no special order. With the column `chunk`, their numbers."""
    return _in_batches(files.load_numbered(database, job_id, _DIGEST), columns)


def finish_parts(held: work.Claim) -> Sequence[str]:
    return held.subject.split() or _PARTS


def digest_passes(database: Database, job: Job) -> Callable[[list[str] | None], Iterable[pl.DataFrame]]:
    """Each call gives `digests` with those columns."""
    if job.done > _ROWS_KEPT:
        return partial(digests, database, job.id)
    return partial(_in_batches, list(files.load_numbered(database, job.id, _DIGEST)))


def load_digests(database: Database, job_id: str) -> pl.DataFrame:
    """Of all chunks at once, in input order."""
    return pl.concat(digests(database, job_id), how="diagonal").drop("chunk").sort("index")


def summary_file(summary: Mapping[str, Any]) -> dict[str, bytes]:
    return {_SUMMARY: json.dumps(summary).encode()}


def finish(database: Database, held: work.Claim, summary: Mapping[str, Any], digest: pl.DataFrame) -> None:
    """Every part at once, from the digest of the whole job."""
    finish_part(database, held, lookup_building.build(digest) | summary_file(summary), summary)


def finish_part(
    database: Database,
    held: work.Claim,
    contents: Mapping[str, IO[bytes] | bytes],
    summary: Mapping[str, Any] | None = None,
) -> None:
    """The last part to be stored marks the job successful. The part with the `summary` gives the job its points."""
    points = {name: value for name, value in (summary or {}).items() if name in ("cautions", *POINT_LISTS)}
    with work.completing(database, held) as connection:
        for name, content in contents.items():
            files.save(connection, held.job_id, name, content)
        advance(connection, held, status="running", **points)  # parts take turns from here, so that one is the last
        if connection.scalar(sa.select(work_items.c.id).filter_by(job_id=held.job_id, kind="finish").limit(1)):
            return
        files.remove_all(connection, held.job_id, SCRATCH)
        job = advance(connection, held, status="successful", finished_at=datetime.now(UTC))
        seconds = (job["finished_at"] - job["created_at"]).total_seconds()
        work.add_to_totals(connection, "job", done=1, seconds=seconds)


def load_summary(database: Database, job_id: str) -> dict[str, Any]:
    return json.loads(files.load(database, job_id, _SUMMARY))


def fail(database: Database, held: work.Claim, cause: str) -> None:
    with work.completing(database, held) as connection:
        advance(connection, held, status="failed", error=cause, finished_at=datetime.now(UTC), has_leftovers=True)


def advance(connection: sa.Connection, held: work.Claim, **changes: Any) -> sa.RowMapping:
    """Comes last in its transaction, since the job's other chunks wait for this row."""
    live = jobs.update().where(jobs.c.id == held.job_id, jobs.c.status.in_(UNFINISHED))
    returned = (jobs.c.done, jobs.c.judged, jobs.c.total, jobs.c.created_at, jobs.c.finished_at)
    job = connection.execute(live.values(changes).returning(*returned)).mappings().first()
    if job is None:
        raise work.StaleClaimError
    return job


def _in_batches(packed: Iterable[tuple[str, bytes]], columns: list[str] | None) -> Iterator[pl.DataFrame]:
    batch, rows = [], 0
    for number, content in packed:
        digest = _with_columns(content, columns)
        batch.append(digest.hstack([pl.Series("chunk", np.full(digest.height, int(number), dtype=np.uint32))]))
        if (rows := rows + digest.height) >= _DIGEST_ROWS:
            yield pl.concat(batch, how="diagonal", rechunk=True)
            batch, rows = [], 0
    if batch:
        yield pl.concat(batch, how="diagonal", rechunk=True)


def _with_columns(content: bytes, columns: list[str] | None) -> pl.DataFrame:
    """A digest lacks its points where no row has any, and an earlier release's lacks the later fields."""
    if columns is None:
        return files.unpacked(content, None)
    stored = files.column_names(content)
    return with_fields(files.unpacked(content, [name for name in columns if name in stored]), columns)


def _finish_if_solved(connection: sa.Connection, held: work.Claim, job: sa.RowMapping) -> list[work.Message]:
    if job["done"] != job["total"]:
        return []
    is_small = files.count(connection, held.job_id, _DIGEST) <= _CHUNKS_IN_A_SMALL_JOB
    shares = [_EVERY_PART] if is_small else _HALVES if job["done"] <= _ROWS_KEPT else _PARTS
    return work.add(connection, held.job_id, "finish", shares)


def _with_this_version() -> sa.ColumnElement[str]:
    """A job that is solved across an upgrade names both versions."""
    named = sa.func.coalesce(jobs.c.solver_version, __version__)
    return sa.case((named.contains(__version__), named), else_=named + f", {__version__}")
