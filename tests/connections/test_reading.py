"""The joint types' columns in files, and users' own columns that have such names."""

import pytest

import keyjoint
from keyjoint import InputError
from keyjoint.options import Options
from keyjoint_checking.checks import check_schedule
from keyjoint_report.csv_and_json import csv_rows
from tests.connections.joints import DEVICE, GIRDER, OF_EACH_TYPE, PLANK, WALL, as_csv
from tests.forces.tables import DESIGN, points
from tests.schedule.files import notes, read, read_piecewise, results, workbook

KEYS = {"id": "K1", **DESIGN, "section": "square", "shear_kn": 20}


def used(*joints):
    return pytest.approx([keyjoint.check([joint])["utilisation"][0] for joint in joints], rel=1e-5)


def used_in(content, **options):
    return [row["utilisation"] for row in results(read(content, **options))]


def renamed(joint, **headers):
    """Each is a header, or a header and its cell."""
    changed = {name: each if isinstance(each, tuple) else (each, joint[name]) for name, each in headers.items()}
    return {name: cell for name, cell in joint.items() if name not in changed} | dict(changed.values())


def test_every_type_is_read_from_one_file_whole_or_in_pieces():
    joints = [joint | {"id": f"{joint['id']}-{number}"} for number in range(5) for joint in OF_EACH_TYPE]
    assert used_in(as_csv(*joints)) == used(*joints)
    assert read_piecewise(as_csv(*joints), block_bytes=900)[0].frame.equals(read(as_csv(*joints)).frame)


def test_a_schedule_of_devices_needs_no_keys():
    header, row = (line.split(",") for line in as_csv(DEVICE | {"product": "Box"}).splitlines())
    sheets = {
        "Cover": [["Mark", "Joint Type"], ["D1", "A"]],
        "Joints": [["Walls"], header, row, ["Total", None, None, 6]],
    }
    assert used_in(workbook(sheets)) == used(DEVICE)
    with pytest.raises(InputError, match="has no column section; no key_height_mm"):
        read("id,joint_type,shear_kn\nW1,wall,10")


@pytest.mark.parametrize(
    ("joint", "headers"),
    [
        (
            GIRDER,
            {"moment_knm": ("Moment (kN·m)", 120), "lever_arm_mm": ("Lever Arm (m)", 0.4), "top_bars": "Top Bars"},
        ),
        (GIRDER, {"moment_knm": ("Moment [Nmm]", 120e6), "joint_type": ("Connection Type", "Girder end")}),
        (GIRDER, {"moment_knm": ("Moment", "12.23659 тс·м"), "joint_type": ("Тип з'єднання", "ригель")}),
        (PLANK, {"web_mm": ("Web thickness, cm", 4), "cores": "Number of cores", "prestress_mpa": "Prestress (N/mm2)"}),
        (PLANK | {"joint_type": None}, {"plank_thickness_mm": "Товщина плити, мм", "web_mm": "Товщина ребра, мм"}),
        (PLANK | {"tie_kn_m": 90}, {"tie_kn_m": ("Tie (N/mm)", 90)}),
        (WALL, {"loops": "U-bars", "loop_overlap_mm": "Overlap (mm)", "locking_bar": "Lacer bar"}),
        (DEVICE, {"units": "Units", "declared_shear_kn": ("Declared shear (N)", 14_500)}),
    ],
)
def test_other_headers_and_units(joint, headers):
    content = as_csv(renamed(joint, **headers))
    assert (used_in(content), read(content).unused_columns, points(content)) == (used(joint), [], {})


@pytest.mark.parametrize("slip", ["spaling_mpa", "Hanger Bar", "tie_kn_mm"])
def test_a_slip_in_a_types_column_is_refused(slip):
    with pytest.raises(InputError, match="did you mean"):
        read(as_csv(PLANK | {slip: 1}))


OWN = {
    "Joint Type": "A",
    "Top Bars": "3T20",
    "Support": "Girder G1",
    "Units": "mm",
    "Product": "HC220",
    "Cores": "6",
    "Loop": "yes",
    "Web (mm)": "40",
    "Moment": "0",
}


def test_a_users_own_columns_with_such_names_stay_as_they_were():
    schedule = read(as_csv(KEYS | OWN))
    (row,) = results(schedule)
    assert {name: row[name] for name in OWN} == OWN
    assert ([row["utilisation"]], row["open_points"], schedule.cautions) == (used(KEYS), [], [])


def test_an_offices_own_types_under_our_very_name_are_kept_with_an_open_point():
    content = as_csv(KEYS | {"joint_type": "K-1"})
    assert (used_in(content), points(content)) == (used(KEYS), {"unread_column": ["K1"]})
    assert results(read(content))[0]["joint_type (not used)"] == "K-1"
    for slip in (KEYS | {"joint_type": "wal"}, WALL | {"joint_type": "K-1"}):
        assert results(read(as_csv(slip)))[0]["verdict"] == "invalid"


def test_a_joint_type_that_is_only_partly_ours_is_an_open_point():
    content = as_csv(KEYS | {"Joint Type": "wall"}, KEYS | {"id": "K2", "Joint Type": "stair"})
    assert points(content) == {"unread_column": ["K1", "K2"]}


@pytest.mark.parametrize("name", ["keys_kn", "bending_knm", "loop_kn", "checked_as", "fix_units"])
def test_a_column_named_like_a_new_result_field_is_kept_also_when_submitted_again(name):
    schedule = read(as_csv(KEYS | {name: "0"}))
    assert results(schedule)[0][f"{name} (own)"] == "0"
    solved = check_schedule(schedule.frame, Options()).drop("unreadable_cells")
    again = read(",".join(solved.columns).encode() + b"\n" + csv_rows(solved))
    assert again.unused_columns == [f"{name} (own)"], notes(again)


def test_a_tie_force_under_a_result_fields_name_is_not_dropped():
    with pytest.raises(InputError, match="has the axial force 'tie_kn'"):
        read(as_csv(KEYS | {"tie_kn": 30}))


def test_a_moments_unit_that_has_two_readings_is_not_guessed():
    assert points(as_csv(renamed(GIRDER, moment_knm=("Moment, тсм", 12)))) == {"unused_moment": ["G1"]}
    assert used_in(as_csv(renamed(GIRDER, moment_knm=("Moment, т·см", 1223.659)))) == used(GIRDER)
