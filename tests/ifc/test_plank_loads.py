"""What stands on planks, what lies on their plan, and what trimmers pass to them."""

import pytest

from keyjoint import InputError
from keyjoint_report.starters.template import schedule_csv
from keyjoint_schedule.ifc.drafting import draft_schedule
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.options import JobOptions
from keyjoint_schedule.rules.parsing import parse_rules
from tests.design.setups import checked
from tests.ifc.floors import DEPTH, HEAVY, SETUP
from tests.ifc.jobs import saved

WEIGHTS = "[[weights]]\nwhere = { name = 'Partition*' }\nkn_m3 = 14\n"
EVEN = HEAVY * 3
UP = (DEPTH, DEPTH + 2500)


@pytest.fixture
def bay(floor):
    """Three planks of 6 m."""
    for place in range(3):
        floor.slab(0, 6000, place * 1200, Tag=f"P{place}")
    floor.bay(6000, y=(-300, 3900))
    return floor


def extras(found, x=0):
    """What each of the bay's planks has at that end beyond its even load."""
    return pytest.approx([found.at(x, y)[0]["shear_kn"] - EVEN for y in (600, 1800, 3000)], abs=0.03)


@pytest.mark.parametrize("screed", [0, 70])
def test_a_wall_across_planks_loads_each_by_its_length_on_it(bay, run, screed):
    bay.wall((1450, 1550), (600, 2400), (UP[0] + screed, UP[1] + screed), "Partition")
    metre = 1.35 * 14 * 0.1 * 2.5
    assert [0.6 * metre * 0.75, 1.2 * metre * 0.75, 0] == extras(run(WEIGHTS))
    found = run("[[weights]]\nwhere = { class = 'IfcWall' }\nkpa = 2")
    assert [1.35 * 2 * 2.5 * length * 0.25 for length in (0.6, 1.2, 0)] == extras(found, 6000)
    assert (
        "Partition, 0.333 × 2 kPa × 4.5 m²: 3 kN permanent, with a lever arm of 4.5 m" in found.at(6000)[0]["load_sum"]
    )


def test_a_door_takes_its_weight_off_the_wall_and_its_lintel_loads_the_jambs(bay, run):
    wall = bay.wall((2950, 3050), (0, 3600), UP, "Partition")
    bay.opening(wall, (2940, 3060), (1200, 2400), (0, DEPTH + 2000))
    jamb = 1.35 * 14 * 0.1 * (1.2 * 2.5 + 0.6 * 0.5) / 2
    assert [jamb, 0, jamb] == extras(run(WEIGHTS))


def test_a_wall_on_a_wall_and_one_that_overhangs_weigh_in_full(bay, run):
    bay.wall((2950, 3050), (2400, 4200), (DEPTH, 1220), "Partition")
    bay.wall((2950, 3050), (2400, 4200), (1230, 2230), "Partition")
    assert extras(run(WEIGHTS)) == [0, 0, 1.35 * 14 * 0.1 * 1.8 * 2 / 2]


def test_a_wall_that_is_modelled_down_through_its_plank_still_weighs(bay, run):
    bay.wall((0, 3000), (500, 700), (0, 2500), "Partition")
    assert extras(run(WEIGHTS)) == [1.35 * 14 * 0.2 * 3 * 2.5 * 0.75, 0, 0]


def test_a_plank_that_is_modelled_twice_halves_no_load(bay, run):
    bay.slab(0, 6000)
    bay.wall((2950, 3050), (0, 1200), UP, "Partition")
    found = run(f"{WEIGHTS}[[point_loads]]\nat = {bay.at(3000, 600)}\npermanent_kn = 10")
    assert [row["shear_kn"] for row in found.at(0)] == pytest.approx([EVEN + 1.35 * (4.2 + 10) / 2] * 2)


def test_only_what_stands_within_a_span_needs_a_rule(bay, run):
    bay.wall((-400, 30), (0, 3600), UP, "On the girder")
    bay.block("Desk", "IfcFurnishingElement", (2000, 3000), (0, 800), (DEPTH, 900))
    assert run().codes == set()
    bay.block("Post", "IfcColumn", (2000, 2200), (100, 300), UP)
    (point,) = run().schedule.coded_cautions
    assert (point["code"], point["values"]["count"]) == ("unweighed_element", 1)
    assert {row["id"][:2] for row in run().rows if row["open_points"] and "unweighed" in row["open_points"]} == {"P0"}


def test_walls_and_planks_above_each_other_load_only_the_walls(floor, run):
    for z in (0, 3020):
        floor.slab(20, 5980, z=z)
        for x in (0, 6000):
            floor.wall((x - 100, x + 100), z=(z - 2800, z))
    found = run("[[weights]]\nkn_m3 = 25")
    assert [(row["support"], row["shear_kn"]) for row in found.rows] == [("bearing", pytest.approx(HEAVY * 2.98))] * 4


def test_a_floor_on_a_wall_that_stands_on_planks_loads_those(floor, run):
    floor.slab(0, 6000, Tag="Lower")
    floor.bay(6000)
    floor.wall((1900, 2100), (0, 1200), (DEPTH, 3000))
    floor.slab(1900, 6000, z=3000, Tag="Upper")
    floor.girder(6000, z=(2720, 3220))
    found = run()
    passed = HEAVY * 4.1 * 2.05 / 4
    assert found.end(1900) == ("trimmer", passed)
    assert found.end(0) == ("keys", EVEN + passed * 4 / 6)


def trimmed(floor, planks=2):
    far = (planks + 1) * 1200
    floor.bay(6000, y=(-300, far + 1500))
    floor.slab(0, 6000)
    for place in range(1, planks + 1):
        floor.slab(2100, 6000, place * 1200, Tag=f"Short{place}")
    return floor.block("Trimmer", "IfcBeam", (1900, 2100), (1210, far - 10), (0, DEPTH)), far


def test_a_trimmer_passes_its_planks_and_its_weight_on_by_the_lever_rule(floor, run):
    _, far = trimmed(floor)
    floor.slab(0, 6000, far)
    heavier = "[[loads]]\nwhere = { id = 'Short1*' }\nself_weight_kpa = 3\npermanent_kpa = 1.5\nvariable_kpa = 7.5\n"
    found = run(f"{heavier}[[weights]]\nwhere = {{ name = 'Trimmer' }}\nkn_m3 = 25")
    first, second, own = (HEAVY + 9) * 1.95, HEAVY * 1.95, 1.35 * 25 * 0.2 * 0.22 * 2.38 / 2
    assert found.end(2100, 1800) == ("trimmer", first)
    assert found.end(0) == ("keys", EVEN + (0.75 * first + 0.25 * second + own) * 4 / 6)
    assert found.end(6000, far + 600) == ("keys", EVEN + (0.25 * first + 0.75 * second + own) * 2 / 6)
    assert found.codes == set()


@pytest.mark.parametrize("has_wall", [True, False])
def test_a_beam_that_a_plank_holds_at_one_end_passes_half_and_its_keys_are_checked(floor, run, has_wall):
    _, far = trimmed(floor, 1)
    if has_wall:
        floor.wall((500, 3500), (far, far + 200), (-2800, 2800))
    found = run()
    assert found.end(2100, 1800) == ("keys", HEAVY * 1.95)
    assert found.end(0) == ("keys", EVEN + HEAVY * 1.95 / 2 * 4 / 6)
    assert ("loose_support" in found.codes) is not has_wall


def test_a_steel_trimmer_hooks_over_its_neighbours_and_takes_a_plank_on_its_ledge(floor, run):
    floor.bay(6000, y=(-300, 3900))
    for start, y in ((0, 0), (2000, 1200), (0, 2400)):
        floor.slab(start, 6000, y)
    hooks = [floor.cuboid((1950, 2050), y, (DEPTH, DEPTH + 10)) for y in ((1160, 1210), (2390, 2440))]
    angle = [floor.cuboid(x, (1200, 2400), z) for x, z in (((1980, 1990), (-10, DEPTH)), ((1990, 2100), (-10, 0)))]
    floor.placed("Trimmer", "IfcBeam", *hooks, *angle)
    found, passed = run(), HEAVY * 4 * 2 / 3.95
    assert found.end(2000, 1800) == ("trimmer", passed)
    assert found.end(0) == found.end(0, 3000) == ("keys", EVEN + passed / 2 * 4 / 6)


def test_a_skipped_plank_still_loads_its_trimmer(floor, run):
    floor.slab(0, 6000, trimmed(floor, 1)[1])
    found = run("[[assign]]\nwhere = { id = 'Short*' }\nskip = true")
    assert found.end(0) == ("keys", EVEN + HEAVY * 1.95 / 2 * 4 / 6)


def test_loads_on_the_plan_stay_on_their_planks_and_none_is_lost_on_a_seam(bay, run):
    def line(start, end):
        return f"[[line_loads]]\nstorey = 'L01'\nfrom = {bay.at(*start)}\nto = {bay.at(*end)}\nvariable_kn_m = 4\n"

    assert extras(run(line((1500, -200), (1500, 1500)))) == [1.2 * 6 * 0.75, 0.3 * 6 * 0.75, 0]
    assert extras(run(line((1000, 1200), (5000, 1200)))) == [6, 6, 0]
    point = f"[[point_loads]]\nat = {bay.at(1500, 2400)}\npermanent_kn = 10\n"
    assert extras(run(point)) == [0, 13.5 * 0.375, 13.5 * 0.375]
    corners = [bay.at(*each) for each in ((0, 600), (3000, 600), (3000, 2400), (0, 2400))]
    found = run(f"[[area_loads]]\nstorey = 'L0*'\noutline = {corners}\npermanent_kpa = 2\nvariable_kpa = 1\n")
    assert extras(found) == [4.2 * 1.8 * 0.75, 4.2 * 3.6 * 0.75, 0]
    assert found.codes == set()


def test_a_load_that_misses_is_an_open_point(bay, run):
    assert run(f"[[point_loads]]\nat = {bay.at(9000, 0)}\nvariable_kn = 5").codes == {"load_off_the_planks"}
    assert run(f"[[point_loads]]\nstorey = 'L9'\nat = {bay.at(900, 90)}\nvariable_kn = 5").codes == {"unmatched_rule"}
    assert run(WEIGHTS).codes == {"idle_weight"}
    unloaded = SETUP.partition("[[loads]]")[0]
    assert run(f"[[point_loads]]\nat = {bay.at(900, 90)}\nvariable_kn = 5", unloaded).codes == {"loads_not_used"}


def test_a_load_on_an_overhang_relieves_only_as_far_as_it_is_permanent(floor, run):
    floor.slab(0, 6000)
    floor.girder(-400)
    floor.wall((4900, 5100))
    before = run().at(0)[0]["shear_kn"]
    found = run(f"[[point_loads]]\nat = {floor.at(5900, 600)}\npermanent_kn = 10\nvariable_kn = 20")
    assert found.end(0) == ("keys", before - 10 * 0.9 / 5)


def test_a_saved_draft_takes_every_kind_of_load_as_its_model_does(floor, run, tmp_path):
    floor.slab(0, 6000, trimmed(floor, 1)[1])
    floor.wall((3950, 4050), (0, 1200), UP, "Partition")
    floor.slab(6400, 8400)
    setup = f"{SETUP}{WEIGHTS}[[point_loads]]\nat = {floor.at(8000, 600)}\nvariable_kn = 5\n"
    expected = [[row[name] for name in ("id", "shear_kn", "moment_knm")] for row in run(setup=setup).rows]
    for drafted_with in (setup, SETUP.partition("[[loads]]")[0]):
        rows = draft_schedule(
            saved(tmp_path, floor), ReadLimits(), JobOptions.from_mapping({"setup": drafted_with})
        ).rows
        results, schedule = checked(saved(tmp_path, schedule_csv(rows), "draft.csv"), setup)
        assert [list(row) for row in results.select("id", "shear_kn", "moment_knm").rows()] == expected
        assert [each["code"] for each in schedule.coded_cautions] == ["unweighed_trimmer"]

    results, _ = checked(saved(tmp_path, schedule_csv(rows.rename(str.title)), "draft.csv"), setup)
    assert [list(row) for row in results.select("id", "shear_kn", "moment_knm").rows()] == expected

    without = rows.filter(~rows["id"].str.starts_with("Short"))
    results, _ = checked(saved(tmp_path, schedule_csv(without), "draft.csv"), setup)
    assert results["message"].str.contains("carries Short1").sum() == 4
    results, _ = checked(saved(tmp_path, schedule_csv(rows).replace(b"supports", b"sup"), "draft.csv"), setup)
    assert set(results["verdict"]) == {"invalid"}


@pytest.mark.parametrize(
    ("actions", "greatest"),
    [
        ("", 1.5 * 9 + 1.5 * 12),
        ("Variable = { kind = 'variable', psi0 = 0.7 }", max(1.05 * 9 + 1.5 * 12, 1.5 * 9 + 0.75 * 12)),
    ],
)
def test_added_forces_combine_with_psi0(bay, run, tmp_path, actions, greatest):
    forces = saved(tmp_path, [{"id": "P0-A", "load_case": "Snow", "shear_kn": 12}])
    found = run(f"forces = 'add'\n[actions]\nSnow = {{ kind = 'variable', psi0 = 0.5 }}\n{actions}", forces=forces)
    shears = [row["shear_kn"] - 1.35 * 16.2 for row in found.rows if row["id"] == "P0-A"]
    assert max(shears) == pytest.approx(greatest)
    assert not actions or pytest.approx(1.5 * 9 + 0.75 * 12) in shears


@pytest.mark.parametrize(
    ("setup", "words"),
    [
        ({"weights": [{"kn_m3": 14, "kpa": 2}]}, "needs one of kn_m3"),
        ({"weights": [{"kn_m3": 1400}]}, r"weights\[1\].kn_m3 is 1400"),
        ({"line_loads": [{"from": [0, 0], "variable_kn_m": 1}]}, "needs from and to"),
        ({"line_loads": [{"from": [0, 0], "to": [0, 0], "variable_kn_m": 1}]}, "has no size"),
        ({"line_loads": [{"from": [0, 0], "to": [0, 1], "variable_kn": 1}]}, "did you mean variable_kn_m"),
        ({"point_loads": [{"at": "1, 2", "variable_kn": 1}]}, "give x and y in metres"),
        ({"point_loads": [{"at": [1, 2], "variable_kn": -1}]}, "from 0 to"),
        ({"area_loads": [{"outline": [[0, 0], [1, 1]], "variable_kpa": 1}]}, "three corners"),
        ({"joints": [{"kind": "a", "between": [{"name": "x"}]}]}, "two sides"),
        ({"joints": [{"kind": "a", "between": [{"name": "x"}] * 2, "gap_mm": 0.12}]}, "not in metres"),
        ({"joints": [{"between": [{"name": "x"}, {"name": "x"}]}]}, "has no kind"),
        ({"joints": [{"kind": "a", "between": [{"name": "x"}, {"nmae": "x"}]}]}, "did you mean name"),
    ],
)
def test_a_mistake_in_a_rule_is_refused_with_its_key(setup, words):
    with pytest.raises(InputError, match=words):
        parse_rules(setup)


@pytest.mark.parametrize(
    ("kind", "x", "y", "z"),
    [
        ("IfcBeam", (1600, 1700), (1200, 2400), (0, 100)),
        ("IfcBeam", (1600, 1700), (600, 3000), (0, DEPTH)),
        ("IfcBeam", (1550, 1750), (1000, 2600), (-200, 0)),
        ("IfcBuildingElementProxy", (1600, 1700), (1200, 2400), (0, DEPTH)),
    ],
    ids=["shallow", "up to its neighbours' middles", "under the floor", "of no class"],
)
def test_a_trimmer_is_told_by_where_it_lies(floor, run, kind, x, y, z):
    for start, across in ((0, 0), (1700, 1200), (0, 2400)):
        floor.slab(start, 6600, across)
    floor.bay(6600, y=(-300, 3900))
    floor.block("Trimmer", kind, x, y, z)
    found, at = run(), 1.7 if z[1] else 1.725
    reaction = HEAVY * 4.9 * 2.45 / (6.6 - at)
    assert found.end(1700, 1800) == ("trimmer", reaction)
    assert found.end(0) == found.end(0, 3000) == ("keys", HEAVY * 3.3 + reaction / 2 * 0.75)
    assert found.codes == {"unweighed_trimmer"}


@pytest.mark.parametrize(("size", "load"), [("kn_m3 = 14", 14 * 0.2), ("kpa = 3", 3)])
def test_a_wall_of_layers_weighs_once_and_with_its_thinnest(bay, run, size, load):
    for y in ((0, 600), (600, 1200)):
        wall = bay.element("Partition", "IfcWall")
        for x in ((1400, 1415), (1415, 1585), (1585, 1600)):
            bay.aggregate(wall, bay.block("Layer", "IfcBuildingElementPart", x, y, UP, within=None))
    found = run(WEIGHTS.replace("kn_m3 = 14", size))
    assert found.end(0) == ("keys", EVEN + 1.35 * load * 1.2 * 2.5 * 0.75)


def test_parts_of_a_wall_that_follow_each_other_each_have_their_face(bay, run):
    wall = bay.element("Partition", "IfcWall")
    for y, z in (((0, 600), UP), ((600, 1200), (DEPTH, 1470)), ((600, 1200), (1470, UP[1]))):
        bay.aggregate(wall, bay.block("Part", "IfcBuildingElementPart", (1400, 1600), y, z, within=None))
    assert run(WEIGHTS.replace("kn_m3 = 14", "kpa = 3")).end(0) == ("keys", EVEN + 1.35 * 3 * 1.2 * 2.5 * 0.75)


@pytest.mark.parametrize(("size", "codes"), [(1000, {"unweighed_element"}), (200, set())])
def test_a_tank_or_a_machine_needs_a_weight_unless_it_is_small(bay, run, size, codes):
    bay.block("Tank", "IfcFlowStorageDevice", (2000, 2000 + size), (100, 1100), (DEPTH, DEPTH + 800))
    assert run().codes == codes


def test_an_opening_moves_a_planks_weight_only_where_its_volume_is_weighed(floor, run):
    floor.opening(floor.slab(0, 6000), (4500, 5500), (300, 900))
    floor.bay(6000)
    assert run().end(0) == ("keys", EVEN)
    share = 1 - (7.2 * 3 - 0.6 * 5) / 6.6 / 6
    design = 1.35 * (25 * 0.22 * 6.6 + 1.5 * 7.2) + 1.5 * 2.5 * 7.2
    assert run(setup=SETUP.replace("self_weight_kpa = 3.0", "")).end(0) == ("keys", share * design)


def test_a_load_that_misses_one_of_its_storeys_is_an_open_point(bay, run):
    found = run(f"[[point_loads]]\nstorey = ['L01', 'L2']\nat = {bay.at(3000, 600)}\nvariable_kn = 10")
    (point,) = found.schedule.coded_cautions
    assert (point["code"], found.end(0)) == ("load_off_the_planks", ("keys", EVEN + 7.5))
    assert point["values"]["rule"] == "point_loads[1] (storey 'L2')"


def test_a_line_load_on_a_trimmer_reaches_the_planks_that_hold_it(floor, run):
    for start, across in ((0, 0), (1700, 1200), (0, 2400)):
        floor.slab(start, 6600, across)
    floor.bay(6600, y=(-300, 3900))
    floor.block("Trimmer", "IfcBeam", (1600, 1700), (1200, 2400), (0, DEPTH))
    found = run(f"[[line_loads]]\nfrom = {floor.at(1650, 0)}\nto = {floor.at(1650, 3600)}\nvariable_kn_m = 10")
    assert found.end(0) == ("keys", HEAVY * 3.3 + (HEAVY * 2.45 / 2 + 1.5 * 18) * 0.75)
    assert found.codes == {"unweighed_trimmer"}
