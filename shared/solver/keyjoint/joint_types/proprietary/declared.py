"""The check `declared`: a maker's strengths, with the three ratios added up. Compression earns nothing."""

from typing import NamedTuple

import numpy as np

from keyjoint.arrays import Floats, Newtons
from keyjoint.joint_types.links import Check, Outcome
from keyjoint.joint_types.proprietary.devices import Devices
from keyjoint.working.sources import DEVICES
from keyjoint.working.steps import Source, Working


class Force(NamedTuple):
    name: str
    column: str
    symbol: str  # of the load, in a formula
    mark: str  # ends the symbols of its strengths
    load: Newtons
    of_one: Newtons


def forces(devices: Devices) -> list[Force]:
    horizontal, tension = np.abs(devices.shear_horizontal), np.maximum(-devices.compression, 0)
    return [
        Force("vertical shear", "declared_shear_kn", "|V_Ed|", "v", np.abs(devices.shear), devices.declared_shear),
        Force("horizontal shear", "declared_horizontal_kn", "|V_Edh|", "h", horizontal, devices.declared_horizontal),
        Force("tension", "declared_tension_kn", "|N|", "t", tension, devices.declared_tension),
    ]


def units_needed(devices: Devices) -> Floats:
    """NaN where a force has no declared strength."""
    return np.sum([np.where(force.load > 0, force.load / force.of_one, 0) for force in forces(devices)], axis=0)


def solve(devices: Devices) -> Outcome:
    strength = devices.units * devices.declared_shear
    return Outcome(np.full(len(devices), True), np.abs(devices.shear), strength, units_needed(devices) / devices.units)


def write(working: Working, device: Devices) -> str:
    ratios = []
    for force in forces(device):
        if not np.isnan(force.of_one.item()):
            one, whole = f"R_1{force.mark}", f"R_{force.mark}"
            working.state(f"One, in {force.name}", one, force.of_one, "kN", Source("input", force.column))
            working.step("All of them", whole, f"n_u·{one}", device.units * force.of_one, "kN", DEVICES)
            ratios += [f"{force.symbol}/{whole}"] if force.load.item() else []
    return " + ".join(ratios)


def advice(devices: Devices) -> list[str]:
    said = [f"the forces need {count:g} units of this product" for count in np.ceil(units_needed(devices)).tolist()]
    for force in forces(devices):
        for row in np.flatnonzero((force.load > 0) & np.isnan(force.of_one)).tolist():
            said[row] = f"{force.column} is empty, so the {force.name} is not covered: give the maker's value"
    return said


CHECK = Check(
    "declared",
    "The forces are more than the maker declares for the devices.",
    DEVICES,
    solve,
    write,
    advice,
    helped_by=("units",),
    is_declared=lambda devices: np.full(len(devices), True),
)
