"""A bad row is one invalid result that says what to do; input that can't be used at all is an InputError."""

import math

import numpy as np
import pytest

import keyjoint
from keyjoint.joint_types import JOINT_TYPES
from tests.connections.joints import OF_EACH_TYPE
from tests.support.joints import slab
from tests.support.library import check_one, check_rows

NUMERIC = [name for name, column in keyjoint.COLUMNS.items() if column.is_numeric]
FORCES = ("compression_kn", "shear_kn", "shear_horizontal_kn")


def assert_invalid_between_neighbours(changes, *phrases):
    before, bad, after = check_rows([slab(id="before"), slab(**changes), slab(id="after")])
    assert (before["verdict"], bad["verdict"], after["verdict"]) == ("pass", "invalid", "pass")
    assert before["strength_kn"] == after["strength_kn"] == check_one(slab())["strength_kn"]
    assert all(math.isnan(bad[name]) for name, field in keyjoint.FIELDS.items() if field.kind == "number")
    assert all(phrase in bad["message"] for phrase in phrases), bad["message"]


@pytest.mark.parametrize(
    ("changes", "what", "advice"),
    [
        ({"id": None}, "id is empty", "mark"),
        ({"section": " "}, "section is empty", "rectangular, round, oval"),
        ({"key_height_mm": None}, "key_height_mm is empty", "required"),
        ({"key_depth_mm": ""}, "key_depth_mm is empty", "required"),
        ({"section": "oval"}, "key_width_mm is empty", "required"),
        ({"concrete": None}, "concrete is empty", "give a class"),
        ({"concrete": None, "fcd_mpa": 15}, "fctd_mpa is empty", "beside fcd_mpa"),
        ({"concrete": None, "fctd_mpa": 1}, "fcd_mpa is empty", "beside fctd_mpa"),
        ({"keys_across": 2.5}, "keys_across is 2.5", "whole number"),
        ({"keys_along": 0}, "keys_along is 0", "1 to"),
        ({"section": "hexagonal"}, "section is 'hexagonal'", "rectangular"),
        ({"section": "square", "key_width_mm": 120}, "key_width_mm is 120", "rectangular"),
        ({"keys_along": 3, "key_pitch_mm": 159}, "key_pitch_mm is 159", "between their centres"),
        ({"bars": None, "bars_mm2": 56, "bar_anchorage_mm": 300}, "bars_mm2 is 56", "diameter"),
        ({"concrete": "LC25/28", "aggregate": "normal"}, "aggregate is 'normal'", "lightweight"),
        ({"density_kg_m3": 1600, "aggregate": "normal"}, "density_kg_m3 is 1600", "lightweight"),
        ({"density_kg_m3": 2400, "concrete": "LC25/28"}, "density_kg_m3 is 2400", "2,200"),
        ({"fck_mpa": 40}, "fck_mpa is 40", "only one"),
        ({"fyk_mpa": 500}, "fyk_mpa is 500", "only one"),
        ({"aggregate": "heavy"}, "aggregate is 'heavy'", "normal, lightweight"),
        ({"cage": "3d"}, "cage is '3d'", "flat, spatial"),
        ({"concrete": "C27/33"}, "concrete is 'C27/33'", "C25/30"),
        ({"concrete": "B30"}, "concrete is 'B30'", "dbn"),
        ({"precast_concrete": "good"}, "precast_concrete is 'good'", "C25/30"),
        ({"steel": "S355"}, "steel is 'S355'", "B500B"),
        ({"steel": None}, "steel is empty", "fyd_mpa"),
        ({"steel": "Вр-I"}, "steel is 'Вр-I'", "fyd_mpa"),
        ({"steel": None, "bars": "2Ø3 Vr-I"}, "steel is empty", "fyd_mpa"),
        ({"bars": "2Ø6 A500C"}, "steel is 'A240C'", "one grade"),
        ({"bars": "two"}, "bars is 'two'", "2Ø6"),
        ({"bars": 56.5}, "bars is 56.5", "area"),
        ({"bars": "2Ø600"}, "bars is '2Ø600'", "diameter"),
        ({"bars_mm2": 100}, "bars_mm2 is 100", "only one"),
        ({"bars": None, "bars_mm2": 20_000}, "bars_mm2 is 20000", "unit"),
        ({"bars": None, "lower_bars": "2Ø6"}, "lower_bars is '2Ø6'", "give bars"),
        ({"lower_bars": "2Ø6", "lower_bar_level": 0.8}, "lower_bar_level is 0.8", "below"),
        ({"key_width_mm": 200}, "key_width_mm is 200", "oval"),
        ({"face_angle_deg": 50}, "face_angle_deg is 50", "46.67"),
        ({"key_height_mm": 0.159}, "key_height_mm is 0.159", "unit"),
        ({"key_depth_mm": 0.075}, "key_depth_mm is 0.075", "unit"),
        ({"seam_width_mm": 0.03}, "seam_width_mm is 0.03", "unit"),
        ({"compression_kn": 2.09e8}, "compression_kn is 209000000", "unit"),
        ({"shear_kn": "180 kN"}, "shear_kn is '180 kN'", "12.5"),
        ({"shear_kn": "1,800"}, "shear_kn is '1,800'", "12.5"),
        ({"shear_kn": "1_800"}, "shear_kn is '1_800'", "12.5"),
        ({"shear_kn": True}, "shear_kn is True", "number"),
        ({"shear_kn": [180]}, "shear_kn is [180]", "number"),
        ({"shear_kn": 10**400}, "shear_kn is 1000", "finite"),
        # Slips that would add strength.
        ({"bar_level": 80}, "bar_level is 80", "0 to 1"),
        ({"compression_level": 1.01}, "compression_level is 1.01", "0 to 1"),
        ({"joint_area_mm2": 3300}, "joint_area_mm2 is 3300", "138990"),
        ({"fyd_mpa": 701}, "fyd_mpa is 701", "700"),
        ({"fcd_mpa": 101}, "fcd_mpa is 101", "100"),
        ({"precast_fcd_mpa": 101}, "precast_fcd_mpa is 101", "100"),
        ({"fcd_mpa": 15, "fctd_mpa": 3.01}, "fctd_mpa is 3.01", "3 MPa or less"),
        ({"concrete_factor": 90}, "concrete_factor is 90", "1.5"),
    ],
)
def test_the_message_names_the_column_the_value_and_what_to_do(changes, what, advice):
    assert_invalid_between_neighbours(changes, what, advice)


@pytest.mark.parametrize("name", NUMERIC)
def test_every_numeric_column_refuses_what_is_no_finite_number(name):
    cells = [math.nan, math.inf, "NaN", "-inf", "1e999", "abc", *[-1] * (name not in (*FORCES, "moment_knm"))]
    readers = [joint for joint in OF_EACH_TYPE if keyjoint.COLUMNS[name] in JOINT_TYPES[joint["joint_type"]].columns]
    joint = slab() if not readers or keyjoint.COLUMNS[name] in JOINT_TYPES["key"].columns else readers[0]
    for result in check_rows([joint | {name: cell} for cell in cells]):
        assert result["verdict"] == "invalid"
        assert f"{name} is " in result["message"]


def test_nan_in_an_array_is_not_an_empty_cell():
    results = keyjoint.check(slab(compression_kn=np.array([209, np.nan])))
    assert results["verdict"].tolist() == ["pass", "invalid"]


def test_every_problem_of_a_row_is_told_at_once():
    assert_invalid_between_neighbours({"key_depth_mm": -5, "steel": "X"}, "key_depth_mm is -5", "steel is 'X'")


@pytest.mark.parametrize(
    "changes",
    [
        {"key_height_mm": 20, "key_depth_mm": 3, "bars": None, "compression_kn": 0, "shear_kn": 0.5},
        {"fcd_mpa": 4, "fctd_mpa": 0.8, "shear_kn": 50},
        {"fcd_mpa": 100, "fctd_mpa": 20, "fyd_mpa": 700},
        {"key_height_mm": 2000, "key_depth_mm": 800, "compression_kn": 90_000, "shear_kn": 50_000},
        {"bar_level": 1, "compression_level": 0, "shear_kn": 1},
        {"id": None, "guid": "2O2Fr$t4X7Zf8NOew3FLOH"},
        {"section": " Round ", "key_width_mm": 159, "keys_across": "7.0", "shear_kn": " 1.8e2 "},
    ],
)
def test_ranges_stay_wide(changes):
    assert check_one(slab(**changes), method="variational")["verdict"] == "pass"


@pytest.mark.parametrize("name", ["N_Ed", "P_kN", "Tie force (kN)", "bar_anchorage", "key_pitch"])
def test_a_column_that_could_fail_the_joint_is_not_dropped(name):
    with pytest.raises(keyjoint.InputError, match="unknown column"):
        keyjoint.check([{key: cell for key, cell in slab().items() if key != "compression_kn"} | {name: 50}])


def test_own_columns_that_resemble_harmless_ones_are_kept():
    assert check_one(slab(details="see sheet 4", joint_length=1200, fck=25))["details"] == "see sheet 4"


def test_a_misspelt_column_is_refused_with_a_suggestion():
    with pytest.raises(keyjoint.InputError, match=r"'compresion_level'.*compression_level"):
        keyjoint.check([slab(compresion_level=0.2)])


@pytest.mark.parametrize(
    ("joints", "cause"),
    [
        ("a.csv", "list of mappings"),
        (None, "list of mappings"),
        ([slab(), 7], "joint 2"),
        (slab(id=["a", "b"], shear_kn=[1]), "differ in length"),
    ],
)
def test_joints_of_the_wrong_shape(joints, cause):
    with pytest.raises(keyjoint.InputError, match=cause):
        keyjoint.check(joints)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"metod": "sp63"}, "no option 'metod'"),
        ({"method": "eurocode"}, "en1992_2004"),
        ({"method": []}, "one or several"),
        ({"basis": "aci"}, "en or dbn"),
        ({"gamma_c": 0.9}, "1 to 3"),
        ({"gamma_c": math.nan}, "1 to 3"),
        ({"alpha_cc": "0.85"}, "give a number"),
        ({"basis": "dbn", "gamma_c": 1.3}, "concrete_factor"),
        ({"dynamic": "no"}, "true or false"),
        ({"coefficients": "mc2010_mu"}, "NAME=VALUE"),
        ({"coefficients": {"mu": 0.8}}, "mc2010_mu"),
        ({"coefficients": {"mc2010_mu": 8}}, "0 to 1.5"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(keyjoint.InputError, match=cause):
        keyjoint.check([slab()], **options)
