"""Cells to keys: defaults, materials, and the rules that tie one column to another."""

from typing import Any

import numpy as np

from keyjoint.arrays import NEWTONS_PER_KN, Counts, Floats
from keyjoint.cells import Cells
from keyjoint.joint_types.key.columns import SQUARE
from keyjoint.joint_types.key.concretes import read_concretes
from keyjoint.joint_types.key.reinforcement import read_bars, reject_bars
from keyjoint.joint_types.shared_columns import read_loads
from keyjoint.joints import Joints
from keyjoint.materials.anchorage import anchored
from keyjoint.options import Options

_ROUNDING = 1e-9


def read_keys(
    cells: Cells, options: Options, keys_along: Counts | None = None, longest_anchorage: Floats | None = None
) -> Joints:
    """A joint type may count the keys in line itself, and its shape may limit the bars' anchorage."""
    shape = _geometry(cells)
    if keys_along is not None:
        shape["keys_along"] = keys_along
    concretes = read_concretes(cells, options)
    bars = read_bars(cells, shape["keys_across"] * shape["keys_along"], longest_anchorage)
    joints = Joints(**shape, **concretes, **bars, **read_loads(cells), is_ductile=np.full(len(cells), False))
    _check_fit(cells, joints)
    return joints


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
    pitch = np.where(np.isnan(joints.pitch), joints.height, joints.pitch)
    taken = (joints.keys_along - 1) * pitch + joints.height
    cells.reject(
        taken > cells.numbers("joint_length_mm") * (1 + _ROUNDING),
        "joint_length_mm",
        lambda row: (
            f"the keys do not fit in it, since {joints.keys_along[row]:g} in line take {taken[row]:,.10g} mm; "
            "correct keys_along, key_pitch_mm or the length"
        ),
    )
    reject_bars(cells, joints.bar_area >= joints.root_area, "bars", "the bars fill the whole key; check the unit")


def resolved_keys(joints: Joints) -> dict[str, Floats]:
    """By the names of the columns that they come from."""
    return {
        "key_height_mm": joints.height,
        "key_width_mm": joints.width,
        "key_depth_mm": joints.depth,
        "face_angle_deg": joints.face_angle,
        "seam_width_mm": joints.seam_width,
        "keys_across": joints.keys_across,
        "keys_along": joints.keys_along,
        "root_area_mm2": joints.root_area,
        "joint_area_mm2": joints.joint_area,
        "fck_mpa": joints.fck,
        "fcd_mpa": joints.fcd,
        "fctd_mpa": joints.fctd,
        "precast_fcd_mpa": np.where(np.isnan(joints.precast_fcd), joints.fcd, joints.precast_fcd),
        "precast_fctd_mpa": np.where(np.isnan(joints.precast_fctd), joints.fctd, joints.precast_fctd),
        "density_kg_m3": np.where(joints.is_lightweight, joints.density, np.nan),
        "bars_mm2": joints.upper_area,
        "lower_bars_mm2": joints.lower_area,
        "bar_level": joints.upper_level,
        "lower_bar_level": joints.lower_level,
        "fyd_mpa": np.where(joints.fyd > 0, joints.fyd, np.nan),
        "anchored_stress_mpa": np.where(np.isnan(joints.anchorage), np.nan, anchored(joints).fyd),
        "compression_kn": joints.compression / NEWTONS_PER_KN,
        "compression_level": joints.compression_level,
    }
