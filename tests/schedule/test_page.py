"""The manual's page on schedules, against the product."""

import re
from pathlib import Path

from keyjoint_schedule.limits import ReadLimits
from tests.support.command import csv_records, keyjoint

PAGE = (Path(__file__).parents[2] / "docs" / "schedules.md").read_text(encoding="utf-8")


def test_each_command_passes_on_the_files_shown(tmp_path):
    for name, content in re.findall(r"`(\w+\.\w+)`[^`\n]*:\n\n```(?:csv|toml)\n(.*?)```", PAGE, re.DOTALL):
        (tmp_path / name).write_text(content, encoding="utf-8")
    runs = [keyjoint(*line.split(), cwd=tmp_path) for line in re.findall(r"^keyjoint (.*)", PAGE, re.MULTILINE)]
    assert [run.stderr for run in runs if run.returncode] == []
    (notes,) = re.findall(r"```text\n(.*?)```", PAGE, re.DOTALL)
    assert notes in runs[0].stdout
    cases = csv_records((tmp_path / "cases.csv").read_text(encoding="utf-8"))
    assert [(case["storey"], case["compression_kn"]) for case in cases] == [("L01", "40"), ("L01", "12"), ("L02", "20")]


def test_tables_agree_with_the_code():
    rows = [f"| `KEYJOINT_{name.upper()}` | {field.default:,} |" for name, field in ReadLimits.model_fields.items()]
    assert [row for row in rows if row not in PAGE] == []
