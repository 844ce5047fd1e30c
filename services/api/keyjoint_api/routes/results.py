"""A successful job's results."""

from itertools import chain
from typing import Annotated

from fastapi import APIRouter, Query, Response
from fastapi.responses import StreamingResponse

from keyjoint.columns import COLUMNS
from keyjoint.inputs.one_joint import resolved_inputs
from keyjoint_api.answers.downloads import PlainJson, documented_file, named_after
from keyjoint_api.answers.problems import documented
from keyjoint_api.guards.access import SuccessfulJob, TheResult
from keyjoint_api.requests.cursors import cursor_at, place_of
from keyjoint_api.requests.filters import PagedFilters, SortedFilters
from keyjoint_api.schemas import models
from keyjoint_api.service import TheService
from keyjoint_checking.results import as_records
from keyjoint_report.csv_and_json import csv_pieces
from keyjoint_report.formats import FORMATS
from keyjoint_report.summary import completed
from keyjoint_schedule.options import JobOptions
from keyjoint_store import progress, results
from keyjoint_store.own_columns import as_submitted, inner_name

router = APIRouter(prefix="/jobs/{job_id}", tags=["Results"], responses=documented(404, 409))


@router.get("/results", response_model=models.ResultPage)
def list_results(service: TheService, job: SuccessfulJob, filters: Annotated[PagedFilters, Query()]) -> Response:
    """A filter may repeat, and then any of its values will do. An empty value stands for no label."""
    selection = filters.selection()
    listing = (job.id, selection.given)
    start = int(place_of(filters.cursor, listing)) if filters.cursor else filters.offset
    stop = start + filters.limit
    indexes, total = service.lookup.page(job.id, job.done, selection, start, stop)
    items = as_records(as_submitted(results.fetch(service.database, job, indexes), job.own_columns), job.own_columns)
    following = cursor_at(str(stop), listing) if stop < total else None
    return PlainJson({"items": items, "next_cursor": following, "total": total})


@router.get("/results.csv", response_class=Response, responses=documented_file(FORMATS["csv"].media_type))
def download_results(service: TheService, job: SuccessfulJob, filters: Annotated[SortedFilters, Query()]) -> Response:
    """All the results that meet the filters."""
    indexes = service.lookup.indexes(job.id, job.done, filters.selection())
    pieces = csv_pieces(results.listed(service.database, job, indexes))
    header = next(pieces)  # while an error can still be an answer
    name = named_after(job, "csv", filters.selection())
    return StreamingResponse(chain([header], pieces), 200, name, FORMATS["csv"].media_type)


@router.get("/results/{index}", response_model=models.Result)
def get_result(job: SuccessfulJob, result: TheResult) -> Response:
    """With `resolved`: the numbers that the solver used, defaults and materials filled in. Null if it is invalid."""
    joint = {name: cell for name, cell in result.items() if name in COLUMNS}
    is_valid = result["verdict"] != "invalid"
    resolved = resolved_inputs(joint, JobOptions.from_mapping(job.options).solving) if is_valid else None
    own = {inner_name(name, job.own_columns): name for name in job.own_columns}
    listed = {own.get(name, name): cell for name, cell in result.items() if name not in job.own_columns}
    return PlainJson(listed | {"resolved": resolved})


@router.get("/summary", response_model=models.Summary)
def get_summary(service: TheService, job: SuccessfulJob) -> Response:
    """Counts, and the worst joints overall and by storey, kind and failure mode."""
    return PlainJson(completed(progress.load_summary(service.database, job.id), job.cautions, job.points))
