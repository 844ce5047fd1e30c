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
