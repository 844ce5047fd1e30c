"""The library: a schedule of every joint type against one of keys alone."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import keyjoint
from benchmarks.timing import Figure, seconds
from keyjoint.joint_types import FIXES
from tests.connections.joints import DEVICE, GIRDER, PLANK, WALL

ROWS, FAILING_SHARE = 100_000, 0.05
_KEYS_ALONE = (
    "id",
    "section",
    "key_height_mm",
    "key_depth_mm",
    "keys_across",
    "concrete",
    "precast_concrete",
    "bars",
    "steel",
)
# As in a building: mostly planks.
_SHARES = ((PLANK, 0.6), (GIRDER, 0.15), (WALL, 0.15), (DEVICE, 0.1))


def figures(folder: Path) -> Iterator[Figure]:
    random = np.random.default_rng(3)
    kinds, shares = zip(*_SHARES, strict=True)
    mixed = _loaded([kinds[place] for place in random.choice(len(kinds), ROWS, p=shares)], random)
    bare = _loaded([{name: PLANK[name] for name in _KEYS_ALONE} | {"shear_kn": 1}] * ROWS, random)
    checks = [partial(keyjoint.check, columns) for columns in (mixed, bare)]
    whole, alone = np.min([[seconds(check, 1) for check in checks] for _ in range(5)], axis=0)
    failing, fixed = zip(*(_failing_and_fixed(check()) for check in checks), strict=True)
    yield Figure(
        f"{ROWS:,} rows of every type against as many bare keys",
        whole / alone,
        "times as long",
        f"{whole:.2f} s against {alone:.2f} s, from lists of cells; {failing[0]:,} and {failing[1]:,} rows fail, "
        f"and {fixed[0]:,} and {fixed[1]:,} get a fix",
        at_most=2,
    )


def _loaded(joints: list[dict[str, Any]], random: np.random.Generator) -> dict[str, list[Any]]:
    """As columns. Each row is a joint of its own, and the same share of them fails."""
    columns = {
        name: [joint.get(name) for joint in joints] for name in dict.fromkeys(n for each in joints for n in each)
    }
    columns["id"] = [f"J{number}" for number in range(len(joints))]
    strength = keyjoint.check(columns, fixes=False)["strength_kn"]
    fails = np.arange(len(joints)) % round(1 / FAILING_SHARE) == 0
    used = np.where(fails, random.uniform(1.02, 1.3, len(joints)), random.uniform(0.3, 0.95, len(joints)))
    return columns | {"shear_kn": (used * strength).tolist()}


def _failing_and_fixed(results: dict[str, Any]) -> tuple[int, int]:
    fixes = [results[name] for name in FIXES]
    has_fix = np.any([each.astype(bool) if each.dtype == object else ~np.isnan(each) for each in fixes], axis=0)
    return int((results["verdict"] == "fail").sum()), int(has_fix.sum())
