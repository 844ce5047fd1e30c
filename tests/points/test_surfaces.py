"""An open point shows wherever an outcome does."""

import json

import openpyxl
import pytest

from keyjoint_client import Client
from tests.design.setups import LIGHT
from tests.ifc.jobs import result_sets, saved, selected, topics
from tests.ifc.models import Building
from tests.points.girders import FOR_ALL, FOR_ONE, GIRDERS, REASON, accepting, girder, marks
from tests.support.command import keyjoint
from tests.support.joints import as_csv
from tests.support.pdf_text import pages_of

AMBER = "3 rows pass, with 1 point open."


@pytest.fixture(params=["here", "on a server"])
def run(request, any_api, tmp_path):
    server = ["--server", any_api.address] if request.param != "here" else []

    def command(verb, joints, setup, *flags):
        (tmp_path / "setup.toml").write_text(setup)
        return keyjoint(verb, saved(tmp_path, joints).path, "--setup", "setup.toml", *flags, *server, cwd=tmp_path)

    return command


def test_only_strict_changes_the_exit_code(run):
    lenient, strict = run("check", GIRDERS, FOR_ONE), run("check", GIRDERS, FOR_ONE, "--strict")
    assert (lenient.returncode, strict.returncode) == (0, 1)
    assert all(words in lenient.stdout for words in (AMBER, "Open point unused_moment", "1 joint: G2.", REASON))
    closed = run("check", GIRDERS, FOR_ALL, "--strict")
    assert (closed.returncode, "All 3 rows pass." in closed.stdout) == (0, True)
    lowered = run("check", GIRDERS, FOR_ALL, "--strict", "--gamma-model", 1.1)
    assert (lowered.returncode, "Open point lowered_model_factor" in lowered.stdout) == (1, True)


def test_a_design_with_unserved_joints_does_not_say_that_all_pass(run, tmp_path):
    joints = [girder("easy", shear_kn=5), girder("hard", shear_kn=100), girder("G1", 9, shear_kn=5)]
    done = run("design", joints, LIGHT + FOR_ALL, "--max-utilisation", 0.2, "--out", "topics.bcf")
    assert (done.returncode, AMBER in done.stdout, "every joint passes" in done.stdout) == (1, True, False)
    titles = [topic.title for topic, _ in topics(tmp_path / "topics.bcf")]
    assert [title.partition(",")[0] for title in titles] == ["hard: pass", "Open point: unserved_joints"]
    assert [run("design", joints, LIGHT, *flags).returncode for flags in ((), ("--strict",))] == [0, 1]


def test_the_reports_show_what_is_open_and_what_was_accepted(run, tmp_path):
    building = Building()
    plank, other = (building.element(name).GlobalId for name in ("plank", "other"))
    saved(tmp_path, building)
    # The plank's worst joint is not the one with the point.
    joints = [girder("G1", 210, guid=other), girder("G2", 90, guid=plank), girder("S1", guid=plank, shear_kn=99)]
    outputs = [flag for kind in ("pdf", "xlsx", "ifc", "bcf") for flag in ("--out", f"out.{kind}")]
    assert run("check", joints, FOR_ONE, "--model", "model.ifc", *outputs).returncode == 0

    first = pages_of(tmp_path / "out.pdf")[0]
    assert all(words in first for words in (AMBER, "Open point unused_moment", "1 joint: G2", REASON, "Signature"))
    assert first.count("Pass, point open") == 1
    assert "Pass, point open: 1 row" in " ".join(pages_of(tmp_path / "out.pdf"))
    cells = {cell.value: cell for cell in openpyxl.load_workbook(tmp_path / "out.xlsx")["Summary"]["A"] if cell.value}
    assert cells[AMBER].fill.fgColor.rgb == "FFFFBF00"
    assert any(REASON in text and "G1" in text for text in cells)
    sets = result_sets(tmp_path / "out.ifc")
    assert [sets[plank][name] for name in ("id", "verdict", "status", "open_points", "job_outcome")] == [
        "S1", "pass", "open", "unused_moment", AMBER,
    ]  # fmt: skip
    assert (sets[other]["status"], sets[other]["accepted_points"]) == ("pass", "unused_moment")
    ((topic, view),) = topics(tmp_path / "out.bcf")
    assert (topic.title, selected(view), AMBER in topic.description) == ("Open point: unused_moment", [plank], True)


def test_the_signatures_stay_below_the_reasons_however_many(tmp_path):
    reasons = [{"reason": f"Reason {n}. " + "It is carried otherwise. " * 9, "where": {"id": "G*"}} for n in range(12)]
    (tmp_path / "setup.json").write_text(json.dumps({"accepted": {"unused_moment": reasons}}))
    keyjoint("check", saved(tmp_path, GIRDERS).path, "--setup", "setup.json", "--out", "out.pdf", cwd=tmp_path)
    (signed,) = (page for page in pages_of(tmp_path / "out.pdf") if "Signature" in page)
    assert all(f"Reason {n}." in signed for n in range(12))


def test_a_job_of_several_chunks_has_its_points(api):
    joints = [girder(f"G{n}", 5 * (n > 300), storey=f"L{n % 2}") for n in range(600)]
    job = api.solve(joints, setup=accepting("unused_moment", storey="L1"))
    summary, expected = api.read(job["links"]["summary"]), [f"G{n}" for n in range(302, 600, 2)]
    assert summary["outcome"] == "600 rows pass, with 1 point open."
    assert marks(job["open_points"]) == marks(summary["open_points"]) == {"unused_moment": expected}
    assert (job["accepted_points"][0]["joint_count"], job["cautions"]) == (150, [job["open_points"][0]["text"]])
    rows = api.results(job, open_point="unused_moment")
    assert [(row["id"], row["open_points"]) for row in rows] == [(mark, ["unused_moment"]) for mark in expected]

    # A selection that leaves every such joint out must not look clear.
    report = api.report(job, "pdf", id="G0")
    assert summary["outcome"] in pages_of(api.get(report["links"]["file"]).content)[0]


def test_the_check_route_the_client_and_the_changes_have_them(any_api, tmp_path):
    answer = any_api.post("/v1/checks", json={"joints": GIRDERS, "setup": FOR_ONE}).json()
    assert (answer["outcome"], marks(answer["open_points"])) == (AMBER, {"unused_moment": ["G2"]})
    lowered = any_api.post("/v1/checks", json={"joints": GIRDERS[2:], "gamma_model": 1.1}).json()
    assert marks(lowered["open_points"]) == {"lowered_model_factor": ["S1"]}

    (tmp_path / "joints.csv").write_text(as_csv(GIRDERS), encoding="utf-8")
    with Client(any_api.address) as client:
        old, new = (
            client.submit(tmp_path / "joints.csv", **more).wait()
            for more in ({}, {"setup": json.loads(accepting("unused_moment"))})
        )
        assert (old.passed, old.all_clear, old.outcome, new.all_clear) == (True, False, AMBER, True)
        assert (marks(old.open_points), new.accepted_points[0]["reason"]) == ({"unused_moment": ["G1", "G2"]}, REASON)
        assert len(old.results(open_point="unused_moment")) == 2
    changes = any_api.read(f"/v1/jobs/{new.id}/changes", since=old.id)
    assert changes["open_points"] == {"old": old.open_points, "new": []}


def test_diff_says_what_is_newly_open(tmp_path):
    for name, joints in (("old.csv", [girder("G1")]), ("new.csv", [girder("G1", 210)])):
        (tmp_path / name).write_text(as_csv(joints), encoding="utf-8")
    assert "Newly open: unused_moment" in keyjoint("diff", "old.csv", "new.csv", cwd=tmp_path).stdout
    assert "No longer open: unused_moment" in keyjoint("diff", "new.csv", "old.csv", cwd=tmp_path).stdout
