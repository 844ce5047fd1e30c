"""The choices that apply to a whole schedule."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Self

import numpy as np

from keyjoint.errors import InputError
from keyjoint.materials.density import LIGHTWEIGHT_ALPHA
from keyjoint.methods import BY_NAME, COEFFICIENTS
from keyjoint.methods.protocol import GAMMA_MODEL, K_TC, Conditions

VARIATIONAL, CALIBRATED = "variational", "calibrated"
METHODS = tuple(BY_NAME)
_DEFAULT_METHODS = (VARIATIONAL, CALIBRATED)
BASES = ("en", "dbn")
FACTOR_RANGES = {"alpha_cc": (0.5, 1.0), "alpha_ct": (0.5, 1.0), "gamma_c": (1.0, 3.0)}
# Unlike those, these apply under every basis.
METHOD_FACTOR_RANGES = {"gamma_model": (1.0, 3.0), "k_tc": (0.5, 1.0), "alpha_lcc": (0.5, 1.0), "alpha_lct": (0.5, 1.0)}

OPTION_HELP = {
    "project": "A label for the building or project.",
    "method": f"What decides the verdict: {', '.join(METHODS)}. Of several, the lowest counts.",
    "type_methods": "A joint type adds its own methods, as a wall adds en1992_2004. On, unless method is given.",
    "basis": "Where the strengths of a concrete class come from: en (EN 1992-1-1) or dbn (DBN V.2.6-98).",
    "alpha_cc": "Long-term factor on the compressive strength of a class, under the basis en.",
    "alpha_ct": "Long-term factor on the tensile strength of a class, under the basis en.",
    "gamma_c": "Partial factor for concrete, under the basis en.",
    "gamma_model": "Model factor of the calibrated method. Below the default, tests no longer support it.",
    "k_tc": "Factor on fcd in EN 1992-1-1:2023. Give 0.85 if the design load can come within three months of casting.",
    "alpha_lcc": "A further factor on the compressive strength of a lightweight class.",
    "alpha_lct": "A further factor on the tensile strength of a lightweight class.",
    "dynamic": "The load is dynamic, which halves the cohesion in both editions of EN 1992-1-1.",
    "coefficients": f"Values that a code needs from you, as NAME=VALUE: {', '.join(COEFFICIENTS)}.",
    "fixes": "Search for the least change that makes each failing joint pass.",
}


@dataclass(frozen=True)
class Options:
    project: str | None = None
    method: tuple[str, ...] = _DEFAULT_METHODS
    basis: str = "en"
    alpha_cc: float = 1.0
    alpha_ct: float = 1.0
    gamma_c: float = 1.5
    dynamic: bool = False
    coefficients: Mapping[str, float] = field(default_factory=dict)
    fixes: bool = True
    gamma_model: float = GAMMA_MODEL
    k_tc: float = K_TC
    alpha_lcc: float = LIGHTWEIGHT_ALPHA
    alpha_lct: float = LIGHTWEIGHT_ALPHA
    type_methods: bool | None = None

    def __post_init__(self) -> None:
        if self.type_methods is None:  # by identity, since the same methods may also be asked for
            object.__setattr__(self, "type_methods", self.method is _DEFAULT_METHODS)
        object.__setattr__(self, "method", _method_names(self.method))
        object.__setattr__(self, "coefficients", _coefficients(self.coefficients))
        if self.basis not in BASES:
            raise InputError(f"basis is {self.basis!r}: use {' or '.join(BASES)}")
        for name, (lowest, highest) in (FACTOR_RANGES | METHOD_FACTOR_RANGES).items():
            object.__setattr__(self, name, _number(name, getattr(self, name), lowest, highest))
            if self.basis == "dbn" and name in FACTOR_RANGES and getattr(self, name) != getattr(Options, name):
                raise InputError(
                    f"{name} has no effect under the basis dbn, whose design strengths are tabulated: "
                    "use the column concrete_factor, or the basis en"
                )
        for name in ("dynamic", "fixes", "type_methods"):
            if not isinstance(getattr(self, name), bool | np.bool_):
                raise InputError(f"{name} is {getattr(self, name)!r}: give true or false")
            object.__setattr__(self, name, bool(getattr(self, name)))

    @classmethod
    def from_mapping(cls, given: Mapping[str, Any]) -> Self:
        """Options by name; one that is None keeps its default."""
        known = [option.name for option in fields(cls)]
        for name in given:
            if name not in known:
                raise InputError(f"there is no option {name!r}; the options are {', '.join(known)}")
        return cls(**{name: value for name, value in given.items() if value is not None})

    def with_methods_of_type(self, added: tuple[str, ...]) -> Self:
        return replace(self, method=(*self.method, *added)) if added and self.type_methods else self

    @property
    def conditions(self) -> Conditions:
        return Conditions(self.gamma_c, self.dynamic, self.coefficients, self.gamma_model, self.k_tc)

    @property
    def methods_with_modes(self) -> tuple[str, ...]:
        """Those whose failure mode a result gives: the ones that decide or, where only codes do, the papers'."""
        return tuple(name for name in self.method if BY_NAME[name].modes) or (VARIATIONAL,)


def _method_names(given: object) -> tuple[str, ...]:
    """One name, a list of names, or names separated by commas."""
    names = _words(given)
    if not names or not set(names) <= set(METHODS):
        raise InputError(f"method is {given!r}: use one or several of {', '.join(METHODS)}")
    return tuple(dict.fromkeys(names))


def _coefficients(given: object) -> dict[str, float]:
    """A mapping, or NAME=VALUE pairs in a list or separated by commas."""
    if not isinstance(given, Mapping):
        pairs = [pair.partition("=") for pair in _words(given)]
        try:
            given = {name: float(value) for name, _, value in pairs}
        except ValueError:
            raise InputError(f"coefficients is {given!r}: write each as NAME=VALUE, such as mc2010_mu=0.8") from None
    for name in given:
        if name not in COEFFICIENTS:
            raise InputError(f"there is no coefficient {name!r}; the coefficients are {', '.join(COEFFICIENTS)}")
    return {
        name: _number(name, value, COEFFICIENTS[name].minimum, COEFFICIENTS[name].maximum)
        for name, value in given.items()
    }


def _words(given: object) -> list[str]:
    parts = given if isinstance(given, list | tuple) else [given]
    return [word for part in parts for word in re.split(r"[\s,;]+", str(part).lower()) if word]


def _number(name: str, value: Any, lowest: float, highest: float) -> float:
    """As Python's own number, so that JSON can hold it."""
    value = value.item() if isinstance(value, np.number) else value
    if isinstance(value, bool) or not isinstance(value, int | float) or not lowest <= value <= highest:
        raise InputError(f"{name} is {value!r}: give a number from {lowest:g} to {highest:g}")
    return value
