"""The manual's way to add a joint type and a check, followed in a copy of the solver."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import keyjoint
from tests.support.command import csv_records
from tests.support.pdf_text import pages_of

PAGE = Path(__file__).parents[2] / "CONTRIBUTING.md"
SCHEDULE = "id,joint_type,Dowel (cm),Shear (kN)\nD1,dowel,2,30\nD2,dowel,2,50\nD3,dowel,,50\n"


def test_one_folder_and_one_word_give_a_type_that_every_part_knows(tmp_path):
    solver = shutil.copytree(Path(keyjoint.__file__).parent, tmp_path / "keyjoint")
    for name, code in re.findall(r"```py\n# (\S+)\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.S):
        (solver / name).parent.mkdir(exist_ok=True)
        (solver / name).write_text(code, encoding="utf-8")
    listing = solver / "joint_types" / "__init__.py"
    listing.write_text(listing.read_text().replace('"proprietary")', '"proprietary", "dowel")'))
    (tmp_path / "dowels.csv").write_text(SCHEDULE)

    outputs = [word for kind in ("csv", "pdf", "xlsx") for word in ("--out", f"out.{kind}")]
    command = [sys.executable, "-m", "keyjoint_cli", "check", "dowels.csv", *outputs]
    ran = subprocess.run(
        command, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(tmp_path)}, capture_output=True, text=True
    )
    assert ran.returncode == 1, ran.stderr

    passing, failing, invalid = csv_records((tmp_path / "out.csv").read_text(encoding="utf-8-sig"))
    assert (float(passing["dowel_yield_kn"]), float(passing["utilisation"])) == pytest.approx((40, 0.75))
    assert [failing[name] for name in ("verdict", "failure_mode", "message")] == [
        "fail",
        "dowel_yield",
        "give a thicker dowel",
    ]
    assert "dowel_mm is empty" in invalid["message"]
    assert "100×20²/1000" in " ".join(pages_of(tmp_path / "out.pdf"))
