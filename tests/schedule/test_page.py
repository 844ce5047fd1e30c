"""The manual's page on schedules, against the product."""

import re
from pathlib import Path

import pytest

from keyjoint_schedule.limits import ReadLimits
from tests.support.command import csv_records, keyjoint

PAGE = (Path(__file__).parents[2] / "docs" / "schedules.md").read_text(encoding="utf-8")


def test_each_command_passes_on_the_files_shown(tmp_path):
    for name, content in re.findall(r"`(\w+\.\w+)`[^`\n]*:\n\n```(?:csv|toml)\n(.*?)```", PAGE, re.DOTALL):
        (tmp_path / name).write_text(content, encoding="utf-8")
    runs = [keyjoint(*line.split(), cwd=tmp_path) for line in re.findall(r"^keyjoint (.*)", PAGE, re.MULTILINE)]
    assert [(run.returncode, run.stdout.count("1 row, 1 joint: 1 pass")) for run in runs] == [(0, 1)] * 2
    (row,) = csv_records((tmp_path / "results.csv").read_text(encoding="utf-8"))
    assert (row["section"], row["key_height_mm"], row["concrete"]) == ("round", "159", "C25/30")
    assert float(row["compression_kn"]) == pytest.approx(2 * 9.80665)


def test_tables_agree_with_the_code():
    rows = [f"| `KEYJOINT_{name.upper()}` | {field.default:,} |" for name, field in ReadLimits.model_fields.items()]
    assert [row for row in rows if row not in PAGE] == []
