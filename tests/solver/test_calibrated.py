"""The calibrated method, and the default that it shares with the variational one."""

import math

import numpy as np
import pytest

import keyjoint
from keyjoint.materials import class_names
from tests.solver.random_joints import random_joints, rows_of
from tests.solver.scalar_working import strengths
from tests.support.joints import slab
from tests.support.library import check_one, check_rows
from tests.support.reference import reference_rows

COUNT = 4_000
BOTH_DIRECTIONS = ("strength_kn", "strength_horizontal_kn")


@pytest.fixture(scope="module")
def joints():
    joints, random = random_joints(COUNT, seed=11), np.random.default_rng(12)
    has_no_pitch = (joints["keys_along"] == 1) | (random.random(COUNT) < 0.4)
    return joints | {
        "key_pitch_mm": np.ma.masked_where(has_no_pitch, joints["key_height_mm"] * random.uniform(1.1, 3, COUNT)),
        "shear_from": random.choice(["total", "per_metre"], COUNT),
    }


def calibrated(joints, **options):
    results = keyjoint.check(joints, method="calibrated", fixes=False, **options)
    assert "invalid" not in results["verdict"]
    return np.array([results[name] for name in BOTH_DIRECTIONS])


def assert_never_weaker(before, after):
    assert not np.any(after < before * (1 - 1e-9))
    assert not np.any(np.isnan(after) & (before > 0))
    assert np.any(after > before * 1.001), "the change made no difference at all"


@pytest.mark.parametrize("gamma_model", [1.25, 1.6])
def test_it_equals_a_separate_scalar_working(joints, gamma_model):
    seen = set()
    results = check_rows(joints, method="calibrated", fixes=False, gamma_model=gamma_model)
    for row, result in zip(rows_of(joints), results, strict=True):
        for (kn, modes), suffix in zip(strengths(row, gamma_model), ("", "_horizontal"), strict=True):
            got, mode = result[f"strength{suffix}_kn"], result[f"failure_mode{suffix}"]
            assert got == pytest.approx(math.nan if kn is None else kn, rel=1e-9, abs=1e-9, nan_ok=True), row
            assert mode in modes if isinstance(modes, set) else mode == modes
            seen.add(mode)
    assert seen == {*keyjoint.FIELDS["failure_mode_horizontal"].choices, None} - {"inner_shear"}


def test_the_papers_reinforced_and_compressed_round_joint():
    (row,) = (row for row in reference_rows("paper-table.csv") if row["id"] == "round-both")
    assert check_one(row)["calibrated_kn"] == pytest.approx(251, abs=0.5)


def test_the_default_is_the_lower_of_the_two_and_takes_its_mode(joints):
    default, *each = (
        keyjoint.check(joints, fixes=False, method=method) for method in (None, "variational", "calibrated")
    )
    for strength, mode in zip(BOTH_DIRECTIONS, ("failure_mode", "failure_mode_horizontal"), strict=True):
        assert not np.any(default[strength] > each[0][strength])
        np.testing.assert_array_equal(default[strength], np.minimum(each[0][strength], each[1][strength]))
        for one, other in (each, each[::-1]):
            decides = one[strength] < other[strength]
            assert decides.any()
            assert default[mode][decides].tolist() == one[mode][decides].tolist()
    is_doubted = [("exceeds_calibrated_value" in codes) for codes in each[0]["warnings"]]
    assert is_doubted == ((each[0]["verdict"] == "pass") & (each[1]["verdict"] != "pass")).tolist()
    assert any(is_doubted)


@pytest.mark.parametrize("column", ["concrete", "precast_concrete"])
@pytest.mark.parametrize("aggregate", ["normal", "lightweight"])
def test_a_higher_class_never_weakens(joints, column, aggregate):
    some = {name: cells[:600] for name, cells in joints.items() if not name.endswith(("cd_mpa", "ctd_mpa"))}
    some |= {"concrete": "C30/37", "aggregate": aggregate}
    by_class = np.array([calibrated(some | {column: name}) for name in class_names("en")])
    assert_never_weaker(by_class[:-1], by_class[1:])


@pytest.mark.parametrize("column", ["bars_mm2", "lower_bars_mm2", "fyd_mpa"])
def test_more_steel_never_weakens(joints, column):
    assert_never_weaker(calibrated(joints), calibrated(joints | {column: 1.3 * joints[column]}))


def test_more_anchorage_never_weakens(joints):
    random = np.random.default_rng(13)
    anchored = joints | {
        "bars_mm2": None,
        "lower_bars_mm2": None,
        "bars": random.choice(["1Ø6", "2Ø8", "1Ø16", "1Ø8+1Ø12"], COUNT),
        "lower_bars": random.choice(["-", "1Ø6", "1Ø14"], COUNT),
    }
    lengths = [(0, "straight"), (100, "straight"), (130, "straight"), (130, "hook"), (200, "hook"), (None, "hook")]
    by_length = np.array([calibrated(anchored | {"bar_anchorage_mm": mm, "bar_end": end}) for mm, end in lengths])
    assert_never_weaker(by_length[:-1], by_length[1:])


def test_a_weak_precast_member_fails_in_its_teeth_and_lowers_every_code():
    keys = {"section": "rectangular", "key_height_mm": 120, "key_width_mm": 400, "key_depth_mm": 60, "keys_along": 3}
    joint = slab(**keys, keys_across=1, concrete="C50/60", bars="2Ø12", steel="B500B")
    strong, mixed = check_one(joint), check_one(joint | {"precast_concrete": "C16/20"})
    weak = check_one(joint | {"concrete": "C16/20"})
    assert mixed["failure_mode"] == "tooth_shear"
    assert mixed["strength_kn"] == pytest.approx(weak["tooth_shear_kn"])
    assert mixed["strength_kn"] < 0.6 * strong["strength_kn"]
    for code in ("en1992_2004_kn", "en1992_2023_kn", "aci318_kn", "sp63_kn"):
        assert mixed[code] == pytest.approx(weak[code])
        assert mixed[code] < strong[code]


def test_thin_webs_between_a_single_row_of_keys_carry_its_horizontal_shear():
    plain, thin, wide = (check_one(slab(key_pitch_mm=pitch)) for pitch in (None, 185, 400))
    assert thin["strength_kn"] == plain["strength_kn"]
    assert thin["failure_mode_horizontal"] == "tooth_shear"
    assert thin["strength_horizontal_kn"] < plain["strength_horizontal_kn"] == wide["strength_horizontal_kn"]


@pytest.mark.parametrize("method", ["variational", "calibrated"])
def test_a_shear_per_metre_counts_the_keys_in_groups_of_five(method):
    long = slab(keys_across=1, keys_along=15, shear_from="per_metre")
    groups = slab(keys_across=3, keys_along=5)
    assert check_one(long, method=method)["utilisation"] == pytest.approx(
        check_one(groups, method=method)["utilisation"]
    )
