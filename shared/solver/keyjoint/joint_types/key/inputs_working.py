"""The symbols that every formula starts from: the schedule's values, and the materials as resolved."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from keyjoint.joint_types.key.materials_working import bars_in_words, write_steel
from keyjoint.joints import Joints
from keyjoint.working import sources
from keyjoint.working.steps import Working


def write_given(working: Working, joint: Joints, cells: Mapping[str, Any]) -> None:
    """`cells` are the row's cells that are not empty."""
    given = partial(working.given, cells)
    working.section("Inputs")
    is_round = joint.is_round.item()
    given("Diameter" if is_round else "Root height", "h", joint.height, "mm", "key_height_mm")
    given("Root width", "b", joint.width, "mm", "key_height_mm" if is_round else "key_width_mm")
    given("Key depth", "l", joint.depth, "mm", "key_depth_mm")
    if joint.face_angle.item():
        given("Slope of the faces", "ψ", joint.face_angle, "°", "face_angle_deg")
    if joint.seam_width.item():
        given("Seam width", "t", joint.seam_width, "mm", "seam_width_mm")
    given("Keys side by side", "n_across", joint.keys_across, "", "keys_across")
    counted_by = ("keys_along", "key_pitch_mm") if joint.keys_along.item() > 1 else ("keys_along",)
    given("Keys in line", "n_along", joint.keys_along, "", *counted_by)
    if not np.isnan(joint.pitch.item()):
        given("Pitch of the keys", "s_k", joint.pitch, "mm", "key_pitch_mm")
    if not np.isnan(joint.joint_area.item()):
        given("Whole interface", "A_j", joint.joint_area, "mm²", "joint_area_mm2")

    has_two_levels = joint.lower_area.item() > 0
    if joint.bar_area.item():
        name = "Upper bars in a key" if has_two_levels else "Bars in a key"
        given(name + bars_in_words(cells, "bars"), "A_s1", joint.upper_area, "mm²", "bars_mm2", "bars")
        given("Their level", "y_1", joint.upper_level, "", "bar_level")
    if has_two_levels:
        name = "Lower bars in a key" + bars_in_words(cells, "lower_bars")
        given(name, "A_s2", joint.lower_area, "mm²", "lower_bars_mm2", "lower_bars")
        given("Their level", "y_2", joint.lower_level, "", "lower_bar_level")
    if joint.bar_area.item():
        write_steel(working, joint, cells)

    given("Compression", "N", joint.compression, "kN", "compression_kn")
    given("Its level", "y_N", joint.compression_level, "", "compression_level")
    if joint.has_load.item() and joint.is_judged_vertically.item():
        given("Vertical shear", "V_Ed", joint.shear, "kN", "shear_kn")
    if joint.is_judged_horizontally.item():
        given("Horizontal shear", "V_Edh", joint.shear_horizontal, "kN", "shear_horizontal_kn")


def write_areas(working: Working, joint: Joints) -> None:
    """`joint` has its bars as the methods count them."""
    working.section("Areas")
    working.step("Keys", "n", "n_across·n_along", joint.keys, "", sources.SECTIONS)
    root = "π·h²/4" if joint.is_round.item() else "h·b − (1 − π/4)·min(h, b)²" if joint.is_oval.item() else "h·b"
    working.step("One key's true root", "A_root", root, joint.root_area, "mm²", sources.SECTIONS)
    if joint.bar_area.item():
        formula = " + ".join(
            name for name, area in (("A_s1", joint.upper_area), ("A_s2", joint.lower_area)) if area.item()
        )
        working.step("All bars in a key", "A_s", formula, joint.bar_area, "mm²", sources.BARS)
