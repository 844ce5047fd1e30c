"""Fixes against brute force: every candidate is written into the rows and checked as a user would."""

import math

import numpy as np
import pytest

import keyjoint
from keyjoint.materials import class_names
from keyjoint.materials.bars import standard_sets
from keyjoint.materials.concrete import LIGHTWEIGHT_CLASSES
from tests.solver.random_joints import random_joints, rows_of
from tests.support.joints import slab
from tests.support.library import check_one, check_rows

FIXES = ("fix_bars", "fix_concrete", "fix_compression_kn", "fix_key_depth_mm")
SHEARS = ("shear_kn", "shear_horizontal_kn")


def fixes(result):
    return {name: None if result[name] != result[name] else result[name] for name in FIXES}


def failing_joints(method, count=20):
    """Each is three load cases, of which the worst is overloaded by up to 40%. Small, to keep brute force quick."""
    random = np.random.default_rng(2)
    designs = [row for row in rows_of(random_joints(600, seed=1)) if crushing_kn(row) < 1_500][:count]
    for design in designs:
        cases = [
            design
            | {name: design[name] * random.uniform(0.3, 1.1) for name in ("compression_kn", "shear_horizontal_kn")}
            | {"shear_kn": design["shear_kn"] * random.uniform(-0.6, 1), "compression_level": random.uniform(0.2, 0.8)}
            for _ in range(3)
        ]
        used = np.nan_to_num(keyjoint.check(cases, method=method, fixes=False)["utilisation"]).max()
        factor = random.uniform(1.01, 1.4) / used if used else 1
        yield [case | {name: factor * case[name] for name in SHEARS} for case in cases]


def crushing_kn(row):
    roots = row["key_height_mm"] * row["key_width_mm"] * row["keys_across"] * row["keys_along"]
    return row["fcd_mpa"] * (row["joint_area_mm2"] or roots) / 1000


def first_passing(cases, candidates, changes, method):
    """A candidate that one load case fails is not tried on the others."""
    for case in cases:
        verdicts = keyjoint.check(case | changes(case, candidates), method=method, fixes=False)["verdict"]
        if not (candidates := [each for each, verdict in zip(candidates, verdicts, strict=True) if verdict == "pass"]):
            return None
    return candidates[0]


def with_floor(case, floors):
    return {"compression_kn": np.fmax(floors, case["compression_kn"])}


def brute_force(cases, method):
    sets, classes = list(standard_sets()), class_names("en")
    if cases[0]["aggregate"] == "lightweight":
        classes = LIGHTWEIGHT_CLASSES
    floors = np.arange(math.floor(min(case["compression_kn"] for case in cases)), crushing_kn(cases[0]) + 1)
    depths = sorted(range(5, 1000, 5), key=lambda depth: abs(depth - cases[0]["key_depth_mm"]))
    searches = {
        "fix_bars": (sets, lambda _, tried: {"bars": tried, "bars_mm2": None}),
        "fix_concrete": (classes, lambda _, tried: {"concrete": tried, "fcd_mpa": None, "fctd_mpa": None}),
        "fix_compression_kn": (floors, with_floor),
        "fix_key_depth_mm": (depths, lambda _, tried: {"key_depth_mm": tried}),
    }
    return {name: first_passing(cases, *search, method) for name, search in searches.items()}


@pytest.mark.parametrize("method", ["variational", "variational,calibrated", "sp63", "variational,en1992_2023,aci318"])
def test_each_fix_is_the_least_that_passes_all_load_cases(method):
    joints = list(failing_joints(method))
    results = check_rows([joint[case] for case in range(3) for joint in joints], method=method)
    found = set()
    for number, cases in enumerate(joints):
        own = results[number :: len(joints)]
        assert any(row["verdict"] in ("fail", "not_covered") for row in own)
        expected = brute_force(cases, method)
        assert [fixes(row) for row in own] == [expected] * 3, cases
        found |= {(name, value is None) for name, value in expected.items()}
    # Each fix must work for some joints and not for others, except that bars play no part in SP 63.
    assert len(found) == 2 * len(FIXES) - (method == "sp63")


@pytest.mark.parametrize("method", ["variational,calibrated", "sp63"])
@pytest.mark.parametrize(
    "other",
    [
        {"shear_kn": 395, "compression_kn": 10},
        {"shear_kn": 380, "shear_horizontal_kn": 170},
        {"shear_kn": 390, "compression_level": 0.3},
        {"shear_kn": -390},
        {"shear_kn": 390, "shear_from": None},
    ],
)
def test_the_least_compression_heeds_a_load_case_with_a_smaller_shear(method, other):
    first = slab(keys_across=1, keys_along=8, bar_level=0.7, compression_kn=20, shear_from="per_metre")
    first |= {"shear_kn": 400, "shear_horizontal_kn": 0, "compression_level": 0.5}
    factor = 1.1 / check_one(first, method=method)["utilisation"]
    cases = [case | {name: factor * case[name] for name in SHEARS} for case in (first, first | other)]
    expected = first_passing(cases, np.arange(10.0, 1_500), with_floor, method)
    assert expected is not None
    assert [row["fix_compression_kn"] for row in check_rows(cases, method=method)] == [expected] * 2


def test_bar_sets_go_from_the_smallest_area():
    assert list(standard_sets())[:6] == ["1Ø6", "1Ø8", "2Ø6", "1Ø10", "3Ø6", "2Ø8"]


@pytest.mark.parametrize(
    ("changes", "basis", "grade"),
    [({"bars": None}, "en", "B500B"), ({"bars": None}, "dbn", "A500C"), ({"bars": "2Ø6 A240C"}, "en", "A240C")],
)
def test_a_fix_names_a_grade_where_the_row_would_have_none(changes, basis, grade):
    joint = slab(steel=None, shear_kn=345, **changes)
    fix = check_one(joint, basis=basis)["fix_bars"]
    assert fix.split()[1:] == [grade]
    assert check_one(joint | {"bars": fix}, basis=basis)["verdict"] == "pass"


@pytest.mark.parametrize(("length", "end"), [(120, "straight"), (120, "hook"), (250, "straight"), (90, "hook")])
@pytest.mark.parametrize("bars", ["1Ø6", "1Ø32"])
def test_a_bar_set_respects_the_anchorage(bars, length, end):
    joint = slab(bars=bars, steel="B500B", compression_kn=20, bar_anchorage_mm=length, bar_end=end, shear_kn=300)
    sets = list(standard_sets())
    expected = first_passing([joint], sets, lambda _, tried: {"bars": tried}, None)
    assert (expected is None) == (length < 100)
    assert check_one(joint)["fix_bars"] == expected


def test_a_lightweight_infill_gets_a_lightweight_class():
    joint = slab(concrete="LC25/28", shear_kn=340)
    fix = check_one(joint)["fix_concrete"]
    assert (fix[:2], check_one(joint | {"concrete": fix})["verdict"]) == ("LC", "pass")


def test_the_least_compression_may_be_a_smaller_tension():
    joint = slab(compression_kn=-200, shear_kn=120)
    fix = check_one(joint)["fix_compression_kn"]
    assert -200 < fix < 0
    assert keyjoint.check(joint | {"compression_kn": [fix - 1, fix]})["verdict"].tolist() == ["fail", "pass"]


def test_a_key_that_is_not_covered_gets_fixes():
    result = check_one(slab(bars=None, compression_kn=0, key_depth_mm=100, shear_kn=100))
    assert result["verdict"] == "not_covered"
    # 0.1 MPa on seven roots is 13.9 kN, and half the height is 79.5 mm.
    assert fixes(result) == dict(zip(FIXES, ("1Ø6", None, 14, 75), strict=True))


@pytest.mark.parametrize(
    ("rows", "options"),
    [
        pytest.param([slab()], {}, id="passes"),
        pytest.param([slab(shear_kn=90_000)], {}, id="hopeless"),
        pytest.param([slab(shear_kn=480), slab(shear_kn="?")], {}, id="an unreadable load case"),
        pytest.param([slab(shear_kn=480)], {"fixes": False}, id="not asked for"),
    ],
)
def test_no_fix(rows, options):
    assert all(fixes(result) == dict.fromkeys(FIXES) for result in check_rows(rows, **options))
