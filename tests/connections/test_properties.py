"""What holds for every connection."""

import math

import numpy as np
import pytest

import keyjoint
from keyjoint.joint_types import FIXES
from tests.connections.random_connections import others, planks
from tests.support.library import check_rows

PLANKS = planks(400, seed=1)
ROUNDING = 1 + 1e-9


def test_no_check_lets_a_rows_strength_exceed_its_keys():
    rows = [row for row in PLANKS + others(120, seed=2) if "section" in row and not row.get("support")]
    results = keyjoint.check(rows, fixes=False)
    is_covered = results["verdict"] != "not_covered"
    assert "invalid" not in results["verdict"]
    assert is_covered.sum() > 300
    assert (results["strength_kn"] <= results["keys_kn"])[is_covered].all()
    assert np.isnan(results["strength_kn"][np.isnan(results["keys_kn"])]).all()
    assert (
        results["utilisation"] * ROUNDING
        < np.abs([row["shear_kn"] for row in rows]) / np.maximum(results["keys_kn"], 1e-9)
    ).sum() == 0


@pytest.mark.parametrize(
    "stronger",
    [
        lambda row: {"web_mm": row["web_mm"] + 10},
        lambda row: {"core_fill_mm": (row["core_fill_mm"] or 120) + 100},
        lambda row: {"hanger_bars": f"{row['hanger_bars']}+4Ø6" if row["hanger_bars"] else "4Ø6"},
    ],
    ids=["web", "fill", "hangers"],
)
def test_more_never_weakens_a_plank(stronger):
    before, after = (keyjoint.check(rows, fixes=False) for rows in (PLANKS, [row | stronger(row) for row in PLANKS]))
    assert "invalid" not in after["verdict"]
    assert not (after["strength_kn"] * ROUNDING < before["strength_kn"]).any()
    assert not (after["utilisation"] > before["utilisation"] * ROUNDING).any()
    assert (after["verdict"][before["verdict"] == "pass"] == "pass").all()
    assert (after["strength_kn"] > before["strength_kn"]).sum() > 10


def test_each_fix_alone_makes_every_check_of_every_load_case_pass():
    joints = PLANKS + others(80, seed=3)
    cases = [[joint, joint | {"shear_kn": -0.4 * joint["shear_kn"]}] for joint in joints]
    results = check_rows([case for both in cases for case in both])[::2]
    fixed, counts = [], dict.fromkeys(FIXES, 0)
    for both, result in zip(cases, results, strict=True):
        for name, fix in FIXES.items():
            if (value := result[name]) is None or (isinstance(value, float) and math.isnan(value)):
                continue
            counts[name] += 1
            for case in both:
                is_floor = fix.column == "compression_kn"
                fixed.append(case | {fix.column: max(value, case.get(fix.column) or 0) if is_floor else value})
    assert min(counts.values()) > 0, counts
    assert [(each["id"], each["message"]) for each in check_rows(fixed, fixes=False) if each["verdict"] != "pass"] == []


def test_a_failing_check_always_says_what_would_help():
    failing = [
        each for each in check_rows(PLANKS, fixes=False) if each["failure_mode"] in ("web_tension", "web_shear", "tie")
    ]
    assert len(failing) > 200
    assert [bool(each["message"]) for each in failing] == [each["verdict"] == "fail" for each in failing]


def test_a_stronger_infill_is_no_fix_for_a_plank_of_unknown_concrete():
    weak = [row | {"precast_concrete": None, "tie_kn_m": None} for row in PLANKS]
    by_webs = [
        each for each in check_rows(weak) if each["verdict"] == "fail" and each["failure_mode"].startswith("web")
    ]
    assert len(by_webs) > 100
    assert {each["fix_concrete"] for each in by_webs} == {None}
