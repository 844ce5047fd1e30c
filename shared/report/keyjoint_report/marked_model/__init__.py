"""The user's model, with a result property set on each joint's element.

The file is edited as text and never written out by ifcopenshell, so every other byte stays as it was.
"""

from collections.abc import Iterator
from pathlib import Path

import polars as pl

from keyjoint.errors import InputError
from keyjoint_report.marked_model.earlier_results import without_results
from keyjoint_report.marked_model.statements import ResultSets, first_free_number
from keyjoint_report.marked_model.worst_rows import (
    about_joints,
    joints_worst_first,
    model_files,
    model_of,
    with_shared_points,
)
from keyjoint_report.report import Report
from keyjoint_schedule.ifc.elements import objects_by_guid
from keyjoint_schedule.ifc.model import Entity, Model
from keyjoint_schedule.schedule import FILE


def write_model(report: Report, path: Path) -> list[str]:
    """Returns notes on the joints that the model does not show."""
    if report.selection is not None:
        raise InputError(
            "a marked model shows each element's worst result, which a filter could hide: ask for it without filters"
        )
    model = model_of(report)
    if model is None:
        raise InputError(
            f"{report.schedule_name} is a table, so there is no model to mark: "
            "give the IFC file that its guid column points into as the model (--model)"
        )
    joints = joints_worst_first(report)
    named = joints.filter(pl.col("guid").is_not_null())
    if named.is_empty():
        raise InputError(f"{report.schedule_name} gives no guid, so its joints cannot be found in {model.name}")
    elements = objects_by_guid(model, set(named["guid"]))
    others = {file.name for file in model_files(report)} - {model.name}
    if not (elements or others):
        raise InputError(
            f"no guid in {report.schedule_name}, such as {named['guid'][0]}, is an element of {model.name}: "
            "give the export that the schedule was made from"
        )
    is_found = pl.col("guid").is_in(list(elements))
    with path.open("wb") as file:
        pieces = _marked(model, named.filter(is_found), elements, report)
        file.writelines(map(model.source.as_written, pieces))

    notes = about_joints(
        joints.filter(pl.col("guid").is_null()), "Joints not in the marked model, as they have no guid"
    )
    lost = named.filter(~is_found & ~pl.col(FILE).is_in(others).fill_null(False))
    notes += about_joints(lost, f"Joints not in the marked model, as their guid is not in {model.name}")
    if shared := [guid for guid, found in elements.items() if len(found) > 1]:
        notes.append(f"GlobalIds that several elements share, all marked alike: {len(shared):,}, such as {shared[0]}.")
    if report.summary["open_points"]:
        notes.append(f"The marked model's status and open_points show what is open. {report.summary['outcome']}")
    return notes


def _marked(model: Model, joints: pl.DataFrame, elements: dict[str, list[Entity]], report: Report) -> Iterator[bytes]:
    body = without_results(model)
    yield body
    sets = ResultSets(first_free_number(model, body), report.solver_version, report.summary)
    line_end = "\r\n" if b"\r\n" in body[:65_536] else "\n"
    ends = joints.sort("joint_index").rows_by_key("guid", named=True)
    joints = with_shared_points(joints, "guid")
    worst = joints.with_columns(joints=pl.len().over("guid")).unique("guid", keep="first", maintain_order=True)
    for result in worst.sort("joint_index").iter_rows(named=True):
        statements = sets.statements(result, elements[result["guid"]], ends[result["guid"]])
        yield "".join(statement + line_end for statement in statements).encode("ascii")
    yield model.source.data[model.source.end_of_data :]
