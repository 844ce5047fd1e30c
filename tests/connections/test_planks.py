"""A plank's end, where the reference connections don't reach. Expected values are worked out here."""

import math

import numpy as np
import pytest

import keyjoint
from tests.connections.joints import PLANK
from tests.support.joints import slab
from tests.support.library import check_one

FCTD = 0.7 * 0.3 * 45 ** (2 / 3) / 1.5
HANGS = 6 * 40 * (75 + 0.2 * 220) * FCTD / 1000


def open_points(joint, **options):
    return [code for code in check_one(joint, **options)["warnings"] if code in keyjoint.OPEN_WARNINGS]


@pytest.mark.parametrize("method", [None, "variational", "sp63"])
def test_the_webs_count_under_every_method(method):
    result = check_one(PLANK | {"shear_kn": 60}, method=method)
    assert (result["verdict"], result["failure_mode"]) == ("fail", "web_tension")
    assert (result["strength_kn"], result["utilisation"]) == pytest.approx((HANGS, 60 / HANGS))
    assert result["keys_kn"] > 100
    assert not [code for code in result["warnings"] if code.startswith("exceeds")]
    assert "hanger_bars for 60 kN" in result["message"]


def test_a_thickness_makes_a_plank_and_a_pitch_gives_its_web():
    result = check_one(PLANK | {"joint_type": None, "web_mm": None, "key_pitch_mm": 190, "cores": None})
    assert (result["checked_as"], result["web_tension_kn"]) == ("plank_end", pytest.approx(HANGS))


@pytest.mark.parametrize(
    ("section", "height", "width"), [("oval", 160, 110), ("oval", 110, 150), ("rectangular", 150, 130)]
)
def test_web_shear_of_other_cores_against_thin_slices(section, height, width):
    step = 0.001
    y = np.arange(step / 2, 110, step)
    radius = min(height, width) / 2 if section == "oval" else 0
    into_corner = np.clip(y - (height / 2 - radius), 0, radius)
    core = np.where(y < height / 2, width - 2 * (radius - np.sqrt(radius**2 - into_corner**2)), 0)
    solid = 1150 - 6 * core
    inertia, first_moment = 2 * np.sum(solid * y**2) * step, np.sum(solid * y) * step
    stress = math.sqrt(FCTD**2 + (75 + 110) / 1100 * 5 * FCTD)
    cells = {"section": section, "key_height_mm": height, "key_width_mm": width, "end_width_mm": "700+450"}
    expected = 0.8 * inertia * (1150 - 6 * width) / first_moment * stress / 1000
    assert check_one(PLANK | cells)["web_shear_kn"] == pytest.approx(expected, rel=1e-4)


def test_bars_end_where_the_infill_ends():
    long_bar, plain = (
        check_one(PLANK | {"core_fill_mm": None} | bars) for bars in ({"bar_anchorage_mm": 500}, {"bars": None})
    )
    assert long_bar["keys_kn"] == plain["keys_kn"] < check_one(PLANK)["keys_kn"]


@pytest.mark.parametrize("support", ["bearing", "trimmer"])
def test_a_plank_that_bears_puts_only_uplift_on_its_keys(support):
    lying = PLANK | {"support": support, "bars": None, "key_depth_mm": 100, "shear_kn": 70}
    down = check_one(lying)
    assert (down["verdict"], down["failure_mode"], down["strength_kn"]) == ("pass", "web_shear", down["web_shear_kn"])
    assert math.isnan(down["web_tension_kn"])
    assert "bearing_not_checked" in down["warnings"]
    assert check_one(lying | {"shear_kn": -10})["verdict"] == "not_covered"
    assert check_one(lying | {"compression_kn": -5})["failure_mode"] == "separation"
    assert check_one(PLANK | {"support": support, "shear_kn": -70})["utilisation"] == pytest.approx(70 / HANGS)


def test_a_tie_fails_a_joint_that_has_no_shear():
    result = check_one(PLANK | {"shear_kn": None, "tie_kn_m": 20, "bars": None})
    assert (result["verdict"], result["failure_mode"], result["tie_kn"]) == ("fail", "tie", 0)


def test_spalling_beyond_the_tensile_strength_leaves_nothing():
    result = check_one(PLANK | {"spalling_mpa": 3})
    assert (result["verdict"], result["web_tension_kn"]) == ("fail", 0)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, []),
        ({"joint_type": None, "web_mm": None}, ["plank_not_checked"]),
        ({"web_mm": None, "plank_hanging_kn": 90, "plank_shear_kn": 90}, []),
        ({"bars": None}, ["no_tie"]),
        ({"core_fill_mm": None}, ["no_tie"]),
        ({"bars": None, "tie_kn_m": 0}, []),
        ({"cores": None, "keys_across": 4}, ["cores_assumed"]),
        ({"cores": None}, []),
        ({"precast_concrete": None, "concrete": "C50/60"}, ["plank_concrete_assumed"]),
        ({"joint_type": "key", "prestress_mpa": None, "core_fill_mm": None}, ["keys_may_hang_a_plank"]),
    ],
)
def test_what_is_left_open(changes, expected):
    assert open_points(PLANK | changes) == expected


def test_only_a_single_row_of_round_keys_is_taken_for_a_planks():
    assert open_points(slab()) == ["keys_may_hang_a_plank"]
    assert open_points(slab(keys_along=2)) == open_points(slab(section="square")) == []


def test_a_row_with_no_type_keeps_its_number_beside_another_types_cells():
    square = slab(section="square")
    assert open_points(square | {"loops": "Ø8@300"}) == ["cells_of_another_type"]
    assert open_points(square | {"units": "SI", "support": "axis 4", "loops": "-", "tie_kn_m": 0}) == []
    assert check_one(square | {"loops": "Ø8@300"})["strength_kn"] == check_one(square)["strength_kn"]


@pytest.mark.parametrize(("compression", "expected"), [(0, 286.7), (209, 318.0), (2000, 430.0)])
def test_the_design_series_value_is_the_papers(compression, expected):
    papers = slab(concrete=None, fcd_mpa=15.3, fctd_mpa=1.08, compression_kn=compression)
    assert check_one(papers)["series_b1020_kn"] == pytest.approx(expected, abs=0.05)
    assert math.isnan(check_one(papers | {"section": "square"})["series_b1020_kn"])
    with pytest.raises(keyjoint.InputError, match="method is"):
        keyjoint.check([papers], method="series_b1020")
