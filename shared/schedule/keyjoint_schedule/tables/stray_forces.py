"""Columns that are not ours, but hold a force or a moment."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Literal

import polars as pl

from keyjoint_schedule.cells.spelling import folded, squashed
from keyjoint_schedule.cells.units import Unit, is_moment_unit, unit_of
from keyjoint_schedule.tables.headers import NOT_USED, name_and_unit
from keyjoint_schedule.tables.layout import Layout

_DESIGN = "(?:ed|sd|d|u|f|uls)?(?:max|min)?"
_AXIAL_WORDS = (
    "axial|tieforce|^tie$|^tiet|tension|tensile|normalforce|^normal$|thrust|поздовжн|продольн|осьов|осев|нормальн"
    "|розтяг|растя[жг]"
)
_AXIAL = re.compile(folded(f"^(?:max|min)?(?:[pn]t?|fx|nx){_DESIGN}$|{_AXIAL_WORDS}"))
# These mean a force or a moment even with no unit.
_FORCE = re.compile(folded(f"^(?:v[23yz]|f[xyz]|q[xyz]|shear[xyz23]|[np](?:ed|sd|u))$|{_AXIAL_WORDS}"))
_MOMENT = re.compile(folded("^(?:m[123xyz](?:ed)?|[mt](?:ed|sd|u))$|moment|torsion|torque|момент"))
_NO_LOAD = re.compile(folded("^[a-z]{1,3}rd|^phi|capacity|resist|strength|weight|mass|inertia|ваг|мас|вес|несуч|несущ"))
_MASSES = {folded(word) for word in ("kg", "lb", "lbs", "кг")}
_SAMPLE = 200


@dataclass(frozen=True)
class Stray:
    header: str
    kind: Literal["axial", "force", "moment"]
    unit: Unit | None = None  # in the header or the row of units
    column: str = ""  # its name in the table's frame
    is_bending: bool = False  # an export's moment in the plane of its vertical shear


def stray_forces(layout: Layout, columns: list[pl.Series], used: Collection[int]) -> Iterator[tuple[int, Stray]]:
    """By place. What the user has set aside is none."""
    for place, (header, cells) in enumerate(zip(layout.headers, columns, strict=False)):
        is_aside = header.endswith(NOT_USED) or layout.vocabulary.is_ignored(header)
        if header and place not in used and not is_aside and (stray := _stray(header, layout.under(place), cells)):
            yield place, stray


def is_axial_header(header: str) -> bool:
    return bool(_AXIAL.search(squashed(name_and_unit(header)[0])))


def units_in(cells: pl.Series) -> list[str]:
    """What follows the numbers in the first of the cells."""
    if cells.dtype != pl.String:
        return []
    after = cells.drop_nulls().head(_SAMPLE).str.extract(r"^\W*\d[\d.,' ]*(\p{L}.{0,15})$")
    return after.drop_nulls().unique(maintain_order=True).to_list()


def _stray(header: str, under: str, cells: pl.Series) -> Stray | None:
    name, written = name_and_unit(header)
    stem = squashed(name)
    if _NO_LOAD.search(stem):
        return None
    texts = [text for text in (written, under, *units_in(cells)) if text]
    if any(map(is_moment_unit, texts)):
        return Stray(header, "moment")
    units = [unit for text in texts if (unit := unit_of(text))]
    if force := next((unit for unit in units if unit.suits("kN")), None):
        if _AXIAL.search(stem):
            stated = unit_of(written) or unit_of(under)
            return Stray(header, "axial", stated if stated and stated.suits("kN") else None)
        is_mass = folded(force.name) in _MASSES and not _FORCE.search(stem)
        return None if is_mass else Stray(header, "force")
    if units:
        return None
    return Stray(header, "moment") if _MOMENT.search(stem) else Stray(header, "force") if _FORCE.search(stem) else None
