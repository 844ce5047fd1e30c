"""Design tables and charts."""

import math
from xml.etree import ElementTree

import numpy as np
import pytest

import keyjoint
from keyjoint import InputError, Options
from keyjoint.drawing.svg import element
from keyjoint_examples import example_csv
from keyjoint_report.charts import VARIABLES, design_chart
from tests.solver.random_joints import extreme_joints, rows_of
from tests.solver.test_codes import MC2010
from tests.support.command import csv_records
from tests.support.command import keyjoint as command
from tests.support.joints import slab
from tests.support.library import check_rows

SVG = "{http://www.w3.org/2000/svg}"
A_CLASS = {"concrete": "C25/30"}
METHODS = keyjoint.FIELDS["governing_method"].choices


def table(joint, vary, start=None, stop=None, **options):
    return csv_records(design_chart(joint, vary, Options(**options), start, stop).csv().decode())


def picture(joint, vary, **options):
    return ElementTree.fromstring(design_chart(joint, vary, Options(**options)).svg())


def texts(root):
    return [each.text for each in root.iter(f"{SVG}text")]


def curves(root):
    """The corners of each curve, by its title."""
    return {
        group.findtext(f"{SVG}title"): np.array(
            [corner.split(",") for piece in group.iter(f"{SVG}polyline") for corner in piece.get("points").split()],
            dtype=float,
        )
        for group in root.iter(f"{SVG}g")
    }


@pytest.mark.parametrize("vary", VARIABLES)
@pytest.mark.parametrize("joint", [A_CLASS, slab(), slab(bars="2Ø6 A400C", steel=None, lower_bars="1Ø6", shear_kn=-50)])
def test_each_row_of_a_table_is_a_schedule_row_that_checks_to_its_values(joint, vary):
    rows = table(joint, vary, coefficients=MC2010)
    assert len(rows) > 50
    for row, result in zip(rows, check_rows(rows, coefficients=MC2010, fixes=False), strict=True):
        assert row["failure_mode"] == (result["failure_mode"] or "")
        for name in (f"{method}_kn" for method in METHODS):
            assert float(row[name] or "nan") == pytest.approx(result[name], rel=1e-6, nan_ok=True)


def test_the_table_for_the_papers_concrete():
    rows = table(A_CLASS | {"concrete_factor": 0.9}, "depth", basis="dbn")
    by_ratio = {float(row["depth_over_height"]): row for row in rows}
    assert float(by_ratio[0.1]["variational_mpa"]) == pytest.approx(0.1 * 15.3)
    assert float(by_ratio[0.25]["variational_mpa"]) == pytest.approx(2.387918)
    assert float(by_ratio[0.5]["variational_mpa"]) == pytest.approx(1.624694)
    assert [by_ratio[ratio]["failure_mode"] for ratio in (0.1, 0.5, 0.51)] == ["bearing", "key_shear", ""]
    assert by_ratio[0.51]["variational_kn"] == ""


@pytest.mark.parametrize(
    ("vary", "column", "own", "ratio", "per_unit"),
    [
        ("depth", "key_depth_mm", 75, "depth_over_height", 1 / 159),
        ("compression", "compression_kn", 209, "sigma_over_fcd", 1000 / (7 * math.pi / 4 * 159**2 * 25 / 1.5)),
        ("steel", "bars_mm2", 18 * math.pi, "rho_percent", 100 / (math.pi / 4 * 159**2)),
    ],
)
def test_a_table_passes_through_the_given_joint(vary, column, own, ratio, per_unit):
    (row,) = (row for row in table(slab(), vary) if float(row[column]) == pytest.approx(own))
    for name in ("variational_kn", "calibrated_kn"):
        assert float(row[name]) == pytest.approx(keyjoint.check([slab()])[name][0])
    assert float(row[ratio]) == pytest.approx(own * per_unit)


def test_a_table_runs_from_start_to_stop():
    rows = table(slab(), "compression", -33.3, 777.7)
    assert (float(rows[0]["compression_kn"]), float(rows[-1]["compression_kn"])) == (-33.3, 777.7)


def test_curves_lie_where_the_axes_say():
    root, rows = picture(slab(), "compression"), table(slab(), "compression")
    lower_ticks = {each.text: float(each.get("x")) for each in root.iter(f"{SVG}text") if each.get("y") == "449"}
    left_ticks = {each.text: float(each.get("y")) - 4 for each in root.iter(f"{SVG}text") if each.get("x") == "67"}
    for title, column in (("Variational method", "variational_kn"), ("ACI 318", "aci318_kn")):
        x, y = curves(root)[title].T
        compression = 1000 * (x - lower_ticks["0"]) / (lower_ticks["1,000"] - lower_ticks["0"])
        strength = 400 * (y - left_ticks["0"]) / (left_ticks["400"] - left_ticks["0"])
        assert compression == pytest.approx([float(row["compression_kn"]) for row in rows], abs=0.2)
        assert strength == pytest.approx([float(row[column]) for row in rows], abs=0.2)


def test_a_curve_for_each_method_that_has_a_value():
    assert len(curves(picture(A_CLASS, "steel", coefficients=MC2010))) == len(METHODS)
    without = picture(A_CLASS, "steel")
    assert len(curves(without)) == len(METHODS) - 1
    assert "fib Model Code 2010: no value" in texts(without)


def test_a_picture_names_its_modes_units_and_assumptions():
    said = texts(picture(A_CLASS, "depth"))
    assert [each for each in said if each in ("bearing", "key shear", "not covered")] == [
        "bearing", "key shear", "not covered",
    ]  # fmt: skip
    assert {"Strength of the joint (kN)", "Key depth l (mm)", "Depth over height, l/h (–)"} <= set(said)
    assert any(each.startswith("Assumed: section") for each in said)
    assert {"as given", "design shear 180 kN"} <= set(texts(picture(slab(), "depth")))


def test_a_mark_stays_text_and_a_picture_needs_no_style():
    mark = '=<script a="1">&'
    root = picture(slab(id=mark), "depth")
    assert root.findtext(f"{SVG}title").endswith(mark)
    assert {each.tag.removeprefix(SVG) for each in root.iter()} <= {
        "svg", "title", "g", "rect", "line", "polyline", "polygon", "text",
    }  # fmt: skip
    assert not any("style" in each.attrib for each in root.iter())
    assert table(slab(id=mark), "depth")[0]["id"] == f"'{mark}"


@pytest.mark.parametrize(
    ("tag", "attributes"), [("script", {}), ("rect", {"style": "fill:red"}), ("g", {"onload": ""})]
)
def test_the_builder_refuses_scripts_and_styles(tag, attributes):
    with pytest.raises(ValueError, match="not allowed"):
        element(tag, **attributes)


@pytest.mark.parametrize("vary", VARIABLES)
def test_any_valid_joint_can_be_drawn(vary):
    joints = [
        row for row in check_rows(rows_of(extreme_joints(45, seed=1)), fixes=False) if row["verdict"] != "invalid"
    ]
    assert len(joints) > 20
    for joint in [*joints, slab(key_height_mm=20, key_depth_mm=8, bars="1Ø3")]:
        assert curves(picture(joint, vary))


@pytest.mark.parametrize(
    ("joint", "vary", "start", "stop", "cause"),
    [
        (A_CLASS, "width", None, None, "depth, compression, steel"),
        (A_CLASS, ["depth"], None, None, "depth, compression, steel"),
        (None, "depth", None, None, "mapping"),
        ({}, "depth", None, None, "concrete is empty"),
        ({"concrete": "C99"}, "depth", None, None, "C25/30"),
        (A_CLASS | {"key_height_mm": 150}, "steel", None, None, "key_depth_mm is empty"),
        (A_CLASS | {"steel": "Vr-I"}, "steel", None, None, "fyd_mpa"),
        (slab(compresion_level=0.2), "depth", None, None, "compression_level"),
        (A_CLASS, "depth", 0.5, 0.2, "start below"),
        (A_CLASS, "depth", 0, None, "key_depth_mm is 0"),
        (A_CLASS, "steel", -5, None, "bars_mm2 is -5"),
        (A_CLASS, "steel", 0.01, 0.05, "bars_mm2 is 0.05"),
        (slab(face_angle_deg=45), "depth", None, 0.9, "triangle"),
        *[(A_CLASS, "compression", None, stop, "stop is") for stop in ("9", True, math.nan, math.inf, 10**400)],
    ],
)
def test_a_bad_argument_is_an_input_error(joint, vary, start, stop, cause):
    with pytest.raises(InputError, match=cause):
        design_chart(joint, vary, Options(), start, stop)


def test_the_command_writes_both_formats(tmp_path):
    done = command(
        "chart", "--vary", "depth", "--concrete", "B30", "--basis", "dbn", "--out", tmp_path / "c.svg", "--out", "-"
    )
    assert done.returncode == 0, done.stderr
    assert csv_records(done.stdout) == table({"concrete": "B30"}, "depth", basis="dbn")
    assert "Variational method" in curves(ElementTree.parse(tmp_path / "c.svg").getroot())


@pytest.fixture
def arcos(tmp_path):
    (tmp_path / "arcos.csv").write_text(example_csv("arcos"), encoding="utf-8")
    return tmp_path / "arcos.csv"


def test_the_command_takes_a_joints_worst_case_and_lets_a_flag_replace_a_cell(arcos):
    done = command("chart", arcos, "--id", "SG-wired", "--concrete", "C35/45", "--vary", "depth", "--out", "-")
    row = csv_records(done.stdout)[0]
    assert (row["load_case"], row["concrete"], "fcd_mpa" in row) == ("no thrust", "C35/45", False)


@pytest.mark.parametrize(
    ("flags", "out", "cause"),
    [
        ([], "c.svg", "3 joints"),
        (["--id", "X"], "c.svg", "no row with id 'X'"),
        (["--id", "SS"], "c.png", ".csv or .svg"),
    ],
)
def test_the_command_refuses_and_writes_nothing(arcos, flags, out, cause):
    done = command("chart", arcos, *flags, "--vary", "depth", "--out", arcos.with_name(out))
    assert done.returncode == 2
    assert cause in " ".join(done.stderr.split())
    assert not arcos.with_name(out).exists()
