"""The parts of a job's summary that the pages draw."""

import statistics

import numpy as np
import polars as pl
import pytest

from keyjoint.joint_types import CHECKS
from keyjoint_report.summary.distributions import against_code, over_code, utilisation_histogram


def test_a_bin_holds_its_upper_edge_and_no_strength_is_in_the_last():
    used = [0.0, 0.1, 0.3, 1.0, np.nextafter(1, 2), 2.0, 2.5, None, None, None]
    verdicts = ["pass"] * 4 + ["fail"] * 4 + ["invalid", "no_load"]
    bins = utilisation_histogram(pl.DataFrame({"utilisation": used, "verdict": verdicts}), np.arange(10) == 2)
    assert [tuple(each.values()) for each in bins if each["total"]] == [
        (None, 0.1, 2, 0),
        (0.2, 0.3, 1, 1),
        (0.9, 1.0, 1, 0),
        (1.0, 1.1, 1, 0),
        (1.9, 2.0, 1, 0),
        (2.0, None, 2, 0),
    ]


def test_the_spread_leaves_out_rows_with_no_ratio():
    rows = pl.DataFrame(
        {
            "variational_kn": [900.0, 50, 100, 400, 200, 100, 0, None, 30],
            "calibrated_kn": [300.0, 70, 150, 500, 250, 150, 0, None, 40],
            "governing_method": ["calibrated"] + ["variational"] * 8,
            "en1992_2004_kn": [100.0, 100, 100, 100, 100, 0, 0, 100, 100],
            "failure_mode": ["key_shear"] * 6 + ["separation", None, "bearing"],
        }
    )
    spreads = against_code(rows.with_columns(over_code()))["by_failure_mode"]
    assert [tuple(each.values()) for each in spreads] == [
        ("key_shear", 5, 1, 0.5, 1, 2, 3, 4),
        ("bearing", 1, 1, 0.3, 0.3, 0.3, 0.3, 0.3),
    ]


def test_a_jobs_summary_agrees_with_its_rows(rest, tower):
    summary, rows = rest.read(tower["links"]["summary"]), tower["rows"]
    for each in summary["utilisation_histogram"]:
        over, up_to = each["over"] or -1, each["up_to"] or np.inf
        assert each["total"] == sum(over < float(row["utilisation"]) <= up_to for row in rows)
    spreads = summary["against_code"]["by_failure_mode"]
    assert {each["failure_mode"] for each in spreads} == {row["failure_mode"] for row in rows} - set(CHECKS)
    for each in spreads:
        of_mode = [row for row in rows if row["failure_mode"] == each["failure_mode"]]
        lower = [min(float(row["variational_kn"]), float(row["calibrated_kn"])) for row in of_mode]
        ratios = [kn / float(row["en1992_2004_kn"]) for kn, row in zip(lower, of_mode, strict=True)]
        assert (each["lowest"], each["highest"]) == pytest.approx((min(ratios), max(ratios)), rel=1e-5)
        assert statistics.median_low(ratios) - 1e-5 <= each["median"] <= statistics.median_high(ratios) + 1e-5
        assert each["below_code"] == sum(ratio < 1 for ratio in ratios)
