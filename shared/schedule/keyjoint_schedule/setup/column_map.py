"""An office's own headers, units, constants and signs (docs/schedules.md, Column map)."""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NoReturn

from keyjoint.columns import COLUMNS, Column
from keyjoint.errors import InputError
from keyjoint.inputs.names import closest_column
from keyjoint_schedule.cells.spelling import quoted, storable
from keyjoint_schedule.cells.units import EXAMPLES, MOMENT, PER_METRE, Unit, unit_of
from keyjoint_schedule.setup.documents import parsed
from keyjoint_schedule.setup.values import nearest

JOIN_COLUMNS = ("guid", "id", "storey")
LOAD_COLUMNS = tuple(name for name, column in COLUMNS.items() if column.role == "load")
FORCES_COLUMNS = (*JOIN_COLUMNS, "member_end", *LOAD_COLUMNS)
MAP_SECTIONS = ("columns", "forces", "ignore")
_KEYS = ("from", "unit", "sign", "value", "words", "optional", "both_senses")
_OF_EITHER_SENSE = ("forces.shear_kn", "forces.moment_knm")
_OPTION = "column_map"


@dataclass(frozen=True)
class Entry:
    """How one of our columns is read. `value` is in our unit, and fills its empty cells."""

    headers: tuple[str, ...] = ()
    unit: Unit | None = None
    sign: int = 1
    value: str | float | None = None
    words: Mapping[str, str] = field(default_factory=dict)
    is_optional: bool = False
    has_sign: bool = False  # the map states it
    is_preset: bool = False  # the header is an analysis program's, and not the user's choice
    has_both_senses: bool = False  # the force is checked with either sign, as an export's shear is


@dataclass(frozen=True)
class ColumnMap:
    columns: Mapping[str, Entry] = field(default_factory=dict)
    forces: Mapping[str, Entry] = field(default_factory=dict)
    ignore: tuple[str, ...] = ()

    def overridden_by(self, other: "ColumnMap") -> "ColumnMap":
        columns, forces = {**self.columns, **other.columns}, {**self.forces, **other.forces}
        return ColumnMap(columns, forces, self.ignore + other.ignore)


def plain_mapping(given: object) -> dict[str, Any]:
    """A valid map as JSON can hold it, from a file's content, its text or a mapping."""
    document = parsed(given, _OPTION)
    column_map(document)
    return json.loads(json.dumps(document, default=dict))


def column_map(document: object, option: str = _OPTION) -> ColumnMap:
    """`option` is the name that messages use."""
    try:
        return _column_map(document)
    except InputError as error:
        raise InputError(str(error).replace(_OPTION, option, 1)) from None


def _column_map(document: object) -> ColumnMap:
    if not isinstance(document, Mapping):
        raise InputError(f"column_map is {quoted(document)}: give TOML or JSON with a table named columns")
    for key in document:
        if key not in MAP_SECTIONS:
            raise InputError(
                f"column_map has {quoted(key)}: its parts are [columns], [forces] and ignore. "
                "A file with more is a setup (--setup)"
            )
    return ColumnMap(
        _entries("columns", document.get("columns", {}), tuple(COLUMNS)),
        _forces_entries(document.get("forces", {})),
        _texts("ignore", document.get("ignore", [])),
    )


def _forces_entries(given: object) -> dict[str, Entry]:
    """A table of forces has one column of marks, whether the map calls it `id` or `member`."""
    entries = _entries("forces", given, (*FORCES_COLUMNS, "member"))
    if "member" in entries and "id" in entries:
        raise InputError("column_map has both id and member in [forces]: name the one column of marks as id")
    return {"id" if name == "member" else name: entry for name, entry in entries.items()}


def _entries(section: str, given: object, allowed: tuple[str, ...]) -> dict[str, Entry]:
    if not isinstance(given, Mapping):
        _refuse(section, given, "give a table with our column names as its keys")
    for name in given:
        if name not in allowed:
            meant = closest_column(str(name)[:80], allowed)
            advice = f"did you mean {meant}?" if meant else f"the keys are our names: {', '.join(allowed)}"
            raise InputError(f"column_map has {quoted(name)} in [{section}]: {advice}")
    return {name: _entry(f"{section}.{name}", COLUMNS[name], entry) for name, entry in given.items()}


def _entry(place: str, column: Column, given: object) -> Entry:
    parts = given if isinstance(given, Mapping) else {"from": given}
    for key in parts:
        if key not in _KEYS:
            meant = f"did you mean {close}? Otherwise " if (close := nearest(key, _KEYS)) else ""
            raise InputError(f"column_map has {quoted(key)} in {place}: {meant}use {', '.join(_KEYS)}")
    is_constant = "value" in parts and "from" not in parts
    if column.name == "compression_kn" and "sign" not in parts and not is_constant:
        raise InputError(
            f"column_map must state the sign of {place}: add sign = -1 if tension is positive in your file, "
            "as in most analysis programs, or sign = 1 if compression is"
        )
    if column.name == "moment_knm" and not (is_constant or "sign" in parts or parts.get("both_senses")):
        raise InputError(
            f"column_map must state the sign of {place}: add sign = -1 if a positive moment puts the bottom in tension "
            "in your file, as in most analysis programs, or sign = 1 if the top. Under [forces], both_senses = true "
            "checks both"
        )
    sign, is_optional = parts.get("sign", 1), parts.get("optional", False)
    if (
        isinstance(sign, bool)
        or sign not in (1, -1)
        or (sign == -1 and (column.unit not in ("kN", MOMENT) or is_constant))
    ):
        _refuse(f"{place}.sign", sign, "give 1, or -1 for a force that is read from the file")
    if not isinstance(is_optional, bool):
        _refuse(f"{place}.optional", is_optional, "give true or false")
    has_both = parts.get("both_senses", False)
    if has_both is not False and (has_both is not True or place not in _OF_EITHER_SENSE or "sign" in parts):
        _refuse(
            f"{place}.both_senses",
            has_both,
            "give true, for shear_kn or moment_knm under [forces], and no sign beside it",
        )
    unit = _unit(f"{place}.unit", column, parts["unit"]) if "unit" in parts else None
    value = _value(f"{place}.value", column, parts["value"], unit) if "value" in parts else None
    if isinstance(value, float) and sign == -1:
        value = 0.0 - value
    words = _words(f"{place}.words", column, parts.get("words", {}))
    headers = _texts(f"{place}.from", parts.get("from", []))
    return Entry(
        headers, unit, int(sign), value, words, is_optional, has_sign="sign" in parts, has_both_senses=has_both
    )


def _unit(place: str, column: Column, given: object) -> Unit:
    unit = unit_of(given) if isinstance(given, str) and given == storable(given) else None
    if unit is None or not unit.suits(column.unit) or not column.is_numeric:
        _refuse(place, given, f"use {EXAMPLES[column.unit]}")
    return unit


def _value(place: str, column: Column, given: object, unit: Unit | None) -> str | float:
    if not column.is_numeric:
        return _text(place, given)
    if isinstance(given, bool) or not isinstance(given, int | float) or not abs(given) < math.ldexp(1, 100):
        _refuse(place, given, "give a number")
    if given and unit and unit.base == PER_METRE != column.unit:
        _refuse(place, given, "give a constant force for the whole joint, not for each metre")
    return float(f"{given * (unit.factor if unit else 1):.12g}")


def _words(place: str, column: Column, given: object) -> dict[str, str]:
    if not isinstance(given, Mapping) or (given and column.is_numeric):
        _refuse(place, given, "for a text column, give a table of your words and ours")
    return {_text(place, theirs): _text(place, ours) for theirs, ours in given.items()}


def _texts(place: str, given: object) -> tuple[str, ...]:
    return tuple(_text(place, each) for each in (given if isinstance(given, list | tuple) else [given]))


def _text(place: str, given: object) -> str:
    if not isinstance(given, str) or not given.strip() or given != storable(given):
        _refuse(place, given, "give text in quotes")
    return given.strip()


def _refuse(place: str, value: object, advice: str) -> NoReturn:
    raise InputError(f"in column_map, {place} is {quoted(value)}: {advice}")
