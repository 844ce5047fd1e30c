"""A few joints answered at once, and not stored."""

import shutil
import tempfile
from pathlib import Path
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.concurrency import run_in_threadpool

from keyjoint import InputError, __version__
from keyjoint_api.answers.downloads import PlainJson
from keyjoint_api.answers.problems import documented
from keyjoint_api.requests.uploads import Submission, received_json
from keyjoint_api.schemas import models
from keyjoint_api.schemas.schedule_models import EXAMPLE_JOINT, json_body, reference
from keyjoint_api.service import TheService
from keyjoint_checking.checks import check_schedule
from keyjoint_checking.points import cautions_of_options
from keyjoint_checking.results import as_records
from keyjoint_report.summary import summary_of
from keyjoint_schedule.cautions.marking import with_cautions
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.reading import read_schedule
from keyjoint_schedule.schedule import InputFile
from keyjoint_store.tables import POINT_LISTS

MOST_JOINTS = 1_000

router = APIRouter(tags=["At once"])


@router.post(
    "/checks",
    response_model=models.Checked,
    responses=documented(400, 413, 415),
    openapi_extra={
        "requestBody": {"required": True, "content": json_body(reference("Joints"), {"joints": [EXAMPLE_JOINT]})}
    },
)
async def check_joints(request: Request, service: TheService) -> Response:
    """Up to 1,000 joints, for plug-ins."""
    async with received_json(request) as submission:
        return PlainJson(await run_in_threadpool(_checked, submission, service.limits))


def _checked(submission: Submission, limits: ReadLimits) -> dict[str, Any]:
    if submission.callback_url:
        raise InputError("callback_url is for jobs, and a check is answered at once: leave it out, or use /v1/jobs")
    upload = submission.uploads["schedule"]
    with tempfile.TemporaryDirectory() as folder:
        file = InputFile(upload.name, Path(folder, upload.name))
        with file.path.open("wb") as copy:
            upload.content.seek(0)
            shutil.copyfileobj(upload.content, copy)
        schedule = read_schedule(file, None, submission.options, limits)
    if schedule.frame.height > MOST_JOINTS:
        raise InputError(f"there are {schedule.frame.height:,} joints, over {MOST_JOINTS:,}: submit them to /v1/jobs")
    solving, accepted = submission.options.solving, submission.options.reading.parsed_setup.accepted
    results = check_schedule(schedule.frame, solving, accepted=accepted)
    summary = summary_of(results, with_cautions(schedule, cautions_of_options(solving)), accepted)
    return {
        "items": as_records(results),
        **{name: summary[name] for name in ("outcome", "counts", "doubted_passes", "cautions", *POINT_LISTS)},
        "notes": schedule.notes,
        "solver_version": __version__,
    }
