"""Submitting, following, cancelling and deleting jobs."""

from dataclasses import replace
from datetime import datetime
from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, BackgroundTasks, Depends, Header, HTTPException, Query, Request, Response
from fastapi.concurrency import run_in_threadpool

from keyjoint.errors import InputError
from keyjoint_api.answers.downloads import attachment, documented_file
from keyjoint_api.answers.job_views import job_view, job_views
from keyjoint_api.answers.problems import documented
from keyjoint_api.answers.waiting import Wait
from keyjoint_api.guards.access import Anyone, Caller, TheJob, Writer, find_job, require_write
from keyjoint_api.requests import reruns
from keyjoint_api.requests.cursors import cursor_at, place_of
from keyjoint_api.requests.uploads import Submission, received, received_changes
from keyjoint_api.schemas import models
from keyjoint_api.schemas.design_models import EXAMPLE_SETUP, LIMIT_SCHEMAS, SINCE_SCHEMA
from keyjoint_api.schemas.schedule_models import (
    EXAMPLE_JOINT,
    json_body,
    json_option_schemas,
    option_schemas,
    reference,
)
from keyjoint_api.service import Service, TheService
from keyjoint_api.webhooks.addresses import require_allowed
from keyjoint_schedule.options import JobOptions
from keyjoint_schedule.setup.printing import as_toml
from keyjoint_store import jobs, removal
from keyjoint_store.deliveries import Delivery
from keyjoint_store.keys import checked_project
from keyjoint_store.tables import UNFINISHED

router = APIRouter(tags=["Jobs"])

_TOML = "application/toml"
_FILES = {
    "schedule": "A joint schedule, as a table, a workbook, JSON or an IFC model. May repeat.",
    "forces": "A table with the load cases. May repeat.",
    "model": "An IFC model that a schedule's guid column points into. May repeat.",
}
_FIELDS: dict[str, Any] = {
    name: {"type": "string", "format": "binary", "description": text} for name, text in _FILES.items()
}
_CALLBACK = {
    "callback_url": {
        "type": "string",
        "default": "",
        "description": "Gets one signed POST when the job ends. The operator must have allowed the address.",
    }
}
_FIELDS |= option_schemas() | _CALLBACK
_FORM = {"type": "object", "required": ["schedule"], "properties": _FIELDS}
_JOINTS = reference("Joints") | {"properties": _CALLBACK}
_BODIES = json_body(_JOINTS, {"joints": [EXAMPLE_JOINT]}) | {"multipart/form-data": {"schema": _FORM}}
_JOINTS_TO_DESIGN = _JOINTS | {"required": ["setup"], "properties": _CALLBACK | LIMIT_SCHEMAS | SINCE_SCHEMA}
_DESIGN_BODIES = json_body(_JOINTS_TO_DESIGN, {"joints": [EXAMPLE_JOINT], "setup": EXAMPLE_SETUP, "max_details": 3}) | {
    "multipart/form-data": {"schema": _FORM | {"properties": _FIELDS | LIMIT_SCHEMAS | SINCE_SCHEMA}}
}
_CHANGES = (
    _CALLBACK
    | LIMIT_SCHEMAS
    | SINCE_SCHEMA
    | {
        "kind": {"type": "string", "enum": ["check", "design"], "description": "As the earlier job, unless given."},
        "without": {
            "type": "array",
            "items": {"type": "string"},
            "description": "What to leave out: a role such as forces, a file's name, or an option.",
        },
    }
)
_RERUN_BODIES = json_body({"type": "object", "properties": json_option_schemas() | _CHANGES}, {"factored": True}) | {
    "multipart/form-data": {"schema": {"type": "object", "properties": _FIELDS | _CHANGES}}
}
_IdempotencyKey = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key",
        pattern=r"^[ -~]{1,255}$",
        description="Sent again with the same files and options, it gives the same job.",
    ),
]


@router.post(
    "/jobs",
    status_code=201,
    responses=documented(400, 413, 415),
    openapi_extra={"requestBody": {"required": True, "content": _BODIES}},
)
async def submit_job(
    request: Request,
    response: Response,
    afterwards: BackgroundTasks,
    service: TheService,
    caller: Writer,
    idempotency_key: _IdempotencyKey = None,
) -> models.Job:
    """Stores a schedule, for workers to read and solve. A joint that fails is a result, not an error."""
    async with received(request) as submission:
        return await _submit(submission, request, response, afterwards, service, caller, idempotency_key)


@router.post(
    "/designs",
    status_code=201,
    responses=documented(400, 413, 415),
    openapi_extra={"requestBody": {"required": True, "content": _DESIGN_BODIES}},
)
async def submit_design(
    request: Request,
    response: Response,
    afterwards: BackgroundTasks,
    service: TheService,
    caller: Writer,
    idempotency_key: _IdempotencyKey = None,
) -> models.Job:
    """A job that first gives each joint one of the setup's details, at the least cost, and then checks it."""
    async with received(request, is_design=True) as submission:
        return await _submit(submission, request, response, afterwards, service, caller, idempotency_key)


@router.post(
    "/jobs/{job_id}/rerun",
    status_code=201,
    responses=documented(400, 404, 413, 415),
    openapi_extra={"requestBody": {"content": _RERUN_BODIES}},
)
async def rerun_job(
    request: Request,
    response: Response,
    afterwards: BackgroundTasks,
    service: TheService,
    caller: Writer,
    job: TheJob,
    idempotency_key: _IdempotencyKey = None,
) -> models.Job:
    """A new job with this one's files and options, but for those that are sent.

    A file replaces the stored one of its name, or the only one of its role. Any other is added.
    """
    async with received_changes(request) as (uploads, options):
        submission = await run_in_threadpool(reruns.changed, service.database, job, uploads, options)
        return await _submit(submission, request, response, afterwards, service, caller, idempotency_key)


async def _submit(
    submission: Submission,
    request: Request,
    response: Response,
    afterwards: BackgroundTasks,
    service: Service,
    caller: Caller,
    idempotency_key: str | None,
) -> models.Job:
    options = _for_project(submission, caller)
    callback = _callback(service, submission.callback_url)
    design = submission.design.as_mapping() if submission.design else None
    if design and submission.since:
        design["since"] = await run_in_threadpool(_earlier_job, service, caller, submission.since)
    job, messages = await run_in_threadpool(
        jobs.submit,
        service.database,
        options.solving.project or "",
        options.as_mapping(),
        submission.uploads,
        idempotency_key,
        service.settings.max_unfinished_jobs,
        partial(options.repeats, has_own_method="method" in submission.given),
        design,
        callback,
    )
    afterwards.add_task(service.broker.wake, messages)
    request.state.job_id = job.id
    response.headers["Location"] = f"/v1/jobs/{job.id}"
    if not messages:  # a repeat
        return _shown(await run_in_threadpool(job_view, service.database, job), response)
    # With no further query: the job is stored, and a 503 would say that it is not.
    return _shown(models.Job.of(job, Delivery.just_submitted(job.id, callback) if callback else None), response)


@router.get("/jobs")
def list_jobs(
    service: TheService,
    caller: Anyone,
    project: str | None = None,
    status: models.Status | None = None,
    limit: Annotated[int, Query(ge=1, le=1_000)] = 50,
    cursor: str | None = None,
) -> models.JobPage:
    """Newest first."""
    chosen = checked_project(project) if project else caller.project
    if caller.project not in (None, chosen):
        return models.JobPage(items=[], next_cursor=None)
    before = _job_place(place_of(cursor, (chosen, status))) if cursor else None
    found = jobs.newest_first(service.database, chosen, status, before, limit + 1)
    last = found[limit - 1] if len(found) > limit else None
    following = cursor_at(f"{last.created_at.isoformat()} {last.id}", (chosen, status)) if last else None
    return models.JobPage(items=job_views(service.database, found[:limit]), next_cursor=following)


@router.get("/jobs/{job_id}", responses=documented(404))
async def get_job(response: Response, service: TheService, caller: Anyone, job: TheJob, wait: Wait = 0) -> models.Job:
    if wait and not job.is_finished:
        await service.job_watcher.wait(job.id, wait)
        job = await run_in_threadpool(find_job, service, caller, job.id)
    return _shown(await run_in_threadpool(job_view, service.database, job), response)


@router.get("/jobs/{job_id}/setup.toml", response_class=Response, responses=documented(404) | documented_file(_TOML))
def download_setup(job: TheJob) -> Response:
    """The setup that the job was given, without its comments. Options that were given beside it are not in it."""
    if not job.options.get("setup"):
        raise HTTPException(404, "the job has no setup")
    return Response(as_toml(job.options["setup"]), 200, attachment("setup.toml"), _TOML)


@router.post("/jobs/{job_id}/cancel", responses=documented(404, 409))
def cancel_job(service: TheService, caller: Writer, job: TheJob) -> models.Job:
    """Dismisses an unfinished job, and drops the results that it has so far."""
    removal.cancel(service.database, job.id)
    job = find_job(service, caller, job.id)
    if job.status != "dismissed":
        raise HTTPException(409, f"the job has already finished: it is {job.status}")
    removal.clear_or_leave_to_workers(service.database, job.id)
    return job_view(service.database, job)


@router.delete("/jobs/{job_id}", status_code=204, responses=documented(404), dependencies=[Depends(require_write)])
def delete_job(service: TheService, job: TheJob) -> None:
    """Removes the job with its files, results and reports."""
    removal.delete(service.database, job.id)
    removal.clear_or_leave_to_workers(service.database, job.id)


def _for_project(submission: Submission, caller: Caller) -> JobOptions:
    """A key's project wins over a setup's. The command sends the setup's as an option too."""
    options = submission.options
    if caller.project is None:
        return options
    of_setup = str(options.reading.parsed_setup.options.get("project", "")).strip()
    if options.solving.project not in (None, caller.project, of_setup):
        raise HTTPException(403, f"this API key is for the project {caller.project}: leave project out, or name that")
    return replace(options, solving=replace(options.solving, project=caller.project))


def _earlier_job(service: Service, caller: Caller, job_id: str) -> str:
    earlier = jobs.find(service.database, job_id.strip(), caller.project)
    if earlier is None:
        raise InputError(f"since is {job_id[:60]!r}, but there is no such job: give the id of an earlier design")
    if earlier.status != "successful":
        raise InputError(f"since names a job that is {earlier.status}: give a successful one")
    return earlier.id


def _callback(service: Service, url: str | None) -> jobs.Callback | None:
    if url is None:
        return None
    return jobs.Callback(url, require_allowed(url, service.api_settings.allowed_callbacks).listener)


def _job_place(place: str) -> tuple[datetime, str]:
    moment, _, job_id = place.partition(" ")
    try:
        return datetime.fromisoformat(moment), job_id
    except ValueError:
        raise InputError("cursor is not from this listing") from None


def _shown(job: models.Job, response: Response) -> models.Job:
    if job.status in UNFINISHED:
        response.headers["Retry-After"] = "1"
    return job
