"""Moments, walls and makers' devices, where the reference connections don't reach."""

import math

import pytest

import keyjoint
from tests.connections.joints import DEVICE, GIRDER, OF_EACH_TYPE, WALL
from tests.support.library import check_one, check_rows

BARRED_WALL = WALL | {"loops": None, "locking_bar": None, "bars": "2Ø8"}
NO_BENDING_BARS = {"top_bars": None, "bottom_bars": None}


def test_each_type_passes_with_nothing_open_and_the_same_alone_as_among_others():
    together = check_rows(OF_EACH_TYPE * 2)
    assert [each["joint_index"] for each in together] == [1, 2, 3, 4] * 2
    for joint, result in zip(OF_EACH_TYPE, together, strict=False):
        assert (result["verdict"], result["checked_as"]) == ("pass", joint["joint_type"])
        assert not set(result["warnings"]) & set(keyjoint.OPEN_WARNINGS)
        assert result["utilisation"] == check_one(joint)["utilisation"]


def test_load_cases_that_differ_in_their_moment_are_one_joint():
    results = check_rows([GIRDER, GIRDER | {"moment_knm": 211}])
    assert [(each["joint_index"], each["governing_case"]) for each in results] == [(1, False), (1, True)]


@pytest.mark.parametrize("joint_type", ["girder_end", "key"])
def test_a_moment_with_no_bars_on_its_side_fails(joint_type):
    result = check_one(GIRDER | {"joint_type": joint_type, "bottom_bars": None, "moment_knm": -1})
    assert (result["verdict"], result["failure_mode"], result["bending_knm"]) == ("fail", "bending", 0)
    assert "needs bottom_bars" in result["message"]


def test_a_moment_that_nothing_is_checked_for_stays_open():
    for joint in (GIRDER | NO_BENDING_BARS | {"joint_type": "key"}, WALL, DEVICE):
        large, slight = (check_one(joint | {"moment_knm": moment}) for moment in (210, 0.49))
        assert large["verdict"] == "pass"
        assert "moment_not_checked" in large["warnings"]
        assert "moment_not_checked" not in slight["warnings"]
    assert check_one(GIRDER | NO_BENDING_BARS)["verdict"] == "fail"


def test_a_moment_in_both_senses_and_bars_of_their_own_grade():
    result = check_one(GIRDER | {"moment_knm": "±60", "bottom_bars": "2Ø16 A400C"})
    assert result["utilisation"] == pytest.approx(60 / (2 * math.pi * 8**2 * 364 * 400 / 1e6))


@pytest.mark.parametrize("joint", [WALL, WALL | {"loops": "Ø6@600"}, BARRED_WALL])
def test_a_walls_shear_gets_the_same_verdict_as_a_total_and_for_each_metre(joint):
    assert check_one(joint | {"shear_from": "per_metre"})["utilisation"] == check_one(joint)["utilisation"]


def test_all_of_a_walls_keys_count_only_where_it_is_ductile():
    """0.02 x 20 x 3000 x 120 is 144 kN, or 33.1 mm2 in each of the ten keys."""
    bearing = 20 * 30 * 120 / 1000
    ductile, brittle = (check_one(BARRED_WALL | {"bars": None, "bars_mm2": area}) for area in (33.2, 33.0))
    assert ductile["bearing_kn"] == pytest.approx(10 * bearing)
    assert brittle["bearing_kn"] == pytest.approx((1 + 0.95 * math.log(10)) * bearing)


def test_the_eurocode_limits_a_wall_unless_a_method_is_given():
    heavy = BARRED_WALL | {"bars": "2Ø6", "seam_width_mm": 10}
    usual, given = (check_one(heavy, method=method) for method in (None, ("variational", "calibrated")))
    assert (usual["governing_method"], usual["strength_kn"]) == ("en1992_2004", usual["en1992_2004_kn"])
    assert given["strength_kn"] > usual["strength_kn"]


@pytest.mark.parametrize(
    ("changes", "why"), [({"locking_bar": None}, "no locking_bar"), ({"loop_overlap_mm": 27}, "11 mm")]
)
def test_loops_that_are_not_locked_carry_nothing(changes, why):
    result = check_one(WALL | changes)
    assert (result["verdict"], result["loop_kn"]) == ("fail", 0)
    assert why in result["message"]


def test_short_legs_limit_a_pair():
    bond = 2.25 * 0.7 * 0.3 * 30 ** (2 / 3) / 1.5
    result = check_one(WALL | {"bar_anchorage_mm": 100})
    assert result["loop_kn"] == pytest.approx(2 * math.pi * 8 * 100 * bond / 1000)
    assert "short_anchorage" in result["warnings"]


def test_devices_at_a_spacing_are_its_whole_spacings():
    result = check_one(DEVICE | {"units": None, "unit_spacing_mm": 400, "joint_length_mm": 2950, "shear_kn": -50})
    assert (result["strength_kn"], result["strength_horizontal_kn"]) == pytest.approx((7 * 14.5, 7 * 3.2))
    assert result["utilisation"] == pytest.approx(50 / 7 / 14.5)


@pytest.mark.parametrize(
    ("column", "load"),
    [("shear", {}), ("horizontal", {"shear_horizontal_kn": 1}), ("tension", {"compression_kn": -1})],
)
@pytest.mark.parametrize("cell", [None, 0])
def test_a_force_with_no_declared_strength_is_not_covered(column, load, cell):
    result = check_one(DEVICE | load | {f"declared_{column}_kn": cell})
    assert result["verdict"] == "not_covered"
    assert f"declared_{column}_kn" in result["message"]


def test_a_device_needs_no_coefficients_of_a_code():
    assert check_one(DEVICE, method="mc2010")["verdict"] == "pass"
