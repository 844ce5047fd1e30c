"""Our property set as an Information Delivery Specification (buildingSMART IDS 1.0)."""

from collections.abc import Iterable
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from keyjoint.columns import COLUMNS, Column
from keyjoint.joint_types import DEFAULT_TYPE, JOINT_TYPES
from keyjoint.version import __version__
from keyjoint_schedule.ifc import JOINT_SET

_NAMESPACE = "http://standards.buildingsmart.org/IDS"
_ROOT_ATTRIBUTES = {
    "xmlns": _NAMESPACE,
    "xmlns:xs": "http://www.w3.org/2001/XMLSchema",
    "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
    "xsi:schemaLocation": f"{_NAMESPACE} {_NAMESPACE}/1.0/ids.xsd",
}
# Any class whose name does not end in TYPE: a type may hold only a part of the set. XSD patterns cannot look ahead.
_OCCURRENCES = "IFC.*([^E]|[^P]E|[^Y]PE|[^T]YPE)"
_FROM_THE_ELEMENT = "guid"
_DESCRIPTION = (
    f"Each element that stands for a keyed joint carries the property set {JOINT_SET}, itself or through its type. "
    "A plain number is in the unit of its name; a typed measure is in the model's units."
)


def ids_bytes() -> bytes:
    root = Element("ids", _ROOT_ATTRIBUTES)
    info = SubElement(root, "info")
    for tag, text in {
        "title": "Keyed joints for keyjoint",
        "version": __version__,
        "description": _DESCRIPTION,
    }.items():
        SubElement(info, tag).text = text
    specifications = SubElement(root, "specifications")
    _add_properties(specifications)
    _add_keys(specifications)
    _add_width(specifications)
    for name, joint_type in JOINT_TYPES.items():
        _add_type(specifications, name, joint_type.needed_columns)
    for column in COLUMNS.values():
        if column.is_numeric:
            _add_range(specifications, column)
    indent(root)
    return tostring(root, "utf-8", xml_declaration=True) + b"\n"


def column_help(column: Column) -> str:
    allowed = f" Give {column.allowed}." if column.kind != "text" else ""
    return column.description + allowed + (f" If empty: {column.when_empty}." if column.when_empty else "")


def _add_properties(parent: Element) -> None:
    applicability, requirements = _specification(parent, "A joint has its properties", at_least=1)
    _restrict(_property(applicability), "baseName", "string", [("pattern", ".+")])
    for column in COLUMNS.values():
        if column.name != _FROM_THE_ELEMENT:
            facet = _requirement(requirements, column, "optional")
            if column.choices:
                _restrict(facet, "value", "string", [("enumeration", choice) for choice in column.choices])


def _add_type(parent: Element, name: str, needed: Iterable[str]) -> None:
    applicability, requirements = _specification(parent, f"A joint of type {name} has what that needs")
    _restrict(_property(applicability, "joint_type"), "value", "string", [("enumeration", name)])
    for column in needed:
        _requirement(requirements, COLUMNS[column], "required")


def _add_keys(parent: Element) -> None:
    """IDS cannot select by a property that is absent, so any of a key's sizes asks for the others."""
    applicability, requirements = _specification(parent, "A key has its section, height and depth")
    of_keys = [column for column in DEFAULT_TYPE.columns if column.required]
    _restrict(_property(applicability), "baseName", "string", [("enumeration", column.name) for column in of_keys])
    for column in of_keys:
        _requirement(requirements, column, "required")


def _add_width(parent: Element) -> None:
    applicability, requirements = _specification(parent, "A key that is not round has a width")
    sections = [("enumeration", section) for section in COLUMNS["section"].choices if section != "round"]
    _restrict(_property(applicability, "section"), "value", "string", sections)
    _requirement(requirements, COLUMNS["key_width_mm"], "required")


def _add_range(parent: Element, column: Column) -> None:
    """For plain numbers only: IDS compares a typed measure in SI units, for which these bounds would be wrong."""
    data_type, base = ("IFCINTEGER", "integer") if column.kind == "count" else ("IFCREAL", "double")
    applicability, requirements = _specification(parent, f"{column.name} as a plain number is {column.allowed}")
    _property(applicability, column.name).set("dataType", data_type)
    facet = _requirement(requirements, column, "required")
    facet.set("dataType", data_type)
    least = 0 if column.zero_is_none else column.minimum
    _restrict(facet, "value", base, [("minInclusive", f"{least:.15g}"), ("maxInclusive", f"{column.maximum:.15g}")])


def _specification(parent: Element, name: str, at_least: int = 0) -> tuple[Element, Element]:
    specification = SubElement(parent, "specification", name=name, ifcVersion="IFC2X3 IFC4 IFC4X3_ADD2")
    applicability = SubElement(specification, "applicability", minOccurs=str(at_least), maxOccurs="unbounded")
    _restrict(SubElement(applicability, "entity"), "name", "string", [("pattern", _OCCURRENCES)])
    return applicability, SubElement(specification, "requirements")


def _requirement(parent: Element, column: Column, cardinality: str) -> Element:
    facet = _property(parent, column.name)
    facet.attrib |= {"cardinality": cardinality, "instructions": column_help(column)}
    return facet


def _property(parent: Element, name: str | None = None) -> Element:
    facet = SubElement(parent, "property")
    SubElement(SubElement(facet, "propertySet"), "simpleValue").text = JOINT_SET
    if name:
        SubElement(SubElement(facet, "baseName"), "simpleValue").text = name
    return facet


def _restrict(parent: Element, tag: str, base: str, rules: Iterable[tuple[str, str]]) -> None:
    restriction = SubElement(SubElement(parent, tag), "xs:restriction", base=f"xs:{base}")
    for rule, value in rules:
        SubElement(restriction, f"xs:{rule}", value=value)
