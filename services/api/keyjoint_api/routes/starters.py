"""What a schedule starts from: templates, examples and the definitions of its columns."""

from dataclasses import asdict
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Response

from keyjoint import COLUMNS, FAILURE_MODES, WARNINGS, __version__
from keyjoint.definitions import Column
from keyjoint.joint_types import JOINT_TYPES
from keyjoint.judging.verdicts import VERDICTS
from keyjoint_api.answers.downloads import attachment, documented_file
from keyjoint_api.answers.problems import documented
from keyjoint_api.schemas.design_models import LIMIT_SCHEMAS
from keyjoint_api.schemas.schedule_models import option_schemas
from keyjoint_checking.results import RESULT_FIELDS
from keyjoint_examples import EXAMPLES, example_csv
from keyjoint_examples.floor import floor_files
from keyjoint_report.formats import FORMATS
from keyjoint_report.starters.template import TEMPLATE_MEDIA_TYPES, template_bytes
from keyjoint_schedule.cautions.record import open_meanings

router = APIRouter(tags=["Templates and definitions"])

_Extension: Any = Literal[tuple(TEMPLATE_MEDIA_TYPES)]
_FLOOR_MEDIA_TYPES = {"floor.ifc": FORMATS["ifc"].media_type, "floor.toml": TEMPLATE_MEDIA_TYPES["toml"]}
_FOR_READERS = ("spellings", "is_safe_to_miss", "fits_any_type", "holds_bars")
_Example: Any = Literal[tuple(EXAMPLES)]


@router.get(
    "/template.{extension}",
    response_class=Response,
    responses=documented(404) | documented_file(*TEMPLATE_MEDIA_TYPES.values()),
)
def download_template(extension: _Extension) -> Response:
    """An empty schedule as xlsx or csv, a commented setup as toml, or the IDS of the property set."""
    return Response(
        template_bytes(extension), 200, attachment(f"keyjoint.{extension}"), TEMPLATE_MEDIA_TYPES[extension]
    )


@router.get(
    "/examples/{name}.csv",
    response_class=Response,
    responses=documented(404) | documented_file(FORMATS["csv"].media_type),
)
def download_example(
    name: _Example,
    joints: Annotated[int | None, Query(ge=1, le=100_000, description="An earlier name for rows.")] = None,
    rows: Annotated[int | None, Query(ge=1, le=100_000, description="Rows of the tower.")] = None,
) -> Response:
    return Response(example_csv(name, rows or joints), 200, attachment(f"{name}.csv"), FORMATS["csv"].media_type)


@router.get(
    "/example-model/{name}",
    response_class=Response,
    responses=documented(404) | documented_file(*_FLOOR_MEDIA_TYPES.values()),
)
def download_example_model(name: Literal["floor.ifc", "floor.toml"]) -> Response:
    """A small model of hollow-core planks, or the setup that checks and designs it."""
    return Response(floor_files()[name], 200, attachment(name), _FLOOR_MEDIA_TYPES[name])


@router.get("/definitions")
async def get_definitions() -> dict[str, Any]:
    """Columns, joint types, result fields and options, and a sentence for each verdict, mode, warning and point."""
    return {
        "solver_version": __version__,
        "columns": [_described(column) for column in COLUMNS.values()],
        "joint_types": {
            name: {"description": each.description, "columns": [column.name for column in each.columns]}
            for name, each in JOINT_TYPES.items()
        },
        "fields": [asdict(field) for field in RESULT_FIELDS.values()],
        "options": option_schemas(),
        "design_limits": LIMIT_SCHEMAS,
        "verdicts": VERDICTS,
        "failure_modes": FAILURE_MODES,
        "warnings": WARNINGS,
        "open_points": open_meanings(),
        "examples": EXAMPLES,
        "formats": list(FORMATS),
    }


def _described(column: Column) -> dict[str, Any]:
    public = {name: value for name, value in asdict(column).items() if name not in _FOR_READERS}
    return public | {"allowed": column.allowed, "if_empty": column.when_empty}
