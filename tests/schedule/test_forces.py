import json

import pytest

from keyjoint import InputError
from tests.schedule.files import HEADER, TYPED_ROWS, column, joints, notes, read, results, workbook

JOINTS = joints(id=["A", "A", "B", "C"], storey=["L1", "L2", "L1", "L1"], key_depth_mm=[60, 65, 70, 75])
ETABS_MAP = """
[forces]
id = "Pier"
compression_kn = { from = "P", sign = -1 }
shear_kn = "V2"
"""
ETABS = [
    ["TABLE:  Pier Forces"],
    ["Story", "Pier", "Output Case", "Case Type", "Step Type", "Section", "P", "V2"],
    [None, None, None, None, None, None, "N", "kN"],
    ["L2", "A", "Modal", "LinModEigen", "Mode", "W1", 1, 1],
    ["L2", "A", "ULS1", "Combination", "Max", "W1", -20_000, 5],
    ["L1", "A", "ULS1", "Combination", None, "W1", 1_000, 6],
    ["L1", "Z", "ULS1", "Combination", None, "W1", 0, 7],
    ["L1", "B", "ULS1", "Combination", None, "W1", 0, 8],
    ["L2", "A", "Total", "Combination", None, "W1", 0, 9],
]


def rows(schedule, *names):
    return schedule.frame.select(names).rows()


def test_analysis_export():
    schedule = read(JOINTS, workbook({"Pier Forces": ETABS}), column_map=ETABS_MAP)
    assert rows(schedule, "id", "storey", "key_depth_mm", "load_case", "compression_kn", "shear_kn") == [
        ("A", "L1", 60, "ULS1", -1, 6),
        ("A", "L2", 65, "ULS1", 20, 5),
        ("A", "L2", 65, "Total", 0, 9),
        ("B", "L1", 70, "ULS1", 0, 8),
        ("C", "L1", 75, None, None, None),
        ("Z", "L1", None, "ULS1", 0, 7),
    ]
    assert rows(schedule, "row", "forces_row") == [(2, "6"), (3, "5"), (3, "9"), (4, "8"), (5, None), (7, "7")]
    *_, unloaded, orphan = results(schedule)
    assert (unloaded["verdict"], orphan["verdict"]) == ("no_load", "invalid")
    assert "row 7 of the forces, 'forces', has id 'Z' and storey 'L1', which fits no joint" in orphan["message"]
    assert schedule.frame["section"].drop_nulls().unique().to_list() == ["round"]
    assert [words for words in ("1 mode shape", "by id and storey") if words not in notes(schedule)] == []
    assert "envelopes with a Max but no Min" in " ".join(schedule.cautions)


def test_force_row_that_fits_two_joints():
    checked = results(read(JOINTS.replace("L2", "L1"), "id,shear_kn\nA,5\nB,6\n"))
    assert [(each["id"], each["verdict"]) for each in checked] == [
        *[("A", "no_load")] * 2, ("B", "pass"), ("C", "no_load"), ("A", "invalid")
    ]  # fmt: skip
    assert "more than one joint (2, such as rows 2 and 3" in checked[-1]["message"]


def test_each_row_joins_by_the_keys_that_it_fills():
    forces = json.dumps(
        [{"id": "A", "storey": "L2", "shear_kn": 1}, {"id": "B", "shear_kn": 2}, {"storey": "L2", "shear_kn": 3}]
    )
    loaded = [row for row in rows(read(JOINTS, forces), "key_depth_mm", "shear_kn") if row[1]]
    assert loaded == [(65, 1), (70, 2), (None, 3)]


def test_guid_in_either_spelling_but_not_in_another_case():
    schedule = joints(guid=["1L4Hkk000L6p4qCZSoCJ4s", "1l4Hkk000L6p4qCZSoCJ4s"])
    joined = read(schedule, "GUID,Shear (kN)\nID55111bae-0000-151b-3134-323732313136,5\n")
    assert rows(joined, "guid", "shear_kn") == [("1L4Hkk000L6p4qCZSoCJ4s", 5), ("1l4Hkk000L6p4qCZSoCJ4s", None)]


def test_own_load_cases_stay_and_lend_no_compression():
    schedule = joints(load_case=["G", "Q"], compression_kn=[50, 60], shear_kn=[1, 2])
    joined = read(schedule, "id,load_case,compression_kn,shear_kn\nJ,W,0,3\n")
    assert sorted(rows(joined, "load_case", "compression_kn", "shear_kn")) == [
        ("G", 50, 1),
        ("Q", 60, 2),
        ("W", 0, 3),
    ]


@pytest.mark.parametrize("compression", [50, -50])
@pytest.mark.parametrize("forces", ["id,shear_kn\nJ,3\n", "id,compression_kn,shear_kn\nJ,1,4\nJ,,3\n"])
def test_compression_of_an_own_load_case_never_becomes_zero(compression, forces):
    schedule = joints(load_case=["G", "Q"], compression_kn=[0, compression], shear_kn=[1, 2])
    with pytest.raises(InputError, match=f"no compression_kn, but .* row 3 of the schedule, has {compression}"):
        read(schedule, forces)
    settled = read(schedule, forces, column_map="[forces]\ncompression_kn = { value = 0 }")
    assert (0, 3) in rows(settled, "compression_kn", "shear_kn")


def test_forces_need_no_compression_where_their_joint_has_none():
    joined = read(joints(id=["A", "B"], compression_kn=[0, -50], shear_kn=[1, 2]), "id,shear_kn\nA,3\n")
    assert rows(joined, "id", "compression_kn", "shear_kn") == [("A", 0, 1), ("A", None, 3), ("B", -50, 2)]


def test_compression_that_stands_alone_is_the_joints():
    schedule = joints(compression_kn=[-5], compression_level=[0.25])
    assert rows(read(schedule, "id,shear_kn\nJ,3\n"), "compression_kn", "compression_level") == [(-5, 0.25)]
    assert column(read(schedule, "id,compression_kn,shear_kn\nJ,7,3\nJ,,3\n"), "compression_kn") == [7, -5]


def test_problems_of_both_tables_reach_the_results():
    checked = results(read(joints(id=["1-Jan", "B"]), "id,shear_kn\n1-Jan,1\nB,x\nB,1,5\nB,2\nTotal,4\n"))
    assert [each["verdict"] for each in checked] == ["invalid", "invalid", "invalid", "pass"]
    assert "in row 4 of the forces, the row has 3 cells" in checked[2]["message"]


@pytest.mark.parametrize("name", ["*", "^.*$", "^step type$"])
def test_own_columns_named_like_patterns(name):
    joined = read(joints(**{name: ["mine"]}), f"id,shear_kn,{name}\nJ,1,theirs\nZ,2,lost\n")
    assert [(each[name], each[f"{name} (2)"]) for each in results(joined)] == [("mine", "theirs"), (None, "lost")]
    assert column(read(joints(id=["J"]), f"id,shear_kn,{name}\nJ,1,theirs\n"), name) == ["theirs"]


def test_both_tables_in_one_workbook():
    sheets = {"Joints": [row[:11] for row in [HEADER, *TYPED_ROWS]], "Loads": [["id", "shear_kn"], ["007", 5]]}
    assert column(read(workbook(sheets), workbook(sheets)), "shear_kn") == [None, None, 5, None, None]


def test_columns_of_the_map_serve_both_tables():
    shared = '[columns]\nid = "Pos"\nshear_kn = { from = "V", unit = "tf" }\ncompression_level = { value = 0.75 }'
    joined = read(JOINTS.replace("id;", "Pos;"), "Pos;V\nB;10\n", column_map=shared)
    assert ("B", 98.0665, 0.75) in rows(joined, "id", "shear_kn", "compression_level")


@pytest.mark.parametrize(
    ("forces", "options", "said"),
    [
        ("guid,shear_kn\nX,5\n", {}, "cannot be joined"),
        ("id,P,V2\nA,5,5\n", {}, "no column shear_kn or shear_horizontal_kn.*'V2'"),
        ("id,Shear\nA,5\n", {}, "no unit for 'Shear'"),
        ("id,compresion_kn,shear_kn\nA,5,5\n", {}, "did you mean compression_kn"),
        ("Pier,V2 (kN)\nA,5\n", {"column_map": ETABS_MAP}, "no column 'P'"),
    ],
)
def test_unusable_forces(forces, options, said):
    with pytest.raises(InputError, match=said):
        read(JOINTS, forces, **options)


def test_forces_join_onto_a_model():
    ifcopenshell = pytest.importorskip("ifcopenshell")
    model = ifcopenshell.file(schema="IFC4")
    guid = "1L4Hkk000L6p4qCZSoCJ4s"
    model.createIfcProject(ifcopenshell.guid.new(), Name="Tower")
    values = {"section": model.createIfcLabel("round"), "key_height_mm": model.createIfcReal(159)}
    properties = [model.createIfcPropertySingleValue(name, None, value) for name, value in values.items()]
    joint = model.createIfcPropertySet(ifcopenshell.guid.new(), None, "Keyjoint_Joint", None, properties)
    model.createIfcRelDefinesByProperties(ifcopenshell.guid.new(), None, None, None, [model.createIfcSlab(guid)], joint)
    constants = {"columns": {"key_depth_mm": {"value": 75}, "concrete": {"value": "C25/30"}}}
    forces = "guid,shear_kn\n55111bae-0000-151b-3134-323732313136,5\n" + f"{guid},500\n"
    checked = results(read(model.to_string(), forces, column_map=constants))
    assert [(each["guid"], each["verdict"]) for each in checked] == [(guid, "pass"), (guid, "fail")]


@pytest.mark.parametrize(
    ("forces", "verdict"),
    [
        ("load_case,id,shear_kn\nULS,P: 3,5\nWind:,P: 3,#N/A\n", "invalid"),
        ("load_case,id,shear_kn\nULS,P: 3,5\nWind:,P: 3,\n", "no_load"),
        ("load_case,id,shear_kn\nULS,P: 3,5\nDead total,,900\n", "invalid"),
        ("id,shear_kn\nP: 3,5\nP: 3,900\nTotal,905\n", "fail"),
        ("id,Case Type,shear_kn\nP: 3,LinStatic,5\nP: 3,Modal - Ritz,1\nP: 3,Modal Response Spectrum,900\n", "fail"),
    ],
    ids=range(5),
)
def test_load_case_that_looks_like_something_else_stays(forces, verdict):
    verdicts = [each["verdict"] for each in results(read(joints(id=["P: 3"]), forces, factored=True))]
    assert list(dict.fromkeys(verdicts)) == ["pass", verdict]
