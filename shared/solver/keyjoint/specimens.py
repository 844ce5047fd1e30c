"""Laboratory tests to failure as joints, with their measured strengths entered in three ways (docs/validation.md)."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from keyjoint.arrays import NEWTONS_PER_KN, Floats, Megapascals
from keyjoint.joint_types import DEFAULT_TYPE
from keyjoint.joint_types.weakest_link import solve
from keyjoint.joints import Joints
from keyjoint.materials.concrete import mean_tensile_strength
from keyjoint.materials.density import lightweight_factor
from keyjoint.materials.steel import STEEL_FACTOR
from keyjoint.options import METHODS, Options

BASES = {
    "mean": "Measured strengths and no factors: is the model right?",
    "design": "Would a design have stood, had the materials only just met their class?",
    "as_built": "Would it have stood with the usual margin of the materials over their class?",
}
DEFAULT = "default"
CONCRETE_MARGIN, STEEL_MARGIN = 8.0, 1.1  # of a mean strength over the characteristic one: in MPa, and as a factor
_CONCRETE_FACTOR, _LOWER_TENSILE = 1.5, 0.7


@dataclass(frozen=True)
class Specimens:
    """`joints.shear` is the failure load. Their own strengths are never used."""

    joints: Joints
    fc: Megapascals  # measured, on cylinders
    fy: Megapascals  # measured; 0 without bars
    labels: Mapping[str, np.ndarray]  # id, kind and series, as text

    @property
    def failure_kn(self) -> Floats:
        return np.abs(self.joints.shear) / NEWTONS_PER_KN

    def on_basis(self, basis: str) -> Joints:
        tension = np.vectorize(mean_tensile_strength, otypes=[np.float64])
        if basis == "mean":
            fck, fcd, fctd, fyd = self.fc, self.fc, tension(self.fc - CONCRETE_MARGIN), self.fy
        else:
            fck, fyk = (self.fc, self.fy) if basis == "design" else (self.fc - CONCRETE_MARGIN, self.fy / STEEL_MARGIN)
            fcd, fctd, fyd = (
                fck / _CONCRETE_FACTOR,
                _LOWER_TENSILE * tension(fck) / _CONCRETE_FACTOR,
                fyk / STEEL_FACTOR,
            )
        return self.joints.replace(fck=fck, fcd=fcd, fctd=fctd * lightweight_factor(self.joints.density), fyd=fyd)

    def strengths_kn(self, basis: str, options: Options) -> dict[str, Floats]:
        """By each method, and by the default. NaN where one gives no strength, or a strength of 0."""
        factors = {"gamma_c": 1.0, "gamma_model": 1.0} if basis == "mean" else {"gamma_c": _CONCRETE_FACTOR}
        chosen = replace(options, basis="en", method=Options.method, **factors)  # type: ignore[arg-type]
        solved = solve(DEFAULT_TYPE, self.on_basis(basis), chosen)
        by_method = {DEFAULT: solved["strength_kn"]} | {name: solved[f"{name}_kn"] for name in METHODS}
        return {name: np.where(kn > 0, kn, np.nan) for name, kn in by_method.items()}
