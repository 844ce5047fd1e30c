import csv
import io
import json

import pytest

from keyjoint import InputError
from tests.forces.tables import both_senses, cautions, forces, keys, pier, piers, sample
from tests.schedule.files import column, notes, read, results, text, workbook

TF, KIP = 9.80665, 4.4482216152605
BEAMS = [
    ["TABLE:  Element Forces - Beams"],
    ["Story", "Beam", "UniqueName", "Output Case", "Case Type", "Station", "P", "V2", "V3", "T", "M3", "Element"],
    [None, None, None, None, None, "m", "kN", "kN", "kN", "kN-m", "kN-m", None],
    ["L1", "B1", 17, "ULS", "Combination", 0.25, -5, -30, 1, 0, 0, "17-1"],
    ["L1", "B1", 17, "ULS", "Combination", 3, -5, 2, 1, 0, 44.5, "17-1"],
    ["L1", "B1", 17, "ULS", "Combination", 10.5, -5, 40, 1, 0, 0, "17-2"],
    ["L2", "B1", 18, "ULS", "Combination", 0.25, 0, 99, 0, 0, 0, "18"],
]
SAP = [
    ["TABLE:  Element Forces - Frames"],
    ["Frame", "Station", "OutputCase", "CaseType", "StepType", "P", "V2", "V3", "T", "M2", "M3", "FrameElem"],
    ["Text", "mm", "Text", "Text", "Text", "Tonf", "Tonf", "Tonf", "Tonf-mm", "Tonf-mm", "Tonf-mm", "Text"],
    [7, 0, "DEAD", "LinStatic", None, 0, 50, 0, 0, 0, 0, "7-1"],
    [7, 0, "COMB1", "Combination", None, 1, 2, 3, 0, 0, 0, "7-1"],
]
S2K = """File C:\\a.s2k was saved on m/d/yy at h:mm:ss

TABLE:  "PROGRAM CONTROL"
   ProgramName=SAP2000   CurrUnits="Kip, in, F"

TABLE:  "ELEMENT FORCES - FRAMES"
   Frame=7   Station=0   OutputCase="My combo"   CaseType=Combination   P=-1 _
        V2=2   V3=0   M3=5
   Frame=7   Station=120   OutputCase="My combo"   CaseType=Combination   P=-1   V2=3   V3=0   M3=0

END TABLE DATA
"""


def rows_of(name):
    return list(csv.reader(io.StringIO(sample(name))))


def with_commas(rows):
    return [[cell.replace(".", ",") for cell in row] for row in rows]


SAVED_AS = {
    "semicolons": lambda rows: text(with_commas(rows), delimiter=";", lineterminator="\r\n"),
    "utf-16": lambda rows: text(rows, delimiter="\t").encode("utf-16"),
    "workbook": lambda rows: workbook({"Cover": [["Block A"]], "Sheet1": rows}),
    "capitals": lambda rows: text([[cell.upper() if "(C)" not in cell else cell for cell in row] for row in rows]),
}


@pytest.mark.parametrize("saved", SAVED_AS)
@pytest.mark.parametrize("name", ["etabs-envelope.csv", "robot.csv", "staad.csv", "saf.csv"])
def test_however_it_is_saved(name, saved):
    plain, other = (
        read(sample("keys.csv"), each, factored=True) for each in (sample(name), SAVED_AS[saved](rows_of(name)))
    )
    assert forces(other) == forces(plain)


def test_the_notes_name_the_program_the_sheet_and_each_sign():
    said = notes(read(keys("7"), workbook({"Frames": SAP})))
    expected = ["export of SAP2000", "sheet 'Frames'", "'P' is the axial force, and positive is tension", "both senses"]
    assert [
        words for words in [*expected, "plain load cases, since it has combinations: 'DEAD'"] if words not in said
    ] == []


def test_sap2000_in_tonnes_and_as_its_own_text():
    assert forces(read(keys("7"), text(SAP))) == both_senses((-TF, 2 * TF, round(3 * TF, 6)))
    schedule = read(keys("7", member_end=["start"]), S2K)
    assert forces(schedule) == both_senses((round(KIP, 6), round(2 * KIP, 6), 0))
    assert set(column(schedule, "forces_row")) == {"7"}
    assert "'M3 (Kip-in)'" in cautions(schedule)


def test_a_text_file_of_several_tables():
    drifts = [["TABLE:  Story Forces"], ["Story", "Output Case", "P", "VX"], ["L1", "ULS", 1, 2], []]
    schedule = read(keys("P1", "B1", storey=["L1", "L1"]), text([*drifts, *piers(pier("ULS", 0, 8)), [], *BEAMS]))
    assert (forces(schedule, "P1"), len(forces(schedule, "B1"))) == (both_senses((0, 8, 0)), 6)
    assert column(schedule, "forces_row")[0] == "8"


def test_rows_in_json():
    row = {"Story": "L1", "Pier": "P1", "Output Case": "U", "Case Type": "Combination", "P (kN)": 3, "V2 (kN)": 4}
    assert forces(read(keys("P1"), json.dumps([row]))) == both_senses((-3, 4, 0))


@pytest.mark.parametrize("schedule", [keys("B1", storey=["L1"]), keys("17"), keys("17", storey=["L1"])], ids=range(3))
def test_by_label_or_by_unique_name(schedule):
    read_in = read(schedule, workbook({"Beams": BEAMS}))
    assert forces(read_in) == both_senses((5, 30, 1), (5, 2, 1), (5, 40, 1))
    assert "1 member that the schedule does not have" in cautions(read_in)
    assert "moments that are not 0: 'M3'" in cautions(read_in)


def test_two_joints_at_the_ends_of_one_member():
    schedule = read(keys("B1", "B1", "B1", storey=["L1"] * 3, member_end=["J-End", "початок", None]), text(BEAMS))
    found = schedule.frame.filter(schedule.frame["shear_kn"] > 0).select("row", "shear_kn").rows()
    assert found == [(2, 40), (3, 30), (4, 30), (4, 2), (4, 40)]


@pytest.mark.parametrize(
    ("start", "end"),
    [("Bottom", "Top"), ("Left", "Right"), ("I-End", "J-End"), ("0", "2,5"), ("500", "1,500"), ("0 m", "10 m")],
)
def test_names_of_the_ends(start, end):
    table = text(piers(pier("U", 0, 2, at=end), pier("U", 0, 1, at=start)), delimiter=";")
    assert [forces(read(keys("P1", member_end=[each]), table)) for each in ("start", "end")] == [
        both_senses((0, 1, 0)),
        both_senses((0, 2, 0)),
    ]


def test_a_workbook_of_a_hundred_sheets():
    sheets = {f"Table {n}": [[f"TABLE:  Table {n}"], ["Story", "Label", "V"], ["L1", "P1", 5]] for n in range(97)}
    sheets |= {"Pier Forces": piers(pier("U", 0, 8)), "Beams": BEAMS, "Frames": SAP}
    schedule = read(keys("P1", "18"), workbook(sheets))
    assert (forces(schedule, "P1"), forces(schedule, "18")) == (both_senses((0, 8, 0)), both_senses((0, 99, 0)))
    assert "sheet 'Frames'" not in notes(schedule)
    assert "by label and others by unique name" in cautions(schedule)


def test_a_label_wins_over_another_members_unique_name():
    book = workbook({"Beams": BEAMS, "Pier Forces": piers(pier("U", 0, 8, mark="17"))})
    assert forces(read(keys("17"), book)) == both_senses((0, 8, 0))


def test_one_mark_for_two_members_is_refused():
    book = workbook({"Beams": BEAMS, "Pier Forces": piers(pier("U", 0, 8, mark="B1"))})
    with pytest.raises(InputError, match=r"'B1' both as 'Beam' and as 'Pier'.*--forces-sheet"):
        read(keys("B1"), book)
    assert forces(read(keys("B1"), book, forces_sheet="Pier Forces")) == both_senses((0, 8, 0))


def test_marks_and_storeys_match_whatever_their_capitals():
    book = workbook({"Beams": BEAMS, "Piers": piers(pier("U", 0, 8), pier("U", 0, 9, mark="11.0"))})
    schedule = read(keys("p1", "11", storey=["l1", "l1"]), book)
    assert (forces(schedule, "p1"), forces(schedule, "11")) == (both_senses((0, 8, 0)), both_senses((0, 9, 0)))


@pytest.mark.parametrize("cell", [None, "n/a", "#REF!", "nan"])
def test_a_force_that_is_lost_is_no_zero(cell):
    checked = results(read(keys("P1"), text(piers(pier("U1", cell, 8), pier("U2", 0, 9)))))
    assert [row["verdict"] for row in checked] == ["invalid", "pass", "pass"]


def test_an_export_without_its_axial_force_is_a_caution():
    assert "without an axial force" in cautions(read(keys("4"), "Bar/Node/Case,FZ (kN)\n4/1/5 (C),6\n"))


def test_marks_that_match_nothing():
    with pytest.raises(InputError, match=r"'Pier' such as 'P1' on 'L1'.*schedule has 'P1' on 'Level 1'"):
        read(keys("P1", storey=["Level 1"]), text(piers(pier("U", 0, 8))))
    assert [row["verdict"] for row in results(read(keys("P1", "P2"), text(piers(pier("U", 0, 8)))))][-1] == "no_load"


def test_a_sheet_of_the_users_own_is_still_preferred():
    book = workbook({"Pier Forces": piers(pier("U", 0, 8)), "Mine": [["id", "shear_kn"], ["P1", 3]]})
    assert forces(read(keys("P1"), book)) == {(0, 3, 0)}


def test_older_etabs_names_envelopes_and_spectra_in_the_case():
    header = "Story,Spandrel,Load Case/Combo,Location,P (kN),V2 (kN)\n"
    table = (
        header + "L1,S1,ENV Max,Left,2,5\nL1,S1,ENV Min,Left,-9,-7\nL1,S2,SPECX Max,Left,3,4\nL1,S2,Modal 1,Left,1,99\n"
    )
    with pytest.raises(InputError, match="does not say whether its forces are factored"):
        read(keys("S1", "S2"), table)
    schedule = read(keys("S1", "S2"), table, factored=True)
    assert forces(schedule, "S1") == both_senses((-2, 5, 0), (-2, 7, 0), (9, 5, 0), (9, 7, 0))
    assert forces(schedule, "S2") == both_senses((3, 4, 0), (-3, 4, 0))
    assert "eismic detailing is not checked" in cautions(schedule)


def test_forces_that_act_together_are_not_paired():
    table = text(piers(pier("ENV", 2, 5, step="Max P"), pier("ENV", -9, 7, step="Min P")))
    assert forces(read(keys("P1"), table)) == both_senses((-2, 5, 0), (9, 7, 0))


def test_serviceability_is_skipped_and_never_enough():
    rows = [pier("ULS 1", 0, 1), pier("SLS-Char", 0, 2), pier("ENV ULS+SLS", 0, 3), pier("1.5 Services", 0, 4)]
    schedule = read(keys("P1"), text(piers(*rows)))
    assert forces(schedule) == both_senses((0, 1, 0), (0, 3, 0), (0, 4, 0))
    assert "for serviceability: 'SLS-Char'" in notes(schedule)
    with pytest.raises(InputError, match="only combinations for serviceability"):
        read(keys("P1"), text(piers(rows[1])))


def test_saf_says_on_another_sheet_which_combinations_are_for_serviceability():
    listing = [["Name", "Category"], ["CO5", "ULS (Ultimate Limit State)"], ["CO6", "SLS (Serviceability Limit State)"]]
    book = workbook({"StructuralLoadCombination": listing, "ResultInternalForce1D": rows_of("saf.csv")})
    assert set(column(read(sample("keys.csv"), book), "load_case")) == {"CO5"}


def test_saf_load_cases_and_ribs():
    table = "Member,Member Rib,Result for,Load case,Load combination,N [kN],Vz [kN]\n"
    table += "B1,,Load case,LC1,,1,2\n,R1,Load case,LC1,,3,4\n"
    schedule = read(keys("R1"), table, setup="[combinations]\nC = { LC1 = 2 }")
    assert forces(schedule) == both_senses((-6, 8, 0))


def test_robot_cases_envelopes_and_points():
    def robot(*rows, header="Member/Node/Case"):
        return "\n".join([f"{header};FX (kN);FZ (kN)", *rows])

    with pytest.raises(InputError, match=r"(?s)no combinations.*\[actions\]\n1 = "):
        read(keys("4"), robot(" 4/ 1/ 1;5;6"))
    envelope = robot(" 4/ 1/ ULS+;5,5>>;6", " 4/ 1/ ULS-;-1<<;2", " 4/ 1/ SLS+;0;50", " 4/ 1/ 2;0;60")
    assert forces(read(keys("4"), envelope)) == both_senses((5.5, 6, 0), (5.5, 2, 0), (-1, 6, 0), (-1, 2, 0))
    points = ["4/origin (15)/9 (C);0;1", "4/+/- MZ x=0,33/9 (C);0;2", "4/end (16)/9 (C);0;3"]
    at_end = read(keys("4", member_end=["end"]), robot(*points, header="Member/Point (m)/Case"))
    assert forces(at_end) == both_senses((0, 3, 0))
    assert results(read(keys("4"), robot(" 4/ 1/ 5 (C);0;1", "04.01.2005;0;900")))[-1]["verdict"] == "invalid"


def test_staad_reverses_the_axial_force_at_the_end_node_only_where_it_can_tell():
    header = "Beam,L/C,Node,Axial Force kip,Shear-Y kip\n"
    in_tension = read(keys("3"), header + "3,1,8,-1,2\n3,1,5,1,2\n", factored=True)
    assert set(column(in_tension, "compression_kn")) == {round(-KIP, 11)}
    by_node = "Beam,Node,L/C,Fx kN,Fy kN\n3,8,1,-1,2\n,,2,7,2\n,5,1,1,2\n,,2,-7,2\n"
    assert forces(read(keys("3"), by_node, factored=True)) == both_senses((-1, 2, 0), (7, 2, 0))
    for rows in ("3,1,5,1,2\n", "3,1,8,-1,2\n3,1,5,1,2\n3,2,5,1,2\n3,2,8,-1,2\n"):
        assert {row["verdict"] for row in results(read(keys("3"), header + rows, factored=True))} == {"invalid"}


@pytest.mark.parametrize(("entry", "shear"), [("{ sign = 1 }", 8), ('{ from = "V2", sign = -1 }', -8)])
def test_the_setup_gives_the_shears_sign(entry, shear):
    assert forces(read(keys("P1"), text(piers(pier("U", -3, 8, 1))), setup=f"[forces]\nshear_kn = {entry}")) == {
        (3, shear, 1)
    }


def test_a_whole_map_reads_an_export_as_it_always_did_but_never_unfactored():
    column_map = '[forces]\nid = "Pier"\ncompression_kn = { from = "P", sign = -1 }\nshear_kn = "V2"'
    schedule = read(keys("P1"), text(piers(pier("U", -3, 8, 1))), column_map=column_map)
    assert forces(schedule) == {(3, 8, 0)}
    assert "not used: 'V3'" in cautions(schedule)
    assert "'V2' of forces is assumed to act downward" in cautions(schedule)
    with pytest.raises(InputError, match="--factored"):
        read(keys("P1"), text(piers(pier("Dead", -3, 8, kind="LinStatic"))), column_map=column_map)


def test_axial_positive_does_not_reverse_an_export():
    schedule = read(keys("P1"), text(piers(pier("U", -3, 8))), axial_positive="compression")
    assert forces(schedule) == both_senses((3, 8, 0))
    assert "axial_positive, compression, is not applied" in cautions(schedule)


def test_a_force_in_an_unknown_unit_is_refused():
    with pytest.raises(InputError, match="no unit for 'FX \\(ton\\)'"):
        read(keys("4"), "Bar/Node/Case,FX (ton),FZ (kN)\n4/1/5 (C),5,6\n")
