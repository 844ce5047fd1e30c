"""Seeded connections of each type, as rows. They are valid, and about half of them fail."""

import random

from tests.connections.joints import DEVICE, GIRDER, PLANK, WALL


def planks(count, seed):
    pick = random.Random(seed).choice
    rows = []
    for number in range(count):
        thickness, height, cores, web = pick([(200, 150, 6, 40), (265, 185, 5, 40), (320, 230, 4, 50)])
        rows.append(
            PLANK
            | {"plank_thickness_mm": thickness, "key_height_mm": height, "cores": cores, "web_mm": web}
            | {
                "id": f"P{number}",
                "keys_across": cores - pick([0, 0, 2]),
                "key_depth_mm": pick([20, 40, 75, 120]),
                "concrete": pick(["C16/20", "C25/30", "C40/50"]),
                "bars": pick([None, "1Ø6", "2Ø8", "1Ø12"]),
                "bar_end": pick([None, "welded"]),
                "core_fill_mm": pick([None, 150, 300, 600]),
                "hanger_bars": pick([None, None, "4Ø5", "8Ø6"]),
                "spalling_mpa": pick([None, 0.4]),
                "prestress_mpa": pick([None, 4, 9]),
                "tie_kn_m": pick([None, None, 20, 70]),
                "support": pick([None, None, None, "bearing"]),
                "plank_shear_kn": pick([None, None, 200]),
                "compression_kn": pick([None, None, -10, 40]),
                "compression_level": pick([0.3, 0.5, 0.7]),
                "shear_kn": pick([-40, 20, 35, 50, 70]),
                "shear_horizontal_kn": pick([None, None, 30]),
            }
        )
    return rows


def others(count, seed):
    """Girders, walls and devices in turn."""
    pick = random.Random(seed).choice
    varied = [
        lambda: GIRDER | {"moment_knm": pick([-90, 0, 120, 190]), "shear_kn": pick([150, 150, 320])},
        lambda: (
            WALL
            | {
                "loops": pick(["Ø6@600", "Ø8@300", "Ø10@400 A400C"]),
                "loop_overlap_mm": pick([60, 100, 158]),
                "bar_anchorage_mm": pick([None, 150]),
                "shear_kn": pick([60, 200, 300]),
            }
        ),
        lambda: WALL | {"loops": None, "bars": pick(["1Ø6", "2Ø8"]), "shear_kn": pick([100, 450])},
        lambda: DEVICE | {"shear_kn": pick([30, 80, 140]), "compression_kn": pick([5, -5])},
    ]
    return [varied[number % len(varied)]() | {"id": f"J{number}"} for number in range(count)]
