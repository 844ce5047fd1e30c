"""The materials as resolved, step by step: both concretes, the steel and the bars' anchorage."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from keyjoint.arrays import Floats
from keyjoint.joints import Joints
from keyjoint.materials import anchorage
from keyjoint.materials.bars import bar_set
from keyjoint.materials.concrete import FCK_PER_FCD, lower_tensile_strength, of_strength
from keyjoint.materials.concrete_names import concrete_class
from keyjoint.materials.density import HEAVIEST_LIGHTWEIGHT, lightweight_factor
from keyjoint.materials.steel import STEEL_FACTOR, steel_grade
from keyjoint.methods.design_code import in_weaker_concrete
from keyjoint.options import Options
from keyjoint.working import sources
from keyjoint.working.sources import OPTION
from keyjoint.working.steps import Source, Working

_EN, _EN_TABLE, _DBN = (Source("code", name) for name in ("EN 1992-1-1:2004", "EN 1992, Table 3.1", "DBN V.2.6-98"))
_EN_LIGHTWEIGHT, _EN_ANCHORAGE = Source("code", "EN 1992, eq. 11.1"), Source("code", "EN 1992, 8.4")


def bars_in_words(cells: Mapping[str, Any], column: str) -> str:
    """What the cell was taken to mean, to follow a step's name."""
    if column not in cells:
        return ""
    sizes = steel_grade(str(cells["steel"])).sizes if str(cells.get("steel", "")).strip(" -–—") else "unknown"
    return f": {bar_set(str(cells[column]), sizes).in_words}"


def write_steel(working: Working, joint: Joints, cells: Mapping[str, Any]) -> None:
    column = next((name for name in ("fyd_mpa", "steel", "fyk_mpa") if name in cells), "the bars' grade")
    fyk = STEEL_FACTOR * joint.fyd.item()
    # A tabulated design strength is no round fyk over the factor.
    is_from_fyk = column == "fyk_mpa" or (column != "fyd_mpa" and not joint.fyd.item().is_integer())
    if is_from_fyk:
        working.state("Characteristic yield strength", "f_yk", float(f"{fyk:.12g}"), "MPa", Source("input", column))
        working.step("Design yield strength", "f_yd", f"f_yk/{STEEL_FACTOR}", joint.fyd, "MPa", _EN)
    else:
        working.state("Design yield strength", "f_yd", joint.fyd, "MPa", Source("input", column))
    if np.isnan(joint.anchorage.item()):
        working.remark("No bar_anchorage_mm is given, so the bars are assumed to be fully anchored.")


def write_concretes(working: Working, joint: Joints, cells: Mapping[str, Any], options: Options) -> None:
    working.section("Materials")
    working.state("Partial factor", "γ_c", options.gamma_c, "", OPTION)
    has_class = _is_given(cells, "concrete") or "fck_mpa" in cells
    if _is_given(cells, "concrete"):
        name = concrete_class(str(cells["concrete"]), options).name
        working.state(f"Infill {name}", "f_ck", joint.fck, "MPa", Source("input", "concrete"))
    elif has_class:
        working.state("Infill", "f_ck", joint.fck, "MPa", Source("input", "fck_mpa"))
    if "fcd_mpa" not in cells or "fctd_mpa" not in cells:
        _write_class(working, joint, cells, options)
    if "fcd_mpa" in cells:
        working.state("Compressive strength", "f_cd", joint.fcd, "MPa", Source("input", "fcd_mpa"))
    if "fctd_mpa" in cells:
        working.state("Tensile strength", "f_ctd", joint.fctd, "MPa", Source("input", "fctd_mpa"))
    if not has_class:
        working.step("For the codes, with no class", "f_ck", f"{FCK_PER_FCD}·f_cd", joint.fck, "MPa", sources.CODES)
    if not np.isnan(joint.precast_fcd.item()):
        _write_precast(working, joint, cells, options)


def write_anchorage(working: Working, joint: Joints, length: str = "") -> None:
    """Restates f_yd and the areas as the methods then count them. `length` is the formula of l_b, if it has one."""
    if np.isnan(joint.anchorage.item()) or not joint.bar_area.item():
        return
    source = _EN_ANCHORAGE
    working.section("Anchorage")
    write_bond_length(working, joint, length)
    levels = {1: (joint.upper_diameter, "bars"), 2: (joint.lower_diameter, "lower_bars")}
    levels = {number: level for number, level in levels.items() if not np.isnan(level[0].item())}
    for number, (diameter, column) in levels.items():
        name = "Greatest diameter, below" if number == 2 else "Greatest diameter"
        working.state(name, f"φ_{number}", diameter, "mm", Source("input", column))
        write_bond_stress(working, joint, diameter, str(number))

    counted = anchorage.anchored(joint)
    if not (counted.is_short.item() and counted.bar_area.item()):
        return
    stresses = [f"σ_sd{number}" for number in levels]
    formula = f"max({', '.join(stresses)})" if len(levels) > 1 else stresses[0]
    working.step("From here on, the bars work at", "f_yd", formula, counted.fyd, "MPa", source)
    for number, before, after in ((1, joint.upper_area, counted.upper_area), (2, joint.lower_area, counted.lower_area)):
        if after.item() != before.item():
            area = f"A_s{number}"
            working.step(
                "With its own force, as an area", area, f"{area}·σ_sd{number}/f_yd", after, "mm²", sources.BARS
            )


def write_bond_length(working: Working, joint: Joints, length: str = "") -> None:
    """l_b and f_ctb."""
    source = sources.PLANKS if length else Source("input", "bar_anchorage_mm")
    working.step("Length past the root", "l_b", length, joint.anchorage, "mm", source)
    weaker = "f_ctd" if np.isnan(joint.precast_fcd.item()) else "f_ctdw"
    limited = f"min({weaker}, {joint.bond_fctd_limit.item():.6g})"
    tension = anchorage.bond_tension(joint)
    working.step("For bond, at most that of C60/75", "f_ctb", limited, tension, "MPa", _EN_ANCHORAGE)


def write_bond_stress(working: Working, joint: Joints, diameter: Floats, mark: str) -> None:
    """Ends with σ_sd and the `mark`, which also follows the φ that has been stated."""
    phi, bond, stress, source = f"φ_{mark}", f"f_bd{mark}", f"σ_sd{mark}", _EN_ANCHORAGE
    enough = f"l_b ≥ max({anchorage.LEAST_DIAMETERS:g}·{phi}, {anchorage.LEAST_LENGTH:g})"
    if not working.condition("Long enough to count", enough, anchorage.is_long_enough(joint, diameter), source):
        working.state("These bars count for nothing", stress, 0.0, "MPa", source)
        return
    name, factors = "Bond strength", [f"{anchorage.BOND}"]
    if joint.is_plain_bar.item():
        name, factors = "Bond strength of plain bars", [*factors, f"{anchorage.PLAIN_BOND}"]
    if diameter.item() > anchorage.THICKEST_WITH_FULL_BOND:
        factors.append(f"(132 − {phi})/100")
    working.step(name, bond, "·".join([*factors, "f_ctb"]), anchorage.bond_strength(joint, diameter), "MPa", source)
    name, size = "Stress that bond can hold", phi
    if joint.is_hooked.item():
        name, size = f"{name}, with a hook or a cross wire", f"({anchorage.HOOK}·{phi})"
    formula = f"min(f_yd, 4·{bond}·l_b/{size})"
    working.step(name, stress, formula, anchorage.anchored_stress(joint, diameter), "MPa", source)


def _is_given(cells: Mapping[str, Any], column: str) -> bool:
    return bool(str(cells.get(column, "")).strip(" -–—"))


def _mean_tension(fck: float, symbol: str) -> str:
    return f"0.3·∛({symbol}²)" if fck <= 50 else f"2.12·ln(1 + ({symbol} + 8)/10)"


def _write_class(working: Working, joint: Joints, cells: Mapping[str, Any], options: Options) -> None:
    """The design strengths that the class gives, where the row does not give them itself."""
    infill = of_strength(joint.fck.item(), options)
    factor = "γ_w·" if "concrete_factor" in cells else ""
    if factor:
        working.state("Working factor", "γ_w", joint.concrete_factor, "", Source("input", "concrete_factor"))
    is_dbn = options.basis == "dbn"
    if "fcd_mpa" not in cells:
        on_fcd = factor
        if not is_dbn:
            working.state("Long-term factor", "α_cc", options.alpha_cc, "", OPTION)
        if joint.is_lightweight.item():
            working.state("For lightweight concrete", "α_lcc", options.alpha_lcc, "", OPTION)
            on_fcd += "α_lcc·"
        formula = on_fcd and f"{on_fcd}{infill.fcd:.6g}" if is_dbn else f"{on_fcd}α_cc·f_ck/γ_c"
        working.step("Compressive strength", "f_cd", formula, joint.fcd, "MPa", _DBN if is_dbn else _EN)
    if "fctd_mpa" in cells:
        return
    if joint.is_lightweight.item():
        column = "density_kg_m3" if "density_kg_m3" in cells else "default, or the class"
        working.state("Density", "ρ_c", joint.density, "kg/m³", Source("input", column))
        formula = f"0.4 + 0.6·ρ_c/{HEAVIEST_LIGHTWEIGHT:g}"
        working.step("Lightweight factor", "η_1", formula, lightweight_factor(joint.density), "", _EN_LIGHTWEIGHT)
        working.state("For lightweight concrete", "α_lct", options.alpha_lct, "", OPTION)
        factor += "α_lct·η_1·"
    if is_dbn:
        working.step("Tensile strength", "f_ctd", factor and f"{factor}{infill.fctd:.6g}", joint.fctd, "MPa", _DBN)
        return
    formula = f"0.7·{_mean_tension(infill.fck, 'f_ck')}"
    working.step("5% tensile strength", "f_ctk", formula, lower_tensile_strength(infill.fck), "MPa", _EN_TABLE)
    working.state("Long-term factor", "α_ct", options.alpha_ct, "", OPTION)
    working.step("Tensile strength", "f_ctd", f"{factor}α_ct·f_ctk/γ_c", joint.fctd, "MPa", _EN)


def _write_precast(working: Working, joint: Joints, cells: Mapping[str, Any], options: Options) -> None:
    has_class = _is_given(cells, "precast_concrete")
    is_tabulated = has_class and options.basis == "dbn"
    on_fcd = on_fctd = ""
    if has_class and concrete_class(str(cells["precast_concrete"]), options).is_lightweight:
        on_fcd = f"{options.alpha_lcc:g}·"
        on_fctd = f"{options.alpha_lct:g}·{lightweight_factor(joint.precast_density).item():.6g}·"
    if has_class:
        name = concrete_class(str(cells["precast_concrete"]), options).name
        working.state(f"Precast member {name}", "f_ckp", joint.precast_fck, "MPa", Source("input", "precast_concrete"))
    if "precast_fcd_mpa" in cells:
        working.state("Precast member", "f_cdp", joint.precast_fcd, "MPa", Source("input", "precast_fcd_mpa"))
    else:
        formula, source = ("", _DBN) if is_tabulated else (f"{on_fcd}{options.alpha_cc:g}·f_ckp/γ_c", _EN)
        working.step("Its compressive strength", "f_cdp", formula, joint.precast_fcd, "MPa", source)
    if not has_class:
        working.step("With no class", "f_ckp", f"{FCK_PER_FCD}·f_cdp", joint.precast_fck, "MPa", sources.TEETH)
    tension = f"{on_fctd}{options.alpha_ct:g}·0.7·{_mean_tension(joint.precast_fck.item(), 'f_ckp')}"
    formula, source = ("", _DBN) if is_tabulated else (f"min({tension}/γ_c, 0.2·f_cdp)", _EN)
    working.step("Its tensile strength", "f_ctdp", formula, joint.precast_fctd, "MPa", source)

    weaker = in_weaker_concrete(joint)
    for name, symbol, value in (
        ("For the codes, the weaker", "f_ck", weaker.fck),
        ("", "f_cd", weaker.fcd),
        ("", "f_ctd", weaker.fctd),
    ):
        working.step(name, f"{symbol}w", f"min({symbol}, {symbol}p)", value, "MPa", sources.CODES)
