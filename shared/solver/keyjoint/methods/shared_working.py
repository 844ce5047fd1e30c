"""The steps that both plasticity methods take. Read it beside statics/failure_modes.py."""

import numpy as np

from keyjoint.arrays import Newtons
from keyjoint.joints import Joints
from keyjoint.methods.protocol import ByMode
from keyjoint.statics import failure_modes as rules
from keyjoint.statics.failure_modes import FRICTION, KEYS_IN_A_GROUP, PLAIN_CLAMPING_MPA, PLAIN_DEPTH_LIMIT, STEEL_CAP
from keyjoint.working.sources import (
    BARS,
    FAILURE_MODES,
    LONG_JOINTS,
    PAPER,
    PAPER_KEYS_IN_LINE,
    PAPER_MECHANISM,
    PAPER_ROUND_KEYS,
    SECTIONS,
    WALLS,
)
from keyjoint.working.steps import Working


def write_forces(working: Working, joint: Joints) -> None:
    is_spread = joint.compression.item() > 0 and not np.isnan(joint.joint_area.item())
    share = "N·A_root/A_j" if is_spread else "N/n"
    working.step_once("Compression on a key", "N_1", share, rules.key_compression(joint), "kN", SECTIONS)
    if joint.bar_area.item():
        formula = f"min(A_s, {STEEL_CAP}·A_root)·f_yd/1000"
        working.step_once("Its counted bars at yield", "S", formula, rules.bar_force(joint), "kN", BARS)


def write_limits(working: Working, joint: Joints, symbol: str, bars: Newtons) -> bool:
    """Whether the modes are to be solved. It stops at the first limit that is passed, as the solver does."""
    source, has_bars = FAILURE_MODES, joint.bar_area.item() > 0
    if working.condition(
        "Pulled apart", f"N{f' + n·{symbol}' if has_bars else ''} < 0", rules.is_separated(joint, bars), source
    ):
        return False
    if working.condition("Crushed", "N_1 ≥ f_cd·A_root/1000", rules.is_over_compressed(joint), source):
        return False
    is_deep = joint.depth > PLAIN_DEPTH_LIMIT * joint.height
    if not working.condition("A deep key", f"l/h > {PLAIN_DEPTH_LIMIT}", is_deep, PAPER):
        return True
    unclamped = f"N_1{f' + {symbol}' if has_bars else ''} < {PLAIN_CLAMPING_MPA}·A_root/1000"
    return not working.condition("Also unclamped", unclamped, rules.is_outside_method(joint, bars), source)


def write_no_modes(working: Working, modes: ByMode, symbol: str) -> str | None:
    if np.isnan(modes.strength.item()):
        working.remark("The method gives no strength for this key.")
        return None
    working.state("The joint has no strength", symbol, modes.strength, "kN", FAILURE_MODES)
    return symbol


def strengths_by_mode(names: tuple[str, ...], modes: ByMode) -> dict[str, float]:
    """Of the modes that apply."""
    return {name: value for name, value in zip(names, modes.by_mode[0].tolist(), strict=True) if not np.isnan(value)}


def write_sharing(working: Working, joint: Joints) -> None:
    """n_eff and b_eff."""
    shared, source = "n_across·(1 + 0.95·ln(n_along))", PAPER_KEYS_IN_LINE
    if joint.is_ductile.item():
        shared, source = "n_across·n_along", WALLS
    elif joint.is_per_metre.item() and joint.keys_along.item() > KEYS_IN_A_GROUP:
        shared, source = f"n_across·n_along·(1 + 0.95·ln({KEYS_IN_A_GROUP}))/{KEYS_IN_A_GROUP}", LONG_JOINTS
    working.step_once("Keys that share the shear", "n_eff", shared, rules.sharing_keys(joint), "", source)
    width, source = "b", PAPER_MECHANISM
    if joint.is_round.item():
        width, source = "2·b/3", PAPER_ROUND_KEYS
    elif joint.is_oval.item():
        width, source = "b·(1 − min(h, b)/(3·max(h, b)))", SECTIONS
    working.step_once("Effective width", "b_eff", width, rules.effective_width(joint), "mm", source)


def write_bearing(working: Working, joint: Joints, strength: float, name: str) -> None:
    concrete = "f_cd" if np.isnan(joint.precast_fcd.item()) else "min(f_cd, f_cdp)"
    working.step(name, "V_bearing", f"n_eff·{concrete}·l·b/1000", strength, "kN", FAILURE_MODES)


def write_sliding(working: Working, joint: Joints, strength: float, name: str) -> None:
    closing = "max(N + n·S, 0)" if joint.bar_area.item() else "N"
    working.step(name, "V_sliding", f"{closing}/tan(ψ − atan({FRICTION}))", strength, "kN", FAILURE_MODES)
