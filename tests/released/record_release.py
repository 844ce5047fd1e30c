"""Writes what a release stores, and what it answers, for the migration tests.

Run it in a checkout of that release, with its Python: PYTHONPATH=. python PATH/record_release.py FOLDER
"""

import gzip
import json
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from io import BytesIO
from pathlib import Path

from keyjoint.designing.limits import Limits

from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.options import JobOptions
from keyjoint_store import jobs, work
from keyjoint_store.database import Database
from keyjoint_worker.steps import STEPS, Assignment
from tests.support.databases import new_postgresql, new_sqlite, postgresql_server
from tests.support.joints import as_csv, slab
from tests.support.processes import start_serve
from tests.support.rest import Api

# The user's own columns, under names that later releases use for themselves.
OWN = {
    "joint_type": "K-1",
    "member": "B12",
    "support": "axis 4",
    "cores": "six",
    "web_mm": "26.0",
    "plank_thickness_mm": "220",
    "moment_knm": "12",
    "units": "SI",
    "keys_kn": "n/a",
    "Note": "Ø",
}
JOINTS = [
    slab(id="J1", **OWN),
    slab(id="J2", shear_kn=400, **OWN),
    slab(id="J3", shear_kn=480, **OWN),
    slab(id="J4", key_depth_mm="deep", **OWN),
    slab(id="J5", aggregate="lightweight", precast_concrete="C16/20", **OWN),
    slab(id="J6", bars=None, compression_kn=0, key_depth_mm=100, shear_kn=50, **OWN),
]
# Enough for a download to read the copy of the chunk, and not the table.
MANY = [slab(id=f"M{number}", **OWN) for number in range(320)]


def record(url, folder):
    folder.mkdir()
    subprocess.run([Path(sys.executable).with_name("keyjoint"), "example", "floor"], cwd=folder, check=True)
    model, setup = (folder / "floor.ifc").read_bytes(), (folder / "floor.toml").read_text()
    with start_serve(folder, settings={"KEYJOINT_DATABASE_URL": url}) as service, Api(service.address) as api:
        answers = {"finished": []}
        for number, options in enumerate(({}, {"method": "en1992_2004"})):
            job = api.solve(JOINTS, headers={"Idempotency-Key": f"key-{number}"}, **options)
            answers["finished"].append(_answers(api, job) | {"sent": options})
        answers["many"] = _answers(api, api.solve(MANY), is_listed=False)
        answers["model"] = _answers(api, api.solve(model, name="floor.ifc", setup=setup))
        design = api.post("/v1/designs", files={"schedule": ("floor.ifc", model)}, data={"setup": setup})
        answers["design"] = _answers(api, api.finished(design.json()))
    with closing(Database(url)) as database:
        schedule = ("schedule.csv", as_csv(JOINTS).encode())
        answers["unfinished"] = [_unfinished(database, *schedule, steps, 2) for steps in (0, 2)]
        answers["unfinished_designs"] = [
            _unfinished(database, "floor.ifc", model, steps, 32, setup, Limits().as_mapping()) for steps in (2, 5)
        ]
    return answers | {"schedule": as_csv(JOINTS)}


def _answers(api, job, is_listed=True):
    return {
        "job": job,
        "results": api.results(job) if is_listed else None,
        "csv": api.get(job["links"]["results_csv"]).text,
        "summary": api.read(job["links"]["summary"]),
        "report": api.report(job, "csv"),
    }


def _unfinished(database, name, content, steps, chunk_rows, setup=None, design=None):
    """As workers leave a job after so many of its steps."""
    options = JobOptions.from_mapping({"setup": setup}).as_mapping()
    uploads = {"schedule": jobs.Upload(name, BytesIO(content))}
    job, waiting = jobs.submit(database, "", options, uploads, None, 10, design=design)
    for _ in range(steps):
        held = work.claim(database, waiting.pop(0).item_id, 15)
        assignment = Assignment(database, held, jobs.find(database, job.id), ReadLimits(), chunk_rows, id)
        waiting += STEPS[held.kind](assignment)
    return job.id


def main(target):
    with tempfile.TemporaryDirectory() as folder, postgresql_server() as server:
        urls = {"sqlite": new_sqlite(Path(folder)), "postgresql": new_postgresql(server)}
        for backend, url in urls.items():
            answers = record(url, Path(folder, backend))
            if backend == "sqlite":
                dump = "\n".join(sqlite3.connect(url.removeprefix("sqlite:///")).iterdump())
            else:
                command = [Path(server.bin_path, "pg_dump"), "--inserts", "--no-owner", "--no-privileges", url]
                lines = subprocess.run(command, check=True, capture_output=True, text=True).stdout.splitlines()
                dump = "\n".join(line for line in lines if not line.startswith(("\\", "--", "SET ")))
            (target / f"{backend}.json.gz").write_bytes(gzip.compress(json.dumps(answers | {"dump": dump}).encode()))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
