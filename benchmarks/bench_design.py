"""A design against a plain check of all its pairs of a joint and a detail."""

import multiprocessing
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

import keyjoint
from benchmarks.peaks import peak_megabytes
from benchmarks.timing import Figure, seconds
from keyjoint.detail_choice.choosing import choose
from keyjoint.detail_choice.details import Detail, details_of
from keyjoint.detail_choice.limits import Limits
from keyjoint.detail_choice.pairs import Pairs

JOINTS, CASES, MAX_DETAILS = 5_000, 8, 5
TANGLED_DETAILS, TIME_LIMIT = 1_000, 5
DETAILS = {
    "key": {
        "bars": ["none", "1Ø6", "1Ø8", "2Ø8", "2Ø10"],
        "concrete": ["C20/25", "C25/30", "C35/45", "C45/55"],
        "key_depth_mm": [50, 70],
        "steel": "B500B",
        "cost": {
            "base": 2.0,
            "bars": [0, 0.9, 1.3, 2.1, 3.2],
            "concrete": [0, 0.25, 0.7, 1.25],
            "key_depth_mm": [0, 0.35],
        },
    }
}


def figures(folder: Path) -> Iterator[Figure]:
    joints, details = _building(), details_of(DETAILS)
    plain = seconds(lambda: [keyjoint.check(joints | dict(each.cells), fixes=False) for each in details], repeats=1)
    for name, same in (("", None), (", one concrete on each of 25 storeys", "concrete=storey")):
        # In a process of its own, so that the memory is the design's alone.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            taken, megabytes, summary = pool.submit(_design, same).result()
        assert summary["is_optimal"]
        yield Figure(
            f"{JOINTS:,} joints of {CASES} load cases, {MAX_DETAILS} of {len(details)} details{name}",
            taken / plain,
            "times a check of all pairs",
            f"{taken:.1f} s, with one detail more and fewer and the fresh check, against {plain:.1f} s with no fixes; "
            f"{summary['unserved_joints']} joints unserved",
            at_most=None if same else 1.5,
        )
        yield Figure("its peak memory", megabytes, "MB", at_most=None if same else 1_000)
    for count, most in ((2_000, 1_000), (20_000, 2_000)):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            taken, megabytes = pool.submit(_tangled_search, count).result()
        name = f"{count:,} joints with {TANGLED_DETAILS:,} details, of which few beat another"
        yield Figure(f"{name}: the search, over its time limit", taken / TIME_LIMIT, at_most=1.1)
        yield Figure("its peak memory", megabytes, "MB", at_most=most)


def _design(same: str | None) -> tuple[float, float, dict[str, Any]]:
    joints, start = _building(), time.perf_counter()
    summary = keyjoint.design(joints, DETAILS, max_details=MAX_DETAILS, same=same, time_limit=600).summary
    taken = time.perf_counter() - start
    return taken, peak_megabytes(), summary


def _tangled_search(count: int) -> tuple[float, float]:
    """Each joint needs three strengths, and each detail has them in its own proportions."""
    random = np.random.default_rng(0)
    strengths = np.vstack([random.uniform(0.2, 1, (TANGLED_DETAILS - 1, 3)), np.ones(3)])
    used = np.array([(needs / strengths).max(axis=1) for needs in random.uniform(0, 1, (count, 3)) ** 2])
    details = [Detail(str(place), {}, float(each.sum() ** 2), "") for place, each in enumerate(strengths)]
    joints, no_ties = np.arange(count), np.empty((count, 0), dtype=object)
    amounts, names = np.ones((*used.shape, 4), dtype=np.float32), np.full((count, 3), "", dtype=object)
    pairs = Pairs(joints, joints, np.full(count, True), used, amounts, names, no_ties, no_ties)
    start = time.perf_counter()
    _, account = choose(pairs, details, Limits(MAX_DETAILS, time_limit=TIME_LIMIT))
    assert account["joints"] == count
    return time.perf_counter() - start, peak_megabytes()


def _building() -> dict[str, Any]:
    """No two joints have the same forces, so nothing is saved by their repeating."""
    random, rows = np.random.default_rng(11), JOINTS * CASES
    height, keys = random.choice([125, 150, 159, 185], JOINTS), random.integers(3, 9, JOINTS)
    load = np.repeat(keys * (height / 150) ** 2 * random.uniform(4, 32, JOINTS), CASES)
    return {
        "id": np.repeat([f"J{number}" for number in range(JOINTS)], CASES).astype(object),
        "storey": np.repeat([f"L{number % 25:02}" for number in range(JOINTS)], CASES).astype(object),
        "section": "round",
        "key_height_mm": np.repeat(height, CASES),
        "keys_across": np.repeat(keys, CASES),
        "compression_kn": load * random.uniform(-0.1, 0.8, rows),
        "shear_kn": load * random.uniform(0.4, 1, rows),
        "shear_horizontal_kn": load * random.uniform(0, 0.3, rows) * (random.random(rows) < 0.5),
    }
