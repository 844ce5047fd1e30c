"""Changes as a person would give them, and as documents."""

import io
import json

import openpyxl
import pytest

from keyjoint_client import Client
from tests.support.command import keyjoint
from tests.support.joints import as_csv, slab
from tests.support.pdf_text import pages_of
from tests.support.rest import problem_detail

ACTIONS = {
    "Dead": "permanent",
    "Finishes": "permanent",
    "Live": {"kind": "variable", "psi0": 0.7},
    "Wind X": {"kind": "variable", "psi0": 0.6, "reversible": True},
}
SUMS = {"LRFD2": {"Live": 1.6, "Dead": 1.2, "Finishes": 1.2}, "LRFD4": {"Dead": 1.2, "Wind X": -1.0}}
CASES = {"Dead": (50, 100), "Finishes": (20, 5), "Live": (30, 20), "Wind X": (8, 0)}
OLD = [slab(id="cast", locked=True, location="x=0 y=0"), slab(location="x=3 y=0"), slab(id="gone", location="x=6 y=0")]
NEW = [OLD[0] | {"shear_kn": 900}, OLD[1] | {"detail": "deep", "key_depth_mm": 70}]


def diff(folder, old, new, *flags):
    for name, joints in (("old.csv", old), ("new.csv", new)):
        (folder / name).write_text(as_csv(joints), encoding="utf-8")
    done = keyjoint("diff", "old.csv", "new.csv", *flags, cwd=folder)
    assert done.returncode == 0, done.stderr
    return done.stdout


def inputs(printed):
    changes = json.loads(printed)
    (joint,) = (joint for kind in changes["counts"] if kind != "unchanged" for joint in changes[kind])
    return [tuple(change.values()) for change in joint["inputs"]]


@pytest.mark.parametrize("setup", [{"actions": ACTIONS}, {"combinations": SUMS}])
@pytest.mark.parametrize(
    ("case", "column", "old", "new"),
    [("Live", "shear_kn", 30, 45.5), ("Wind X", "compression_kn", 0, -12), ("Finishes", "shear_kn", 20, 0)],
)
def test_one_changed_force_is_one_change_however_many_combinations_it_is_in(tmp_path, setup, case, column, old, new):
    before = [slab(load_case=name, shear_kn=shear, compression_kn=force) for name, (shear, force) in CASES.items()]
    after = [row | {column: new} if row["load_case"] == case else row for row in before]
    (tmp_path / "setup.json").write_text(json.dumps(setup))
    assert inputs(diff(tmp_path, before, after, "--setup", "setup.json", "--json")) == [(column, case, old, new)]


def test_a_design_cell_that_changes_in_one_load_case_is_that_change(tmp_path):
    before = [slab(load_case=case) for case in "abc"]
    after = [before[0], before[1] | {"key_depth_mm": 20}, before[2]]
    assert inputs(diff(tmp_path, before, after, "--json")) == [("key_depth_mm", "b", 75, 20)]


def test_a_changed_load_in_the_setup_shows_without_its_working(tmp_path):
    for name, load in (("old", 2), ("new", 3)):
        setup = {"loads": [{"self_weight_kpa": 3, "permanent_kpa": 1, "variable_kpa": load}]}
        (tmp_path / f"{name}.json").write_text(json.dumps(setup))
    ends = [slab(shear_kn=None, compression_kn=None, span_mm=6000, plank_width_mm=1000)]
    printed = diff(tmp_path, ends, ends, "--setup", "new.json", "--old-setup", "old.json").splitlines()
    assert printed[1].endswith("; V 25.2 kN -> V 29.7 kN")
    assert printed[2] == "    shear_kn [Variable] 6 -> 9"


def assert_are_the_documents(pdf, workbook):
    text = " ".join(pages_of(pdf))
    for words in ("1 locked joint no longer passes: cast.", "3 joints by change", "key_depth_mm 75 → 70", "Removed: 1"):
        assert words in text
    book = openpyxl.load_workbook(io.BytesIO(workbook))
    assert [row[:4] for row in book["Changes"].values][1:] == [
        ("No longer passing", "cast", None, "locked"),
        ("Changed", "J1", None, None),
        ("Removed", "gone", None, None),
    ]
    assert ("No longer passing", "cast", None, "shear_kn", None, 180, 900) in list(book["Inputs"].values)
    assert "Plans" in book.sheetnames


def test_the_command_writes_documents(tmp_path):
    printed = diff(tmp_path, OLD, NEW, "--out", "changes.pdf", "--out", "changes.xlsx")
    assert all(words in printed for words in ("1 locked joint no longer passes: cast.", "detail none -> deep"))
    assert_are_the_documents(tmp_path / "changes.pdf", (tmp_path / "changes.xlsx").read_bytes())
    assert "ask for pdf or xlsx" in keyjoint("diff", "old.csv", "new.csv", "--out", "x.dxf", cwd=tmp_path).stderr


def test_the_service_and_the_client_give_them(service, api, tmp_path):
    old, new = api.solve(OLD), api.solve(NEW)
    with Client(service.address) as client:
        job = client.job(new["id"])
        assert [joint["id"] for joint in job.changes(old["id"])["locked_failing"]] == ["cast"]
        pdf, workbook = (job.report(kind, tmp_path / kind, since=client.job(old["id"])) for kind in ("pdf", "xlsx"))
        assert_are_the_documents(pdf, workbook.read_bytes())
        assert "by change" not in " ".join(pages_of(job.report("pdf", tmp_path / "whole.pdf")))
    for asked, status in (({"format": "csv"}, 422), ({"storey": "L1"}, 422), ({"since": "lost"}, 404)):
        problem_detail(api.post(new["links"]["reports"], json={"format": "pdf", "since": old["id"]} | asked), status)
