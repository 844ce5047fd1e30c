"""Concrete classes and their design strengths in MPa (docs/materials.md)."""

import math
from dataclasses import dataclass
from typing import Protocol

FCK_RANGE = (8, 120)
EN_CLASSES = (
    "C8/10", "C12/15", "C16/20", "C20/25", "C25/30", "C30/37", "C32/40", "C35/45",
    "C40/50", "C45/55", "C50/60", "C55/67", "C60/75", "C70/85", "C80/95", "C90/105",
)  # fmt: skip
# Read where a schedule names them, but never proposed as a fix.
NATIONAL_CLASSES = ("C28/35", "C58/70", "C100/115")
LIGHTWEIGHT_CLASSES = (
    "LC8/9", "LC12/13", "LC16/18", "LC20/22", "LC25/28", "LC30/33", "LC35/38",
    "LC40/44", "LC45/50", "LC50/55", "LC55/60", "LC60/66", "LC70/77", "LC80/88",
)  # fmt: skip

# DBN V.2.6-98: fcd and fctk.
_DBN_CLASSES = {
    "C8/10": (6.0, 0.8),
    "C12/15": (8.5, 1.1),
    "C16/20": (11.5, 1.3),
    "C20/25": (14.5, 1.5),
    "C25/30": (17.0, 1.8),
    "C30/35": (19.5, 2.0),
    "C32/40": (22.0, 2.1),
    "C35/45": (25.0, 2.2),
    "C40/50": (27.5, 2.5),
    "C45/55": (30.0, 2.7),
    "C50/60": (33.0, 3.0),
}
_DBN_TENSION_FACTOR = 1.5

FCK_PER_FCD = 1.5  # where only a design strength is given


class Factors(Protocol):
    """The job's options that turn a class into design strengths."""

    @property
    def basis(self) -> str: ...
    @property
    def alpha_cc(self) -> float: ...
    @property
    def alpha_ct(self) -> float: ...
    @property
    def gamma_c(self) -> float: ...


@dataclass(frozen=True)
class Concrete:
    """`fctd` is that of normal aggregate, whatever the class: the row's density lowers it later."""

    name: str
    fck: float
    fcd: float
    fctd: float
    is_lightweight: bool = False
    density: float = math.nan  # where the name gives one


def class_names(basis: str) -> tuple[str, ...]:
    """The classes of a basis, weakest first."""
    return EN_CLASSES if basis == "en" else tuple(_DBN_CLASSES)


def cylinder_and_cube(name: str) -> tuple[float, float]:
    cylinder, cube = name.lstrip("LC").split("/")
    return float(cylinder), float(cube)


def of_strength(fck: float, options: Factors, name: str = "") -> Concrete:
    """From a characteristic cylinder strength. Raises ValueError where the basis has no values for it."""
    if options.basis == "en":
        fctd = options.alpha_ct * lower_tensile_strength(fck) / options.gamma_c
        return Concrete(name, fck, options.alpha_cc * fck / options.gamma_c, fctd)
    for tabulated, (fcd, fctk) in _DBN_CLASSES.items():
        if cylinder_and_cube(tabulated)[0] == fck:
            return Concrete(tabulated, fck, fcd, fctk / _DBN_TENSION_FACTOR)
    raise ValueError(known_classes(options.basis))


def known_classes(basis: str) -> str:
    others = ", an LC class or fck_mpa" if basis == "en" else ""
    return f"under the basis {basis} use one of {', '.join(class_names(basis))}{others}, or give design strengths"


def mean_tensile_strength(fck: float) -> float:
    """fctm by the formulas of EN 1992-1-1:2004, Table 3.1."""
    return 0.3 * math.pow(fck, 2 / 3) if fck <= 50 else 2.12 * math.log(1 + (fck + 8) / 10)


def lower_tensile_strength(fck: float) -> float:
    """fctk,0.05, by the same table."""
    return 0.7 * mean_tensile_strength(fck)
