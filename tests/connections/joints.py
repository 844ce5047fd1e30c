"""A joint of each type that an engineer would build. Each passes with nothing left open."""

from tests.schedule.files import text

PLANK = {
    "id": "P1",
    "joint_type": "plank_end",
    "section": "round",
    "key_height_mm": 150,
    "key_depth_mm": 75,
    "keys_across": 6,
    "cores": 6,
    "web_mm": 40,
    "plank_thickness_mm": 220,
    "plank_width_mm": 1200,
    "concrete": "C25/30",
    "precast_concrete": "C45/55",
    "prestress_mpa": 5,
    "bars": "1Ø8",
    "steel": "B500B",
    "core_fill_mm": 400,
    "shear_kn": 40,
}
GIRDER = {
    "id": "G1",
    "joint_type": "girder_end",
    "section": "rectangular",
    "key_height_mm": 120,
    "key_width_mm": 400,
    "key_depth_mm": 45,
    "keys_along": 3,
    "concrete": "C25/30",
    "bars": "2Ø12",
    "steel": "B500B",
    "top_bars": "3Ø20",
    "bottom_bars": "2Ø16",
    "lever_arm_mm": 400,
    "shear_kn": 150,
    "moment_knm": 120,
}
WALL = {
    "id": "W1",
    "joint_type": "wall",
    "section": "rectangular",
    "key_height_mm": 150,
    "key_width_mm": 120,
    "key_depth_mm": 30,
    "seam_width_mm": 100,
    "key_pitch_mm": 300,
    "joint_length_mm": 3000,
    "concrete": "C30/37",
    "steel": "B500B",
    "loops": "Ø8@300",
    "loop_bend_mm": 60,
    "loop_overlap_mm": 100,
    "locking_bar": "1Ø12",
    "shear_kn": 120,
}
DEVICE = {
    "id": "D1",
    "joint_type": "proprietary",
    "product": "Loop box, maker's table 4",
    "units": 6,
    "declared_shear_kn": 14.5,
    "declared_horizontal_kn": 3.2,
    "declared_tension_kn": 6,
    "shear_kn": 50,
}
OF_EACH_TYPE = [PLANK, GIRDER, WALL, DEVICE]

# A joint for each kind of sheet that the types give.
_VARIED = {
    "web_tension": PLANK | {"shear_kn": 60, "spalling_mpa": 0.3, "compression_kn": 10},
    "web_shear": PLANK | {"shear_kn": 90, "hanger_bars": "8Ø6", "prestress_mpa": None},
    "tie": PLANK | {"tie_kn_m": 70, "core_fill_mm": 150, "bar_anchorage_mm": 500, "bar_end": "welded"},
    "cantilever": PLANK | {"moment_knm": 14, "top_bars": "3Ø8", "lever_arm_mm": 170},
    "plank_keys": PLANK | {"plank_hanging_kn": 300, "plank_shear_kn": 300, "shear_kn": 200, "shear_horizontal_kn": 30},
    "oval_cores": PLANK | {"section": "oval", "key_width_mm": 110, "cores": 7, "shear_kn": -30, "compression_kn": 9},
    "flat_cores": PLANK | {"section": "oval", "key_height_mm": 110, "key_width_mm": 150, "precast_concrete": None},
    "square_cores": PLANK | {"section": "square", "end_width_mm": "700+450"},
    "lying": PLANK | {"support": "bearing", "bars": None, "key_depth_mm": 100},
    "lying_apart": PLANK | {"support": "bearing", "bars": None, "compression_kn": -5},
    "no_web": PLANK | {"joint_type": None, "web_mm": None, "core_fill_mm": None},
    "plank_no_load": PLANK | {"shear_kn": None},
    "girder": GIRDER | {"moment_knm": 211},
    "girder_keys": GIRDER | {"shear_kn": 280, "key_pitch_mm": 200},
    "no_bottom_bars": GIRDER | {"moment_knm": -40, "bottom_bars": None, "shear_kn": None},
    "wall": WALL,
    "wall_lens": WALL | {"loop_overlap_mm": 50, "locking_bar": "1Ø10", "shear_horizontal_kn": 20},
    "wall_legs": WALL | {"loops": "Ø6@600", "bar_anchorage_mm": 150, "concrete": "C60/75"},
    "wall_unlocked": WALL | {"locking_bar": None},
    "wall_bars": WALL | {"loops": None, "locking_bar": None, "bars": "2Ø8"},
    "device": DEVICE | {"shear_horizontal_kn": 4, "compression_kn": -3},
    "device_not_covered": DEVICE | {"declared_tension_kn": None, "compression_kn": -3},
    "device_no_load": DEVICE | {"shear_kn": None},
}
VARIED = {name: joint | {"id": name} for name, joint in _VARIED.items()}


def as_csv(*joints):
    """With the columns that any of them fills."""
    names = list({name: None for joint in joints for name, cell in joint.items() if cell is not None})
    return text([names, *([joint.get(name) for name in names] for joint in joints)])
