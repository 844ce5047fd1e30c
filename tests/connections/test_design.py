"""A design makes every check pass, and hangs no plank on plain keys unless it is told that it may."""

import math

import pytest

import keyjoint
from tests.connections.joints import DEVICE, PLANK, WALL

END = PLANK | {"bars": None, "core_fill_mm": None}
DETAILS = {
    "plain": {"cost": 1},
    "loose": {"cost": 2, "bars": "1Ø8", "bar_anchorage_mm": 500},
    "barred": {"cost": 3, "bars": "1Ø8", "core_fill_mm": 400},
    "hung": {"cost": 5, "bars": "1Ø8", "core_fill_mm": 400, "hanger_bars": "6Ø6"},
}


def chosen(joints, details=DETAILS, **limits):
    return keyjoint.design(joints, details, **limits).results["detail"].tolist()


def test_a_hung_plank_gets_bars_that_count_and_hangers_where_its_webs_need_them():
    ends = [END, END | {"id": "P2", "shear_kn": 65}, END | {"id": "P3", "support": "bearing"}]
    assert chosen(ends) == ["barred", "hung", None]
    assert chosen(ends, plain_keys=True) == ["plain", "hung", None]


def test_with_only_plain_details_a_hung_plank_is_not_served_and_is_told_why():
    design = keyjoint.design([END], {name: DETAILS[name] for name in ("plain", "loose")})
    assert [each["reason"] for each in design.summary["unserved"]] == ["lacks_bars"]


def test_the_nearest_detail_has_bars_though_plain_keys_would_be_as_near():
    results = keyjoint.design([END | {"shear_kn": 200}], {name: DETAILS[name] for name in ("plain", "barred")}).results
    assert (results["nearest_detail"][0], results["verdict"][0]) == ("barred", "fail")


def test_a_second_design_does_not_keep_the_hangers_of_the_first():
    first = keyjoint.design([END | {"shear_kn": 65}], DETAILS).results
    assert chosen({name: first[name] for name in (*END, "hanger_bars", "detail")}) == ["hung"]


def test_the_infill_is_the_filled_length():
    summary = keyjoint.design([END], DETAILS).summary
    assert summary["infill_m3"] == pytest.approx(6 * math.pi * 0.075**2 * 0.4, rel=1e-4)
    assert summary["steel_kg"] == pytest.approx(6 * math.pi * 4**2 * 800 * 7.85e-6, rel=1e-4)


def test_each_type_takes_only_details_that_it_can_have():
    details = DETAILS | {"looped": {"cost": 1.5, "loops": "Ø8@300"}, "boxes": {"cost": 0.5, "units": 4}}
    joints = [END, WALL | {"loops": None}, DEVICE | {"units": 1}]
    design = keyjoint.design(joints, details)
    assert design.results["detail"].tolist() == ["barred", "looped", "boxes"]
    assert design.results["cost"].tolist() == [6 * 3, 10 * 1.5, 4 * 0.5]
