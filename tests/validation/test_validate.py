"""keyjoint validate, and the fit of the calibrated method's constants."""

import math
import statistics
import subprocess
import sys
from dataclasses import asdict, replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from calibration.fitting import fit, least_model_factor, ratios
from keyjoint.methods.calibrated.modes import FITTED, Constants
from keyjoint_report.validation.reading import read_tests
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.options import JobOptions
from keyjoint_schedule.schedule import InputFile
from tests.solver.scalar_working import strengths
from tests.support.command import csv_records, keyjoint
from tests.support.joints import as_csv

ROOT = Path(__file__).parents[2]
PUBLISHED = ROOT.parent / "shared" / "specimens" / "tests.csv"
needs_published = pytest.mark.skipif(not PUBLISHED.is_file(), reason="the published tests are not in ../shared")
UNSTATED = {
    "keys_across": 1, "keys_along": 1, "face_angle_deg": 0, "joint_area_mm2": None, "precast_fcd_mpa": None,
    "lower_bars_mm2": 0, "lower_bar_level": 0.25, "compression_kn": 0, "compression_level": 0.5, "cage": "flat",
    "shear_kn": 1,
}  # fmt: skip


def invented(count):
    random = np.random.default_rng(4)
    for number in range(count):
        height = round(random.uniform(80, 900))
        yield {
            "id": f"T{number}",
            "kind": ("corbel", "=seam")[number % 2],
            "section": "rectangular",
            "key_height_mm": height,
            "key_width_mm": 200,
            "key_depth_mm": round(height * random.uniform(0.4, 1)),
            "seam_width_mm": number % 2 * round(height * random.uniform(0.3, 1)),
            "bars_mm2": round(height * random.uniform(0.3, 3)),
            "bar_level": 0.85,
            "measured_fc_mpa": round(random.uniform(20, 110)),
            "measured_fy_mpa": round(random.uniform(300, 1200)),
            "failure_kn": round(height * random.uniform(0.5, 1.5), 1),
            "series": f"S{number % 4}",
        }


def by_hand(test, basis):
    def fctm(fck):
        return 0.3 * fck ** (2 / 3) if fck <= 50 else 2.12 * math.log(1 + (fck + 8) / 10)

    fc, fy = test["measured_fc_mpa"], test["measured_fy_mpa"]
    fcd, fctd, fyd, gamma_model = {
        "mean": (fc, fctm(fc - 8), fy, 1),
        "design": (fc / 1.5, 0.7 * fctm(fc) / 1.5, fy / 1.15, 1.25),
        "as_built": ((fc - 8) / 1.5, 0.7 * fctm(fc - 8) / 1.5, fy / 1.1 / 1.15, 1.25),
    }[basis]
    row = UNSTATED | test | {"fcd_mpa": fcd, "fctd_mpa": fctd, "fyd_mpa": fyd}
    return test["failure_kn"] / strengths(row, gamma_model)[0][0]


def figures_of(run):
    return {(row["method"], row["basis"], row["kind"]): row for row in csv_records(run.stdout)}


def specimens_of(path):
    return read_tests(InputFile(path.name, path), JobOptions(), ReadLimits()).specimens


def test_the_figures_equal_those_worked_by_hand_and_every_test_is_plotted(tmp_path):
    tests = list(invented(30))
    run = keyjoint("validate", "-", "--out", "-", "--out", tmp_path / "plots.svg", stdin=as_csv(tests))
    assert run.returncode == 0, run.stderr
    figures = figures_of(run)
    for basis in ("mean", "design", "as_built"):
        for kind, chosen in (("all", tests), ("corbel", tests[::2]), ("'=seam", tests[1::2])):
            found, row = [by_hand(test, basis) for test in chosen], figures["calibrated", basis, kind]
            mean = statistics.mean(found)
            expected = [len(found), mean, statistics.stdev(found) / mean, min(found), sum(each < 1 for each in found)]
            shown = [float(row[name]) for name in ("count", "mean", "cov", "least", "under_1")]
            assert shown == pytest.approx(expected, abs=6e-5)
    assert figures["mc2010", "mean", "all"]["no_strength"] == "30"
    assert f"{float(figures['variational', 'design', 'all']['mean']):.3f}" in run.stderr
    marks = ElementTree.parse(tmp_path / "plots.svg").findall(".//{*}polygon")
    assert len(marks) == 3 * 4 * 30 + 2


def test_tests_are_read_like_any_schedule():
    tests = list(invented(6))
    renamed = {"failure_kn": "Failure load (N)", "measured_fc_mpa": "Measured fc [kPa]"}
    theirs = [
        {renamed.get(name, name): cell * 1000 if name in renamed else cell for name, cell in test.items()}
        for test in tests
    ]
    runs = [
        keyjoint("validate", "-", "--out", "-", stdin=text)
        for text in (as_csv(tests), "Lab 2\n" + as_csv(theirs).replace(",", ";").replace(".", ","))
    ]
    assert runs[0].stdout == runs[1].stdout != ""


def test_a_row_that_cannot_be_used_is_named_and_left_out():
    tests = list(invented(5))
    tests[1]["measured_fc_mpa"], tests[2]["failure_kn"], tests[3]["measured_fy_mpa"] = 4000, "broke", None
    run = keyjoint("validate", "-", "--out", "-", stdin=as_csv(tests))
    assert (run.returncode, figures_of(run)["calibrated", "mean", "all"]["count"]) == (1, "2")
    assert all(
        words in run.stderr for words in ("row 3: measured_fc_mpa", "row 4: failure_kn", "row 5: measured_fy_mpa")
    )


def test_a_design_shear_is_never_taken_for_a_failure_load():
    run = keyjoint("validate", "-", stdin=as_csv(list(invented(3))).replace("failure_kn", "shear_kn"))
    assert (run.returncode, "no column failure_kn" in run.stderr) == (2, True)


def test_the_fit_finds_the_constants_that_made_the_loads(tmp_path):
    (tmp_path / "tests.csv").write_text(as_csv(list(invented(80))))
    specimens, planted = specimens_of(tmp_path / "tests.csv"), Constants(160, 0.3, 0.9, 0.6, 0.15)
    joints = specimens.on_basis("mean")
    joints = joints.replace(shear=joints.shear / ratios(joints, planted))
    assert asdict(fit(joints)) == pytest.approx(asdict(planted), rel=1e-3)
    assert least_model_factor(replace(specimens, joints=joints.replace(shear=joints.shear / 100)), planted) is None
    run = subprocess.run(
        [sys.executable, "-m", "calibration", tmp_path / "tests.csv"], cwd=ROOT, capture_output=True, text=True
    )
    assert "fitted without the test's series" in run.stdout, run.stderr


@needs_published
def test_the_published_tests_support_the_default_and_the_manual_has_their_figures():
    figures = figures_of(keyjoint("validate", PUBLISHED, "--out", "-"))
    for method in ("default", "calibrated"):
        assert float(figures[method, "design", "all"]["least"]) >= 1.05
        assert float(figures[method, "design", "all"]["mean"]) <= 2
        assert 0.95 <= float(figures[method, "mean", "all"]["mean"]) <= 1.12
        assert float(figures[method, "mean", "all"]["cov"]) <= 0.21
    assert figures["calibrated", "design", "all"]["count"] == "348"
    assert least_model_factor(specimens_of(PUBLISHED), FITTED) <= 1.25

    pages = "".join((ROOT / name).read_text() for name in ("docs/validation.md", "calibration/README.md"))
    lines = [line.strip("| ").split(" | ") for line in pages.splitlines()]
    printed = [cells for cells in lines if len(cells) == 8 and cells[0].startswith("`")]
    assert len(printed) > 20
    for method, basis, kind, *numbers in printed:
        row = figures[method.strip("`"), basis.replace(" ", "_"), kind]
        expected = [float(row[name]) for name in ("count", "mean", "cov", "least", "under_1")]
        assert list(map(float, numbers)) == pytest.approx(expected, abs=0.00501)
