"""Grades of reinforcing steel as countries write them, and their yield strengths in MPa (docs/materials.md)."""

import math
import re
from dataclasses import dataclass
from typing import Literal, TypeAlias

from keyjoint.materials.notation import AMOUNT, END, MPA_PER_KSI, START, STRESS_UNIT, megapascals, pattern, plain

# What `#6` means beside a grade: eighths of an inch, eighths or millimetres by the number, or millimetres.
Sizes: TypeAlias = Literal["inch", "soft_metric", "mm", "unknown"]

STEEL_GRADES = {"B500A": 435.0, "B500B": 435.0, "B500C": 435.0, "A240C": 229.0, "A400C": 364.0, "A500C": 435.0}
USUAL_STEEL = {"en": "B500B", "dbn": "A500C"}
STEEL_FACTOR = 1.15
FYK_RANGE = (115, 805)
STRONGEST_PLAIN = 260.0  # fyk of mild steel, which comes as plain bars

_SEP = "[-_ ]?"
# A grade that holds its fyk: what stands before the number, the numbers, what may follow, and whose sizes it has.
_FAMILIES: tuple[tuple[str, str, str, Sizes], ...] = (
    ("b|bst|rb|k", "400|420|450|500|550|600|700", "(?: ?[abc](?:-t)?|sp|sn|sd|n[abc]|[a-c]?[stwm]|wr|k)?", "mm"),
    ("s", "220|240|400|420|500", "[abcs]?", "mm"),
    ("at?", "240|300|400|500|600|800", "(?:сп|c|[ek])?", "mm"),
    ("hrbf?|hpb|rrb|crb", "235|300|335|400|500|550|600", "e?", "unknown"),
    ("fe ?e?", "235|250|400|415|500|550|600", "[ds]?", "unknown"),
    ("s[dr]", "235|295|300|345|390|400|490|500|600", "[absw]?", "unknown"),
    ("[dr]?", "250|300|500", "[nel]", "unknown"),
    ("", "300|400|500", "[wr]", "unknown"),
    (r"gr(?:ade|ado)?\.?", "280|420|520", "", "soft_metric"),
    (r"gr(?:ade)?\.?", "250|300|400|410|460|500|550", "[abcenwr]?", "unknown"),
)
_FAMILY_PATTERNS = [
    (pattern(rf"{START}(?:{before}){_SEP}(?P<fyk>{numbers}){after}{END}"), sizes)
    for before, numbers, after, sizes in _FAMILIES
]
_IN_KSI = pattern(rf"(?:{START}(?:gr(?:ade|ado)?\.?|g)|(?<=a615)|(?<=a706)){_SEP}(?P<ksi>40|50|60|75|80|100){END}")
_BY_NAME = {
    "a-?i": 235.0, "a-?ii": 295.0, "a-?iii": 390.0, "a-?iiin": 490.0, "a-?iv": 590.0,
    "34gs": 410.0, "fe ?b ?44 ?k": 430.0, "ca-?25": 250.0, "ca-?50": 500.0, "ca-?60": 600.0,
}  # fmt: skip
_NAME_PATTERNS = [(pattern(rf"{START}{name}{END}"), fyk) for name, fyk in _BY_NAME.items()]
_STATED = pattern(
    rf"(?:{START}(?P<symbol>f_?yk?) ?[=:]? ?)?{AMOUNT}(?![0-9]) ?"
    rf"(?(symbol){STRESS_UNIT}?{END}|(?P<bare>mpa|мпа|n/mm2|ksi|psi){END})"
)
_WIRE = pattern(rf"{START}(?:vr|bp) ?-? ?[i1]{END}")
_STRUCTURAL = pattern(rf"{START}s ?(?P<fy>235|275|355|450|460)")
_NOT_A_GRADE = pattern(rf"frp|glass|basalt|carbon fib|композит|{START}(?:not|or|або|или){END}")
_PLAIN = pattern(rf"^(?:hpb|sr|r[0-9])|{START}(?:plain|smooth|гладк)")
_ADVICE = f"use a grade such as {', '.join(STEEL_GRADES)} or Grade 60, or leave it empty and give fyk_mpa or fyd_mpa"


@dataclass(frozen=True)
class Steel:
    """Both strengths are NaN for Vr-I wire, on which sources disagree."""

    fyk: float
    fyd: float
    is_plain: bool = False
    sizes: Sizes = "unknown"


def steel_strength(text: str) -> float:
    """fyd of a grade. Raises ValueError for an unknown one."""
    return steel_grade(text).fyd


def steel_grade(text: str) -> Steel:
    """The one grade that `text` names, alone or within a material's name. Raises ValueError, saying what to do."""
    words = plain(text)
    squeezed = words.replace(" ", "")
    if _WIRE.search(words):
        return Steel(math.nan, math.nan, is_plain=True, sizes="mm")
    found = _grades(squeezed if squeezed.upper() in STEEL_GRADES else words)
    if structural := _STRUCTURAL.search(words):
        raise ValueError(
            f"that is a structural steel, not a grade of bars; if the bars yield at {structural['fy']} MPa give that "
            "in fyk_mpa, else give their own grade, such as B500B"
        )
    if not found or (_NOT_A_GRADE.search(words) and len(found) == 1):
        raise ValueError(_ADVICE)
    weakest, strongest = (pick(found, key=lambda each: each.fyk) for pick in (min, max))
    if strongest.fyk > 1.03 * weakest.fyk:  # Grade 60 and Grade 420 are one steel, as are A-III and A400
        raise ValueError(f"it may be a steel of {weakest.fyk:.0f} or of {strongest.fyk:.0f} MPa; name one grade")
    return min(found, key=lambda each: each.fyd)


def of_yield(fyk: float, sizes: Sizes = "unknown", is_plain: bool = False) -> Steel:
    return Steel(fyk, fyk / STEEL_FACTOR, is_plain or fyk <= STRONGEST_PLAIN, sizes)


def _grades(words: str) -> list[Steel]:
    says_plain, found = bool(_PLAIN.search(words)), []
    for finder, sizes in _FAMILY_PATTERNS:
        for match in finder.finditer(words):
            steel = of_yield(float(match["fyk"]), sizes, says_plain or bool(_PLAIN.match(match[0])))
            tabulated = STEEL_GRADES.get(re.sub("[-_ ]", "", match[0]).upper(), steel.fyd)
            found.append(Steel(steel.fyk, tabulated, steel.is_plain, sizes))
    found += [of_yield(float(match["ksi"]) * MPA_PER_KSI, "inch", says_plain) for match in _IN_KSI.finditer(words)]
    found += [of_yield(fyk, "mm", says_plain) for finder, fyk in _NAME_PATTERNS if finder.search(words)]
    for match in _STATED.finditer(words):
        unit = match["unit"] or match["bare"] or "mpa"
        fyk, (lowest, highest) = megapascals(match["amount"], unit), FYK_RANGE
        if not lowest <= fyk <= highest:
            raise ValueError(f"that is {fyk:.4g} MPa; give {lowest} to {highest} MPa, and check the unit")
        found.append(of_yield(fyk, "inch" if unit.endswith("si") else "unknown", says_plain))
    return found
