"""Joints that pass, some of them under a moment that no check uses."""

import json

from tests.support.joints import slab

TORSION = "T (kNm)"
REASON = "The top bars carry it; see calculation 4.2."
FOR_ONE = f'[accepted]\nunused_moment = {{ reason = "{REASON}", where = {{ id = "G1" }} }}\n'
FOR_ALL = f'[accepted]\nunused_moment = "{REASON}"\n'


def square(**cells):
    """Round keys in one row would have a point open, since they may hang a plank."""
    return slab(section="square", **cells)


def girder(mark, moment=0, **cells):
    return square(id=mark, shear_kn=50, **{TORSION: moment}) | cells


GIRDERS = [girder("G1", 210), girder("G2", 90), girder("S1")]


def accepting(code, **where):
    return json.dumps({"accepted": {code: {"reason": REASON, "where": where}}})


def marks(points):
    return {point["code"]: [joint["id"] for joint in point["joints"]] for point in points}
