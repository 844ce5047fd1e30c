"""What all the joint types that have keys share."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from keyjoint.arrays import Counts, Flags, Floats
from keyjoint.cells import Cells
from keyjoint.drawing.panels import Panel
from keyjoint.drawing.sketch import View
from keyjoint.joint_types.bar_runs import BarRun
from keyjoint.joint_types.key.columns import KEY_COLUMNS
from keyjoint.joint_types.key.detailing import key_views
from keyjoint.joint_types.key.drawing import draw_keys
from keyjoint.joint_types.key.fixes import key_fixes
from keyjoint.joint_types.key.inputs_working import write_areas, write_given
from keyjoint.joint_types.key.materials_working import write_anchorage, write_concretes
from keyjoint.joint_types.key.methods_working import write_keys
from keyjoint.joint_types.key.quantities import infill, key_bars
from keyjoint.joint_types.key.reading import resolved_keys
from keyjoint.joint_types.key.results import KEY_FIELDS, solve_keys
from keyjoint.joint_types.links import Keys
from keyjoint.joint_types.protocol import Detailed, JointType, OneJoint
from keyjoint.joints import Keyed
from keyjoint.judging.directions import VERTICAL, Direction, judged_directions
from keyjoint.judging.verdicts import judged_strengths, utilisation, where_loaded
from keyjoint.materials.anchorage import anchored
from keyjoint.materials.concrete import lower_tensile_strength
from keyjoint.options import Options
from keyjoint.working.steps import Working


class KeyedType(JointType[Keyed]):
    columns = tuple(KEY_COLUMNS.values())
    fields = KEY_FIELDS
    fixes = key_fixes()

    def takes_vertical(self, joints: Keyed) -> Flags:
        """Whether the keys take the vertical shear."""
        return np.full(len(joints), True)

    def as_counted(self, joints: Keyed) -> Keyed:
        return anchored(joints)

    def solve_keys(self, counted: Keyed, options: Options) -> Keys:
        return solve_keys(counted, options, self.takes_vertical(counted))

    def keys_utilisation(self, counted: Keyed, options: Options) -> Floats:
        return utilisation(counted, where_loaded(judged_strengths(counted, options), self.takes_vertical(counted)))

    def priced_items(self, joints: Keyed) -> Counts:
        return joints.keys

    def infill(self, joints: Keyed) -> Floats:
        return infill(joints)

    def bar_runs(self, joints: Keyed, cells: Cells) -> Iterable[BarRun]:
        return key_bars(joints, cells)

    def with_young_infill(self, joints: Keyed, fck: float) -> Keyed:
        """The member has its full strength, even where that is only taken to be the infill's."""
        is_as_infill, young = np.isnan(joints.precast_fcd), np.minimum(joints.fck, fck)
        of_member = {
            f"precast_{name}": np.where(is_as_infill, getattr(joints, name), getattr(joints, f"precast_{name}"))
            for name in ("fck", "fcd", "fctd", "density")
        }
        classes, places = np.unique(joints.fck, return_inverse=True)
        in_tension = np.array(
            [lower_tensile_strength(min(each, fck)) / lower_tensile_strength(each) for each in classes]
        )
        return joints.replace(
            fck=young, fcd=joints.fcd * young / joints.fck, fctd=joints.fctd * in_tension[places], **of_member
        )

    def detail_views(self, one: Detailed[Keyed]) -> list[View]:
        return key_views(one)

    def directions(self, counted: Keyed, options: Options) -> list[Direction]:
        takes_vertical = self.takes_vertical(counted).item()
        return [
            replace(each, is_loaded=takes_vertical or each.name != VERTICAL)
            for each in judged_directions(counted, options)
        ]

    def describe(self, cells: Mapping[str, Any]) -> str:
        sizes = [cells.get(f"key_{name}_mm") for name in ("height", "width", "depth")]
        shape = " × ".join(f"{size:g}" if isinstance(size, float) else str(size) for size in sizes if size is not None)
        counts = [cells.get(name) or 1.0 for name in ("keys_across", "keys_along")]
        count = int(np.prod(counts)) if all(isinstance(each, float) for each in counts) else 0
        keys = f"{count:,} keys" if count > 1 else "1 key" if count else ""
        bars = " + ".join(filter(None, (cells.get("bars"), cells.get("lower_bars"))))
        parts = (keys, f"{cells.get('section') or ''} {shape}".strip(), bars, cells.get("concrete"))
        return ", ".join(filter(None, parts))

    def write_inputs(self, working: Working, joint: OneJoint[Keyed]) -> None:
        write_given(working, joint.given, joint.cells)
        self.write_own_inputs(working, joint)
        write_concretes(working, joint.given, joint.cells, joint.options)
        self.write_counting(working, joint)
        write_areas(working, joint.counted)

    def write_own_inputs(self, working: Working, joint: OneJoint[Keyed]) -> None:
        """Goes on with the section Inputs."""

    def write_counting(self, working: Working, joint: OneJoint[Keyed]) -> None:
        """The steps of `as_counted`."""
        write_anchorage(working, joint.given)

    def write_keys(self, working: Working, joint: OneJoint[Any]) -> str | None:
        return write_keys(working, joint)

    def draw(self, joint: OneJoint[Any]) -> list[Panel]:
        """The keys are left out where a check governs and the type has a drawing of its own."""
        whole = self.draw_whole(joint)
        return whole if whole and joint.governing_check else whole + draw_keys(joint)

    def draw_whole(self, joint: OneJoint[Keyed]) -> list[Panel]:
        """The connection around the keys."""
        return []

    def resolved_inputs(self, joint: Keyed) -> dict[str, Floats]:
        return resolved_keys(joint)
