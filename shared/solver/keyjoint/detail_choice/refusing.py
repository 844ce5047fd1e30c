"""Refusing a setup's value, with its key and what to do."""

from collections.abc import Collection, Mapping
from difflib import get_close_matches
from typing import Any, NoReturn

import numpy as np

from keyjoint.errors import InputError

LONGEST_TEXT = 120


def require_known(place: str, key: object, known: Collection[str]) -> None:
    if key not in known:
        raise InputError(f"{place} has {_shown(key)}, which is unknown: {nearest_of(str(key), known)}")


def nearest_of(typed: str, known: Collection[str]) -> str:
    """Advice for a name that is none of the known ones."""
    by_spelling = {name.casefold(): name for name in known}
    typed = typed[:LONGEST_TEXT].casefold()
    meant = get_close_matches(typed, by_spelling, n=1) or [name for name in by_spelling if typed and typed in name]
    names = list(known)
    more = f" and {len(names) - 30} more" if len(names) > 30 else ""
    return f"did you mean {by_spelling[meant[0]]}?" if meant else f"use one of {', '.join(names[:30])}{more}"


def refuse(place: str, value: object, advice: str) -> NoReturn:
    raise InputError(f"{place} is {_shown(value)}: {advice}")


def number_of(place: str, value: Any, lowest: float, highest: float) -> float:
    if not is_number(value) or not lowest <= value <= highest:
        refuse(place, value, f"give a number from {lowest:,g} to {highest:,g}")
    return float(value)


def is_number(value: Any) -> bool:
    kinds: Any = (int, float, np.integer, np.floating)
    return type(value) is not bool and isinstance(value, kinds) and bool(-1e100 < value < 1e100)


def is_text(value: object) -> bool:
    return isinstance(value, str) and 0 < len(value.strip()) <= LONGEST_TEXT and " ".join(value.split()).isprintable()


def _shown(value: object) -> str:
    if isinstance(value, list | tuple):
        return f"a list of {len(value)}"
    text = "missing" if value is None else "a table" if isinstance(value, Mapping) else repr(value)
    return text if len(text) <= 60 else f"{text[:60]}…"
