"""Bar sets as drawings write them: `2Ø6`, `2H8`, `2-6Ø`, `2#4`, `1-10M`, `Ø6@150`, `2Ø8+1Ø6 A240C`."""

import math
import re
from dataclasses import dataclass
from typing import Any, NamedTuple

from keyjoint.materials.notation import number, pattern, plain
from keyjoint.materials.steel import Sizes, Steel, steel_grade

STANDARD_COUNTS = (1, 2, 3, 4)
STANDARD_DIAMETERS = (6, 8, 10, 12, 14, 16, 18, 20, 22, 25, 28, 32)
_DIAMETER_RANGE = (2.0, 60.0)

# Diameter in mm and area in mm2, by size: ASTM A615, the same bars under their metric names, and CSA G30.18.
_INCH_BARS = {
    2: (6.35, 32), 3: (9.525, 71), 4: (12.7, 129), 5: (15.875, 199), 6: (19.05, 284), 7: (22.225, 387),
    8: (25.4, 510), 9: (28.65, 645), 10: (32.26, 819), 11: (35.81, 1006), 14: (43.0, 1452), 18: (57.33, 2581),
}  # fmt: skip
_SOFT_METRIC = {10: 3, 13: 4, 16: 5, 19: 6, 22: 7, 25: 8, 29: 9, 32: 10, 36: 11, 43: 14, 57: 18}
_CANADIAN_BARS = {
    10: (11.3, 100), 15: (16.0, 200), 20: (19.5, 300), 25: (25.2, 500),
    30: (29.9, 700), 35: (35.7, 1000), 45: (43.7, 1500), 55: (56.4, 2500),
}  # fmt: skip
# Letters that say a grade as well as a diameter. T and Y have stood for several grades, so they say none.
_IMPLIED_GRADES = {"h": "B500B", "b": "B500B", "n": "500N"}
_MM_PER_UNIT = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, '"': 25.4}
_CLOSEST_BARE_SPACING = 60.0

_SIZE = r"(?P<size>[0-9]{1,3}(?:[.,][0-9]{1,3})?)(?![0-9])"
_SIGN = r"(?:[ø⌀∅фφд]|%%c|dia(?:m(?:eter)?)?\.?|phi|fi|d)"
_PIECES = r"(?:nos?|nr|pcs?|bars?|stk|szt|шт)\.?"
_COUNT = rf"(?:(?P<count>[0-9]{{1,3}})(?![0-9]) ?(?:{_PIECES} ?(?:of )?)?[x×*-]? ?)?"
_FORMS = {
    "signed": rf"{_COUNT}(?:{_SIGN}|(?P<letter>hd|[htybnr])) ?{_SIZE}(?: ?mm)?",
    "numbered": rf"{_COUNT}(?:#|no\.? ?|№) ?{_SIZE}(?! ?(?:mm|{_SIGN}))",
    "canadian": rf"{_COUNT}{_SIZE} ?m(?![a-z])",
    "sign_after": rf"{_COUNT}{_SIZE} ?(?:(?:mm ?)?{_SIGN}(?! ?[0-9])|mm)",
}
_FORM_PATTERNS = {name: pattern(form) for name, form in _FORMS.items()}
_SPACING = pattern(
    r",? ?(?:@|/|-|c/c|cc|at |co|[se] ?=|s(?! ?(?:220|240|400|420|500))|(?:с )?шаг(?:ом)?|(?:з )?крок(?:ом)?) ?"
    r"(?P<spacing>[0-9]{1,4}(?:[.,][0-9]{1,2})?)"
    r' ?(?P<unit>mm|cm|m(?![a-z])|in|")?(?: ?(?:c/c|ctrs|crs|cts|o\.?c\.?))?(?![^\W_])'
)
_NO_BARS = {plain(word) for word in ("0", "-", "none", "нет", "немає")}
_ADVICE = "write the count and the diameter in mm, such as 2Ø6 or 2d6, or give the area instead"


class BarGroup(NamedTuple):
    """Bars of one size: so many in a key, or one at each spacing."""

    count_or_one: int
    diameter: float
    area: float  # of one bar
    spacing: float = math.nan


@dataclass(frozen=True)
class BarSet:
    area: float  # in one key
    fyd: float = math.nan  # NaN unless the text names a grade of known strength
    grade: str = ""  # as typed, or as the bars' letter implies it
    area_per_mm: float = 0.0  # of bars at a spacing, along the whole joint
    diameter: float = math.nan  # the greatest
    steel: Steel | None = None  # that the text names
    implied_steel: Steel | None = None  # by a letter such as H; any grade that is named wins over it
    is_mild: bool = False  # marked R: plain mild bars
    in_words: str = ""
    spacing: float = math.nan  # where it is one size of bar at one spacing
    groups: tuple[BarGroup, ...] = ()


def bar_set(text: str, sizes: Sizes = "unknown") -> BarSet:
    """The bars that `text` describes. Raises ValueError, saying what to do, where it cannot be read.

    `sizes` are those of the row's steel, which decide what `#6` means unless the text names a grade itself.
    """
    rest = plain(text)
    if rest in _NO_BARS:
        return BarSet(0.0)
    groups = []
    while True:
        form, match = _group(rest)
        spacing = _SPACING.match(rest, match.end())
        groups.append((form, match, spacing))
        rest = rest[(spacing or match).end() :].lstrip()
        if not rest.startswith("+"):
            break
        rest = rest[1:].lstrip()
    steel = _named_grade(rest)
    sizes = steel.sizes if steel else sizes

    area = per_mm = thickest = distance = 0.0
    words, parts = [], []
    for form, match, spacing in groups:
        diameter, one = _one_bar(form, number(match["size"]), sizes)
        thickest = max(thickest, diameter)
        if spacing:
            distance = _distance(spacing, match["count"], sizes == "inch" and form == "numbered")
            per_mm += one / distance
            parts.append(BarGroup(1, diameter, one, distance))
            words.append(f"Ø{diameter:.3g} at {distance:.4g} mm")
        else:
            area += int(match["count"] or 1) * one
            parts.append(BarGroup(int(match["count"] or 1), diameter, one))
            words.append(f"{int(match['count'] or 1)}Ø{diameter:.3g}")
    letters = {match.groupdict().get("letter") for _, match, _ in groups}
    if "r" in letters and len(letters) > 1:
        raise ValueError("R bars are mild steel and the others are not; give bars of one grade")
    implied = _IMPLIED_GRADES.get(letters.pop() or "", "") if len(letters) == 1 else ""
    return BarSet(
        area,
        steel.fyd if steel else math.nan,
        _as_typed(text, rest) if steel else implied,
        per_mm,
        thickest,
        steel,
        steel_grade(implied) if implied else None,
        any(match.groupdict().get("letter") == "r" for _, match, _ in groups),
        " + ".join(words),
        distance if per_mm and len(groups) == 1 else math.nan,
        tuple(parts),
    )


def standard_sets() -> dict[str, float]:
    """The sets that a fix may propose, with their areas, smallest first; of equal areas, the one with fewer bars."""
    ranked = sorted((count * size**2, count, size) for count in STANDARD_COUNTS for size in STANDARD_DIAMETERS)
    return {f"{count}Ø{size}": count * circle_area(size) for _, count, size in ranked}


def _group(text: str) -> tuple[str, re.Match[str]]:
    for form, finder in _FORM_PATTERNS.items():
        if match := finder.match(text):
            return form, match
    raise ValueError(_ADVICE)


def _named_grade(rest: str) -> Steel | None:
    """Only a grade may follow: `x2` or `each face` there would change the count."""
    grade = rest.strip(" ,;()[]-")
    if not grade:
        return None
    steel = None
    if not re.search(r"[ø⌀∅фφ#@+×]|(?<![a-z])x ?[0-9]|^[0-9]{1,2}(?![0-9g])|each|face|^.*\s.*\s.*\s.*\s", grade):
        try:
            steel = steel_grade(grade)
        except ValueError as error:
            raise ValueError(f"what follows the bars is not understood; for their steel, {error}") from None
    if steel is None:
        raise ValueError(_ADVICE)
    return steel


def _as_typed(text: str, folded_end: str) -> str:
    """The end of the text that folds to `folded_end`."""
    typed = next((text[start:] for start in range(len(text)) if plain(text[start:]) == folded_end), folded_end)
    return typed.strip().strip(" ,;()[]-")


def _one_bar(form: str, size: float, sizes: Sizes) -> tuple[float, float]:
    """Diameter and area."""
    if form == "canadian":
        if size not in _CANADIAN_BARS:
            raise ValueError(f"the Canadian sizes are {', '.join(f'{each}M' for each in _CANADIAN_BARS)}")
        return _CANADIAN_BARS[int(size)]
    if form == "numbered" and sizes != "mm":
        whole = int(size) if size.is_integer() else 0
        if whole in _INCH_BARS and (sizes == "unknown" or (sizes == "soft_metric" and whole in _SOFT_METRIC)):
            raise ValueError(
                f"#{whole} is a bar of {_INCH_BARS[whole][0]:.0f} mm in the United States and of {whole} mm in Poland "
                "and elsewhere; name a grade that tells which, such as Grade 60 or B500SP, or write the diameter with Ø"
            )
        if whole in _INCH_BARS:
            return _INCH_BARS[whole]
        if whole in _SOFT_METRIC and sizes != "unknown":
            return _INCH_BARS[_SOFT_METRIC[whole]]
    if not _DIAMETER_RANGE[0] <= size <= _DIAMETER_RANGE[1]:
        raise ValueError("give a bar diameter from {:g} to {:g} mm".format(*_DIAMETER_RANGE))
    return size, circle_area(size)


def _distance(spacing: re.Match[str], count: str | None, is_in_inches: bool) -> float:
    value, unit = number(spacing["spacing"]), spacing["unit"]
    if count and int(count) != 1:
        raise ValueError(
            f"it may be {count} bars in all or {count} at each spacing; give the bars in one key, or the spacing alone"
        )
    if unit is None and value <= _CLOSEST_BARE_SPACING:
        if not is_in_inches:
            raise ValueError(f"a spacing of {value:g} may be in cm, in inches or in mm; add its unit")
        unit = "in"
    distance = value * _MM_PER_UNIT[unit or "mm"]
    if distance < 20:
        raise ValueError("give a spacing of at least 20 mm, and check its unit")
    return distance


def circle_area(diameter: Any) -> Any:
    """Of one diameter, or of an array of them."""
    return math.pi * diameter**2 / 4
