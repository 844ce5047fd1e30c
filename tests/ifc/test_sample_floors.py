"""The sample floors, with answers that were worked out apart from this code."""

import csv
import math

import pytest

from keyjoint import InputError
from keyjoint_schedule.ifc.drafting import draft_schedule
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.schedule import InputFile
from tests.design.setups import checked
from tests.ifc.floors import place_of
from tests.support.command import DATA

FOLDER = DATA / "floors"


def sample(name):
    return InputFile(name, FOLDER / name)


def run(model, setup):
    return checked(sample(model), (FOLDER / setup).read_text(encoding="utf-8"))


def answers(name):
    return list(csv.DictReader((FOLDER / name).read_text(encoding="utf-8").splitlines()))


def near(rows, right, reach):
    return [row for row in rows if math.dist(place_of(row), (float(right["x_m"]), float(right["y_m"]))) < reach]


@pytest.fixture(scope="module")
def sample_floor():
    return run("floor.ifc", "floor.toml")[0].to_dicts()


@pytest.mark.parametrize("right", answers("floor-right.csv"), ids=lambda right: f"{right['case']} at {right['x_m']}")
def test_each_end_of_the_floor(sample_floor, right):
    rows = near(sample_floor, right, 0.5)
    assert [row["support"] for row in rows] == ([] if right["support"] == "none" else [right["support"]])
    for row in rows:
        for name in ("shear_kn", "moment_knm", "keys_across"):
            assert not right[name] or (row[name] or 0) == pytest.approx(float(right[name]), rel=2e-3), name
        assert row["verdict"] == right["verdict"] if right["verdict"] else row["verdict"] in ("pass", "fail")


def test_all_the_joints_of_the_core():
    rows, right = run("core.ifc", "core.toml")[0].to_dicts(), answers("core-right.csv")
    found = [[(row["kind"], row["joint_length_mm"]) for row in near(rows, each, 0.02)] for each in right]
    assert found == [[(each["kind"], float(each["joint_length_mm"]))] for each in right]
    assert (len(rows), len({row["joint_index"] for row in rows})) == (6, 6)
    assert {(row["checked_as"], row["verdict"]) for row in rows} == {("wall", "no_load"), ("girder_end", "no_load")}


def test_a_slab_that_is_too_thin_is_refused_with_its_thickness():
    with pytest.raises(InputError, match="solid T1 is 60 mm thick, and the least is 80"):
        run("thin.ifc", "simple.toml")


def test_slabs_whose_names_end_in_their_own_number_are_one_kind():
    with pytest.raises(InputError) as refusal:
        draft_schedule(sample("numbered.ifc"), ReadLimits())
    assert [line.split()[0] for line in str(refusal.value).splitlines() if " of about " in line] == ["20"]
    rule = "[[assign]]" + str(refusal.value).partition("[[assign]]")[2]
    assert checked(sample("numbered.ifc"), rule)[0].height == 40


def test_planks_of_exactly_the_greatest_width_are_all_planks():
    results, _ = run("wide.ifc", "simple.toml")
    assert results.select("verdict", "keys_across").rows() == [("fail", 18)] * 16
