"""Plank ends as numbers, and the rules that tie their columns together. Units: N, mm, MPa."""

import math
from dataclasses import dataclass

import numpy as np

from keyjoint.arrays import NEWTONS_PER_KN, Counts, Flags, Floats, Megapascals, Millimetres, Newtons, SquareMillimetres
from keyjoint.cells import Cells
from keyjoint.joint_types.key.bending import BentKeys, read_bending
from keyjoint.joint_types.key.further_bars import read_further_bars
from keyjoint.joint_types.key.reading import read_keys
from keyjoint.joint_types.shared_columns import read_loads
from keyjoint.joints import Joints
from keyjoint.options import Options

_MEASURING = 1.01  # what a model's measures may differ by
_STAND_IN_DEPTH, _STAND_IN_FCK = 3.0, 25.0
_WIDTHS = (10, 50_000)


@dataclass(frozen=True)
class PlankEnds(BentKeys):
    """The cores have the keys' section. A quantity that is not given is NaN, unless its line says otherwise."""

    thickness: Millimetres
    web: Millimetres
    cores: Counts  # keys_across where not given
    has_cores: Flags
    end_width: Millimetres  # B, from the cores and webs where no width is given
    plank_fctd: Megapascals  # apart from the infill's, so that a fix of the infill does not strengthen the plank
    is_hung: Flags
    core_fill: Millimetres
    bar_anchorage: Millimetres
    hanger_area: SquareMillimetres  # 0 for none
    hanger_fyd: Megapascals
    spalling: Megapascals
    prestress: Megapascals
    transmission: Millimetres
    declared_hanging: Newtons
    declared_shear: Newtons
    tie: Floats  # N/mm
    has_keys: Flags  # False for an end that only bears, and gives no detail: its keys' numbers are then stand-ins

    @property
    def filled_length(self) -> Millimetres:
        return np.where(np.isnan(self.core_fill), self.depth, self.core_fill)

    @property
    def bearing_length(self) -> Millimetres:
        """A long plug bends and bears near its root, so its depth counts only up to its height."""
        return np.minimum(self.depth, self.height) * self.has_keys

    @property
    def needs_keys(self) -> Flags:
        """Under this row's forces."""
        is_pulled = (self.compression < 0) | (self.tie > 0) | (self.moment != 0)
        return self.hangs_on_keys | (self.shear_horizontal != 0) | is_pulled

    @property
    def hangs_on_keys(self) -> Flags:
        """Under this row's shear. Uplift goes through the keys whatever the plank lies on."""
        return self.is_hung | (self.shear < 0)


def read_planks(cells: Cells, options: Options) -> PlankEnds:
    has_keys = ~_only_bears(cells)
    fill, depth = cells.numbers("core_fill_mm"), cells.numbers("key_depth_mm")
    keys = read_keys(cells, options, longest_anchorage=np.fmax(fill, depth))
    web = cells.given_or("web_mm", keys.pitch - keys.width)
    cores = cells.given_or("cores", keys.keys_across)
    hangers, support = read_further_bars(cells, "hanger_bars", keys.fyd), cells.choice("support")
    pieces = cells.words("end_width_mm", _sum_of_pieces)
    whole_width = cells.given_or("plank_width_mm", cores * (web + keys.width))
    planks = PlankEnds(
        **read_bending(cells, keys, must_take_moment=True),
        thickness=cells.numbers("plank_thickness_mm"),
        web=web,
        cores=cores,
        has_cores=cells.is_given("cores"),
        end_width=np.where(pieces.is_given, pieces.numbers(float), whole_width),
        plank_fctd=plank_fctd(keys),
        is_hung=~support.is_given | support.equals("keys"),
        core_fill=fill,
        bar_anchorage=cells.numbers("bar_anchorage_mm"),
        hanger_area=hangers.area,
        hanger_fyd=hangers.fyd,
        spalling=cells.numbers("spalling_mpa"),
        prestress=cells.numbers("prestress_mpa"),
        transmission=cells.numbers("transmission_mm"),
        declared_hanging=cells.numbers("plank_hanging_kn") * NEWTONS_PER_KN,
        declared_shear=cells.numbers("plank_shear_kn") * NEWTONS_PER_KN,
        tie=cells.numbers("tie_kn_m"),
        has_keys=has_keys,
    )
    _require_inputs(cells, planks)
    _check_height(cells, planks)
    _check_width(cells, planks, pieces.is_given)
    cells.reject(fill < depth, "core_fill_mm", lambda row: f"the key alone fills {depth[row]:g} mm; give at least that")
    cells.reject(
        hangers.diameter >= web, "hanger_bars", lambda row: f"such bars do not fit in a web of {web[row]:g} mm"
    )
    return planks


def _only_bears(cells: Cells) -> Flags:
    """The ends that have nothing for keys to carry and no whole detail. They get stand-ins for what keys need."""
    support = cells.choice("support")
    is_idle = support.equals("bearing") | support.equals("trimmer")
    if not is_idle.any():
        return is_idle
    loads = read_loads(cells)
    is_idle &= (
        (loads["shear"] >= 0) & (loads["compression"] >= 0) & (loads["shear_horizontal"] == 0) & (loads["moment"] == 0)
    )
    is_idle &= ~cells.is_filled("tie_kn_m")

    def has(*names: str) -> Flags:
        return np.any([cells.is_filled(name) for name in names], axis=0)

    has_infill = has("concrete", "fck_mpa", "fcd_mpa", "fctd_mpa")
    is_bare = is_idle & ~(has("key_depth_mm") & has_infill)
    cells.stand_in("key_depth_mm", is_bare, _STAND_IN_DEPTH)
    cells.stand_in("fck_mpa", is_bare & ~has_infill, _STAND_IN_FCK)
    cells.reject(
        is_bare & ~has_infill & ~has("precast_concrete", "precast_fcd_mpa", "plank_shear_kn"),
        "precast_concrete",
        "an end on a bearing needs no keys, but its webs are checked: give the plank's class, or plank_shear_kn",
    )
    return is_bare


def plank_fctd(keys: Joints) -> Megapascals:
    return np.where(np.isnan(keys.precast_fctd), keys.fctd, keys.precast_fctd)


def _sum_of_pieces(text: str) -> float:
    try:
        pieces = [float(piece.replace(",", ".")) for piece in text.split("+")]
    except ValueError:
        pieces = [math.nan]
    if not (min(pieces) >= 0 and _WIDTHS[0] <= sum(pieces) <= _WIDTHS[1]):
        raise ValueError("give {:,} to {:,} mm, as one number or as pieces such as 400+350".format(*_WIDTHS))
    return sum(pieces)


def _require_inputs(cells: Cells, planks: PlankEnds) -> None:
    """A row that only implies its type may lack its web, as the drafts of earlier releases do."""
    cells.require(np.full(len(cells), True), "plank_thickness_mm", "a plank_end needs it")
    has_web = cells.is_given("web_mm") | cells.is_given("key_pitch_mm")
    needs_web = cells.is_filled("joint_type") & (
        ~cells.is_given("plank_shear_kn") | (planks.hangs_on_keys & ~cells.is_given("plank_hanging_kn"))
    )
    cells.require(
        needs_web & ~has_web, "web_mm", "a plank_end needs it, or key_pitch_mm, or both of the maker's values"
    )
    has_width = has_web | cells.is_given("end_width_mm")
    cells.require((planks.tie > 0) & ~has_width, "plank_width_mm", "tie_kn_m is for each metre of it")


def _check_height(cells: Cells, planks: PlankEnds) -> None:
    thickness = planks.thickness
    cells.reject(
        planks.height >= thickness,
        "key_height_mm",
        lambda row: f"such a core does not fit in a plank {thickness[row]:g} mm thick",
    )
    cells.reject(
        (planks.keys_along > 1) & ~np.isnan(planks.web),
        "keys_along",
        "a plank has one row of cores; give their number in keys_across",
    )
    cells.reject(
        planks.lever_arm >= thickness,
        "lever_arm_mm",
        lambda row: f"it must be less than the plank's thickness, {thickness[row]:g} mm",
    )


def _check_width(cells: Cells, planks: PlankEnds, has_end_width: Flags) -> None:
    between = planks.pitch - planks.width
    cells.reject(
        ~cells.is_given("web_mm") & (between <= 0),
        "key_pitch_mm",
        "it leaves no web between the cores; give the distance between their centres",
    )
    cells.reject(
        planks.web > between + 1,
        "web_mm",
        lambda row: f"key_pitch_mm leaves only {between[row]:g} mm between two keys; correct one of them",
    )
    cells.reject(
        planks.keys_across > planks.cores,
        "cores",
        lambda row: f"a core holds one key, and keys_across is {planks.keys_across[row]:g}; correct one of them",
    )
    cells.reject(
        has_end_width & (planks.end_width > _MEASURING * cells.numbers("plank_width_mm")),
        "end_width_mm",
        "that is more than plank_width_mm; correct one of them",
    )
    voids = planks.cores * planks.width
    taken = voids + (planks.cores - 1) * planks.web
    is_too_narrow = (taken > _MEASURING * planks.end_width) | (voids >= planks.end_width)
    for name, rows in (("end_width_mm", has_end_width), ("plank_width_mm", ~has_end_width)):
        cells.reject(
            is_too_narrow & rows & cells.is_given(name),
            name,
            lambda row: (
                f"{planks.cores[row]:g} cores {planks.width[row]:g} mm wide and the webs between them do not fit in "
                "it; correct the width, cores, keys_across or web_mm"
            ),
        )
