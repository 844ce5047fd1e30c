"""The STEP statements of a result property set."""

import re
import uuid
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, count
from typing import Any

from keyjoint.columns import COLUMNS
from keyjoint.detail_choice.replacing import COST, DETAIL, NEAREST
from keyjoint_checking.results import POINT_FIELDS
from keyjoint_report.appearance.palette import OPEN
from keyjoint_report.appearance.phrases import strengths_of_links, untested_checks
from keyjoint_report.summary import FIXES
from keyjoint_schedule.cells.guids import global_id
from keyjoint_schedule.ifc import RESULT_SET
from keyjoint_schedule.ifc.elements import entities
from keyjoint_schedule.ifc.model import Entity, Model
from keyjoint_schedule.ifc.strings import literal
from keyjoint_schedule.schedule import OPEN_POINTS

END_SET = "Keyjoint_End_"
OF_THE_DESIGN = (
    DETAIL, NEAREST, COST, "locked", "concrete", "fck_mpa", "fcd_mpa", "key_depth_mm", "keys_across", "core_fill_mm",
    "steel", "bars_mm2", "product", "units", *(name for name, column in COLUMNS.items() if column.holds_bars),
)  # fmt: skip
_PROPERTIES = (
    "verdict", "utilisation", "load_case", "strength_kn", "strength_horizontal_kn",
    "failure_mode", "failure_mode_horizontal", "governing_method", *FIXES, "warnings", "message", "checked_as",
)  # fmt: skip
_END = re.compile(r"-([A-Z])$")
_LONGEST_LABEL = 255
_NAMESPACE = uuid.UUID("6f1f0c0e-53a7-4b0c-9a54-0d1c8f7be241")
_INSTANCE_NUMBER = re.compile(rb"#(\d{1,9})\s*=")


class ResultSets:
    """Numbers are plain, in the unit of their name: few models declare a unit of force."""

    def __init__(self, first_number: int, solver_version: str, summary: Mapping[str, Any] | None = None) -> None:
        self._numbers = count(first_number)
        self._of_the_job = {"solver_version": solver_version, "job_outcome": summary["outcome"] if summary else None}

    def statements(
        self, result: Mapping[str, Any], elements: Sequence[Entity], ends: Sequence[Mapping[str, Any]] = ()
    ) -> Iterator[str]:
        """`result` is the worst of the element's joints. Each of `ends` gets a set of its own too."""
        costs = [end[COST] for end in ends if end.get(COST) is not None]
        of_element = {
            "id": result["id"],
            "joints": result["joints"],
            "element_cost": round(sum(costs), 9) if costs else None,
        }
        yield from self._set(RESULT_SET, _values(result) | of_element | self._of_the_job, result["guid"], elements)
        for name, end in zip(_end_names(ends), ends, strict=True):
            yield from self._set(END_SET + name, _values(end), result["guid"] + name, elements)

    def _set(self, title: str, values: Mapping[str, Any], seed: str, elements: Sequence[Entity]) -> Iterator[str]:
        properties = []
        for name, value in values.items():
            if value is not None:
                properties.append(f"#{next(self._numbers)}")
                yield f"{properties[-1]}=IFCPROPERTYSINGLEVALUE('{name}',$,{_typed(value)},$);"
        # IFC2X3 requires an owner history; the element's own adds nothing to the model.
        owner = next((f"#{history.id()}" for history in entities(elements[0].OwnerHistory)), "$")
        set_id, relation_id = (global_id(str(uuid.uuid5(_NAMESPACE, seed + role))) for role in ("set", "link"))
        definition, related = f"#{next(self._numbers)}", ",".join(f"#{element.id()}" for element in elements)
        yield f"{definition}=IFCPROPERTYSET('{set_id}',{owner},'{title}',$,({','.join(properties)}));"
        yield f"#{next(self._numbers)}=IFCRELDEFINESBYPROPERTIES('{relation_id}',{owner},$,$,({related}),{definition});"


def _values(result: Mapping[str, Any]) -> dict[str, Any]:
    """`mark` is the joint's id, a name that ifcopenshell's get_psets takes for its own."""
    values = {"mark": result["id"]} | {name: result[name] for name in _PROPERTIES}
    values |= {name: result.get(name) for name in (*POINT_FIELDS, *OF_THE_DESIGN, "location")}
    values |= strengths_of_links(result) | {"caveat": untested_checks(result)}
    is_open = result["verdict"] == "pass" and result.get(OPEN_POINTS)
    return values | {"status": OPEN if is_open else result["verdict"]}


def _end_names(ends: Sequence[Mapping[str, Any]]) -> list[str]:
    """A and B, as their marks end; or else their numbers."""
    found = [_END.search(end["id"] or "") for end in ends]
    letters = [match[1] for match in found if match]
    return letters if len(set(letters)) == len(ends) else [str(number) for number in range(1, len(ends) + 1)]


def first_free_number(model: Model, body: bytes) -> int:
    """Also above the numbers that a faulty model refers to without defining them."""
    defined = (int(match[1]) for match in _INSTANCE_NUMBER.finditer(body))
    return 1 + max(chain(defined, model.faults), default=0)


def _typed(value: str | int | float) -> str:
    if isinstance(value, str):
        return f"{'IFCLABEL' if len(value) <= _LONGEST_LABEL else 'IFCTEXT'}({literal(value)})"
    if isinstance(value, int):
        return f"IFCINTEGER({value})"
    digits, mark, exponent = repr(value).upper().partition("E")
    return f"IFCREAL({digits}{'' if '.' in digits else '.'}{mark}{exponent})"
