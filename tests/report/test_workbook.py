"""The workbook, read back by another library."""

import tracemalloc
import zipfile
from dataclasses import replace

import openpyxl
import polars as pl
import pytest

from keyjoint import FIELDS
from keyjoint_report import workbook
from tests.report.cases import EVERY_KIND, HOSTILE, SHA256, report_of, solved, solved_file
from tests.support.joints import slab

LOAD_CASES = [
    slab(id="A", load_case="light", shear_kn=100),
    slab(id="B", load_case="light", shear_kn=90),
    slab(id="A", load_case="heavy", shear_kn=900),
    slab(id="B", load_case="heavy", shear_kn=190),
    slab(id="C", load_case="lost", shear_kn=None),
]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "results.xlsx"


def written(path, report):
    workbook.write_workbook(report, path)
    return openpyxl.load_workbook(path)


def records(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


def texts(sheet):
    return [cell for row in sheet.values for cell in row if isinstance(cell, str)]


def test_every_result_is_there_and_numbers_are_numbers(path):
    results = solved(list(EVERY_KIND.values()))
    book = written(path, report_of(results, batch_rows=4))
    assert book.sheetnames == ["Summary", "Governing", "Results", "Problems", "Groups", "Bars", "Site", "Legend"]
    expected = results.drop("unreadable_cells").to_dicts()
    expected[-1]["key_depth_mm"] = "deep"
    for found, row in zip(records(book["Results"]), expected, strict=True):
        assert found == {
            name: pytest.approx(cell, rel=1e-15) if type(cell) is float else cell for name, cell in row.items()
        }


def test_governing_cases_and_problems(path):
    book = written(path, report_of(solved(LOAD_CASES), batch_rows=2))
    assert [(row["id"], row["load_case"]) for row in records(book["Governing"])] == [
        ("A", "heavy"),
        ("B", "heavy"),
        ("C", "lost"),
    ]
    assert [(row["id"], row["verdict"]) for row in records(book["Problems"])] == [("A", "fail"), ("C", "no_load")]
    summary = {row[0]: row[1:3] for row in book["Summary"].values}
    assert (summary["Pass"], summary["Fail"], summary["No load"], summary["All"]) == ((3, 1), (1, 1), (1, 1), (5, 3))
    assert summary["Its SHA-256"][0] == SHA256


def test_a_pass_by_the_code_alone_is_a_problem_in_words(path):
    results = solved([EVERY_KIND["not_covered"], slab()], method="en1992_2004")
    book = written(path, report_of(results, method="en1992_2004"))
    (problem,) = records(book["Problems"])
    assert (problem["id"], problem["verdict"]) == ("not_covered", "pass")
    assert "as seriously as a failure" in problem["message"]
    assert "Pass by the code only" in texts(book["Summary"])


def test_headers_are_frozen_and_filterable_and_each_verdict_has_its_colour(path):
    book = written(path, report_of(solved(list(EVERY_KIND.values()))))
    for sheet in (book[name] for name in ("Governing", "Results", "Problems", "Legend")):
        assert sheet.freeze_panes.endswith("2")
        assert sheet.auto_filter.ref == sheet.dimensions
    (verdicts,) = [column[1:] for column in book["Results"].columns if column[0].value == "verdict"]
    colours = {(cell.value, cell.fill.fgColor.rgb) for cell in verdicts}
    # A pass with a point open has a colour of its own.
    assert (len(dict(colours)), len(colours), len({colour for _, colour in colours})) == (5, 6, 6)


def test_the_legend_explains_every_column_with_its_unit(path):
    book = written(path, report_of(solved([slab(remark="x")])))
    legend = {row["Name"]: row for row in records(book["Legend"])}
    assert all(legend[name]["Meaning"] for name in [*records(book["Results"])[0], *FIELDS])
    assert (legend["key_depth_mm"]["Unit"], legend["strength_kn"]["Unit"]) == ("mm", "kN")


@pytest.mark.parametrize(("limit", "sizes"), [(2, [2, 2, 1]), (4, [4, 1]), (5, [5])])
def test_rows_past_the_limit_go_on_further_sheets(path, monkeypatch, limit, sizes):
    monkeypatch.setattr(workbook, "ROWS_IN_A_SHEET", limit)
    notes = workbook.write_workbook(report_of(solved(LOAD_CASES), batch_rows=3), path)
    book = openpyxl.load_workbook(path)
    names = ["Results", "Results 2", "Results 3"][: len(sizes)]
    assert book.sheetnames[-5 - len(sizes) : -4] == [*names, "Problems"]
    assert [len(records(book[name])) for name in names] == sizes
    assert [row["index"] for name in names for row in records(book[name])] == [1, 2, 3, 4, 5]
    assert all(book[name].auto_filter.ref == book[name].dimensions for name in names)
    assert all(book[name].print_title_rows for name in names)
    assert any("Results" in note for note in notes) == (len(sizes) > 1)


def test_users_text_stays_text(path):
    marks = [*HOSTILE, "http://example.org/x", "007", "Стык é"]
    joints = [slab(id=mark, storey=mark, **{"=1+1": mark}) for mark in marks] + [slab(shear_kn="=A1")]
    book = written(path, report_of(solved(joints), name="=name.csv", notes=["=note"], project="=project"))
    rows = records(book["Results"])
    assert [(row["id"], row["storey"], row["=1+1"]) for row in rows[:-1]] == [(mark,) * 3 for mark in marks]
    assert rows[-1]["shear_kn"] == "=A1"
    assert {"=name.csv", "=note", "=project", *marks} <= set(texts(book["Summary"]))
    with zipfile.ZipFile(path) as archive:
        markup = b"".join(archive.read(name) for name in archive.namelist() if "worksheets/" in name)
    assert b"<f>" not in markup
    assert b"<f " not in markup
    assert b"hyperlink" not in markup


def test_text_past_excels_limit_is_reported(path):
    results = solved([slab(remark="x")]).with_columns(remark=pl.lit("x" * 40_000))
    assert workbook.write_workbook(report_of(results), path) == [
        "In the workbook, text was cut to Excel's limit in 1 cell."
    ]


def test_an_empty_selection_keeps_the_headers_and_says_what_it_is(path):
    book = written(path, report_of(solved(LOAD_CASES), chosen=pl.col("id") == "none"))
    assert records(book["Results"]) == []
    assert "verdict" in texts(book["Results"])
    assert any("selection of 0 rows" in words for words in texts(book["Summary"]))


def test_it_can_be_checked_again_as_a_schedule(path):
    results = solved([*EVERY_KIND.values(), slab(id="=SUM(1;2)")])
    workbook.write_workbook(report_of(results), path)
    again = solved_file(path, sheet="Results")
    compared = ["id", "verdict", "strength_kn", "message"]
    assert again.select(compared).equals(results.select(compared))


def test_it_takes_one_pass_and_memory_does_not_grow_with_the_rows(path):
    results = solved([slab(id=f"J{number}") for number in range(50)])

    def peak(batches):
        once = iter([results] * batches)
        tracemalloc.start()
        workbook.write_workbook(replace(report_of(results), batches=lambda: once), path)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(2) * 1.5 > peak(20)
    assert openpyxl.load_workbook(path)["Results"].max_row == 1 + 50 * 20
