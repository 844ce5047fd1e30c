"""Which designs get a sheet, against a plain count of the same rows."""

import random
from collections import Counter
from dataclasses import replace

import pytest

from keyjoint_checking.results import as_records
from keyjoint_report.pdf.sheet_groups import MAX_MARKS, choose_designs
from tests.report.cases import report_of, solved
from tests.support.joints import slab


@pytest.fixture(scope="module")
def results():
    draw = random.Random(4)
    joints = [
        slab(
            id=f"J{draw.randrange(40)}",
            section="square",
            key_depth_mm=40 + draw.randrange(12),
            shear_kn=draw.uniform(50, 600),
        )
        for _ in range(200)
    ]
    return solved(joints, fixes=False)


@pytest.mark.parametrize("most", [100, 12, 4])
@pytest.mark.parametrize("batch_rows", [9, 1000])
def test_the_worst_designs_are_kept_with_all_their_rows(results, most, batch_rows):
    report, calls = report_of(results, batch_rows=batch_rows), []
    choice = choose_designs(replace(report, batches=lambda: calls.append(1) or report.batches()), most, 10)

    by_depth = {}
    for record in sorted(as_records(results), key=lambda record: -record["utilisation"]):
        by_depth.setdefault(record["key_depth_mm"], []).append(record)
    assert choice.left_out == max(12 - most, 0)
    assert len(calls) == 1, "the results are fetched once, even where designs are dropped"
    for design, rows in zip(choice.designs, list(by_depth.values())[:most], strict=True):
        assert design.governing == rows[0]
        assert +Counter(design.counts) == Counter(row["verdict"] for row in rows)
        failing = {row["id"] for row in rows if row["verdict"] == "fail"}
        assert design.marks == [(mark, mark in failing) for mark in dict.fromkeys(row["id"] for row in rows)]


def test_invalid_rows_neither_hide_a_failure_nor_crowd_it_out():
    joints = [slab(key_depth_mm=30 + number, shear_kn="?") for number in range(8)] + [
        slab(key_depth_mm=30, shear_kn=900)
    ]
    choice = choose_designs(report_of(solved(joints), batch_rows=3), 4, 2)
    assert [design.governing["verdict"] for design in choice.designs] == ["invalid", "invalid", "fail"]
    assert +Counter(choice.designs[-1].counts) == {"invalid": 1, "fail": 1}
    assert (choice.left_out, len(choice.invalid_rows)) == (6, 8)


def test_a_design_with_a_lost_load_comes_before_passes_and_shows_its_loaded_row():
    joints = [slab(shear_kn=300), slab(key_depth_mm=60, shear_kn=None), slab(key_depth_mm=60, shear_kn=10)]
    first, second = choose_designs(report_of(solved(joints)), 10, 10).designs
    assert (first.governing["shear_kn"], first.counts["no_load"]) == (10, 1)
    assert second.governing["verdict"] == "pass"


def test_marks_are_capped_and_users_columns_may_have_any_name():
    joints = [slab(id=f"J{number}", rank="r", cells="c", mark="m", result="x") for number in range(MAX_MARKS + 1)]
    (design,) = choose_designs(report_of(solved(joints), batch_rows=40), 10, 10).designs
    assert (len(design.marks), design.has_more_marks, design.governing["rank"]) == (MAX_MARKS, True, "r")
