"""Warnings: what an engineer should know of a result, whatever its verdict."""

from collections.abc import Mapping

import numpy as np

from keyjoint.arrays import Flags, Objects, objects
from keyjoint.joints import Joints
from keyjoint.materials.density import HEAVIEST_LIGHTWEIGHT
from keyjoint.methods import CODES
from keyjoint.methods.variational.modes import Modes
from keyjoint.statics.failure_modes import STEEL_CAP, key_compression

KEY_WARNINGS = {
    "depth_outside_recommended": "The key's depth is outside the recommended 0.25 to 0.5 of its height.",
    "inclined_section_possible": "The key is shallow, over-reinforced or in a grouted seam, so it may fail on an "
    "inclined section. The modes allow for that, but not in an over-reinforced key.",
    "over_reinforced": "The variational method does not count all the steel: it is over 1% of the key's root, or the "
    "bars don't yield.",
    "below_minimum_steel": "The bars are under 0.05% of the key's root.",
    "high_compression": "The compression on a key is over 0.6 of what crushes it.",
    "many_keys": "More than five keys stand in line, where the factor for uneven loading is likely an extrapolation.",
    "plain_key": "The key has no bars; practice abroad advises against plain keys as supports.",
    "tension": "The joint is in tension, which the papers don't cover.",
    "unclamped_seam": "The seam has no bars and no compression, so a shrinkage gap can leave it with no strength.",
    "exceeds_code_value": "EN 1992-1-1:2004 fails these keys, though the variational method alone would not.",
    "exceeds_variational_value": "The joint passes by the chosen method, but the variational method fails it or does "
    "not cover it. The other methods miss some of its failure modes: treat this as seriously as a failure.",
    "exceeds_calibrated_value": "The joint passes by the chosen method, but not by the calibrated one, which "
    "laboratory tests support. Treat this as seriously as a failure.",
    "precast_weaker": "The precast member is weaker than the infill, and the shelf above its single row of keys is "
    "not checked.",
    "short_anchorage": "The bars are too short to reach their yield strength, so they count for less, or for nothing.",
    "outside_code_limits": "The keys or the bars are outside the limits within which a design code grants its "
    "coefficients. The sheet names the code and the limit.",
}
CODE_ONLY_PASS, UNCALIBRATED_PASS = "exceeds_variational_value", "exceeds_calibrated_value"
# A pass with one of these is shown as prominently as a failure.
DOUBTED_PASSES = (CODE_ONLY_PASS, UNCALIBRATED_PASS)
# These speak of a pass, so a row that fails in another link has none of them.
PASS_WARNINGS = ("exceeds_code_value", *DOUBTED_PASSES)

RECOMMENDED_DEPTH = (0.25, 0.5)
MINIMUM_STEEL = 0.0005
HIGH_COMPRESSION = 0.6
MANY_KEYS = 5
_CODE_LIMITS = {limit for code in CODES.values() for limit in code.limits}


def direction_warnings(turned: Joints, modes: Modes) -> dict[str, Flags]:
    """For one direction; `turned` has that direction's height and keys in line."""
    gamma = turned.depth / turned.height
    is_below_yield = modes.is_solved & (modes.key_shear.clamping.upper < modes.keys.upper_yield)
    is_over_reinforced = (turned.bar_area > STEEL_CAP * turned.root_area) | is_below_yield
    is_light_and_weaker = (turned.precast_density < HEAVIEST_LIGHTWEIGHT) & (turned.precast_fctd < turned.fctd)
    is_precast_weaker = (turned.precast_fcd < turned.fcd) | is_light_and_weaker
    return {
        "depth_outside_recommended": (gamma < RECOMMENDED_DEPTH[0]) | (gamma > RECOMMENDED_DEPTH[1]),
        "inclined_section_possible": (gamma <= RECOMMENDED_DEPTH[0]) | is_over_reinforced | (turned.seam_width > 0),
        "over_reinforced": is_over_reinforced,
        "many_keys": (turned.keys_along > MANY_KEYS) & ~turned.is_per_metre & ~turned.is_ductile,
        "precast_weaker": (turned.keys_along == 1) & is_precast_weaker,
        "outside_code_limits": ~np.all([limit.holds(turned) for limit in _CODE_LIMITS], axis=0),
    }


def joint_warnings(joints: Joints) -> dict[str, Flags]:
    is_plain = joints.bar_area == 0
    return {
        "below_minimum_steel": ~is_plain & (joints.bar_area < MINIMUM_STEEL * joints.root_area),
        "high_compression": key_compression(joints) > HIGH_COMPRESSION * joints.fcd * joints.root_area,
        "plain_key": is_plain & ~joints.is_short,
        "short_anchorage": joints.is_short,
        "tension": joints.compression < 0,
        "unclamped_seam": (joints.seam_width > 0) & is_plain & (joints.compression <= 0),
    }


def warning_codes(raised: Mapping[str, Flags]) -> Objects:
    """A tuple of codes for each row. Few combinations occur, so each is built once."""
    codes = [code for code in dict.fromkeys((*KEY_WARNINGS, *raised)) if code in raised]
    masks = np.sum([raised[code].astype(np.int64) << bit for bit, code in enumerate(codes)], axis=0)
    distinct, places = np.unique(masks, return_inverse=True)
    combinations = [tuple(code for bit, code in enumerate(codes) if mask >> bit & 1) for mask in distinct.tolist()]
    return objects(combinations)[places]
