"""The failure modes, and the rules for them that both plasticity methods share (docs/method.md, Failure modes)."""

import numpy as np

from keyjoint.arrays import Counts, Flags, Floats, Integers, Megapascals, Millimetres, Newtons, SquareMillimetres
from keyjoint.joints import Joints

KEY_MODES = {
    "key_shear": "The key shears off at its root, along a tension crack and a shear band.",
    "inner_shear": "The key shears along a surface that runs through the key itself.",
    "bearing": "The concrete crushes on the key's loaded face.",
    "seam_shear": "The strut across the grouted seam crushes.",
    "sliding": "The sloped faces slide, and push the joint open.",
    "separation": "The tension is more than the bars can hold.",
    "over_compression": "The compression alone crushes the keys.",
    "tooth_shear": "The precast tooth between two keys shears off at its root.",
}
# Those of the variational method.
STRENGTH_MODES = ("key_shear", "inner_shear", "bearing", "seam_shear", "sliding")
# An array holds a mode as its place in KEY_MODES.
MODE_PLACES = {name: place for place, name in enumerate(KEY_MODES)}
SEPARATION, OVER_COMPRESSION, NOT_COVERED = MODE_PLACES["separation"], MODE_PLACES["over_compression"], -1

STEEL_CAP = 0.01
FRICTION = 0.6
PLAIN_DEPTH_LIMIT = 0.5
PLAIN_CLAMPING_MPA = 0.1
KEYS_IN_A_GROUP = 5


def weakest_mode(
    joints: Joints, names: tuple[str, ...], by_mode: Newtons, bars: Newtons
) -> tuple[Newtons, Integers, Newtons]:
    """Strength, mode, and the strengths by mode, which are NaN where the joint is lost or not covered.

    `by_mode` has a column for each of `names`. `bars` is the force of one key's bars that the method counts.
    """
    places = np.array([MODE_PLACES[name] for name in names])
    weakest = np.argmin(np.where(np.isnan(by_mode), np.inf, by_mode), axis=1)
    strength, mode = by_mode[np.arange(len(joints)), weakest], places[weakest]
    for holds, value, place in (
        (is_outside_method(joints, bars), np.nan, NOT_COVERED),
        (is_over_compressed(joints), 0, OVER_COMPRESSION),
        (is_separated(joints, bars), 0, SEPARATION),  # last, so that it wins
    ):
        if holds.any():
            strength[holds], mode[holds], by_mode[holds] = value, place, np.nan
    return strength, mode, by_mode


def effective_keys(across: Counts, along: Counts) -> Floats:
    """Keys that share the shear; those in line are loaded unevenly (Dovzhenko et al., eq. 2)."""
    return across * (1 + 0.95 * np.log(along))


def sharing_keys(joints: Joints) -> Floats:
    """n_eff. A shear per metre already holds the uneven share along the joint, so its keys count in small groups."""
    group = np.where(joints.is_per_metre, np.minimum(joints.keys_along, KEYS_IN_A_GROUP), joints.keys_along)
    group = np.where(joints.is_ductile, 1, group)
    return effective_keys(joints.keys_across, group) * (joints.keys_along / group)


def effective_width(joints: Joints) -> Millimetres:
    """b_eff: 2d/3 for a round key (Dovzhenko et al., eq. 1), and on towards b as an oval key lengthens."""
    short, long = np.minimum(joints.height, joints.width), np.maximum(joints.height, joints.width)
    return joints.width * (1 - (joints.is_round | joints.is_oval) * short / (3 * long))


def sheared_area(joints: Joints) -> SquareMillimetres:
    """n_eff b_eff h, which turns a key's shear stress into the joint's strength."""
    return sharing_keys(joints) * effective_width(joints) * joints.height


def bar_force(joints: Joints) -> Newtons:
    """S: one key's counted bars at yield."""
    return np.minimum(joints.bar_area, STEEL_CAP * joints.root_area) * joints.fyd


def key_compression(joints: Joints) -> Newtons:
    """N1. Compression spreads over the whole interface where that is given; tension stays on the keys."""
    is_spread = (joints.compression > 0) & ~np.isnan(joints.joint_area)
    if not is_spread.any():
        return joints.compression * (1 / joints.keys)
    return joints.compression * np.where(is_spread, joints.root_area / joints.joint_area, 1 / joints.keys)


def bearing(joints: Joints) -> Newtons:
    """The weaker concrete crushes over the key's depth and true width."""
    return sharing_keys(joints) * joints.bearing_fcd * joints.depth * joints.width


def seam_clamping(joints: Joints, fc: Megapascals | None = None, bars: Newtons | None = None) -> Floats:
    """p in MPa: all of the key's compression, plus as much of the bars as keeps it within fc/2.

    Here and below, `fc` is the infill's fcd and `bars` is S, unless a method counts them otherwise.
    """
    area = effective_width(joints) * joints.height
    compression = key_compression(joints) / area
    room = (joints.fcd if fc is None else fc) / 2 - compression
    return compression + np.clip(room, 0, _counted(joints, bars) / area)


def seam_stress(joints: Joints, fc: Megapascals | None = None, bars: Newtons | None = None) -> Floats:
    """A strut with no tension across the seam, in MPa on b_eff h."""
    fc = joints.fcd if fc is None else fc
    p = seam_clamping(joints, fc, bars)
    half_arm = fc * joints.seam_width / joints.height / 2
    stress = np.sqrt(half_arm**2 + np.maximum(p * (fc - p), 0)) - half_arm
    return np.where(joints.seam_width > 0, stress, np.nan)


def closing_force(joints: Joints, bars: Newtons | None = None) -> Newtons:
    """N + n S: all that holds the joint shut."""
    return joints.compression + joints.keys * _counted(joints, bars)


def sliding(joints: Joints) -> Newtons:
    """Faces steeper than the angle of friction hold only while they are clamped."""
    excess = np.radians(joints.face_angle) - np.arctan(FRICTION)
    slope = np.tan(excess, out=np.full(len(joints), np.nan), where=excess > 0)
    return np.maximum(closing_force(joints), 0) / slope


def is_separated(joints: Joints, bars: Newtons | None = None) -> Flags:
    return closing_force(joints, bars) < 0


def is_over_compressed(joints: Joints) -> Flags:
    return key_compression(joints) >= joints.fcd * joints.root_area


def is_outside_method(joints: Joints, bars: Newtons | None = None) -> Flags:
    """The papers give no strength for a plain, uncompressed key deeper than half its height."""
    is_unclamped = key_compression(joints) + _counted(joints, bars) < PLAIN_CLAMPING_MPA * joints.root_area
    return is_unclamped & (joints.depth > PLAIN_DEPTH_LIMIT * joints.height)


def _counted(joints: Joints, bars: Newtons | None) -> Newtons:
    return bar_force(joints) if bars is None else bars
