"""The reference connections, whose right_* columns come from a separate implementation of the rules."""

import math

import pytest

from keyjoint.joint_types import CHECKS
from tests.support.library import check_rows
from tests.support.reference import reference_rows

ROWS = reference_rows("connections.csv")
ANSWERS = [name for name in ROWS[0] if name.startswith("right_") and name != "right_governs"]


@pytest.fixture(scope="module")
def results():
    return check_rows(ROWS, fixes=False)


@pytest.mark.parametrize("answer", ANSWERS)
def test_every_value_is_within_a_thousandth(results, answer):
    expected = [float(row[answer] or math.nan) for row in ROWS]
    assert [each[answer.removeprefix("right_")] for each in results] == pytest.approx(expected, rel=1e-3, nan_ok=True)


def test_the_right_link_governs(results):
    governing = [each["failure_mode"] if each["failure_mode"] in CHECKS else "keys" for each in results]
    assert governing == [row["right_governs"] for row in ROWS]


def test_the_strength_is_the_least_vertical_one(results):
    for row, result in zip(ROWS, results, strict=True):
        vertical = [
            float(row[f"right_{name}_kn"]) for name in ("keys", "web_tension", "web_shear") if row[f"right_{name}_kn"]
        ]
        expected = min(vertical) if vertical else float(row["units"]) * float(row["declared_shear_kn"])
        assert result["strength_kn"] == pytest.approx(expected, rel=1e-3)


def test_the_modes_stay_near_the_limit_analysis_of_shallow_keys_and_seams():
    """The manual's figures, from finite elements that can fail on any section."""
    rows = reference_rows("bounds.csv")
    ratios = [each["strength_kn"] / float(each["right_upper_kn"]) for each in check_rows(rows, fixes=False)]
    assert (len(rows), sum(0.755 <= ratio < 1.065 for ratio in ratios)) == (30, 25)
