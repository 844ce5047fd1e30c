"""The calibrated method in one direction, step by step. Read it beside modes.py."""

import numpy as np

from keyjoint.joints import Joints
from keyjoint.methods import shared_working
from keyjoint.methods.calibrated import modes as rules
from keyjoint.methods.calibrated.modes import FITTED, MODES, TOOTH_LEVEL, Shear, solve_calibrated
from keyjoint.statics.failure_modes import seam_clamping, seam_stress
from keyjoint.working.sources import CALIBRATED, OPTION, TEETH
from keyjoint.working.steps import Working

_SYMBOLS = dict(zip(MODES, ("V_keyc", "V_bearing", "V_seamc", "V_sliding", "V_tooth"), strict=True))


def write_calibrated(working: Working, joint: Joints, gamma_model: float, direction: str) -> str | None:
    modes = solve_calibrated(joint, gamma_model)
    working.section(f"{direction}: calibrated method")
    shared_working.write_forces(working, joint)
    if joint.bar_area.item():
        working.step("All its bars at yield", "S_all", "A_s·f_yd/1000", rules.all_bars(joint), "kN", CALIBRATED)
    if not shared_working.write_limits(working, joint, "S_all", rules.all_bars(joint)):
        return shared_working.write_no_modes(working, modes, "V_cal")
    by_mode = shared_working.strengths_by_mode(MODES, modes)
    working.state("Model factor", "γ_model", gamma_model, "", OPTION)
    shared_working.write_sharing(working, joint)

    def strength(mode: str, product: str) -> None:
        formula = f"n_eff·b_eff·{product}/(1000·γ_model)"
        working.step("Strength", _SYMBOLS[mode], formula, by_mode[mode], "kN", CALIBRATED)

    working.section(f"{direction}: key shear, calibrated")
    _write_shear(working, joint, modes.key_shear, "e", "h", ("f_cd", "f_ctd"), ("y_N", "y_1", "y_2"))
    strength("key_shear", "h·q_e")
    if "seam_shear" in by_mode:
        working.section(f"{direction}: seam shear, calibrated")
        _write_seam(working, joint)
        strength("seam_shear", "h·q_se")
    if "tooth_shear" in by_mode:
        working.section(f"{direction}: tooth shear")
        _write_tooth(working, joint)
        strength("tooth_shear", "h_t·q_t")

    working.section(f"{direction}: strength by the calibrated method")
    shared_working.write_bearing(working, joint, by_mode["bearing"], "Bearing")
    if "sliding" in by_mode:
        shared_working.write_sliding(working, joint, by_mode["sliding"], "Sliding")
    least = f"min({', '.join(_SYMBOLS[mode] for mode in by_mode)})"
    working.step("The weakest mode", "V_cal", least, modes.strength, "kN", CALIBRATED)
    return "V_cal"


def _size_factor(height: str, exponent: float) -> str:
    return f"min({FITTED.full_height:g}/{height}, 1)^{exponent:g}"


def _write_shear(
    working: Working,
    joint: Joints,
    shear: Shear,
    mark: str,
    height: str,
    strengths: tuple[str, str],
    levels: tuple[str, ...],
) -> None:
    """`mark` ends each subscript, to tell the key from the tooth. The others are the symbols that differ too."""
    nu, fc, ft, m, p = f"ν_{mark}", f"f_c{mark}", f"f_t{mark}", f"m_{mark}", f"p_N{mark}"

    def step(name: str, symbol: str, formula: str, value: np.ndarray, unit: str = "MPa") -> None:
        working.step(name, symbol, formula, value, unit, CALIBRATED)

    step("Size factor", nu, _size_factor(height, FITTED.key_exponent), shear.nu, "")
    step("Effective compressive strength", fc, f"{nu}·{strengths[0]}", shear.fc)
    step("Effective tensile strength", ft, f"{FITTED.tension_share:g}·{nu}·{strengths[1]}", shear.ft)
    step("Strength of a strut", m, f"{fc} − {ft}", shear.fc - shear.ft)
    step("From the compression", p, f"1000·N_1/(b_eff·{height})", shear.compression)
    force, moment = f"{ft} + {p}", f"{ft}/2 + {p}·{levels[0]}"
    bars = (("The bars take", joint.upper_area, shear.upper), ("The lower bars take", joint.lower_area, shear.lower))
    for number, (name, area, stress) in enumerate(bars, start=1):
        if area.item():
            symbol, level = f"p_{number}{mark}", levels[number]
            step(name, symbol, f"min(max({m}·{level} − ({force}), 0), A_s{number}·f_yd/(b_eff·{height}))", stress)
            force, moment = f"{force} + {symbol}", f"{moment} + {symbol}·{level}"
    step("Force across the root", f"H_{mark}", force, shear.force)
    step("Moment about C", f"M_{mark}", moment, shear.moment)
    arm = f"{m}·l/(2·{height})"
    step("Mean shear stress", f"q_{mark}", f"√(({arm})² + max(2·{m}·M_{mark} − H_{mark}², 0)) − {arm}", shear.q)


def _write_seam(working: Working, joint: Joints) -> None:
    fc, bars = rules.seam_strength(joint), rules.all_bars(joint)
    effective = f"{FITTED.seam_share:g}·{_size_factor('h', FITTED.seam_exponent)}·f_cd"
    working.step("Effective strength of the strut", "f_cs", effective, fc, "MPa", CALIBRATED)
    from_bars = " + min(max(f_cs/2 − p_Ne, 0), 1000·S_all/(b_eff·h))" if joint.bar_area.item() else ""
    working.step("Clamping", "p_se", f"p_Ne{from_bars}", seam_clamping(joint, fc, bars), "MPa", CALIBRATED)
    strut = "√((f_cs·t/(2·h))² + max(p_se·(f_cs − p_se), 0)) − f_cs·t/(2·h)"
    working.step("Mean shear stress", "q_se", strut, seam_stress(joint, fc, bars), "MPa", CALIBRATED)


def _write_tooth(working: Working, joint: Joints) -> None:
    if np.isnan(joint.pitch.item()):
        working.remark("No pitch is given for this direction, so the teeth are taken to be as high as the keys.")
        formula = "h"
    else:
        formula = "s_k − h" + (" + 2·l·tan(ψ)" if joint.face_angle.item() else "")
    working.step("Height of a tooth", "h_t", formula, rules.tooth_height(joint), "mm", TEETH)
    strengths = ("f_cd", "f_ctd") if np.isnan(joint.precast_fcd.item()) else ("f_cdp", "f_ctdp")
    _write_shear(working, joint, rules.tooth_shear(joint), "t", "h_t", strengths, (f"{TOOTH_LEVEL:g}",) * 3)
