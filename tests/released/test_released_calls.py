"""Programs that reach into the solver, as earlier releases let them."""

import warnings

import numpy as np
import pytest

from keyjoint import Options, check
from tests.support.joints import SLAB

with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
    from keyjoint.fixes.compression import least_compression
    from keyjoint.fixes.design import least_bars, lowest_class, nearest_depth, seek_bars
    from keyjoint.fixes.trials import side_by_side
    from keyjoint.inputs.validation import validate
    from keyjoint.judging.result_fields import solve_joints

    from keyjoint.fixes.cases import Cases
    from keyjoint.inputs.tables import as_table
    from keyjoint.joints import Joints

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

FIRST_FIELDS = """
    height width depth is_round is_oval face_angle seam_width keys_across keys_along joint_area fck fcd fctd
    concrete_factor precast_fcd is_lightweight upper_area lower_area upper_level lower_level fyd is_spatial compression
    compression_level shear shear_horizontal has_load
"""


def joints_of(row):
    return validate(as_table([row])[0], 1, Options(), {}).joints


def test_joints_can_be_made_from_the_released_fields_alone():
    made = joints_of(SLAB | {"keys_along": 3, "precast_concrete": "C16/20"})
    given = {name: getattr(made, name) for name in FIRST_FIELDS.split()}
    solved, expected = (solve_joints(joints=each, options=Options()) for each in (Joints(**given), made))
    assert solved["variational_kn"] == expected["variational_kn"]
    assert 0 < solved["tooth_shear_kn"] <= expected["tooth_shear_kn"]


def test_joints_that_a_program_changes_in_place_are_solved_as_they_now_are():
    changed, expected = (joints_of(SLAB | {"keys_across": count}) for count in (7, 3))
    solve_joints(changed, Options())
    changed.keys_across[:] = 3
    assert solve_joints(changed, Options())["strength_kn"] == solve_joints(expected, Options())["strength_kn"]


def test_each_search_for_a_fix_can_still_be_called_alone():
    failing = SLAB | {"shear_kn": 345}
    cases = Cases(joints_of(failing), np.array([True]), np.array([1]), Options())
    found = [search(cases)[0] for search in (least_bars, lowest_class, least_compression, nearest_depth)]
    assert found == [
        check([failing])[f"fix_{name}"][0] for name in ("bars", "concrete", "compression_kn", "key_depth_mm")
    ]

    assert side_by_side({"bars": seek_bars(cases)})["bars"][0] == found[0]

    def with_shear(rows, shear):
        return rows.having(shear=shear)

    assert cases.first_passing(with_shear, np.array([[9e6, np.nan, 1e3, 0]])) == 1e3
    assert cases.utilisation(with_shear, np.array([0]), np.array([345e3])) == check([failing])["utilisation"]
