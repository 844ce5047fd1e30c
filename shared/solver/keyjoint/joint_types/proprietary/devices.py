"""A maker's devices as numbers: their columns, and the rules that tie those together. Units: N."""

from dataclasses import dataclass

import numpy as np

from keyjoint.arrays import NEWTONS_PER_KN, Counts, Flags, Integers, Newtons
from keyjoint.cells import Cells
from keyjoint.definitions import MAX_FORCE_KN, Column
from keyjoint.joint_types.shared_columns import JOINT_LENGTH, read_loads, whole_spacings
from keyjoint.joints import Loads

MOST_UNITS = 10_000
_DECLARED = {"shear": "vertical shear", "horizontal": "horizontal shear", "tension": "tension"}

# fmt: off
DEVICE_COLUMNS = (
    JOINT_LENGTH,
    Column("product", "text", "The device, and the document that declares its strengths.",
           if_empty="required", fits_any_type=True),
    Column("units", "count", "The number of devices in the joint.",
           "", 1, MOST_UNITS, if_empty="the whole spacings in the joint's length", fits_any_type=True),
    Column("unit_spacing_mm", "number", "Distance between the devices.", "mm", 20, 50_000, if_empty="from units"),
    *(
        Column(f"declared_{name}_kn", "number", f"The maker's design strength of one device in {force}.",
               "kN", 0.01, MAX_FORCE_KN, zero_is_none=True, if_empty="such a force is not covered")
        for name, force in _DECLARED.items()
    ),
)
# fmt: on


@dataclass(frozen=True)
class Devices(Loads):
    """A strength is that of one unit, and NaN where none is declared."""

    product: Integers  # the same number for the same text
    units: Counts
    is_at_spacing: Flags
    declared_shear: Newtons
    declared_horizontal: Newtons
    declared_tension: Newtons


def read_devices(cells: Cells) -> Devices:
    product = cells.labels("product")
    cells.require(np.full(len(cells), True), "product", "name the device, and the document that declares its strengths")
    length, spacing = cells.numbers("joint_length_mm"), cells.numbers("unit_spacing_mm")
    units = cells.given_or("units", whole_spacings(length, spacing))
    is_at_spacing = cells.is_given("unit_spacing_mm")
    cells.require(~is_at_spacing, "units", "give it, or unit_spacing_mm with joint_length_mm")
    cells.require(is_at_spacing & ~cells.is_given("units"), "joint_length_mm", "unit_spacing_mm needs it")
    cells.reject(units == 0, "unit_spacing_mm", "it is more than joint_length_mm, so the joint has no device")
    cells.reject(
        (units - 1) * spacing > length,
        "units",
        "so many do not fit in joint_length_mm at unit_spacing_mm; correct one of the three",
    )
    declared = {f"declared_{name}": cells.numbers(f"declared_{name}_kn") * NEWTONS_PER_KN for name in _DECLARED}
    strengths = {name: np.where(force > 0, force, np.nan) for name, force in declared.items()}
    return Devices(**read_loads(cells), product=product, units=units, is_at_spacing=is_at_spacing, **strengths)
