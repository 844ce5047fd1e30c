"""A joint's calculation sheet and drawing: of a stored result, or of a joint that is only being tried."""

from typing import Annotated, Any

import polars as pl
from fastapi import APIRouter, Response
from pydantic import BaseModel, ConfigDict, Field, StringConstraints, WithJsonSchema

from keyjoint.columns import COLUMNS
from keyjoint.errors import InputError
from keyjoint.inputs.names import unused_columns
from keyjoint.options import Options
from keyjoint_api.answers.downloads import PlainJson
from keyjoint_api.answers.problems import documented
from keyjoint_api.guards.access import SuccessfulJob, TheResult
from keyjoint_api.routes.checks import MOST_JOINTS
from keyjoint_api.schemas import models
from keyjoint_api.schemas.schedule_models import EXAMPLE_JOINT
from keyjoint_checking.checks import check_chunk
from keyjoint_checking.results import as_records
from keyjoint_report.sheet import recalculated, sheet_of
from keyjoint_report.sheet.drawing import drawing_of
from keyjoint_schedule.cells.spelling import quoted
from keyjoint_schedule.options import JobOptions
from keyjoint_schedule.schedule import INDEX, PROBLEM, ROW
from keyjoint_schedule.tables.resubmission import marked, still_invalid

router = APIRouter()

_EXAMPLE: Any = {"joints": [EXAMPLE_JOINT]}
_Text = Annotated[str, StringConstraints(max_length=32_767)]
_Joint = Annotated[dict[_Text, _Text | bool | int | float | None], WithJsonSchema({"x-schema": "Joint"})]


class Sheet(BaseModel):
    result: models.Result
    sheet: dict[str, Any] = Field(description="The working as data: each formula in symbols, numbers and result.")
    drawing: str | None = Field(description="SVG of the joint, to scale. Null with no working, or no keys.")


class TriedSheet(Sheet):
    items: list[models.Result] = Field(description="The results of all the rows that were sent.")
    has_misread_rows: bool = Field(False, description="Some row stays invalid for a fault in the file it came from.")


class SheetRequest(BaseModel):
    """The job options for solving, such as `method` and `basis`, may stand beside these."""

    model_config = ConfigDict(extra="allow", allow_inf_nan=False, json_schema_extra={"examples": [_EXAMPLE]})

    joints: list[_Joint] = Field(min_length=1, max_length=MOST_JOINTS, description="A joint under each load case.")
    index: int = Field(1, ge=1, description="The row whose sheet is wanted, from 1.")


@router.get(
    "/jobs/{job_id}/results/{index}/sheet", tags=["Results"], response_model=Sheet, responses=documented(404, 409)
)
def get_sheet(job: SuccessfulJob, result: TheResult) -> Response:
    """One result, with its calculation sheet and its drawing."""
    return PlainJson(_sheet(result, JobOptions.from_mapping(job.options).solving))


@router.post("/sheets", tags=["At once"], response_model=TriedSheet, responses=documented(400, 413))
def try_sheet(asked: SheetRequest) -> Response:
    """Checks a joint's load cases, and gives the sheet and the drawing of one of them. Nothing is stored.

    A row may be an earlier result. If its `message` is of a fault in the file it came from, it stays invalid.
    """
    if asked.index > len(asked.joints):
        raise InputError(f"index is {asked.index}: the joints go from 1 to {len(asked.joints)}")
    options = Options.from_mapping(asked.model_extra or {})
    schedule = _schedule(asked.joints)
    items = as_records(check_chunk(schedule, options))
    return PlainJson(
        _sheet(items[asked.index - 1], options) | {"items": items, "has_misread_rows": schedule[PROBLEM].count() > 0}
    )


def _sheet(result: dict[str, Any], options: Options) -> dict[str, Any]:
    calculation = recalculated(result, options)
    drawing = drawing_of(calculation) if calculation else None
    return {"result": result, "sheet": sheet_of(result, options, calculation), "drawing": drawing}


def _schedule(joints: list[dict[str, Any]]) -> pl.DataFrame:
    """Every cell as text, so that validation can quote one that is no number."""
    if unknown := unused_columns({name for joint in joints for name in joint}):
        raise InputError(f"there is no column {quoted(min(unknown))}: use the names in /v1/definitions")
    names = (*COLUMNS, PROBLEM)
    cells = {name: [None if joint.get(name) is None else str(joint[name]) for joint in joints] for name in names}
    frame = pl.DataFrame(cells, schema=dict.fromkeys(names, pl.String))
    numbering = pl.int_range(1, len(joints) + 1)
    # The cells of a row that a reader refused may no longer show why, and could pass.
    held = marked(still_invalid(frame[PROBLEM], None))
    return frame.with_columns(numbering.alias(INDEX), numbering.alias(ROW), held.alias(PROBLEM))
