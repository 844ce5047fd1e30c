"""The columns of the infill and of the precast member, to their strengths."""

from typing import Any

import numpy as np

from keyjoint.arrays import Flags, Floats
from keyjoint.cells import Cells, Words
from keyjoint.joint_types.key.columns import KEY_COLUMNS
from keyjoint.materials.anchorage import STRONGEST_FOR_BOND
from keyjoint.materials.concrete import (
    FCK_PER_FCD,
    Concrete,
    lower_tensile_strength,
    of_strength,
)
from keyjoint.materials.concrete_names import concrete_class
from keyjoint.materials.density import HEAVIEST_LIGHTWEIGHT, LIGHTEST_NORMAL, USUAL_LIGHTWEIGHT, lightweight_factor
from keyjoint.options import Options

MAX_TENSION_RATIO = 0.2
_FCD = KEY_COLUMNS["fcd_mpa"]
_ROUNDING = 1e-9
_SAME_STRENGTH = 0.02


def read_concretes(cells: Cells, options: Options) -> dict[str, Any]:
    """Fields of `Joints`."""
    named = cells.words("concrete", lambda text: concrete_class(text, options))
    by_number = cells.meanings_of_numbers("fck_mpa", lambda fck: of_strength(fck, options))
    fck, class_fcd, class_fctd = np.where(named.is_given, _strengths(named), _strengths(by_number))
    cells.reject(
        np.abs(_strengths(by_number)[0] - fck) > _SAME_STRENGTH * fck,
        "fck_mpa",
        lambda row: f"concrete has {fck[row]:.4g} MPa; give only one of the two",
    )
    is_lightweight, density = _weight(cells, named)
    factor = cells.numbers("concrete_factor")
    on_fcd, on_fctd = weight_factors(is_lightweight, density, options)
    fcd = cells.given_or("fcd_mpa", factor * class_fcd * on_fcd)
    fctd = cells.given_or("fctd_mpa", factor * class_fctd * on_fctd)

    has_class = named.is_given | by_number.is_given
    has_fcd, has_fctd = cells.is_given("fcd_mpa"), cells.is_given("fctd_mpa")
    cells.reject(~has_class & ~has_fcd & ~has_fctd, "concrete", "give a class, or fck_mpa, or fcd_mpa and fctd_mpa")
    cells.reject(~has_class & has_fctd & ~has_fcd, "fcd_mpa", "give it beside fctd_mpa, or give concrete")
    cells.reject(~has_class & has_fcd & ~has_fctd, "fctd_mpa", "give it beside fcd_mpa, or give concrete")
    cells.reject(
        ~np.isnan(fcd) & ~is_usable_fcd(fcd),
        "concrete",
        lambda row: f"with its factors fcd is {fcd[row]:.4g} MPa; keep that within {_FCD.allowed}",
    )
    cells.reject(
        fctd > MAX_TENSION_RATIO * fcd * (1 + _ROUNDING),
        "fctd_mpa",
        lambda row: (
            f"fctd may be at most {MAX_TENSION_RATIO:g} fcd; give {MAX_TENSION_RATIO * fcd[row]:.4g} MPa or less"
        ),
    )
    return {
        "fck": np.where(has_class, fck, FCK_PER_FCD * fcd),
        "fcd": fcd,
        "fctd": fctd,
        "concrete_factor": factor,
        "is_lightweight": is_lightweight,
        "density": density,
        "bond_fctd_limit": np.full(len(fcd), _design_tension(STRONGEST_FOR_BOND, options)),
        **_precast(cells, options, np.where(is_lightweight, density, USUAL_LIGHTWEIGHT)),
    }


def weight_factors(is_lightweight: Flags, density: Floats, options: Options) -> tuple[Floats, Floats]:
    """What a class's fcd and fctd take for its aggregate (EN 1992-1-1:2004, 11.3.1 and 11.3.5)."""
    on_fctd = np.where(is_lightweight, options.alpha_lct * lightweight_factor(density), 1)
    return np.where(is_lightweight, options.alpha_lcc, 1), on_fctd


def is_usable_fcd(fcd: Floats) -> Flags:
    return np.clip(fcd, _FCD.minimum, _FCD.maximum) == fcd


def _strengths(concretes: Words[Concrete]) -> Floats:
    """Three rows: fck, fcd and fctd."""
    distinct = [(each.fck, each.fcd, each.fctd) if each else (np.nan,) * 3 for each in concretes.meanings]
    return np.array(distinct).reshape(-1, 3).T.take(concretes.places, axis=1)


def _design_tension(fck: float, options: Options) -> float:
    return options.alpha_ct * lower_tensile_strength(fck) / options.gamma_c


def _weight(cells: Cells, named: Words[Concrete]) -> tuple[Flags, Floats]:
    """Whether the infill is lightweight, and the density that its tensile strength goes by."""
    aggregate, is_light_class = cells.choice("aggregate"), named.numbers(lambda each: each.is_lightweight) > 0
    density = cells.given_or("density_kg_m3", named.numbers(lambda each: each.density))
    says_normal, says_light = aggregate.equals("normal"), aggregate.equals("lightweight") | is_light_class
    cells.reject(says_normal & is_light_class, "aggregate", "concrete names a lightweight class; correct one of them")
    cells.reject(
        says_normal & ~is_light_class & (density < LIGHTEST_NORMAL),
        "density_kg_m3",
        "that is lightweight concrete, but aggregate is normal; correct one of them",
    )
    cells.reject(
        says_light & (density > HEAVIEST_LIGHTWEIGHT),
        "density_kg_m3",
        f"lightweight concrete has at most {HEAVIEST_LIGHTWEIGHT:,.0f} kg/m3; correct it, or the aggregate or class",
    )
    is_lightweight = says_light | (~says_normal & (density <= HEAVIEST_LIGHTWEIGHT))
    return is_lightweight, np.where(is_lightweight, np.nan_to_num(density, nan=USUAL_LIGHTWEIGHT), HEAVIEST_LIGHTWEIGHT)


def _precast(cells: Cells, options: Options, light_density: Floats) -> dict[str, Floats]:
    named = cells.words("precast_concrete", lambda text: concrete_class(text, options))

    def from_fcd(fcd: float) -> Concrete:
        return Concrete("", FCK_PER_FCD * fcd, fcd, _design_tension(FCK_PER_FCD * fcd, options))

    by_number = cells.meanings_of_numbers("precast_fcd_mpa", from_fcd)
    of_class, of_number = _strengths(named), _strengths(by_number)
    fck, _, fctd = np.where(named.is_given, of_class, of_number)
    own_density = named.numbers(lambda each: each.density)
    is_light = named.numbers(lambda each: each.is_lightweight) > 0
    density = np.where(is_light, np.where(np.isnan(own_density), light_density, own_density), HEAVIEST_LIGHTWEIGHT)
    on_fcd, on_fctd = weight_factors(is_light, density, options)
    fcd = np.where(by_number.is_given, of_number[1], of_class[1] * on_fcd)
    return {
        "precast_fck": fck,
        "precast_fcd": fcd,
        "precast_fctd": np.minimum(fctd * on_fctd, MAX_TENSION_RATIO * fcd),
        "precast_density": np.minimum(density, HEAVIEST_LIGHTWEIGHT),
    }
