"""A building to design, and the details to choose from."""

import json
from random import Random

KEY = {"key_depth_mm": 60, "concrete": ["C20/25", "C35/45"], "bars": ["none", "1Ø6", "1Ø10"], "steel": "B500B"}
DETAILS = {"key": KEY | {"cost": {"base": 2, "concrete": [0, 0.7], "bars": [0, 1.1, 2.3]}}}
SETUP = json.dumps({"details": DETAILS})


def building(joints):
    """A joint's two load cases lie far apart in the table. The last joint is too much for any detail."""
    shape = {"section": "round", "key_height_mm": 150, "precast_concrete": "C45/55"}
    return [
        shape
        | {"id": f"J{n}", "storey": f"L{n % 3}", "keys_across": 4 + n % 3, "load_case": case}
        | {"shear_kn": factor * (900 if n == joints - 1 else 20 + 37 * n % (50 + 50 * (n % 3)))}
        for case, factor in (("up", -0.5), ("down", 1))
        for n in range(joints)
    ]


def tangled_design():
    """Joints and a setup whose search takes minutes, since pours and lines cross and each must be alike."""
    concretes, bars = ["C16/20", "C20/25", "C25/30", "C30/37", "C35/45"], ["1Ø6", "1Ø8", "1Ø10", "2Ø6", "2Ø8", "2Ø10"]
    choices = {"concrete": concretes, "bars": bars, "key_depth_mm": [40, 50, 60, 70, 80]}
    costs = {
        "concrete": [0, 0.4, 0.9, 1.5, 2.2],
        "bars": [1, 1.7, 2.6, 2.1, 3.5, 5.3],
        "key_depth_mm": [0, 0.1, 0.25, 0.4, 0.5],
    }
    limits = {"max_details": 7, "same": ["concrete=pour", "key_depth_mm=line"], "time_limit": 3600}
    random, shape = (
        Random(1),
        {"section": "round", "keys_across": 5, "precast_concrete": "C50/60", "key_height_mm": 150},
    )
    joints = [
        shape
        | {"id": f"J{n}", "pour": f"P{n % 150}", "line": f"A{n % 97}"}
        | {"compression_kn": random.randint(0, 60), "shear_kn": random.randint(50, 200)}
        for n in range(600)
    ]
    return joints, json.dumps({"details": {"key": choices | {"steel": "B500B", "cost": costs}}, "design": limits})
