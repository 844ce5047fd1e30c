"""What holds a plank, and the statics that follow. Expected forces are those of the textbook's beams."""

import pytest

from keyjoint_checking.checks import check_schedule
from keyjoint_report.starters.template import schedule_csv
from keyjoint_schedule.ifc.drafting import draft_schedule
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.options import JobOptions
from keyjoint_schedule.reading import read_schedule
from tests.design.setups import checked
from tests.ifc.conftest import Checked
from tests.ifc.floors import DEPTH, HEAVY, LIGHT, SETUP, Floor
from tests.ifc.jobs import saved


def declare_bearing(floor, wall, is_bearing):
    floor.attach(wall, floor.property_set({"LoadBearing": is_bearing}, "Pset_WallCommon"))


@pytest.mark.parametrize(("gap", "is_held"), [(0, True), (50, True), (55, False), (-150, True)])
def test_an_end_hangs_on_what_is_within_50_mm_or_runs_into_it(floor, run, gap, is_held):
    floor.slab(0, 4000)
    floor.girder(-400)
    floor.wall((4000 + gap, 4400), z=(-2800, 3000))
    found = run()
    if is_held:
        assert found.end(0) == found.end(4000) == ("keys", HEAVY * 2)
    else:
        assert found.end(0, 600, "shear_kn", "moment_knm", "verdict") == (HEAVY * 4, HEAVY * 8, "fail")
        assert found.at(4000) == []


@pytest.mark.parametrize(
    ("length", "pad", "support"), [(40, 0, "bearing"), (120, 20, "bearing"), (35, 0, "keys"), (120, 80, "keys")]
)
def test_an_end_on_a_ledge_bears_whatever_is_beside_it(floor, run, length, pad, support):
    floor.slab(0, 6000)
    floor.girder(6000)
    web, ledge = ((-400, -20), (-300, 1500), (-400, DEPTH)), ((-20, length), (-300, 1500), (-400, -pad))
    floor.placed("Girder", "IfcBeam", floor.cuboid(*web), floor.cuboid(*ledge))
    at = length / 2000 if support == "bearing" else 0
    assert run().end(0) == (support, HEAVY * 6 * 3 / (6 - at))


def test_a_column_under_a_corner_or_a_wall_under_a_side_does_not_spare_the_keys(floor, run):
    floor.slab(0, 6000)
    floor.bay(6000)
    floor.block("Column", "IfcColumn", (-400, 100), (-300, 200), (-3000, 0))
    floor.wall((0, 6000), (1140, 1400))
    floor.block("Ceiling", "IfcCovering", (5000, 6000), (0, 1200), (-30, 0))
    found = run()
    assert found.end(0) == found.end(6000) == ("keys", HEAVY * 3)


def test_an_opening_in_a_wall_holds_nothing(floor, run):
    floor.slab(0, 3000)
    floor.girder(-400)
    floor.opening(floor.wall((3000, 3200), (-900, 2100), (-2800, 2800)), (2990, 3210), (-100, 1300), (-500, 2000))
    assert run().at(3000) == []


def test_only_the_part_of_an_end_that_is_held_has_keys(floor, run):
    floor.slab(0, 6000)
    floor.cored(0, 6000, y=5000)
    floor.girder(-400, (-300, 7000))
    floor.girder(6000, (-300, 650))
    floor.girder(6000, (5390, 5800))
    floor.girder(6000, (5820, 7000))
    found = run()
    assert (found.end(6000, 325, "keys_across"), found.end(6000, 5800, "keys_across")) == ((3,), (4,))


def test_the_supports_decide_which_way_a_plank_spans(floor, run):
    floor.slab(0, 900)
    floor.bay(900)
    floor.slab(0, 5000, y=5000, width=9000)
    floor.bay(5000, y=(5000, 14000))
    found = run()
    assert found.end(0, 600, "keys_across", "shear_kn") == (6, HEAVY * 0.45)
    assert found.end(0, 9500, "keys_across", "shear_kn") == (45, HEAVY / 1.2 * 9 * 2.5)
    assert "assumed_span" not in found.codes


def test_a_plank_held_at_an_end_and_along_a_side_is_the_longer_cantilever(floor, run):
    floor.slab(0, 3000)
    floor.girder(-400)
    floor.block("Tie", "IfcBeam", (0, 3000), (-300, 0), (0, DEPTH))
    found = run()
    assert found.end(0, 600, "moment_knm") == (HEAVY * 4.5,)
    assert "assumed_span" in found.codes


def test_a_plank_that_nothing_holds_is_invalid_unless_a_rule_holds_it(floor, run):
    floor.slab(0, 6000)
    floor.girder(-600)
    floor.girder(6200)
    assert [(row["verdict"], "nothing holds" in row["message"]) for row in run().rows] == [("invalid", True)] * 2
    found = run("[[assign]]\nsupport = 'keys'")
    assert (found.end(0), "support_by_rule" in found.codes) == (("keys", HEAVY * 3), True)


def test_a_plank_on_one_bearing_is_invalid(floor, run):
    floor.slab(0, 2000)
    floor.wall((-100, 100))
    floor.slab(0, 4000, y=5000)
    floor.wall((1900, 2100), (4700, 6500))
    assert {row["verdict"] for row in run().rows} == {"invalid"}


def test_with_no_supports_both_ends_hang_until_a_rule_says_more(floor, run):
    floor.slab(0, 4000)
    floor.wall((1000, 1100), (0, 1200), (DEPTH, 3000), "Partition")
    found = run()
    assert (found.end(0), found.end(4000)) == (("keys", HEAVY * 2),) * 2
    assert found.codes == {"no_supports", "unweighed_element"}
    found = run("[[assign]]\nsupport = 'keys'\n[[assign]]\nwhere = { id = '*-B' }\nsupport = 'none'")
    assert [row["moment_knm"] for row in found.rows] == [pytest.approx(HEAVY * 8)]
    assert "no_supports" not in found.codes


def test_a_rule_may_make_the_keys_of_a_bearing_end_carry_it(floor, run):
    floor.slab(0, 6000)
    floor.bay(6000)
    floor.wall((0, 100))
    assert run().end(0)[0] == "bearing"
    assert run("[[assign]]\nsupport = 'hung'").end(0) == ("keys", HEAVY * 3)


@pytest.mark.parametrize("is_hung", [True, False])
def test_a_long_overhang_lifts_the_other_end(floor, run, is_hung):
    floor.slab(0, 6000)
    floor.wall((2900, 3100))
    if is_hung:
        floor.girder(-400)
    else:
        floor.wall((-100, 100))
    at = 0 if is_hung else 0.05
    pressing, lifting = 3 * 1.5 / (3 - at), 3 * 1.5 / (3 - at)
    most, least = run().at(0)
    assert (most["shear_kn"], least["shear_kn"]) == pytest.approx(
        (HEAVY * pressing - LIGHT * lifting, LIGHT * pressing - HEAVY * lifting), rel=1e-3
    )
    assert least["verdict"] == ("pass" if is_hung else "invalid")


def test_over_three_supports_each_end_takes_what_is_safe(floor, run):
    floor.slab(0, 9000)
    floor.bay(9000)
    declare_bearing(floor, floor.wall((1900, 2100)), True)
    found = run()
    # By the three-moment equation, a load on the long span lifts the short one's end by q b^3/(8 (a + b) a).
    uplift, own = 7**3 / (8 * 9 * 2), 1 - 2**3 / (8 * 9 * 2)
    assert [row["shear_kn"] for row in found.at(0)] == pytest.approx([HEAVY, LIGHT * own - HEAVY * uplift], rel=0.01)
    assert found.end(9000) == ("keys", HEAVY * 3.5)
    assert found.codes == {"several_supports"}
    assert "3 supports" in found.at(0)[0]["load_sum"]


@pytest.mark.parametrize("why", ["stands on planks", "is declared so", "is weighed"])
def test_a_partition_that_reaches_up_to_a_plank_does_not_shorten_its_span(floor, run, why):
    floor.slab(0, 6000, z=3000, Tag="Upper")
    floor.bay(6000, z=(2720, 3220))
    wall = floor.wall((2950, 3050), (0, 1200), (DEPTH, 3000), "Partition")
    if why == "stands on planks":
        floor.slab(0, 6000)
        floor.bay(6000)
    elif why == "is declared so":
        declare_bearing(floor, wall, False)
    found = run("[[weights]]\nwhere = { name = 'Partition' }\nkpa = 1" if why == "is weighed" else "")
    assert [row["shear_kn"] for row in found.rows if row["id"].startswith("Upper")] == pytest.approx([HEAVY * 3] * 2)


def test_a_wall_that_shortens_a_span_and_may_bear_nothing_is_an_open_point(floor, run):
    floor.slab(0, 6000)
    floor.bay(6000)
    floor.wall((2900, 3100))
    assert "assumed_bearing_wall" in run().codes


def test_an_edge_beam_that_nothing_holds_is_an_open_point(floor, run):
    floor.slab(0, 6000)
    floor.slab(6400, 8400, Tag="Balcony")
    floor.bay(6000)
    floor.girder(8400, name="Edge beam")
    for x in (-400, 6000):
        floor.block("Column", "IfcColumn", (x, x + 400), (-300, 100), (-3000, -280))
    (point,) = run().schedule.coded_cautions
    assert (point["code"], point["values"]["names"][0].split()[0]) == ("loose_support", "Balcony")


def test_a_ramp_bears_on_walls_at_two_levels(floor, run):
    rise = 0.1
    ramp = floor.element("Plank")
    cos, sin, _ = floor.east
    position = {"at": floor.origin, "x": (cos, sin, rise), "z": (-rise * cos, -rise * sin, 1)}
    floor.shaped(ramp, floor.cuboid((0, 6030), (0, 1200), (0, DEPTH)), **position)
    floor.wall((-100, 100), z=(-2800, 0))
    floor.wall((5900, 6100), z=(-2800, 590))
    found = run()
    assert [row["support"] for row in found.rows] == ["bearing"] * 2
    assert sum(row["shear_kn"] for row in found.rows) == pytest.approx(HEAVY * 6.03, rel=3e-3)


def test_a_recessed_end_bears_on_the_ledge_in_its_recess(floor, run):
    floor.opening(floor.block("Plank", "IfcSlab", (0, 6000), (0, 1200), (0, 320)), (-10, 150), (-10, 1210), (-10, 100))
    floor.girder(6000)
    floor.wall((-100, 120), z=(-2800, 90))
    assert run().end(0, 600, "support", "plank_thickness_mm") == ("bearing", 220)


def test_a_cantilever_is_never_checked_without_its_moment(floor, run, tmp_path):
    floor.slab(0, 2000, Tag="P")
    floor.girder(-400)
    forces = saved(tmp_path, [{"id": "P-A", "shear_kn": 20}])
    found = run(setup=SETUP.partition("[[loads]]")[0], forces=forces)
    assert found.end(0, 600, "moment_knm", "verdict") == (20, "fail")
    assert "assumed_moment" in found.codes


def test_a_balcony_passes_with_top_bars(floor, run):
    floor.slab(0, 2000)
    floor.girder(-400)
    found = run("[[assign]]\ntop_bars = '4Ø12 B500B'\nlever_arm_mm = 160")
    # 23.58 kNm against 452 mm2 × 435 MPa × 160 mm.
    assert found.end(0, 600, "utilisation", "failure_mode") == (23.58 / 31.47, "bending")


def test_a_girder_that_runs_through_a_plank_holds_nothing_and_is_an_open_point(floor, run):
    floor.slab(0, 6000)
    floor.bay(6000)
    floor.girder(2800)
    found = run()
    assert (found.end(0), found.codes) == (("keys", HEAVY * 3), {"crossed_plank"})


def test_a_plank_whose_ends_both_overhang_has_no_joint_and_is_an_open_point(floor, run):
    floor.slab(0, 6000)
    floor.bay(6000)
    floor.slab(0, 6000, y=5000)
    for x in (1000, 5000):
        floor.wall((x - 100, x + 100), (4700, 6500))
    found = run()
    assert (len(found.rows), found.codes) == (2, {"unchecked_overhanging_plank"})


def test_a_saved_draft_keeps_the_points_that_its_model_left_open(floor, tmp_path):
    floor.slab(0, 6000)
    floor.wall((1000, 1100), (0, 1200), (DEPTH, 3000), "Partition")
    draft = draft_schedule(saved(tmp_path, floor), ReadLimits(), JobOptions.from_mapping({"setup": SETUP})).rows
    results, _ = checked(saved(tmp_path, schedule_csv(draft), "draft.csv"), "")
    assert [set(each.split(";")) for each in results["open_points"]] == [
        {"no_supports", "unweighed_element", "no_tie"}
    ] * 2
    assert results["load_sum"][0].endswith("for want of a weight: Partition")


def balcony(floor):
    floor.girder(-400)
    floor.slab(0, 2000)


def test_a_parapet_that_is_modelled_through_a_balconys_tip_stands_on_it(floor, run):
    balcony(floor)
    floor.wall((1900, 2000), (0, 1200), (0, 1300), name="Parapet")
    found, weight = run('[[weights]]\nwhere = { name = "Parapet" }\nkn_m3 = 14\n'), 1.35 * 14 * 0.1 * 1.2 * 1.3
    assert found.end(0, 600, "shear_kn", "moment_knm") == (HEAVY * 2 + weight, HEAVY * 2 + weight * 1.95)
    assert (found.at(2000), found.codes, run().codes) == ([], set(), {"unweighed_element"})


@pytest.mark.parametrize(("kind", "z"), [("IfcWall", (-100, 1300)), ("IfcBeam", (0, DEPTH))])
def test_what_only_hangs_on_a_balconys_tip_is_an_open_point_in_a_model_with_no_columns(floor, run, kind, z):
    balcony(floor)
    floor.block("Edge", kind, (2000, 2150), (0, 1200), z)
    assert run().codes == {"loose_support"}


def test_a_shear_that_is_added_to_a_cantilever_brings_a_moment(floor, run, tmp_path):
    balcony(floor)
    forces = saved(tmp_path, b"id,load_case,shear_kn\nPlank-A,ULS,20\nPlank-B,ULS,20\n", "forces.csv")
    found = run('forces = "add"\n', forces=forces)
    loaded = max((row for row in found.rows if row["moment_knm"]), key=lambda row: row["shear_kn"])
    assert (loaded["shear_kn"], loaded["moment_knm"]) == pytest.approx((HEAVY * 2 + 20, HEAVY * 2 + 20), rel=3e-3)
    assert "assumed_moment" in found.codes


def test_a_short_overhang_relieves_only_by_its_permanent_load(floor, run):
    floor.girder(-400)
    floor.wall((2400, 2600))
    floor.slab(0, 3000)
    assert run().end(0) == ("keys", HEAVY * 1.25 - LIGHT * 0.5 * 0.25 / 2.5)


def test_no_fix_reaches_into_an_opening(floor, tmp_path):
    for y, start in ((0, 45), (3000, 2000)):
        floor.bay(6000, y=(y - 300, y + 1500))
        floor.opening(floor.slab(0, 6000, y), (start, start + 300), (y + 300, y + 900))
    shallow = SETUP.replace("key_depth_mm = 60", "key_depth_mm = 20").replace(
        "variable_kpa = 2.5", "variable_kpa = 5.5"
    )
    rules = JobOptions.from_mapping({"setup": shallow})
    schedule = read_schedule(saved(tmp_path, floor), None, rules, ReadLimits())
    found = Checked(floor, check_schedule(schedule.frame, rules.solving).to_dicts(), schedule)
    assert found.at(0, 3600)[0]["fix_key_depth_mm"] > 45
    assert found.end(0, 600, "verdict", "fix_key_depth_mm") == ("fail", None)


@pytest.mark.parametrize("skew", [0, 250])
def test_an_end_that_runs_well_past_a_wall_is_free(floor, run, skew):
    floor.slab(0, 6000)
    floor.girder(-400, z=(0, DEPTH))
    corners = [(5300 - skew, -300), (5500 - skew, -300), (5500 + skew, 1500), (5300 + skew, 1500)]
    floor.placed("Wall", "IfcWall", floor.upright(corners, -2800, 0))
    found = run()
    assert found.end(0) == ("keys", HEAVY * 2.7 - LIGHT * 0.6 * 0.3 / 5.4)
    assert (len(found.rows), found.codes) == (1, set())


def test_a_skew_wall_under_an_end_is_one_support(floor, run):
    floor.slab(0, 6000)
    floor.girder(-400)
    corners = [(4700, -300), (4900, -300), (6400, 1500), (6200, 1500)]
    floor.placed("Wall", "IfcWall", floor.upright(corners, -2800, 0))
    found = run()
    assert ({row["verdict"] for row in found.rows}, found.codes) == ({"pass"}, set())


def test_an_end_bears_on_the_layers_of_a_wall_together(floor, run):
    floor.slab(0, 6000)
    floor.girder(6000, z=(0, DEPTH))
    wall = floor.element("Wall", "IfcWall")
    for x in ((-100, 30), (30, 60)):
        floor.aggregate(wall, floor.block("Layer", "IfcBuildingElementPart", x, (-300, 1500), (-2800, 0), within=None))
    found = run()
    assert (found.end(0), found.codes) == (("bearing", HEAVY * 6 * 3 / 5.97), set())


@pytest.mark.parametrize("degrees", [45, 135, 225, 315])
def test_a_square_plank_spans_to_its_supports_on_the_diagonal_too(tmp_path, degrees):
    floor = Floor(degrees=degrees, prefix=None)
    for y in (0, 1200, 2400):
        floor.slab(0, 1200, y)
    floor.bay(1200, y=(-300, 3900))
    assert checked(saved(tmp_path, floor), SETUP)[0]["support"].to_list() == ["keys"] * 6


def test_parts_that_are_wider_than_long_make_one_plank(floor, run):
    floor.slab(0, 900)
    floor.slab(900, 1800)
    floor.bay(1800)
    found = run()
    assert found.end(0) == found.end(1800) == ("keys", HEAVY * 0.9)


def test_a_screen_that_seems_to_prop_a_balcony_is_an_open_point(floor, run):
    for z in (0, 3000):
        floor.slab(0, 2000, z=z)
        floor.girder(-400, z=(z - 280, z + DEPTH))
    floor.wall((1900, 2000), (0, 1200), (DEPTH, 3000), "Screen")
    assert run("[[weights]]\nwhere = { name = 'Screen' }\nkpa = 1").codes == {"assumed_bearing_wall"}


def test_a_trimmer_near_a_girder_does_not_make_the_other_girder_seem_loose(floor, run):
    for start, across in ((0, 0), (180, 1200), (0, 2400)):
        floor.slab(start, 6000, across)
    floor.bay(6000, y=(-300, 3900))
    floor.block("Trimmer", "IfcBeam", (80, 180), (1200, 2400), (0, DEPTH))
    assert run().codes == {"unweighed_trimmer"}
