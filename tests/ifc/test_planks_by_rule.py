"""A model and a setup. Every expected reaction is worked out here, from the sizes that the model was built with."""

import math

import pytest

from keyjoint import InputError
from keyjoint_report.starters.template import schedule_csv, schedule_workbook
from keyjoint_schedule.ifc.drafting import draft_schedule
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.options import JobOptions
from tests.design.setups import LIGHT, LOADS, VOIDS, checked
from tests.ifc.jobs import saved
from tests.ifc.models import SCHEMAS, Building, box

SETUP = LIGHT + VOIDS + LOADS
# On each square metre of a solid plank that is 200 mm thick.
PRESSURE = 1.35 * (25 * 0.2 + 1.5) + 1.5 * 2.5
RECTANGLE = [(0, 0), (6000, 0), (6000, 1200), (0, 1200)]


def prism(building, corners, thickness=200, holes=(), bottom=0):
    file, outline = building.file, building.polygon(corners)
    if holes:
        profile = file.createIfcArbitraryProfileDefWithVoids("AREA", None, outline, list(map(building.polygon, holes)))
    else:
        profile = file.createIfcArbitraryClosedProfileDef("AREA", None, outline)
    up = file.createIfcDirection([0.0, 0.0, 1.0])
    return file.createIfcExtrudedAreaSolid(profile, building.axes((0, 0, bottom)), up, thickness * building.scale)


def one_plank(corners, **shape):
    building = Building()
    building.plank("P1", prism(building, corners, **shape))
    return building


@pytest.fixture
def check(tmp_path):
    return lambda building, setup=SETUP: checked(saved(tmp_path, building), setup)


@pytest.mark.parametrize(
    ("schema", "prefix", "degrees"), list(zip(SCHEMAS, ("MILLI", None, None), (0, 90, 130), strict=True))
)
def test_a_solid_element_becomes_a_plank_in_any_unit_and_direction(check, schema, prefix, degrees):
    building = Building(schema, prefix)
    x = (math.cos(math.radians(degrees)), math.sin(math.radians(degrees)), 0)
    building.plank("P1", prism(building, RECTANGLE), at=(5e8, 6e9, 0), x=x)
    results, schedule = check(building)
    measured = ("span_mm", "plank_width_mm", "plank_area_m2", "plank_volume_m3", "keys_across", "cores", "web_mm")
    assert results.select(measured).rows() == [(6000, 1200, 7.2, 1.44, 6, 6, 50)] * 2
    # The webs hang 6 × 50 × (60 + 0.2 × 200) × 1.197 N.
    assert results["utilisation"].to_list() == pytest.approx([PRESSURE * 3.6 / 35.91] * 2, rel=1e-3)
    assert results["shear_kn"].to_list() == pytest.approx([PRESSURE * 3.6] * 2)
    assert "weighed as solid" in " ".join(schedule.cautions)


def test_a_model_in_feet(check):
    building = Building("IFC4", None)
    building.declare(building.converted("LENGTHUNIT", "FOOT", 0.3048, building.si("LENGTHUNIT", "METRE")))
    building.scale = 1 / 304.8
    building.plank("P1", prism(building, RECTANGLE))
    assert check(building)[0]["shear_kn"].to_list() == pytest.approx([PRESSURE * 3.6] * 2)


def test_a_plank_with_voids_weighs_its_modelled_volume_and_keeps_its_own_keys(check):
    building = Building()
    building.plank("P1")
    results, _ = check(building)
    weight = 25 * 6 * (1.2 * 0.22 - 6 * math.pi * 0.159**2 / 4)
    assert results["shear_kn"].to_list() == pytest.approx([(1.35 * (weight + 10.8) + 1.5 * 18) / 2] * 2, rel=2e-3)
    assert results.select("key_height_mm", "keys_across").rows() == [(159, 6)] * 2
    for words in ("25 kN/m³ ×", "1.5 kPa × 7.2 m²", "shear_kn = 1.35 ×", "simply supported", "no line loads"):
        assert words in results["load_sum"][0]


def test_a_stated_self_weight_and_the_setups_own_factors(check):
    results, schedule = check(
        one_plank(RECTANGLE), f"{SETUP}self_weight_kpa = 3\n[factors]\ngamma_g = 1.2\ngamma_q = 1.6"
    )
    assert results.select("load_case", "shear_kn").row(0) == ("1.2 Permanent + 1.6 Variable", pytest.approx(3.6 * 9.4))
    assert [each["code"] for each in schedule.coded_cautions] == ["no_supports"]


@pytest.mark.parametrize(
    ("corners", "keys", "square_metres"),
    [
        # A taper: the wide end carries L (2a + b) / 6.
        ([(0, 0), (6000, 0), (6000, 600), (0, 1200)], [6, 3], [3.0, 2.4]),
        # Both ends skew: the keys still lie side by side across the span.
        ([(0, 0), (6000, 0), (7000, 1200), (1000, 1200)], [6, 6], [3.6, 3.6]),
        # A corner notch of 300 by 500 takes keys, and little load.
        ([(0, 500), (300, 500), (300, 0), (6000, 0), (6000, 1200), (0, 1200)], [3, 6], [3.454, 3.596]),
        # A notch in the middle leaves 350 mm on each side, with one key each.
        ([(0, 0), (6000, 0), (6000, 350), (5800, 350), (5800, 850), (6000, 850), (6000, 1200), (0, 1200)],
         [6, 2], [3.598, 3.502]),
        ([(0, 0), (6000, 0), (6000, 1196), (0, 1196)], [5, 5], [3.588, 3.588]),
    ],
)  # fmt: skip
def test_each_end_has_its_own_width_and_share(check, corners, keys, square_metres):
    results, _ = check(one_plank(corners))
    assert results["keys_across"].to_list() == keys
    assert results["shear_kn"].to_list() == pytest.approx([PRESSURE * each for each in square_metres], rel=2e-3)


def test_an_opening_takes_no_floor_load_off_and_is_a_caution(check):
    results, schedule = check(one_plank(RECTANGLE, holes=[box(3000, 600, 1000, 600)]))
    assert results.select("plank_area_m2", "plank_volume_m3").row(0) == (7.2, 1.32)
    assert "trimmer" in " ".join(schedule.cautions)


def test_a_short_plank_spans_the_way_that_loads_its_keys_most_unless_a_rule_says(check):
    short = one_plank([(0, 0), (1000, 0), (1000, 1200), (0, 1200)])
    results, schedule = check(short)
    assert results.select("span_mm", "keys_across").row(0) == (1200, 5)
    assert "nearly square" in " ".join(schedule.cautions)
    for word in ("x", "short"):
        results, schedule = check(short, f"{LIGHT}{VOIDS}spans = '{word}'{LOADS}")
        assert results.select("span_mm", "keys_across").row(0) == (1000, 6)
        assert "nearly square" not in " ".join(schedule.cautions)


def test_a_whole_floor_gets_no_verdict_until_its_span_is_stated(check, tmp_path):
    floor = one_plank([(0, 0), (6000, 0), (6000, 12000), (0, 12000)])
    results, _ = check(floor)
    assert set(results["verdict"]) == {"invalid"}
    assert "whole floor" in results["message"][0]
    drafted = draft_schedule(saved(tmp_path, floor), ReadLimits(), JobOptions.from_mapping({"setup": SETUP}))
    assert drafted.rows["keys_across"].to_list() == [0, 0]
    results, _ = check(floor, f"{LIGHT}{VOIDS}spans = 'x'{LOADS}")
    assert results.select("keys_across", "shear_kn").row(0) == (60, pytest.approx(PRESSURE * 36))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("key_spacing_mm = 200", "", "give key_spacing_mm"),
        ("key_spacing_mm = 200", "key_spacing_mm = 140", "do not fit at a key_spacing_mm"),
        ("key_spacing_mm = 200", "key_spacing_mm = 1300", "under one key_spacing_mm"),
        ("key_spacing_mm = 200", "keys_across = 9", "do not fit in this end"),
        ("150\nkey_spacing_mm = 200", "210\nkey_spacing_mm = 300", "200 mm thick"),
    ],
)
def test_voids_that_cannot_be_in_the_plank_are_invalid(check, old, new, words):
    results, _ = check(one_plank(RECTANGLE), SETUP.replace(old, new))
    assert results["verdict"][0] == "invalid"
    assert words in results["message"][0]


def test_only_a_rule_with_a_where_makes_planks_and_the_refusal_has_one_that_works(check):
    building = one_plank(RECTANGLE)
    building.slab_type(building.file.by_type("IfcSlab"), name='Floor "A" [200]*')
    building.plank("footing", prism(building, [(0, 0), (900, 0), (900, 900), (0, 900)], thickness=600))
    with pytest.raises(InputError, match=r"(?s)nothing to draft.*6,000 x 1,200 x 200 mm: type") as refusal:
        check(building, SETUP.replace('where = { name = "P*" }', ""))
    rule = "[[assign]]" + str(refusal.value).partition("[[assign]]")[2]
    assert check(building, rule)[0]["id"].to_list() == ["P1-A", "P1-B"]


def test_a_steel_beam_or_a_wall_that_a_rule_picks_is_a_caution_and_no_plank(check):
    building = one_plank(RECTANGLE)
    channel = [(0, 0), (300, 0), (300, 300), (285, 300), (285, 15), (15, 15), (15, 300), (0, 300)]
    building.plank("P beam", building.prism(building.polygon(channel)), at=(0, 5000, 0))
    building.plank("P wall", prism(building, RECTANGLE), z=(0, -1, 0), at=(0, 9000, 0))
    results, schedule = check(building)
    assert results["id"].to_list() == ["P1-A", "P1-B"]
    assert "not shaped like a plank, and get no row: 2 (P beam" in " ".join(schedule.cautions)


@pytest.mark.parametrize("has_body", [True, False])
def test_a_slab_and_its_layers_are_one_plank_with_all_their_weight(check, has_body):
    building = Building()
    slab = building.plank("P1", prism(building, RECTANGLE, 300)) if has_body else building.element("P1")
    for thickness, bottom in ((200, 0), (100, 200)):
        layer = building.element(None, "IfcBuildingElementPart", within=None)
        building.aggregate(slab, building.shaped(layer, prism(building, RECTANGLE, thickness, bottom=bottom)))
    assert check(building)[0].select("storey", "plank_volume_m3").rows() == [("L01", 2.16)] * 2


def test_planks_count_and_their_assembly_does_not(check):
    building = Building()
    bay = [(0, 0), (6000, 0), (6000, 2400), (0, 2400)]
    assembly = building.shaped(building.element("P bay", "IfcElementAssembly"), prism(building, bay))
    for number in (1, 2):
        building.aggregate(
            assembly, building.plank(f"P{number}", prism(building, RECTANGLE), at=(0, 1200 * (number - 1), 0))
        )
    assert check(building)[0]["id"].to_list() == ["P1-A", "P1-B", "P2-A", "P2-B"]


def test_a_body_with_a_part_turned_inside_out_still_weighs_in_full(check):
    building = Building()
    halves = [building.as_brep(prism(building, box(3000, y, 6000, 600))) for y in (300, 900)]
    for face in halves[1].Outer.CfsFaces:
        face.Bounds[0].Bound.Polygon = face.Bounds[0].Bound.Polygon[::-1]
    building.shaped(building.element("P1"), *halves)
    assert check(building)[0]["plank_volume_m3"].to_list() == [1.44] * 2


def test_a_models_own_joints_take_rules_and_its_planks_are_checked_beside_them(check):
    building = one_plank(RECTANGLE)
    building.slab_type([building.joint("J1", key_depth_mm=None)], name="Corbel")
    corbels = "[[assign]]\nwhere = { type = 'corb*' }\nkey_depth_mm = 70\n"
    assert check(building, corbels)[0].select("id", "key_depth_mm").rows() == [("J1", 70)]
    results, _ = check(building, SETUP + corbels)
    assert results.select("id", "verdict").rows() == [("J1", "pass"), ("P1-A", "fail"), ("P1-B", "fail")]


@pytest.mark.parametrize("write", [schedule_csv, schedule_workbook])
def test_a_saved_draft_checks_as_its_model_does(check, tmp_path, write):
    building = one_plank([(0, 0), (6000, 0), (6000, 600), (0, 1200)])
    compared = ("id", "keys_across", "shear_kn", "utilisation")
    expected = check(building)[0].select(compared).rows()
    for drafted_with in (SETUP, LIGHT + VOIDS):
        job = JobOptions.from_mapping({"setup": drafted_with})
        draft = saved(tmp_path, write(draft_schedule(saved(tmp_path, building), ReadLimits(), job).rows), "draft")
        results, schedule = checked(draft, SETUP + "[actions]\nDead = 'permanent'")
        assert results.select(compared).rows() == expected
        assert not any("own" in caution or "not used" in caution for caution in schedule.cautions)
