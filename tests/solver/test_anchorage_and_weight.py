"""Bars that cannot yield, and lightweight concrete, under every method."""

import math

import pytest
from structuralcodes.codes import ec2_2023

from keyjoint import Options
from keyjoint.inputs.one_joint import resolved_inputs
from keyjoint.options import METHODS
from tests.report.cases import MC2010
from tests.support.joints import slab
from tests.support.library import check_one

FCTD_C25 = 0.7 * 0.3 * 25 ** (2 / 3) / 1.5
FCTD_C60 = 0.7 * 2.12 * math.log(1 + 6.8) / 1.5
SQUARE = {"section": "rectangular", "key_height_mm": 100, "key_width_mm": 100, "key_depth_mm": 30, "keys_across": 1}


def by_every_method(**changes):
    result = check_one(slab(**{"compression_kn": 20, "steel": "B500B"} | changes), coefficients=MC2010, fixes=False)
    assert result["verdict"] != "invalid", result["message"]
    return [result[f"{name}_kn"] for name in METHODS] + [result["strength_horizontal_kn"]]


@pytest.mark.parametrize(
    ("changes", "stress"),
    [
        ({"bars": "1Ø16", "bar_anchorage_mm": 200}, 134.7),
        ({"bars": "1Ø16", "bar_anchorage_mm": 200, "bar_end": "hook"}, 134.7 / 0.7),
        ({"bars": "1Ø10", "bar_anchorage_mm": 200, "steel": "A240C"}, 4 * 0.6 * 2.25 * FCTD_C25 * 20),
        ({"bars": "1Ø10", "bar_anchorage_mm": 2000}, 435),
        ({"bars": "1Ø10", "bar_anchorage_mm": 100}, 4 * 2.25 * FCTD_C25 * 10),
        ({"bars": "1Ø10", "bar_anchorage_mm": 150, "concrete": "C90/105"}, 4 * 2.25 * FCTD_C60 * 15),
        ({"bars": "1Ø40", "bar_anchorage_mm": 800}, 4 * 2.25 * 0.92 * FCTD_C25 * 20),
        ({"bars": "1Ø10", "bar_anchorage_mm": 150, "concrete": "C50/60", "precast_concrete": "C25/30"}, 161.6),
    ],
)
def test_short_bars_work_at_the_stress_that_bond_can_hold(changes, stress):
    in_full = changes | {"bar_anchorage_mm": None, "fyd_mpa": stress}
    assert by_every_method(**changes) == pytest.approx(by_every_method(**in_full), rel=3e-4)
    assert ("short_anchorage" in check_one(slab(**{"steel": "B500B"} | changes))["warnings"]) == (stress < 435)


@pytest.mark.parametrize(("bars", "length"), [("1Ø16", 159), ("2Ø6", 99), ("2Ø6", 0)])
def test_bars_that_are_too_short_count_for_nothing(bars, length):
    assert by_every_method(bars=bars, bar_anchorage_mm=length) == by_every_method(bars=None)
    assert "short_anchorage" in check_one(slab(bars=bars, bar_anchorage_mm=length))["warnings"]


def test_each_level_keeps_its_own_force():
    upper, lower = 4 * 2.25 * FCTD_C25 * 150 / 12, 4 * 2.25 * FCTD_C25 * 150 / 6
    areas = {"bars_mm2": math.pi * 36 * upper / lower, "lower_bars_mm2": math.pi * 9, "bars": None, "fyd_mpa": lower}
    anchored = by_every_method(bars="1Ø12", lower_bars="1Ø6", bar_anchorage_mm=150)
    assert anchored == pytest.approx(by_every_method(**areas))


def test_unanchored_bars_do_not_hold_a_tension():
    assert check_one(slab(compression_kn=-10, shear_kn=0, bar_anchorage_mm=50))["failure_mode"] == "separation"


@pytest.mark.parametrize(
    ("changes", "density"),
    [
        ({"concrete": "LC25/28"}, 1400),
        ({"aggregate": "lightweight"}, 1400),
        ({"concrete": "LC25/28", "density_kg_m3": 1800}, 1800),
        ({"density_kg_m3": 1200}, 1200),
        ({"concrete": "LC25/28 D1,2"}, 1000),
        ({"concrete": "Concrete, Lightweight - C25/30"}, 1400),
        ({"concrete": None, "fck_mpa": 25, "aggregate": "lightweight"}, 1400),
    ],
)
def test_lightweight_concrete_is_weaker(changes, density):
    strengths = {"fcd_mpa": 0.85 * 25 / 1.5, "fctd_mpa": 0.85 * FCTD_C25 * (0.4 + 0.6 * density / 2200)}
    given = strengths | {"aggregate": "lightweight", "density_kg_m3": density}
    assert by_every_method(**changes) == pytest.approx(by_every_method(**given))
    assert all(light < normal for light, normal in zip(by_every_method(**changes), by_every_method(), strict=True))


def test_a_normal_density_changes_nothing():
    assert by_every_method(density_kg_m3=2400) == by_every_method()


def test_the_2004_eurocode_caps_lightweight_concrete_lower():
    result = check_one(slab(**SQUARE, concrete="LC25/28", compression_kn=100))
    nu = 0.5 * (0.4 + 0.6 * 1400 / 2200) * (1 - 25 / 250)
    assert result["en1992_2004_kn"] == pytest.approx(0.5 * nu * 0.85 * 25 / 1.5 * 10)


@pytest.mark.parametrize("k_tc", [1, 0.85])
def test_the_2023_eurocode_has_its_own_fcd(k_tc):
    result = check_one(slab(**SQUARE, concrete="C60/75", bars=None, compression_kn=200), k_tc=k_tc)
    assert result["en1992_2023_kn"] == pytest.approx(0.3 * ec2_2023.fcd(60, ec2_2023.eta_cc(60), k_tc, 1.5) * 10)
    assert result["en1992_2023_kn"] == pytest.approx(104.8 * k_tc, abs=0.05)


def test_the_2023_eurocode_takes_the_teeth_where_they_are_smaller():
    joint = slab(**SQUARE, keys_along=3, bars=None, compression_kn=0)
    assert check_one(joint | {"key_pitch_mm": 150})["en1992_2023_kn"] == pytest.approx(0.37 * 5 / 1.5 * 3 * 5)


def test_the_factors_on_lightweight_classes_are_options_and_leave_given_strengths_alone():
    light, eta = slab(concrete="LC25/28", precast_concrete="LC25/28"), 0.4 + 0.6 * 1400 / 2200
    names = ("fcd_mpa", "fctd_mpa", "precast_fcd_mpa", "precast_fctd_mpa")

    def strengths(joint, **options):
        return [resolved_inputs(joint, Options(**options))[name] for name in names]

    assert strengths(light) == pytest.approx([0.85 * 25 / 1.5, 0.85 * eta * FCTD_C25] * 2)
    assert strengths(light, alpha_lcc=1, alpha_lct=0.9) == pytest.approx([25 / 1.5, 0.9 * eta * FCTD_C25] * 2)
    assert strengths(light | {"fcd_mpa": 15, "fctd_mpa": 1, "precast_fcd_mpa": 14})[:3] == [15, 1, 14]
