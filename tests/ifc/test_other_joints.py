"""[[joints]], several models as one building, and what the plans and the names show of them."""

import tomllib
from xml.etree import ElementTree

import polars as pl
import pytest

from keyjoint import InputError
from keyjoint_report.plans.picture import plan_svg
from keyjoint_report.plans.spots import plan_rows, shapes_of
from keyjoint_schedule.ifc.drafting import draft_schedule
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.progress import reported_to
from tests.design.setups import checked
from tests.ifc.floors import DEPTH, HEAVY, SETUP, Floor
from tests.ifc.jobs import saved

WALLS = "[[joints]]\nkind = 'panels'\nbetween = [{ class = 'IfcWall' }, { name = 'Wall' }]\n"
GIRDERS = "[[joints]]\nkind = 'ends'\nbetween = [{ name = 'Girder' }, { name = 'Column' }]\n"
SEAMS = "[[joints]]\nkind = 'seam'\nbetween = [{ name = 'Plank' }, { name = 'Plank' }]\n"


def lengths(found):
    return sorted(row["joint_length_mm"] for row in found.rows)


def test_walls_meet_side_by_side_and_above_each_other(floor, run):
    first = floor.wall((0, 3000), (0, 200), (0, 2800), Tag="W1")
    second = floor.wall((3120, 6000), (0, 200), (500, 2800), Tag="W2")
    floor.wall((6125, 9000), (0, 200), (0, 2800))
    floor.wall((500, 4000), (0, 200), (2820, 5600))
    floor.wall((0, 3000), (-250, -50), (0, 2700))  # the outer leaf
    assert lengths(run(setup=WALLS)) == [880, 2300, 2500]
    assert lengths(run(setup=f"{WALLS}runs = 'horizontal'")) == [880, 2500]
    assert lengths(run(setup=f"{WALLS}runs = 'vertical'\ngap_mm = 130")) == [2300, 2300]
    found = run(setup=f"{WALLS}runs = 'vertical'")
    names = ("id", "kind", "guid", "other_guid", "seam_width_mm")
    assert found.end(3060, 100, *names) == ("W1/W2", "panels", first.GlobalId, second.GlobalId, 120)


def test_a_door_at_a_panels_edge_shortens_its_joint(floor, run):
    floor.wall((0, 3000), (0, 200), (0, 2800))
    floor.opening(floor.wall((3020, 6000), (0, 200), (0, 2800)), (3010, 4000), (-10, 210), (-10, 2100))
    assert lengths(run(setup=WALLS)) == [700]


def test_a_girders_ends_are_as_long_as_it_is_deep_and_take_their_forces(floor, run, tmp_path):
    floor.block("Girder", "IfcBeam", (420, 5980), (-100, 500), (2600, 3000), Tag="G1")
    for x, corbel in ((0, (400, 600)), (6000, (5800, 6000))):
        solids = floor.cuboid((x, x + 400), (-100, 500), (0, 6000)), floor.cuboid(corbel, (-100, 500), (2300, 2590))
        floor.placed("Column", "IfcColumn", *solids)
    detail = "[[assign]]\nwhere = { name = 'Girder' }\njoint_type = 'girder_end'\nsection = 'rectangular'\n"
    detail += "key_height_mm = 100\nkey_width_mm = 300\nkey_depth_mm = 30\nkeys_along = 2\nconcrete = 'C30/37'\n"
    detail += "bars = '2Ø8 B500B'\n"
    forces = saved(tmp_path, [{"id": "G1/Column", "shear_kn": 10}, {"id": "G1/Column (2)", "shear_kn": 9000}])
    found = run(setup=GIRDERS + detail, forces=forces)
    assert [(row["joint_length_mm"], row["verdict"]) for row in found.rows] == [(400, "pass"), (400, "fail")]
    assert found.codes == set()


def test_a_seam_carries_a_third_of_a_planks_variable_load(floor, run):
    floor.slab(0, 6000, Tag="P1")
    floor.slab(0, 6000, 1204, width=900, Tag="P2")
    floor.bay(6000, y=(-300, 2700))
    seam = "[[assign]]\nwhere = { kind = 'seam' }\nsection = 'round'\nkey_height_mm = 100\n"
    seam += "key_depth_mm = 12\nkey_spacing_mm = 300\ncompression_kn = 60\n"
    heavier = "[[loads]]\nwhere = { id = 'P2-*' }\nself_weight_kpa = 3\npermanent_kpa = 0\nvariable_kpa = 5\n"
    found = run(SEAMS + seam + heavier)
    assert found.end(3000, 1200, "shear_kn", "keys_across", "verdict") == (1.5 * 5 * 1.2 / 3 * 6, 20, "pass")
    assert found.end(0) == ("keys", HEAVY * 3)
    assert found.codes == set()


def test_a_rule_that_finds_nothing_is_an_open_point(floor, run):
    floor.slab(0, 6000)
    floor.bay(6000)
    assert run(GIRDERS).codes == {"no_joint_found"}


@pytest.mark.parametrize("has_planks", [True, False])
def test_with_no_rule_a_draft_prints_one_that_works(floor, run, tmp_path, has_planks):
    floor.wall((0, 3000), (5000, 5200), (0, 2800))
    floor.wall((3020, 6000), (5000, 5200), (0, 2800))
    if has_planks:
        floor.cored(0, 6000)
        floor.cored(0, 6000, 1200)
        said = "\n".join(draft_schedule(saved(tmp_path, floor), ReadLimits()).notes)
    else:
        with pytest.raises(InputError) as refusal:
            draft_schedule(saved(tmp_path, floor), ReadLimits())
        said = str(refusal.value)
    assert ("between walls, 1" in said, "seams between planks, 1" in said) == (True, has_planks)
    rule = "[[joints]]" + said.partition("[[joints]]")[2]
    kind = tomllib.loads(rule)["joints"][0]["kind"]
    assert [row["joint_length_mm"] for row in run(setup=rule).rows if row["kind"] == kind] == [2800]


def on_the_map(floor, east, north, x_axis):
    system = floor.file.createIfcProjectedCRS("EPSG:28992", MapUnit=floor.si("LENGTHUNIT", "METRE"))
    floor.file.createIfcMapConversion(floor.context, system, east, north, 0.0, *x_axis, 0.001 / floor.scale)


@pytest.mark.parametrize("is_mapped", [False, True])
def test_models_in_different_units_and_places_are_each_others_surroundings(tmp_path, is_mapped):
    planks = Floor(degrees=90, origin=(20_000, 0, 0))
    frame = Floor(prefix=None) if is_mapped else Floor(degrees=90, origin=(20_000, 0, 0), prefix=None)
    if is_mapped:
        on_the_map(planks, 1000.0, 500.0, (1.0, 0.0))
        on_the_map(frame, 1020.0, 500.0, (0.0, 1.0))
    own = planks.slab(0, 2000)
    frame.slab(0, 2000, GlobalId=own.GlobalId)
    frame.girder(-400)
    frame.wall((0, 3000), (5000, 5200), (0, 2800))
    frame.wall((3020, 6000), (5000, 5200), (0, 2800))
    stages = set()
    with reported_to(lambda stage, *_: stages.add(stage)):
        results, _ = checked(
            [saved(tmp_path, planks, "planks.ifc"), saved(tmp_path, frame, "frame.ifc")], SETUP + WALLS
        )
    assert results.select("file", "moment_knm", "location").rows() == [
        ("planks.ifc", pytest.approx(HEAVY * 2), "x=19.40 y=0.00 z=0.11"),
        ("frame.ifc", None, "x=14.90 y=3.01 z=1.40"),
    ]
    assert stages >= {"Measuring planks.ifc", "Measuring frame.ifc", "Finding supports"}


def test_the_plan_shows_what_was_counted_and_names_find_the_joints(floor, run):
    floor.grid({"1": -200, "2": 6200}, {"A": 0, "B": 2400})
    floor.slab(0, 6000)
    floor.slab(0, 6000, 1200)
    floor.bay(6000, y=(-300, 2700))
    floor.wall((2000, 2100), (0, 2400), (DEPTH, 3000), "<b>Partition")
    floor.wall((4000, 4100), (0, 2400), (DEPTH, 3000), "Forgotten")
    loads = "[[weights]]\nwhere = { name = '*Partition' }\nkpa = 2\n"
    loads += f"[[point_loads]]\nat = {floor.at(900, 90)}\nvariable_kn = 5\n"
    found = run(loads + SEAMS)
    rows = plan_rows(pl.DataFrame(found.rows, infer_schema_length=None))
    assert sorted((shape.kind, shape.label) for shape in shapes_of(rows)) == [
        *(("grid", tag) for tag in "12AB"),
        ("joint", "seam"),
        ("point_load", "0 + 5 kN"),
        *[("support", "Girder")] * 2,
        ("unweighed", "Forgotten"),
        ("weight", "<b>Partition"),
    ]
    said = "|".join(ElementTree.fromstring(plan_svg(rows, "L01")).itertext())
    assert all(words in said for words in ("Stands on planks, counted: <b>Partition", "Plank no. 2", "seam"))
    ends = [row for row in found.rows if row["support"]]
    assert ({row["id"] for row in ends}, len({row["joint_name"] for row in ends})) == ({"Plank-A", "Plank-B"}, 4)
    assert found.at(6000, 1800)[0]["joint_name"].endswith(" (L01, near 2/B)")


def test_a_job_says_how_far_the_reading_of_its_model_has_come(api):
    floor = Floor()
    for place in range(300):
        floor.slab(0, 6000, place * 1200)
    job = api.post("/v1/jobs", files={"schedule": ("big.ifc", floor.text()), "setup": ("setup.toml", SETUP)}).json()
    said = set()
    while job["status"] in ("accepted", "running"):
        job = api.get(job["links"]["self"]).json()
        said.add(job["reading"])
    assert "Measuring big.ifc: 0 of 300" in said
    assert (job["status"], job["reading"], job["notes"][0][:7]) == ("successful", None, "big.ifc")


@pytest.mark.parametrize(("walls", "joints"), [(2, 1), (3, 2), (4, 4)], ids=["L", "T", "X"])
def test_walls_that_leave_their_corner_to_the_infill_meet_there(floor, run, walls, joints):
    across = (-100, 100)
    for x, y in [((120, 3000), across), (across, (120, 3000)), ((-3000, -120), across), (across, (-3000, -120))][
        :walls
    ]:
        floor.wall(x, y, (0, 2800))
    found = run(setup=WALLS)
    assert (lengths(found), {row["seam_width_mm"] for row in found.rows}) == ([2800] * joints, {170})


def test_a_wall_beside_the_joint_of_two_others_meets_only_the_one_that_it_faces(floor, run):
    floor.wall((0, 2980), (0, 200), (0, 2800))
    floor.wall((3020, 6000), (0, 200), (0, 2800))
    floor.wall((2780, 2980), (220, 3000), (0, 2800))
    assert lengths(run(setup=WALLS)) == [2800] * 2


def test_a_flat_girders_end_at_a_column_is_as_long_as_it_is_deep(floor, run):
    floor.block("Girder", "IfcBeam", (420, 6000), (-400, 800), (2600, 2900))
    floor.block("Column", "IfcColumn", (0, 400), (0, 400), (0, 6000))
    assert lengths(run(setup=GIRDERS)) == [300]
