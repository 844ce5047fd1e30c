"""Checks on a setup's keys and values. `place` is the dotted key, which every message names."""

from collections.abc import Collection, Mapping
from difflib import get_close_matches
from typing import Any, NoReturn

from keyjoint.errors import InputError
from keyjoint_schedule.cells.spelling import quoted

_LONGEST_KEY = 80


def refuse(place: str, value: object, advice: str) -> NoReturn:
    raise InputError(f"in setup, {place} is {quoted(value)}: {advice}")


def nearest(given: object, known: Collection[str]) -> str | None:
    """The known word that the given one seems meant for."""
    by_plain = {word[:_LONGEST_KEY].lower(): word for word in known}
    close = get_close_matches(str(given)[:_LONGEST_KEY].lower(), by_plain, n=1)
    return by_plain[close[0]] if close else None


def table(place: str, given: object, keys: Collection[str] | None = None) -> Mapping[str, Any]:
    """A table that has no keys but these; any keys, if None."""
    if not isinstance(given, Mapping):
        refuse(place, given, f"give a table, such as [{place}] with its entries below")
    for key in given:
        if keys is not None and key not in keys:
            meant = nearest(key, keys)
            advice = f"did you mean {meant}?" if meant else f"use {', '.join(keys)}"
            raise InputError(f"setup has {quoted(key)}{f' in {place}' if place else ''}: {advice}")
    return given


def number(place: str, given: object, lowest: float, highest: float) -> float:
    if isinstance(given, bool) or not isinstance(given, int | float) or not lowest <= given <= highest:
        refuse(place, given, f"give a number from {lowest:g} to {highest:g}")
    return float(given)


def flag(place: str, given: object) -> bool:
    if not isinstance(given, bool):
        refuse(place, given, "give true or false")
    return given


def text(place: str, given: object) -> str:
    if not isinstance(given, str) or not given.strip():
        refuse(place, given, "give text in quotes")
    return given.strip()


def choice(place: str, given: object, words: Collection[str]) -> str:
    if isinstance(given, str) and given.strip().lower() in words:
        return given.strip().lower()
    meant = nearest(given, words)
    refuse(place, given, f'did you mean "{meant}"?' if meant else "use " + " or ".join(f'"{word}"' for word in words))
