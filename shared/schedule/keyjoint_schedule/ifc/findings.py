"""What a survey tells the user: what was left out, what was assumed, and where to start when nothing was found."""

import glob
import json
from collections import Counter, defaultdict
from statistics import median

import polars as pl

from keyjoint_schedule.cautions import Caution
from keyjoint_schedule.cautions.catalogue import models
from keyjoint_schedule.cautions.joints import LABELS
from keyjoint_schedule.ifc.labels import element_labels, is_named_hollow_core, mark_of
from keyjoint_schedule.ifc.model import Entity
from keyjoint_schedule.ifc.outlines import END_INSET
from keyjoint_schedule.ifc.planks import Plank
from keyjoint_schedule.ifc.survey import LEAST_FILL, Survey, end_labels
from keyjoint_schedule.rules import ELEMENT_LABELS, SEPARATOR

WIDEST_PLANK = 3_600.0
_NEARLY_SQUARE = 1.5
_LEAST_CUT_AWAY = 0.02
_LISTED, _LISTED_KINDS = 8, 15
_LABELS = dict.fromkeys(LABELS, pl.String)


def notes_on(survey: Survey) -> list[str]:
    ends = [(found, end.voids) for found in survey.planks if found.plank.cores for end in found.plank.ends]
    fewer = [found.element for found, voids in ends if 0 < len(voids) < found.plank.cores]
    closed = [found.element for found, voids in ends if not voids]
    areas = [(found.element, [void.area for void in voids]) for found, voids in ends if voids]
    uneven = [element for element, each in areas if max(each) > 1.05 * min(each)]
    solid = [element for element, _ in survey.solid if not is_named_hollow_core(element)]
    return _findings(
        (fewer, f"Ends with fewer keys than the plank has voids, as some are cut open or filled {END_INSET:g} mm in"),
        (closed, "Ends with no closed void, whose rows have 0 keys and are invalid until you mend or remove them"),
        (uneven, "Ends with voids of different sizes, where every key is given the size of the smallest"),
        (survey.doubles, "Elements that are a layer or the whole of a plank that has its rows already"),
        (solid, "Other flat elements that are modelled solid, and get no row"),
        (survey.one_void, "Flat elements with only one void, which get no row"),
    )


def survey_cautions(survey: Survey, has_loads: bool) -> list[Caution]:
    """What may be a joint and is not checked, or is checked on an assumption that may not hold."""
    named_solid = [element for element, _ in survey.solid if is_named_hollow_core(element)]
    square = [
        found.element
        for found in survey.planks
        if not found.plank.cores and not found.spans and found.measures.span < _NEARLY_SQUARE * found.measures.width
    ]
    opened = [found.element for found in survey.planks if has_loads and found.measures.cut_away > _LEAST_CUT_AWAY]
    unchecked = (
        (models.unchecked_solid_plank, named_solid),
        (models.unchecked_named_element, survey.named_otherwise),
        (models.unchecked_picked_element, survey.picked_otherwise),
        (models.unreadable_geometry, survey.unmeshed),
    )
    checked = (models.assumed_span, square), (models.plank_with_opening, opened)
    return [
        entry(*_named(elements)).about(pl.DataFrame([row for each in elements for row in labels(each)], _LABELS))
        for findings, labels in ((unchecked, _own_labels), (checked, end_labels))
        for entry, elements in findings
        if elements
    ]


def where_to_start(survey: Survey) -> str:
    """The flat elements by material and type, and a rule for the likeliest. Empty if there are none."""
    kinds: dict[tuple[str | None, ...], list[tuple[Entity, Plank]]] = defaultdict(list)
    for element, plank in survey.solid:
        kinds[tuple(element_labels(element).values())].append((element, plank))
    ranked = sorted(kinds, key=lambda kind: _likelihood(kinds[kind]), reverse=True)
    if not ranked:
        return ""
    lines = []
    for kind in ranked[:_LISTED_KINDS]:
        named = [f"{label} {text!r}" for label, text in zip(ELEMENT_LABELS, kind, strict=True) if text]
        size = " x ".join(f"{each:,.0f}" for each in _typical_size(kinds[kind]))
        lines.append(f"{len(kinds[kind]):>6,} of about {size} mm: {', '.join(reversed(named))}")
    lines += [f"       and {len(ranked) - _LISTED_KINDS:,} other kinds"] * (len(ranked) > _LISTED_KINDS)
    height = min(150, 10 * int(0.065 * _typical_size(kinds[ranked[0]])[2]))
    return "\n".join(
        [
            "\n\nIts flat solid elements are:",
            *lines,
            "\nIf some are hollow-core planks, give them their voids in a setup file, and pass that with --setup. "
            "Start from this rule, with the sizes from the maker's section:\n",
            "[[assign]]",
            f"where = {{ {_where(ranked[0], ranked[1:])} }}",
            'section = "round"',
            f"key_height_mm = {height}",
            f"key_spacing_mm = {height + 50}",
        ]
    )


def _likelihood(elements: list[tuple[Entity, Plank]]) -> tuple[bool, bool, int]:
    _, width, thickness = _typical_size(elements)
    is_like_a_plank = 2 * thickness <= width <= WIDEST_PLANK and median(each.fill for _, each in elements) >= LEAST_FILL
    return is_named_hollow_core(elements[0][0]), is_like_a_plank, len(elements)


def _typical_size(elements: list[tuple[Entity, Plank]]) -> list[float]:
    sizes = [(max(plank.size[:2]), min(plank.size[:2]), plank.size[2]) for _, plank in elements]
    return [median(each) for each in zip(*sizes, strict=True)]


def _where(kind: tuple[str | None, ...], others: list[tuple[str | None, ...]]) -> str:
    """By type and material or, with neither, by name. Of several materials, the one that other kinds have least."""
    name, type_, material = ((text or "").split(SEPARATOR) for text in kind)
    elsewhere = Counter(each for other in others if other[1] != kind[1] for each in (other[2] or "").split(SEPARATOR))
    chosen = {"material": min(material, key=elsewhere.__getitem__), "type": type_[0]}
    chosen = {label: glob.escape(text) for label, text in chosen.items() if text} or {
        "name": glob.escape(name[0]) or "*"
    }
    return ", ".join(
        f"{label} = {json.dumps(text, ensure_ascii=not text.isprintable())}" for label, text in chosen.items()
    )


def _findings(*findings: tuple[list[Entity], str]) -> list[str]:
    return [models.with_elements(finding, *_named(elements)) for elements, finding in findings if elements]


def _named(elements: list[Entity]) -> tuple[int, list[str], int]:
    names = list(dict.fromkeys(f"{mark_of(element)} {element.GlobalId}" for element in elements))
    return len(elements), names[:_LISTED], max(len(names) - _LISTED, 0)


def _own_labels(element: Entity) -> list[dict[str, str | None]]:
    """An element that gets no row goes by its own mark, and has no ends."""
    return [end_labels(element)[0] | {"id": mark_of(element)}]
