"""STAAD's printed output, section cuts, and SAF's edges, units and tables side by side."""

import pytest

from keyjoint import InputError
from tests.forces.tables import both_senses, cautions, forces, keys, pier, piers, points, sample
from tests.schedule.files import column, notes, read, results, text, workbook

KIP, TF = 4.4482216152605, 9.80665
HEAD = """
   MEMBER END FORCES    STRUCTURE TYPE = SPACE
   -----------------
   ALL UNITS ARE -- {}     (LOCAL )

  MEMBER  LOAD  JT     AXIAL   SHEAR-Y  SHEAR-Z   TORSION     MOM-Y      MOM-Z

"""
PRINTED = f"""
     1. STAAD SPACE
    12. JOINT COORDINATES
    13. 1 0 0 0; 2 6 0 0
    40. PRINT MEMBER FORCES LIST 11
{HEAD.format("KN   METE")}
     11   21     3     15.00     48.00      1.00      0.00      0.00      0.00
                 4    -15.00     20.00     -1.00      0.00      0.00      0.00
          22     3    -28.00     48.00      0.00      0.00      0.00      0.00
\f      3 STOREY FRAME                                          -- PAGE NO.    4
{HEAD.format("KN   METE")}
                 4     28.00    228.00      0.00      0.00      0.00      0.00

   ************** END OF LATEST ANALYSIS RESULT **************

    41. UNIT MTON
    42. PRINT MEMBER FORCES LIST 12
{HEAD.format("MTON METE")}
     12   21     4  10000.00-10000.00      0.00      0.00      0.00      0.00
                 5 -10000.00  0.1E+01      0.00      0.00      0.00      0.00

   SUPPORT REACTIONS -UNIT MTON METE    STRUCTURE TYPE = SPACE
  JOINT  LOAD   FORCE-X   FORCE-Y   FORCE-Z     MOM-X     MOM-Y     MOM Z
      3   21      1.00    999.00      0.00      0.00      0.00      0.00
"""
CUTS = [
    ["TABLE:  Section Cut Forces - Analysis"],
    ["SectionCut", "Output Case", "Case Type", "F1", "F2", "F3", "M1", "X"],
    [None, None, None, "kN", "kN", "kN", "kN-m", "m"],
    ["SC1", "U", "Combination", 40, 3, -7, 0, 12.5],
]
EDGE_HEADERS = ["Result on", "2D member", "Edge", "Result for", "Load combination", "Section at [m]", "Index"]
EDGES = [
    [*EDGE_HEADERS, *(f"{force} [kN/m]" for force in ("vx", "vy", "nx", "ny", "nxy"))],
    ["On edge", "S1", 1, "Load combination", "CO1", 0, 1, 1, 2, 10, -30, 50],
    ["On edge", "S1", 2, "Load combination", "CO1", 0, 1, 0, 0, 0, 0, 70],
]
BEAM_HEADERS = ["Member", "Result for", "Load combination", "Section at", "N", "Vz"]


def staad(table, *marks, **options):
    return read(keys(*marks or ["11"]), table, factored=True, **options)


@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_printed_forces_over_pages_and_in_two_units(end):
    schedule = staad(PRINTED.replace("\n", end), "11", "12")
    assert forces(schedule, "11") == both_senses((15, 48, 1), (15, 20, -1), (-28, 48, 0), (-28, 228, 0))
    assert forces(schedule, "12") == both_senses((98066.5, 98066.5, 0), (98066.5, TF, 0))
    line = int(schedule.frame.filter(shear_kn=228)["forces_row"].item())
    assert "228.00" in PRINTED.split("\n")[line - 1]


@pytest.mark.parametrize(
    ("units", "factor"),
    [("KIP  FEET", KIP), ("POUN INCH", KIP / 1000), ("NEWT MMS", 0.001), ("KNS  METE", 1), ("KG   CM", TF / 1000)],
)
def test_printed_units(units, factor):
    schedule = staad(sample("harder/staad.anl").replace("KN   METE", units))
    assert max(column(schedule, "shear_kn")) == pytest.approx(228 * factor)


@pytest.mark.parametrize("broken", ["  *******", "123456.00", ""])
def test_a_printed_number_that_is_lost_makes_its_row_invalid(broken):
    table = sample("harder/staad.anl").replace("    -28.00     48.00", f"    -28.00{broken}")
    assert "invalid" in {row["verdict"] for row in results(staad(table))}


def test_printed_forces_in_global_axes_or_without_units_are_refused():
    with pytest.raises(InputError, match="global axes"):
        staad(sample("harder/staad.anl").replace("AXIAL   SHEAR-Y  SHEAR-Z", "FX  FY  FZ"))
    with pytest.raises(InputError, match="no unit"):
        staad(sample("harder/staad.anl").replace("ALL UNITS ARE -- KN   METE", ""))


def test_a_printed_spectrum_has_no_sign():
    echo = "    30. LOAD 21 EQ\n    31. SPECTRUM CQC X 1 ACC\n    32. LOAD COMB 22\n"
    assert {(15, 48, 0), (-15, 48, 0)} <= forces(staad(echo + sample("harder/staad.anl")))


@pytest.mark.parametrize(
    "entries", ['shear_kn = "Fz"', 'shear_horizontal_kn = "Fy"', 'shear_kn = "Fz"\nshear_horizontal_kn = "Fy"']
)
def test_the_setup_swaps_the_shears(entries):
    tab = "Beam,L/C,Node,Fx kN,Fy kN,Fz kN\n11,21,3,15,48,1\n,,4,-15,20,-1\n"
    for table in (tab, PRINTED):
        schedule = staad(table, setup=f"[forces]\n{entries}")
        assert {(15, 1, 48), (15, -1, 48)} <= forces(schedule)
        assert "the setup swaps the two shears" in notes(schedule)
    with pytest.raises(InputError, match="no column 'V3'"):
        staad(tab, setup='[forces]\nshear_kn = "V3"')


def test_printed_output_that_sets_z_up_needs_no_swap():
    schedule = staad("     2. SET Z UP\n" + PRINTED)
    assert ((15, 1, 48) in forces(schedule), "SET Z UP" in notes(schedule)) == (True, True)


def test_the_summary_tab_is_refused_through_a_map_and_passed_over_beside_the_whole():
    summary = sample("harder/staad-summary.csv")
    column_map = '[forces]\nid = "Beam"\ncompression_kn = { from = "Fx", sign = 1 }\nshear_kn = "Fy"'
    with pytest.raises(InputError, match="Summary"):
        staad(summary, column_map=column_map)
    sheets = {
        name: [line.split(",") for line in table.splitlines()]
        for name, table in (("Summary", summary), ("All", sample("staad.csv")))
    }
    assert forces(staad(workbook(sheets))) == forces(staad(sample("staad.csv")))
    unlabelled = "\n".join(line.partition(",")[2] for line in summary.splitlines())
    assert (-28, 48, 0) in forces(read(keys("11", member_end=["end"]), unlabelled, factored=True))
    assert "end_node_sign" in points(keys("11", "3"), unlabelled, column_map=column_map)


def test_section_cuts_once_the_setup_names_their_axes():
    book = workbook({"Piers": piers(pier("U", 0, 8)), "Cuts": CUTS})
    with pytest.raises(InputError, match="section cuts") as refusal:
        read(keys("SC1", "P1"), book)
    schedule = read(keys("SC1", "P1"), book, setup=str(refusal.value).partition("\n\n")[2])
    assert (forces(schedule, "SC1"), forces(schedule, "P1")) == (both_senses((7, 40, 3)), both_senses((0, 8, 0)))
    assert forces(read(keys("P1"), book)) == both_senses((0, 8, 0))
    other = '[forces]\nshear_kn = "F3"\ncompression_kn = { from = "F2", sign = 1 }'
    assert forces(read(keys("SC1"), text(CUTS), setup=other)) == both_senses((3, 7, 40))
    with pytest.raises(InputError, match="section cuts"):
        read(keys("SC1"), text(CUTS), setup='[forces]\nshear_kn = "F1"')


def test_an_edge_is_checked_both_ways_until_the_setup_says_which_axis_crosses_it():
    schedule = keys("A", "B", member=["S1/1", "S1"], joint_length_mm=[2000, 2000])
    book = workbook({"ResultInternalForce1D": [BEAM_HEADERS], "ResultInternalForce2DEdge": EDGES})
    first_edge = both_senses((-20, 100, 2), (60, 100, 4))
    assert forces(read(schedule, book), "A") == first_edge
    assert forces(read(schedule, book), "B") == first_edge | both_senses((0, 140, 0))
    assert points(schedule, book) == {}
    across_y = read(schedule, book, setup='[forces]\ncompression_kn = { from = "ny", sign = -1 }')
    assert forces(across_y, "A") == both_senses((60, 100, 4))
    slab = read(schedule, text(EDGES), setup='[forces]\nshear_kn = { from = ["vx", "vy"] }')
    assert forces(slab, "A") == both_senses((-20, 2, 100), (60, 4, 100))


@pytest.mark.parametrize("save", [text, lambda rows: workbook({"ResultInternalForce1D": rows})], ids=["text", "xlsx"])
def test_tables_side_by_side(save):
    headers = [*BEAM_HEADERS[:4], "N [kN]", "Vz [kN]"]
    rows = [[mark, "Load combination", "CO1", at, 1, v] for mark, at, v in (("B1", 0, 5), ("B2", 0, 6.5), ("B2", 4, 7))]
    table = save([[*headers, None, *headers], [*rows[0], None, *rows[2]], rows[1]])
    assert forces(read(keys("B2", member_end=["end"]), table)) == both_senses((-1, 7, 0))
    assert forces(read(keys("B1", "B2"), table)) == both_senses((-1, 5, 0), (-1, 6.5, 0), (-1, 7, 0))


def test_units_from_the_sheet_model():
    def book(system, headers=BEAM_HEADERS):
        rows = [headers, ["B1", "Load combination", "CO1", 0, 1, 2]]
        return workbook({"Model": [["Name", "A"], ["System of units", system]], "ResultInternalForce1D": rows})

    assert forces(read(keys("B1"), book("Metric"))) == both_senses((-1, 2, 0))
    assert forces(read(keys("B1"), book("Imperial"))) == both_senses((round(-KIP, 6), round(2 * KIP, 6), 0))
    with pytest.raises(InputError, match="in kN, but its sheet Model says that the units are Imperial"):
        read(keys("B1"), book("Imperial", [*BEAM_HEADERS[:4], "N [kN]", "Vz [kN]"]))
    with pytest.raises(InputError, match="no unit"):
        read(keys("B1"), book(None))


@pytest.mark.parametrize("as_text", [False, True])
def test_a_table_that_has_the_mark_and_was_not_read_is_named(as_text):
    tables = {
        "Pier Forces": piers(pier("U", 0, 8)),
        "Area Forces": [["TABLE:  Area Forces"], ["Story", "Shell Object", "Output Case", "F12"], ["L1", "W7", "U", 3]],
        "Labels": [["TABLE:  Labels"], ["Story", "Label"], ["L1", "W8"]],
    }
    file = text([row for rows in tables.values() for row in (*rows, [])]) if as_text else workbook(tables)
    assert points(keys("P1", "W7", "W8"), file) == {"unread_table": ["W7"]}
    assert "'W7' in its table 'Area Forces'" in cautions(read(keys("P1", "W7"), file))
    with pytest.raises(InputError, match=r"no member.*'Area Forces'"):
        read(keys("W7"), file)
