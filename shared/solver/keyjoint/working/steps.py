"""The lines of a calculation, and how numbers take the place of symbols.

Formulas are plain Unicode. `_` starts a subscript, `·` multiplies (between numbers `×`), `^` raises to a power, and
angles are in degrees.
"""

import re
from collections.abc import Container
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from keyjoint.arrays import NEWTONS_PER_KN, NMM_PER_KNM, Flags, Floats

FUNCTIONS = ("min", "max", "ln", "tan", "atan", "cos", "acos")
SYMBOL = r"[A-Za-zα-ορ-ω]+(?:_[A-Za-z0-9]+)?"  # any letter but π
DIGITS, INPUT_DIGITS = 4, 6
PER_UNIT = {"kN": NEWTONS_PER_KN, "kNm": NMM_PER_KNM}  # the solver's N and Nmm in each
_TO_A_TENTH = ("mm", "mm²", "kN", "kNm", "°")
_NEGLIGIBLE = 1e-12
_UTILISATION = "η"


@dataclass(frozen=True)
class Source:
    origin: Literal["input", "paper", "derived", "fitted", "code"]
    reference: str
    is_exact: bool = False  # it restates inputs, so it keeps their digits


@dataclass(frozen=True)
class Step:
    """`symbol = formula = numbers = result unit`.

    A value that is only stated has no formula. A condition has no symbol, and its result is yes or no.
    """

    name: str
    symbol: str
    formula: str
    numbers: str
    result: str
    unit: str
    origin: str
    source: str
    value: float | None = None  # the result before rounding


@dataclass(frozen=True)
class Section:
    title: str
    remarks: list[str] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)


class Working:
    """Collects sections. In a formula, each symbol stands for the result last printed for it."""

    def __init__(self) -> None:
        self.sections: list[Section] = []
        self._printed: dict[str, str] = {}

    def section(self, title: str) -> None:
        self.sections.append(Section(title))

    def remark(self, sentence: str) -> None:
        self.sections[-1].remarks.append(sentence)

    def step(self, name: str, symbol: str, formula: str, value: Floats | float, unit: str, source: Source) -> None:
        """`value` is in the solver's units: newtons, where the step prints kN."""
        number = np.asarray(value).item() / PER_UNIT.get(unit, 1)
        result = _shown(symbol, number, unit, is_given=source.origin == "input" or source.is_exact)
        self._add(name, symbol, formula, result, unit, source, number)
        self._printed[symbol] = result

    def step_once(self, name: str, symbol: str, formula: str, value: Floats, unit: str, source: Source) -> None:
        """For a step that several methods need: left out where it last stood with the same numbers."""
        earlier = (step for section in reversed(self.sections) for step in reversed(section.steps))
        last = next((step for step in earlier if step.symbol == symbol), None)
        if last is None or last.numbers != self._with_numbers(formula):
            self.step(name, symbol, formula, value, unit, source)

    def state(self, name: str, symbol: str, value: Floats | float, unit: str, source: Source) -> None:
        self.step(name, symbol, "", value, unit, source)

    def given(self, cells: Container[str], name: str, symbol: str, value: Floats, unit: str, *columns: str) -> None:
        """States an input, and names the first of these columns that the row fills."""
        column = next((column for column in columns if column in cells), "default")
        self.state(name, symbol, value, unit, Source("input", column))

    def condition(self, name: str, formula: str, holds: Flags | bool, source: Source) -> bool:
        answer = bool(np.asarray(holds).item())
        self._add(f"{name}?", "", formula, "yes" if answer else "no", "", source)
        return answer

    def _add(
        self, name: str, symbol: str, formula: str, result: str, unit: str, source: Source, value: float | None = None
    ) -> None:
        numbers = self._with_numbers(formula)
        step = Step(name, symbol, formula, numbers, result, unit, source.origin, source.reference, value)
        self.sections[-1].steps.append(step)

    def _with_numbers(self, formula: str) -> str:
        return re.sub(SYMBOL, self._number_for, formula).replace("·", "×")

    def _number_for(self, symbol: re.Match[str]) -> str:
        if symbol[0] in FUNCTIONS:
            return symbol[0]
        number = self._printed[symbol[0]]
        is_bare = symbol.string[: symbol.start()].endswith(("(", "|", ", ")) or symbol.start() == 0
        is_squared = symbol.string[symbol.end() :].startswith("²")
        return f"({number})" if number.startswith("−") and (is_squared or not is_bare) else number


def _shown(symbol: str, value: float, unit: str, is_given: bool) -> str:
    """As an engineer would write it. An input that is short enough to have been typed keeps its digits."""
    if is_given and printed(value, INPUT_DIGITS) == printed(value, 2 * INPUT_DIGITS):
        return printed(value, INPUT_DIGITS)
    is_just_over_one = value > 1 and printed(value) == "1" and printed(value, 2 * INPUT_DIGITS) != "1"
    if is_just_over_one and symbol.startswith(_UTILISATION):
        return "1.001"  # a utilisation that fails must not read as 1
    return printed(value, DIGITS - 1 if unit in _TO_A_TENTH and abs(value) < 100 else DIGITS)


def printed(value: float, digits: int = DIGITS) -> str:
    """To so many significant digits, but never with an exponent, nor coarser than a whole number."""
    if abs(value) < _NEGLIGIBLE:
        return "0"
    if abs(value) >= 10**digits:
        return f"{value:.0f}".replace("-", "−")
    return np.format_float_positional(value, digits, unique=False, fractional=False, trim="-").replace("-", "−")
