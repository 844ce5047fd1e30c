"""What cannot be built, or contradicts its own row, is invalid, and its neighbours are not."""

import pytest

import keyjoint
from tests.connections.joints import DEVICE, GIRDER, OF_EACH_TYPE, PLANK, WALL
from tests.support.joints import slab
from tests.support.library import check_rows

FAULTS = [
    (PLANK, {"joint_type": "column"}, "joint_type is 'column': use one of key, plank_end"),
    (PLANK, {"plank_thickness_mm": None}, "plank_thickness_mm is empty"),
    (PLANK, {"plank_thickness_mm": 150}, "does not fit in a plank 150 mm thick"),
    (PLANK, {"web_mm": None}, "web_mm is empty"),
    (PLANK, {"web_mm": None, "key_pitch_mm": 150}, "leaves no web"),
    (PLANK, {"key_pitch_mm": 180}, "leaves only 30 mm"),
    (PLANK, {"web_mm": 80}, "plank_width_mm is 1200: 6 cores"),
    (PLANK, {"end_width_mm": 600}, "end_width_mm is 600: 6 cores"),
    (PLANK, {"end_width_mm": 1500}, "more than plank_width_mm"),
    (PLANK, {"end_width_mm": "1200+nan"}, "pieces such as 400+350"),
    (PLANK, {"cores": 5}, "a core holds one key"),
    (PLANK, {"keys_along": 2}, "one row of cores"),
    (PLANK, {"core_fill_mm": 50}, "the key alone fills 75 mm"),
    (PLANK, {"bars": None, "bars_mm2": 50}, "needs the bars' diameter"),
    (PLANK, {"hanger_bars": "Ø6@100"}, "no spacing"),
    (PLANK, {"hanger_bars": "2Ø40"}, "do not fit in a web"),
    (PLANK, {"hanger_bars": "4R6"}, "mild"),
    (PLANK, {"bars": None, "steel": None, "hanger_bars": "4Ø6"}, "need a strength"),
    (PLANK, {"top_bars": "2Ø8", "lever_arm_mm": 250}, "less than the plank's thickness"),
    (PLANK, {"joint_type": None, "web_mm": None, "plank_width_mm": None, "tie_kn_m": 20}, "plank_width_mm is empty"),
    (PLANK, {"support": "wall"}, "use one of keys, bearing, trimmer"),
    (PLANK, {"loops": "Ø8@300"}, "only joint_type wall reads it"),
    (GIRDER, {"lever_arm_mm": None}, "lever_arm_mm is empty"),
    (GIRDER, {"hanger_bars": "4Ø8"}, "only joint_type plank_end reads it"),
    (WALL, {"keys_along": 20}, "20 in line take 5,850 mm"),
    (WALL, {"joint_length_mm": 100, "loops": None}, "1 in line take 150 mm"),
    (WALL, {"joint_length_mm": None}, "joint_length_mm is empty"),
    (WALL, {"seam_width_mm": None}, "seam_width_mm is empty"),
    (WALL, {"key_pitch_mm": None}, "keys_along is empty"),
    (WALL, {"bars": "2Ø8"}, "in place of bars"),
    (WALL, {"loops": "10Ø8"}, "one diameter at one spacing"),
    (WALL, {"loops": "Ø8@300+Ø6@200"}, "one diameter at one spacing"),
    (WALL, {"loops": "Ø8@4000"}, "more than joint_length_mm"),
    (WALL, {"loop_overlap_mm": None}, "proprietary"),
    (WALL, {"loop_overlap_mm": 161}, "which give 160 mm"),
    (WALL, {"loop_bend_mm": 12}, "bent so tightly"),
    (WALL, {"loop_gap_mm": 290}, "closer together"),
    (WALL, {"top_bars": "2Ø12"}, "this is wall"),
    (DEVICE, {"product": None}, "product is empty"),
    (DEVICE, {"units": None}, "units is empty"),
    (DEVICE, {"units": 2.5}, "whole number"),
    (DEVICE, {"units": None, "unit_spacing_mm": 400}, "joint_length_mm is empty"),
    (DEVICE, {"units": None, "unit_spacing_mm": 400, "joint_length_mm": 300}, "has no device"),
    (DEVICE, {"unit_spacing_mm": 400, "joint_length_mm": 1000}, "do not fit"),
    (DEVICE, {"key_depth_mm": 30}, "this is proprietary"),
    (slab(), {"keys_along": 20, "key_pitch_mm": 300, "joint_length_mm": 3000}, "do not fit"),
    (slab(), {"keys_along": 20, "joint_length_mm": 3000}, "take 3,180 mm"),
]


@pytest.mark.parametrize(("joint", "changes", "words"), FAULTS, ids=[words for *_, words in FAULTS])
def test_the_message_names_the_cause(joint, changes, words):
    *others, faulty = check_rows([*OF_EACH_TYPE, joint | changes | {"id": "faulty"}])
    assert faulty["verdict"] == "invalid"
    assert words in faulty["message"]
    assert {each["verdict"] for each in others} == {"pass"}


@pytest.mark.parametrize(
    ("joint", "slip"), [(PLANK, "spaling_mpa"), (PLANK, "tie_kn"), (slab(), "moment_kNm"), (slab(), "bending_knm")]
)
def test_a_slip_in_a_name_that_could_let_a_joint_pass_is_refused(joint, slip):
    with pytest.raises(keyjoint.InputError, match=slip):
        keyjoint.check([joint | {slip: 1}])


def test_a_programs_own_columns_may_look_like_those_of_a_type_that_it_does_not_use():
    own = {"unit": "A", "core": "north", "products": "x", "loop": 3}
    assert check_rows([slab(**own)])[0].items() >= own.items()
