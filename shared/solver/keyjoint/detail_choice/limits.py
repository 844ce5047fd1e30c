"""What a design must keep to, besides passing."""

import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from typing import Any, Self

from keyjoint.detail_choice.details import DESIGN_COLUMNS, MOST_DETAILS
from keyjoint.detail_choice.refusing import is_text, number_of, refuse, require_known
from keyjoint.detail_choice.replacing import DETAIL
from keyjoint.errors import InputError

LIMIT_HELP = {
    "max_details": "The most different details that may be used: a number, or KIND=NUMBER for one kind. May repeat.",
    "same": "COLUMN=LABEL keeps a column equal within each group of joints, as in concrete=storey. May repeat.",
    "max_utilisation": "The highest utilisation that a designed joint may have; 1 by default.",
    "time_limit": "Seconds that the search may take before it gives the best design found; 60 by default.",
}
SINCE_HELP = "An earlier design, whose details are kept wherever they still pass."
LONGEST_SEARCH = 3_600
TOTAL = "total"  # beside limits for kinds, the one for all the joints
_MOST_SAME, _MOST_KINDS = 8, 50


@dataclass(frozen=True)
class Limits:
    """`same` may also be given as one text, or as a mapping of columns to labels.

    `max_details` is a number, or maps kinds to numbers. It may also be a list of texts such as `3` and `wall=1`.
    """

    max_details: int | Mapping[str, int] | None = None
    same: tuple[str, ...] = ()
    max_utilisation: float = 1.0
    time_limit: float = 60.0
    plain_keys: bool = False  # a hung plank may get a detail with no anchored bars, though no test supports that

    def __post_init__(self) -> None:
        if self.max_details is not None:
            object.__setattr__(self, "max_details", _max_details(self.max_details))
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
    def most_details(self) -> int | None:
        """For all the joints together."""
        return self.max_details.get(TOTAL) if isinstance(self.max_details, Mapping) else self.max_details

    @property
    def most_for_kinds(self) -> dict[str, int]:
        given = self.max_details if isinstance(self.max_details, Mapping) else {}
        return {kind: most for kind, most in given.items() if kind != TOTAL}

    @property
    def details_in_words(self) -> str:
        total = [str(self.most_details)] if self.most_details else []
        return ", ".join([*total, *(f"{kind}={most}" for kind, most in self.most_for_kinds.items())])

    @property
    def ties(self) -> list[tuple[str, str]]:
        """Each column that is kept equal, with the label that groups the joints."""
        return [(column, label) for column, _, label in (each.partition("=") for each in self.same)]


def _max_details(given: object) -> int | dict[str, int] | None:
    if isinstance(given, Mapping):
        entries = list(given.items())
    else:
        listed = list(given) if isinstance(given, list | tuple) else [given]
        entries = [_kind_and_number(each) if isinstance(each, str) else (TOTAL, each) for each in listed]
    if len(entries) > _MOST_KINDS:
        refuse("max_details", entries, f"give it for at most {_MOST_KINDS} kinds")
    most: dict[str, int] = {}
    for kind, number in entries:
        if not is_text(kind):
            refuse("a kind in max_details", kind, "name it as the column kind does")
        place = "max_details" if kind == TOTAL else f"max_details for {kind}"
        if number_of(place, number, 1, MOST_DETAILS) % 1:
            refuse(place, number, "give a whole number")
        if kind.strip().casefold() in map(str.casefold, most):
            raise InputError(f"{place} is given twice: give it once")
        most[kind.strip()] = int(number)
    return most if most.keys() - {TOTAL} else most.get(TOTAL)


def _kind_and_number(text: str) -> tuple[str, object]:
    kind, has_kind, number = text.rpartition("=")
    if not re.fullmatch(r"[+-]?[0-9]{1,9}(\.0*)?", number.strip()):
        refuse("max_details", text, "give a whole number, or KIND=NUMBER such as wall=2")
    return kind if has_kind else TOTAL, int(float(number))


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
