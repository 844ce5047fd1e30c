"""The example schedules."""

import math
from collections import Counter

import pytest

from keyjoint import InputError
from keyjoint_examples import EXAMPLES, example_csv
from tests.support.command import csv_records, keyjoint
from tests.support.library import check_rows
from tests.support.reference import assert_matches_reference

SYSTEMS = ("arcos", "sochi", "prydniprovsk", "gurov", "spatial-cage", "column-girder")


def checked(name, rows=None, **options):
    return check_rows(csv_records(example_csv(name, rows)), **options)


def by_case(name):
    return {(row["id"], row["load_case"]): row for row in checked(name)}


@pytest.mark.parametrize("basis", ["en", "dbn"])
@pytest.mark.parametrize("name", SYSTEMS)
def test_every_system_passes(name, basis):
    assert {row["verdict"] for row in checked(name, basis=basis)} == {"pass"}


def test_paper_is_the_reference_table():
    assert_matches_reference(checked("paper", method="variational"), "paper-table.csv")


def test_arcos_gives_the_papers_strengths():
    results = by_case("arcos")
    printed = {
        ("SG-plain", "thrust"): 341.32,
        ("SG-plain", "low thrust"): 207.69,
        ("SG-wired", "thrust"): 364.63,
        ("SG-wired", "low thrust"): 239.2,
        ("SG-wired", "no thrust"): 202.65,
    }
    assert {case: results[case]["key_shear_kn"] for case in printed} == pytest.approx(printed, rel=0.017)
    assert results["SS", "wind"]["failure_mode"] == "seam_shear"


def test_the_spatial_cage_is_equally_strong_both_ways_until_keys_stand_in_line():
    results = by_case("spatial-cage")
    one, seven = results["ONE-KEY", "horizontal"], results["SLAB-END", "seismic"]
    for key in (one, results["PYRAMID", "horizontal"]):
        assert key["strength_horizontal_kn"] == pytest.approx(key["strength_kn"])
    assert seven["strength_horizontal_kn"] == pytest.approx(one["strength_kn"] * (1 + 0.95 * math.log(7)))


def test_only_the_triangular_keys_can_slide():
    results = by_case("column-girder")
    assert math.isnan(results["TRAPEZOID", "gravity"]["sliding_kn"])
    clamping = 3 * 2 * math.pi * 6**2 * 0.435
    angle = math.radians(53.13) - math.atan(0.6)
    assert results["TRIANGLE", "gravity"]["sliding_kn"] == pytest.approx(clamping / math.tan(angle))


def test_gurovs_bars_are_weaker_under_uplift():
    results = by_case("gurov")
    assert results["ANCHOR", "uplift"]["keys_kn"] < 0.7 * results["ANCHOR", "gravity"]["keys_kn"]


def test_the_wall_has_forces_for_each_metre():
    run = keyjoint("check", "-", "--out", "-", stdin=example_csv("wall"))
    first = csv_records(run.stdout)[0]
    assert (run.returncode, first["shear_kn"], first["shear_from"]) == (0, "135", "per_metre")


@pytest.mark.parametrize("rows", [1, 7, 1001])
def test_the_tower_has_the_size_asked_for_and_never_changes(rows):
    assert len(csv_records(example_csv("tower", rows))) == rows
    assert example_csv("tower", rows) == example_csv("tower", rows)


def test_the_tower_mixes_every_kind_of_joint_and_one_row_in_twenty_fails():
    results = checked("tower", 10_000, fixes=False)
    verdicts = Counter(row["verdict"] for row in results)
    assert set(verdicts) == {"pass", "fail"}
    assert 400 < verdicts["fail"] < 600
    assert {row["section"] for row in results} == {"rectangular", "round", "oval", ""}
    assert {row["checked_as"] for row in results} == {"key", "plank_end", "girder_end", "wall", "proprietary"}
    assert {row["failure_mode"] for row in results} >= {"key_shear", "seam_shear", "web_tension", "bending"}
    assert {row["governing_method"] for row in results} >= {"calibrated"}
    for column in ("lower_bars", "cage", "face_angle_deg", "shear_horizontal_kn"):
        assert any(row[column] for row in results)
    assert any(float(row["shear_kn"]) < 0 for row in results)
    assert len({(row["compression_kn"], row["shear_kn"]) for row in results}) == len(results)
    assert set(Counter(row["joint_index"] for row in results).values()) == {4}


@pytest.mark.parametrize(("arguments", "cause"), [(["nope"], "arcos"), (["arcos", 10], "fixed size")])
def test_refusals(arguments, cause):
    with pytest.raises(InputError, match=cause):
        example_csv(*arguments)


@pytest.mark.main_path
def test_the_command_lists_and_prints_examples_that_check(tmp_path):
    assert [line.split()[0] for line in keyjoint("example").stdout.splitlines()] == [*EXAMPLES, "floor"]
    (tmp_path / "frames.csv").write_text(keyjoint("example", "prydniprovsk").stdout, encoding="utf-8")
    assert keyjoint("check", tmp_path / "frames.csv").returncode == 0
