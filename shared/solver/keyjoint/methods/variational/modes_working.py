"""The variational method in one direction, step by step. Read it beside modes.py."""

from keyjoint.joints import Joints
from keyjoint.methods import shared_working
from keyjoint.methods.variational.key_working import write_inner_shear, write_key_shear
from keyjoint.methods.variational.modes import Modes
from keyjoint.statics import failure_modes as rules
from keyjoint.statics.failure_modes import FRICTION, STEEL_CAP, STRENGTH_MODES
from keyjoint.working.sources import BARS, FAILURE_MODES, PAPER, PAPER_KEYS_IN_LINE, PAPER_MECHANISM
from keyjoint.working.steps import Working

_SYMBOLS = dict(zip(STRENGTH_MODES, ("V_key", "V_inner", "V_bearing", "V_seam", "V_sliding"), strict=True))


def write_modes(working: Working, joint: Joints, modes: Modes, direction: str) -> str | None:
    """`joint` is turned so that its shear acts downward. Gives the symbol of the strength, if there is one."""
    working.section(f"{direction}: is the key within the method?")
    shared_working.write_forces(working, joint)
    if not shared_working.write_limits(working, joint, "S", rules.bar_force(joint)):
        return shared_working.write_no_modes(working, modes, "V_var")
    by_mode = shared_working.strengths_by_mode(STRENGTH_MODES, modes)

    def strength(mode: str, formula: str) -> None:
        source = PAPER_KEYS_IN_LINE if mode == "key_shear" else FAILURE_MODES
        working.step("Strength", _SYMBOLS[mode], formula, by_mode[mode], "kN", source)

    working.section(f"{direction}: stresses on one key")
    _write_stresses(working, joint, modes)
    working.section(f"{direction}: key shear")
    write_key_shear(working, modes)
    strength("key_shear", "n_eff·b_eff·h·q/1000")
    working.section(f"{direction}: inner shear")
    write_inner_shear(working, modes)
    strength("inner_shear", "n_eff·b_eff·h·q_i/1000")
    working.section(f"{direction}: bearing")
    shared_working.write_bearing(working, joint, by_mode["bearing"], "Strength")
    if "seam_shear" in by_mode:
        working.section(f"{direction}: seam shear")
        _write_seam(working, joint)
        strength("seam_shear", "n_eff·b_eff·h·q_s/1000")
    if joint.face_angle.item():
        working.section(f"{direction}: sliding")
        if working.condition("Steeper than friction", f"ψ > atan({FRICTION})", "sliding" in by_mode, FAILURE_MODES):
            shared_working.write_sliding(working, joint, by_mode["sliding"], "Strength")

    working.section(f"{direction}: strength by the variational method")
    least = f"min({', '.join(_SYMBOLS[mode] for mode in by_mode)})"
    working.step("The weakest mode", "V_var", least, modes.strength, "kN", FAILURE_MODES)
    return "V_var"


def _write_stresses(working: Working, joint: Joints, modes: Modes) -> None:
    keys = modes.keys
    shared_working.write_sharing(working, joint)
    working.step("Depth over height", "γ", "l/h", keys.gamma, "", PAPER_MECHANISM)
    working.step("Strength of a strut", "m", "f_cd − f_ctd", keys.m, "MPa", PAPER_MECHANISM)
    working.step("From the compression", "p_N", "1000·N_1/(b_eff·h)", keys.compression, "MPa", PAPER_MECHANISM)
    if keys.upper_yield.item():
        name = "Upper bars at yield" if joint.lower_area.item() else "From the bars at yield"
        working.step(name, "s_1", f"min(A_s1, {STEEL_CAP}·A_root)·f_yd/(b_eff·h)", keys.upper_yield, "MPa", BARS)
    if joint.lower_area.item():
        room = f"max({STEEL_CAP}·A_root − A_s1, 0)" if joint.upper_area.item() else f"{STEEL_CAP}·A_root"
        formula = f"min(A_s2, {room})·f_yd/(b_eff·h)"
        working.step("Lower bars at yield", "s_2", formula, keys.lower_yield, "MPa", BARS)
        working.state(
            "Dowel factor" + (", lightweight" if joint.is_lightweight.item() else ""), "k_c", keys.kc, "", PAPER
        )


def _write_seam(working: Working, joint: Joints) -> None:
    bars = " + min(max(f_cd/2 − p_N, 0), 1000·S/(b_eff·h))" if joint.bar_area.item() else ""
    working.step("Clamping", "p_s", f"p_N{bars}", rules.seam_clamping(joint), "MPa", FAILURE_MODES)
    strut = "√((f_cd·t/(2·h))² + max(p_s·(f_cd − p_s), 0)) − f_cd·t/(2·h)"
    working.step("Mean shear stress", "q_s", strut, rules.seam_stress(joint), "MPa", FAILURE_MODES)
