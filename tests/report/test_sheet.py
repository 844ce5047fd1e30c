"""A sheet can be checked by hand: its printed numbers give its printed results, and those are the job's."""

import csv
import json

import pytest

from keyjoint import Options
from keyjoint.methods import BY_NAME, CODES
from keyjoint.methods.design_code import Code
from keyjoint.working.steps import Source, Working
from keyjoint_checking.results import as_records
from keyjoint_report.sheet import calculation_sheet
from tests.report.arithmetic import slips, steps, worked_through
from tests.report.cases import BY_MODE, EVERY_KIND, MC2010, MODES_AND_METHODS, record_of, solved
from tests.solver.random_joints import random_joints, rows_of
from tests.support.command import DATA
from tests.support.joints import slab

SYMBOLS = {
    "key_shear_kn": "V_key",
    "inner_shear_kn": "V_inner",
    "bearing_kn": "V_bearing",
    "seam_shear_kn": "V_seam",
    "sliding_kn": "V_sliding",
    "variational_kn": "V_var",
    "calibrated_kn": "V_cal",
    "tooth_shear_kn": "V_tooth",
    "en1992_2004_kn": "V_EN04",
    "en1992_2023_kn": "V_EN23",
    "mc2010_kn": "V_MC",
    "aci318_kn": "V_ACI",
    "sp63_kn": "V_SP",
}


def sheet_for(joint, **options):
    return calculation_sheet(record_of(joint, **options), Options(**options))


def assert_checks_by_hand(record, sheet):
    assert slips(sheet) == []
    symbols = worked_through(sheet)
    expected = {"η": record["utilisation"]}
    if record["shear_horizontal_kn"]:
        expected["V_Rdh"] = record["strength_horizontal_kn"]
    else:
        expected |= {symbol: record[field] for field, symbol in SYMBOLS.items()}
        if record["variational_kn"] in (0, None) and record["bearing_kn"] is None:  # the other method may print them
            del expected["V_bearing"], expected["V_sliding"]
        expected |= {"a": record["shear_zone"], "k": record["k"] if record["surface"] else None}
    if record["shear_kn"] or not record["shear_horizontal_kn"]:
        expected["V_Rd"] = record["strength_kn"]
    for name, value in expected.items():
        # The constants in some formulas have six digits.
        assert symbols.get(name) == (None if value is None else pytest.approx(value, rel=2e-4, abs=1e-4)), name


@pytest.mark.parametrize(("mode", "method"), MODES_AND_METHODS)
def test_each_mode_is_marked_where_it_governs(mode, method):
    (direction,) = sheet_for(BY_MODE[mode], method=method)["directions"]
    (governing,) = [each for each in direction["modes"] if each["governs"]]
    assert governing["mode"] == mode
    assert governing["strength_kn"] == min(
        each["strength_kn"] for each in direction["modes"] if each["strength_kn"] is not None
    )


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"basis": "dbn", "method": "sp63"},
        {"method": "variational,mc2010,en1992_2023", "coefficients": MC2010, "dynamic": True},
        {"gamma_c": 1.3, "alpha_cc": 0.85, "alpha_ct": 0.8, "method": "aci318"},
    ],
)
def test_every_kind_of_sheet_checks_by_hand(options):
    materials = [slab(concrete_factor=0.9), slab(fcd_mpa=14), slab(fctd_mpa=1), slab(bars="2Ø8 B500B", steel=None)]
    materials += [slab(concrete="C60/75"), slab(concrete="LC30/33", precast_concrete="LC25/28")] * (
        "basis" not in options
    )
    joints = [joint for name, joint in EVERY_KIND.items() if name != "invalid"] + materials
    for record in as_records(solved(joints, **options)):
        sheet = calculation_sheet(record, Options(**options))
        json.dumps(sheet, allow_nan=False)
        assert_checks_by_hand(record, sheet)


def test_random_sheets_check_by_hand():
    options = {"coefficients": MC2010, "fixes": False}
    records = as_records(solved(rows_of(random_joints(300, seed=6)), **options))
    remarks = ""
    for record in records:
        sheet = calculation_sheet(record, Options(**options))
        assert_checks_by_hand(record, sheet)
        remarks += "".join(remark for section in sheet["sections"] for remark in section["remarks"])
    assert all(words in remarks for words in ("don't yield", "left out", "weaker sense", "swap roles"))
    assert {record["failure_mode"] for record in records} == {*BY_MODE, None}
    assert {record["surface"] for record in records} == {"broken", "flat", "full", None}


def test_the_formulas_alone_give_the_reference_strengths():
    with (DATA / "reference" / "full-cases.csv").open(encoding="utf-8") as file:
        cases = [case for case in csv.DictReader(file) if case["expected_kn"]][:60]
    for case, record in zip(cases, as_records(solved(cases, fixes=False, method="variational")), strict=True):
        by_hand = worked_through(calculation_sheet(record, Options(method="variational")))["V_Rd"]
        assert by_hand == pytest.approx(float(case["expected_kn"]), rel=2e-4, abs=1e-3)


@pytest.mark.parametrize(
    ("part", "old", "new"), [("result", "0.", "0.1"), ("numbers", "/", "·"), ("formula", "l", "b")]
)
def test_the_checker_notices_a_slip(part, old, new):
    sheet = sheet_for(slab())
    (step,) = [step for step in steps(sheet) if step["symbol"] == "γ"]
    step[part] = step[part].replace(old, new)
    assert step in slips(sheet)


def test_rules_keep_their_origin():
    every_step = steps(sheet_for(EVERY_KIND["two_levels"]))
    origins = {step["symbol"]: step["origin"] for step in every_step}
    assert [origins[symbol] for symbol in ("h", "n_eff", "k_c", "V_key")] == ["input", "paper", "paper", "paper"]
    assert {origins[symbol] for symbol in ("b_eff", "q_c", "q_d", "V_inner", "A_i")} == {"derived"}
    assert origins["V_EN04"] == "code"
    assert all(step["source"] for step in every_step)


def test_an_invalid_row_shows_its_cells_as_typed_and_no_working():
    sheet = sheet_for(EVERY_KIND["invalid"] | {"remark": "see detail 4"})
    assert {"column": "key_depth_mm", "value": "deep", "used": True} in sheet["cells"]
    assert {"column": "remark", "value": "see detail 4", "used": False} in sheet["cells"]
    assert "key_depth_mm is 'deep'" in sheet["message"]
    assert sheet["sections"] == sheet["directions"] == sheet["methods"] == []


def test_a_pass_by_the_code_alone_needs_attention():
    sheet = sheet_for(EVERY_KIND["not_covered"], method="en1992_2004")
    assert (sheet["verdict"], sheet["verdict_label"], sheet["needs_attention"]) == (
        "pass",
        "Pass by the code only",
        True,
    )
    methods = {each["method"]: each for each in sheet["methods"]}
    assert [name for name, each in methods.items() if each["decides"]] == ["en1992_2004"]
    assert methods["variational"]["passes"] is None
    assert "Not checked against an independent source" in methods["sp63"]["note"]


def test_a_sheet_shows_the_effective_strengths_and_the_model_factor():
    by_symbol = {step["symbol"]: step for step in steps(sheet_for(slab(), gamma_model=1.4))}
    assert by_symbol["ν_e"]["numbers"] == "min(125/159, 1)^0.4"
    assert by_symbol["f_ce"]["numbers"] == "0.9082×16.67"
    assert by_symbol["V_keyc"]["numbers"].endswith("/(1000×1.4)")


def test_a_sheet_shows_what_notations_were_taken_to_mean_and_what_was_assumed():
    sheet = sheet_for(slab(bars="2#3", steel="Grade 60", concrete="4000 psi", load_sum="a = 1; b = 2"))
    said = {step["symbol"]: (step["name"], step["result"]) for step in steps(sheet)}
    assert said["A_s1"] == ("Bars in a key: 2Ø9.53", "142")
    assert (said["f_ck"][0], said["f_yk"][1]) == ("Infill fck 27.58 MPa", "413.7")
    assert "assumed to be fully anchored" in sheet["sections"][0]["remarks"][0]
    assert sheet["load_sum"] == ["a = 1", "b = 2"]


def test_a_pass_by_the_variational_method_alone_needs_attention():
    sheet = sheet_for(slab(shear_kn=400), method="variational")
    assert (sheet["verdict"], sheet["verdict_label"]) == ("pass", "Pass by this method only")
    assert sheet["needs_attention"]


def test_a_failure_has_its_fixes_and_warnings_in_words():
    sheet = sheet_for(slab(bars=None, compression_kn=20, shear_kn=260))
    assert any(fix.startswith("compression of at least") for fix in sheet["fixes"])
    assert any("no bars" in warning["text"] for warning in sheet["warnings"])


def test_a_failure_never_reads_as_one():
    strength = record_of(slab())["strength_kn"]
    assert sheet_for(slab(shear_kn=strength * 1.0001))["conclusion"].startswith("Utilisation 1.001")


@pytest.mark.parametrize("change", [{"strength_kn": 999.0}, {"utilisation": None}, {"concrete": "C1/2"}])
def test_a_result_that_this_solver_does_not_give_gets_no_working(change):
    sheet = calculation_sheet(record_of(slab()) | change, Options())
    assert sheet["sections"] == []
    assert sheet["needs_attention"]
    assert "Check the schedule again" in sheet["conclusion"]


def test_a_code_without_printed_formulas_still_has_its_value(monkeypatch):
    record = record_of(slab())
    monkeypatch.setitem(BY_NAME, "new_code", Code("new_code", "A new code", CODES["sp63"].formula))
    assert worked_through(calculation_sheet(record, Options()))["V_newcode"] == pytest.approx(
        record["sp63_kn"], rel=1e-4
    )


def test_figures_have_an_engineers_precision():
    sheet = sheet_for(slab(bars="2Ø6", key_depth_mm=72.25, shear_kn=123.456789))
    results = {step["symbol"]: step["result"] for step in reversed(steps(sheet))}
    shown = [results[symbol] for symbol in ("A_s1", "A_root", "f_cd", "l", "V_Ed")]
    assert shown == ["56.5", "19856", "16.67", "72.25", "123.5"]


def test_a_utilisation_just_over_one_does_not_read_as_one():
    sheet = sheet_for(slab(shear_kn=record_of(slab())["strength_kn"] * 1.00001))
    assert [step["result"] for step in steps(sheet) if step["symbol"] == "η"] == ["1.001"]


def test_another_ratio_just_over_one_is_rounded_as_usual():
    working = Working()
    working.section("Geometry")
    working.state("A ratio", "k", 1.0002, "", Source("derived", "geometry"))
    assert working.sections[0].steps[0].result == "1"
