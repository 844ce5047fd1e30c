"""BCF 2.1: a topic for each joint that needs attention, worst first, and then one for each open point."""

import uuid
import zipfile
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import polars as pl

from keyjoint_checking.results import has_open_point, needs_attention
from keyjoint_report.bcf.cameras import Camera, Cameras
from keyjoint_report.bcf.documents import SNAPSHOT, VIEWPOINT, Context, markup, topic_markup, version, viewpoint
from keyjoint_report.bcf.points import elements_of, point_topic
from keyjoint_report.bcf.snapshots import snapshot
from keyjoint_report.marked_model.worst_rows import about_joints, joints_worst_first, model_files, opened
from keyjoint_report.report import Report
from keyjoint_schedule.cautions.catalogue.jobs import unserved_joints
from keyjoint_schedule.cells.guids import GLOBAL_ID
from keyjoint_schedule.ifc.elements import objects_by_guid

# Topic ids derive from this. Changing it would double every topic in users' issue trackers.
_NAMESPACE = uuid.UUID("b3d5a6f4-8c1e-4f0a-b7d2-5e9a41c07c68")


class _Shown(NamedTuple):
    """An element, in the model that has it."""

    context: Context
    camera: Callable[[], Camera | None]


def write_bcf(report: Report, path: Path) -> list[str]:
    """A model, if there is one, gives the viewpoints their cameras. Returns notes on topics that select nothing."""
    models = [opened(file, report) for file in model_files(report)]
    project = report.options.solving.project
    joints = _with_identity(joints_worst_first(report), project)
    topics = joints.filter(needs_attention() | has_open_point(unserved_joints.code))
    points = [(point, elements_of(point, joints)) for point in report.summary["open_points"]]
    topics = topics.with_columns(can_select=pl.col("guid").str.contains(GLOBAL_ID).fill_null(False))
    faced = {*topics["guid"], *(guids[0] for _, guids in points if guids)}
    contexts = {model.name: Context.of(report, model) for model in models}
    context = next(iter(contexts.values()), Context.of(report, None))
    elements = {
        guid: _Shown(contexts[model.name], partial(cameras.facing, found[0]))
        for model, cameras in ((model, Cameras(model)) for model in reversed(models))
        for guid, found in objects_by_guid(model, faced).items()
    }

    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("bcf.version", version())
        for place, joint in enumerate(topics.iter_rows(named=True), start=1):
            topic = _topic_id(joint)
            view = uuid.uuid5(topic, VIEWPOINT) if joint["can_select"] else None
            shown = elements.get(joint["guid"])
            archive.writestr(
                f"{topic}/markup.bcf", markup(joint, topic, view, place, shown.context if shown else context)
            )
            if view:
                camera = shown and shown.camera()
                archive.writestr(f"{topic}/{VIEWPOINT}", viewpoint(view, joint["guid"], camera))
                archive.writestr(f"{topic}/{SNAPSHOT}", snapshot(joint), zipfile.ZIP_STORED)
        for place, (point, guids) in enumerate(points, start=topics.height + 1):
            topic = uuid.uuid5(_NAMESPACE, f"{project or ''}\n{context.project_guid or ''}\n{point['code']}")
            view = uuid.uuid5(topic, VIEWPOINT) if guids else None
            said = point_topic(point, report.summary, report.schedule_name)
            archive.writestr(f"{topic}/markup.bcf", topic_markup(said, topic, view, place, context))
            if view:
                camera = elements[guids[0]].camera() if guids[0] in elements else None
                archive.writestr(f"{topic}/{VIEWPOINT}", viewpoint(view, guids[0], camera, guids[1:]))
                archive.writestr(
                    f"{topic}/{SNAPSHOT}", snapshot({"verdict": "pass", "utilisation": None}), zipfile.ZIP_STORED
                )

    if topics.is_empty() and not points:
        return [f"The BCF file has no topics: every joint{' chosen' if report.selection else ''} passes."]
    notes = about_joints(
        topics.filter(~pl.col("can_select")), "BCF topics without a viewpoint, for want of a valid guid"
    )
    if models:
        lost = topics.filter(pl.col("can_select") & ~pl.col("guid").is_in(list(elements)))
        notes += about_joints(lost, f"BCF topics whose guid is not in {' or '.join(contexts)}")
    return notes


def _with_identity(joints: pl.DataFrame, project: str | None) -> pl.DataFrame:
    """`identity` is what a revision leaves alone: guid and mark or, without a guid, the project and the labels."""
    mark, storey, kind = (pl.col(name).str.strip_chars().fill_null("") for name in ("id", "storey", "kind"))
    place = pl.col("guid").fill_null(pl.concat_str(pl.lit(project or ""), storey, kind, separator="\n"))
    # Namesakes that pass are counted too, so that mending one does not renumber the next.
    return joints.with_columns(identity=pl.concat_str(place, mark, separator="\n")).with_columns(
        namesake=pl.col("joint_index").rank("ordinal").over("identity")
    )


def _topic_id(joint: Mapping[str, Any]) -> uuid.UUID:
    return uuid.uuid5(_NAMESPACE, f"{joint['identity']}\n{joint['namesake']}")
