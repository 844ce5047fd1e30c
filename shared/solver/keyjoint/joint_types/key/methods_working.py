"""The keys on a sheet: each direction by each method, and then their design strength."""

from keyjoint.arrays import Floats
from keyjoint.joint_types.protocol import OneJoint
from keyjoint.joints import Joints
from keyjoint.judging.directions import HORIZONTAL, VERTICAL, Direction
from keyjoint.methods import BY_NAME
from keyjoint.working.sources import TURNED_INPUTS, VERDICTS
from keyjoint.working.steps import Working

_STRENGTH_SYMBOLS = {VERTICAL: "V_Rd", HORIZONTAL: "V_Rdh"}
_RATIOS = {VERTICAL: "|V_Ed|/V_Rd", HORIZONTAL: "|V_Edh|/V_Rdh"}

# The inputs that turning a joint may change: name, symbol and unit.
_TURNED = {
    "height": ("Root, along the shear", "h", "mm"),
    "width": ("Root, across it", "b", "mm"),
    "keys_across": ("Keys side by side", "n_across", ""),
    "keys_along": ("Keys in line", "n_along", ""),
    "upper_area": ("First level of bars", "A_s1", "mm²"),
    "upper_level": ("Height of the first", "y_1", ""),
    "lower_area": ("Second level of bars", "A_s2", "mm²"),
    "lower_level": ("Height of the second", "y_2", ""),
    "compression_level": ("Level of the compression", "y_N", ""),
}


def write_keys(working: Working, joint: OneJoint[Joints]) -> str:
    """Gives the formula of their utilisation, which is empty where they carry nothing."""
    options, printed = joint.options, joint.counted
    for direction in joint.directions:
        title = direction.name.capitalize()
        symbols: dict[str, str | None] = {}
        _write_turning(working, direction, title)
        for name, method in BY_NAME.items():
            if method.modes:
                if symbols and _changes(direction.turnings[name], printed):
                    working.section(f"{title}: the other sense, which is the weaker by the {method.title.lower()}")
                for change in _changes(direction.turnings[name], printed):
                    working.state(*change, TURNED_INPUTS)
                printed = direction.turnings[name]
            symbols[name] = method.write(working, printed, options.conditions, title)
        deciding = [symbol for name in options.method if (symbol := symbols[name])]
        if len(deciding) == len(options.method):
            working.section(f"{title}: design strength")
            formula = deciding[0] if len(deciding) == 1 else f"min({', '.join(deciding)})"
            strength = min(direction.solutions[name].strength.item() for name in options.method)
            working.step("By the job's method", _STRENGTH_SYMBOLS[direction.name], formula, strength, "kN", VERDICTS)
    ratios = [_RATIOS[direction.name] for direction in joint.directions if direction.is_loaded]
    return "√((V_Ed/V_Rd)² + (V_Edh/V_Rdh)²)" if len(ratios) > 1 else "".join(ratios)


def _write_turning(working: Working, direction: Direction, title: str) -> None:
    turned = direction.turned
    if direction.name == HORIZONTAL:
        working.section(f"{title}: the joint turned sideways")
        working.remark("Height and width swap, as do the counts of keys. The compression acts in the middle.")
        if turned.bar_area.item() and turned.is_spatial.item():
            working.remark("A spatial cage has the same levels sideways, and takes the weaker sense of the shear.")
        elif turned.bar_area.item():
            working.remark("A flat cage is all its bars in one level in the middle, with no dowel.")
    elif direction.is_reversed:
        working.section(f"{title}: the joint turned over, for uplift")
        swap = ", and the bars swap roles" if turned.lower_area.item() else ""
        working.remark(f"Each level y becomes 1 − y{swap}.")


def _changes(turned: Joints, printed: Joints) -> list[tuple[str, str, Floats, str]]:
    """Each input that differs from what the sheet last said: name, symbol, value and unit."""
    changes = []
    for part, (name, symbol, unit) in _TURNED.items():
        level = part.partition("_")[0]
        is_bars = level in ("upper", "lower")
        is_absent = is_bars and not getattr(turned, f"{level}_area").item()
        is_new = is_bars and not getattr(printed, f"{level}_area").item()
        if not is_absent and (is_new or getattr(turned, part).item() != getattr(printed, part).item()):
            changes.append((name, symbol, getattr(turned, part), unit))
    return changes
