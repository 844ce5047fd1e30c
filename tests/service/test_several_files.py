"""One job for a building: several schedules, models and tables of forces."""

import re

import pytest

import keyjoint_client
from keyjoint import InputError
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.options import JobOptions
from keyjoint_schedule.reading import read_schedule
from keyjoint_schedule.schedule import InputFile
from tests.connections.joints import GIRDER, WALL, as_csv
from tests.connections.test_exports import END, SEAM, beam, beams, piers
from tests.forces.tables import DEAD_AND_LIVE
from tests.ifc.jobs import result_sets
from tests.ifc.models import Building
from tests.schedule.files import results, workbook
from tests.support.command import csv_records, keyjoint
from tests.support.pdf_text import pages_of
from tests.support.rest import problem_detail

GIRDERS, WALLS = as_csv(END), as_csv(SEAM)


def read(tmp_path, schedules, forces=(), limits=None, **options):
    def files(contents, stem):
        for number, content in enumerate(contents, 1):
            path = tmp_path / f"{stem}{number}"
            path.write_bytes(content.encode() if isinstance(content, str) else content)
            yield InputFile(path.name, path)

    given = list(files(schedules, "joints")), list(files(forces, "forces"))
    return read_schedule(*given, JobOptions.from_mapping(options), ReadLimits(**limits or {}))


def cells(schedule, *names):
    return [tuple(row.get(name) for name in names) for row in results(schedule)]


def test_each_joint_finds_its_forces_in_whichever_file_has_them(tmp_path):
    own = "id,shear_kn,compression_kn\nG1,77,0\nG9,1,0"
    schedule = read(tmp_path, [GIRDERS, WALLS], [piers(), beams(beam(-100)), own])
    assert cells(schedule, "id", "file", "forces_file", "shear_kn", "moment_knm") == [
        ("G1", "joints1", "forces2", -48, 100),
        ("G1", "joints1", "forces2", 48, 100),
        ("G1", "joints1", "forces3", 77, None),
        ("W1", "joints2", "forces1", 190, None),
        ("W1", "joints2", "forces1", -190, None),
        ("G9", None, "forces3", 1, None),
    ]
    assert "row 3 of the forces, 'forces3', has id 'G9', which fits no joint" in results(schedule)[-1]["message"]
    assert schedule.cautions == []
    assert not any("file" in note for note in schedule.notes if note.startswith("Columns not used"))


def test_a_joints_load_cases_are_combined_across_files(tmp_path):
    dead, live = (f"id,load_case,shear_kn\nG1,{case}" for case in ("Dead,100", "Live,10"))
    schedule = read(tmp_path, [GIRDERS], [dead, live], setup=DEAD_AND_LIVE)
    assert set(schedule.frame["shear_kn"]) == {135, 150, 100, 115}


def test_a_rule_need_match_in_only_one_file(tmp_path):
    setup = '[[assign]]\nwhere = { id = "W*" }\nprecast_concrete = "C40/50"'
    schedule = read(tmp_path, [as_csv(GIRDER), as_csv(WALL)], setup=setup)
    assert (cells(schedule, "precast_concrete"), schedule.cautions) == ([(None,), ("C40/50",)], [])


def test_each_file_keeps_its_own_units_columns_and_open_points(tmp_path):
    header, row = zip(*(SEAM | {"Shear (kN/m)": 40, "File": "W.dwg", "note": "b", "T (kNm)": 5}).items(), strict=True)
    filled = [place for place, cell in enumerate(row) if cell is not None]
    walls = workbook({"Walls": [[each[place] for place in filled] for each in (header, row)]})
    schedule = read(tmp_path, [as_csv(GIRDER | {"Note": "a"}), walls])
    assert cells(schedule, "shear_kn", "Note", "File (own)", "open_points") == [
        (150, "a", None, []),
        (120, "b", "W.dwg", ["unused_moment"]),
    ]


def test_one_files_compression_does_not_excuse_anothers_unread_axial_force(tmp_path):
    with pytest.raises(InputError, match="joints2 has the axial force"):
        read(tmp_path, [as_csv(GIRDER | {"compression_kn": 5}), as_csv(WALL | {"N_Ed (kN)": 50})])


def test_the_same_file_twice_is_refused(tmp_path):
    with pytest.raises(InputError, match="forces1 and forces2 are the same file"):
        read(tmp_path, [WALLS], [piers(), piers()])


@pytest.mark.parametrize("limit", [{"max_rows": 1}, {"max_whole_bytes": 400}, {"max_cells": 30}, {"max_files": 1}])
def test_the_limits_count_the_files_together(tmp_path, limit):
    for alone in (GIRDERS, WALLS):
        read(tmp_path, [alone], limits=limit)
    with pytest.raises(InputError, match=f"KEYJOINT_{next(iter(limit)).upper()}"):
        read(tmp_path, [GIRDERS, WALLS], limits=limit)


@pytest.fixture
def building(tmp_path):
    """Two models that each have a joint, and a table. Returns the elements' guids."""
    guids = []
    for name, joint in (("frame", GIRDER), ("cores", WALL)):
        model = Building()
        element = model.element(name)
        model.attach(element, model.property_set(joint))
        (tmp_path / f"{name}.ifc").write_bytes(model.text())
        guids.append(element.GlobalId)
    (tmp_path / "walls.csv").write_text(as_csv(WALL | {"id": "W2", "shear_kn": 900}), encoding="utf-8")
    return guids


@pytest.mark.parametrize("where", ["here", "on a server"])
def test_the_command_checks_models_and_tables_together_and_marks_each_model(building, any_api, tmp_path, where):
    server = ["--server", any_api.address] if where != "here" else []
    outputs = [flag for kind in ("csv", "ifc", "pdf", "bcf") for flag in ("--out", f"out.{kind}")]
    done = keyjoint("check", "frame.ifc", "cores.ifc", "walls.csv", *outputs, *server, cwd=tmp_path)
    assert done.returncode == 1, done.stderr
    assert re.search(r"W2 +walls\.csv +fail", done.stdout)
    rows = csv_records((tmp_path / "out.csv").read_text(encoding="utf-8-sig"))
    assert [(row["id"], row["file"]) for row in rows] == [("G1", "frame.ifc"), ("W1", "cores.ifc"), ("W2", "walls.csv")]
    assert [list(result_sets(tmp_path / f"out-{name}.ifc")) for name in ("frame", "cores")] == [
        [each] for each in building
    ]
    assert "SHA-256 of cores.ifc" in pages_of(tmp_path / "out.pdf")[0]


def test_over_rest_the_model_to_mark_is_named(building, any_api, tmp_path):
    with keyjoint_client.Client(any_api.address) as client:
        job = client.submit([tmp_path / name for name in ("walls.csv", "frame.ifc", "cores.ifc")]).wait().data
    assert (job["models"], job["unused_columns"]) == (["frame.ifc", "cores.ifc"], [])
    assert list(job["inputs"]) == ["schedule", "schedule.2", "schedule.3"]
    assert "'frame.ifc', 'cores.ifc'" in problem_detail(
        any_api.post(job["links"]["reports"], json={"format": "ifc"}), 422
    )
    report = any_api.report(job, "ifc", model="cores.ifc")
    assert "cores-results.ifc" in any_api.get(report["links"]["file"]).headers["content-disposition"]
