"""A setup or a column map as it is given: TOML or JSON, in bytes, text or a mapping."""

import codecs
import json
import math
import re
import tomllib
from collections.abc import Mapping
from datetime import date
from typing import Any

from keyjoint.errors import InputError
from keyjoint_schedule.cells.spelling import quoted, storable

_LONGEST = 1_000_000
_DEEPEST = 8
_LARGEST_WHOLE_NUMBER = 2**53
# tomllib's memory grows with the square of a dotted key's length, so such a key is looked for first.
_TEXTS_AND_COMMENTS = re.compile(
    r'''"""(?:\\.|[^\\])*?(?:"{3,5}|\Z)|'{3}.*?(?:'{3,5}|\Z)|"(?:\\.|[^"\\\n])*+"?|'[^'\n]*+'?|\#[^\n]*''', re.DOTALL
)
_LONG_KEY = re.compile(rf"(?:\.[ \t]*+[\w-]++[ \t]*+){{{_DEEPEST + 1}}}")


def parsed(given: object, option: str) -> object:
    """Text and bytes are parsed, and anything else stays as it is. `option` is the name that messages use."""
    if not isinstance(given, str | bytes):
        return given
    if len(given) > _LONGEST:
        raise InputError(f"{option} is longer than {_LONGEST:,} characters: is it the right file?")
    try:
        if isinstance(given, bytes):
            given = given.decode("utf-16" if given.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8")
    except UnicodeDecodeError:
        raise InputError(f"{option} is not in UTF-8: save it with that encoding") from None
    text = given.removeprefix("\ufeff").rstrip()
    is_json = text.lstrip().startswith("{")
    if not is_json and _LONG_KEY.search(_TEXTS_AND_COMMENTS.sub("x", text)):
        raise InputError(f"{option} has a key of more than {_DEEPEST + 1} parts, which is nested too deeply")
    try:
        return json.loads(text) if is_json else tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        advice = _advice(text) if not is_json else ""
        raise InputError(storable(f"{option} is not valid {'JSON' if is_json else 'TOML'}: {error}{advice}")) from None


def as_plain(value: object, place: str = "", depth: int = 0) -> Any:
    """A setup's value as JSON and both databases can hold it."""
    if depth > _DEEPEST:
        raise InputError(f"in setup, {place} is nested too deeply")
    if isinstance(value, Mapping):
        for key in value:
            if not isinstance(key, str) or key != storable(key):
                raise InputError(f"setup has the key {quoted(key)}: give it as plain text")
        return {key: as_plain(each, f"{place}.{key[:60]}".lstrip("."), depth + 1) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [as_plain(each, place, depth + 1) for each in value]
    if isinstance(value, date) and place.startswith("title_block."):
        return str(value)
    is_number = isinstance(value, int | float) and abs(value) <= _LARGEST_WHOLE_NUMBER and math.isfinite(value)
    if is_number or (isinstance(value, str) and value == storable(value)):
        return value
    shown = "too large" if isinstance(value, int) else quoted(value)
    raise InputError(f"in setup, {place} is {shown}: give text in quotes, a number, true or false")


def _advice(text: str) -> str:
    if any(mark in text for mark in "“”„«»"):
        return '. Use straight quotes (")'
    return '. Put text, and any name with a space or a letter that is not Latin, in quotes, as in "Wind X"'
