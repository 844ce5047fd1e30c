"""A hollow-core plank that hangs on keys in its cores (docs/connections.md)."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from keyjoint.arrays import Counts, Flags, Floats
from keyjoint.cells import Cells
from keyjoint.drawing.panels import Panel
from keyjoint.drawing.sketch import View
from keyjoint.fixes.cases import Cases
from keyjoint.fixes.fix import Fix
from keyjoint.joint_types.bar_runs import BarRun
from keyjoint.joint_types.key import bending
from keyjoint.joint_types.key.bearing_floor import bearing_floor
from keyjoint.joint_types.key.fixes import key_fixes
from keyjoint.joint_types.key.keyed_type import KeyedType
from keyjoint.joint_types.key.quantities import key_bars, moment_bars
from keyjoint.joint_types.links import Keys
from keyjoint.joint_types.plank_end import tie, web_shear, web_tension
from keyjoint.joint_types.plank_end.columns import PLANK_COLUMNS
from keyjoint.joint_types.plank_end.detailing import plank_views
from keyjoint.joint_types.plank_end.drawing import draw_plank
from keyjoint.joint_types.plank_end.inputs_working import write_bare_end, write_plank_inputs, write_plank_materials
from keyjoint.joint_types.plank_end.planks import PlankEnds, plank_fctd, read_planks
from keyjoint.joint_types.plank_end.quantities import beyond_keys, hangers
from keyjoint.joint_types.plank_end.warning_rules import PLANK_WARNINGS
from keyjoint.joint_types.protocol import Detailed, OneJoint
from keyjoint.judging.directions import Direction
from keyjoint.materials.anchorage import anchored
from keyjoint.options import Options
from keyjoint.working.steps import Working

_FILLS_MM = np.arange(100.0, 1_501.0, 50.0)


def _as_counted(planks: PlankEnds) -> PlankEnds:
    """The bars end where the infill ends."""
    return anchored(planks.replace(anchorage=np.fmin(planks.bar_anchorage, planks.filled_length)))


def _least_fill(cases: Cases[PlankEnds]) -> Floats:
    is_longer = cases.designs.filled_length[:, None] < _FILLS_MM
    return cases.first_passing(lambda rows, fill: rows.replace(core_fill=fill), np.where(is_longer, _FILLS_MM, np.nan))


_FILL_FIX = Fix(
    "core_fill_mm",
    "The shortest fill, a multiple of 50 mm, that anchors the bars enough.",
    "cores filled for {:g} mm".format,
    _least_fill,
    suits=lambda planks: _as_counted(planks).is_short,
)


class PlankEnd(KeyedType[PlankEnds]):
    name = "plank_end"
    description = "A hollow-core plank that hangs on keys in its cores."
    spellings = "plank slabend hollowcore плита"
    takes_members_moment = True
    also_needs = ("plank_thickness_mm",)
    implied_by = "plank_thickness_mm"
    columns = (*KeyedType.columns, *bending.BENDING_COLUMNS, *PLANK_COLUMNS)
    checks = (web_tension.CHECK, web_shear.CHECK, tie.CHECK, bending.CHECK)
    warnings = PLANK_WARNINGS
    fixes = (
        *key_fixes(lambda planks: bearing_floor(planks.replace(shear=planks.shear * planks.hangs_on_keys))),
        *bending.BENDING_FIXES,
        web_tension.HANGER_FIX,
        _FILL_FIX,
    )

    def read(self, cells: Cells, options: Options) -> PlankEnds:
        return read_planks(cells, options)

    def as_counted(self, joints: PlankEnds) -> PlankEnds:
        return _as_counted(joints)

    def takes_vertical(self, joints: PlankEnds) -> Flags:
        return joints.hangs_on_keys

    def with_tested_concretes(self, joints: PlankEnds) -> PlankEnds:
        return joints.replace(plank_fctd=plank_fctd(joints))

    def is_buildable(self, joints: PlankEnds) -> Flags:
        return joints.filled_length >= joints.depth

    def lacks_bars(self, counted: PlankEnds) -> Flags:
        return counted.is_hung & (counted.bar_area == 0)

    def needs_detail(self, joints: PlankEnds) -> Flags:
        return joints.needs_keys

    def solve_keys(self, counted: PlankEnds, options: Options) -> Keys:
        keys = super().solve_keys(counted, options)
        return keys if counted.has_keys.all() else keys.only_where(counted.has_keys)

    def directions(self, counted: PlankEnds, options: Options) -> list[Direction]:
        return super().directions(counted, options) if counted.has_keys.item() else []

    def write_inputs(self, working: Working, joint: OneJoint[PlankEnds]) -> None:
        if joint.given.has_keys.item():
            super().write_inputs(working, joint)
        else:
            write_bare_end(working, joint)

    def write_keys(self, working: Working, joint: OneJoint[PlankEnds]) -> str | None:
        return super().write_keys(working, joint) if joint.given.has_keys.item() else None

    def draw(self, joint: OneJoint[PlankEnds]) -> list[Panel]:
        return super().draw(joint) if joint.given.has_keys.item() else self.draw_whole(joint)

    def priced_items(self, joints: PlankEnds) -> Counts:
        return joints.keys * joints.has_keys

    def infill(self, joints: PlankEnds) -> Floats:
        return (super().infill(joints) + beyond_keys(joints)) * joints.has_keys

    def bar_runs(self, joints: PlankEnds, cells: Cells) -> Iterable[BarRun]:
        """A key's bar reaches as far into the support as into the plank, unless it is given as longer."""
        return *key_bars(joints, cells, joints.bar_anchorage), *hangers(joints, cells), *moment_bars(joints, cells)

    def detail_views(self, one: Detailed[PlankEnds]) -> list[View]:
        return plank_views(one)

    def describe(self, cells: Mapping[str, Any]) -> str:
        if cells.get("key_depth_mm") is None and cells.get("support") in ("bearing", "trimmer"):
            return f"no keys, on a {cells['support']}"
        hangers = f", hangers {cells['hanger_bars']}" if cells.get("hanger_bars") else ""
        return super().describe(cells) + hangers

    def write_own_inputs(self, working: Working, joint: OneJoint[PlankEnds]) -> None:
        write_plank_inputs(working, joint)

    def write_counting(self, working: Working, joint: OneJoint[PlankEnds]) -> None:
        write_plank_materials(working, joint)

    def draw_whole(self, joint: OneJoint[PlankEnds]) -> list[Panel]:
        return [draw_plank(joint)]

    def resolved_inputs(self, joint: PlankEnds) -> dict[str, Floats]:
        own = {"web_mm": joint.web, "cores": joint.cores, "end_width_mm": joint.end_width}
        return super().resolved_inputs(joint) | own | {"core_fill_mm": joint.filled_length}


JOINT_TYPE = PlankEnd()
