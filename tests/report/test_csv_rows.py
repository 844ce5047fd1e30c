"""Text in CSV, read back by Python's own reader."""

import csv
import io

import polars as pl
import pytest

from keyjoint_report.csv_and_json import csv_rows

FORMULAS = [
    start + "A1" for start in ("=", "+", "-", "@", "＝", "＋", "－", "＠", "\t", "\r", "\n", " =", "\xa0=", "'=")
]


@pytest.mark.parametrize("others", [["A", "zz"], ["0", "99"], ["1", "b"], ["", "b"], ["a", "я"], ["-1", "2"], [None]])
def test_one_formula_is_guarded_whatever_else_its_column_holds(others):
    columns = {f"column {number}": [*others, formula, *others] for number, formula in enumerate(FORMULAS)}
    written = csv.reader(io.StringIO(csv_rows(pl.DataFrame(columns)).decode(), newline=""))
    plain = [[other or ""] * len(FORMULAS) for other in others]
    assert list(written) == [*plain, [f"'{formula}" for formula in FORMULAS], *plain]
