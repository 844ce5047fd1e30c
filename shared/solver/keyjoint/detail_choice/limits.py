"""What a design must keep to, besides passing."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from typing import Any, Self

from keyjoint.detail_choice.details import DESIGN_COLUMNS, MOST_DETAILS, number_of, refuse, require_known
from keyjoint.detail_choice.replacing import DETAIL

LIMIT_HELP = {
    "max_details": "The most different details that may be used.",
    "same": "COLUMN=LABEL keeps a column equal within each group of joints, as in concrete=storey. May repeat.",
    "max_utilisation": "The highest utilisation that a designed joint may have; 1 by default.",
    "time_limit": "Seconds that the search may take before it gives the best design found; 60 by default.",
}
LONGEST_SEARCH = 3_600
_MOST_SAME = 8


@dataclass(frozen=True)
class Limits:
    """`same` may also be given as one text, or as a mapping of columns to labels."""

    max_details: int | None = None
    same: tuple[str, ...] = ()
    max_utilisation: float = 1.0
    time_limit: float = 60.0
    plain_keys: bool = False  # a hung plank may get a detail with no anchored bars, though no test supports that

    def __post_init__(self) -> None:
        if self.max_details is not None:
            if number_of("max_details", self.max_details, 1, MOST_DETAILS) % 1:
                refuse("max_details", self.max_details, "give a whole number")
            object.__setattr__(self, "max_details", int(self.max_details))
        object.__setattr__(self, "same", _same(self.same))
        object.__setattr__(self, "max_utilisation", number_of("max_utilisation", self.max_utilisation, 0.01, 1))
        object.__setattr__(self, "time_limit", number_of("time_limit", self.time_limit, 0, LONGEST_SEARCH))
        if not isinstance(self.plain_keys, bool):
            refuse("plain_keys", self.plain_keys, "give true or false")

    @classmethod
    def from_mapping(cls, given: Mapping[str, Any]) -> Self:
        """Limits by name; one that is None keeps its default."""
        for name in given:
            require_known("design", name, [limit.name for limit in fields(cls)])
        return cls(**{name: value for name, value in given.items() if value is not None})

    def overridden_by(self, given: Mapping[str, Any]) -> Self:
        """A limit that is None or empty there stays as it is here."""
        stated = {name: value for name, value in given.items() if value not in (None, "", [])}
        return self.from_mapping(self.as_mapping() | stated)

    def as_mapping(self) -> dict[str, Any]:
        """Has `plain_keys` only where it is set, so that it equals what a job stored before there was such a limit."""
        limits = asdict(self) | {"same": list(self.same)}
        return {name: value for name, value in limits.items() if name != "plain_keys" or value}

    @property
    def ties(self) -> list[tuple[str, str]]:
        """Each column that is kept equal, with the label that groups the joints."""
        return [(column, label) for column, _, label in (each.partition("=") for each in self.same)]


def _same(given: object) -> tuple[str, ...]:
    if isinstance(given, Mapping):
        given = [f"{column}={label}" for column, label in given.items()]
    listed = list(given) if isinstance(given, list | tuple) else [given]
    if len(listed) > _MOST_SAME:
        refuse("same", listed, f"give at most {_MOST_SAME}")
    ties = []
    for each in listed:
        text = each if isinstance(each, str) and each.isprintable() else ""
        column, _, label = (part.strip() for part in text.partition("="))
        if not column or not label:
            refuse("same", each, "write COLUMN=LABEL, such as concrete=storey")
        require_known("same", column, (DETAIL, *DESIGN_COLUMNS))
        ties.append(f"{column}={label}")
    return tuple(dict.fromkeys(ties))
