"""The words of the columns that take one of a few, as drawings write them in English, Ukrainian and Russian."""

from keyjoint.columns import COLUMNS
from keyjoint.letters import squashed

SQUARE = "square"
_ENDINGS = ("ий", "ый", "ой", "а", "ая", "е", "ое", "і", "ые", "ие")

# A Cyrillic word that ends in a hyphen is a stem, and takes any of the endings.
_SPELLINGS = {
    "section": {
        "rectangular": "rect rectangle rectang прямокутн- прямокутник прямоугольн- прямоугольник прям",
        SQUARE: "sq квадратн- квадрат",
        "round": "circular circle circ cylindrical rund кругл- круг коло циліндричн- цилиндрическ-",
        "oval": "stadium obround овальн- овал",
    },
    "aggregate": {
        "normal": "normalweight nw nwc важк- звичайн- тяжел- тяжёл- обычн-",
        "lightweight": "light lw lwc lwac легк- лёгк-",
    },
    "cage": {"flat": "plane planar плоск- пласк-", "spatial": "space просторов- пространственн-"},
    "bar_end": {
        "straight": "прям-",
        "hook": "hooked bend bent loop гак крюк петля відгин отгиб",
    },
    "member_end": {"start": "i iend endi begin початок начало", "end": "j jend endj кінець конец"},
}


def word_meaning(column: str, text: str) -> str | None:
    """The column's own word for any spelling of it. A square is `rectangular`."""
    meaning = exact_meaning(column, text)
    return "rectangular" if meaning == SQUARE else meaning


def exact_meaning(column: str, text: str) -> str | None:
    """The same, but a square stays `square`, which says that the key is as wide as it is high."""
    return _MEANINGS[column].get(squashed(text))


def _meanings(column: str) -> dict[str, str]:
    meanings = {}
    for meaning, spellings in (dict.fromkeys(COLUMNS[column].choices, "") | _SPELLINGS.get(column, {})).items():
        for spelling in (meaning, *spellings.split()):
            for ending in _ENDINGS if spelling.endswith("-") else ("",):
                meanings[squashed(spelling + ending)] = meaning
    return meanings


_MEANINGS = {name: _meanings(name) for name, column in COLUMNS.items() if column.choices}
