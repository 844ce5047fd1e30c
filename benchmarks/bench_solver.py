"""The library: the closed form against the SciPy minimum, and what a row costs."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import keyjoint
from benchmarks.timing import Figure, seconds
from keyjoint.inputs.by_type import read_joints
from keyjoint.inputs.tables import as_table
from keyjoint.methods.calibrated.modes import solve_calibrated
from keyjoint.methods.variational.clamping import DOWEL_NORMAL, Keys, key_shear
from keyjoint.statics.directions import as_loaded, sideways
from keyjoint_examples.tower import tower

ROWS = 100_000
SCIPY_KEYS = 1_000
# Any values will do: they only make this code give a number, so that its cost is counted.
_MC2010 = {
    "mc2010_c_a": 0.4, "mc2010_mu": 0.7, "mc2010_c_r": 0.1,
    "mc2010_kappa1": 0.5, "mc2010_kappa2": 0.9, "mc2010_beta_c": 0.5,
}  # fmt: skip


def figures(folder: Path) -> Iterator[Figure]:
    keys = _one_level_keys(ROWS)
    scipy_total = seconds(lambda: _minimise(keys[:SCIPY_KEYS]), repeats=2)
    scipy_each, closed_each = scipy_total / SCIPY_KEYS, seconds(lambda: key_shear(keys)) / ROWS
    yield Figure(
        "closed form against the SciPy minimum",
        scipy_each / closed_each,
        "times as fast",
        f"one level of bars: {closed_each * 1e6:.3g} µs against {scipy_each * 1e3:.3g} ms for one SLSQP start",
        at_least=3_000,
    )

    one_level = _slabs(ROWS)
    for name, joints, fixes in (
        ("one level of bars", one_level, False),
        ("two levels of bars", one_level | {"lower_bars": "2Ø6"}, False),
        ("one level that fails, with its four fixes", _failing(_slabs(ROWS // 10)), True),
    ):
        each = _check_seconds(joints, fixes=fixes) / len(joints["id"])
        yield Figure(f"a row with {name}", each * 1e6, "µs", "validated; every mode and code; both directions")

    building = tower(ROWS).to_dict(as_series=False)
    whole = _check_seconds(building)
    yield Figure(
        f"{ROWS:,} tower rows against {SCIPY_KEYS:,} keys by the SciPy minimum",
        whole / scipy_total,
        "times as long",
        f"{whole:.2f} s from lists of cells, with every mode, every code and the fixes, against {scipy_total:.2f} s",
        at_most=1,
    )
    yield from _cost_of_calibrated(building)


def _cost_of_calibrated(building: dict[str, Any]) -> Iterator[Figure]:
    """The baseline is the tower as the variational method alone would have it, with as many rows that need fixes."""
    default, variational = (keyjoint.check(building, fixes=False, method=method) for method in (None, "variational"))
    raised = default["utilisation"] / variational["utilisation"]
    shears = {
        name: [
            None if shear is None else shear * factor
            for shear, factor in zip(building[name], raised.tolist(), strict=True)
        ]
        for name in ("shear_kn", "shear_horizontal_kn")
    }
    table, count = as_table(building)
    joints = read_joints(table, count, keyjoint.Options()).groups[0].joints
    blocks = [joints[start : start + 16_384] for start in range(0, count, 16_384)]
    turned = [each for block in blocks for each in (as_loaded(block), sideways(block))]
    field = seconds(lambda: [solve_calibrated(each, 1.25) for each in turned])
    checks = [
        partial(keyjoint.check, building),
        partial(keyjoint.check, building | shears, method="variational"),
        partial(keyjoint.check, building, method="variational"),
    ]
    both, alone, same_loads = np.min([[seconds(check, 1) for check in checks] for _ in range(5)], axis=0)
    yield Figure(
        "the default against a check with no calibrated method",
        both / (alone - field),
        "times as long",
        f"{ROWS:,} tower rows, the same 5% of them failing and fixed: {both:.2f} s against {alone:.2f} s less "
        f"{field:.2f} s for the field calibrated_kn",
        at_most=1.15,
    )
    yield Figure(
        "the default against the variational method on the same loads",
        both / same_loads,
        "times as long",
        f"by that method only {(variational['verdict'] == 'fail').mean():.1%} of the rows fail and need fixes",
    )


def _check_seconds(joints: dict[str, Any], fixes: bool = True) -> float:
    return seconds(lambda: keyjoint.check(joints, fixes=fixes, coefficients=_MC2010))


def _minimise(keys: Keys) -> None:
    columns = (keys.fc, keys.ft, keys.gamma, keys.compression, keys.upper_yield)
    for fc, ft, gamma, compression, bars in np.column_stack(columns).tolist():
        keyjoint.minimise_key(fc, ft, gamma, [(compression, 0.5), (bars, 0.5)], starts=1)


def _one_level_keys(count: int) -> Keys:
    random, middle = np.random.default_rng(1), np.full(count, 0.5)
    fc = random.uniform(12, 30, count)
    return Keys(
        fc=fc,
        ft=fc * random.uniform(0.06, 0.08, count),
        gamma=random.uniform(0.25, 0.6, count),
        compression=random.uniform(0, 1.5, count),
        compression_level=middle,
        upper_yield=random.uniform(0.2, 1.5, count),
        upper_level=middle,
        lower_yield=np.zeros(count),
        lower_level=middle / 2,
        kc=np.full(count, DOWEL_NORMAL),
    )


def _slabs(count: int) -> dict[str, Any]:
    random = np.random.default_rng(2)
    return {
        "id": [f"J{number}" for number in range(count)],
        "section": "round",
        "key_height_mm": 159,
        "key_depth_mm": random.uniform(50, 100, count),
        "keys_across": 7,
        "concrete": "C25/30",
        "bars": "2Ø6",
        "steel": "A240C",
        "compression_kn": random.uniform(0, 200, count),
        "shear_kn": random.uniform(50, 150, count),
    }


def _failing(joints: dict[str, Any]) -> dict[str, Any]:
    return joints | {"shear_kn": 1.1 * keyjoint.check(joints, fixes=False)["strength_kn"]}
