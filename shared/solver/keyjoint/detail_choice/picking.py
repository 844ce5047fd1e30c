"""A `where`: the patterns by which a rule or a detail picks its joints."""

import re
import warnings
from collections.abc import Callable, Collection, Mapping, Sequence
from fnmatch import translate
from typing import Any, TypeAlias

import numpy as np

from keyjoint.arrays import Flags, number_distinct
from keyjoint.detail_choice.refusing import refuse, require_known
from keyjoint.inputs.tables import Table
from keyjoint.letters import folded

Where: TypeAlias = Mapping[str, tuple[str, ...]]  # every label must match one of its patterns

ELEMENT_LABELS = {"name": "element_name", "type": "element_type", "material": "element_material"}
WHERE_COLUMNS = {name: name for name in ("id", "guid", "storey", "kind")} | ELEMENT_LABELS
SEPARATOR = " | "  # between the several names, types or materials of one element
_LONGEST_PATTERN = 300
_WILDCARD = re.compile(r"[*?[]")
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


def parse_where(
    place: str, rule: Mapping[str, Any], labels: Collection[str] = WHERE_COLUMNS
) -> dict[str, tuple[str, ...]]:
    """The patterns for each label in a rule's `where`."""
    given = rule.get("where", {})
    if not isinstance(given, Mapping):
        refuse(f"{place}.where", given, 'give labels and patterns, as in where = { storey = "L0*" }')
    return parse_patterns(f"{place}.where", given, labels)


def parse_patterns(place: str, given: Mapping[str, Any], labels: Collection[str]) -> dict[str, tuple[str, ...]]:
    where = {}
    for label, value in given.items():
        require_known(place, label, labels)
        listed = value if isinstance(value, list | tuple) else [value]
        patterns = [str(each) if type(each) is int and abs(each) < 1e18 else each for each in listed]
        if not patterns or not all(_is_pattern(each) for each in patterns):
            refuse(f"{place}.{label}", value, 'give a pattern in quotes, such as "L0*", or a list of them')
        where[label] = tuple(each.strip() for each in patterns)
    return where


def picked(where: Where, table: Table, count: int) -> Flags:
    is_picked = np.full(count, True)
    for label, patterns in where.items():
        if WHERE_COLUMNS[label] not in table:
            return np.full(count, False)
        places, cells = number_distinct(table[WHERE_COLUMNS[label]].tolist())
        index = LabelIndex(label, ["" if cell is None else str(cell) for cell in cells])
        is_picked &= np.isin(places, index.fitting(patterns))
    return is_picked


class LabelIndex:
    """The texts of one label, kept so that a pattern with no wildcard costs one lookup."""

    def __init__(self, label: str, texts: Sequence[str], as_guid: Callable[[str], str] = str) -> None:
        self._plain = as_guid if label == "guid" else folded  # GlobalIds may differ in letter case alone
        self._places: dict[str, list[int]] = {}
        has_parts = label in (*ELEMENT_LABELS, "class")
        for place, text in enumerate(texts):
            for part in (text, *text.split(SEPARATOR)) if has_parts else (text,):
                self._places.setdefault(self._plain(part.strip()), []).append(place)

    def fitting(self, patterns: Sequence[str]) -> list[int]:
        """The places of the texts that match. A name with brackets also matches as it is written."""
        names = set(map(self._plain, patterns))
        if globs := sorted(filter(_WILDCARD.search, names)):
            with warnings.catch_warnings(action="ignore"):  # of sets such as [[a], which future versions of re may nest
                names.update(filter(re.compile("|".join(map(translate, globs))).match, self._places))
        return sorted({place for name in names for place in self._places.get(name, ())})


def _is_pattern(value: object) -> bool:
    return isinstance(value, str) and len(value) <= _LONGEST_PATTERN and not _UNSTORABLE.search(value)
