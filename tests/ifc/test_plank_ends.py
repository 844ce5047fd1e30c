"""Where a plank's end is, which of its keys count, and when it needs none."""

from itertools import pairwise

import pytest

import keyjoint
from keyjoint.detail_choice.limits import Limits
from keyjoint_checking import design_steps
from keyjoint_checking.checks import check_schedule
from keyjoint_checking.results import as_records
from keyjoint_report.sheet import calculation_sheet
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.options import JobOptions
from keyjoint_schedule.reading import read_schedule
from tests.design.setups import checked
from tests.ifc.floors import DEPTH, HEAVY, SETUP
from tests.ifc.jobs import saved

NO_DETAIL = SETUP.replace('key_depth_mm = 60\nconcrete = "C25/30"\n', "")
BARRED = "concrete = 'C25/30'\nbars = '1Ø8 B500B'\ncore_fill_mm = 600\nhanger_bars = '6Ø8 B500B'\n"


def designed(file, setup):
    job = JobOptions.from_mapping({"setup": setup})
    schedule = design_steps.prepared(read_schedule(file, None, job, ReadLimits(), True), job, Limits(), ReadLimits())
    frame, account = design_steps.design_schedule(schedule.frame, job, Limits())
    return check_schedule(frame, job.solving), account


@pytest.mark.parametrize("has_girders", [True, False])
@pytest.mark.parametrize("make", ["slab", "cored"])
def test_a_cut_off_corner_is_not_the_end(floor, run, make, has_girders):
    plank = getattr(floor, make)(0, 6000)
    floor.cut_out(plank, floor.upright([(6010, 415), (6010, 1210), (4900, 1210)], -10, DEPTH + 10))
    if has_girders:
        floor.bay(6000)
    assert run().end(6000, 200, "keys_across", "cores") == (2, 2)


@pytest.mark.parametrize(("depth", "keys"), [(35, 6), (40, 6), (60, 2)])
@pytest.mark.parametrize("make", ["slab", "cored"])
def test_keys_count_only_where_the_core_is_closed_over_their_depth(floor, run, make, depth, keys):
    floor.opening(getattr(floor, make)(0, 6000), (5660, 5960), (300, 900))
    floor.bay(6000)
    found = run(f"[[assign]]\nkey_depth_mm = {depth}")
    assert (found.end(6000, 600, "keys_across"), found.end(0, 600, "keys_across")) == ((keys,), (6,))
    assert "plank_with_opening" in found.codes


def test_a_bar_is_anchored_only_up_to_an_opening(floor, run):
    floor.opening(floor.cored(0, 6000), (5500, 5800), (300, 900))
    floor.bay(6000)
    found = run(f"[[assign]]\n{BARRED}")
    assert found.end(6000, 600, "keys_across", "bar_anchorage_mm") == (6, 200)
    assert found.at(6000)[0]["keys_kn"] < found.at(0)[0]["keys_kn"]


def test_a_design_gives_no_end_a_key_that_reaches_an_opening(floor, tmp_path):
    floor.opening(floor.cored(0, 6000), (5660, 5950), (300, 900))
    floor.bay(6000)
    details = (
        f"[details.short]\ncost = 9\nkey_depth_mm = 45\n{BARRED}[details.deep]\ncost = 1\nkey_depth_mm = 70\n{BARRED}"
    )
    results, _ = designed(saved(tmp_path, floor), f"{NO_DETAIL}{details}[design]\nplain_keys = true")
    by_keys = {(row["key_depth_mm"], row["keys_across"]) for row in results.to_dicts()}
    assert by_keys == {(70, 6), (45, 6)}


@pytest.mark.parametrize(("across", "outcome"), [((-10, 1210), ("invalid", 90, 6)), ((-10, 400), ("fail", 220, 4))])
def test_keys_must_fit_in_the_ends_own_thickness(floor, run, across, outcome):
    floor.opening(floor.slab(0, 7000), (6850, 7010), across, (-10, 130))
    floor.bay(7000)
    found = run()
    assert found.end(7000, 600, "verdict", "plank_thickness_mm", "keys_across") == outcome
    assert found.end(0, 600, "plank_thickness_mm") == (220,)


@pytest.mark.parametrize(("make", "cuts"), [("slab", (0, 1000, 4000, 6000)), ("cored", (0, 2500, 6000))])
def test_elements_that_meet_end_to_end_are_one_plank(floor, run, make, cuts):
    for y in (0, 1200):
        for start, end in pairwise(cuts):
            getattr(floor, make)(start + 4 * bool(start), end, y, name="Plank")
    floor.bay(6000, y=(-300, 2700))
    found = run()
    assert [(row["shear_kn"], row["keys_across"]) for row in found.rows] == [(pytest.approx(HEAVY * 3), 6)] * 4
    assert found.codes == {"joined_planks"}


def test_planks_that_meet_over_a_wall_or_across_a_gap_stay_two(floor, run):
    floor.slab(0, 3000)
    floor.slab(3000, 6000)
    floor.wall((2900, 3100))
    floor.slab(0, 2985, 5000)
    floor.slab(3015, 6000, 5000)
    floor.bay(6000, y=(-300, 6500))
    found = run()
    assert [row["support"] for row in found.at(3000)] == ["bearing"] * 2
    assert found.end(0, 5600, "moment_knm") == (HEAVY * 2.985**2 / 2,)


def test_a_bearing_end_needs_no_detail_and_its_webs_are_still_checked(floor, tmp_path):
    floor.slab(0, 6000)
    floor.wall((-100, 100))
    floor.girder(6000)
    results, _ = checked(saved(tmp_path, floor), NO_DETAIL)
    bearing, hung = sorted(as_records(results), key=lambda row: row["support"])
    # 0.8 I bw/S fctd, for 1,200 by 220 less six cores of 150, in C45/55.
    strength = 0.8 * 915.70e6 * 300 / 5.5725e6 * 1.771 / 1000
    assert (bearing["verdict"], bearing["strength_kn"]) == ("pass", pytest.approx(strength, rel=1e-3))
    assert (bearing["keys_kn"], bearing["warnings"], hung["verdict"]) == (None, ["bearing_not_checked"], "invalid")
    sheet = calculation_sheet(bearing, JobOptions().solving)
    assert ([section["title"] for section in sheet["sections"]], sheet["directions"]) == (
        ["Inputs", "Materials", "Web shear", "Utilisation"],
        [],
    )


@pytest.mark.parametrize(
    "change",
    [
        {"shear_kn": -5},
        {"shear_horizontal_kn": 5},
        {"tie_kn_m": 20},
        {"compression_kn": -5},
        {"precast_concrete": None},
    ],
)
def test_a_bearing_end_whose_keys_have_work_needs_its_detail(change):
    end = {"id": "A", "support": "bearing", "section": "round", "key_height_mm": 150, "plank_thickness_mm": 220}
    end |= {"cores": 6, "web_mm": 50, "precast_concrete": "C45/55", "shear_kn": 30}
    assert keyjoint.check([end, end | change | {"id": "B"}])["verdict"].tolist() == ["pass", "invalid"]


@pytest.mark.parametrize("assigned", ["", "[[assign]]\ndetail = 'tied'"])
def test_a_design_gives_a_bearing_end_no_detail(floor, tmp_path, assigned):
    floor.slab(0, 6000)
    floor.wall((-100, 100))
    floor.girder(6000)
    results, account = designed(
        saved(tmp_path, floor), f"{NO_DETAIL}[details.tied]\ncost = 5\nkey_depth_mm = 60\n{BARRED}{assigned}"
    )
    assert results.sort("support").select("detail", "cost", "bars", "verdict", "open_points").rows() == [
        (None, 0, None, "pass", None),
        ("tied", 30, "1Ø8 B500B", "pass", None),
    ]
    assert (account["cost"], account["unserved_joints"], account["joints_needing_none"]) == (30, 0, 1)


def test_the_parts_of_a_plank_do_not_span_to_the_ties_along_its_sides(floor, run):
    whole = floor.element("Plank")
    for x in pairwise((0, 1800, 3600, 5400)):
        floor.aggregate(whole, floor.block("Part", "IfcBuildingElementPart", x, (0, 1200), (0, 220), within=None))
    floor.bay(5400)
    for y in (-300, 1200):
        floor.block("Tie", "IfcBeam", (0, 5400), (y, y + 300), (0, 220))
    assert [row["shear_kn"] for row in run().rows] == pytest.approx([HEAVY * 2.7] * 2)
