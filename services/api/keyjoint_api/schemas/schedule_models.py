"""The OpenAPI shapes of joints, results and options, made from the solver's own definitions.

They describe; they do not validate. A joint is validated by the solver alone, and a bad one is an `invalid` result.
"""

from typing import Any, TypeAlias

from keyjoint import WARNINGS
from keyjoint.columns import COLUMNS, Column
from keyjoint.fields import Field
from keyjoint.options import BASES, FACTOR_RANGES, METHOD_FACTOR_RANGES, METHODS, OPTION_HELP
from keyjoint_checking.results import RESULT_FIELDS
from keyjoint_schedule.options import AXIAL_SENSES, READ_OPTION_HELP, JobOptions

Schema: TypeAlias = dict[str, Any]

EXAMPLE_JOINT = {
    "id": "S-101",
    "storey": "L01",
    "section": "round",
    "key_height_mm": 159,
    "key_depth_mm": 75,
    "keys_across": 7,
    "concrete": "C25/30",
    "bars": "2Ø6",
    "steel": "A240C",
    "compression_kn": 209,
    "shear_kn": 180,
}
_JSON_TYPES = {"text": "string", "word": "string", "number": "number", "count": "integer", "flag": "boolean"}


def reference(name: str) -> Schema:
    return {"$ref": f"#/components/schemas/{name}"}


def json_body(schema: Schema, example: object) -> Schema:
    return {"application/json": {"schema": schema, "example": example}}


def option_schemas() -> dict[str, Schema]:
    """As form fields. JSON also takes a list of methods, and objects for the coefficients, the map and the setup."""
    defaults = JobOptions().as_mapping()
    shapes: dict[str, Schema] = {
        "method": {"type": "array", "items": {"type": "string", "enum": list(METHODS)}, "default": defaults["method"]},
        "basis": {"type": "string", "enum": list(BASES), "default": defaults["basis"]},
        **{name: {"type": "boolean", "default": on} for name, on in defaults.items() if isinstance(on, bool)},
        "axial_positive": {"type": "string", "enum": ["", *AXIAL_SENSES], "default": ""},
        **{
            name: {"type": "number", "minimum": lowest, "maximum": highest, "default": defaults[name]}
            for name, (lowest, highest) in (FACTOR_RANGES | METHOD_FACTOR_RANGES).items()
        },
    }
    # With no default, /docs would fill a text field with the word "string".
    return {
        name: shapes.get(name, {"type": "string", "default": ""}) | {"description": description}
        for name, description in (OPTION_HELP | READ_OPTION_HELP).items()
    }


def json_option_schemas() -> dict[str, Schema]:
    other_types = {"method": "string", "coefficients": "object", "column_map": "object", "setup": "object"}
    return {
        name: {key: value for key, value in schema.items() if value != ""}
        | ({"type": [schema["type"], other_types[name]]} if name in other_types else {})
        for name, schema in option_schemas().items()
    }


def components() -> dict[str, Schema]:
    inputs = {name: _column(column) for name, column in COLUMNS.items()}
    joints = {"type": "array", "minItems": 1, "items": reference("Joint")}
    return {
        "Joint": {"type": "object", "description": "One joint under one load case.", "properties": inputs},
        "Joints": {"type": "object", "required": ["joints"], "properties": {"joints": joints} | json_option_schemas()},
        "Result": {
            "type": "object",
            "description": "A row's input columns, its own included, and its result.",
            "required": ["index", "row", "verdict"],
            "properties": {name: _field(field) for name, field in RESULT_FIELDS.items()} | inputs,
        },
        "Warning": {
            "type": "string",
            "enum": list(WARNINGS),
            "description": "\n".join(f"- `{code}`: {sentence}" for code, sentence in WARNINGS.items()),
        },
    }


def _column(column: Column) -> Schema:
    facts = [column.description]
    if column.kind != "text":
        facts.append(f"Takes {column.allowed}.")
    if column.when_empty:
        facts.append(f"If empty: {column.when_empty}.")
    return {"type": [*(["number"] if column.is_numeric else []), "string", "null"], "description": " ".join(facts)}


def _field(field: Field) -> Schema:
    description = f"{field.description} In {field.unit}." if field.unit else field.description
    if field.kind == "codes":
        items = reference("Warning") if field.choices else {"type": "string"}
        return {"type": "array", "items": items, "description": description}
    choices = {"enum": [*field.choices, None]} if field.choices else {}
    return {"type": [_JSON_TYPES[field.kind], "null"], "description": description, **choices}
