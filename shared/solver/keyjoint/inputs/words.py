"""The words of the columns that take one of a few, as drawings write them in English, Ukrainian and Russian."""

from keyjoint.columns import COLUMNS
from keyjoint.joint_types.key.columns import SQUARE as SQUARE


def word_meaning(column: str, text: str) -> str | None:
    """The column's own word for any spelling of it. A square is `rectangular`."""
    meaning = exact_meaning(column, text)
    return "rectangular" if meaning == SQUARE else meaning


def exact_meaning(column: str, text: str) -> str | None:
    """The same, but a square stays `square`, which says that the key is as wide as it is high."""
    return COLUMNS[column].meaning(text)
