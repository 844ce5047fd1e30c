"""What must hold for any joint, on seeded random ones."""

from itertools import pairwise

import numpy as np
import pytest

import keyjoint
from keyjoint.judging.warning_rules import KEY_WARNINGS
from keyjoint.materials import class_names
from keyjoint.statics.failure_modes import KEY_MODES
from tests.solver.random_joints import AREAS_AND_FORCES, LENGTHS, extreme_joints, random_joints, rows_of
from tests.solver.test_codes import MC2010
from tests.solver.test_minimum import unit_key

COUNT = 8_000
STRENGTHS = [name for name, field in keyjoint.FIELDS.items() if field.unit == "kN" and not name.startswith("fix_")]
CODE_STRENGTHS = ["en1992_2004_kn", "en1992_2023_kn", "mc2010_kn", "aci318_kn", "sp63_kn"]
BOTH_DIRECTIONS = ["strength_kn", "strength_horizontal_kn"]


def solve(joints, **options):
    results = keyjoint.check(joints, fixes=False, coefficients=MC2010, **options)
    assert "invalid" not in results["verdict"]
    return results


def assert_never_weaker(before, after, names):
    for name in names:
        assert not np.any(after[name] < before[name] * (1 - 1e-9)), name
        assert not np.any(np.isnan(after[name]) & (before[name] > 0)), name
    assert np.any(after[names[0]] > before[names[0]] * 1.001), "the change made no difference at all"


@pytest.fixture(scope="module")
def joints():
    return random_joints(COUNT, seed=1)


@pytest.fixture(scope="module")
def results(joints):
    return solve(joints)


def test_the_random_joints_reach_every_mode_surface_and_warning(results):
    assert set(results["failure_mode"]) == {*KEY_MODES, None}
    assert set(results["surface"]) == {*keyjoint.FIELDS["surface"].choices, None}
    needing_other_inputs = {"exceeds_variational_value", "exceeds_calibrated_value", "short_anchorage"}
    assert set().union(*results["warnings"]) == {*KEY_WARNINGS, "keys_may_hang_a_plank"} - needing_other_inputs


@pytest.mark.parametrize("draw", [random_joints, extreme_joints])
def test_no_valid_row_gives_nan_or_a_negative_strength(draw):
    results = keyjoint.check(draw(COUNT, seed=2), fixes=False, coefficients=MC2010)
    is_valid = results["verdict"] != "invalid"
    assert is_valid.mean() > 0.5
    for name, mode in zip(BOTH_DIRECTIONS, ("failure_mode", "failure_mode_horizontal"), strict=True):
        is_covered = np.not_equal(results[mode], None)
        assert np.array_equal(results[name] >= 0, is_covered)
    for name in CODE_STRENGTHS:
        assert np.array_equal(results[name] >= 0, is_valid), name
    for name in (*STRENGTHS, "utilisation", "k", "shear_zone", "alpha_deg", "beta_deg"):
        assert not np.isinf(results[name]).any(), name
    assert not any(np.any(results[name] < 0) for name in STRENGTHS)

    has_no_value = is_valid & np.isnan(results["strength_kn"])
    assert np.all(results["key_depth_mm"][has_no_value] > results["key_height_mm"][has_no_value] / 2)


def test_fixes_survive_the_ends_of_every_range():
    results = keyjoint.check(extreme_joints(300, seed=3))
    for name in ("fix_compression_kn", "fix_key_depth_mm"):
        assert np.isfinite(results[name]).any()
        assert not np.isinf(results[name]).any()


def test_twice_the_size_is_four_times_as_strong_but_for_the_calibrated_size_effect(joints):
    doubled = {name: 2 * joints[name] for name in LENGTHS} | {name: 4 * joints[name] for name in AREAS_AND_FORCES}
    results, scaled = (solve(each, method="variational") for each in (joints, joints | doubled))
    for name in set(STRENGTHS) - {"calibrated_kn", "tooth_shear_kn"}:
        np.testing.assert_allclose(scaled[name], 4 * results[name], rtol=1e-9, err_msg=name)
    for name in ("verdict", "failure_mode", "failure_mode_horizontal"):
        assert scaled[name].tolist() == results[name].tolist()
    by_size = {"exceeds_calibrated_value", "outside_code_limits"}
    assert [set(codes) - by_size for codes in scaled["warnings"]] == [
        set(codes) - by_size for codes in results["warnings"]
    ]
    assert_never_weaker({"kn": scaled["calibrated_kn"]}, {"kn": 4 * results["calibrated_kn"]}, ["kn"])


@pytest.mark.parametrize("factor", [1.02, 1.5])
def test_stronger_concrete_never_weakens(joints, results, factor):
    stronger = solve(joints | {name: factor * joints[name] for name in ("fcd_mpa", "fctd_mpa")})
    assert_never_weaker(results, stronger, BOTH_DIRECTIONS + CODE_STRENGTHS)


@pytest.mark.parametrize("basis", ["en", "dbn"])
def test_a_higher_class_never_weakens(basis):
    joints = {
        name: values for name, values in random_joints(1_500, seed=4).items() if name not in ("fcd_mpa", "fctd_mpa")
    }
    by_class = [solve(joints | {"concrete": name}, basis=basis) for name in class_names(basis)]
    for lower, higher in pairwise(by_class):
        assert_never_weaker(lower, higher, BOTH_DIRECTIONS)


@pytest.mark.parametrize("factor", [1.02, 2])
def test_more_steel_in_a_single_level_never_weakens(joints, factor):
    single = joints | {"lower_bars_mm2": 0}
    more = single | {"bars_mm2": factor * joints["bars_mm2"] + 0.1}
    assert_never_weaker(solve(single), solve(more), [*BOTH_DIRECTIONS, "key_shear_kn", "inner_shear_kn"])


def test_low_bars_keep_a_peak_that_comes_well_before_yield():
    key = unit_key(37.6, 1.74, 0.2, 2.75, level=0.565, bar_level=0.167, fyd_mpa=500)
    strength = solve(key | {"bars_mm2": np.linspace(0, 100, 101)})["key_shear_kn"]
    assert strength[-1] == pytest.approx(strength.max(), rel=1e-9)
    assert strength[40] == pytest.approx(strength[-1], rel=1e-9)


def test_adding_a_lower_level_never_weakens_under_downward_shear(joints):
    downward = joints | {"shear_kn": np.abs(joints["shear_kn"])}
    without = solve(downward | {"lower_bars_mm2": 0})
    assert_never_weaker(without, solve(downward), ["strength_kn", "key_shear_kn", "inner_shear_kn"])


def test_a_round_key_with_a_symmetric_spatial_cage_is_equally_strong_both_ways(joints):
    keys = joints["keys_across"] * joints["keys_along"]
    bars = joints["key_height_mm"] ** 2 * np.random.default_rng(5).uniform(1e-4, 8e-3, COUNT)
    cage = {"cage": "spatial", "bars_mm2": bars, "lower_bars_mm2": bars, "bar_level": 1 - joints["lower_bar_level"]}
    single = {"section": "round", "key_width_mm": None, "keys_across": 1, "keys_along": 1, "joint_area_mm2": None}
    central = {"compression_kn": joints["compression_kn"] / keys, "compression_level": 0.5, "face_angle_deg": 0}
    results = solve(joints | cage | single | central)
    assert np.mean(results["strength_kn"] > 0) > 0.7
    np.testing.assert_allclose(results["strength_horizontal_kn"], results["strength_kn"], rtol=1e-7)


def test_a_rows_result_does_not_depend_on_the_other_rows(joints, results):
    fields = [name for name in keyjoint.FIELDS if name not in ("index", "row", "joint_index")]
    order = np.random.default_rng(6).permutation(COUNT)
    shuffled = solve(
        {name: np.ma.concatenate([values[order]] * 3) for name, values in joints.items()}
        | {"storey": np.arange(3 * COUNT)}
    )
    for name in fields:
        np.testing.assert_array_equal(shuffled[name][-COUNT:], results[name][order], err_msg=name)
    for row, joint in enumerate(rows_of(joints)[:80]):
        alone = solve([joint])
        for name in fields:
            np.testing.assert_array_equal(alone[name], results[name][row : row + 1], err_msg=name)
