import math
from dataclasses import dataclass

import pytest

from tests.design.setups import checked
from tests.ifc.floors import SETUP, Floor, place_of
from tests.ifc.jobs import saved

# Each floor is tried square and in mm, and also turned, far from the origin and in metres.
_WAYS = {"square": {}, "turned": {"degrees": 127, "origin": (4e8, 5.8e9, 12_000), "prefix": None, "schema": "IFC2X3"}}


@dataclass
class Checked:
    floor: Floor
    rows: list
    schedule: object

    def at(self, x, y=600):
        """The rows of the joint at that place, in the floor's own mm."""
        nearest = [row for row in self.rows if math.dist(place_of(row), self.floor.at(x, y)) < 0.45]
        return sorted(nearest, key=lambda row: -(row.get("shear_kn") or 0))

    def end(self, x, y=600, *names):
        """Its support and its greatest shear, or the cells of those names."""
        row = self.at(x, y)[0]
        cells = [row.get(name) for name in names or ("support", "shear_kn")]
        return tuple(pytest.approx(cell, rel=3e-3) if isinstance(cell, float) else cell for cell in cells)

    @property
    def codes(self):
        return {each["code"] for each in self.schedule.coded_cautions}


@pytest.fixture(params=_WAYS.values(), ids=_WAYS)
def floor(request):
    return Floor(**request.param)


@pytest.fixture
def run(tmp_path, floor):
    def checking(more="", setup=SETUP, forces=None):
        results, schedule = checked(saved(tmp_path, floor), setup + more, forces)
        return Checked(floor, results.to_dicts(), schedule)

    return checking
