"""Requests for a report, and the files that workers make of them."""

import uuid
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from keyjoint_store import files, work
from keyjoint_store.database import Database
from keyjoint_store.jobs import BacklogFullError, Job, take_project_turn, visible
from keyjoint_store.selection import Selection
from keyjoint_store.tables import UNFINISHED, jobs, reports

MODEL = "model"
SINCE = "since"


@dataclass(frozen=True)
class StoredReport:
    id: str
    job_id: str
    format: str
    filters: dict[str, Any]
    status: str
    error: str | None
    notes: list[str]
    size: int | None
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None

    @property
    def is_finished(self) -> bool:
        return self.status not in UNFINISHED

    @property
    def selection(self) -> Selection:
        return Selection(**{name: value for name, value in self.filters.items() if name not in (MODEL, SINCE)})

    @property
    def file(self) -> str:
        return f"report/{self.id}"


def request(
    database: Database,
    job: Job,
    format_name: str,
    selection: Selection,
    max_unfinished: int,
    model: str | None = None,
    since: str | None = None,
) -> tuple[StoredReport, list[work.Message]]:
    """The same request again gets the same report, unless that one failed. `model` names the one to mark.

    With `since`, the id of an earlier job, the report is of the changes.
    """
    filters = selection.given | {name: given for name, given in ((MODEL, model), (SINCE, since)) if given}
    with database.writing() as connection:
        take_project_turn(connection, job.project)
        held = sa.select(jobs.c.id).where(jobs.c.id == job.id, visible(None)).with_for_update(read=True)
        if connection.scalar(held) is None:
            raise files.GoneError(job.id)
        same_format = sa.select(reports).filter_by(job_id=job.id, format=format_name)
        for earlier in connection.execute(same_format.where(reports.c.status != "failed")).mappings().all():
            if earlier["filters"] == filters:
                return StoredReport(**earlier), []
        unfinished = sa.select(sa.func.count()).select_from(reports.join(jobs))
        unfinished = unfinished.where(jobs.c.project == job.project, reports.c.status.in_(UNFINISHED))
        if connection.execute(unfinished).scalar_one() >= max_unfinished:
            raise BacklogFullError
        insert = reports.insert().values(
            id=str(uuid.uuid4()),
            job_id=job.id,
            format=format_name,
            filters=filters,
            status="accepted",
            notes=[],
            created_at=datetime.now(UTC),
        )
        report = StoredReport(**connection.execute(insert.returning(reports)).mappings().one())
        return report, work.add(connection, job.id, "report", [report.id])


def find(database: Database, report_id: str, project: str | None = None) -> StoredReport | None:
    query = sa.select(reports).join(jobs).where(reports.c.id == report_id, visible(project))
    with database.reading() as connection:
        row = connection.execute(query).mappings().first()
    return None if row is None else StoredReport(**row)


def start(database: Database, held: work.Claim) -> None:
    with database.writing() as connection:
        waiting = reports.update().filter_by(id=held.subject, status="accepted")
        connection.execute(waiting.values(status="running", started_at=datetime.now(UTC)))


def finish(database: Database, held: work.Claim, report: StoredReport, path: Path, notes: list[str]) -> None:
    with path.open("rb") as file, work.completing(database, held) as connection:
        files.save(connection, held.job_id, report.file, file)
        _end(connection, held, status="successful", notes=notes, size=path.stat().st_size)


def fail(database: Database, held: work.Claim, cause: str) -> None:
    with work.completing(database, held) as connection:
        _end(connection, held, status="failed", error=cause)


def _end(connection: sa.Connection, held: work.Claim, **changes: Any) -> None:
    connection.execute(reports.update().filter_by(id=held.subject).values(finished_at=datetime.now(UTC), **changes))
