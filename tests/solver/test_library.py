"""What goes into keyjoint.check, and what comes out."""

import subprocess
import sys

import numpy as np
import polars as pl
import pytest

import keyjoint
from tests.support.joints import slab
from tests.support.library import check_one

SHEARS = [100.0, None, 900.0]
ROWS = [slab(shear_kn=shear) for shear in SHEARS]


@pytest.mark.parametrize(
    "joints",
    [
        pytest.param(iter(ROWS), id="iterator"),
        pytest.param(
            [{name: "" if cell is None else str(cell) for name, cell in row.items()} for row in ROWS], id="text"
        ),
        pytest.param({name: [row[name] for row in ROWS] for name in ROWS[0]}, id="columns"),
        pytest.param(slab(shear_kn=SHEARS), id="single values"),
        pytest.param(slab(shear_kn=np.ma.masked_equal([100, 0, 900], 0)), id="masked array"),
        pytest.param(pl.DataFrame(ROWS), id="polars"),
    ],
)
def test_every_shape_of_input_gives_the_same_results(joints):
    results, expected = keyjoint.check(joints), keyjoint.check(ROWS)
    assert results["verdict"].tolist() == ["pass", "no_load", "fail"]
    for name in keyjoint.FIELDS:
        np.testing.assert_array_equal(results[name], expected[name], err_msg=name)


def test_results_are_the_input_columns_and_then_every_field():
    results = keyjoint.check(ROWS)
    assert list(results) == [*ROWS[0], *keyjoint.FIELDS]
    assert results["index"].tolist() == [1, 2, 3]


def test_no_joints_give_empty_columns():
    assert {name: len(values) for name, values in keyjoint.check([]).items()} == dict.fromkeys(keyjoint.FIELDS, 0)


@pytest.mark.parametrize("mark", ["007", "NA", "2E3", "=A1"])
def test_marks_and_other_columns_come_back_as_given(mark):
    result = check_one(slab(id=mark, drawing=mark))
    assert (result["id"], result["drawing"], result["verdict"]) == (mark, mark, "pass")


def test_a_result_submitted_again_is_solved_anew():
    stale = check_one(slab()) | {"shear_kn": 900}
    assert (stale["verdict"], check_one(stale)["verdict"]) == ("pass", "fail")


def test_the_callers_arrays_are_left_alone():
    shear = np.array([-900.0, 2e9])
    keyjoint.check(slab(shear_kn=shear))
    assert shear.tolist() == [-900, 2e9]


def test_checking_loads_no_package_but_numpy():
    script = (
        "import sys; before = set(sys.modules); import keyjoint; "
        f"keyjoint.check([{slab(shear_kn=900)!a}]); "
        "print(*sorted({name.split('.')[0] for name in set(sys.modules) - before} - sys.stdlib_module_names))"
    )
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert loaded.split() == ["keyjoint", "numpy"]


def test_a_slip_in_one_joint_is_refused_though_another_has_the_name_right():
    with pytest.raises(keyjoint.InputError, match="did you mean compression_level"):
        keyjoint.check([slab(compression_level=1), slab(compresion_level=1)])


def test_an_option_may_be_one_of_numpys_numbers():
    numpy, plain = (keyjoint.check([slab()], gamma_model=two)["strength_kn"] for two in (np.int64(2), 2))
    assert numpy == plain < keyjoint.check([slab()])["strength_kn"]
    assert type(keyjoint.Options(gamma_model=np.int64(2)).gamma_model) is int


def test_a_design_reads_a_force_in_both_senses():
    details = {"high": {"cost": 1, "bar_level": 0.9}, "middle": {"cost": 2, "bar_level": 0.5}}
    joint = slab(bars="2Ø10", compression_kn=0)
    down, up = (keyjoint.check([joint | {"bar_level": 0.9, "shear_kn": sign}])["strength_kn"][0] for sign in (1, -1))
    shear = 1.05 * up
    assert shear < down
    one_way, both = (keyjoint.design([joint | {"shear_kn": each}], details).results for each in (shear, f"±{shear}"))
    assert (one_way["detail"].tolist(), both["detail"].tolist()) == (["high"], ["middle"])
    assert both["verdict"].tolist() == ["pass"]
