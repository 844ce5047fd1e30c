"""The manual's pages on forces and on the setup, against the product."""

import re
from pathlib import Path

import pytest

from keyjoint_schedule.exports.program import programs
from keyjoint_schedule.load_cases.factors import count_combinations
from keyjoint_schedule.options import JobOptions
from tests.support.command import keyjoint

DOCS = Path(__file__).parents[2] / "docs"


@pytest.mark.parametrize("name", ["forces.md", "setup.md"])
def test_each_command_passes_on_the_files_shown(name, tmp_path):
    page = (DOCS / name).read_text(encoding="utf-8")
    for file, content in re.findall(r"`([\w-]+\.\w+)`[^`\n]*:\n\n```(?:csv|toml)\n(.*?)```", page, re.DOTALL):
        (tmp_path / file).write_text(content, encoding="utf-8")
    runs = [keyjoint(*line.split(), cwd=tmp_path) for line in re.findall(r"^keyjoint (.*)", page, re.MULTILINE)]
    assert {run.returncode for run in runs} == {0}, [run.stderr for run in runs]
    for arithmetic in re.findall(r"`(shear_kn = \d.*?)`", page):
        assert arithmetic in (tmp_path / "results.csv").read_text(encoding="utf-8")


def test_the_page_names_each_program_and_counts_rightly():
    page = (DOCS / "forces.md").read_text(encoding="utf-8")
    assert [each.name for each in programs() if f"| {each.name} | `" not in page] == []
    actions = dict.fromkeys("ABC", "permanent") | {name: {"kind": "variable", "psi0": 0.7} for name in "DEFGHI"}
    rules = JobOptions.from_mapping({"setup": {"actions": actions}}).reading.parsed_setup.combining
    assert f"give {count_combinations(rules):,} combinations" in page
