"""A grouted seam between two wall panels, clamped by loops or bars (docs/connections.md)."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from keyjoint.arrays import NEWTONS_PER_KN, Flags, Floats, Objects, objects
from keyjoint.cells import Cells
from keyjoint.definitions import Field
from keyjoint.drawing.panels import Panel
from keyjoint.drawing.sketch import View
from keyjoint.fixes.cases import Cases
from keyjoint.fixes.fix import Fix
from keyjoint.joint_types.bar_runs import BarRun
from keyjoint.joint_types.key.bearing_floor import bearing_floor
from keyjoint.joint_types.key.fixes import key_fixes
from keyjoint.joint_types.key.further_bars import write_further_bars
from keyjoint.joint_types.key.keyed_type import KeyedType
from keyjoint.joint_types.key.reinforcement import named_grades
from keyjoint.joint_types.links import Warned, moment_not_checked
from keyjoint.joint_types.protocol import Detailed, OneJoint
from keyjoint.joint_types.wall import loops
from keyjoint.joint_types.wall.columns import WALL_COLUMNS
from keyjoint.joint_types.wall.detailing import loop_views
from keyjoint.joint_types.wall.drawing import draw_loops
from keyjoint.joint_types.wall.ductility import is_ductile, write_ductility
from keyjoint.joint_types.wall.quantities import loop_bars
from keyjoint.joint_types.wall.walls import Walls, read_walls
from keyjoint.materials.anchorage import anchored
from keyjoint.materials.bars import circle_area
from keyjoint.options import Options
from keyjoint.working.steps import Working

_SPACINGS_MM = np.array([600.0, 500.0, 400.0, 300.0, 250.0, 200.0, 150.0, 100.0])


def _closer_loops(cases: Cases[Walls]) -> Objects:
    def with_spacing(walls: Walls, spacing: Floats) -> Walls:
        return walls.replace(loop_spacing=spacing, loop_area=circle_area(walls.loop_diameter))

    designs = cases.designs
    found = cases.first_passing(
        with_spacing, np.where(designs.loop_spacing[:, None] > _SPACINGS_MM, _SPACINGS_MM, np.nan)
    )
    chosen = zip(designs.loop_diameter.tolist(), found.tolist(), strict=True)
    return objects([f"Ø{diameter:g}@{spacing:g}" if spacing > 0 else None for diameter, spacing in chosen])


class Wall(KeyedType[Walls]):
    name = "wall"
    description = "A grouted seam between two panels."
    spellings = "walljoint panel стіна стена"
    columns = (*KeyedType.columns, *WALL_COLUMNS)
    fields = (*KeyedType.fields, Field("loop_kn", "number", "What one pair of loops carries.", "kN"))
    # More keys may count than the papers allow, so the clause that was written for this joint sets a limit.
    also_needs = ("joint_length_mm", "seam_width_mm")
    untested_rules = ("the loops", "the count of keys")
    added_methods = ("en1992_2004",)
    fixes = (
        *key_fixes(
            floor=lambda walls: bearing_floor(walls.replace(is_ductile=np.full(len(walls), True))),
            takes_bars=lambda walls: ~walls.has_loops,
        ),
        Fix(
            "loops",
            "The same loops at the widest usual spacing with which it passes.",
            "loops {}".format,
            _closer_loops,
            partial(named_grades, name="loops"),
            suits=loops.is_locked,
        ),
    )
    warnings: tuple[Warned[Walls], ...] = (
        moment_not_checked(lambda walls: np.full(len(walls), True)),
        Warned(
            "loops_not_locked",
            "No locking bar passes through the loops, so they count for nothing.",
            lambda walls: walls.has_loops & ~loops.is_locked(walls),
        ),
    )

    def read(self, cells: Cells, options: Options) -> Walls:
        return read_walls(cells, options)

    def as_counted(self, joints: Walls) -> Walls:
        """The keys count the same whether the shear is a total or came for each metre."""
        walls = loops.with_loops_as_bars(anchored(joints))
        return walls.replace(is_ductile=is_ductile(walls), is_per_metre=np.full(len(walls), False))

    def is_buildable(self, joints: Walls) -> Flags:
        return ~((joints.overlap > joints.room_for_overlap) | (joints.pair_thickness >= joints.loop_spacing))

    def own_fields(self, counted: Walls) -> dict[str, NDArray[Any]]:
        message = np.full(len(counted), None, dtype=object)
        unlocked = np.flatnonzero(counted.has_loops & ~loops.is_locked(counted))
        message[unlocked] = objects(loops.why_unlocked(counted[unlocked]))
        return {"loop_kn": loops.pair_force(counted) / NEWTONS_PER_KN, "message": message}

    def infill(self, joints: Walls) -> Floats:
        """The seam runs the joint's whole length."""
        seam = np.fmax(joints.joint_area, joints.length * joints.width * joints.keys_across)
        return super().infill(joints.replace(joint_area=seam))

    def bar_runs(self, joints: Walls, cells: Cells) -> Iterable[BarRun]:
        return *super().bar_runs(joints, cells), *loop_bars(joints, cells)

    def detail_views(self, one: Detailed[Walls]) -> list[View]:
        return loop_views(one) if one.of("loops") else super().detail_views(one)

    def describe(self, cells: Mapping[str, Any]) -> str:
        """A wall may leave its keys to be counted, and then no number is given."""
        own = [f"loops {cells['loops']}"] if cells.get("loops") else []
        return ", ".join([super().describe({**cells, "keys_along": cells.get("keys_along") or "uncounted"}), *own])

    def write_inputs(self, working: Working, joint: OneJoint[Walls]) -> None:
        super().write_inputs(working, joint)
        write_ductility(working, joint.counted)

    def write_own_inputs(self, working: Working, joint: OneJoint[Walls]) -> None:
        wall, given = joint.given, partial(working.given, joint.cells)
        given("Length of the joint", "L_j", wall.length, "mm", "joint_length_mm")
        if not wall.has_loops.item():
            return
        given(f"One leg of the loops: {joint.cells['loops']}", "A_sl", wall.loop_area, "mm²", "loops")
        given("Their diameter", "φ_l", wall.loop_diameter, "mm", "loops")
        given("Their spacing", "s_l", wall.loop_spacing, "mm", "loops")
        given("Their level", "y_1", wall.upper_level, "", "bar_level")
        given("Their design strength", "f_yd", wall.loop_fyd, "MPa", "fyd_mpa", "steel", "fyk_mpa", "loops")
        given("Inner diameter of the bend", "D", wall.bend, "mm", "loop_bend_mm")
        given("Overlap", "o", wall.overlap, "mm", "loop_overlap_mm")
        given("Gap within a pair", "g_l", wall.gap, "mm", "loop_gap_mm")
        write_further_bars(working, joint, "Locking bar", "locking_bar", "k", wall.locking_area, wall.locking_fyd)

    def write_counting(self, working: Working, joint: OneJoint[Walls]) -> None:
        if joint.given.has_loops.item():
            loops.write_loops(working, joint.given)
        else:
            super().write_counting(working, joint)

    def draw_whole(self, joint: OneJoint[Walls]) -> list[Panel]:
        return [draw_loops(joint)] if joint.given.has_loops.item() else []


JOINT_TYPE = Wall()
