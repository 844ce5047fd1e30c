"""Laboratory tests to failure as joints, with their measured strengths entered in three ways (docs/validation.md)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from keyjoint.arrays import NEWTONS_PER_KN, Floats, Megapascals
from keyjoint.joint_types import DEFAULT_TYPE
from keyjoint.joint_types.protocol import JointType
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


class Strengths(NamedTuple):
    fck: Megapascals
    fcd: Megapascals
    fctd: Megapascals


@dataclass(frozen=True)
class Specimens:
    """Tests of one joint type. `joints.shear` is the failure load. Their own strengths are never used."""

    joints: Any  # that type's record
    fc: Megapascals  # measured, on cylinders
    fy: Megapascals  # measured; 0 without bars
    labels: Mapping[str, np.ndarray]  # id, kind and series, as text
    joint_type: JointType[Any] = DEFAULT_TYPE
    precast_fc: Megapascals | None = None  # NaN where the precast member keeps the strength of its row

    @property
    def failure_kn(self) -> Floats:
        return np.abs(self.joints.shear) / NEWTONS_PER_KN

    def sizes(self, name: str) -> Floats:
        """The keys' height or depth; NaN where there are no keys."""
        return getattr(self.joints, name, np.full(len(self.fc), np.nan))

    def on_basis(self, basis: str) -> Any:
        joints = self.joints
        if not isinstance(joints, Joints):
            return joints
        fck, fcd, fctd = _concrete(self.fc, basis)
        fyd = self.fy if basis == "mean" else self.fy / (1 if basis == "design" else STEEL_MARGIN) / STEEL_FACTOR
        further = {name: np.where(own > 0, fyd, 0) for name, own in vars(joints).items() if name.endswith("_fyd")}
        joints = joints.replace(fck=fck, fcd=fcd, fctd=fctd * lightweight_factor(joints.density), fyd=fyd, **further)
        if self.precast_fc is not None and (is_measured := ~np.isnan(self.precast_fc)).any():
            precast = _concrete(np.where(is_measured, self.precast_fc, self.fc), basis)
            precast = precast._replace(fctd=precast.fctd * lightweight_factor(joints.precast_density))
            names = [f"precast_{name}" for name in precast._fields]
            measured = zip(names, precast, strict=True)
            joints = joints.replace(**{name: np.where(is_measured, own, vars(joints)[name]) for name, own in measured})
        return self.joint_type.with_tested_concretes(joints)

    def strengths_kn(self, basis: str, options: Options) -> dict[str, Floats]:
        """Of the whole connection, by each method and by the default. NaN where there is no strength, or one of 0."""
        factors: dict[str, Any] = (
            {"gamma_c": 1.0, "gamma_model": 1.0} if basis == "mean" else {"gamma_c": _CONCRETE_FACTOR}
        )
        chosen = replace(options, basis="en", method=Options.method, type_methods=True, **factors)
        joint_type, unlimited = self.joint_type, np.full(len(self.fc), np.inf)
        solved = solve(joint_type, self.on_basis(basis), chosen.with_methods_of_type(joint_type.added_methods))
        beside = np.fmin.reduce([unlimited, *(solved[each.field] for each in joint_type.checks if each.limits_shear)])
        by_method = {name: np.minimum(solved.get(f"{name}_kn", np.nan), beside) for name in METHODS}
        return {
            name: np.where(kn > 0, kn, np.nan) for name, kn in ({DEFAULT: solved["strength_kn"]} | by_method).items()
        }


@dataclass(frozen=True)
class MixedSpecimens:
    """Tests of several joint types, one type after the other."""

    parts: Sequence[Specimens]

    @property
    def failure_kn(self) -> Floats:
        return np.concatenate([part.failure_kn for part in self.parts])

    @property
    def fc(self) -> Megapascals:
        return np.concatenate([part.fc for part in self.parts])

    @property
    def labels(self) -> dict[str, np.ndarray]:
        return {name: np.concatenate([part.labels[name] for part in self.parts]) for name in self.parts[0].labels}

    def sizes(self, name: str) -> Floats:
        return np.concatenate([part.sizes(name) for part in self.parts])

    def strengths_kn(self, basis: str, options: Options) -> dict[str, Floats]:
        solved = [part.strengths_kn(basis, options) for part in self.parts]
        return {name: np.concatenate([each[name] for each in solved]) for name in solved[0]}


def _concrete(fc: Megapascals, basis: str) -> Strengths:
    tension = np.vectorize(mean_tensile_strength, otypes=[np.float64])
    if basis == "mean":
        return Strengths(fc, fc, tension(fc - CONCRETE_MARGIN))
    fck = fc if basis == "design" else fc - CONCRETE_MARGIN
    return Strengths(fck, fck / _CONCRETE_FACTOR, _LOWER_TENSILE * tension(fck) / _CONCRETE_FACTOR)
