"""A design strength from each series of like tests, by EN 1990, D7.3 (docs/validation.md, A design value)."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl
from scipy.special import stdtrit

from keyjoint.arrays import Floats, number_distinct
from keyjoint.judging.governing_cases import number_joints
from keyjoint.specimens import MixedSpecimens, Specimens

FEWEST_TESTS = 4
LEAST_DEVIATION = 0.1
_FRACTILE = 0.999
_SCHEMA = {
    **dict.fromkeys(("series", "first_test", "joint_type"), pl.String()),
    "count": pl.Int64(),
    **dict.fromkeys(("mean_kn", "s", "k", "design_kn", "least_fc_mpa", "mean_fc_mpa"), pl.Float64()),
}
BASIS = (
    "Each is exp(m - k s), by EN 1990, D7.3, from the logarithms of the failure loads, with s at least "
    f"{LEAST_DEVIATION:g}. It rests on those tests alone: on their sizes, bars and loading, and on materials at "
    "least as strong. Tests of one batch do not show how concrete varies from batch to batch."
)


def design_value(failure_kn: Floats) -> tuple[float, float, float]:
    """s, k and the design strength."""
    logarithms, count = np.log(failure_kn), len(failure_kn)
    deviation = max(float(logarithms.std(ddof=1)), LEAST_DEVIATION)
    factor = float(stdtrit(count - 1, _FRACTILE) * np.sqrt(1 + 1 / count))
    return deviation, factor, float(np.exp(logarithms.mean() - factor * deviation))


def design_values(specimens: Specimens | MixedSpecimens) -> pl.DataFrame:
    """A row for each set of enough tests that share their series, their design and how they were loaded."""
    parts = specimens.parts if isinstance(specimens, MixedSpecimens) else [specimens]
    rows = [row for part in parts for row in _of_one_type(part)]
    return pl.DataFrame(rows, schema=_SCHEMA, orient="row").with_columns(pl.selectors.float().round(4))


def _of_one_type(tests: Specimens) -> Iterator[tuple[Any, ...]]:
    joints, series = tests.joints, tests.labels["series"]
    loading = [joints.compression, joints.compression_level, np.sign(joints.shear), np.sign(joints.moment)]
    sets = number_joints(joints, [number_distinct(series.tolist())[0], *loading])
    for number in np.flatnonzero(np.bincount(sets) >= FEWEST_TESTS):
        rows = np.flatnonzero(sets == number)
        loads, fc = tests.failure_kn[rows], tests.fc[rows]
        concrete = (float(fc.min()), float(fc.mean())) if fc.all() else (None, None)
        names = series[rows[0]], tests.labels["id"][rows[0]], tests.joint_type.name
        yield *names, len(rows), float(loads.mean()), *design_value(loads), *concrete
