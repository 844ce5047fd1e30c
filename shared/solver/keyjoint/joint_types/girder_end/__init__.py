"""A girder cast against recesses in a column: keys for its shear, and bars for its moment."""

from keyjoint.cells import Cells
from keyjoint.drawing.panels import Panel
from keyjoint.joint_types.girder_end.drawing import draw_girder
from keyjoint.joint_types.key import KeysAlone
from keyjoint.joint_types.key.bending import BentKeys, read_bending
from keyjoint.joint_types.key.reading import read_keys
from keyjoint.joint_types.protocol import OneJoint
from keyjoint.options import Options


class GirderEnd(KeysAlone):
    name = "girder_end"
    description = "A girder cast against recesses in a column."
    spellings = "girder beam beamend ригель балка"
    warnings = ()
    takes_members_moment = True

    def read(self, cells: Cells, options: Options) -> BentKeys:
        return BentKeys(**read_bending(cells, read_keys(cells, options), must_take_moment=True))

    def draw_whole(self, joint: OneJoint[BentKeys]) -> list[Panel]:
        return [draw_girder(joint)]


JOINT_TYPE = GirderEnd()
