"""Jobs as their owners see them: submitted, looked up, listed."""

import hashlib
import uuid
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, fields
from datetime import UTC, datetime
from typing import IO, Any, Self

import sqlalchemy as sa

from keyjoint.judging.verdicts import VERDICTS
from keyjoint_schedule.ifc.detection import holds_model
from keyjoint_store import files, reserve, work
from keyjoint_store.database import Database, is_sqlite
from keyjoint_store.tables import POINT_LISTS, UNFINISHED, deliveries, jobs

INPUT = "input/"


class KeyReusedError(Exception):
    """The idempotency key belongs to a different submission."""


class BacklogFullError(Exception):
    """The project has as much unfinished work as it may."""


@dataclass(frozen=True)
class Upload:
    name: str
    content: IO[bytes]

    def described(self) -> dict[str, Any]:
        is_model = holds_model(self.content, self.name)
        self.content.seek(0)
        sha256 = hashlib.sha256()
        while data := self.content.read(2**20):
            sha256.update(data)
        size = self.content.tell()
        self.content.seek(0)
        return {"name": self.name, "size": size, "sha256": sha256.hexdigest(), "is_model": is_model}


@dataclass(frozen=True)
class Callback:
    url: str
    listener: str
    id: str = field(default_factory=lambda: f"msg_{uuid.uuid4().hex}")


@dataclass(frozen=True)
class Job:
    id: str
    project: str
    status: str
    error: str | None
    total: int | None
    done: int
    options: dict[str, Any]
    inputs: dict[str, dict[str, Any]]
    input_columns: list[str]
    notes: list[str]
    solver_version: str | None
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    counts: dict[str, int]
    cautions: list[str] = field(default_factory=list)
    own_columns: list[str] = field(default_factory=list)
    design: dict[str, Any] | None = None
    judged: int | None = None
    located_storeys: list[str] = field(default_factory=list)
    coded_cautions: list[dict[str, Any]] = field(default_factory=list)
    open_points: list[dict[str, Any]] = field(default_factory=list)
    accepted_points: list[dict[str, Any]] = field(default_factory=list)
    other_cautions: list[dict[str, Any]] = field(default_factory=list)

    @classmethod
    def from_row(cls, row: sa.RowMapping) -> Self:
        plain = {each.name: row[each.name] for each in fields(cls) if each.name != "counts"}
        return cls(**plain, counts={verdict: row[f"{verdict}_rows"] for verdict in VERDICTS})

    @property
    def is_finished(self) -> bool:
        return self.status not in UNFINISHED

    @property
    def points(self) -> dict[str, list[dict[str, Any]]]:
        return {name: getattr(self, name) for name in POINT_LISTS}


def submit(
    database: Database,
    project: str,
    options: dict[str, Any],
    uploads: Mapping[str, Upload],
    idempotency_key: str | None,
    max_unfinished: int,
    is_same_options: Callable[[dict[str, Any]], bool] | None = None,
    design: dict[str, Any] | None = None,
    callback: Callback | None = None,
) -> tuple[Job, list[work.Message]]:
    """Stores the job, its files and its first work item together. A repeat gets the first job, and no message.

    `is_same_options` may accept the first job's options though they differ, as an earlier release stored them.
    `design` has the limits of a design job, and `callback` says where to post when the job ends.
    """
    reserve.require_room(database)
    inputs = {role: upload.described() for role, upload in uploads.items()}
    with database.writing() as connection:
        take_project_turn(connection, project)
        if idempotency_key is not None:
            same_key = sa.select(jobs).filter_by(project=project, idempotency_key=idempotency_key)
            if earlier := connection.execute(same_key).mappings().first():
                is_same = earlier["options"] == options or (is_same_options and is_same_options(earlier["options"]))
                if not is_same or earlier["design"] != design or _hashes(earlier["inputs"]) != _hashes(inputs):
                    raise KeyReusedError
                earlier_url = connection.scalar(sa.select(deliveries.c.url).filter_by(job_id=earlier["id"]))
                if earlier_url != (callback.url if callback else None):
                    raise KeyReusedError
                return Job.from_row(earlier), []
        unfinished = sa.select(sa.func.count()).where(jobs.c.project == project, jobs.c.status.in_(UNFINISHED))
        if connection.execute(unfinished).scalar_one() >= max_unfinished:
            raise BacklogFullError
        insert = jobs.insert().values(
            id=str(uuid.uuid4()),
            project=project,
            status="accepted",
            created_at=datetime.now(UTC),
            options=options,
            inputs=inputs,
            input_columns=[],
            notes=[],
            cautions=[],
            own_columns=[],
            idempotency_key=idempotency_key,
            is_deleted=False,
            has_leftovers=False,
            done=0,
            design=design,
            judged=None if design is None else 0,
            **{f"{verdict}_rows": 0 for verdict in VERDICTS},
        )
        job = Job.from_row(connection.execute(insert.returning(jobs)).mappings().one())
        if callback is not None:
            unsent = {"status": "waiting", "attempts": 0, "due_at": 0}
            connection.execute(deliveries.insert().values(job_id=job.id, **unsent, **vars(callback)))
        for role, upload in uploads.items():
            files.save_compressed(connection, job.id, INPUT + role, upload.content)
        return job, work.add(connection, job.id, "read")


def take_project_turn(connection: sa.Connection, project: str) -> None:
    """One submission of a project at a time, so that its limits and its idempotency keys hold exactly."""
    if not is_sqlite(connection):
        connection.execute(sa.select(sa.func.pg_advisory_xact_lock(sa.func.hashtext(project))))


def visible(project: str | None) -> sa.ColumnElement[bool]:
    """The jobs of one project, or with None of all."""
    return ~jobs.c.is_deleted if project is None else ~jobs.c.is_deleted & (jobs.c.project == project)


def find(database: Database, job_id: str, project: str | None = None) -> Job | None:
    with database.reading() as connection:
        row = connection.execute(sa.select(jobs).where(jobs.c.id == job_id, visible(project))).mappings().first()
    return None if row is None else Job.from_row(row)


def newest_first(
    database: Database, project: str | None, status: str | None, before: tuple[datetime, str] | None, limit: int
) -> list[Job]:
    query = sa.select(jobs).where(visible(project)).order_by(jobs.c.created_at.desc(), jobs.c.id.desc())
    if status is not None:
        query = query.filter_by(status=status)
    if before is not None:
        moment, job_id = before
        query = query.where((jobs.c.created_at < moment) | (jobs.c.created_at == moment) & (jobs.c.id < job_id))
    with database.reading() as connection:
        return [Job.from_row(row) for row in connection.execute(query.limit(limit)).mappings()]


def unfinished_among(database: Database, table: sa.Table, ids: Collection[str]) -> set[str]:
    """Of jobs, or of reports."""
    with database.reading() as connection:
        return set(connection.scalars(sa.select(table.c.id).where(table.c.id.in_(ids), table.c.status.in_(UNFINISHED))))


def _hashes(inputs: Mapping[str, Mapping[str, Any]]) -> dict[str, str]:
    return {role: described["sha256"] for role, described in inputs.items()}
