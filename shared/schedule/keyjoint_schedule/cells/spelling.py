"""Comparing what people type, and quoting it back."""

import re
from collections.abc import Iterable

from keyjoint.letters import folded as folded
from keyjoint.letters import squashed as squashed

_UNSTORABLE = re.compile("[\0\ud800-\udfff]")
_LONGEST_QUOTE = 60
_LONGEST_LIST = 40


def storable(text: str) -> str:
    """PostgreSQL holds neither NUL nor half a surrogate pair. Dropping one could join two numbers into a third."""
    return _UNSTORABLE.sub("\N{REPLACEMENT CHARACTER}", text)


def shortened(text: str, longest: int = _LONGEST_QUOTE) -> str:
    return f"{text[:longest]}…" if len(text) > longest else str(text)


def quoted(value: object) -> str:
    if isinstance(value, str):
        return repr(shortened(value))
    return f"a {type(value).__name__}" if isinstance(value, list | dict | bytes) else repr(value)


def listed(names: Iterable[str]) -> str:
    every = list(names)
    more = len(every) - _LONGEST_LIST
    return ", ".join(map(quoted, every[:_LONGEST_LIST])) + (f" and {more:,} more" if more > 0 else "")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
