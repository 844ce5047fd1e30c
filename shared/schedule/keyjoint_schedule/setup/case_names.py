"""What a load case's name suggests that it is."""

import re
from enum import Enum, auto
from functools import lru_cache

from keyjoint_schedule.cells.spelling import folded


class Nature(Enum):
    EARTHQUAKE = auto()
    ACCIDENT = auto()
    STORAGE = auto()
    WIND = auto()
    SNOW = auto()
    PERMANENT = auto()
    IMPOSED = auto()


def _pattern(stems: str, words: str) -> re.Pattern[str]:
    """A stem may stand anywhere in the name. A word must stand apart from other letters."""
    apart = rf"(?<![^\W\d_])(?:{'|'.join(folded(words).split())})(?![^\W\d_])"
    return re.compile("|".join([*folded(stems).split(), apart]))


# The first that fits counts.
_PATTERNS = {
    Nature.EARTHQUAKE: _pattern(
        "s[eé]ism sism sejsm seizm quake spectr spektr espectr erdbeben deprem terremot gempa сейсм землетр 地震",
        "(?:eq|rs|rsa|spec|elf)[lxyz]?[pn]? e[xyz][pn]? ^e$ cqc srss",
    ),
    Nature.ACCIDENT: _pattern(
        "accident impact blast explos collision anprall außergew wyjątk аварі авари вибух взрыв удар", "acc"
    ),
    Nature.STORAGE: _pattern(
        "stor(?:age|e[ds]?(?!y)) warehous archiv librar lager stockage magazyn almac склад архів архив сховищ хранилищ",
        "cat.?e category.?e",
    ),
    Nature.WIND: _pattern("wind wiatr viento вітер вітр ветер ветр", "w[lxy] vento?"),
    Nature.SNOW: _pattern("snow schnee neige śnieg nieve сніг снег", "sn"),
    Nature.PERMANENT: _pattern(
        "dead self perm finish sdl clad eigengew ständig własn постійн постоян власн собств",
        "^(?:d|gk?|dl|sw|sidl)[0-9]*$ stałe",
    ),
    Nature.IMPOSED: _pattern(
        "live imposed variable nutzlast użytk корисн полезн тимчас временн", "^(?:l|qk?|ll)[0-9]*$"
    ),
}


@lru_cache(maxsize=4096)
def nature_of(name: str) -> Nature | None:
    plain = folded(name[:200]).strip()
    return next((nature for nature, pattern in _PATTERNS.items() if pattern.search(plain)), None)
