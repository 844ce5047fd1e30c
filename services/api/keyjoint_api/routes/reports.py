"""Files that a worker makes from a job's results."""

from typing import Any, Literal

from fastapi import APIRouter, BackgroundTasks, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import StreamingResponse
from pydantic import ConfigDict, Field

from keyjoint.errors import InputError
from keyjoint_api.answers.downloads import documented_file, named_after
from keyjoint_api.answers.problems import documented
from keyjoint_api.answers.waiting import Wait
from keyjoint_api.guards.access import (
    Anyone,
    Caller,
    SuccessfulJob,
    TheReport,
    find_job,
    find_report,
    require_successful,
)
from keyjoint_api.requests.filters import SortedFilters
from keyjoint_api.schemas import models
from keyjoint_api.service import TheService
from keyjoint_report.changes import require_format
from keyjoint_report.formats import FORMATS
from keyjoint_schedule.cells.spelling import listed
from keyjoint_store import files, reports, roles

router = APIRouter(tags=["Reports"], responses=documented(404))

_FormatName: Any = Literal[tuple(FORMATS)]
_OF_NO_PROJECT = Caller("", can_write=False)  # only for a program that calls the route as a function


class ReportRequest(SortedFilters):
    model_config = ConfigDict(json_schema_extra={"examples": [{"format": "pdf"}]})

    format: _FormatName
    model: str | None = Field(None, description="For `ifc`: which of the job's `models` to mark, if it has several.")
    since: str | None = Field(None, description="An earlier job's id: gives the changes since it, as `pdf` or `xlsx`.")


@router.post("/jobs/{job_id}/reports", status_code=201, responses=documented(400, 409, 413))
def request_report(
    response: Response,
    afterwards: BackgroundTasks,
    service: TheService,
    job: SuccessfulJob,
    asked: ReportRequest,
    caller: Anyone = _OF_NO_PROJECT,
) -> models.Report:
    """The result filters choose what it covers. It changes no job, so a key that only reads may ask."""
    limit = service.settings.max_unfinished_jobs
    names = roles.model_names(job.inputs)
    if asked.model is not None and asked.format != "ifc":
        raise InputError("model names the model to mark: leave it out, or ask for the format ifc")
    if asked.format == "ifc" and asked.model not in names and (asked.model is not None or len(names) > 1):
        raise InputError(f"the job's models are {listed(names) or 'none'}: name the one to mark as model")
    if asked.since is not None:
        require_format(asked.format)
        if asked.selection().given:
            raise InputError("the changes are always those of the whole job: leave the filters out")
        require_successful(find_job(service, caller, asked.since))
    report, messages = reports.request(
        service.database, job, asked.format, asked.selection(), limit, asked.model, asked.since
    )
    afterwards.add_task(service.broker.wake, messages)
    response.headers["Location"] = f"/v1/reports/{report.id}"
    return _shown(report, response)


@router.get("/reports/{report_id}")
async def get_report(
    request: Request, response: Response, service: TheService, caller: Anyone, report: TheReport, wait: Wait = 0
) -> models.Report:
    if wait and not report.is_finished:
        await service.report_watcher.wait(report.id, wait)
        report = await run_in_threadpool(find_report, request, service, caller, report.id)
    return _shown(report, response)


@router.get(
    "/reports/{report_id}/file",
    response_class=Response,
    responses=documented(409) | documented_file(*(each.media_type for each in FORMATS.values())),
)
def download_report(service: TheService, caller: Anyone, report: TheReport) -> Response:
    require_successful(report)
    job, content = find_job(service, caller, report.job_id), "changes" if reports.SINCE in report.filters else "results"
    headers = named_after(job, report.format, report.selection, report.filters.get(reports.MODEL), content)
    parts = files.parts(service.database, report.job_id, report.file)
    return StreamingResponse(
        parts, 200, headers | {"Content-Length": str(report.size)}, FORMATS[report.format].media_type
    )


def _shown(report: reports.StoredReport, response: Response) -> models.Report:
    if not report.is_finished:
        response.headers["Retry-After"] = "1"
    return models.Report.of(report)
