"""What joints are made of, how they are drawn for the factory, and how young their infill may be under a load."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from keyjoint.arrays import Floats, Integers, objects
from keyjoint.cells import Columns
from keyjoint.drawing.sketch import View
from keyjoint.inputs.by_type import read_joints
from keyjoint.inputs.one_joint import read_joint
from keyjoint.joint_types.groups import Group
from keyjoint.joint_types.key.reinforcement import named_grades
from keyjoint.joint_types.protocol import QUANTITIES, Detailed, PlacedBars
from keyjoint.joint_types.weakest_link import trial_utilisation
from keyjoint.materials.concrete import FCK_RANGE
from keyjoint.options import Options

BAR_FIELDS = ("diameter", "area", "shape", "length", "width", "cut_length", "grade")
PURPOSES = {
    "bars": "in the keys",
    "lower_bars": "in the keys, lower",
    "hanger_bars": "hanger legs",
    "top_bars": "top bars",
    "bottom_bars": "bottom bars",
    "loops": "loops",
    "locking_bar": "locking bar",
}
# In place of a strength.
NEVER_HOLDS, NOT_KNOWN = math.inf, math.nan


@dataclass(frozen=True)
class Materials:
    quantities: Floats  # by row, for each of QUANTITIES; NaN for an invalid row
    bars: list[dict[str, Any]]  # arrays of `row`, `count`, `kg` and BAR_FIELDS, beside the `column` that names them


def materials_of(table: Columns, count: int, options: Options) -> Materials:
    read = read_joints(table, count, options)
    quantities, bars, is_valid = np.full((count, len(QUANTITIES)), np.nan), [], read.is_valid
    for group in read.groups:
        quantities[group.rows] = np.where(is_valid[group.rows, None], group.quantities(), np.nan)
        for run in _runs(group):
            kept = (run["count"] > 0) & is_valid[group.rows]
            bars.append({name: cells if name == "column" else cells[kept] for name, cells in run.items()})
    return Materials(quantities, bars)


def detail_views(
    cells: Mapping[str, Any], options: Options, marks: Mapping[tuple[Any, ...], str] | None = None
) -> list[View]:
    """Of one row. `marks` has the bar mark for each set of BAR_FIELDS, with None for NaN."""
    group, placed = read_joint(cells, options), []
    for run in _runs(group):
        one = {name: cells if name == "column" else cells.tolist()[0] for name, cells in run.items()}
        if one["count"] > 0:
            mark = (marks or {}).get(tuple(None if one[name] != one[name] else one[name] for name in BAR_FIELDS))
            size = f" × {one['area']:.4g} mm²" if math.isnan(one["diameter"]) else f"Ø{one['diameter']:.3g}"
            words = f"{one['count']:g}{size} {PURPOSES.get(one['column'], '')}" + (f" (mark {mark})" if mark else "")
            thickness = math.sqrt(4 * one["area"] / math.pi)
            placed.append(
                PlacedBars(one["column"], one["count"], thickness, one["shape"], one["length"], one["width"], words)
            )
    return group.joint_type.detail_views(Detailed(group.joints, group.cells, placed, concrete_in_words(cells)))


def concrete_in_words(cells: Mapping[str, Any]) -> str:
    """The infill, however the row gives it."""
    if cells.get("concrete") is not None:
        return str(cells["concrete"])
    given = [
        f"{name[:-4]} {float(cells[name]):g} MPa" for name in ("fck_mpa", "fcd_mpa") if cells.get(name) is not None
    ]
    return given[0] if given else "by the maker"


def least_strengths(table: Columns, count: int, options: Options, pour: Integers, so_far: Floats) -> Floats:
    """For each row, the least whole fck of the infill from which on it passes, NEVER_HOLDS or NOT_KNOWN.

    A pour needs only its greatest, so a row is not tried under what its pour needs `so_far`.
    Every strength is tried, from the top down: a wall can pass in a weak infill and fail in a stronger one.
    """
    read = read_joints(table, count, options)
    least, needed = np.full(count, NOT_KNOWN), np.fmax(so_far, FCK_RANGE[0])
    for group in read.groups:
        for block, joints in group.blocks(read.is_valid):
            rows = np.arange(count)[block]
            holds = trial_utilisation(group.joint_type, joints, group.options) <= 1
            least[rows[~holds]] = NEVER_HOLDS
            if group.joint_type.with_young_infill(joints[:1], FCK_RANGE[0]) is None or not holds.any():
                continue
            rows, joints = rows[holds], joints[holds]
            least[rows] = np.minimum(FCK_RANGE[0], joints.fck)
            for fck in range(math.ceil(joints.fck.max()) - 1, FCK_RANGE[0] - 1, -1):
                tried = np.flatnonzero((fck < joints.fck) & (fck >= needed[pour[rows]]))
                if len(tried):
                    young = group.joint_type.with_young_infill(joints[tried], fck)
                    failing = tried[trial_utilisation(group.joint_type, young, group.options) > 1]
                    least[rows[failing]] = np.minimum(fck + 1, joints.fck[failing])
                    np.maximum.at(needed, pour[rows[failing]], fck + 1)
    return least


def _runs(group: Group) -> Iterator[dict[str, Any]]:
    count = len(group.rows)
    with np.errstate(divide="ignore", invalid="ignore"):  # an invalid row may hold anything
        runs = [(run, run.kilograms) for run in group.joint_type.bar_runs(group.joints, group.cells)]
    for run, kilograms in runs:
        numbers = {
            name: np.round(np.broadcast_to(getattr(run, name), count), 3)
            for name in BAR_FIELDS
            if name not in ("shape", "grade")
        }
        shape = np.broadcast_to(np.asarray(run.shape, dtype=object), count)
        texts = {"shape": shape, "grade": _grades(group, run.column)}
        yield {"column": run.column, "row": group.rows, "count": run.count, "kg": kilograms, **numbers, **texts}


def _grades(group: Group, column: str) -> Any:
    """The cell's own grade, else the row's steel, else its strength."""
    cells = group.cells
    named, steel = named_grades(cells, column), cells.words("steel", str.strip)
    grades = np.where(named != "", named, objects([each or "" for each in steel.meanings])[steel.places])
    if column == "locking_bar":
        grades = np.where(grades != "", grades, named_grades(cells, "loops"))
    for name in ("fyk_mpa", "fyd_mpa"):
        for row in np.flatnonzero((grades == "") & cells.is_given(name)).tolist():
            grades[row] = f"{name[:3]} {cells.numbers(name)[row]:g} MPa"
    return grades
