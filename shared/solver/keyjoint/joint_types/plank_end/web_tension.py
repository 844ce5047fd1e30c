"""The check `web_tension`. The keys push on the roof of their cores, and the lower half of the plank hangs on the webs.

No laboratory test supports it; docs/connections.md says what it rests on.
"""

import numpy as np

from keyjoint.arrays import NEWTONS_PER_KN, Floats, Millimetres, Newtons, Objects, objects
from keyjoint.fixes.cases import Cases
from keyjoint.fixes.fix import Fix, with_least
from keyjoint.joint_types.key.further_bars import steel_for_a_fix
from keyjoint.joint_types.links import Check, Outcome
from keyjoint.joint_types.plank_end.planks import PlankEnds
from keyjoint.materials.bars import circle_area
from keyjoint.working.sources import PLANKS
from keyjoint.working.steps import Source, Working

SPREAD, FRICTION = 0.2, 0.5
# Legs for each key, and their diameter.
_HANGERS = np.array(
    sorted(((legs, size) for legs in (1, 2) for size in (6, 8, 10, 12)), key=lambda x: x[0] * x[1] ** 2)
)


def loaded_length(planks: PlankEnds) -> Millimetres:
    """The length of web that takes the pull."""
    return planks.bearing_length + SPREAD * planks.thickness


def concrete(planks: PlankEnds) -> Newtons:
    stress = np.maximum(planks.plank_fctd - np.nan_to_num(planks.spalling), 0)
    return planks.keys_across * planks.web * loaded_length(planks) * stress


def friction(planks: PlankEnds) -> Newtons:
    """On the end face, where the compression presses on the half that hangs."""
    presses = np.where(planks.shear < 0, planks.compression_level >= 0.5, planks.compression_level <= 0.5)
    return np.where(presses, FRICTION * np.maximum(planks.compression, 0), 0)


def solve(planks: PlankEnds) -> Outcome:
    """V = max(concrete, hangers) + 0.5 N. Hangers work once the webs have cracked, so the two don't add up."""
    calculated = np.maximum(concrete(planks), planks.hanger_area * planks.hanger_fyd) + friction(planks)
    strength = np.where(np.isnan(planks.declared_hanging), calculated, planks.declared_hanging)
    return Outcome.of(planks.shear, strength, planks.hangs_on_keys)


def write(working: Working, plank: PlankEnds) -> str:
    strength = solve(plank).strength
    if not np.isnan(plank.declared_hanging.item()):
        working.state("The maker's tested value", "V_wt", strength, "kN", Source("input", "plank_hanging_kn"))
        return "|V_Ed|/V_wt"
    has_spalling = not np.isnan(plank.spalling.item())
    if not has_spalling:
        working.remark(
            "No spalling_mpa is given, so 0 was assumed for the tension that the prestress puts in the webs."
        )
    working.step("Length of web", "l_w", f"min(l, h) + {SPREAD}·H_p", loaded_length(plank), "mm", PLANKS)
    stress = "max(f_ctdk − σ_sp, 0)" if has_spalling else "f_ctdk"
    working.step("The webs crack", "V_wc", f"n_across·t_w·l_w·{stress}/1000", concrete(plank), "kN", PLANKS)
    formula = "V_wc"
    if plank.hanger_area.item():
        hangers = plank.hanger_area * plank.hanger_fyd
        working.step("The hangers yield", "V_wh", "A_sh·f_ydh/1000", hangers, "kN", PLANKS)
        formula = "max(V_wc, V_wh)"
    if friction(plank).item():
        formula += f" + {FRICTION}·N"
    elif plank.compression.item() > 0:
        working.remark("The compression does not press on the half that hangs, so friction does not count.")
    working.step("Strength", "V_wt", formula, strength, "kN", PLANKS)
    return "|V_Ed|/V_wt"


def advice(planks: PlankEnds) -> list[str]:
    needed = (np.abs(planks.shear) - friction(planks)) / NEWTONS_PER_KN
    return [
        "the shear is more than plank_hanging_kn: ask the maker for an end that hangs more, or let the plank bear"
        if is_declared
        else f"the plank's webs cannot hang this shear: give hanger_bars for {force:.0f} kN, or the maker's tested "
        "plank_hanging_kn, or let the plank bear"
        for force, is_declared in zip(np.ceil(needed).tolist(), (planks.declared_hanging > 0).tolist(), strict=True)
    ]


def _least_hangers(cases: Cases[PlankEnds]) -> Objects:
    rows, designs = cases.rows, cases.designs
    fyd, grade = steel_for_a_fix(cases)
    needed = cases.greatest(np.where(solve(rows).utilisation > 1, np.abs(rows.shear) - friction(rows), 0))
    legs, sizes = designs.keys_across[:, None] * _HANGERS[:, 0], _HANGERS[:, 1]
    offered = np.where(2 * sizes <= designs.web[:, None], legs * circle_area(sizes) * fyd[:, None], np.nan)

    def with_force(planks: PlankEnds, force: Floats) -> PlankEnds:
        return planks.replace(hanger_area=force, hanger_fyd=np.ones(len(planks)))

    has_fix, place = with_least(cases, with_force, offered, needed)
    chosen = zip(legs[np.arange(len(place)), place].tolist(), sizes[place].tolist(), strict=True)
    return np.where(has_fix, objects([f"{count:g}Ø{size}" for count, size in chosen]) + grade, np.array(None))


HANGER_FIX = Fix(
    "hanger_bars",
    "The least hangers with which it passes: one or two legs for each key.",
    "hanger bars {}".format,
    _least_hangers,
    suits=lambda planks: (solve(planks).utilisation > 1) & np.isnan(planks.declared_hanging),
)

CHECK = Check(
    "web_tension",
    "The webs crack along the plank, and its lower half drops.",
    PLANKS,
    solve,
    write,
    advice,
    helped_by=("key_depth_mm", "compression_kn", "hanger_bars"),
    is_declared=lambda planks: ~np.isnan(planks.declared_hanging),
)
