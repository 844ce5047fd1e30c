"""keyjoint design, and the steps that it shares with the service."""

import subprocess
import sys

import pytest

from keyjoint import InputError
from keyjoint.detail_choice.limits import Limits
from keyjoint_checking import design_steps
from keyjoint_checking.checks import check_schedule
from keyjoint_examples.floor import floor_files
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.options import JobOptions
from keyjoint_schedule.reading import read_schedule
from tests.design.setups import LIGHT, LOADS, VOIDS
from tests.ifc.jobs import saved
from tests.ifc.models import Building
from tests.support.command import csv_records, keyjoint
from tests.support.joints import as_csv

JOINT = {"id": "A", "section": "round", "key_height_mm": 150, "keys_across": 6, "shear_kn": 20}
BARRED = LIGHT.replace("light", "barred").replace("3.0", "5.0") + 'bars = "2Ø8"\nsteel = "B500B"\n'


def designed(file, setup, forces=None, **read_limits):
    job, limits = JobOptions.from_mapping({"setup": setup}), ReadLimits(**read_limits)
    schedule = design_steps.prepared(read_schedule(file, forces, job, limits, is_design=True), job, Limits(), limits)
    frame, account = design_steps.design_schedule(schedule.frame, job, Limits())
    return check_schedule(frame, job.solving), account, schedule.cautions


@pytest.mark.main_path
def test_here_and_on_a_server_alike_and_a_missed_margin_is_exit_1(tmp_path, shared_service):
    for name, content in floor_files().items():
        (tmp_path / name).write_bytes(content)
    arguments = (
        "design",
        "floor.ifc",
        "--setup",
        "floor.toml",
        "--max-utilisation",
        0.8,
        "--same",
        "key_depth_mm=storey",
    )
    here = keyjoint(*arguments, "--out", "-", cwd=tmp_path)
    there = keyjoint(*arguments, "--out", "-", "--server", shared_service("sqlite").address, cwd=tmp_path)
    assert (here.returncode, there.returncode, here.stdout) == (1, 1, there.stdout)
    assert there.stderr.startswith(here.stderr)
    assert {row["verdict"] for row in csv_records(here.stdout)} == {"pass"}
    assert "P116-A on L01: the nearest is hung (6Ø8)" in here.stderr


def test_the_example_never_writes_over_a_changed_file(tmp_path):
    (tmp_path / "floor.toml").write_text("mine")
    assert keyjoint("example", "floor", cwd=tmp_path).returncode == 2
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("floor.toml", "mine")]


@pytest.mark.skipif(sys.platform == "win32", reason="it calls the C library by its Unix name")
def test_what_the_optimiser_prints_stays_out_of_the_results():
    script = (
        "import ctypes; from keyjoint_cli.files import stray_output_dropped\n"
        "with stray_output_dropped(): ctypes.CDLL(None).puts(b'stray')\nprint('results')"
    )
    assert subprocess.check_output([sys.executable, "-c", script]) == b"results\n"


def test_a_schedule_may_lack_the_details_columns_and_keeps_its_own_cost(tmp_path):
    joints = [JOINT | {"cost": "12 EUR", "detail": "D-7", "key_depth_mm": "deep"}, JOINT | {"id": "B", "shear_kn": 150}]
    results, _, cautions = designed(saved(tmp_path, joints), LIGHT + BARRED)
    assert results.select("detail", "cost", "cost (own)", "verdict").rows() == [
        ("light", 18, "12 EUR", "pass"),
        ("barred", 30, None, "pass"),
    ]
    assert cautions == []


def test_every_combination_of_the_forces_must_pass(tmp_path):
    cases = [{"id": "A", "load_case": name, "shear_kn": 50} for name in ("Dead", "Live")]
    forces = saved(tmp_path, as_csv(cases).encode(), "forces.csv")
    actions = "[actions]\nDead = 'permanent'\nLive = { kind = 'variable', psi0 = 0.7 }"
    results, account, _ = designed(saved(tmp_path, [JOINT | {"shear_kn": None}]), LIGHT + BARRED + actions, forces)
    assert (results["shear_kn"].max(), set(results["detail"]), account["cost"]) == (142.5, {"barred"}, 30)


def test_the_bars_of_an_assigned_detail_do_not_stay_with_a_cheaper_one(tmp_path):
    results, *_ = designed(saved(tmp_path, [JOINT]), f"{LIGHT}{BARRED}[[assign]]\ndetail = 'barred'")
    assert results.select("detail", "bars").row(0) == ("light", None)


def test_a_detail_that_does_not_fit_in_the_plank_does_not_serve_it(tmp_path):
    building = Building()
    building.plank("P1", building.plank_solid([]))
    model, huge = saved(tmp_path, building), LIGHT.replace("3.0", "1.0") + "key_height_mm = 230\nkeys_across = 2\n"
    hung = f"{BARRED}core_fill_mm = 600\nhanger_bars = '6Ø8'\nprecast_concrete = 'C45/55'\n"
    results, _, cautions = designed(model, huge + hung + VOIDS.replace("light", "barred") + LOADS)
    assert set(results["detail"]) == {"barred"}
    assert "such voids" in cautions[-1]
    results, account, _ = designed(model, huge + VOIDS + LOADS)
    assert (set(results["verdict"]), account["unserved_joints"]) == ({"invalid"}, 2)
    assert "do not fit in a plank 220 mm thick" in results["message"][0]


def test_a_detail_cannot_change_the_length_that_forces_were_multiplied_by(tmp_path):
    wall = saved(tmp_path, [JOINT | {"joint_length_mm": 2000, "shear_from": "per_metre"}])
    with pytest.raises(InputError, match="changes joint_length_mm"):
        designed(wall, f"{LIGHT}joint_length_mm = 3000")


def test_too_many_pairs_are_refused_before_any_is_checked(tmp_path):
    with pytest.raises(InputError, match=r"make 4 pairs.*KEYJOINT_MAX_DESIGN_PAIRS"):
        designed(saved(tmp_path, [JOINT, JOINT]), LIGHT + BARRED, max_design_pairs=3)
    with pytest.raises(InputError, match=r"has 2 rows.*KEYJOINT_MAX_DESIGN_ROWS"):
        designed(saved(tmp_path, [JOINT, JOINT]), LIGHT + BARRED, max_design_rows=1)
