"""A plank's inputs on a sheet."""

from functools import partial
from typing import Any

import numpy as np

from keyjoint.joint_types.key.bending import write_bending_inputs
from keyjoint.joint_types.key.further_bars import write_further_bars
from keyjoint.joint_types.key.materials_working import write_anchorage
from keyjoint.joint_types.plank_end.planks import PlankEnds
from keyjoint.joint_types.protocol import OneJoint
from keyjoint.working.sources import PLANKS
from keyjoint.working.steps import Source, Working

_CONCRETES = ("precast_concrete", "precast_fcd_mpa", "fctd_mpa", "concrete", "fck_mpa")


def write_plank_inputs(working: Working, joint: OneJoint[PlankEnds]) -> None:
    plank, given = joint.given, partial(working.given, joint.cells)
    transmission = np.where(np.isnan(plank.prestress), np.nan, plank.transmission)
    inputs: list[tuple[Any, ...]] = [
        ("Plank thickness", "H_p", plank.thickness, "mm", "plank_thickness_mm"),
        ("Web", "t_w", plank.web, "mm", "web_mm", "key_pitch_mm"),
        ("Cores", "n_c", plank.cores, "", "cores", "keys_across"),
        ("Width of this end", "B", plank.end_width, "mm", "end_width_mm", "plank_width_mm"),
        (
            "Filled length",
            "l_f",
            np.where(plank.has_keys, plank.filled_length, np.nan),
            "mm",
            "core_fill_mm",
            "key_depth_mm",
        ),
        ("Length of the bars", "l_a", plank.bar_anchorage, "mm", "bar_anchorage_mm"),
        ("Spalling stress", "σ_sp", plank.spalling, "MPa", "spalling_mpa"),
        ("Prestress", "σ_cp", plank.prestress, "MPa", "prestress_mpa"),
        ("Transmission length", "l_pt", transmission, "mm", "transmission_mm"),
        ("Tie force", "q_tie", plank.tie, "kN/m", "tie_kn_m"),
    ]
    for name, symbol, value, unit, *columns in inputs:
        if not np.isnan(value.item()):
            given(name, symbol, value, unit, *columns)
    write_further_bars(working, joint, "Hangers", "hanger_bars", "h", plank.hanger_area, plank.hanger_fyd)
    write_bending_inputs(working, joint)
    if not plank.hangs_on_keys.item():
        working.remark("A bearing or a trimmer takes this shear, and not the keys. It is not checked here.")


def write_bare_end(working: Working, joint: OneJoint[PlankEnds]) -> None:
    """The inputs and the materials of an end that has no keys."""
    plank, given = joint.given, partial(working.given, joint.cells)
    working.section("Inputs")
    given("Height of a core", "h", plank.height, "mm", "key_height_mm")
    given("Width of a core", "b", plank.width, "mm", "key_width_mm", "key_height_mm")
    working.state("No keys", "l", plank.bearing_length, "mm", PLANKS)
    given("Vertical shear", "V_Ed", plank.shear, "kN", "shear_kn")
    write_plank_inputs(working, joint)
    if np.isnan(plank.declared_shear.item()):
        working.section("Materials")
        source = next(name for name in _CONCRETES if name in joint.cells)
        working.state("Tensile strength of the plank", "f_ctdk", plank.plank_fctd, "MPa", Source("input", source))


def write_plank_materials(working: Working, joint: OneJoint[PlankEnds]) -> None:
    """Goes on with the section Materials, and then anchors the bars in the filled core."""
    plank = joint.given
    name, formula = ("The plank, as the infill", "f_ctd") if np.isnan(plank.precast_fctd) else ("The plank", "f_ctdp")
    working.step(name, "f_ctdk", formula, plank.plank_fctd, "MPa", PLANKS)
    write_anchorage(working, plank, "l_f" if np.isnan(plank.bar_anchorage.item()) else "min(l_a, l_f)")
