"""What a survey tells the user: what was left out, what was assumed, and where to start when nothing was found."""

import glob
import json
import re
from collections import Counter, defaultdict
from collections.abc import Callable
from statistics import median

import polars as pl

from keyjoint_schedule.cautions import Caution
from keyjoint_schedule.cautions.catalogue import models
from keyjoint_schedule.cautions.joints import LABELS
from keyjoint_schedule.ifc.floors import WIDEST_PLANK
from keyjoint_schedule.ifc.labels import element_labels, is_named_hollow_core, mark_of
from keyjoint_schedule.ifc.model import Entity
from keyjoint_schedule.ifc.planks import Section
from keyjoint_schedule.ifc.survey import LEAST_FILL, Survey, end_labels
from keyjoint_schedule.rules import ELEMENT_LABELS, SEPARATOR

_LISTED, _LISTED_KINDS = 8, 15
_LABELS = dict.fromkeys(LABELS, pl.String)
_OWN_NUMBER = re.compile(r"(?<=[:#])\d{3,}$")  # as Revit ends each element's name


def notes_on(survey: Survey) -> list[str]:
    solid = [element for element, _ in survey.solid if not is_named_hollow_core(element)]
    reasons = list(dict.fromkeys(survey.reasons))[:3]
    return [f"A rule gives voids to what is no plank: {'; '.join(reasons)}."][: len(reasons)] + findings(
        (survey.doubles, "Elements that are a layer or the whole of a plank that has its rows already"),
        (solid, "Other flat elements that are modelled solid, and get no row"),
        (survey.one_void, "Flat elements with only one void, which get no row"),
    )


def survey_cautions(survey: Survey) -> list[Caution]:
    """What may be a joint, or may load one, and is not checked."""
    unchecked = (
        (models.unchecked_solid_plank, [element for element, _ in survey.solid if is_named_hollow_core(element)]),
        (models.unchecked_named_element, survey.named_otherwise),
        (models.unchecked_picked_element, survey.picked_otherwise),
        (models.unreadable_geometry, survey.unmeshed),
        (models.unreadable_surroundings, survey.unmeshed_members),
    )
    return [about_elements(entry, elements) for entry, elements in unchecked if elements]


def about_elements(entry: Callable[..., Caution], elements: list[Entity]) -> Caution:
    """For elements that get no row."""
    return entry(*named(elements)).about(pl.DataFrame(list(map(_own_labels, elements)), _LABELS))


def words_and_rule(survey: Survey) -> tuple[str, str]:
    """The flat elements by material and type, and a rule for the likeliest. Both are empty if there are none."""
    kinds: dict[tuple[str | None, ...], list[tuple[Entity, Section]]] = defaultdict(list)
    for element, plank in survey.solid:
        name, *others = element_labels(element).values()
        kinds[name and SEPARATOR.join(_OWN_NUMBER.sub("*", each) for each in name.split(SEPARATOR)), *others].append(
            (element, plank)
        )
    ranked = sorted(kinds, key=lambda kind: _likelihood(kinds[kind]), reverse=True)
    if not ranked:
        return "", ""
    lines = []
    for kind in ranked[:_LISTED_KINDS]:
        labels = [f"{label} {text!r}" for label, text in zip(ELEMENT_LABELS, kind, strict=True) if text]
        size = " x ".join(f"{each:,.0f}" for each in _typical_size(kinds[kind]))
        lines.append(f"{len(kinds[kind]):>6,} of about {size} mm: {', '.join(reversed(labels))}")
    if len(ranked) > _LISTED_KINDS:
        lines.append(f"       and {len(ranked) - _LISTED_KINDS:,} other kinds")
    height = min(150, 10 * int(0.065 * _typical_size(kinds[ranked[0]])[2]))
    advice = (
        "\nIf some are hollow-core planks, give them their voids in a setup file, and pass that with --setup. "
        "Start from the assign rule below, with the sizes from the maker's section."
    )
    where = f"where = {{ {_where(ranked[0], ranked[1:])} }}"
    rule = ("[[assign]]", where, 'section = "round"', f"key_height_mm = {height}", f"key_spacing_mm = {height + 50}")
    return "\n".join(["Its flat solid elements are:", *lines, advice]), "\n".join(rule)


def _likelihood(elements: list[tuple[Entity, Section]]) -> tuple[bool, bool, int]:
    _, width, thickness = _typical_size(elements)
    is_like_a_plank = 2 * thickness <= width <= WIDEST_PLANK and median(each.fill for _, each in elements) >= LEAST_FILL
    return is_named_hollow_core(elements[0][0]), is_like_a_plank, len(elements)


def _typical_size(elements: list[tuple[Entity, Section]]) -> list[float]:
    sizes = [(max(plank.size[:2]), min(plank.size[:2]), plank.size[2]) for _, plank in elements]
    return [median(each) for each in zip(*sizes, strict=True)]


def _where(kind: tuple[str | None, ...], others: list[tuple[str | None, ...]]) -> str:
    """By type and material or, with neither, by name. Of several materials, the one that other kinds have least."""
    name, type_, material = ((text or "").split(SEPARATOR) for text in kind)
    elsewhere = Counter(each for other in others if other[1] != kind[1] for each in (other[2] or "").split(SEPARATOR))
    chosen = {"material": min(material, key=elsewhere.__getitem__), "type": type_[0]}
    chosen = {label: glob.escape(text) for label, text in chosen.items() if text} or {
        "name": re.sub(r"(?<=[:#])\[\*]$", "*", glob.escape(name[0])) or "*"
    }
    return ", ".join(
        f"{label} = {json.dumps(text, ensure_ascii=not text.isprintable())}" for label, text in chosen.items()
    )


def findings(*listed: tuple[list[Entity], str]) -> list[str]:
    return [models.with_elements(finding, *named(elements)) for elements, finding in listed if elements]


def named(elements: list[Entity]) -> tuple[int, list[str], int]:
    names = list(dict.fromkeys(f"{mark_of(element)} {element.GlobalId}" for element in elements))
    return len(elements), names[:_LISTED], max(len(names) - _LISTED, 0)


def _own_labels(element: Entity) -> dict[str, str | None]:
    """An element that gets no row goes by its own mark, and has no ends."""
    return end_labels(element)[0] | {"id": mark_of(element)}
