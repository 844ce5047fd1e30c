"""Concrete as drawings and BIM material names write it: `C25/30 XC1`, `Concrete - C35/45`, `4000 psi`, `HA-30`."""

import math
import re
from dataclasses import replace

from keyjoint.materials.concrete import (
    EN_CLASSES,
    FCK_RANGE,
    LIGHTWEIGHT_CLASSES,
    NATIONAL_CLASSES,
    Concrete,
    Factors,
    class_names,
    cylinder_and_cube,
    known_classes,
    of_strength,
)
from keyjoint.materials.density import DENSITY_RANGE, HEAVIEST_LIGHTWEIGHT
from keyjoint.materials.notation import AMOUNT, END, START, STRESS_UNIT, megapascals, number, pattern, plain

_CLASS = pattern(rf"{START}(?P<letters>l?c) ?(?P<cylinder>[0-9]{{1,3}}) ?[-/_\\] ?c?(?P<cube>[0-9]{{1,3}})(?![0-9])")
_SYMBOL = r"(?P<symbol>f ?'? ?c ?'?|f_?ck|f_?cu|f_?ck[ ,]*cube|rck)"
_STATED = pattern(rf"{START}{_SYMBOL} ?[=:]? ?{AMOUNT}(?![0-9]) ?{STRESS_UNIT}?")
_WITH_UNIT = pattern(rf"{AMOUNT} ?{STRESS_UNIT}{END}")
# Spain's HA, HP and HM, and Australia's N, are cylinder strengths.
_CYLINDER_CLASS = pattern(rf"{START}(?:h[apm][- ]?|n)(?P<amount>[1-9][0-9]){END}")
_B_CLASS = pattern(rf"{START}b[- ]?(?P<amount>[0-9]{{1,3}}(?:[.,]5)?){END}")
_ONE_NUMBER = pattern(rf"{START}(?:l?c|m|k|g|grade)[- ]?(?P<amount>[0-9]{{2,3}}){END}")
_LEFT_OVER = pattern(rf"(?<![^\W_])[0-9]{{2}} ?/ ?[0-9]{{2,3}}{END}|{START}(?:not|or|або|или){END}")
_LIGHTWEIGHT = pattern(rf"light|leicht|legger|l[eé]ger|lekk|керамзит|л[её]гк|{START}lwa?c?{END}")
_DENSITY_CLASS = pattern(rf"{START}d ?(?:(?P<tonnes>[12][.,][0-9])|(?P<kilograms>[0-9]{{1,2}}00)){END}")
_DENSITY_CLASS_RANGE = 200.0  # kg/m3: D1,6 runs from 1400 to 1600
_SAME_STRENGTH = 0.02


def concrete_class(text: str, options: Factors) -> Concrete:
    """The concrete that `text` names. Raises ValueError, saying what to do, where it names none or several."""
    words = plain(text)
    squeezed = words.replace(" ", "")
    rest = squeezed if _CLASS.fullmatch(squeezed) or _B_CLASS.fullmatch(squeezed) else words
    found: list[Concrete] = []
    readers = [
        (_CLASS, _from_class),
        (_STATED, _from_statement),
        (_WITH_UNIT, _from_unit),
        (_CYLINDER_CLASS, _from_cylinder_class),
        (_B_CLASS, _from_b_class),
        (_ONE_NUMBER, _from_one_number),
    ]
    for finder, read in readers:
        for match in finder.finditer(rest):
            found += filter(None, [read(match, options, found)])
        rest = finder.sub(" ", rest)
    if not found:
        raise ValueError(known_classes(options.basis))
    first = found[0]
    if others := [each.name for each in found if _differ(each, first)]:
        raise ValueError(f"it may be {first.name} or {others[0]}; name one concrete")
    if _LEFT_OVER.search(rest) or re.search(r"[0-9]/[0-9]+ ?/ ?[0-9]{2}", words):
        raise ValueError(f"it may be {first.name} or another concrete that it mentions; name one")
    return _with_weight(first, words)


def _differ(one: Concrete, other: Concrete) -> bool:
    return abs(one.fck - other.fck) > _SAME_STRENGTH * other.fck or one.is_lightweight > other.is_lightweight


def _from_class(match: re.Match[str], options: Factors, found: list[Concrete]) -> Concrete | None:
    name = f"{match['letters'].upper()}{int(match['cylinder'])}/{int(match['cube'])}"
    known = class_names("dbn") if options.basis == "dbn" else (*EN_CLASSES, *NATIONAL_CLASSES, *LIGHTWEIGHT_CLASSES)
    cylinder, cube = cylinder_and_cube(name)
    if name in known:
        return replace(of_strength(cylinder, options, name), is_lightweight=name.startswith("L"))
    family = [each for each in known if each[0] == name[0]]
    meant = [each for place in (0, 1) for each in family if cylinder_and_cube(each)[place] == (cylinder, cube)[place]]
    if len(meant) > 1:
        raise ValueError(f"there is no such class: it may be {' or '.join(meant)}; give one of them")
    raise ValueError(known_classes(options.basis))


def _from_statement(match: re.Match[str], options: Factors, found: list[Concrete]) -> Concrete | None:
    if match["unit"] is None and "k" not in match["symbol"] and number(match["amount"].replace(" ", "")) <= 20:
        raise ValueError(f"{match['amount']} may be in MPa or in ksi; add the unit")
    strength = megapascals(match["amount"], match["unit"] or "mpa")
    if match["unit"] is None and strength >= 2000:
        strength = megapascals(match["amount"], "psi")
    if not re.search("cu|rck", match["symbol"]):
        return _of_cylinder(strength, options)
    if name := _class_of_cube(strength, options.basis):
        return of_strength(cylinder_and_cube(name)[0], options, name)
    raise ValueError(f"no class has that cube strength: {known_classes(options.basis)}")


def _from_unit(match: re.Match[str], options: Factors, found: list[Concrete]) -> Concrete | None:
    """Only the United States write psi, and they test cylinders."""
    strength = megapascals(match["amount"], match["unit"])
    if match["unit"] in ("psi", "ksi"):
        return _of_cylinder(strength, options)
    return _either_strength(strength, options, found)


def _from_cylinder_class(match: re.Match[str], options: Factors, found: list[Concrete]) -> Concrete | None:
    return _of_cylinder(number(match["amount"]), options)


def _from_b_class(match: re.Match[str], options: Factors, found: list[Concrete]) -> Concrete | None:
    cube = number(match["amount"])
    if options.basis == "dbn":
        if name := _class_of_cube(cube, "dbn"):
            return of_strength(cylinder_and_cube(name)[0], options)
        raise ValueError(known_classes("dbn"))
    if not found:
        raise ValueError(
            "countries disagree on whether a B class is a cube strength or a cylinder strength: give the C class, "
            "or choose the basis dbn"
        )
    return _either_strength(cube, options, found)


def _from_one_number(match: re.Match[str], options: Factors, found: list[Concrete]) -> Concrete | None:
    strength = number(match["amount"])
    if strength <= 120:
        return _either_strength(strength, options, found)
    if not found:  # beside a class, such a mark adds nothing
        raise ValueError("a mark in kgf/cm2 may be a mean or a characteristic cube strength; give the class")
    return None


def _either_strength(strength: float, options: Factors, found: list[Concrete]) -> Concrete | None:
    """A number that may be of cylinders or of cubes is harmless only where it repeats a class."""
    if not found:
        of_cylinder = [name for name in class_names(options.basis) if cylinder_and_cube(name)[0] == strength]
        of_cube = _class_of_cube(strength, options.basis)
        raise ValueError(
            f"it may be a cylinder strength{f', as in {of_cylinder[0]},' if of_cylinder else ''} or a cube strength"
            f"{f', as in {of_cube}' if of_cube else ''}; give a whole class such as C25/30, or fck_mpa"
        )
    first = found[0]
    repeats = cylinder_and_cube(first.name) if "/" in first.name else (first.fck,)
    if not any(abs(strength - each) <= _SAME_STRENGTH * each for each in repeats):
        raise ValueError(f"it may be {first.name} or a concrete of {strength:.4g} MPa; name one")
    return None


def _of_cylinder(fck: float, options: Factors) -> Concrete:
    lowest, highest = FCK_RANGE
    if not lowest <= fck <= highest:
        raise ValueError(f"that is {fck:.4g} MPa; give {lowest} to {highest} MPa, and check the unit")
    return of_strength(fck, options, f"fck {fck:.4g} MPa")


def _class_of_cube(cube: float, basis: str) -> str | None:
    known = class_names(basis) + (NATIONAL_CLASSES if basis == "en" else ())
    return next((name for name in known if cylinder_and_cube(name)[1] == cube), None)


def _with_weight(concrete: Concrete, words: str) -> Concrete:
    density = math.nan
    if stated := _DENSITY_CLASS.search(words):
        heaviest = 1000 * number(stated["tonnes"] or "0")
        density = float(stated["kilograms"]) if stated["kilograms"] else round(heaviest) - _DENSITY_CLASS_RANGE
        if density < DENSITY_RANGE[0]:
            raise ValueError(f"a density of {density:g} kg/m3 is not that of structural concrete")
    is_lightweight = concrete.is_lightweight or bool(_LIGHTWEIGHT.search(words)) or density < HEAVIEST_LIGHTWEIGHT
    return replace(concrete, is_lightweight=is_lightweight, density=density)
