import json

import pytest

from tests.support.command import keyjoint
from tests.support.joints import as_csv, slab
from tests.support.rest import problem_detail

KINDS = ("newly_failing", "newly_passing", "changed", "added", "removed")
OLD = [
    slab(id="same", load_case="a"),
    slab(id="same", load_case="b", shear_kn=10),
    slab(id="loaded", load_case="wind"),
    slab(id="mended", shear_kn=900),
    slab(id="deeper"),
    slab(id="gone"),
]
NEW = [
    slab(id="new"),
    slab(id="deeper", key_depth_mm=70),
    slab(id="mended", concrete="C50/60"),
    slab(id="same", load_case="b", shear_kn=10),
    slab(id="loaded", load_case="wind", shear_kn=900),
    slab(id="same", load_case="a"),
]


def marks(changes):
    return {kind: [joint["id"] for joint in changes[kind]] for kind in KINDS if changes[kind]}


@pytest.fixture
def compared(any_api):
    def compare(old, new):
        since, job = any_api.solve(old)["id"], any_api.solve(new)["id"]
        return any_api.read(f"/v1/jobs/{job}/changes", since=since)

    return compare


@pytest.mark.main_path
def test_each_kind_of_change_is_listed_with_its_inputs(api, tmp_path):
    old, new = api.solve(OLD), api.solve(NEW)
    changes = api.read(f"/v1/jobs/{new['id']}/changes", since=old["id"])
    assert marks(changes) == dict(zip(KINDS, (["loaded"], ["mended"], ["deeper"], ["new"], ["gone"]), strict=True))
    assert changes["counts"] == dict.fromkeys((*KINDS, "unchanged"), 1)
    (loaded,) = changes["newly_failing"]
    assert loaded["inputs"] == [{"column": "shear_kn", "load_case": "wind", "old": 180, "new": 900}]
    assert (loaded["old"]["verdict"], loaded["new"]["verdict"], loaded["new"]["index"]) == ("pass", "fail", 5)
    assert changes["changed"][0]["inputs"] == [{"column": "key_depth_mm", "load_case": None, "old": 75, "new": 70}]

    for name, joints in (("old.csv", OLD), ("new.csv", NEW)):
        (tmp_path / name).write_text(as_csv(joints), encoding="utf-8")
    assert json.loads(keyjoint("diff", "old.csv", "new.csv", "--json", cwd=tmp_path).stdout) == changes
    printed = keyjoint("diff", "old.csv", "new.csv", cwd=tmp_path)
    assert printed.returncode == 0
    assert "shear_kn [wind] 180 -> 900" in printed.stdout.partition("Newly passing:")[0]


def test_a_guid_matches_in_both_spellings_and_through_a_move(compared):
    old = [slab(guid="0000000000000000000001", storey="L1")]
    changes = compared(old, [slab(guid="ID00000000-0000-0000-0000-000000000001", storey="L2")])
    assert marks(changes) == {"changed": ["J1"]}
    assert [change["column"] for change in changes["changed"][0]["inputs"]] == ["storey"]


def test_renewed_guids_match_by_mark_and_storey(compared):
    old = [slab(guid="a", storey="L1"), slab(guid="b", storey="L2")]
    changes = compared(old, [slab(guid="c", storey="L2", shear_kn=900), slab(guid="d", storey="L1")])
    assert [joint["storey"] for joint in changes["newly_failing"]] == ["L2"]
    assert changes["counts"] == dict.fromkeys(KINDS, 0) | {"newly_failing": 1, "unchanged": 1}


def test_of_a_repeated_mark_the_unchanged_are_paired_first(compared):
    changes = compared(
        [slab(key_depth_mm=depth) for depth in (50, 60, 70)], [slab(key_depth_mm=depth) for depth in (70, 60)]
    )
    assert changes["counts"] == dict.fromkeys(KINDS, 0) | {"removed": 1, "unchanged": 2}
    assert changes["removed"][0]["old"]["index"] == 1


def test_a_lost_load_case_and_an_unreadable_cell_are_changes(compared):
    old = [slab(load_case="a"), slab(load_case="b"), slab(id="J2")]
    changes = compared(old, [slab(load_case="a"), slab(id="J2", shear_kn="?")])
    assert marks(changes) == {"changed": ["J1"], "newly_failing": ["J2"]}
    assert {"column": "load_case", "load_case": "b", "old": "b", "new": None} in changes["changed"][0]["inputs"]


def test_a_column_that_is_empty_or_absent_is_the_same(compared):
    assert marks(compared([slab()], [slab(kind="", seam_width_mm="", remark="checked")])) == {}


def test_both_jobs_must_be_successful(any_api):
    good, failed = any_api.solve(OLD), any_api.finished(any_api.submit("nothing"))
    problem_detail(any_api.get(f"/v1/jobs/{good['id']}/changes?since={failed['id']}"), 409)
