import io
from pathlib import Path

import ifcopenshell
import ifctester
import openpyxl
import pytest
import xmlschema
from ifctester import ids

from keyjoint import COLUMNS, InputError
from keyjoint_report.starters.template import template_bytes
from tests.ifc.jobs import report_on, saved
from tests.ifc.models import JOINT, SCHEMAS, Building
from tests.support.command import keyjoint
from tests.support.joints import SLAB


@pytest.fixture(scope="module")
def book():
    return openpyxl.load_workbook(io.BytesIO(template_bytes("xlsx")))


def failed_specifications(building):
    specifications = ids.from_string(template_bytes("ids").decode())
    specifications.validate(ifcopenshell.file.from_string(building.text().decode()))
    return [each.name for each in specifications.specifications if not each.status]


def test_the_workbook_has_every_column_with_its_help_and_its_rule(book):
    sheet = book["Joints"]
    assert list(sheet.values) == [tuple(COLUMNS)]
    rules = {sheet.cell(1, min(rule.sqref).min_col).value: rule for rule in sheet.data_validations.dataValidation}
    assert all(column.description in rules[name].prompt for name, column in COLUMNS.items())
    assert rules["section"].formula1 == '"rectangular,round,oval"'
    assert "C25/30" in rules["concrete"].formula1
    assert (rules["keys_across"].type, rules["keys_across"].formula1) == ("whole", "1")
    assert rules["seam_width_mm"].formula1 == "0"
    assert sheet.column_dimensions["A"].number_format == "@"
    assert [row[0] for row in book["Help"].values][3:] == list(COLUMNS)


def test_the_workbook_filled_in_is_a_schedule(tmp_path):
    book = openpyxl.load_workbook(io.BytesIO(template_bytes("xlsx")))
    book["Joints"].append([SLAB.get(name) for name in COLUMNS])
    book.save(buffer := io.BytesIO())
    (results,) = report_on(saved(tmp_path, buffer.getvalue(), "filled.xlsx")).batches()
    assert results["verdict"].to_list() == ["pass"]


def test_the_ids_is_valid_against_its_schema():
    schema = xmlschema.XMLSchema(Path(ifctester.__file__).with_name("ids.xsd"), allow="local")
    schema.validate(template_bytes("ids").decode())


@pytest.mark.parametrize("schema", SCHEMAS)
def test_the_ids_accepts_what_is_read(schema):
    building = Building(schema, prefix=None)
    building.joint("typed", key_height_mm=("IfcLengthMeasure", 0.159), seam_width_mm=0.0)
    heir = building.element("heir")
    building.slab_type([heir], [building.property_set({"section": "round"})])
    building.attach(heir, building.property_set({name: value for name, value in JOINT.items() if name != "section"}))
    building.element("no joint")
    assert failed_specifications(building) == []


@pytest.mark.parametrize(
    ("changes", "failed"),
    [
        ({"key_depth_mm": None}, "A key has its section, height and depth"),
        ({"section": "square"}, "A joint has its properties"),
        ({"section": "oval"}, "A key that is not round has a width"),
        ({"key_height_mm": 0.52}, "key_height_mm as a plain number is 20 to 10,000 mm"),
        ({"keys_across": 0}, "keys_across as a plain number is 1 to 1,000"),
    ],
)
def test_the_ids_finds_what_would_be_invalid(changes, failed):
    building = Building()
    building.joint("J1", **changes)
    assert failed_specifications(building) == [failed]


def test_the_command_writes_by_extension(tmp_path):
    assert keyjoint("template", "--out", "-").stdout == ",".join(COLUMNS) + "\n"
    assert keyjoint("template", "--out", tmp_path / "joints.IDS").returncode == 0
    assert (tmp_path / "joints.IDS").read_bytes() == template_bytes("ids")
    refused = keyjoint("template", "--out", tmp_path / "joints.pdf")
    assert (refused.returncode, ".xlsx" in refused.stderr) == (2, True)
    with pytest.raises(InputError, match="xlsx"):
        template_bytes("pdf")
