"""CSV, read back by Python's own reader."""

import csv
import io

import polars as pl
import pytest

from keyjoint_report.csv_and_json import csv_pieces, csv_rows

FORMULAS = [
    start + "A1" for start in ("=", "+", "-", "@", "＝", "＋", "－", "＠", "\t", "\r", "\n", " =", "\xa0=", "'=")
]


@pytest.mark.parametrize("others", [["A", "zz"], ["0", "99"], ["1", "b"], ["", "b"], ["a", "я"], ["-1", "2"], [None]])
def test_one_formula_is_guarded_whatever_else_its_column_holds(others):
    columns = {f"column {number}": [*others, formula, *others] for number, formula in enumerate(FORMULAS)}
    written = csv.reader(io.StringIO(csv_rows(pl.DataFrame(columns)).decode(), newline=""))
    plain = [[other or ""] * len(FORMULAS) for other in others]
    assert list(written) == [*plain, [f"'{formula}" for formula in FORMULAS], *plain]


def batch(first, height):
    return pl.DataFrame({"index": range(first, first + height)}).with_columns(unreadable_cells=pl.lit(None, pl.String))


@pytest.mark.parametrize("heights", [[0], [3], [50_000, 1], [50_000, 1, 0, 20_000, 2]])
def test_pieces_keep_their_order_though_a_later_one_is_written_sooner(heights):
    batches = (batch(sum(heights[:place]), height) for place, height in enumerate(heights))
    assert b"".join(csv_pieces(batches)).decode().split() == ["index", *map(str, range(sum(heights)))]


def test_a_batch_that_cannot_be_loaded_is_an_error_and_no_shorter_file():
    def batches():
        yield batch(0, 3)
        raise LookupError

    with pytest.raises(LookupError):
        list(csv_pieces(batches()))


@pytest.mark.parametrize("unreadable", [None, '{"shear_kn": "=A1"}'])
@pytest.mark.parametrize(
    "written", [["159", "0"], ["159", "-0"], ["-25", "3"], ["0.1", "7"], ["1e+16", "2"], ["-1e-7", "2"], ["", ""]]
)
def test_an_input_number_is_as_short_as_it_can_be_and_only_text_is_guarded(written, unreadable):
    numbers = pl.Series([*(float(text) if text else None for text in written), None], dtype=pl.Float64)
    typed = pl.Series([None, None, unreadable], dtype=pl.String)
    results = pl.DataFrame({"index": [1, 2, 3], "shear_kn": numbers, "unreadable_cells": typed})
    rows = csv.DictReader(io.StringIO(b"".join(csv_pieces([results])).decode()))
    assert [row["shear_kn"] for row in rows] == [*written, "'=A1" if unreadable else ""]
