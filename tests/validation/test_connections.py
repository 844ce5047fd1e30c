"""Tests of whole connections, and the design value of a series."""

import math
import statistics

import pytest

from tests.connections.joints import DEVICE, GIRDER, PLANK, WALL, as_csv
from tests.support.command import csv_records, keyjoint

LOADS = [118.0, 131.0, 104.0, 142.0, 97.0, 125.0, 150.0, 111.0, 136.0, 122.0]


def specimen(joint, load, **cells):
    return joint | {"shear_kn": None, "failure_kn": load, "measured_fc_mpa": 38, "measured_fy_mpa": 550} | cells


def validated(tmp_path, *tests):
    (tmp_path / "tests.csv").write_text(as_csv(*tests), encoding="utf-8")
    files = [tmp_path / name for name in ("figures.csv", "series.csv", "plots.svg")]
    run = keyjoint(
        "validate", tmp_path / "tests.csv", "--out", files[0], "--design-values", files[1], "--out", files[2]
    )
    figures, series = (csv_records(file.read_text(encoding="utf-8-sig")) for file in files[:2])
    return run, {(row["method"], row["basis"], row["kind"]): row for row in figures}, series


@pytest.mark.parametrize(("measured", "fck"), [(None, 45), (48, 40)])
def test_a_plank_is_judged_by_its_webs_at_its_own_mean_strength(tmp_path, measured, fck):
    _, figures, _ = validated(tmp_path, specimen(PLANK, 120, measured_precast_fc_mpa=measured))
    webs_kn = 6 * 40 * (75 + 0.2 * 220) * 0.3 * fck ** (2 / 3) / 1000
    for method in ("default", "variational"):
        assert float(figures[method, "mean", "all"]["mean"]) == pytest.approx(120 / webs_kn, rel=1e-3)


def test_hangers_work_at_their_measured_strength(tmp_path):
    plank = PLANK | {"hanger_bars": "10Ø6", "plank_shear_kn": 900, "key_height_mm": 159, "web_mm": 30}
    _, figures, _ = validated(tmp_path, specimen(plank, 170))
    assert float(figures["default", "mean", "all"]["mean"]) == pytest.approx(170e3 / (90 * math.pi * 550), rel=1e-3)


def test_all_the_types_may_stand_in_one_file(tmp_path):
    tests = [specimen(joint, 174, kind=joint["joint_type"]) for joint in (WALL, DEVICE, PLANK, GIRDER)]
    run, figures, _ = validated(tmp_path, *tests, specimen(WALL, 300, measured_fy_mpa=None))
    assert "row 6: measured_fy_mpa" in run.stdout
    assert figures["default", "design", "all"]["count"] == "4"
    assert float(figures["default", "design", "proprietary"]["mean"]) == 174 / (6 * 14.5)


def test_each_series_of_like_tests_gets_a_design_value(tmp_path):
    box = {name: cell for name, cell in DEVICE.items() if not name.startswith("declared")}
    tests = [specimen(PLANK, load, series="A", measured_fc_mpa=30 + place) for place, load in enumerate(LOADS)]
    tests += [specimen(box, load, series="B") for load in (100, 101, 102, 103)]
    tests += [specimen(PLANK, load, series="too few") for load in LOADS[:3]]
    tests += [specimen(PLANK, 120, series="unlike", key_depth_mm=depth) for depth in (60, 70, 80, 90)]
    tests += [specimen(PLANK, 120, series="pressed", compression_kn=force) for force in (0, 10, 20, 30)]
    run, _, series = validated(tmp_path, *tests)
    # The factors are those of EN 1990, Table D2, for an unknown deviation.
    logarithms = list(map(math.log, LOADS))
    right = {
        "A": math.exp(statistics.mean(logarithms) - 4.51 * statistics.stdev(logarithms)),
        "B": statistics.geometric_mean([100, 101, 102, 103]) * math.exp(-11.4 * 0.1),
    }
    assert {row["series"]: float(row["design_kn"]) for row in series} == pytest.approx(right, rel=3e-3)
    assert f"{float(series[0]['design_kn']):.1f}" in run.stdout
    assert "from batch to batch" in run.stdout
    assert "Tests that give no design value: 11." in run.stdout
