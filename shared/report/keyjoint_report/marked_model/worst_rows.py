"""Each joint's worst row, and the model that the joints lie in: what the IFC and BCF writers start from."""

import polars as pl

from keyjoint.detail_choice.replacing import COST, NEAREST
from keyjoint.errors import InputError
from keyjoint.joint_types import CHECKS
from keyjoint_checking.results import POINT_FIELDS, WARNING_SEPARATOR, needs_attention, severity
from keyjoint_report.appearance.points import codes_for_any_joint
from keyjoint_report.marked_model.statements import OF_THE_DESIGN
from keyjoint_report.report import Report
from keyjoint_report.summary import BRIEF, LABELS
from keyjoint_schedule.cautions.marking import with_point
from keyjoint_schedule.cells.guids import global_ids
from keyjoint_schedule.cells.spelling import listed
from keyjoint_schedule.ifc.detection import is_model, markable
from keyjoint_schedule.ifc.model import Model, open_model
from keyjoint_schedule.limits import load_limits
from keyjoint_schedule.rules import JOINT_NAME, LOCATION
from keyjoint_schedule.schedule import FILE, OPEN_POINTS, InputFile

_FORCES = ("shear_kn", "shear_horizontal_kn", "compression_kn", "moment_knm")
_KEPT = (
    *BRIEF,
    *_FORCES,
    "joint_index",
    "strength_horizontal_kn",
    "failure_mode_horizontal",
    "governing_method",
    "keys_kn",
    *(check.field for check in CHECKS.values()),
    *POINT_FIELDS,
)


def joints_worst_first(report: Report) -> pl.DataFrame:
    """A row for each joint, with `guid` as a GlobalId. A joint's load cases may lie in different batches."""
    joints = _worst_first(pl.concat([_worst_first(_brief(batch)) for batch in report.batches()]))
    for code in codes_for_any_joint(report.summary):
        joints = with_point(joints, code, column=OPEN_POINTS)
    return joints.with_columns(global_ids(joints["guid"]).replace("", None))


def model_files(report: Report) -> list[InputFile]:
    schedules, beside = [report.schedule, *report.more_schedules], [report.model, *report.more_models]
    return markable([*filter(None, schedules)], [*filter(None, beside)], is_model)


def opened(file: InputFile, report: Report) -> Model:
    return open_model(file, load_limits(), report.options.reading.encoding)


def model_of(report: Report) -> Model | None:
    """The one to mark, if the job has any."""
    files = {file.name: file for file in model_files(report)}
    if (report.marked is None and len(files) > 1) or (report.marked is not None and report.marked not in files):
        raise InputError(f"the job's models are {listed(files) or 'none'}: name the one to mark as model")
    return opened(files[report.marked or next(iter(files))], report) if files else None


def about_joints(joints: pl.DataFrame, finding: str) -> list[str]:
    """A note that counts these joints and names the first few; none if there are none."""
    if joints.is_empty():
        return []
    first = [f"{row['id'] or row['guid'] or 'no mark'} in row {row['row']}" for row in joints.head(5).to_dicts()]
    failing = (joints["verdict"] != "pass").sum()
    more = ", …" if joints.height > len(first) else ""
    return [f"{finding}: {joints.height:,}, {failing:,} of them not passing ({', '.join(first)}{more})."]


def with_shared_points(rows: pl.DataFrame, key: str) -> pl.DataFrame:
    """Each row with the points of all the rows that share its key: the worst of them need not have them all."""
    for name in (name for name in POINT_FIELDS if rows[name].count()):
        codes = pl.col(name).drop_nulls().unique().str.join(WARNING_SEPARATOR)
        shared = rows.filter(pl.col(name).is_not_null()).group_by(key).agg(codes)
        distinct = pl.col(name).str.split(WARNING_SEPARATOR).list.unique().list.sort().list.join(WARNING_SEPARATOR)
        joined = rows.drop(name).join(shared.with_columns(distinct), on=key, how="left", maintain_order="left")
        rows = joined.select(rows.columns)
    return rows


def _brief(batch: pl.DataFrame) -> pl.DataFrame:
    types = dict.fromkeys((*LABELS, FILE, JOINT_NAME, *POINT_FIELDS), pl.String()) | dict.fromkeys(
        _FORCES, pl.Float64()
    )
    absent = [pl.lit(None, dtype).alias(name) for name, dtype in types.items() if name not in batch.columns]
    # An office's own column named cost is no design's.
    given = [
        name
        for name in (*OF_THE_DESIGN, LOCATION)
        if name in batch.columns and (name != COST or NEAREST in batch.columns)
    ]
    return batch.with_columns(absent).select(*_KEPT, *given)


def _worst_first(rows: pl.DataFrame) -> pl.DataFrame:
    # By severity alone a pass would outrank no_load, and hide a plank's end whose force was lost.
    ranked = rows.sort(pl.col("verdict") != "pass", needs_attention(), severity(), -pl.col("index"), descending=True)
    return with_shared_points(ranked, "joint_index").unique("joint_index", keep="first", maintain_order=True)
