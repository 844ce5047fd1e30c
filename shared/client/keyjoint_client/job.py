"""One job on the service."""

import math
import os
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, Self
from urllib.parse import quote

from keyjoint_client.connection import UNFINISHED, Connection
from keyjoint_client.errors import JobDismissedError, JobFailedError, NotFinishedError, NotFoundError, ReportFailedError
from keyjoint_client.results import Results, checked_filters
from keyjoint_client.saving import csv_lines, replacing

_HOLD_SECONDS, _HOLD_SECONDS_WHEN_WATCHED = 30, 0.25


def job_path(job_id: str) -> str:
    return f"/v1/jobs/{quote(job_id, safe='')}"


class Job:
    """As it was when last fetched; `data` is the service's whole answer.

    All that tells of verdicts raises unless the job is successful, so that no other job can be taken for a pass.
    """

    def __init__(self, connection: Connection, data: dict[str, Any]) -> None:
        self.data = data
        self.id: str = data["id"]
        self._connection = connection
        self._path = job_path(self.id)

    def __repr__(self) -> str:
        return f"<Job {self.id}: {self.status}>"

    @property
    def status(self) -> str:
        return self.data["status"]

    @property
    def page_url(self) -> str:
        return f"{self._connection.address}/jobs/{self.id}"

    @property
    def notes(self) -> list[str]:
        """What the reader detected, skipped or did not use."""
        return self.data["notes"]

    @property
    def callback(self) -> dict[str, Any] | None:
        """How far its webhook has come."""
        return self.data["callback"]

    @property
    def counts(self) -> dict[str, int]:
        """Rows by verdict."""
        return self._successful()["counts"]

    @property
    def cautions(self) -> list[str]:
        """What to know beside the verdicts, such as a force that was not used."""
        return self._successful()["cautions"]

    @property
    def doubted_passes(self) -> int:
        """Rows that pass by the job's method, but not by the calibrated or the variational one."""
        return self._successful()["doubted_passes"]

    @property
    def passed(self) -> bool:
        """Every row passes, and a design serves every joint: when the command exits with 0 without --strict."""
        return self.counts["pass"] == self.data["total"] and not self.data["unserved_joints"]

    @property
    def open_points(self) -> list[dict[str, Any]]:
        """What could overturn a pass, each with its `code`, `text` and `joints`."""
        job = self._successful()
        if "open_points" in job:
            return job["open_points"]
        # A service of an earlier release does not say which of its cautions are harmless.
        unsorted: dict[str, Any] = {"code": "earlier_caution", "values": [], "joint_count": None, "joints": []}
        return [unsorted | {"text": " ".join(job["cautions"])}] if job.get("cautions") else []

    @property
    def accepted_points(self) -> list[dict[str, Any]]:
        """The points that the setup has closed, each also with its `reason`."""
        return self._successful().get("accepted_points", [])

    @property
    def outcome(self) -> str:
        """The headline, such as "64 rows pass, with 2 points open."."""
        return self.summary()["outcome"]

    @property
    def all_clear(self) -> bool:
        """The job has `passed`, with no doubted pass and no point open."""
        return self.passed and not self.doubted_passes and not self.open_points

    def refresh(self) -> Self:
        self.data = self._connection.work("GET", self._path)
        return self

    def wait(self, timeout: float | None = None, on_progress: Callable[[Self], None] | None = None) -> Self:
        """Returns once the job is successful, and raises if it fails, is dismissed or takes over `timeout` seconds."""

        def take(news: dict[str, Any]) -> None:
            self.data = news
            if on_progress:
                on_progress(self)

        if self.status in UNFINISHED:
            hold = _HOLD_SECONDS_WHEN_WATCHED if on_progress else _HOLD_SECONDS
            self._connection.follow(self._path, hold, _deadline(timeout), take)
        self._successful()
        return self

    def summary(self) -> dict[str, Any]:
        self._successful()
        return self._connection.json("GET", f"{self._path}/summary")

    def results(self, **filters: Any) -> Results:
        """All that meet the filters. `sort` orders them, and `limit` is the size of the pages that they come in."""
        self._successful()
        return Results(self._connection, f"{self._path}/results", filters)

    def changes(self, since: "Job | str", limit: int = 1_000, offset: int = 0) -> dict[str, Any]:
        """What changed since an earlier job: the `counts`, and up to `limit` joints of each list from `offset` on."""
        self._successful()
        query = {"since": since.id if isinstance(since, Job) else since, "limit": limit, "offset": offset}
        return self._connection.json("GET", f"{self._path}/changes", params=query)

    def report(
        self,
        format: str,
        path: str | os.PathLike[str],
        *,
        timeout: float | None = None,
        on_note: Callable[[str], None] | None = None,
        model: str | None = None,
        since: "Job | str | None" = None,
        **filters: Any,
    ) -> Path:
        """Saves a file of the results that meet the filters. `on_note` hears of what the file leaves out.

        `model` is the name of the one to mark, where the job has several. With `since`, an earlier job or its id, the
        `pdf` or `xlsx` is of the changes.
        """
        self._successful()
        chosen, deadline = checked_filters(filters), _deadline(timeout)
        with replacing(Path(path)) as file:
            if format == "csv" and since is None:  # streamed, with no worker to wait for
                results = f"{self._path}/results"
                rows = self.data["total"]
                if chosen:
                    rows = self._connection.json("GET", results, deadline, params=chosen | {"limit": 1})["total"]
                self._connection.download(
                    f"{results}.csv", file, lambda saved: csv_lines(saved) == rows + 1, deadline, params=chosen
                )
            else:
                named = {"model": model, "since": since.id if isinstance(since, Job) else since}
                made = self._made(format, chosen | {name: each for name, each in named.items() if each}, deadline)
                address = f"/v1/reports/{made['id']}/file"
                self._connection.download(address, file, lambda saved: saved.tell() == made["size"], deadline)
                if on_note:
                    for note in made["notes"]:
                        on_note(note)
        return Path(path)

    def cancel(self) -> Self:
        """Raises InputError if the job has already finished."""
        self.data = self._connection.work("POST", f"{self._path}/cancel")
        return self

    def delete(self) -> None:
        with suppress(NotFoundError):  # the answer to an earlier try may have been lost
            self._connection.send("DELETE", self._path)

    def _made(self, format: str, filters: dict[str, Any], deadline: float) -> dict[str, Any]:
        report = self._connection.work("POST", f"{self._path}/reports", deadline, json=filters | {"format": format})
        if report["status"] in UNFINISHED:
            report = self._connection.follow(f"/v1/reports/{report['id']}", _HOLD_SECONDS, deadline, lambda _: None)
        if report["status"] != "successful":
            raise ReportFailedError(report["error"] or "the report was cancelled")
        return report

    def _successful(self) -> dict[str, Any]:
        match self.status:
            case "successful":
                return self.data
            case "failed":
                raise JobFailedError(self.data["error"])
            case "dismissed":
                raise JobDismissedError("the job was cancelled")
        raise NotFinishedError(f"the job is {self.status}: call wait() first")


def _deadline(timeout: float | None) -> float:
    return math.inf if timeout is None else time.monotonic() + timeout
