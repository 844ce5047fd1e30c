"""What changed between two revisions."""

import functools
import threading
from typing import Annotated

import numpy as np
from fastapi import APIRouter, Query, Response

from keyjoint_api.answers.downloads import PlainJson
from keyjoint_api.answers.problems import documented
from keyjoint_api.guards.access import Anyone, SuccessfulJob, find_job, require_successful
from keyjoint_api.schemas import models
from keyjoint_api.service import TheService
from keyjoint_checking.changed_inputs import own_sums
from keyjoint_checking.revisions import Comparison, compare
from keyjoint_schedule.options import JobOptions
from keyjoint_store import jobs, results
from keyjoint_store.database import Database
from keyjoint_store.files import GoneError

router = APIRouter(tags=["Results"])

_one_at_a_time = threading.Lock()  # a comparison's memory grows with its jobs


@router.get("/jobs/{job_id}/changes", response_model=models.Changes, responses=documented(404, 409))
def get_changes(
    service: TheService,
    caller: Anyone,
    job: SuccessfulJob,
    since: Annotated[str, Query(description="The id of the earlier revision's job.")],
    limit: Annotated[int, Query(ge=1, le=5_000, description="Joints in each list; `counts` has them all.")] = 1_000,
    offset: Annotated[int, Query(ge=0, le=2**31, description="Joints to skip in each list.")] = 0,
) -> Response:
    """Joints are matched by guid and mark, or else by mark and storey. Each is in one list at most."""
    earlier = find_job(service, caller, since)
    require_successful(earlier)
    with _one_at_a_time:
        comparison = _compared(service.database, earlier.id, job.id)
    old, new = (functools.partial(results.fetch, service.database, each) for each in (earlier, job))
    points = {"old": earlier.open_points, "new": job.open_points}
    sums = [own_sums(JobOptions.from_mapping(each.options).reading.parsed_setup.combining) for each in (earlier, job)]
    return PlainJson(comparison.described(old, new, offset, limit, sums) | {"open_points": points})


@functools.lru_cache(4)
def _compared(database: Database, old_id: str, new_id: str) -> Comparison:
    old, new = jobs.find(database, old_id), jobs.find(database, new_id)
    if old is None or new is None:
        raise GoneError
    return compare(*(results.batches(database, job, np.arange(1, job.done + 1)) for job in (old, new)))
