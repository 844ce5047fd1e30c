"""From the properties of one set to the cells of a row."""

import re
from dataclasses import dataclass
from functools import lru_cache

from keyjoint.columns import COLUMNS, Column
from keyjoint_schedule.cells.spelling import storable
from keyjoint_schedule.cells.units import unit_of
from keyjoint_schedule.ifc.elements import entities, is_entity, members, text_of
from keyjoint_schedule.ifc.model import Entity, Model
from keyjoint_schedule.ifc.units import MEASURES, QUANTITIES, Units

_NUMBER = re.compile(r"\s*[+-]?(\d+\.?\d*|\d*[.,]\d+)([eE][+-]?\d{1,2})?\s*", re.ASCII)
_MAY_BE_THOUSANDS = re.compile(r"\s*[+-]?[1-9]\d{0,2},\d{3}\s*", re.ASCII)
_BARE_NUMBERS = {
    "IfcReal", "IfcInteger", "IfcPositiveInteger", "IfcNumericMeasure", "IfcCountMeasure",
    "IfcRatioMeasure", "IfcPositiveRatioMeasure", "IfcNormalisedRatioMeasure",
}  # fmt: skip
_TEXTS = {"IfcLabel", "IfcText", "IfcIdentifier"}
_VALUE_ATTRIBUTES = {
    "IfcPropertySingleValue": "NominalValue",
    "IfcPropertyEnumeratedValue": "EnumerationValues",
    "IfcPropertyListValue": "ListValues",
}
_QUANTITY_TYPES = {
    "IfcQuantityLength": "IfcLengthMeasure",
    "IfcQuantityArea": "IfcAreaMeasure",
    "IfcQuantityCount": "IfcCountMeasure",
    "IfcQuantityNumber": "IfcNumericMeasure",
}
_BY_STEM = {
    name.removesuffix("_" + column.unit.lower().replace("/", "_")): column
    for name, column in COLUMNS.items()
    if column.unit
}


@dataclass(frozen=True)
class Cell:
    value: float | str | None
    problem: str | None = None


def read_set(model: Model, definition: Entity, units: Units) -> list[tuple[str, Cell]]:
    """Each property's column and cell. Our names are known in any letter case and spacing."""
    model.require_sound(definition)
    cells = []
    for member in members(definition):
        model.require_sound(member)
        typed_name = text_of(getattr(member, "Name", None)) or f"#{member.id()}"
        if known := _column_named(typed_name):
            cells.append((known[0].name, _cell(*known, member, units)))
        else:
            cells.append((typed_name, _kept(member)))
    return cells


@lru_cache(maxsize=1024)
def _column_named(typed: str) -> tuple[Column, float | None] | None:
    """The column, and how many of its units make one of the name's; None for that where the name has no unit."""
    name = re.sub(r"[\s_()\[\],/-]+", "_", typed.lower().replace("³", "3")).strip("_")
    if name in COLUMNS:
        return COLUMNS[name], 1.0
    if name in _BY_STEM:
        return _BY_STEM[name], None
    stem, _, suffix = name.rpartition("_")
    unit = unit_of(suffix) if stem in _BY_STEM else None
    return (_BY_STEM[stem], unit.factor) if unit and unit.base == _BY_STEM[stem].unit else None


def _kept(member: Entity) -> Cell:
    return Cell("; ".join(_as_text(value) for _, value in _values(member) or ()) or None)


def _cell(column: Column, name_factor: float | None, member: Entity, units: Units) -> Cell:
    values = _values(member)
    if values is None or len(values) > 1:
        return Cell(None, f"{column.name} is an {member.is_a()} that holds no single value: give one value")
    if not values:
        return Cell(None)
    kind, value = values[0]
    if column.is_numeric and isinstance(value, str) and _NUMBER.fullmatch(value):
        if _MAY_BE_THOUSANDS.fullmatch(value):
            small, large = (float(value.replace(",", mark)) for mark in (".", ""))
            return Cell(
                None, f"{column.name} is {value.strip()!r}, which may be {small:g} or {large:g}: write one of those"
            )
        kind, value = "IfcReal" if kind in _TEXTS else kind, float(value.replace(",", "."))
    if not column.is_numeric or isinstance(value, bool) or not isinstance(value, int | float):
        # Text in a number's place is left to validation, as it is in a table.
        text = _as_text(value)
        return Cell(text if text.strip() else None)
    own_unit = next(iter(entities(_own_unit(member))), None)
    try:
        factor = _factor(column, name_factor, kind, own_unit, units) if value else 1.0
    except ValueError as error:
        # Its unit is unknown, so the number must not stand in the column as if it were in ours.
        wanted = f"a plain number{f' in {column.unit}' if column.unit else ''} (IfcReal) named {column.name}"
        return Cell(None, f"{member.Name} is {kind}({value:.12g}), but {error}: mend that, or give {wanted}")
    # Rounding takes off what conversion adds: 0.159 m is 159 mm, not 159.00000000000003.
    return Cell(float(value) if factor == 1 else float(f"{value * factor:.12g}"))


def _factor(column: Column, name_factor: float | None, kind: str, own_unit: Entity | None, units: Units) -> float:
    is_bare = kind in _BARE_NUMBERS
    if is_bare and own_unit is None:
        if name_factor is None:
            raise ValueError("neither its name nor its type gives a unit")
        return name_factor
    quantity = QUANTITIES.get(column.unit)
    if quantity is None:
        raise ValueError("it takes no unit")
    if not is_bare and MEASURES.get(kind) != quantity:
        raise ValueError(f"that is no measure of {quantity.name}")
    return units.factor(quantity, own_unit)


def _values(member: Entity) -> list[tuple[str, object]] | None:
    """Each value with its type. None for a range, a table and the like."""
    kind = member.is_a()
    if kind in _VALUE_ATTRIBUTES:
        held = getattr(member, _VALUE_ATTRIBUTES[kind])
        listed = held if isinstance(held, tuple) and kind != "IfcPropertySingleValue" else (held,)
        typed = [(each.is_a(), each[0]) if is_entity(each) else ("IfcReal", each) for each in listed]
    elif member.is_a("IfcPhysicalSimpleQuantity"):
        typed = [(_QUANTITY_TYPES.get(kind, kind), member[3])]
    else:
        return None
    return [(kind, value) for kind, value in typed if value is not None]


def _own_unit(member: Entity) -> object:
    if member.is_a() == "IfcPropertyEnumeratedValue":
        return getattr(member.EnumerationReference, "Unit", None)
    return member.Unit


def _as_text(value: object) -> str:
    return f"{value:.15g}" if isinstance(value, float) else storable(str(value))
