"""The manual: its tables are current, its links lead somewhere, and the examples on the solver run."""

import re
import subprocess
from pathlib import Path

import pytest

from keyjoint_examples import EXAMPLES
from tests.docs.tables import DOCS, PAGES_WITH_TABLES, with_current_tables
from tests.support.command import KEYJOINT, csv_records, environment, keyjoint

MANUAL = [*sorted(str(path.relative_to(DOCS)) for path in DOCS.rglob("*.md")), "../README.md"]
PAGES = [*MANUAL, "../CONTRIBUTING.md", "../benchmarks/README.md", "../calibration/README.md"]


def read(name):
    return (DOCS / name).read_text(encoding="utf-8")


def blocks(name, language):
    found = re.findall(rf"```{language}\n(.*?)```", read(name), re.S)
    assert found
    return found


@pytest.mark.parametrize("name", PAGES_WITH_TABLES)
def test_generated_tables_are_current(name):
    assert "<!-- table: " in read(name)
    assert read(name) == with_current_tables(read(name)), "run python -m tests.docs.tables"


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    for page, heading in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", read(name)):
        target = (DOCS / name).parent / page if page else DOCS / name
        assert target.is_file(), page
        headings = re.findall(r"^#+ (.+)", read(target), re.M) if heading else []
        assert heading in ["", *(re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings)], page


def test_the_manual_stays_short():
    assert sum(len(read(name).split()) for name in MANUAL) <= 36_000


def test_every_example_is_described():
    assert all(f"`{name}`" in read("systems.md") for name in EXAMPLES)


def test_the_librarys_examples_print_what_their_comments_say(capsys):
    script = "".join(blocks("library.md", "python"))
    exec(script, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"^print.*  # (.*)", script, re.M)


@pytest.mark.parametrize("name", ["codes.md", "charts.md", "systems.md"])
def test_commands_succeed(name, tmp_path):
    settings = environment()
    settings["PATH"] = f"{Path(KEYJOINT).parent}:{settings['PATH']}"
    script = "".join(blocks(name, "sh"))
    done = subprocess.run(["sh", "-ec", script], cwd=tmp_path, env=settings, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr


def followed(name, folder):
    """Saves the files that the page shows, and runs its command. Returns that run, and its results."""
    for file, content in re.findall(r"`(\w+\.csv)`[^`\n]*:\n\n```csv\n(.*?)```", read(name), re.S):
        (folder / file).write_text(content, encoding="utf-8")
    (command,) = blocks(name, "sh")
    run = keyjoint(*command.split()[1:], "--out", "shown.csv", cwd=folder)
    return run, csv_records((folder / "shown.csv").read_text(encoding="utf-8"))


def test_the_guide_to_a_schedule(tmp_path):
    run, (first, second) = followed("guides/schedule.md", tmp_path)
    assert (run.returncode, first["verdict"], first["open_points"]) == (1, "pass", "no_tie")
    assert (second["verdict"], second["failure_mode"], bool(second["fix_hanger_bars"])) == ("fail", "web_tension", True)


def test_the_guide_to_a_wall(tmp_path):
    run, rows = followed("guides/wall.md", tmp_path)
    assert (run.returncode, [row["shear_kn"] for row in rows]) == (0, ["120", "-120"])
    assert not any(float(row.get("compression_kn") or 0) for row in rows)
