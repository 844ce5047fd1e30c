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
        texts = ["" if cell is None else str(cell) for cell in cells]
        fits = set(fitting(label, patterns, texts))
        is_picked &= np.array([text in fits for text in texts], dtype=np.bool_)[places]
    return is_picked


def fitting(label: str, patterns: Sequence[str], texts: list[str], as_guid: Callable[[str], str] = str) -> list[str]:
    """A name with brackets also matches as it is written."""
    plain = as_guid if label == "guid" else folded  # GlobalIds may differ in letter case alone
    exact = set(map(plain, patterns))
    with warnings.catch_warnings(action="ignore"):  # of sets such as [[a], which future versions of re may nest
        glob = re.compile("|".join(map(translate, exact)))

    def fits(text: str) -> bool:
        parts = text.split(SEPARATOR) if label in (*ELEMENT_LABELS, "class") else []
        return any(each in exact or glob.match(each) for each in (plain(part.strip()) for part in (text, *parts)))

    return list(filter(fits, texts))


def _is_pattern(value: object) -> bool:
    return isinstance(value, str) and len(value) <= _LONGEST_PATTERN and not _UNSTORABLE.search(value)
