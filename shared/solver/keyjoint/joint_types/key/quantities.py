"""What keys are made of, for an estimate."""

import numpy as np

from keyjoint.arrays import Floats
from keyjoint.joints import Joints

STEEL_KG_PER_MM3 = 7.85e-6
MM3_PER_M3 = 1e9


def quantities(joints: Joints, anchorage: Floats) -> Floats:
    """A row for each joint, and a column for each of QUANTITIES. `anchorage` is NaN where none is given."""
    depth = joints.depth * np.where(joints.seam_width > 0, 2, 1)
    steel = joints.keys * joints.bar_area
    length = joints.seam_width + np.where(np.isnan(anchorage), depth, 2 * anchorage)
    mean_height = joints.height - joints.depth * np.tan(np.radians(joints.face_angle))
    roots = joints.keys * joints.root_area
    infill = roots * depth * mean_height / joints.height + np.fmax(joints.joint_area, roots) * joints.seam_width
    return np.column_stack([joints.keys, steel, steel * length * STEEL_KG_PER_MM3, infill / MM3_PER_M3])
