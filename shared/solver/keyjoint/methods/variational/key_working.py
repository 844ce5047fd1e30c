"""Key shear and inner shear, step by step. Read it beside key.py and clamping.py."""

from keyjoint.methods.variational import key
from keyjoint.methods.variational.clamping import INNER_SHEAR_FACTOR, Clamping, Keys, share_from_movement
from keyjoint.methods.variational.modes import Modes
from keyjoint.working.sources import BARS, EXACT_SOLUTION, FAILURE_MODES, PAPER, PAPER_MECHANISM
from keyjoint.working.steps import Working

_BROKEN_SHARE = "√((m·γ/2)² + max(2·m·{M} − {H}², 0)) − m·γ/2"
_SAME_SHARE = 1e-6


def write_key_shear(working: Working, modes: Modes) -> None:
    """Ends with q, the mean shear stress at failure."""
    keys, clamping, mechanism = modes.keys, modes.key_shear.clamping, modes.key_shear.mechanism
    has_dowel = _counts_lower_bars(clamping)
    if keys.upper_yield.item():
        if clamping.upper.item() < keys.upper_yield.item():
            working.remark("The upper bars don't yield. Their stress is the one up to yield that gives the greatest q.")
            working.state("Upper bars, found by search", "p_1", clamping.upper, "MPa", BARS)
        else:
            working.step("The bars yield", "p_1", "s_1", clamping.upper, "MPa", PAPER)
    if has_dowel:
        working.remark("The share v of the lower bars that clamps is the smallest that equals what k calls for.")
        _write_lower_bars(working, keys, clamping, "")
    elif keys.lower_yield.item():
        working.remark("The lower bars are left out: the key is stronger without them.")
    _write_force_and_moment(working, keys, clamping, "")

    _write_concrete_share(working, keys, clamping, mechanism)
    if mechanism.surface.item() == key.NO_SURFACE:
        working.state("No surface is in equilibrium", "q", modes.key_shear.q, "MPa", EXACT_SOLUTION)
    else:
        _write_surface(working, mechanism)
    if has_dowel and mechanism.surface.item() != key.NO_SURFACE:
        called_for = share_from_movement(mechanism.k, keys.kc)
        working.step("The share that k calls for", "v_k", "min(max(k/(2·k_c), 0), 1)", called_for, "", BARS)
        if abs(called_for.item() - clamping.v.item()) > _SAME_SHARE:
            working.remark("Here k jumps as the surface changes, so no share fits: v is taken at the jump.")
    if mechanism.surface.item() != key.NO_SURFACE:
        total = "q_c + q_d" if has_dowel else "q_c"
        working.step("Mean shear stress", "q", total, modes.key_shear.q, "MPa", PAPER_MECHANISM)


def write_inner_shear(working: Working, modes: Modes) -> None:
    """Ends with q_i."""
    keys, inner = modes.keys, modes.inner_shear
    clamping = inner.clamping
    has_dowel = _counts_lower_bars(clamping)
    if has_dowel:
        working.remark("The share of the lower bars that clamps is that of key shear with both levels of bars.")
        _write_lower_bars(working, keys, clamping, "i")
    elif keys.lower_yield.item():
        working.remark("The lower bars are left out: the key is stronger without them.")
    if keys.upper_yield.item():
        formula = f"min(max(m·y_1 − f_ctd − p_N{' − p_2i' if has_dowel else ''}, 0), s_1)"
        working.step("Stress from the bars", "p_1i", formula, clamping.upper, "MPa", FAILURE_MODES)
    _write_force_and_moment(working, keys, clamping, "i")

    if inner.qc.item() <= 0:
        working.condition("Can a strut balance them", "2·m·M_i > H_i²", False, FAILURE_MODES)
        working.state("Mean shear stress", "q_i", inner.q, "MPa", FAILURE_MODES)
        return
    working.step("The concrete's share", "q_ci", _BROKEN_SHARE.format(M="M_i", H="H_i"), inner.qc, "MPa", FAILURE_MODES)
    total = f"{INNER_SHEAR_FACTOR}·" + ("(q_ci + q_di)" if has_dowel else "q_ci")
    working.step("Mean shear stress", "q_i", total, inner.q, "MPa", FAILURE_MODES)


def _counts_lower_bars(clamping: Clamping) -> bool:
    return bool(clamping.lower.item() + clamping.qd.item() > 0)


def _write_lower_bars(working: Working, keys: Keys, clamping: Clamping, mark: str) -> None:
    """`mark` is added to the subscripts, to tell the two modes apart."""
    v = f"v_{mark}" if mark else "v"
    working.state("Share, found by search", v, clamping.v, "", BARS)
    working.step("The lower bars clamp", f"p_2{mark}", f"{v}·s_2", clamping.lower, "MPa", BARS)
    working.step("They act as a dowel", f"q_d{mark}", f"k_c·s_2·(1 − {v}²)", clamping.qd, "MPa", BARS)


def _write_force_and_moment(working: Working, keys: Keys, clamping: Clamping, mark: str) -> None:
    force, moment = "f_ctd + p_N", "f_ctd/2 + p_N·y_N"
    if keys.upper_yield.item():
        force, moment = f"{force} + p_1{mark}", f"{moment} + p_1{mark}·y_1"
    if _counts_lower_bars(clamping):
        force, moment = f"{force} + p_2{mark}", f"{moment} + p_2{mark}·y_2 − q_d{mark}·γ/2"
    subscript = f"_{mark}" if mark else ""
    working.step("Force across the root", f"H{subscript}", force, clamping.force, "MPa", EXACT_SOLUTION)
    working.step("Moment about C", f"M{subscript}", moment, clamping.moment, "MPa", EXACT_SOLUTION)


def _write_concrete_share(working: Working, keys: Keys, clamping: Clamping, mechanism: key.Mechanism) -> None:
    force, moment, source = clamping.force, clamping.moment, EXACT_SOLUTION
    if force.item() <= 0 or moment.item() <= 0:
        working.condition("Is the key held shut", "min(H, M) > 0", False, source)
        return
    d0, tau0 = key.strut_stresses(keys.fc, keys.ft)
    broken = key.broken_share(keys.m, keys.gamma, force, moment)
    constant = key.yield_constant(keys.fc, keys.ft)
    working.step("Stresses in a strut", "d_0", "(f_cd − 2·f_ctd)/3", d0, "MPa", source)
    working.step("", "τ_0", "√(d_0·(m − d_0))", tau0, "MPa", source)
    working.step("Yield constant", "P", "(f_cd − 2·f_ctd)²/12", constant, "MPa²", source)
    working.step("Broken surface", "q_broken", _BROKEN_SHARE.format(M="M", H="H"), broken, "MPa", source)

    first = "q_broken"
    if not working.condition("Does it apply", "H·τ_0 ≤ q_broken·d_0", key.is_off_root(force, broken, d0, tau0), source):
        w, u, *quadratic = key.flat_quadratic(keys.fc, keys.ft, keys.gamma, force, moment)
        working.step("Terms for a flat surface", "w", "2·M/H", w, "", source)
        working.step("", "u", "γ/H", u, "1/MPa", source)
        working.step("", "A", "1 − P·u²", quadratic[0], "", source)
        working.step("", "L", "2·P·w·u + f_cd·γ/2", quadratic[1], "MPa", source)
        working.step("", "C", "P·w² + f_cd·M − H²/4", quadratic[2], "MPa²", source)
        if quadratic[2].item() <= 0:
            working.condition("Can a flat surface hold", "C > 0", False, source)
            return
        first = "q_flat"
        working.step("Flat surface", first, "2·C/(L + √(L² + 4·A·C))", key.flat_share(*quadratic), "MPa", source)
    full = key.full_share(keys.fc, keys.ft, force)
    working.step("The whole root slides", "q_full", "√(max(P + f_cd·H/2 − H²/4, 0))", full, "MPa", source)
    working.step("The concrete's share", "q_c", f"min({first}, q_full)", mechanism.qc, "MPa", source)


def _write_surface(working: Working, mechanism: key.Mechanism) -> None:
    surface, source = mechanism.surface.item(), EXACT_SOLUTION
    if surface == key.BROKEN:
        working.step("Angle of BC", "β", "atan(d_0/τ_0) − atan(H/q_c)", mechanism.beta_deg, "°", source)
        working.step("Level of B", "a", "√((H² + q_c²)/(d_0·m))·cos(β)", mechanism.a, "", source)
        working.step("Angle of AB", "α", "atan(a·tan(β)/|1 − a|)", mechanism.alpha_deg, "°", source)
        movement = "tan(atan((f_cd − d_0)/(4·τ_0)) + β)"
    else:
        working.step("Level of B", "a", "w − u·q_c" if surface == key.FLAT else "", mechanism.a, "", source)
        movement = "(f_cd·a − H)/(4·q_c)"
    working.step("The key's movement", "k", movement, mechanism.k, "", source)
