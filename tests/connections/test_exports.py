"""What each joint type takes of an export's forces, and moments through combinations."""

import itertools

import numpy as np
import pytest

import keyjoint
from keyjoint import InputError
from keyjoint_schedule.load_cases.governing import can_govern
from tests.connections.joints import DEVICE, GIRDER, PLANK, WALL, as_csv
from tests.forces.tables import DEAD_AND_LIVE, forces, points
from tests.schedule.files import column, notes, read, results, text

UNLOADED = {"shear_kn": None, "moment_knm": None}
END = GIRDER | UNLOADED | {"member_end": "start"}
SEAM = WALL | UNLOADED | {"wall_length_mm": 5400}
KEYS = {name: cell for name, cell in END.items() if name not in ("joint_type", "top_bars", "bottom_bars")}


def beams(*rows, unit="kN-m", mark="Beam"):
    """Each row is a mark, a case, its type and step, a station, V2 and M3."""
    header = [mark, "Output Case", "Case Type", "Step Type", "Station", "V2", "M3", "P"]
    return text([header, [None] * 4 + ["m", "kN", unit, "kN"], *([*row, 0] for row in rows)])


def beam(moment, case="ULS", kind="Combination", step=None, at=0, shear=-48, mark="G1"):
    return [mark, case, kind, step, at, shear, moment]


def piers(axial=-1200, moment=0, mark="W1"):
    header = ["Pier", "Output Case", "Case Type", "Location", "P", "V2", "V3", "M3"]
    units = [None] * 4 + ["kN"] * 3 + ["kN-m"]
    return text([header, units, [mark, "ULS", "Combination", "Top", axial, 228, 0, moment]])


def moments(schedule, mark="G1"):
    return {row.get("moment_knm") for row in schedule.frame.to_dicts() if row["id"] == mark}


@pytest.mark.parametrize(
    ("unit", "hogging"), [("kN-m", 200), ("N-mm", 2e-4), ("tonf-m", 1961.33), ("kip-ft", 271.1636)]
)
def test_a_beams_hogging_moment_puts_the_top_in_tension(unit, hogging):
    schedule = read(as_csv(END), beams(beam(-200), beam(-90, at=6), unit=unit))
    assert list(moments(schedule)) == [pytest.approx(hogging)]
    assert "M3" not in schedule.columns


def test_a_moment_that_is_checked_is_no_open_point_and_that_of_keys_alone_is():
    joints, export = as_csv(END, KEYS | {"id": "K1"}), beams(beam(-100), beam(-100, mark="K1"))
    assert points(joints, export) == {"unused_moment": ["K1"]}
    assert (moments(read(joints, export)), moments(read(joints, export), "K1")) == ({100}, {None})


def test_keys_alone_do_not_need_the_moments_unit():
    assert forces(read(as_csv(KEYS), beams(beam(-100), unit=None))) == {(0, 48, 0), (0, -48, 0)}
    with pytest.raises(InputError, match="no unit for 'M3'"):
        read(as_csv(END), beams(beam(-100), unit=None))


def test_the_moment_within_a_span_is_left_open_until_the_end_is_named():
    export = beams(beam(0, mark="P1"), beam(60, at=3, mark="P1"), beam(0, at=6, mark="P1"))
    assert points(as_csv(PLANK | UNLOADED), export) == {"unused_moment": ["P1"]}
    assert {row["verdict"] for row in results(read(as_csv(PLANK | UNLOADED), export))} == {"pass"}
    assert points(as_csv(PLANK | UNLOADED | {"member_end": "end"}), export) == {}


def test_an_empty_moment_is_no_zero():
    (row,) = results(read(as_csv(END), beams(beam(None))))
    assert (row["verdict"], "moment_knm is empty" in row["message"]) == ("invalid", True)


ROBOT = (
    "Bar/Node/Case;FX (kN);FY (kN);FZ (kN);MY (kNm);MZ (kNm)\nG1/ 1/ 5 (C);0;0;48;-70;9\nG1/ 2/ 5 (C);0;0;-48;-5;0\n"
)
STAAD = "Beam,L/C,Node,Fx kN,Fy kN,Fz kN,My kNm,Mz kNm\nG1,5,1,0,48,0,9,70\n,,2,0,48,0,0,-30\n"
SAF = "Result for,Member,Load combination,Section at [m],N [kN],Vz [kN],My [kNm]\nLoad combination,G1,C1,0,0,48,-70\n"


@pytest.mark.parametrize(
    ("export", "end", "setup", "right"),
    [
        (ROBOT, "start", "", {70}),
        (ROBOT, "start", 'shear_kn = "FY"', {9, -9}),
        (STAAD, "start", "", {70, -70}),
        (STAAD, "start", "moment_knm = { sign = 1 }", {70}),
        (STAAD, "end", "moment_knm = { sign = 1 }", {30}),
        (SAF, "start", "", {70, -70}),
        (SAF, "start", "moment_knm = { sign = -1 }", {70}),
        (beams(beam(-70), mark="Column"), "start", "", {70, -70}),
        (beams(beam(-70)), "start", "moment_knm = { both_senses = true }", {70, -70}),
    ],
)
def test_a_moment_has_its_sign_from_a_source_or_else_both_senses(export, end, setup, right):
    schedule = read(as_csv(END | {"member_end": end}), export, setup=f"[forces]\n{setup}", factored=True)
    assert moments(schedule) == right
    assert ("is checked in both senses. If you know" in notes(schedule)) == (len(right) == 2)


def test_a_map_must_state_a_moments_sign():
    with pytest.raises(InputError, match=r"state the sign of forces\.moment_knm"):
        read(as_csv(END), "id,shear_kn,M\nG1,1,2", setup='[forces]\nmoment_knm = "M"')


def test_moments_are_combined_like_forces():
    export = beams(beam(-100, "Dead", "LinStatic"), beam(20, "Live", "LinStatic"))
    right = {round(dead * 100 - live * 20, 6) for dead in (1.35, 1) for live in (1.5, 0)}
    assert moments(read(as_csv(END), export, setup=DEAD_AND_LIVE)) == right
    cases = [GIRDER | {"load_case": "Dead", "moment_knm": 100}, GIRDER | {"load_case": "Live", "moment_knm": -20}]
    schedule = read(as_csv(*cases), setup=DEAD_AND_LIVE)
    assert moments(schedule) == right
    assert any("moment_knm = 1.35 × 100 + 1.5 × (-20) = 105" in each for each in column(schedule, "load_sum"))


def test_both_bounds_of_an_envelope_and_of_a_plus_minus_are_checked():
    assert moments(read(as_csv(END), beams(beam(30, step="Max"), beam(-150, step="Min")))) == {-30, 150}
    assert moments(read(as_csv(GIRDER | {"moment_knm": "±80"}))) == {80, -80}


@pytest.mark.parametrize("is_combined", [False, True])
def test_the_extreme_moments_are_among_the_rows_that_are_kept(is_combined):
    if is_combined:
        rows = [beam(-100, "Dead", "LinStatic")] + [beam(25, f"Q{n}", "LinStatic", shear=-n) for n in range(1, 7)]
        setup = '[actions]\nDead = "permanent"\n' + "".join(
            f'Q{n} = {{ kind = "variable", psi0 = 0.5 }}\n' for n in range(1, 7)
        )
        right = (100 - 1.5 * 25 - 5 * 0.75 * 25, 135)
    else:
        rows, setup, right = [beam({7: -300, 9: 55}.get(n, -10), f"C{n}", shear=n) for n in range(300)], "", (-55, 300)
    schedule = read(as_csv(END), beams(*rows), setup=setup)
    assert "that cannot govern" in notes(schedule)
    assert (min(moments(schedule)), max(moments(schedule))) == pytest.approx(right)


@pytest.mark.parametrize("joint", [DEVICE, PLANK, PLANK | {"support": "bearing"}, WALL], ids=lambda joint: joint["id"])
def test_the_rows_that_are_kept_include_the_one_that_governs_a_check(joint):
    rng, names = np.random.default_rng(4), ("compression_kn", "shear_kn", "shear_horizontal_kn")
    turns = np.linspace(0, np.pi / 2, 300)
    # On an arc a sum of ratios is greatest in the middle, where the squares of the shears would show nothing.
    arc = np.column_stack([10 - np.sin(2 * turns) / 100, 50 * np.cos(turns), 11 * np.sin(turns)])
    for loads in (
        arc,
        *(rng.normal(middle, (8, 20, 3), (400, 3)) for middle in itertools.product((-5, 30), (0, 40), [0])),
    ):
        table = {name: [cell] * len(loads) for name, cell in joint.items()} | dict(zip(names, loads.T, strict=True))
        used = np.nan_to_num(keyjoint.check(table, fixes=False)["utilisation"], nan=np.inf)
        keeps = can_govern(np.zeros(len(loads), dtype=np.int64), loads, np.full(len(loads), False))
        assert used[keeps].max() == pytest.approx(used.max(), rel=1e-9)


def test_a_schedules_own_moment_stays_beside_a_table_of_forces():
    rows = results(read(as_csv(END | {"moment_knm": 211}), "id,shear_kn\nG1,48"))
    assert [(row["shear_kn"], row["moment_knm"], row["verdict"]) for row in rows] == [
        (0, 211, "fail"),
        (48, None, "pass"),
    ]


@pytest.mark.parametrize("axial", [-1200, 300])
@pytest.mark.parametrize(
    "joint", [SEAM, DEVICE | UNLOADED | {"id": "W1", "joint_length_mm": 3000, "wall_length_mm": 5400}]
)
def test_a_vertical_joint_takes_the_piers_shear_flow_and_none_of_its_axial_force(joint, axial):
    assert forces(read(as_csv(joint), piers(axial, moment=500))) == {(0, 190, 0), (0, -190, 0)}
    assert points(as_csv(joint), piers(axial, moment=500)) == {}


def test_a_map_does_not_let_a_piers_weight_clamp_a_vertical_joint():
    setup = '[forces]\nid = "Pier"\nshear_kn = "V2"\ncompression_kn = { from = "P", sign = -1 }'
    assert forces(read(as_csv(SEAM), piers(), setup=setup)) == {(0, 190, 0), (0, -190, 0)}


def test_a_vertical_joint_keeps_its_own_tension():
    joints = as_csv(SEAM | {"compression_kn": -20})
    assert (forces(read(joints, piers())), points(joints, piers())) == ({(-20, 190, 0), (-20, -190, 0)}, {})


def test_a_vertical_joint_needs_the_piers_length():
    (row,) = results(read(as_csv(SEAM | {"wall_length_mm": None}), piers()))
    assert (row["verdict"], "wall_length_mm" in row["message"]) == ("invalid", True)


def test_a_horizontal_joint_takes_the_piers_forces_and_leaves_its_moment_open():
    joints = as_csv(SEAM | {"joint_runs": "Horizontal", "wall_length_mm": None})
    assert forces(read(joints, piers())) == {(1200, 228, 0), (1200, -228, 0)}
    assert (points(joints, piers()), points(joints, piers(moment=500))) == ({}, {"unused_moment": ["W1"]})


def test_a_joint_that_does_not_say_which_way_it_runs_has_an_open_point():
    keys, device = as_csv(KEYS | {"id": "W1", "member_end": None}), as_csv(DEVICE | UNLOADED | {"id": "W1"})
    assert points(keys, piers()) == points(device, piers(0)) == {"pier_direction_unknown": ["W1"]}
    assert points(keys, piers(axial=50)) == {}
