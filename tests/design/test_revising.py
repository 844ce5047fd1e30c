"""Locks and `since`, from files: in the command, over REST and in the client."""

import csv
import json

import pytest

from keyjoint_client import Client
from tests.connections.joints import PLANK
from tests.design.test_optimiser import HEAVY, LIGHT, joint, strength
from tests.support.command import keyjoint
from tests.support.joints import as_csv
from tests.support.rest import problem_detail

BETWEEN = round((strength(LIGHT) + strength(HEAVY)) / 2)
SETUP = {"details": {"light": LIGHT, "heavy": HEAVY}, "assign": [{"detail": "light"}]}
LOCKING = SETUP | {"assign": [*SETUP["assign"], {"where": {"storey": "L1"}, "locked": True}]}


def revision(*shears, **own):
    places = (("A", "L1", "plank"), ("B", "L1", "plank"), ("C", "L2", "plank"), ("D", "L2", "wall"))
    return [
        joint(mark, shear, storey=storey, kind=kind, **own)
        for (mark, storey, kind), shear in zip(places, shears, strict=True)
    ]


FIRST, SECOND = revision(BETWEEN, 5, BETWEEN, 5), revision(5, BETWEEN, 5, BETWEEN)


def design(folder, joints, setup, *flags, out="out.csv"):
    (folder / "joints.csv").write_text(as_csv(joints))
    (folder / "setup.json").write_text(json.dumps(setup))
    return keyjoint("design", folder / "joints.csv", "--setup", folder / "setup.json", "--out", folder / out, *flags)


def cells(folder, name):
    return [row[name] for row in csv.DictReader((folder / "out.csv").read_text("utf-8-sig").splitlines())]


@pytest.mark.parametrize("earlier", ["first.csv", "first.json", "first.xlsx"])
def test_the_command_keeps_what_still_passes_and_what_is_cast(tmp_path, earlier):
    assert design(tmp_path, FIRST, SETUP, out=earlier).returncode == 0
    done = design(tmp_path, SECOND, LOCKING, "--since", tmp_path / earlier)
    assert cells(tmp_path, "detail") == ["heavy", "light", "heavy", "heavy"]
    assert cells(tmp_path, "verdict") == ["pass", "fail", "pass", "pass"]
    assert done.returncode == 1
    assert "Locked joints that do not pass: B on L1 at 1." in done.stdout
    assert "3 joints kept and 1 changed" in done.stdout
    assert "A fresh design would cost 96.00, so keeping the earlier details costs 12.00 more." in done.stdout


def test_a_lock_that_contradicts_the_earlier_design_is_an_open_point(tmp_path):
    design(tmp_path, FIRST, SETUP, out="first.csv")
    done = design(tmp_path, revision(5, 5, 5, 5, detail="light", locked=True), SETUP, "--since", tmp_path / "first.csv")
    assert cells(tmp_path, "detail") == ["light"] * 4
    assert ["locked_unlike_earlier" in codes for codes in cells(tmp_path, "open_points")] == [True, False] * 2
    assert "(own)" not in done.stdout


def test_a_limit_for_each_kind_as_flags_or_in_the_setup(tmp_path):
    design(tmp_path, FIRST, SETUP, "--max-details", "plank=1", "--max-details", "2")
    assert cells(tmp_path, "detail") == ["heavy", "heavy", "heavy", "light"]
    done = design(tmp_path, FIRST, SETUP | {"design": {"max_details": {"plank": 1, "wall": 1}}})
    assert "at most 1 detail for plank and at most 1 detail for wall" in done.stdout


def test_a_rule_gives_a_detail_only_where_that_is_meant(tmp_path):
    setup = {"details": {"light": LIGHT, "heavy": HEAVY | {"where": {"kind": "wall"}}}}
    setup["assign"] = [{"detail": "light", "locked": True}, {"detail": "heavy"}]
    design(tmp_path, FIRST, setup)
    assert cells(tmp_path, "detail") == ["light", "light", "light", "heavy"]


def test_over_rest_and_in_the_client(service, api, tmp_path):
    def submit(joints, setup, **fields):
        return api.post("/v1/designs", json={"joints": joints, "setup": setup, **fields})

    first = api.finished(submit(FIRST, SETUP).json())
    second = api.finished(submit(SECOND, LOCKING, since=first["id"], max_details={"wall": 1}).json())
    assert [row["detail"] for row in api.results(second)] == ["heavy", "light", "heavy", "heavy"]
    assert (second["design"]["since"], second["design"]["max_details"]) == (first["id"], {"wall": 1})
    since = api.read(second["links"]["summary"])["design"]["since"]
    assert (since["changed_joints"], since["fresh_cost"], since["extra_cost"]) == (1, 96, 12)
    assert "no such job" in problem_detail(submit(SECOND, SETUP, since="lost"), 422)
    assert "/v1/designs" in problem_detail(api.upload(SECOND, since=first["id"]), 422)

    (tmp_path / "second.csv").write_text(as_csv([row | {"locked": row["id"] == "B"} for row in SECOND]))
    with Client(service.address) as client:
        earlier = client.job(first["id"])
        for given in (earlier, earlier.id, earlier.report("csv", tmp_path / "first.csv")):
            job = client.design(tmp_path / "second.csv", setup=SETUP, since=given, max_details={"wall": 1}).wait()
            assert [row["detail"] for row in job.results()] == ["heavy", "light", "heavy", "heavy"]


def test_results_whose_headers_were_retyped_keep_their_details_and_their_points(tmp_path):
    joints = [joint("A", BETWEEN), joint("B", 5, **{name: LIGHT[name] for name in ("key_depth_mm", "concrete")})]
    joints[1] |= {"detail": "retired", "locked": "true"}
    design(tmp_path, joints, SETUP)
    header, _, rows = (tmp_path / "out.csv").read_text("utf-8-sig").partition("\n")
    (tmp_path / "retyped.csv").write_text(f"{header.replace('_', ' ').title()}\n{rows}", "utf-8")
    design(tmp_path, [joint("A", 5)], SETUP, "--since", tmp_path / "retyped.csv")
    assert cells(tmp_path, "detail") == ["heavy"]
    assert "Open point locked_detail_unknown" in keyjoint("check", tmp_path / "retyped.csv").stdout


def test_a_cast_end_that_only_bore_does_not_gain_the_keys_of_a_rule(tmp_path):
    tied = {name: PLANK[name] for name in ("key_depth_mm", "concrete", "bars", "core_fill_mm")}
    end = {name: cell for name, cell in PLANK.items() if name not in tied} | {"support": "bearing"}
    setup = {"details": {"tied": tied | {"cost": 1}}, "assign": [{"detail": "tied"}]}
    locking = setup | {"assign": [{"detail": "tied"}, {"locked": True}]}
    design(tmp_path, [end], setup, out="first.csv")
    assert design(tmp_path, [end], locking, "--since", tmp_path / "first.csv").returncode == 0
    assert (cells(tmp_path, "bars"), cells(tmp_path, "cost")) == ([""], ["0"])
    design(tmp_path, [end | {"shear_kn": -10}], locking, "--since", tmp_path / "first.csv")
    assert cells(tmp_path, "verdict") == ["invalid"]
