"""Which points are open for which joints, however the schedule is read."""

import json
import re
import tomllib

import polars as pl
import pytest

import keyjoint
from keyjoint import InputError
from keyjoint_checking.checks import check_chunk
from keyjoint_checking.chunks import split_by_joint
from keyjoint_checking.results import as_records
from keyjoint_report.csv_and_json import csv_pieces
from keyjoint_report.summary import Tally, completed, digest
from keyjoint_schedule.cautions import kinds, merged
from keyjoint_schedule.cautions.catalogue.forces import unused_moment
from keyjoint_schedule.options import JobOptions
from keyjoint_schedule.setup.printing import as_toml
from tests.docs.tables import DOCS
from tests.ifc.models import box
from tests.ifc.test_planks_by_rule import RECTANGLE, SETUP, one_plank, prism
from tests.points.girders import FOR_ALL, FOR_ONE, GIRDERS, REASON, TORSION, accepting, girder, marks, square
from tests.schedule.files import read, read_piecewise
from tests.support.joints import as_csv


def summed_up(schedule, chunk_rows=100, **options):
    job = JobOptions.from_mapping(options | {"fixes": False})
    accepted = job.reading.parsed_setup.accepted
    tally = Tally(accepted)
    solved = [check_chunk(chunk, job.solving, accepted) for chunk in split_by_joint(schedule.frame, chunk_rows)]
    for results in reversed(solved):
        tally.add(digest(results))
    return tally.summary(schedule.cautions, schedule.coded_cautions), pl.concat(solved)


def checked(joints, forces=None, **options):
    content = as_csv(joints) if isinstance(joints, list) else joints
    return summed_up(read(content, forces and as_csv(forces), **options), **options)


def test_a_where_closes_the_point_for_its_joints_alone():
    summary, results = checked(GIRDERS, setup=FOR_ONE)
    assert summary["outcome"] == "3 rows pass, with 1 point open."
    assert marks(summary["open_points"]) == {"unused_moment": ["G2"]}
    assert marks(summary["accepted_points"]) == {"unused_moment": ["G1"]}
    assert summary["open_points"][0]["values"] == [{"file": "schedule", "headers": [TORSION]}]
    assert results["open_points"].to_list() == [None, "unused_moment", None]
    assert results["accepted_points"].to_list() == ["unused_moment", None, None]

    summary, _ = checked(GIRDERS, setup=FOR_ALL)
    assert (summary["outcome"], summary["open_points"]) == ("All 3 rows pass.", [])
    assert (summary["accepted_points"][0]["reason"], len(summary["cautions"])) == (REASON, 1)


def test_a_failure_leads_the_headline_and_the_points_follow():
    summary, _ = checked([*GIRDERS, square(shear_kn=900)], setup='[[assign]]\nwhere = { id = "X" }\nskip = true')
    assert summary["outcome"] == "1 of 4 rows fails. 2 points are open."
    assert marks(summary["open_points"])["unmatched_rule"] == ["G1", "G2", "S1", "J1"]


@pytest.mark.parametrize("is_apart", [False, True])
def test_in_pieces_a_where_is_exact_beyond_the_joints_that_are_named(is_apart):
    """The first moment comes late in the file, and the one joint left open is far down the list."""
    joints = [girder(f"G{n}", 5 * (n >= 150), storey="roof" if n == 580 else "L1") for n in range(600)]
    forces = [
        {name: each.pop(name) for name in ("shear_kn", TORSION)} | {"id": each["id"]} for each in joints * is_apart
    ]
    setup = accepting("unused_moment", storey="L*")
    schedule, sink = read_piecewise(as_csv(joints), as_csv(forces) if forces else None, block_bytes=4_000, setup=setup)
    summary, _ = summed_up(schedule, setup=setup)
    assert len(sink.pieces) > 3
    assert marks(summary["open_points"]) == {"unused_moment": ["G580"]}
    (accepted,) = summary["accepted_points"]
    assert (accepted["joint_count"], len(accepted["joints"]), accepted["joints"][0]["id"]) == (449, 200, "G150")
    assert len(json.dumps(schedule.coded_cautions)) < 1_000
    whole, _ = checked(joints, forces or None, setup=setup)
    assert (whole["open_points"], whole["accepted_points"]) == (summary["open_points"], summary["accepted_points"])


def test_a_point_of_the_whole_job_that_only_its_end_shows_marks_every_piece():
    schedule, _ = read_piecewise(as_csv([square(id=n) for n in range(40)]), axial_positive="tension")
    assert summed_up(schedule)[1]["open_points"].to_list() == ["axial_option_unused"] * 40


def test_a_warning_of_the_solver_can_be_an_open_point(monkeypatch):
    monkeypatch.setattr(keyjoint, "OPEN_WARNINGS", ("tension",))
    joints = [
        square(id=mark, load_case=case, shear_kn=5, compression_kn=pull)
        for mark in "AB"
        for case, pull in enumerate((-1, -2, 9))
    ]
    setup = accepting("tension", id="A")
    summary, results = summed_up(read(as_csv([*joints, square(id="C")]), setup=setup), chunk_rows=2, setup=setup)
    (point,) = summary["open_points"]
    assert (point["code"], point["text"], point["joint_count"]) == ("tension", keyjoint.WARNINGS["tension"], 1)
    assert (marks([point]), marks(summary["accepted_points"])) == ({"tension": ["B"]}, {"tension": ["A"]})
    assert results["open_points"].to_list() == [None] * 3 + ["tension", "tension", None, None]


def test_joints_with_no_mark_are_told_apart_by_their_rows():
    summary, _ = checked([girder(None), girder(None, 7, key_depth_mm=70)])
    assert [joint["row"] for joint in summary["open_points"][0]["joints"]] == [3]


def test_a_skipped_joint_is_named_and_takes_its_point_along():
    setup = '[[assign]]\nwhere = { id = "G*" }\nskip = true'
    schedule = read(as_csv([each | {"storey": "L1"} for each in GIRDERS]), setup=setup)
    assert "The joints that are skipped: G1 (L1), G2 (L1)." in schedule.notes
    assert summed_up(schedule)[0]["outcome"] == "The one row passes."


def test_elements_that_got_no_row_are_a_points_joints_and_can_be_accepted():
    building = one_plank(RECTANGLE)
    for name in ("P wall", "P gable"):
        building.plank(name, prism(building, RECTANGLE), z=(0, -1, 0), at=(0, 5000, 0))
    for at in (-200, 6200):
        building.shaped(
            building.element("Wall", "IfcWall"), prism(building, box(at, 600, 500, 1200), 2000, bottom=-2000)
        )
    setup = (
        SETUP.replace("key_spacing_mm", "precast_concrete = 'C45/55'\nkey_spacing_mm")
        + '[accepted]\nunchecked_picked_element = { reason = "A wall.", where = { name = "* wall" } }'
    )
    summary, results = checked(building.text(), setup=setup)
    assert (summary["outcome"], results["open_points"].count()) == ("2 rows pass, with 1 point open.", 0)
    assert marks(summary["open_points"]) == {"unchecked_picked_element": ["P gable"]}
    assert marks(summary["accepted_points"]) == {"unchecked_picked_element": ["P wall"]}
    assert [each["code"] for each in summary["other_cautions"]] == ["weighed_as_solid"]
    assert checked(building.text(), setup=setup.replace("* wall", "P *"))[0]["outcome"] == "All 2 rows pass."


def test_an_acceptance_that_closes_nothing_is_a_caution():
    summary, _ = checked(GIRDERS, setup=accepting("unused_moment", id="S*"))
    assert marks(summary["open_points"]) == {"unused_moment": ["G1", "G2"]}
    assert (summary["accepted_points"], [each["code"] for each in summary["other_cautions"]]) == (
        [],
        ["idle_acceptance"],
    )
    assert "accepted.unused_moment (id 'S*') closes nothing" in summary["cautions"][-1]


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ('unused_moments = "x"', "Did you mean unused_moment. The codes are .*lowered_model_factor"),
        ('unused_moment = " "', "accepted.unused_moment has no reason"),
        ("unused_moment = true", "has no reason"),
        ("unused_moment = []", "has no reason"),
        ('unused_moment = [{ where = { id = "G1" } }]', r"accepted.unused_moment\[1\] has no reason"),
        ('unused_moment = { reason = "x", id = "G1" }', "use reason, where"),
        ('unused_moment = { reason = "x", where = { mark = "G1" } }', "in setup, accepted.unused_moment.where"),
    ],
)
def test_a_faulty_acceptance_is_refused(entry, words):
    with pytest.raises(InputError, match=words):
        JobOptions.from_mapping({"setup": f"[accepted]\n{entry}"})


def test_the_manuals_setup_is_read_and_printed_alike():
    (setup,) = re.findall(r"```toml\n(.*?)```", (DOCS / "open-points.md").read_text(encoding="utf-8"), re.S)
    assert len(JobOptions.from_mapping({"setup": setup}).reading.parsed_setup.accepted) == 3
    assert tomllib.loads(as_toml(tomllib.loads(setup))) == tomllib.loads(setup)


def test_results_that_are_submitted_again_keep_their_points():
    _, results = checked(GIRDERS, setup=FOR_ONE)
    again = b"".join(csv_pieces([results.drop(TORSION)]))
    summary, twice = checked(again)
    assert marks(summary["open_points"]) == {"unused_moment": ["G1", "G2"]}
    assert checked(json.dumps(as_records(results.drop(TORSION))))[0]["open_points"][0]["joint_count"] == 2
    assert twice.columns == results.drop(TORSION).columns
    assert marks(checked(again, setup=FOR_ONE)[0]["open_points"]) == {"unused_moment": ["G2"]}
    assert summed_up(read_piecewise(again, block_bytes=700)[0])[0]["open_points"] == summary["open_points"]


def test_a_users_own_column_of_that_name_stays():
    summary, results = checked([square(open_points="ask the architect")])
    assert (summary["open_points"], results["open_points (own)"][0]) == ([], "ask the architect")


def test_a_caution_that_is_only_text_keeps_the_headline_amber():
    summary, _ = checked([square()])
    stored = {name: value for name, value in summary.items() if not name.endswith(("points", "cautions"))}
    assert completed(stored, [])["outcome"] == "The one row passes."
    assert completed(stored, ["Anything."])["outcome"] == "1 row passes, with 1 point open."


def test_cautions_of_pieces_merge():
    first, second = (
        unused_moment("f", [header]).about(pl.DataFrame({"id": ids}))
        for header, ids in (("M2", ["a", "b"]), ("M3", ["b", "c"]))
    )
    one, other = merged([first, unused_moment("g", ["M2"]), second])
    assert (one.values["headers"], one.joints["id"].to_list(), other.joints) == (["M2", "M3"], ["a", "b", "c"], None)


def test_every_code_has_its_meaning():
    assert [code for code, kind in kinds().items() if not kind.meaning.endswith(".")] == []
