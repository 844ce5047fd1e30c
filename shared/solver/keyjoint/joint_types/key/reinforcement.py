"""The columns of the bars, to their areas, levels, strength and anchorage."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, get_args

import numpy as np

from keyjoint.arrays import Counts, Flags, Floats, Objects, objects
from keyjoint.cells import Cells, Words
from keyjoint.materials.bars import BarSet, bar_set
from keyjoint.materials.steel import STEEL_FACTOR, STRONGEST_PLAIN, Sizes, Steel, steel_grade

_SAME = 0.02
_SIZES: tuple[Sizes, ...] = get_args(Sizes)
# Plain bars are made up to this fyk, so bars of no named grade that are no stronger may be plain.
STRONGEST_MAYBE_PLAIN = 300.0


@dataclass(frozen=True)
class _Level:
    name: str
    sets: Words[BarSet]
    area: Floats

    def of_steel(self, number_of: Callable[[Steel], float]) -> Floats:
        """NaN where the cell names no grade."""
        return self.sets.numbers(lambda each: number_of(each.steel) if each.steel else np.nan)


def read_bars(cells: Cells, keys: Counts, longest_anchorage: Floats | None = None) -> dict[str, Any]:
    """Fields of `Joints`. `longest_anchorage` is for a joint type whose own shape ends the bars."""
    steel = cells.words("steel", steel_grade)
    length = cells.numbers("joint_length_mm")
    levels = []
    for name in ("bars", "lower_bars"):
        sets = bar_sets(cells, name, steel)
        levels.append(_Level(name, sets, _area(cells, name, sets, length / keys)))
    upper, lower = levels
    has_two_levels = lower.area > 0
    reject_bars(cells, has_two_levels & (upper.area == 0), "lower_bars", "a second level needs a first; give bars too")

    upper_level = cells.given_or("bar_level", np.where(has_two_levels, 0.75, 0.5))
    lower_level = cells.numbers("lower_bar_level")
    cells.reject(
        has_two_levels & (lower_level >= upper_level),
        "lower_bar_level",
        lambda row: f"the lower bars, at {lower_level[row]:g}, must lie below bar_level, {upper_level[row]:g}",
    )
    fyd, is_plain = _strength(cells, steel, upper, lower)
    return {
        "upper_area": upper.area,
        "lower_area": lower.area,
        "upper_level": upper_level,
        "lower_level": lower_level,
        "fyd": np.nan_to_num(fyd),
        "is_spatial": cells.choice("cage").equals("spatial"),
        **_anchorage(cells, upper, lower, is_plain, longest_anchorage),
    }


def bar_sets(cells: Cells, name: str, steel: Words[Steel]) -> Words[BarSet]:
    """A column of bars. The row's steel decides what a size such as #6 means."""
    sizes = np.nan_to_num(steel.numbers(lambda each: _SIZES.index(each.sizes)), nan=_SIZES.index("unknown"))
    return cells.words_given(name, sizes.astype(np.int64), lambda text, place: bar_set(text, _SIZES[place]))


def named_grades(cells: Cells, name: str = "bars") -> Objects:
    """For each row, the grade that this cell of bars says, or nothing. The bars' columns must have been read."""
    steel = cells.words("steel", steel_grade)
    sets = bar_sets(cells, name, steel)
    named = objects([each.grade if each and each.steel else "" for each in sets.meanings])[sets.places]
    implied = objects([each.grade if each else "" for each in sets.meanings])[sets.places]
    return np.where(steel.is_given | cells.is_given("fyk_mpa") | cells.is_given("fyd_mpa"), named, implied)


def reject_bars(cells: Cells, rows: Flags, name: str, advice: str) -> None:
    """Names whichever of the level's two columns the row used."""
    has_area = cells.is_given(f"{name}_mm2")
    cells.reject(rows & has_area, f"{name}_mm2", advice)
    cells.reject(rows & ~has_area, name, advice)


def _area(cells: Cells, name: str, sets: Words[BarSet], length_per_key: Floats) -> Floats:
    """In one key, from the bar set or from the area's own column."""
    per_mm = sets.numbers(lambda each: each.area_per_mm)
    cells.reject(
        (per_mm > 0) & ~cells.is_given("joint_length_mm"),
        name,
        "bars at a spacing may be any number in a key; give joint_length_mm, or the count in one key, such as 2Ø6",
    )
    of_set = sets.numbers(lambda each: each.area) + np.where(per_mm > 0, per_mm * length_per_key, 0)
    area = cells.given_or(f"{name}_mm2", np.where(sets.is_given, of_set, 0))
    cells.reject(
        np.abs(area - of_set) > _SAME * of_set,
        f"{name}_mm2",
        lambda row: f"{name} comes to {of_set[row]:.4g} mm2; give only one of the two",
    )
    return area


def _strength(cells: Cells, steel: Words[Steel], upper: _Level, lower: _Level) -> tuple[Floats, Flags]:
    """fyd, and whether the bars are plain."""

    def of_grades(number_of: Callable[[Steel], float]) -> list[Floats]:
        return [steel.numbers(number_of), upper.of_steel(number_of), lower.of_steel(number_of)]

    named = of_grades(lambda each: each.fyd)
    weakest = np.fmin.reduce(named)
    cells.reject(
        weakest < np.fmax.reduce(named) * 0.999, "steel", "the bars name grades of different strengths; give one grade"
    )
    fyk, named_fyk = cells.numbers("fyk_mpa"), np.fmin.reduce(of_grades(lambda each: each.fyk))
    cells.reject(
        np.abs(fyk - named_fyk) > _SAME * named_fyk,
        "fyk_mpa",
        lambda row: f"the grade has {named_fyk[row]:.4g} MPa; give only one of the two",
    )
    says_plain = np.fmax.reduce(of_grades(lambda each: each.is_plain))
    implied = [
        level.sets.numbers(lambda each: each.implied_steel.fyd if each.implied_steel else np.nan)
        for level in (upper, lower)
    ]
    all_implied = np.where(
        np.isnan(says_plain), np.minimum(implied[0], np.where(lower.area > 0, implied[1], np.inf)), np.nan
    )
    by_grade = np.where(np.isnan(weakest), np.where(np.isnan(fyk), all_implied, fyk / STEEL_FACTOR), weakest)
    fyd = cells.given_or("fyd_mpa", by_grade)

    has_no_strength = (upper.area > 0) & np.isnan(by_grade) & ~cells.is_given("fyd_mpa") & ~cells.is_given("fyk_mpa")
    cells.reject(
        has_no_strength & ~steel.is_given, "steel", "bars need a strength; give their grade, or fyk_mpa or fyd_mpa"
    )
    cells.reject(
        has_no_strength & (steel.numbers(lambda each: np.isnan(each.fyd)) > 0),
        "steel",
        "sources disagree on this wire; give fyd_mpa as well",
    )
    is_plain = np.where(np.isnan(says_plain), fyd * STEEL_FACTOR <= STRONGEST_MAYBE_PLAIN, says_plain > 0)
    for level in (upper, lower):
        cells.reject(
            (level.sets.numbers(lambda each: each.is_mild) > 0) & ~is_plain & (fyd > STRONGEST_PLAIN),
            level.name,
            lambda row: (
                f"R means plain mild bars of about 250 MPa, but the steel is a ribbed one with fyd {fyd[row]:.4g} MPa; "
                "correct the steel, or write the diameter with Ø"
            ),
        )
        is_plain |= level.sets.numbers(lambda each: each.is_mild) > 0
    return fyd, is_plain


def _anchorage(cells: Cells, upper: _Level, lower: _Level, is_plain: Flags, longest: Floats | None) -> dict[str, Any]:
    """What matters only to anchorage is left out without a length, so that `2Ø6` and its area are one design."""
    length = cells.numbers("bar_anchorage_mm")
    length = length if longest is None else np.fmin(length, longest)
    needing = "bar_anchorage_mm" if longest is None else "their anchorage"
    has_length = ~np.isnan(length)
    diameters = [level.sets.numbers(lambda each: each.diameter) for level in (upper, lower)]
    for level in (upper, lower):
        cells.reject(
            has_length & (level.area > 0) & ~level.sets.is_given,
            f"{level.name}_mm2",
            f"{needing} needs the bars' diameter; give {level.name}, such as 2Ø8, in place of the area",
        )
    end = cells.choice("bar_end")
    return {
        "anchorage": length,
        "is_hooked": (end.equals("hook") | end.equals("welded")) & has_length,
        "is_plain_bar": is_plain & has_length,
        "upper_diameter": np.where(has_length, diameters[0], np.nan),
        "lower_diameter": np.where(has_length, diameters[1], np.nan),
        "is_short": np.zeros(len(length), dtype=np.bool_),
    }
