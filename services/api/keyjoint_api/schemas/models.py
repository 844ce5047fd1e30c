"""The shapes of answers."""

from datetime import UTC, datetime
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, Field, WithJsonSchema

from keyjoint.columns import COLUMNS
from keyjoint_api.schemas.design_models import Design, DesignLimits, Plans
from keyjoint_api.schemas.point_models import Point, WithPoints
from keyjoint_report.plans.marks import COLOURINGS, DETAIL
from keyjoint_report.report import joint_sha256
from keyjoint_schedule.reading import naming_columns
from keyjoint_schedule.rules import carried_columns
from keyjoint_store import deliveries, jobs, reports, roles

Status = Literal["accepted", "running", "successful", "failed", "dismissed"]
Counts = Annotated[dict[str, int], Field(description="By verdict.")]
# Stands for a reference to the schema `Result`, which pydantic doesn't know; see `openapi.py`.
Result = Annotated[dict[str, Any], WithJsonSchema({"x-schema": "Result"})]


class InputFile(BaseModel):
    name: str
    size: int
    sha256: str


class Callback(BaseModel):
    """The webhook that tells of the job's end."""

    url: str = Field(description="Without its query, which may hold a token.")
    webhook_id: str
    status: Literal["waiting", "pending", "delivered", "failed"] = Field(description="Waiting until the job ends.")
    attempts: int
    error: str | None = Field(description="Why the last attempt failed.")
    next_attempt_at: datetime | None
    finished_at: datetime | None

    @classmethod
    def of(cls, delivery: deliveries.Delivery) -> Self:
        added: dict[str, Any] = {
            "url": delivery.url.partition("?")[0],
            "webhook_id": delivery.id,
            "next_attempt_at": datetime.fromtimestamp(delivery.due_at, UTC) if delivery.status == "pending" else None,
        }
        return cls(**vars(delivery) | added)


class Job(WithPoints):
    id: str
    project: str | None
    status: Status
    total: int | None = Field(description="Rows in the schedule, once it has been read.")
    done: int = Field(description="Rows solved so far.")
    reading: str | None = Field(None, description="While a model is being read: how far that has come, in words.")
    design: DesignLimits | None = Field(None, description="The limits of a design job. Null for a check.")
    judged: int | None = Field(None, description="Rows of a design job that have been tried with every detail so far.")
    plans: Plans | None = Field(None, description="What `links.plan` can draw. Null if no joint has a location.")
    counts: Counts
    doubted_passes: int | None = Field(
        None,
        description="Rows that pass by the job's method, but not by the calibrated or the variational one. "
        "They are among the passes in `counts`. Null until the job is successful.",
    )
    unserved_joints: int | None = Field(
        None, description="Joints for which a successful design found no detail within its limits. Null for a check."
    )
    notes: list[str] = Field(description="What the reader detected, skipped or did not use.")
    cautions: list[str] = Field([], description="What to know beside the verdicts, such as a force that was not used.")
    unused_columns: list[str]
    error: str | None = Field(description="Why the job failed.")
    callback: Callback | None = Field(None, description="Null if the job has no `callback_url`.")
    options: dict[str, Any]
    inputs: dict[str, InputFile] = Field(description="By role. A role's further files are such as `schedule.2`.")
    models: list[str] = Field([], description="The names of those that can be marked.")
    input_sha256: str = Field(description="Of the schedule. For several, that of their SHA-256s, one on each line.")
    solver_version: str | None
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    links: dict[str, str]

    @classmethod
    def of(
        cls,
        job: jobs.Job,
        delivery: deliveries.Delivery | None = None,
        doubted_passes: int | None = None,
        unserved_joints: int | None = None,
    ) -> Self:
        address = f"/v1/jobs/{job.id}"
        parts = {"results": "results", "results_csv": "results.csv", "summary": "summary", "reports": "reports"}
        parts |= {"rerun": "rerun"}
        parts |= {"plan": "plan.svg"} if job.located_storeys else {}
        parts |= {"setup": "setup.toml"} if job.options.get("setup") else {}
        used = (set(COLUMNS) - set(job.own_columns)) | carried_columns(job.input_columns)
        used |= set(naming_columns(*(len(roles.of_role(job.inputs, role)) for role in ("schedule", "forces"))))
        colourings = COLOURINGS if DETAIL in job.input_columns and DETAIL in used else COLOURINGS[:1]
        added: dict[str, Any] = {
            "plans": {"storeys": job.located_storeys, "by": colourings} if job.located_storeys else None,
            "callback": Callback.of(delivery) if delivery else None,
            "doubted_passes": doubted_passes,
            "unserved_joints": unserved_joints,
            "project": job.project or None,
            "unused_columns": [name for name in job.input_columns if name not in used],
            "input_sha256": joint_sha256(list(roles.digests(job.inputs, "schedule").values())),
            "models": roles.model_names(job.inputs),
            "links": {"self": address, "page": f"/jobs/{job.id}"}
            | {name: f"{address}/{part}" for name, part in parts.items()},
        }
        if job.total is None:
            added |= {"notes": [], "reading": job.notes[0] if job.notes and job.status == "running" else None}
        unready: dict[str, Any] = {} if job.status == "successful" else {name: [] for name in job.points}
        return cls(**vars(job) | added | unready)


class JobPage(BaseModel):
    items: list[Job]
    next_cursor: str | None


class ResultPage(BaseModel):
    items: list[Result]
    next_cursor: str | None
    total: int = Field(description="Results that meet the filters.")


class Checked(WithPoints):
    outcome: str = Field("", description="In a sentence or two.")
    items: list[Result]
    counts: Counts
    doubted_passes: int = Field(0, description="As in a job.")
    notes: list[str]
    cautions: list[str] = Field([], description="As in a job.")
    solver_version: str


class Group(BaseModel):
    storey: str | None = None
    kind: str | None = None
    failure_mode: str | None = None
    total: int
    counts: Counts
    code_only_passes: int
    open_passes: int = Field(0, description="Passing rows that are marked with an open point.")
    worst: Result


class UtilisationBin(BaseModel):
    over: float | None
    up_to: float | None = Field(description="Included. The last bin has no limit, and holds rows with no strength.")
    total: int
    code_only_passes: int


class RatioSpread(BaseModel):
    """The deciding plasticity method's vertical strength over the code's, in the rows where that is a number."""

    failure_mode: str
    total: int
    below_code: int
    lowest: float
    lower_quartile: float
    median: float
    upper_quartile: float
    highest: float


class AgainstCode(BaseModel):
    code: str
    by_failure_mode: list[RatioSpread]


class Summary(WithPoints):
    outcome: str = Field(description="In a sentence or two.")
    total: int
    joints: int
    counts: Counts
    joint_counts: Counts
    joint_types: dict[str, int] = Field({}, description="The rows of each joint type that the job has.")
    doubted_passes: int = Field(0, description="Rows with exceeds_variational_value or exceeds_calibrated_value.")
    cautions: list[str] = Field([], description="As in a job.")
    warnings: dict[str, int]
    worst: list[Result] = Field(description="Each joint at its worst load case, worst first.")
    code_only_passes: list[Result] = Field(description="The worst joints among the doubted passes.")
    by_storey: list[Group]
    by_kind: list[Group]
    by_failure_mode: list[Group]
    by_storey_and_kind: list[Group]
    groups_left_out: int
    utilisation_histogram: list[UtilisationBin]
    against_code: AgainstCode
    design: Design | None = Field(None, description="Only in a design job.")


class ChangedInput(BaseModel):
    column: str
    load_case: str | None
    old: float | str | None
    new: float | str | None


class ChangedJoint(BaseModel):
    id: str | None
    guid: str | None
    storey: str | None
    kind: str | None
    locked: bool = False
    old: Result | None = Field(description="Its governing load case before.")
    new: Result | None = Field(description="Its governing load case now.")
    inputs: list[ChangedInput]


class Changes(BaseModel):
    counts: dict[str, int]
    newly_failing: list[ChangedJoint]
    newly_passing: list[ChangedJoint]
    changed: list[ChangedJoint]
    added: list[ChangedJoint]
    removed: list[ChangedJoint]
    locked_failing: list[ChangedJoint] = Field([], description="Those of `newly_failing` that are locked.")
    locked_failing_count: int = 0
    open_points: dict[Literal["old", "new"], list[Point]] = Field({}, description="Those of each revision.")


class Report(BaseModel):
    id: str
    job_id: str
    format: str
    filters: dict[str, Any]
    status: Status
    error: str | None
    notes: list[str]
    size: int | None
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    links: dict[str, str]

    @classmethod
    def of(cls, report: reports.StoredReport) -> Self:
        address = f"/v1/reports/{report.id}"
        return cls(
            **vars(report), links={"self": address, "file": f"{address}/file", "job": f"/v1/jobs/{report.job_id}"}
        )
