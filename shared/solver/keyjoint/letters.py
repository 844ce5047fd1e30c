"""Cyrillic letters that look Latin. People mix the two alphabets without seeing it."""

import unicodedata

_LATIN_TWINS = str.maketrans("авеікмнорстух", "abeikmhopctyx")


def folded(text: str) -> str:
    """Without case, and with the Cyrillic letters that look Latin made so."""
    return unicodedata.normalize("NFKC", text).lower().translate(_LATIN_TWINS)


def squashed(text: str) -> str:
    """Only the letters and digits of the folded text."""
    return "".join(filter(str.isalnum, folded(text)))
