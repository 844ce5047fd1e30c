"""The report, read back as text."""

import re

import polars as pl
import pytest

from keyjoint import Options, __version__
from keyjoint_report import pdf
from keyjoint_report.sheet import calculation_sheet
from tests.report.arithmetic import evaluate, slips, steps
from tests.report.cases import BY_MODE, EVERY_KIND, HOSTILE, SHA256, record_of, report_of, solved
from tests.support.command import keyjoint
from tests.support.joints import as_csv, slab
from tests.support.pdf_text import pages_of


@pytest.fixture
def path(tmp_path):
    return tmp_path / "report.pdf"


def printed(path, report):
    pdf.write_pdf(report, path)
    return pages_of(path)


def test_the_first_page_can_be_signed(path):
    joints = [EVERY_KIND[name] for name in ("key_shear", "sliding", "invalid", "not_covered", "no_load")]
    first, limits, *others = printed(path, report_of(solved(joints, dynamic=True), project="Block 7", dynamic=True))
    outcome = "4 of 5 rows do not pass: 1 invalid, 1 not covered, 1 with no load, 1 failing."
    facts = ("Block 7", "2026-03-09", "Variational method", "Dynamic", f"keyjoint {__version__}", SHA256)
    for words in (outcome, *facts, "Prepared", "Checked", *(joint["id"] for joint in joints)):
        assert words in first
    assert "inclined sections" in limits
    assert "None of those tests is a grouted key" in limits
    assert "key_depth_mm is 'deep'" in limits
    assert len(re.findall(r"Sheet \d+:", " ".join(others))) == 5


@pytest.mark.parametrize("mode", list(BY_MODE)[:5])
def test_the_numbers_on_paper_give_the_strength(path, mode):
    pages = " ".join(printed(path, report_of(solved([BY_MODE[mode]], method="variational"), method="variational")))
    title = mode.replace("_", " ")
    assert f"{title.capitalize()} weakest" in pages
    numbers, result = re.search(rf"Vertical: {title}.*?Strength ?V[^=]*=[^=]*=([^=]*)= ([\d.]+) kN", pages).groups()
    record = record_of(BY_MODE[mode], method="variational")
    assert float(result) == round(record["strength_kn"], 1)
    sheet = calculation_sheet(record, Options(method="variational"))
    assert slips(sheet) == []
    assert evaluate(numbers.strip()) in [evaluate(step["numbers"]) for step in steps(sheet) if step["formula"]]


def test_size_follows_the_designs_and_not_the_rows(path):
    def pages(rows):
        joints = [
            slab(id=f"J{row % 6}", load_case=f"LC{row}", key_depth_mm=60 + row % 2, shear_kn=100 + row / 10)
            for row in range(rows)
        ]
        return printed(path, report_of(solved(joints), batch_rows=100))

    few, many = pages(6), pages(600)
    assert len(few) == len(many)
    sheet = next(page for page in many if "Sheet 1:" in page)
    assert all(words in sheet for words in ("load case LC599", "300 pass", "J5, J3, J1"))


def test_past_the_limit_it_keeps_the_worst_and_says_what_it_left_out(path, monkeypatch):
    monkeypatch.setattr(pdf, "MAX_SHEETS", 2)
    shears = {"mild": 100, "worst": 900, "bad": 700, "worse": 800}
    joints = [
        slab(id=mark, key_depth_mm=70 + place, shear_kn=shear) for place, (mark, shear) in enumerate(shears.items())
    ]
    (note,) = pdf.write_pdf(report_of(solved(joints)), path)
    pages = pages_of(path)
    assert "worst 2 of 4 designs" in note
    assert "1 fail, 1 pass" in note
    assert note in pages[0]
    assert re.findall(r"Sheet \d+: (\w+)", " ".join(pages)) == ["worst", "worse"]


def test_a_selection_says_so_and_does_not_pose_as_the_governing_case(path):
    results = solved([slab(load_case="light"), slab(load_case="heavy", shear_kn=900)])
    first, _, sheet, *_ = printed(path, report_of(results, chosen=pl.col("verdict") == "pass"))
    assert "1 of 2 rows fails." in first
    assert "This report is a selection" in first
    assert re.search("Not this joint.s governing load case", sheet)

    first, _ = printed(path, report_of(results, chosen=pl.col("verdict") == "invalid"))
    assert "0 calculation sheets" in first


def test_a_pass_by_the_code_alone_is_no_clean_outcome(path):
    results = solved([EVERY_KIND["not_covered"]], method="en1992_2004")
    first, *others = printed(path, report_of(results, method="en1992_2004"))
    assert "fails or does not cover 1 row among the passes" in first
    assert "Pass by the code only" in next(page for page in others if "Sheet 1:" in page)


def test_a_result_of_another_solver_is_reported(path):
    results = solved([slab()]).with_columns(strength_kn=pl.lit(999.0))
    (note,) = pdf.write_pdf(report_of(results), path)
    assert "does not give the recorded result on 1 sheet" in note
    assert "Working" not in " ".join(pages_of(path))


@pytest.mark.parametrize("words", [*HOSTILE, "Стык Ґ-1 é ș ß ł"])
def test_users_text_prints_as_typed(path, words):
    joints = [slab(id=words, storey=words, load_case=words, **{words: words}), slab(concrete=words)]
    first, limits, *rest = printed(path, report_of(solved(joints), project=words, name=words, notes=[words]))
    sheet = next(page for page in rest if "Sheet 2:" in page)
    assert first.count(words) >= 3
    assert words in limits
    assert f"Sheet 2: {words}" in sheet
    assert f"{words}: {words}" in sheet


def test_very_long_text_leaves_the_signatures_on_the_first_page(path):
    long = "Ж" * 3000
    joints = [slab(id=f"{number}{long}", storey=long, load_case=long) for number in range(12)]
    assert "Signature" in printed(path, report_of(solved(joints), project=long, name=long))[0]


def test_a_script_without_an_embedded_font_gets_a_note(path):
    assert pdf.write_pdf(report_of(solved([slab(id="Стык")])), path) == []
    (note,) = pdf.write_pdf(report_of(solved([slab(id="接合")])), path)
    assert "font" in note


def test_the_command_writes_both_documents(tmp_path, path):
    (tmp_path / "joints.csv").write_text(as_csv([slab(section="square")]), encoding="utf-8")
    done = keyjoint("check", "joints.csv", "--out", path, "--out", "results.xlsx", "--project", "Block 7", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert "The one row passes." in pages_of(path)[0]
    assert (tmp_path / "results.xlsx").read_bytes().startswith(b"PK")
