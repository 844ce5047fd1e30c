"""Modes, directions, verdicts and warnings, one rule at a time."""

import math

import pytest

import keyjoint
from keyjoint.judging.warning_rules import KEY_WARNINGS
from tests.support.library import check_one

# The root is 20,000 mm2 and the bars yield at 16 kN. It passes with no warning.
KEY = {
    "id": "K",
    "section": "rectangular",
    "key_height_mm": 100,
    "key_width_mm": 200,
    "key_depth_mm": 40,
    "fcd_mpa": 20,
    "fctd_mpa": 1.4,
    "bars_mm2": 40,
    "fyd_mpa": 400,
    "shear_kn": 10,
}


def key(**changes):
    return check_one(KEY | changes, method="variational")


@pytest.mark.parametrize(
    ("mode", "changes", "kn"),
    [
        ("bearing", {"key_depth_mm": 10}, 20 * 10 * 200 / 1000),
        ("bearing", {"key_depth_mm": 10, "precast_fcd_mpa": 12, "keys_along": 3}, 24 * (1 + 0.95 * math.log(3))),
        ("bearing", {"key_depth_mm": 10, "precast_fcd_mpa": 40, "section": "oval"}, 40),
        ("seam_shear", {"seam_width_mm": 50}, 20 * (math.sqrt(5**2 + 0.8 * 19.2) - 5)),
        ("seam_shear", {"seam_width_mm": 50, "bars_mm2": 0}, 0),
        ("sliding", {"face_angle_deg": 51, "compression_kn": -4}, 12 / math.tan(math.radians(51) - math.atan(0.6))),
        ("separation", {"compression_kn": -16.01}, 0),
        ("over_compression", {"compression_kn": 400}, 0),
    ],
)
def test_worked_modes(mode, changes, kn):
    result = key(**changes)
    assert (result["failure_mode"], result["strength_kn"]) == (mode, pytest.approx(kn))


def test_modes_that_do_not_apply_are_empty():
    gentle, crushed = key(face_angle_deg=30), key(compression_kn=400)
    assert all(math.isnan(gentle[name]) for name in ("seam_shear_kn", "sliding_kn"))
    assert all(math.isnan(crushed[name]) for name in ("key_shear_kn", "inner_shear_kn", "bearing_kn", "k"))


def test_steel_counts_up_to_one_percent():
    assert key(bars_mm2=190)["strength_kn"] < key(bars_mm2=200)["strength_kn"] == key(bars_mm2=500)["strength_kn"]


def test_a_whole_interface_takes_its_share_of_compression_but_not_of_tension():
    assert key(compression_kn=90, joint_area_mm2=60_000)["strength_kn"] == pytest.approx(
        key(compression_kn=30)["strength_kn"]
    )
    assert key(compression_kn=-9, joint_area_mm2=60_000)["strength_kn"] == key(compression_kn=-9)["strength_kn"]


def test_uplift_mirrors_every_level_and_swaps_the_bars():
    lifted = key(
        shear_kn=-10, bar_level=0.8, lower_bars_mm2=70, lower_bar_level=0.3, compression_kn=30, compression_level=0.4
    )
    mirrored = key(
        bars_mm2=70, bar_level=0.7, lower_bars_mm2=40, lower_bar_level=0.2, compression_kn=30, compression_level=0.6
    )
    assert (lifted["strength_kn"], lifted["utilisation"]) == pytest.approx(
        (mirrored["strength_kn"], mirrored["utilisation"])
    )


def test_horizontal_shear_turns_the_joint_and_gathers_a_flat_cage():
    given = key(keys_across=3, lower_bars_mm2=30, compression_kn=60, compression_level=0.2, face_angle_deg=50)
    turned = key(key_height_mm=200, key_width_mm=100, keys_along=3, bars_mm2=70, compression_kn=60)
    assert given["strength_horizontal_kn"] == pytest.approx(turned["strength_kn"])


def test_a_spatial_cage_takes_the_weaker_sense():
    cage = {"cage": "spatial", "lower_bars_mm2": 90, "key_width_mm": 100, "bars_mm2": 10}
    senses = [key(**cage, shear_kn=shear)["strength_kn"] for shear in (1, -1)]
    assert senses[0] != pytest.approx(senses[1])
    assert key(**cage)["strength_horizontal_kn"] == pytest.approx(min(senses))


def test_both_directions_combine_as_a_hypotenuse():
    alone = key()
    both = key(shear_kn=0.9 * alone["strength_kn"], shear_horizontal_kn=-1.2 * alone["strength_horizontal_kn"])
    assert both["utilisation"] == pytest.approx(1.5)


PLAIN_AND_DEEP = {"bars_mm2": 0, "key_depth_mm": 60}


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        ({}, "pass"),
        ({"key_depth_mm": 10, "shear_kn": 40}, "pass"),
        ({"key_depth_mm": 10, "shear_kn": 40.001}, "fail"),
        ({"shear_kn": None}, "no_load"),
        ({"shear_kn": 0}, "pass"),
        ({"shear_kn": 0, "compression_kn": -20}, "fail"),
        ({"shear_kn": 0, "compression_kn": 400}, "fail"),
        ({"shear_kn": None, "shear_horizontal_kn": 500}, "fail"),
        (PLAIN_AND_DEEP, "not_covered"),
        (PLAIN_AND_DEEP | {"shear_kn": None}, "not_covered"),
        (PLAIN_AND_DEEP | {"key_depth_mm": 50}, "pass"),
        (PLAIN_AND_DEEP | {"compression_kn": 1.99}, "not_covered"),
        (PLAIN_AND_DEEP | {"compression_kn": 2.01}, "pass"),
        (PLAIN_AND_DEEP | {"shear_kn": None, "shear_horizontal_kn": 5}, "pass"),
        (PLAIN_AND_DEEP | {"key_height_mm": 200, "key_width_mm": 100}, "pass"),
        (PLAIN_AND_DEEP | {"key_height_mm": 200, "key_width_mm": 100, "shear_horizontal_kn": 5}, "not_covered"),
    ],
)
def test_verdicts(changes, verdict):
    assert key(**changes)["verdict"] == verdict


def test_zero_strength_under_load_fails_with_no_utilisation():
    result = key(seam_width_mm=30, bars_mm2=0)
    assert (result["verdict"], result["strength_kn"]) == ("fail", 0)
    assert math.isnan(result["utilisation"])


def test_a_key_that_is_not_covered_says_what_to_do():
    message = key(**PLAIN_AND_DEEP)["message"]
    assert "key_depth_mm is 60" in message
    assert "at most 50 mm" in message


ONE_BAR = {"bars": "1Ø8", "bars_mm2": None}

# A change just short of the warning, and one just past it.
WARNINGS = [
    ("depth_outside_recommended", {"key_depth_mm": 25}, {"key_depth_mm": 24.9}),
    ("depth_outside_recommended", {"key_depth_mm": 50}, {"key_depth_mm": 50.1}),
    ("depth_outside_recommended", {"shear_horizontal_kn": 0}, {"shear_horizontal_kn": 1}),
    ("inclined_section_possible", {"key_depth_mm": 25.1}, {"key_depth_mm": 25}),
    ("inclined_section_possible", {"bars_mm2": 200}, {"bars_mm2": 201}),
    ("inclined_section_possible", {"seam_width_mm": 0}, {"seam_width_mm": 20}),
    ("over_reinforced", {"lower_bars_mm2": 160}, {"lower_bars_mm2": 161}),
    ("over_reinforced", {"bar_level": 0.1}, {"bar_level": 0.1, "compression_kn": 150, "compression_level": 0.2}),
    ("below_minimum_steel", {"bars_mm2": 10}, {"bars_mm2": 9.9}),
    ("below_minimum_steel", {"bars_mm2": 0}, {"bars_mm2": 1}),
    ("high_compression", {"compression_kn": 240}, {"compression_kn": 241}),
    ("many_keys", {"keys_along": 5, "keys_across": 9}, {"keys_along": 6}),
    ("many_keys", {"keys_across": 6}, {"keys_across": 6, "shear_horizontal_kn": 1}),
    ("plain_key", {"bars_mm2": 1}, {"bars_mm2": 0}),
    ("tension", {"compression_kn": 0}, {"compression_kn": -0.1}),
    ("unclamped_seam", {"seam_width_mm": 20, "bars_mm2": 0, "compression_kn": 1}, {"seam_width_mm": 20, "bars_mm2": 0}),
    ("exceeds_code_value", {"shear_kn": 28.3}, {"shear_kn": 28.5}),
    ("exceeds_code_value", {"shear_kn": 500}, {"shear_kn": 28.5}),
    ("many_keys", {"keys_along": 6, "shear_from": "per_metre"}, {"keys_along": 6}),
    ("exceeds_calibrated_value", {"shear_kn": 20}, {"shear_kn": 50}),
    ("precast_weaker", {"precast_fcd_mpa": 20}, {"precast_fcd_mpa": 19.9}),
    ("precast_weaker", {"precast_fcd_mpa": 10, "keys_along": 2}, {"precast_fcd_mpa": 10}),
    ("precast_weaker", {"precast_concrete": "C35/45"}, {"precast_concrete": "LC35/38"}),
    ("short_anchorage", ONE_BAR | {"bar_anchorage_mm": 1000}, ONE_BAR | {"bar_anchorage_mm": 150}),
    ("outside_code_limits", {"key_depth_mm": 10}, {"key_depth_mm": 9.9}),
    ("outside_code_limits", {"face_angle_deg": 30}, {"face_angle_deg": 31}),
    ("outside_code_limits", {"key_height_mm": 40, "key_depth_mm": 6}, {"key_height_mm": 40, "key_depth_mm": 5.9}),
    ("outside_code_limits", {"keys_along": 2, "key_pitch_mm": 300}, {"keys_along": 2, "key_pitch_mm": 900}),
]


@pytest.mark.parametrize(("code", "short", "past"), WARNINGS)
def test_where_each_warning_begins(code, short, past):
    assert code not in key(**short)["warnings"]
    assert code in key(**past)["warnings"]


def test_an_ordinary_key_has_no_warning():
    assert key()["warnings"] == ()


@pytest.mark.parametrize("changes", [PLAIN_AND_DEEP, {"key_depth_mm": 3, "shear_kn": 20}])
def test_a_pass_by_code_alone_is_flagged(changes):
    result = check_one(KEY | changes, method="en1992_2004")
    assert result["verdict"] == "pass"
    assert "exceeds_variational_value" in result["warnings"]
    assert "exceeds_variational_value" not in check_one(KEY, method="en1992_2004")["warnings"]


def test_every_warning_is_tested_and_has_a_sentence():
    assert {code for code, _, _ in WARNINGS} | {"exceeds_variational_value"} == set(KEY_WARNINGS)
    assert all(sentence.endswith(".") for sentence in keyjoint.WARNINGS.values())
