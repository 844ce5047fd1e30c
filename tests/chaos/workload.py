"""The jobs and reports of a run, and what must be true of them afterwards."""

import functools
import json
import tempfile
import time
import uuid
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from keyjoint_examples import example_csv
from tests.design.buildings import DETAILS, building
from tests.support.command import csv_records, keyjoint
from tests.support.joints import SLAB, as_csv
from tests.support.processes import eventually
from tests.support.rest import UNFINISHED

# What SQLAlchemy's pool rightly logs while PostgreSQL is away.
OUTAGES = ("Exception during reset or similar",)


@dataclass(frozen=True)
class Order:
    """A job, as the service and as the command are asked for it."""

    files: tuple[tuple[str, str, str], ...]  # the role, name and text of each
    is_design: bool = False


@functools.cache
def checks():
    forces = [{"id": f"S{n}", "load_case": case, "shear_kn": 20 + n % 90} for case in "AB" for n in range(200)]
    slabs = [{**{name: cell for name, cell in SLAB.items() if name != "shear_kn"}, "id": f"S{n}"} for n in range(200)]
    several = (
        ("schedule", "east.csv", as_csv(slabs[:120])),
        ("schedule", "west.csv", as_csv(slabs[120:])),
        ("forces", "first.csv", as_csv(forces[:250])),
        ("forces", "second.csv", as_csv(forces[250:])),
    )
    return [
        Order(several),
        *(Order((("schedule", "joints.csv", example_csv("tower", rows)),)) for rows in (500, 1_100)),
    ]


def design_of(joints, setup):
    return Order((("schedule", "joints.csv", as_csv(joints)), ("setup", "setup.json", setup)), is_design=True)


DESIGN = design_of(building(220), json.dumps({"details": DETAILS, "design": {"max_details": 3}}))


@functools.cache
def local_results(order):
    with tempfile.TemporaryDirectory() as folder:
        arguments = ["design" if order.is_design else "check", "--out", "-"]
        for role, name, text in order.files:
            Path(folder, name).write_text(text, encoding="utf-8")
            arguments.append(name if role == "schedule" else f"--{role}={name}")
        return keyjoint(*arguments, cwd=folder).stdout


class Workload:
    def __init__(self, stage, random):
        self.stage, self.random = stage, random
        self.orders, self.reports, self.ended, self.successful, self.verified = {}, [], {}, [], 0
        self.asked = []  # when each job, or a report of it, was asked for
        self.submit()
        self.wait()
        self.verify()

    def submit(self, order=None):
        order, sent = order or self.random.choice(checks()), time.time()
        answer = self.stage.client.ask(
            "POST",
            "/v1/designs" if order.is_design else "/v1/jobs",
            files=[(role, (name, text)) for role, name, text in order.files],
            headers={"Idempotency-Key": str(uuid.uuid4())},
        )
        assert answer.status_code == 201, answer.text
        job_id = answer.json()["id"]
        self.orders[job_id] = order
        self.asked.append((sent, job_id))
        return job_id

    def forget(self, job_id):
        self.ended[job_id] = "deleted"
        self.orders.setdefault(job_id, None)
        self.successful = [each for each in self.successful if each != job_id]

    def request_report(self):
        job_id, filters = self.random.choice(self.successful), {"min_utilisation": self.random.random() / 2}
        self.asked.append((time.time(), job_id))
        answer = self.stage.client.ask("POST", f"/v1/jobs/{job_id}/reports", json={"format": "csv", **filters})
        assert answer.status_code == 201, answer.text
        self.reports.append((answer.json(), filters))
        return job_id

    def wait(self):
        paths = {f"/v1/jobs/{job_id}": job_id for job_id in self.orders}
        paths |= {report["links"]["self"]: report["job_id"] for report, _ in self.reports}
        for path, job_id in paths.items():
            if self.ended.get(job_id) != "deleted":
                eventually(functools.partial(self._is_finished, path))

    def verify(self):
        """Checks what was submitted since the last call."""
        for job_id, order in self.orders.items():
            answer = self._get(f"/v1/jobs/{job_id}")
            status = "deleted" if answer.status_code == 404 else answer.json()["status"]
            assert status == self.ended.get(job_id, "successful"), answer.text
            if status == "successful":
                rows = len(csv_records(local_results(order)))
                assert (answer.json()["done"], sum(answer.json()["counts"].values())) == (rows, rows)
                assert self._stored(job_id) == (rows, rows)
                assert self._get(f"/v1/jobs/{job_id}/results.csv").text == local_results(order), "results differ"
                self.successful.append(job_id)
            else:
                eventually(lambda job_id=job_id: self._stored(job_id) == (0, 0))
        for report, filters in self.reports:
            if self.ended.get(report["job_id"]) == "deleted":
                assert self._get(report["links"]["file"]).status_code == 404
                continue
            expected = self._get(f"/v1/jobs/{report['job_id']}/results.csv", params=filters)
            assert self._get(report["links"]["file"]).text == expected.text, "a report differs"
        self.verified += len(self.orders) + len(self.reports)
        self.orders, self.reports = {}, []
        eventually(lambda: self.stage.sql("SELECT count(*) FROM work_items") == [(0,)])
        self._verify_log()

    def verify_nothing_else_is_stored(self):
        stored = self.stage.sql("SELECT job_id, count(*) FROM results GROUP BY job_id")
        whole = self.stage.sql("SELECT id, total FROM jobs WHERE status <> 'dismissed'")
        assert sorted(stored) == sorted(whole)
        assert sorted(job_id for job_id, _ in whole) == sorted(self.successful)

    def _verify_log(self):
        self.stage.read_log()
        claimed, done = defaultdict(int), defaultdict(list)
        for event in self.stage.events:
            is_outage = event["event"].startswith(OUTAGES)
            assert is_outage or event["level"] not in ("error", "critical"), event
            if event["event"] == "work claimed":
                claimed[event["item"]] = max(claimed[event["item"]], event["attempt"])
            elif event["event"] == "work done":
                done[event["item"]].append(event["attempt"])
        for item, attempts in done.items():
            assert attempts == [claimed[item]], f"item {item} was stored by a superseded attempt"

    def _get(self, path, **request):
        return self.stage.client.ask("GET", path, **request)

    def _is_finished(self, path):
        return self._get(path, params={"wait": 5}).json()["status"] not in UNFINISHED

    def _stored(self, job_id):
        count = 'SELECT count(*), count(DISTINCT "index") FROM results WHERE job_id = :job'
        return self.stage.sql(count, job=job_id)[0]
