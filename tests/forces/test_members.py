"""Joints that share a member or a mark, and no joint's result depending on another's rows."""

import random

import pytest

from keyjoint import InputError
from tests.forces.tables import DEAD_AND_LIVE, DESIGN, both_senses, cautions, forces, keys, pier, piers, points
from tests.schedule.files import read, read_piecewise, results, text, workbook
from tests.schedule.test_pieces import same_as_whole

EXPORT = text(piers(pier("U", 0, 8), pier("U", 0, 9, mark="P2")))


@pytest.mark.parametrize("header", ["id", "member", "Member"])
def test_several_joints_share_a_member(header):
    schedule = keys("A", "B", "P2", "C", member=["P1", "P1", None, "P3"])
    own = read(schedule, f"{header},shear_kn\nP1,8\nP2,9\n").frame.select("id", "member", "shear_kn").rows()
    assert own == [("A", "P1", 8), ("B", "P1", 8), ("P2", None, 9), ("C", "P3", None)]
    assert [max(forces(read(schedule, EXPORT), mark))[1] for mark in ("A", "B", "P2", "C")] == [8, 8, 9, 0]


def test_a_member_wins_over_an_id_that_is_another_members_mark():
    assert forces(read(keys("P1", member=["p2"]), EXPORT)) == both_senses((0, 9, 0))
    assert results(read(keys("P1", "P2", member=["P7", None]), EXPORT))[0]["verdict"] == "no_load"


def test_a_column_member_of_the_users_own_loses_no_forces():
    schedule = keys("P1", Member=["HC 200"])
    assert (forces(read(schedule, "id,shear_kn\nP1,3\n")), points(schedule, "id,shear_kn\nP1,3\n")) == ({(0, 3, 0)}, {})
    assert (max(forces(read(schedule, EXPORT))), points(schedule, EXPORT)) == ((0, 8, 0), {"member_not_found": ["P1"]})


def test_forces_with_no_storey_apply_to_every_storey():
    schedule = keys("A", "A", "B", storey=["L1", "L2", None])
    rows = read(schedule, "id,storey,shear_kn\nA,,5\nA,L2,6\nB,L1,7\n").frame.select("id", "storey", "shear_kn").rows()
    assert rows == [("A", "L1", 5), ("A", "L2", 5), ("A", "L2", 6), ("B", "L1", 7)]
    robot = read(schedule, "Bar/Node/Case,FX (kN),FZ (kN)\nA/1/1,0,10\n", setup='[actions]\n1 = "permanent"')
    assert robot.frame.filter(shear_kn=13.5)["storey"].to_list() == ["L1", "L2"]


def test_sharing_is_refused_before_it_fills_the_memory():
    with pytest.raises(InputError, match=r"shares a member.*KEYJOINT_MAX_ROWS"):
        read(keys(*map(str, range(50)), member=["M"] * 50), "id,shear_kn\n" + "M,1\n" * 50, limits={"max_rows": 100})


def test_members_storeys_and_cautions_in_pieces():
    count = range(60)
    labels = {"member": [f"M{n // 6}" for n in count], "storey": [[None, "L1", "L2"][n % 3] for n in count]}
    rows = [[f"M{n % 11}", ["L1", None][n % 2], "SLS" if n % 11 == 3 else "U", 5 - n, n % 7 // 6] for n in count]
    table = text([["id", "storey", "load_case", "V_Ed (kN)", "M (kNm)"], *rows])
    schedule, _ = same_as_whole(keys(*(f"J{n}" for n in count), **labels), table)
    assert len(schedule.cautions) == 3


@pytest.mark.parametrize(("name", "other"), [("concrete", "C30/37"), ("key_depth_mm", 57)])
def test_rows_of_one_mark_that_differ_in_a_design_cell(name, other):
    marks = [f"J{number}" for number in range(40)]
    schedule = keys(*marks, "J3", **{name: [DESIGN[name]] * 40 + [other]})
    assert f"1 mark, such as 'J3'. Their rows differ in {name}," in cautions(same_as_whole(schedule)[0])
    for apart in ({"storey": ["L1", "L2"]}, {"member_end": ["start", "end"]}):
        assert read(keys("J", "J", **{name: [DESIGN[name], other]}, **apart)).cautions == []
    assert read(keys("J", "J", concrete=["C25/30", "c25 / 30"])).cautions == []


def own_table(rows):
    return text([["id", "load_case", "compression_kn", "shear_kn"], *([m, c, n, v] for m, c, _, n, v in rows)])


def in_the_schedule(rows):
    return text(
        [
            ["id", *DESIGN, "load_case", "compression_kn", "shear_kn"],
            *([m, *DESIGN.values(), c, n, v] for m, c, _, n, v in rows),
        ]
    )


def etabs(rows, kind="LinStatic"):
    return piers(*(pier(case, n, v, kind=kind, at=at, mark=mark) for mark, case, at, n, v in rows))


def staad(rows):
    return text([["Beam", "L/C", "Node", "Fx kN", "Fy kN"], *rows])


def robot(rows):
    return text([["Bar/Node/Case", "FX (kN)", "FZ (kN)"], *([f"{m}/{at}/{c}", n, v] for m, c, at, n, v in rows)])


def mapped(rows):
    return text([["Elem", "Load", "Station", "N (kN)", "T (kN)"], *rows])


def in_pieces(*files, **options):
    return read_piecewise(*files, block_bytes=150, **options)[0]


MAP = '[forces]\nid = "Elem"\nload_case = "Load"\ncompression_kn = { from = "N", sign = 1 }\nshear_kn = "T"\n'
COMBINED, TWO_STATIONS = {"setup": DEAD_AND_LIVE}, ("0", "1,500")
READER_PATHS = {
    "schedule": (in_the_schedule, ("0",), read, {}),
    "schedule, combined": (in_the_schedule, ("0",), read, COMBINED),
    "schedule in pieces": (in_the_schedule, ("0",), in_pieces, {}),
    "own forces, combined": (own_table, ("0",), read, COMBINED),
    "own forces in pieces": (own_table, ("0",), in_pieces, {}),
    "map": (mapped, TWO_STATIONS, read, {"setup": MAP}),
    "map, combined": (mapped, TWO_STATIONS, read, {"setup": MAP + DEAD_AND_LIVE}),
    "ETABS": (lambda rows: text(etabs(rows, "Combination")), TWO_STATIONS, read, {}),
    "ETABS workbook, combined": (lambda rows: workbook({"Piers": etabs(rows)}), TWO_STATIONS, read, COMBINED),
    "STAAD, combined": (staad, ("3", "4"), read, COMBINED),
    "Robot": (robot, ("3", "4"), read, {"factored": True}),
}


def damaged(rows, rng):
    """One joint's rows, with a fault or an oddity."""
    mark, case, at, compression, shear = rng.choice(rows)
    return rng.choice(
        [
            rows[1:],
            rows[::-1],
            [],
            [*rows, (mark, case, at, compression + 1, shear + 1)],
            [*rows[1:], (mark, case, at, compression, "#REF!")],
            [*rows[1:], (mark, case, at, None, shear)],
            [*rows, (mark, case, "500", compression, shear)],
        ]
    )


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("path", READER_PATHS)
def test_no_joints_rows_depend_on_another_joints(path, seed):
    write, stations, reader, options = READER_PATHS[path]
    rng, marks = random.Random(f"{path} {seed}"), [f"J{number}" for number in range(12)]
    rows = {
        mark: [(mark, c, at, rng.randint(-9, 40), rng.randint(-30, 30)) for c in ("Dead", "Live") for at in stations]
        for mark in marks
    }
    ends = [rng.choice([None, "start", "end"]) for _ in marks]
    others = rng.sample(marks, 8)
    changed = rows | {mark: damaged(rows[mark], rng) for mark in others}

    def untouched(rows_by_mark):
        table = write([row for own in rows_by_mark.values() for row in own])
        files = (table,) if write is in_the_schedule else (keys(*marks, member_end=ends), table)
        schedule = reader(*files, **options)
        names = ("id", "load_case", "compression_kn", "shear_kn", "verdict", "utilisation", "message")
        kept = [row for row in results(schedule) if row["id"] not in others]
        assert "invalid" not in {row["verdict"] for row in kept}
        assert len({row["id"] for row in kept}) == len(marks) - len(others)
        return [[row[name] for name in names] for row in kept]

    assert untouched(changed) == untouched(rows)
