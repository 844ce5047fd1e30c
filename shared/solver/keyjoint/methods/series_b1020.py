"""The value that the papers quote from the design series B1.020, for round keys (docs/codes.md).

We have not seen the series, so this is no method: it stands beside the others for comparison, and can never decide.
"""

import numpy as np

from keyjoint.arrays import Newtons
from keyjoint.joints import Joints

NAME, TITLE = "series_b1020", "Design series B1.020"
CAVEAT = "Rebuilt from the papers' figures, with no credit for bars."


def strength(joints: Joints) -> Newtons:
    """1.5 fctd d^2 n (1 + min(0.1 N/(fctd d^2 n), 0.5)), and never negative. NaN unless the keys are round."""
    plain = joints.fctd * joints.height**2 * joints.keys
    with_compression = 1.5 * plain * (1 + np.clip(0.1 * joints.compression / plain, -1, 0.5))
    return np.where(joints.is_round, with_compression, np.nan)
