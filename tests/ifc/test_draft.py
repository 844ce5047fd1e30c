import math
import re

import openpyxl
import pytest

from keyjoint import InputError
from keyjoint_schedule.ifc.drafting import draft_schedule
from keyjoint_schedule.limits import ReadLimits
from tests.ifc.jobs import result_sets, saved, selected, topics
from tests.ifc.models import CORES, SCHEMAS, Building, box, stadium
from tests.support.command import csv_records, keyjoint

KEY = ("section", "key_height_mm", "key_width_mm", "keys_across")


@pytest.fixture
def draft(tmp_path):
    return lambda building: draft_schedule(saved(tmp_path, building), ReadLimits())


def notch(building, y, width, start, length, bottom=-10):
    return building.prism(building.polygon(box(y, (bottom + 300) / 2, width, 300 - bottom)), start=start, length=length)


@pytest.mark.parametrize(("schema", "prefix"), list(zip(SCHEMAS, ("MILLI", None, "MILLI"), strict=True)))
def test_a_plank_gives_a_row_for_each_end(draft, schema, prefix):
    building = Building(schema, prefix)
    plank = building.plank("P1", at=(10_000, 0, 3000))
    drafted = draft(building)
    assert drafted.rows.select("id", "guid", "storey", *KEY, "location").rows() == [
        ("P1-A", plank.GlobalId, "L01", "round", 159, None, 6, "x=10.00 y=0.60 z=3.11"),
        ("P1-B", plank.GlobalId, "L01", "round", 159, None, 6, "x=16.00 y=0.60 z=3.11"),
    ]
    assert drafted.rows.select("cores", "web_mm").rows() == [(6, 185 - 159)] * 2
    for unknown in ("key_depth_mm", "concrete", "shear_kn", "compression_kn"):
        assert drafted.rows[unknown].null_count() == 2
        assert unknown in " ".join(drafted.notes)


@pytest.mark.parametrize(("degrees", "slope"), [(30, 0), (45, 0), (90, 0), (135, 0), (180, 0), (250, 0.15)])
def test_a_plank_is_found_however_it_lies(draft, degrees, slope):
    building = Building()
    east, north = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    position = {"at": (5e8, 6e9, 0), "x": (east, north, slope), "z": (-slope * east, -slope * north, 1)}
    building.plank("P1", **position)
    assert draft(building).rows.select(KEY).rows() == [("round", 159, None, 6)] * 2


@pytest.mark.parametrize(
    ("outline", "key"),
    [
        (lambda y: box(y, 110, 120, 150), ("rectangular", 150, 120, 6)),
        (lambda y: stadium(y, 110, 110, 160), ("oval", 160, 110, 6)),
        # A diamond of 11,200 mm2: the ellipse of that area and height is 89 mm wide.
        (lambda y: [(y - 70, 110), (y, 30), (y + 70, 110), (y, 190)], ("oval", 160, 89, 6)),
    ],
)
def test_the_voids_shape_gives_the_section(draft, outline, key):
    building = Building()
    building.plank("P1", building.plank_solid([building.polygon(outline(y)) for y in CORES]))
    assert draft(building).rows.select(KEY).rows() == [key] * 2


def test_voids_that_differ_take_the_smallest_and_strands_are_no_voids(draft):
    building = Building()
    voids = [building.circle(y, 110, size) for y, size in zip(CORES, (100, 159, 159, 159, 159, 159), strict=True)]
    building.plank("P1", building.plank_solid([*voids, building.circle(230, 25, 12)]))
    drafted = draft(building)
    assert drafted.rows.select(KEY).rows() == [("round", 100, None, 6)] * 2
    assert "different sizes" in " ".join(drafted.notes)


@pytest.mark.parametrize(
    ("cut", "keys"),
    [
        ({"y": 100, "width": 220, "start": -10, "length": 300}, [5, 6]),  # a corner notch
        ({"y": CORES[2], "width": 60, "start": 5500, "length": 600, "bottom": 110}, [6, 5]),  # a slot for a tie bar
        ({"y": 100, "width": 220, "start": -10, "length": 30}, [6, 6]),  # only 20 mm deep
        ({"y": 100, "width": 220, "start": -10, "length": 40}, [5, 6]),
        ({"y": 600, "width": 400, "start": 2700, "length": 600}, [6, 6]),  # a hole at midspan
    ],
)
def test_a_void_that_is_cut_open_at_an_end_holds_no_key(draft, cut, keys):
    building = Building()
    building.cut_out(building.plank("P1"), notch(building, **cut))
    assert draft(building).rows["keys_across"].to_list() == keys


def test_a_slotted_core_still_weakens_the_end_and_a_notched_one_is_gone(draft):
    building = Building()
    plank = building.plank("P1")
    building.cut_out(plank, notch(building, y=100, width=220, start=-10, length=300))
    building.cut_out(plank, notch(building, y=CORES[2], width=60, start=5500, length=600, bottom=110))
    assert draft(building).rows.select("keys_across", "cores").rows() == [(5, 5), (5, 6)]


def test_a_skew_end_keeps_its_keys_and_their_size(draft):
    building = Building()
    plane = building.file.createIfcPlane(building.axes((5000, 0, 0), z=(1, -0.6, 0), x=(0, 0, 1)))
    beyond = building.file.createIfcHalfSpaceSolid(plane, False)
    building.plank("P1", building.file.createIfcBooleanClippingResult("DIFFERENCE", building.plank_solid(), beyond))
    assert draft(building).rows.select(KEY).rows() == [("round", 159, None, 6)] * 2


def test_a_plugged_core_holds_no_key_and_a_topping_makes_no_void(draft):
    building = Building()
    voids = [building.polygon(box(y, 110, 120, 120)) for y in CORES]
    plug = building.prism(building.polygon(box(CORES[1], 110, 120, 120)), length=400)
    overlapping_topping = building.prism(building.polygon(box(600, 230, 1000, 100)))
    building.shaped(building.element("P1"), building.plank_solid(voids), plug, overlapping_topping)
    assert draft(building).rows["keys_across"].to_list() == [5, 6]


def test_voids_as_openings_and_mapped_breps(draft):
    building = Building()
    opened = building.plank("opened", building.plank_solid([]))
    for y in CORES[:4]:
        building.cut_out(opened, building.prism(building.circle(y, 110, 150), start=-10, length=6020))
    file = building.file
    brep = building.as_brep(building.plank_solid([building.polygon(box(y, 110, 120, 150)) for y in CORES]))
    source = file.createIfcRepresentationMap(
        building.axes(), file.createIfcShapeRepresentation(building.context, "Body", "Brep", [brep])
    )
    mapped = file.createIfcMappedItem(
        source, file.createIfcCartesianTransformationOperator3D(LocalOrigin=building.point(0, 0, 0))
    )
    building.shaped(building.element("mapped", "IfcBeam", Tag="ID55111bae-0000-151b-3134-323732313136"), mapped)
    assert draft(building).rows.select("id", *KEY).rows()[::2] == [
        ("opened-A", "round", 150, None, 4),
        ("mapped-A", "rectangular", 150, 120, 6),
    ]


def test_solid_planks_are_reported_and_walls_and_tubes_are_no_planks(draft):
    building = Building()
    solid = building.plank("S1", building.plank_solid([]))
    building.slab_type([solid], name="Hollow Core 220")
    building.plank("wall", z=(0, -1, 0))
    building.plank("tube", building.plank_solid([building.polygon(box(200, 150, 380, 280))], width=400, depth=300))
    with pytest.raises(InputError, match=r"no hollow-core planks.*modelled solid, and get no row: 1 \(S1 "):
        draft(building)

    building.plank("P1")
    drafted = draft(building)
    assert drafted.rows["id"].to_list() == ["P1-A", "P1-B"]
    assert any(solid.GlobalId in note and "modelled solid" in note for note in drafted.notes)


def test_a_body_that_cannot_be_meshed_is_reported(draft):
    building = Building()
    building.plank("P1")
    broken = building.plank("P2", building.prism(building.polygon([(0, 0), (0, 0)]), length=0))
    assert any(broken.GlobalId in note and "could not be read" in note for note in draft(building).notes)


@pytest.mark.parametrize("points", [b"()", b"(#9999)"])
def test_a_plank_whose_notch_is_damaged_is_reported_and_gets_no_row(draft, points):
    building = Building()
    building.plank("P1")
    damaged, solid = building.plank("P2"), notch(building, y=100, width=220, start=-10, length=300)
    building.cut_out(damaged, solid)
    outline = b"#%d=IFCPOLYLINE(" % solid.SweptArea.OuterCurve.id()
    drafted = draft(re.sub(re.escape(outline) + rb"\(.*?\)", outline + points, building.text()))
    assert drafted.rows["id"].to_list() == ["P1-A", "P1-B"]
    assert any(damaged.GlobalId in note and "could not be read" in note for note in drafted.notes)


def test_from_a_model_through_a_draft_and_back(tmp_path):
    building = Building()
    sound, weak = building.plank("=P1"), building.plank("1-1", at=(0, 1200, 0))
    saved(tmp_path, building)
    printed = keyjoint("draft", "model.ifc", "--out", "-", cwd=tmp_path)
    assert printed.returncode == 0
    assert "2 hollow-core planks, 4 ends" in printed.stderr
    assert [row["id"] for row in csv_records(printed.stdout)] == ["'=P1-A", "'=P1-B", "1-1-A", "1-1-B"]

    assert keyjoint("draft", "model.ifc", "--out", "draft.xlsx", cwd=tmp_path).returncode == 0
    book = openpyxl.load_workbook(tmp_path / "draft.xlsx")
    header, *rows = book["Joints"].rows
    assert (rows[0][0].value, rows[0][0].data_type) == ("=P1-A", "s")
    for row, shear in zip(rows, (10, 15, 10, 900), strict=True):
        filled = {"key_depth_mm": 75, "concrete": "C25/30", "shear_kn": shear}
        for heading, cell in zip(header, row, strict=True):
            if heading.value in filled:
                cell.value = filled[heading.value]
    book.save(tmp_path / "filled.xlsx")

    checked = keyjoint("check", "filled.xlsx", "--model", "model.ifc", "--out", "m.ifc", "--out", "t.bcf", cwd=tmp_path)
    assert checked.returncode == 1, checked.stderr
    shown = {guid: (each["id"], each["verdict"]) for guid, each in result_sets(tmp_path / "m.ifc").items()}
    assert shown == {sound.GlobalId: ("=P1-B", "pass"), weak.GlobalId: ("1-1-B", "fail")}
    assert [set(selected(view)) for _, view in topics(tmp_path / "t.bcf")] == [
        {weak.GlobalId},
        *[{sound.GlobalId, weak.GlobalId}] * 2,  # the open points: no supports, and no ties
    ]
