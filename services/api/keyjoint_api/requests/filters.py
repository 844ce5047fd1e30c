"""The result filters, the same in a query string and in a request for a report."""

from dataclasses import fields
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, StringConstraints

from keyjoint.fields import FIELDS
from keyjoint_schedule.cautions.record import open_meanings
from keyjoint_store.selection import SORTS, Selection

_MOST_VALUES = 200


def _listed(given: object) -> object:
    return [given] if isinstance(given, str) else given


def _split(given: object) -> object:
    """Our own words may also be given with commas between them. Users' labels may hold commas."""
    values = _listed(given)
    if isinstance(values, list) and all(isinstance(value, str) for value in values):
        return [word for value in values for word in value.split(",")]
    return values


def _words(*choices: str) -> Any:
    return Annotated[list[Literal[choices]], BeforeValidator(_split)]  # type: ignore[valid-type]


_Verdicts: Any = _words(*FIELDS["verdict"].choices)
_Modes: Any = _words(*FIELDS["failure_mode"].choices, "")
_Warnings: Any = _words(*FIELDS["warnings"].choices)
_Types: Any = _words(*FIELDS["checked_as"].choices)
_Points: Any = _words(*open_meanings())
_Sort: Any = Literal[SORTS]
_Label = Annotated[str, StringConstraints(pattern=r"^[^\x00]*$")]
_Labels = Annotated[list[_Label], BeforeValidator(_listed), Field(max_length=_MOST_VALUES)]


class Filters(BaseModel):
    # A misspelt filter would otherwise pass for no filter.
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    verdict: _Verdicts = []
    failure_mode: _Modes = []
    storey: _Labels = []
    kind: _Labels = []
    id: _Labels = []
    id_contains: _Labels = Field([], description="A part of the mark, in any case.")
    guid: _Labels = []
    detail: _Labels = []
    load_case: _Labels = []
    warning: _Warnings = []
    open_point: _Points = []
    joint_type: _Types = Field([], description="The type that a row was checked as.")
    min_utilisation: float | None = Field(None, description="A row with no strength under load is over any limit.")
    max_utilisation: float | None = None
    joint_index: int | None = Field(None, ge=1, le=2**31, description="The load cases of one joint.")
    governing: bool = Field(False, description="Keep only each joint's worst load case.")

    def selection(self) -> Selection:
        return Selection(**self.model_dump(include={each.name for each in fields(Selection)}))


class SortedFilters(Filters):
    sort: _Sort = Field("index", description="With - in front, descending. `-utilisation` puts the worst first.")


class PagedFilters(SortedFilters):
    limit: int = Field(100, ge=1, le=10_000)
    cursor: str | None = Field(None, description="The `next_cursor` of the page before.")
    offset: int = Field(0, ge=0, le=2**31, description="Results to skip, where there is no cursor.")
