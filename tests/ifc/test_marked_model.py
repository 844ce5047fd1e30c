import re

import ifcopenshell
import ifcopenshell.guid
import ifcopenshell.util.element
import ifcopenshell.validate
import pytest

import keyjoint
from keyjoint import InputError
from keyjoint_report.marked_model import write_model
from keyjoint_schedule.schedule import InputFile
from tests.ifc.jobs import report_on, result_sets, saved
from tests.ifc.models import SCHEMAS, Building, zipped
from tests.support.joints import slab


@pytest.fixture
def out(tmp_path):
    return tmp_path / "marked.ifc"


@pytest.fixture
def mark(tmp_path, out):
    return lambda joints, model: write_model(report_on(saved(tmp_path, joints), saved(tmp_path, model)), out)


@pytest.mark.parametrize("schema", SCHEMAS)
def test_a_model_that_is_the_schedule_gets_valid_result_sets(tmp_path, out, schema):
    building = Building(schema)
    sound, weak = building.joint("J1", shear_kn=1e-7), building.joint("J2", shear_kn=900.0, load_case="ULS")
    building.element("no joint")
    assert write_model(report_on(saved(tmp_path, building)), out) == []

    sets, expected = result_sets(out), keyjoint.check([slab(shear_kn=900)])
    assert sets.keys() == {sound.GlobalId, weak.GlobalId}
    assert sets[sound.GlobalId]["verdict"] == "pass"
    assert sets[weak.GlobalId]["load_case"] == "ULS"
    for name in ("verdict", "utilisation", "strength_kn", "failure_mode"):
        assert sets[weak.GlobalId][name] == expected[name][0]
    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(ifcopenshell.open(out), log)
    assert log.statements == []


@pytest.mark.parametrize(
    ("other_end", "shown"),
    [
        ({"shear_kn": 10}, ("A", "wind", "pass")),
        ({"shear_kn": 900}, ("B", "dead", "fail")),
        ({"shear_kn": None}, ("B", "dead", "no_load")),
        ({"key_depth_mm": None}, ("B", "dead", "invalid")),
        ({"compression_kn": -900}, ("B", "dead", "fail")),  # no strength, so no utilisation
    ],
)
def test_an_element_shows_the_worst_case_of_its_worst_joint(mark, out, other_end, shown):
    building = Building()
    guid = building.element("plank").GlobalId
    tekla_spelling = "ID" + ifcopenshell.guid.split(ifcopenshell.guid.expand(guid)).strip("{}")
    joints = [
        slab(id="A", guid=guid, load_case="dead", shear_kn=50),
        slab(id="B", guid=tekla_spelling, load_case="dead") | other_end,
        slab(id="A", guid=guid, load_case="wind", shear_kn=100),
    ]
    mark(joints, building)
    result = result_sets(out)[guid]
    assert (result["id"], result["load_case"], result["verdict"], result["joints"]) == (*shown, 2)


def test_guids_that_differ_in_letter_case_are_different_elements(mark, out):
    building = Building()
    guids = [building.element("plank", GlobalId=f"1BZZEq0002{letter}34oDZSsCJ8s").GlobalId for letter in "aA"]
    mark([slab(guid=guids[0]), slab(guid=guids[1], shear_kn=900)], building)
    assert [result_sets(out)[guid]["verdict"] for guid in guids] == ["pass", "fail"]


@pytest.mark.parametrize("form", ["utf-8", "cp1251", "utf-8-sig", "utf-16", "zip"])
def test_every_byte_of_the_model_stays_and_a_second_run_changes_nothing(tmp_path, out, form):
    building = Building("IFC2X3")
    joints = saved(tmp_path, [slab(guid=building.element("MARK").GlobalId)])
    text = building.text().decode().replace("MARK", "Плита; #1=ENDSEC;").replace("DATA;", "DATA; /* it's */")
    encoding = "utf-8" if form == "zip" else form
    original = text.replace("\n", "\r\n").encode(encoding)
    model = InputFile("m", zipped(tmp_path / "m", {"m.ifc": original})) if form == "zip" else saved(tmp_path, original)
    write_model(report_on(joints, model), out)
    first = out.read_bytes()

    split = original.rindex("ENDSEC".encode("utf-16-le" if form == "utf-16" else "ascii"))
    assert first.startswith(original[:split])
    assert first.endswith(original[split:])
    added = first[split : split - len(original)].decode("utf-16-le" if form == "utf-16" else "ascii")
    assert re.fullmatch(r"(#\d+=IFC(PROPERTYSINGLEVALUE|PROPERTYSET|RELDEFINESBYPROPERTIES)\(.*\);\r\n)+", added)

    write_model(report_on(joints, saved(tmp_path, first, "again.ifc")), out)
    assert out.read_bytes() == first


def test_a_second_run_leaves_no_earlier_result(mark, out):
    building = Building()
    kept, dropped = (building.element(name).GlobalId for name in "ab")
    mark([slab(guid=kept), slab(guid=dropped)], building)
    mark([slab(guid=kept, shear_kn=900)], out.read_bytes())
    assert {guid: each["verdict"] for guid, each in result_sets(out).items()} == {kept: "fail"}
    assert out.read_bytes().count(b"'verdict'") == 2  # the element's and its one end's


def test_results_that_another_program_rearranged_go_and_the_users_properties_stay(mark, out):
    building = Building()
    first, second = building.element("a"), building.element("b")
    shared = building.file.createIfcPropertySingleValue("verdict", None, building.file.createIfcLabel("pass"))
    theirs = building.property_set({"verdict": shared}, "Office")
    earlier = building.property_set({"verdict": shared, "utilisation": 0.1}, "Keyjoint_Result")
    building.attach(first, earlier)
    building.slab_type([first], [earlier])
    building.slab_type([second], [earlier, theirs])
    mark([slab(guid=first.GlobalId, shear_kn=900)], building)

    marked = ifcopenshell.open(out)
    assert {guid: each["verdict"] for guid, each in result_sets(out).items()} == {first.GlobalId: "fail"}
    assert ifcopenshell.util.element.get_pset(marked.by_guid(second.GlobalId), "Office", "verdict") == "pass"
    text = out.read_text()
    assert set(re.findall(r"#\d+", text)) == set(re.findall(r"(#\d+)=", text))
    assert text.count("'utilisation'") == 2


def test_an_earlier_result_in_a_set_of_sets_goes(mark, out):
    building = Building()
    element = building.element("a")
    sets = [building.property_set({"verdict": "pass"}, name) for name in ("Keyjoint_Result", "Office")]
    building.attach(element, sets[0])
    both = b",IFCPROPERTYSETDEFINITIONSET((#%d,#%d)));" % (sets[0].id(), sets[1].id())
    mark([slab(guid=element.GlobalId, shear_kn=900)], building.text().replace(b",#%d);" % sets[0].id(), both))
    assert result_sets(out)[element.GlobalId]["verdict"] == "fail"
    assert f"IFCPROPERTYSETDEFINITIONSET((#{sets[1].id()}))" in out.read_text()


def test_users_text_stays_text(mark, out):
    building = Building()
    guid, hostile = building.element("plank").GlobalId, "Ж'),$);\n#1=IFCWALL(\\X2\\ 😀" + "x" * 300
    mark([slab(guid=guid, id=hostile, load_case="ENDSEC;END-ISO-10303-21;")], building)
    mark([slab(guid=guid, id=hostile)], out.read_bytes())
    assert result_sets(out)[guid]["id"] == hostile
    assert out.read_bytes().count(b"ENDSEC") == 2


def test_new_instances_do_not_answer_a_dangling_reference(mark, out):
    building = Building()
    guid, missing = building.element("plank").GlobalId, len(list(building.file)) + 3
    mark([slab(guid=guid)], building.text().replace(b"DATA;", b"DATA;#%d=IFCPOLYLINE((#%d));" % (missing - 2, missing)))
    assert b"#%d=" % missing not in out.read_bytes()


def test_joints_that_the_model_cannot_show_are_named(mark):
    building = Building()
    joints = [
        slab(guid=building.element("plank").GlobalId),
        slab(id="bare"),
        slab(id="lost", guid="0" * 22, shear_kn=900),
    ]
    no_guid, not_found = mark(joints, building)
    assert "no guid: 1, 0 of them not passing (bare in row 3)" in no_guid
    assert "not in model.ifc: 1, 1 of them not passing (lost in row 4)" in not_found


def test_what_cannot_be_marked_is_refused(tmp_path, mark, out):
    building = Building()
    joints = [slab(guid=building.element("plank").GlobalId)]
    with pytest.raises(InputError, match="--model"):
        write_model(report_on(saved(tmp_path, joints)), out)
    with pytest.raises(InputError, match="without filters"):
        write_model(report_on(saved(tmp_path, joints), saved(tmp_path, building), selection="verdict pass"), out)
    with pytest.raises(InputError, match="gives no guid"):
        mark([slab()], building)
    with pytest.raises(InputError, match="export that the schedule was made from"):
        mark(joints, Building())
    with pytest.raises(InputError, match="truncated"):
        mark(joints, building.text()[:-30])
    assert not out.exists()
