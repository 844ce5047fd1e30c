"""Checking a schedule on a service: submit, follow, download."""

from typing import Any

from rich.markup import escape

from keyjoint_cli.client import Client, as_input_errors
from keyjoint_cli.display import progress_bar
from keyjoint_cli.files import replacing
from keyjoint_cli.request import CheckRequest, Outcome
from keyjoint_client import Job, NamedFile
from keyjoint_report.summary import completed
from keyjoint_schedule.schedule import InputFile


def check_remotely(request: CheckRequest, server: str) -> Outcome:
    with as_input_errors(), Client(server) as client, progress_bar() as bar:
        task = bar.add_task("Uploading", total=None)

        def show(job: Job) -> None:
            doing, rows = _stage(job.data)
            bar.update(task, description=doing, total=job.data["total"], completed=rows)

        job = _submit(client, request)
        show(job)
        job.wait(on_progress=show)
        bar.update(task, description="Downloading", completed=job.data["done"])
        notes = list(job.notes)
        for target, output, model in request.targets():
            with replacing(target) as draft:
                job.report(output.name, draft, on_note=notes.append, model=model)
            notes += [f"Marked {model} as {target}."] if model else []
        # The service may be of an earlier release.
        return Outcome(completed(job.summary(), job.data.get("cautions", ())), notes, job.page_url)


def _stage(job: dict[str, Any]) -> tuple[str, int]:
    if job["total"] is None and job.get("reading"):
        return escape(job["reading"]), 0
    if job["total"] is None:
        return "Waiting" if job["status"] == "accepted" else "Reading", 0
    if job.get("design") and not job["done"]:
        return "Trying details" if job["judged"] < job["total"] else "Choosing", job["judged"]
    return "Solving", job["done"]


def _submit(client: Client, request: CheckRequest) -> Job:
    schedule, forces, model = (
        [NamedFile(file.name, file.path) for file in request.files(role)] for role in ("schedule", "forces", "model")
    )
    options = request.options.as_mapping() | {"callback_url": request.callback_url}
    options |= {"forces": forces, "model": model}
    if request.design:
        since = request.since
        options["since"] = NamedFile(since.name, since.path) if isinstance(since, InputFile) else since
        # It has no field, and reaches the service in the setup.
        limits = {name: limit for name, limit in request.design.as_mapping().items() if name != "plain_keys"}
        return client.design(schedule, **options, **limits)
    return client.submit(schedule, **options)
