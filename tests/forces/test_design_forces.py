"""Which rows are design forces, and which are bounds of an envelope."""

import pytest

from keyjoint import InputError
from tests.forces.tables import DEAD_AND_LIVE, both_senses, cautions, forces, keys, pier, piers, points, sample
from tests.schedule.files import column, notes, read, read_piecewise, text, workbook

MAP = '[forces]\nid = "Elem"\ncompression_kn = { from = "N", sign = -1 }\nshear_kn = { from = "T", sign = 1 }\n'
PAIRED = {(-28, 48, 0), (-28, 5, 0), (110, 48, 0), (110, 5, 0)}


def mapped(*rows, header="Load", schedule=None, setup="", reader=read, **options):
    table = "\n".join([f"Elem,{header},N (kN),T (kN)", *rows])
    case = f'load_case = "{header.split(",")[0]}"\n'
    return reader(schedule or keys("1"), table, setup=MAP + case + setup, **options)


def robot(*cases):
    return "\n".join(["Pręt/Węzeł/Przypadek;FX (kN);FZ (kN)", *(f"1/ 3/ {case};0;{v}" for case, v in cases)])


def shears(schedule):
    return {shear for _, shear, _ in forces(schedule) if shear > 0}


@pytest.mark.parametrize(
    ("name", "kind"),
    [("Push", "NonStatic"), ("Dead", "Nonlinear Static"), ("TH1", "NonDirHist"), ("ULS 9", "LinStatic"),
     ("1.2D+1.6L", "LinStatic"), ("Stage", "Staged Construction")],
)  # fmt: skip
def test_a_case_that_may_be_factored_is_checked_or_left_open(name, kind):
    rows = [pier("U", 0, 1), pier(name, 0, 2, kind=kind), pier("Wind", 0, 3, kind="LinStatic")]
    files = keys("P1", "P2"), text(piers(*rows, pier("U", 0, 1, mark="P2")))
    assert (shears(read(*files)), points(*files)) == ({1}, {"skipped_cases": ["P1"]})
    assert (shears(read(*files, factored=True)), points(*files, factored=True)) == ({1, 2}, {})
    assert points(*files, setup={"actions": {name: "ignore"}}) == {}


@pytest.mark.parametrize("name", ["SGN/1", "ULS/ 12", "ELU/3", "GZT/2", "ПС1/4", "7 (K)", "AKC/1"])
def test_robots_combinations_in_any_language(name):
    assert shears(read(keys("1"), robot(("5 (C)", 1), (name, 2), ("SGU/1", 3), ("ELS:CAR/2", 4), ("2", 5)))) == {1, 2}


def test_robots_numbered_parts_are_modes_only_beside_their_sum():
    table = robot(("5 (C)", 1), ("4/1", 2), ("4/ 2", 3))
    assert points(keys("1"), table) == {"skipped_cases": ["1"]}
    assert shears(read(keys("1"), table, factored=True)) == {1, 2, 3}
    assert points(keys("1"), table + "\n1/ 3/ 4/ CQC;0;9") == {}
    moving = read(keys("1"), robot(("1", 10), ("4/1", 2), ("4/2", 4)), setup='[combinations]\nC = { "1" = 1, "4" = 2 }')
    assert shears(moving) == {14, 18}


@pytest.mark.parametrize("name", ["ASD1", "ASD-3 strength", "Allowable stress 2", "WSD_4"])
def test_allowable_stress_is_no_design_force(name):
    assert shears(read(keys("P1"), text(piers(pier("LRFD1", 0, 1), pier(name, 0, 2))))) == {1}
    with pytest.raises(InputError, match="allowable stress"):
        read(keys("P1"), text(piers(pier(name, 0, 2))))
    with pytest.raises(InputError, match="allowable stress"):
        mapped(f"1,{name},0,2")
    own = f"id,load_case,shear_kn\nA,{name},1\nB,{name},1\nB,Main,2\n"
    assert points(keys("A", "B"), own) == {"unfactored_forces": ["A"]}
    assert points(keys("A", "B"), own, factored=True) == {}


def test_saf_calls_some_allowable_stress_combinations_ultimate():
    listing = [["Name", "Category", "National standard"]]
    listing += [
        [name, "According national standard", f"IBC-{way} ultimate"] for name, way in (("CO5", "LRFD"), ("CO6", "ASD"))
    ]
    rows = [line.split(",") for line in sample("saf.csv").splitlines()]
    book = workbook({"StructuralLoadCombination": listing, "ResultInternalForce1D": rows})
    assert set(column(read(sample("keys.csv"), book), "load_case")) == {"CO5"}


def test_sums_without_factors_are_open_and_factored_ones_are_never_skipped():
    rows = [pier("D+L", 0, 1), pier("1.0D + 0.75L + 0.45W", 0, 2), pier("1.35G+1.5Q as SLS slab", 0, 3, mark="P2")]
    schedule = read(keys("P1", "P2"), text(piers(*rows)))
    assert shears(schedule) == {1, 2, 3}
    assert points(keys("P1"), text(piers(*rows))) == {"unfactored_forces": ["P1"]}


@pytest.mark.parametrize(
    "header", ["Load Case", "LOADCASE", "Lastfall", "Загружение", "№ завантаження", "Завантаження"]
)
def test_a_column_of_load_cases_through_a_map(header):
    with pytest.raises(InputError, match=r"(?s)--factored.*\[actions\]"):
        mapped("1,1,0,10", "1,2,0,2", header=header)
    with pytest.raises(InputError, match="--factored"):
        read(keys("1"), f"Elem,{header},N (kN),T (kN)\n1,1,0,10\n", setup=MAP)
    assert shears(mapped("1,1,0,10", header=header, factored=True)) == {10}
    assert shears(mapped("1,ULS1,0,10", "1,Wind,0,3", header=header)) == {10, 3}
    assert 16.5 in shears(mapped("1,Dead,0,10", "1,Live,0,2", header=header, setup=DEAD_AND_LIVE))


@pytest.mark.parametrize(
    ("header", "row"), [("Load", "Dead(ST)"), ("Load", "Загружение 2"), ("Load,Тип", "7,Завантаження")]
)
def test_cells_that_call_a_row_a_load_case(header, row):
    with pytest.raises(InputError, match="load cases but no combinations"):
        mapped(f"1,{row},0,10", header=header)


def test_load_cases_under_a_cyrillic_header_without_a_map_are_open():
    assert points(keys("A"), "Марка;Загружение;Сдвиг, кН\nA;1;5\n") == {"unfactored_forces": ["A"]}
    assert points(keys("A"), "Марка;Сочетание;Сдвиг, кН\nA;1;5\n") == {}


def test_midas_cases_are_combined_at_each_part():
    rows = [
        f"1,{case}(ST),{part},0,{v}"
        for part, more in (("I[1]", 0), ("J[2]", 10))
        for case, v in (("Dead", 10 + more), ("Live", 2))
    ]
    at_end = mapped(*rows, header="Load,Part", schedule=keys("1", member_end=["end"]), setup=DEAD_AND_LIVE)
    assert shears(at_end) == {20, 23, 27, 30}


@pytest.mark.parametrize(
    ("high", "low"),
    [("E(CB:max)", "E(CB:min)"), ("gLCB3(max)", "gLCB3(min)"), ("ULS Max", "ULS Min"), ("ULS_MAX", "ULS_MIN"),
     ("ENVmax", "ENVmin"), ("Max ULS", "Min ULS"), ("РСН (макс)", "РСН (мин)"), ("max", "min"), ("U1", "U1")],
)  # fmt: skip
def test_envelopes_through_a_map(high, low):
    rows = [f"1,{high},28,48", *(f"{mark},U2,0,1" for mark in range(2, 60)), f"1,{low},-110,5"]
    schedule = keys(*map(str, range(1, 60)))
    assert forces(mapped(*rows, schedule=schedule), "1") == PAIRED
    assert mapped(*rows, schedule=schedule, reader=read_piecewise)[0] is None


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [("Load", "Max N", "Min N"), ("Load", "ULS N max", "ULS N min"), ("Load", "Admax", "Admin"),
     ("Load,Node", "U,1", "U,2"), ("Load,Ort", "U,links", "U,rechts"), ("Load", "Wind max", "Snow min")],
)  # fmt: skip
def test_forces_that_act_together_stay_so(header, first, second):
    assert forces(mapped(f"1,{first},28,48", f"1,{second},-110,5", header=header)) == {(-28, 48, 0), (110, 5, 0)}


def test_repeats_are_paired_whatever_their_serial_and_say_so():
    schedule = mapped("1,U,1,28,48", "1,U,2,-110,5", header="Load,No")
    assert (forces(schedule), "repeat a case" in cautions(schedule)) == (PAIRED, True)
    export = text(piers(pier("U", 28, 48), pier("U", -110, 5), pier("U", 0, 99, at="Bottom")))
    assert forces(read(keys("P1"), export)) == both_senses(*PAIRED, (0, 99, 0))
    assert len(forces(read(keys("A"), "id,load_case,compression_kn,shear_kn\nA,U,1,2\nA,U,3,4\n"))) == 2


def test_half_an_envelope_is_open_and_the_larger_in_size_has_no_sign():
    assert mapped("1,E(CB:max),28,48", reader=points) == {"half_envelope": ["1"]}
    assert forces(mapped("1,E(CB:all),28,48")) == both_senses((28, 48, 0), (-28, 48, 0))
    assert forces(mapped("1,E(max),28,48", "1,E(min),-110,5", "1,E(all),-110,48")) == PAIRED


def test_a_given_sense_is_open_only_where_the_shear_reverses():
    rows = [pier("U", 0, 5), pier("U", 0, -5, at="Bottom"), pier("U", 0, 5, mark="P2"), pier("W", 0, -5, mark="P2")]
    files = keys("P1", "P2"), text(piers(*rows))
    assert points(*files, setup="[forces]\nshear_kn = { sign = 1 }") == {"shear_reverses": ["P1"]}
    assert points(*files) == {}


def test_a_moment_is_open_only_for_the_joints_at_which_it_acts():
    table = (
        "Frame,Station,OutputCase,CaseType,P (kN),V2 (kN),M3 (kNm)\n7,0,U,Combination,0,1,0\n7,6,U,Combination,0,1,9\n"
    )
    schedule = keys("A", "B", member=["7", "7"], member_end=["start", "end"], **{"M3 (kNm)": [0, 0]})
    assert points(schedule, table) == {"unused_moment": ["B"]}
    assert "by id" in notes(read(schedule, table))


@pytest.mark.parametrize("name", ["EQX/1", "Sism X/2", "Mode/3", "4+"])
def test_a_part_of_robots_load_case_does_not_pass_for_a_combination(name):
    with pytest.raises(InputError, match="no combinations"):
        read(keys("1"), robot(("1", 50), (name, 2)))
    assert "skipped_cases" in points(keys("1"), robot(("5 (C)", 1), (name, 2)))


def test_a_numbered_load_case_is_no_combination():
    with pytest.raises(InputError, match="no combinations"):
        mapped("1,1.1 Self weight,0,10", header="Load Case")


def test_dead_and_live_in_an_own_table_are_open():
    table = "id,load_case,shear_kn\nA,Dead,1\nA,Live,1\nB,Wind,1\nC,Dead,1\nC,Dead + Live,2\n"
    assert points(keys("A", "B", "C"), table) == {"unfactored_forces": ["A"]}


def test_an_envelope_in_a_column_that_the_map_leaves_out():
    assert forces(read(keys("1"), "Elem,Load,N (kN),T (kN)\n1,E(max),28,48\n1,E(min),-110,5\n", setup=MAP)) == PAIRED


def test_an_empty_bound_is_zero():
    table = "id,load_case,compression_kn,shear_kn\nA,ULS max,,9\nA,ULS min,50,2\n"
    assert forces(read(keys("A"), table)) == {(0, 9, 0), (0, 2, 0), (50, 9, 0), (50, 2, 0)}


def test_a_map_may_ask_for_both_senses():
    table, setup = "Elem,Qz (kN)\n1,-4\n", '[forces]\nid = "Elem"\nshear_kn = { from = "Qz", both_senses = %s }'
    assert points(keys("1"), table, setup=setup % "false") == {"assumed_uplift": ["1"]}
    both = read(keys("1"), table, setup=setup % "true")
    assert (forces(both), both.cautions) == (both_senses((0, 4, 0)), [])
    with pytest.raises(InputError, match="no sign beside it"):
        read(keys("1"), table, setup=setup % "true, sign = 1")
