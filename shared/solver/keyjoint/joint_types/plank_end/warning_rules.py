"""What an engineer should know of a plank's end, whatever its verdict."""

import numpy as np

from keyjoint.arrays import Flags
from keyjoint.joint_types.links import Warned
from keyjoint.joint_types.plank_end import web_tension
from keyjoint.joint_types.plank_end.planks import PlankEnds

_WEAKEST_PLANK_FCK = 30.0  # prestressed planks are seldom of a lower class


def _lacks_a_web(planks: PlankEnds) -> Flags:
    is_declared = (planks.declared_shear > 0) & ((planks.declared_hanging > 0) | ~planks.hangs_on_keys)
    return np.isnan(planks.web) & ~is_declared


def _has_room_for_another_core(planks: PlankEnds) -> Flags:
    fits = (planks.cores + 1) * planks.width + planks.cores * planks.web <= planks.end_width
    return fits & ~planks.has_cores & np.isnan(planks.declared_shear)


def _borrows_a_strong_concrete(planks: PlankEnds) -> Flags:
    is_calculated = ~np.isnan(planks.web) & (np.isnan(planks.declared_shear) | np.isnan(planks.declared_hanging))
    return is_calculated & np.isnan(planks.precast_fcd) & (planks.fck > _WEAKEST_PLANK_FCK)


def _assumes_no_spalling(planks: PlankEnds) -> Flags:
    is_by_concrete = web_tension.concrete(planks) > planks.hanger_area * planks.hanger_fyd
    return planks.hangs_on_keys & is_by_concrete & np.isnan(planks.spalling) & np.isnan(planks.declared_hanging)


PLANK_WARNINGS: tuple[Warned[PlankEnds], ...] = (
    Warned(
        "plank_not_checked",
        "The plank's webs are not checked, and they are often far weaker than its keys. Give web_mm and cores.",
        _lacks_a_web,
        is_open=True,
    ),
    Warned(
        "no_tie",
        "The plank hangs on keys with no anchored bars, so nothing here ties it to its support. Give bars with "
        "core_fill_mm, or tie_kn_m 0 if the ties lie elsewhere.",
        lambda planks: planks.is_hung & (planks.bar_area == 0) & np.isnan(planks.tie),
        is_open=True,
    ),
    Warned(
        "cores_assumed",
        "The plank is taken to have as many cores as keys, but it is wide enough for more, which would weaken it in "
        "shear. Give cores.",
        _has_room_for_another_core,
        is_open=True,
    ),
    Warned(
        "plank_concrete_assumed",
        "The plank is taken to be as strong as its infill, which is stronger than C30/37. Give precast_concrete.",
        _borrows_a_strong_concrete,
        is_open=True,
    ),
    Warned(
        "spalling_assumed",
        "No spalling_mpa is given, so 0 was assumed for the tension that the prestress puts into the webs.",
        _assumes_no_spalling,
    ),
    Warned(
        "bearing_not_checked",
        "The plank lies on a bearing or a trimmer, which takes its downward shear and is not checked.",
        lambda planks: ~planks.is_hung,
    ),
)
