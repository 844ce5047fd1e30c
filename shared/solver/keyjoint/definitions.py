"""What a schedule's column is, and what a result's field is."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from keyjoint.letters import squashed

MAX_FORCE_KN = 1e6
_ENDINGS = ("ий", "ый", "ой", "а", "ая", "е", "ое", "і", "ые", "ие")


@dataclass(frozen=True)
class Column:
    """A column of a schedule."""

    name: str
    kind: Literal["text", "word", "number", "count"]
    description: str
    unit: str = ""
    minimum: float | None = None
    maximum: float | None = None
    zero_is_none: bool = False  # 0 is allowed although it lies below the minimum
    choices: tuple[str, ...] = ()
    default: float | str | None = None
    required: bool = False
    if_empty: str = ""  # where neither `default` nor `required` says it all
    role: Literal["label", "design", "load"] = "design"
    # Other words for each choice, with spaces between. A Cyrillic one that ends in a hyphen takes any ending.
    spellings: Mapping[str, str] = field(default_factory=dict, compare=False, repr=False)
    is_safe_to_miss: bool = False  # leaving it unread lets no joint pass, so a name like it may be the user's own
    fits_any_type: bool = False  # it may stand, unread, in a row of a joint type that has no use for it
    holds_bars: bool = False  # as drawings write them

    @property
    def is_numeric(self) -> bool:
        return self.kind in ("number", "count")

    @property
    def allowed(self) -> str:
        """The values that the column takes, in words."""
        if not self.is_numeric:
            return ", ".join(self.choices) or "text"
        span = f"{self.minimum:,.10g} to {self.maximum:,.15g} {self.unit}".strip()
        return f"0, or {span}" if self.zero_is_none else span

    @property
    def when_empty(self) -> str:
        """What an empty cell means, in words."""
        if self.if_empty or self.default is None:
            return self.if_empty or ("required" if self.required else "")
        return self.default if isinstance(self.default, str) else f"{self.default:g}"

    def meaning(self, text: str) -> str | None:
        """The choice that `text` spells, or the key of `spellings` that it stands under."""
        return self._meanings.get(squashed(text))

    @cached_property
    def _meanings(self) -> dict[str, str]:
        return {
            squashed(spelling + ending): meaning
            for meaning, spellings in {**dict.fromkeys(self.choices, ""), **self.spellings}.items()
            for spelling in (meaning, *spellings.split())
            for ending in (_ENDINGS if spelling.endswith("-") else ("",))
        }


@dataclass(frozen=True)
class Field:
    """A field of a result."""

    name: str
    kind: Literal["text", "number", "count", "flag", "codes"]
    description: str
    unit: str = ""
    choices: tuple[str, ...] = ()
