"""A maker's device, such as a box of wire loops. It has no keys, and only the strengths that its maker declares."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from keyjoint.arrays import NEWTONS_PER_KN, Counts, Floats
from keyjoint.cells import Cells
from keyjoint.drawing.sketch import View
from keyjoint.fixes.cases import Cases
from keyjoint.fixes.fix import Fix
from keyjoint.joint_types.links import Warned, moment_not_checked
from keyjoint.joint_types.proprietary import declared
from keyjoint.joint_types.proprietary.detailing import device_views
from keyjoint.joint_types.proprietary.devices import DEVICE_COLUMNS, MOST_UNITS, Devices, read_devices
from keyjoint.joint_types.protocol import Detailed, JointType, OneJoint
from keyjoint.options import Options
from keyjoint.working.steps import Working


def _fewest_units(cases: Cases[Devices]) -> Floats:
    units = np.ceil(cases.greatest(declared.units_needed(cases.rows)))
    return np.where(units <= MOST_UNITS, units, np.nan)


class Proprietary(JointType[Devices]):
    name = "proprietary"
    description = "A maker's device, such as a box of wire loops, with its declared strengths."
    spellings = "device wireloops loopbox"
    columns = DEVICE_COLUMNS
    also_needs = ("product",)
    checks = (declared.CHECK,)
    warnings: tuple[Warned[Devices], ...] = (moment_not_checked(lambda devices: np.full(len(devices), True)),)
    fixes = (
        Fix(
            "units",
            "The fewest devices with which it passes. Keep the maker's least spacing.",
            "{:g} units".format,
            _fewest_units,
            suits=lambda devices: ~devices.is_at_spacing,
        ),
    )

    def read(self, cells: Cells, options: Options) -> Devices:
        return read_devices(cells)

    def own_fields(self, counted: Devices) -> dict[str, NDArray[Any]]:
        return {"strength_horizontal_kn": counted.units * counted.declared_horizontal / NEWTONS_PER_KN}

    def priced_items(self, joints: Devices) -> Counts:
        return joints.units

    def detail_views(self, one: Detailed[Devices]) -> list[View]:
        return device_views(one)

    def describe(self, cells: Mapping[str, Any]) -> str:
        units, product = cells.get("units"), str(cells.get("product") or "")
        return f"{units:g} × {product}" if isinstance(units, float) else product

    def write_inputs(self, working: Working, joint: OneJoint[Devices]) -> None:
        device, given = joint.given, partial(working.given, joint.cells)
        working.section("Inputs")
        working.remark(f"The strengths are the maker's, for {joint.cells['product']}, and hold on the maker's terms.")
        given("Devices", "n_u", device.units, "", "units", "unit_spacing_mm")
        given("Compression", "N", device.compression, "kN", "compression_kn")
        if device.has_load.item():
            given("Vertical shear", "V_Ed", device.shear, "kN", "shear_kn")
            given("Horizontal shear", "V_Edh", device.shear_horizontal, "kN", "shear_horizontal_kn")

    def resolved_inputs(self, joint: Devices) -> dict[str, Floats]:
        return {"units": joint.units, "compression_kn": joint.compression / NEWTONS_PER_KN}


JOINT_TYPE = Proprietary()
