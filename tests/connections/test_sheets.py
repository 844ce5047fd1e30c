"""Each type's sheet and drawing."""

from xml.etree import ElementTree

import pytest

from keyjoint import Options
from keyjoint_checking.results import as_records
from keyjoint_report.sheet import calculation_sheet
from keyjoint_report.sheet.drawing import key_drawing
from tests.connections.joints import VARIED
from tests.report.arithmetic import slips, worked_through
from tests.report.cases import EVERY_KIND, solved

JOINTS = VARIED | {name: joint for name, joint in EVERY_KIND.items() if name != "invalid"}


@pytest.fixture(scope="module")
def records():
    return {record["id"]: record for record in as_records(solved(list(JOINTS.values())))}


@pytest.mark.parametrize("name", VARIED)
def test_the_working_can_be_followed_with_a_calculator(records, name):
    record = records[name]
    sheet = calculation_sheet(record, Options())
    assert sheet["sections"], record["message"]
    assert slips(sheet) == []
    assert worked_through(sheet).get("η") == pytest.approx(record["utilisation"])


@pytest.mark.parametrize("name", JOINTS)
def test_one_check_governs_and_it_has_the_rows_utilisation(records, name):
    record = records[name]
    sheet = calculation_sheet(record, Options())
    (governing,) = [check for check in sheet["checks"] if check["governs"]]
    assert governing["utilisation"] == pytest.approx(record["utilisation"])
    assert governing["passes"] == {"pass": True, "fail": False}.get(record["verdict"])
    assert not {check["name"] for check in sheet["checks"]} & {method["method"] for method in sheet["comparison"]}


def test_a_sheet_lists_every_check_with_its_origin(records):
    def origins(name):
        return {check["name"]: check["origin"] for check in calculation_sheet(records[name], Options())["checks"]}

    keys = {"variational": "paper", "calibrated": "fitted"}
    assert origins("tie") == keys | {"web_tension": "derived", "web_shear": "code", "tie": "code"}
    assert origins("plank_keys").items() >= {"web_tension": "input", "web_shear": "input"}.items()
    assert origins("lying") == {"web_shear": "code"}
    assert list(origins("wall")) == [*keys, "en1992_2004"]
    assert origins("device") == {"declared": "input"}


def test_a_plank_is_drawn_to_scale_with_its_crack(records):
    svg = ElementTree.fromstring(key_drawing(records["web_tension"], Options()))
    _, along, _, across, *cores = (each.attrib for each in svg.findall(".//{*}rect"))
    assert float(across["width"]) / float(across["height"]) == pytest.approx(1200 / 220, rel=1e-3)
    assert [float(core["width"]) / float(across["width"]) for core in cores] == pytest.approx(
        [150 / 1200] * 6, rel=1e-3
    )
    crack = next(each for each in svg.findall(".//{*}polyline") if each.get("stroke") == "#c1121f")
    start, end = (float(point.split(",")[0]) for point in crack.get("points").split())
    assert (end - start) / float(along["height"]) == pytest.approx((75 + 44) / 220, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("wall", "the strut between the two loops limits"),
        ("wall_legs", "the legs limit"),
        ("wall_unlocked", "No locking bar"),
        ("girder", "opens at the top"),
        ("no_bottom_bars", "opens at the bottom"),
        ("tie", "the tie gives way"),
        ("plank_keys", "key shear governs"),
    ],
)
def test_the_drawing_names_what_governs(records, name, words):
    assert words in " ".join(ElementTree.fromstring(key_drawing(records[name], Options())).itertext())


def test_every_joint_with_keys_has_a_drawing(records):
    drawn = {name for name in VARIED if key_drawing(records[name], Options())}
    assert drawn == {name for name, joint in VARIED.items() if "section" in joint}
