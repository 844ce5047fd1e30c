"""Keys alone. The other types that have keys build on the modules here."""

from collections.abc import Iterable

from keyjoint.cells import Cells
from keyjoint.joint_types.bar_runs import BarRun
from keyjoint.joint_types.key import bending
from keyjoint.joint_types.key.bending import BENDING_COLUMNS, BENDING_FIXES, BentKeys
from keyjoint.joint_types.key.keyed_type import KeyedType
from keyjoint.joint_types.key.quantities import key_bars, moment_bars
from keyjoint.joint_types.key.reading import read_keys
from keyjoint.joint_types.links import Warned, moment_not_checked
from keyjoint.joint_types.protocol import OneJoint
from keyjoint.options import Options
from keyjoint.working.steps import Working


class KeysAlone(KeyedType[BentKeys]):
    name = "key"
    description = "Keys alone, with bars for a moment if it has them."
    spellings = "keys shearkey шпонка шпонки"
    columns = (*KeyedType.columns, *BENDING_COLUMNS)
    checks = (bending.CHECK,)
    fixes = (*KeyedType.fixes, *BENDING_FIXES)
    warnings: tuple[Warned[BentKeys], ...] = (
        moment_not_checked(lambda joints: ~joints.must_take_moment),
        Warned(
            "keys_may_hang_a_plank",
            "A single row of round or oval keys usually sits in a plank's cores, and the plank is then often far "
            "weaker than its keys. It is not checked: give plank_thickness_mm and web_mm.",
            lambda joints: (joints.keys_along == 1) & (joints.is_round | joints.is_oval),
            is_open=True,
        ),
    )

    def read(self, cells: Cells, options: Options) -> BentKeys:
        return BentKeys(**bending.read_bending(cells, read_keys(cells, options), must_take_moment=False))

    def bar_runs(self, joints: BentKeys, cells: Cells) -> Iterable[BarRun]:
        return *key_bars(joints, cells), *moment_bars(joints, cells)

    def write_own_inputs(self, working: Working, joint: OneJoint[BentKeys]) -> None:
        bending.write_bending_inputs(working, joint)


JOINT_TYPE = KeysAlone()
