"""Cells to joints: defaults, materials, and the rules that tie one column to another."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from keyjoint.arrays import NEWTONS_PER_KN, Flags, Integers, Objects
from keyjoint.inputs.cells import Cells
from keyjoint.inputs.concretes import MAX_TENSION_RATIO, is_usable_fcd, read_concretes
from keyjoint.inputs.reinforcement import read_bars, reject_bars
from keyjoint.inputs.tables import Columns
from keyjoint.inputs.words import SQUARE
from keyjoint.joints import Joints
from keyjoint.options import Options

__all__ = ["MAX_TENSION_RATIO", "Validated", "is_usable_fcd", "validate"]

_ROUNDING = 1e-9


@dataclass(frozen=True)
class Validated:
    joints: Joints  # every row; an invalid one may hold NaN
    messages: Objects  # None for a valid row
    labels: list[Integers]  # guid, id, storey, kind and member_end, each numbered by distinct value
    bar_grades: Objects  # the grade that the cell `bars` names after the set; else empty

    @property
    def is_valid(self) -> Flags:
        return np.equal(self.messages, np.array(None))


def validate(table: Columns, count: int, options: Options, problems: Mapping[int, str]) -> Validated:
    """`problems` are messages for rows, counted from 0, that a reader already knows to be invalid."""
    cells = Cells(table, count, problems)
    labels = [cells.labels(name) for name in ("guid", "id", "storey", "kind")]
    cells.reject(~cells.is_given("id") & ~cells.is_given("guid"), "id", "give the joint a mark, or a guid")
    shape = _geometry(cells)
    concretes = read_concretes(cells, options)
    bars, grades = read_bars(cells, shape["keys_across"] * shape["keys_along"])
    joints = Joints(**shape, **concretes, **bars, **_loads(cells))
    _check_fit(cells, joints)
    end = cells.choice("member_end")
    labels.append(end.equals("start") + 2 * end.equals("end").astype(np.int64))
    return Validated(joints, cells.messages(), labels, grades)


def _geometry(cells: Cells) -> dict[str, Any]:
    section = cells.choice("section")
    is_round, is_oval, is_square = map(section.equals, ("round", "oval", SQUARE))
    height, width = cells.numbers("key_height_mm"), cells.numbers("key_width_mm")
    needs_width = is_oval | section.equals("rectangular")
    cells.reject(
        needs_width & ~cells.is_given("key_width_mm"), "key_width_mm", "it is required unless the key is round"
    )
    cells.reject(
        is_round & (np.abs(width - height) > 0.01 * height),
        "key_width_mm",
        "a round key is as wide as it is high; leave it empty, or make the section oval",
    )
    cells.reject(
        is_square & (np.abs(width - height) > 0.01 * height),
        "key_width_mm",
        "a square key is as wide as it is high; leave it empty, or make the section rectangular",
    )
    return {
        "height": height,
        "width": np.where(is_round | is_square, height, width),
        "depth": cells.numbers("key_depth_mm"),
        "is_round": is_round,
        "is_oval": is_oval,
        "face_angle": cells.numbers("face_angle_deg"),
        "seam_width": cells.numbers("seam_width_mm"),
        "keys_across": cells.numbers("keys_across"),
        "keys_along": cells.numbers("keys_along"),
        "pitch": cells.numbers("key_pitch_mm"),
        "joint_area": cells.numbers("joint_area_mm2"),
    }


def _loads(cells: Cells) -> dict[str, Any]:
    return {
        "compression": cells.numbers("compression_kn") * NEWTONS_PER_KN,
        "compression_level": cells.numbers("compression_level"),
        "shear": np.nan_to_num(cells.numbers("shear_kn")) * NEWTONS_PER_KN,
        "shear_horizontal": np.nan_to_num(cells.numbers("shear_horizontal_kn")) * NEWTONS_PER_KN,
        "has_load": cells.is_given("shear_kn") | cells.is_given("shear_horizontal_kn"),
        "is_per_metre": cells.choice("shear_from").equals("per_metre"),
    }


def _check_fit(cells: Cells, joints: Joints) -> None:
    roots = joints.keys * joints.root_area
    cells.reject(
        joints.joint_area < roots * (1 - _ROUNDING),
        "joint_area_mm2",
        lambda row: f"the keys' roots alone take {np.ceil(roots[row]):.0f} mm2; give at least that, or leave it empty",
    )
    steepest = np.degrees(np.arctan(joints.height / (2 * joints.depth)))
    cells.reject(
        (joints.face_angle > steepest) & ~joints.faces_fit,
        "face_angle_deg",
        lambda row: f"at {steepest[row]:.2f} degrees this key is already a triangle; give that or less",
    )
    cells.reject(
        ~joints.has_room_for_teeth,
        "key_pitch_mm",
        "it leaves no tooth between the keys; give the distance between their centres, which is more than their height",
    )
    reject_bars(cells, joints.bar_area >= joints.root_area, "bars", "the bars fill the whole key; check the unit")
