"""The manual's guides to a floor and a design, followed step by step, and the examples of the page on design."""

import os
import re
import shutil
import subprocess
import tomllib
from pathlib import Path

import openpyxl
import pytest

from keyjoint_examples.floor import floor_files
from keyjoint_report.plans.picture import plan_svg
from keyjoint_report.plans.spots import plan_rows
from keyjoint_schedule.options import JobOptions
from tests.design.setups import checked
from tests.ifc.jobs import result_sets, saved
from tests.support.command import KEYJOINT, environment
from tests.support.pdf_text import pages_of

DOCS = Path(__file__).parents[2] / "docs"


def blocks(page):
    return re.findall(r"```(\w+)\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.DOTALL)


def pdf_text(path):
    return " ".join(pages_of(path))


@pytest.mark.skipif(not shutil.which("sh"), reason="the steps are for a shell")
def test_the_lessons_commands_give_what_it_quotes(tmp_path):
    settings = environment(PATH=f"{Path(KEYJOINT).parent}{os.pathsep}{os.environ['PATH']}")
    codes, shown = [], ""
    for language, block in blocks("guides/floor.md") + blocks("guides/design.md"):
        if language == "sh":
            step = subprocess.run(
                ["sh", "-ec", block], cwd=tmp_path, env=settings, capture_output=True, encoding="utf-8"
            )
            codes.append(step.returncode)
            shown = " ".join([step.stdout, *(pdf_text(tmp_path / name) for name in re.findall(r"\w+\.pdf", block))])
        elif language == "toml":
            assert block in (tmp_path / "floor.toml").read_text(encoding="utf-8")
        else:
            assert [line for line in block.splitlines() if line not in shown] == []
    assert codes == [0, 1, 0, 0, 0, 0]
    assert "L02" in pdf_text(tmp_path / "changes.pdf")

    report = pdf_text(tmp_path / "design.pdf")
    for words in ("L01: 32 joints by detail", "L02: 32 joints by utilisation", "One detail fewer", "Infill, m³"):
        assert words in report
    assert [each["verdict"] for each in result_sets(tmp_path / "marked.ifc").values()] == ["pass"] * 32
    book = openpyxl.load_workbook(tmp_path / "design.xlsx")
    total = next(row for row in book["Design"].values if row[0] == "Total")
    header, *rows = book["Governing"].values
    assert total[1:5] == (64, 384, None, pytest.approx(sum(row[header.index("cost")] for row in rows)))


def test_a_bar_is_not_anchored_beyond_the_filled_core(tmp_path):
    """An archive's plank of 9.15 m, whose bars are given 500 mm in cores that are filled for 60."""
    joint = {"id": "P", "section": "round", "key_height_mm": 150, "key_depth_mm": 60, "keys_across": 6}
    joint |= {"concrete": "C20/25", "precast_concrete": "C45/55", "shear_kn": 116.44}
    joint |= {"bars": "1Ø8", "steel": "B500B", "bar_anchorage_mm": 500}
    results, _ = checked(saved(tmp_path, [joint, joint | {"id": "Q", "plank_thickness_mm": 220}]), "")
    assert results["verdict"].to_list() == ["pass", "fail"]
    assert results["utilisation"].to_list() == pytest.approx([0.59, 1.29], abs=0.006)


def test_the_manuals_plan_is_that_of_the_example(tmp_path):
    model, setup = floor_files().values()
    rows = plan_rows(checked(saved(tmp_path, model), setup)[0])
    assert (DOCS / "images" / "plan.svg").read_text(encoding="utf-8") == plan_svg(rows.filter(storey="L01"), "L01")


def test_the_examples_of_the_page_on_design(capsys):
    setup = "\n".join(block for language, block in blocks("design.md") if language == "toml")
    assert JobOptions.from_mapping({"setup": setup}).reading.setup == tomllib.loads(setup) != {}
    (script,) = (block for language, block in blocks("design.md") if language == "python")
    exec(script, {})
    assert capsys.readouterr().out.strip() == script.rpartition("# ")[2].strip()
