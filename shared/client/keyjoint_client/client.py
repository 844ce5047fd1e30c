"""Submitting jobs, and finding earlier ones."""

import re
import uuid
from collections.abc import Iterator
from typing import Any, Self

from keyjoint_client.connection import Connection
from keyjoint_client.errors import InputError
from keyjoint_client.job import Job, job_path
from keyjoint_client.names import DESIGN_LIMITS, OPTIONS, require_known
from keyjoint_client.submission import Files, form


class Client:
    def __init__(self, url: str, key: str | None = None, *, timeout: float = 300, patience: float = 60) -> None:
        """`timeout` is the longest silence in a request, and `patience` how long one is repeated, in seconds."""
        self.connection = Connection(url, key, timeout, patience)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self.connection.close()

    def submit(self, path: Files, *, idempotency_key: str | None = None, **options: Any) -> Job:
        """Has a schedule or a model checked, or a list of them.

        `forces` and `model` are paths or lists too, and `setup` and `column_map` are paths.
        """
        if limits := [name for name in options if name in DESIGN_LIMITS]:
            raise InputError(f"{limits[0]} is a limit of a design: call design(), not submit()")
        require_known(options, OPTIONS, "option")
        return self._submit("/v1/jobs", path, idempotency_key, options)

    def design(self, path: Files, *, idempotency_key: str | None = None, **options: Any) -> Job:
        """Has each joint given one of the `setup`'s details, at the least cost, and then checked.

        `since` is an earlier design, whose details are kept where they still pass: its job, its id or a results file.
        """
        require_known(options, (*OPTIONS, *DESIGN_LIMITS, "since"), "option")
        if isinstance(since := options.get("since"), Job):
            options["since"] = since.id
        return self._submit("/v1/designs", path, idempotency_key, options)

    def rerun(self, job: Job | str, *, idempotency_key: str | None = None, **changes: Any) -> Job:
        """A new job with an earlier one's files and options. A change is `schedule`, `without`, `kind` or an option."""
        require_known(changes, (*OPTIONS, *DESIGN_LIMITS, "since", "schedule", "without", "kind"), "option")
        changes = {name: value.id if isinstance(value, Job) else value for name, value in changes.items()}
        route = f"{job_path(job.id if isinstance(job, Job) else job)}/rerun"
        return self._submit(route, changes.pop("schedule", None), idempotency_key, changes)

    def job(self, job_id: str) -> Job:
        return Job(self.connection, self.connection.work("GET", job_path(job_id)))

    def jobs(self, project: str | None = None, status: str | None = None) -> Iterator[Job]:
        """Newest first."""
        query = {name: value for name, value in {"project": project, "status": status}.items() if value is not None}
        while True:
            page = self.connection.json("GET", "/v1/jobs", params=query)
            yield from (Job(self.connection, data) for data in page["items"])
            if page["next_cursor"] is None:
                return
            query["cursor"] = page["next_cursor"]

    def _submit(self, route: str, schedule: Files | None, idempotency_key: str | None, options: dict[str, Any]) -> Job:
        # The key lets the upload be repeated after a lost answer without making a second job.
        key = str(uuid.uuid4()) if idempotency_key is None else idempotency_key
        if not isinstance(key, str) or not re.fullmatch(r"[ -~]{1,255}", key) or key != key.strip():
            raise InputError("idempotency_key must be 1 to 255 printable ASCII characters, with no space at either end")
        with form(schedule, options) as body:
            return Job(self.connection, self.connection.work("POST", route, headers={"Idempotency-Key": key}, **body))
