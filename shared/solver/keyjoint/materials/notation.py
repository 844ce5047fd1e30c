"""What the readers of classes, grades and bars share."""

import re

from keyjoint.letters import folded

MPA_PER_KSI = 6.894757
LONGEST_NAME = 200
START, END = r"(?<![^\W_])", r"(?![^\W_])"  # like \b, but an underscore parts words too

_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—−", "-") | dict.fromkeys("’′`´", "'") | dict.fromkeys("”″", '"'))
_MPA_PER_UNIT = {
    folded(spelling): factor
    for spellings, factor in {
        "mpa мпа n/mm2": 1.0,
        "ksi": MPA_PER_KSI,
        "psi": MPA_PER_KSI / 1000,
        "kgf/cm2 kg/cm2 ksc кгс/см2": 0.0980665,
    }.items()
    for spelling in spellings.split()
}
AMOUNT = r"(?<![0-9.,/])(?P<amount>[1-9][0-9]?[, ]000|[1-9][0-9]?,[0-9]00|[0-9]{1,5}(?:[.,][0-9]{1,2})?)"
STRESS_UNIT = f"(?P<unit>{'|'.join(_MPA_PER_UNIT)})"


def plain(text: str) -> str:
    """Folded, with one kind of dash and single spaces. Raises ValueError for an essay."""
    if len(text) > LONGEST_NAME:
        raise ValueError(f"keep it within {LONGEST_NAME} characters")
    return " ".join(folded(text.translate(_DASHES)).split())


def pattern(source: str) -> re.Pattern[str]:
    """For `plain` text. Cyrillic words in the source are folded as that text is."""
    return re.compile(re.sub("[а-яіїє]+", lambda word: folded(word[0]), source))


def number(digits: str) -> float:
    return float(digits.replace(",", "."))


def megapascals(amount: str, unit: str) -> float:
    """Of a match of AMOUNT and STRESS_UNIT. Three digits after a comma can only be thousands here."""
    return number(re.sub(r"[, ](?=[0-9]{3})", "", amount)) * _MPA_PER_UNIT[unit]
