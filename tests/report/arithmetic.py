"""A checker with a pocket calculator: reads a sheet's formulas as printed, and knows no mechanics."""

import functools
import math
import re

_FUNCTIONS = {
    "min": min,
    "max": max,
    "abs": abs,
    "ln": math.log,
    "sqrt": math.sqrt,
    "cbrt": math.cbrt,
    "tan": lambda degrees: math.tan(math.radians(degrees)),
    "cos": lambda degrees: math.cos(math.radians(degrees)),
    "atan": lambda ratio: math.degrees(math.atan(ratio)),
    "acos": lambda ratio: math.degrees(math.acos(ratio)),
    "π": math.pi,
}
_NAMES = _FUNCTIONS | {"__builtins__": {}}
_SIGNS = str.maketrans(
    {"−": "-", "·": "*", "×": "*", "²": "**2", "^": "**", "√": "sqrt", "∛": "cbrt", "≤": "<=", "≥": ">="}
)


def evaluate(formula, symbols=None):
    return eval(_compiled(formula), _NAMES, symbols or {})


@functools.lru_cache(10_000)
def _compiled(formula):
    return compile(re.sub(r"\|([^|]*)\|", r"abs(\1)", formula).translate(_SIGNS).strip(), "<sheet>", "eval")


def last_digit(step):
    """What rounding may have cost: four significant digits, or three for a small length, area, force or angle."""
    value = abs(evaluate(step["result"]))
    digits = 3 if step["unit"] in ("mm", "mm²", "kN", "kNm", "°") and value < 100 else 4
    return 0.001 if value == 1.001 else 0.5 * min(10 ** (math.floor(math.log10(value)) + 1 - digits), 1) if value else 0


def worked_through(sheet):
    """Every symbol's last value, from the stated values and the formulas alone. No printed result is used."""
    symbols = {}
    for step in steps(sheet):
        if step["symbol"]:
            symbols[step["symbol"]] = evaluate(step["formula"], symbols) if step["formula"] else step["value"]
    return symbols


def slips(sheet):
    """The steps whose printed numbers don't give their printed result, beyond what rounding explains."""
    printed, found = {}, []
    for step in steps(sheet):
        is_misprinted = (
            step["symbol"] and abs(evaluate(step["result"]) - step["value"]) > 1.01 * last_digit(step) + 1e-12
        )
        if is_misprinted or (step["formula"] and not _follows(step, printed)):
            found.append(step)
        printed[step["symbol"]] = step
    return found


def steps(sheet):
    return [step for section in sheet["sections"] for step in section["steps"]]


def _follows(step, printed):
    used = {
        name: evaluate(printed[name]["result"])
        for name in re.findall(r"\w+", step["formula"].replace("²", ""))
        if name in printed
    }
    value = evaluate(step["numbers"])
    if value != evaluate(step["formula"], used):
        return False
    nudged = [
        [evaluate(step["formula"], used | {name: used[name] + sign * last_digit(printed[name])}) for sign in (-1, 1)]
        for name in used
    ]
    if not step["symbol"]:
        return (step["result"] == "yes") in [value, *(each for pair in nudged for each in pair)]
    rounding = sum(max(abs(each - value) for each in pair) for pair in nudged) + last_digit(step)
    return abs(value - evaluate(step["result"])) <= 1.01 * rounding + 1e-12
