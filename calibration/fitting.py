"""Least squares on the logarithm of the failure load over the strength, on the mean basis."""

from dataclasses import astuple

import numpy as np
from scipy.optimize import least_squares

from keyjoint.arrays import Floats
from keyjoint.joints import Joints
from keyjoint.materials.anchorage import anchored
from keyjoint.methods.calibrated.modes import FITTED, Constants, solve_calibrated
from keyjoint.specimens import Specimens
from keyjoint.statics.directions import as_loaded

# Far from the constants in use, so that agreeing with them is a finding.
START = Constants(full_height=200, key_exponent=0.25, tension_share=0.5, seam_share=0.9, seam_exponent=0.1)
_BOUNDS = Constants(20, 0, 0, 0.1, 0), Constants(2000, 1, 1.5, 1.5, 1)
_LEAST_CLEARANCE = 1.05


def ratios(joints: Joints, constants: Constants, gamma_model: float = 1.0) -> Floats:
    """NaN where the method gives no strength."""
    strength = solve_calibrated(as_loaded(anchored(joints)), gamma_model, constants).strength
    return np.abs(joints.shear) / np.where(strength > 0, strength, np.nan)


def fit(joints: Joints) -> Constants:
    joints = joints[~np.isnan(ratios(joints, FITTED))]

    def misfit(values: Floats) -> Floats:
        return np.log(np.nan_to_num(ratios(joints, Constants(*values)), nan=1e3))

    bounds = [astuple(each) for each in _BOUNDS]
    return Constants(*least_squares(misfit, astuple(START), bounds=bounds, x_scale=astuple(START)).x.tolist())


def held_out_ratios(specimens: Specimens) -> Floats:
    """Each test's ratio by constants that were fitted without its whole series. Tests of one series are too alike."""
    joints, series = specimens.on_basis("mean"), specimens.labels["series"]
    found = np.full(len(joints), np.nan)
    for name in dict.fromkeys(series):
        found[series == name] = ratios(joints[series == name], fit(joints[series != name]))
    return found


def least_model_factor(specimens: Specimens, constants: Constants) -> float | None:
    """To a hundredth: with it, every test clears its design strength by 5%. None if no factor up to 3 does that."""
    joints = specimens.on_basis("design")
    factors = (hundredths / 100 for hundredths in range(100, 301))
    return next((each for each in factors if not np.any(ratios(joints, constants, each) < _LEAST_CLEARANCE)), None)
