"""Going through a model for its planks: those with modelled voids, and the solid ones that a rule gives voids."""

from collections import defaultdict
from collections.abc import Callable, Container
from dataclasses import dataclass, field, replace
from functools import partial

import polars as pl
import shapely

from keyjoint.arrays import Floats
from keyjoint_schedule.ifc.elements import entities, storey_name, text_of
from keyjoint_schedule.ifc.labels import element_labels, is_layer, is_named_hollow_core, mark_of, whole_of
from keyjoint_schedule.ifc.measures import Dimensions, dimensions, enclosed_volume, spanning
from keyjoint_schedule.ifc.members import Member, body_around, is_bulky, machines_in, picked_members, role_of
from keyjoint_schedule.ifc.meshes import Mesher, body_of, has_cuts
from keyjoint_schedule.ifc.model import Entity, Model
from keyjoint_schedule.ifc.planks import Laid, Section, is_large_enough, laid_flat, section_of, unlike_a_plank
from keyjoint_schedule.progress import tracked
from keyjoint_schedule.rules.outcomes import Given, what_rules_give
from keyjoint_schedule.rules.parsing import SPACING, Rules

KIND = "hollow_core_end"
LEAST_FILL = 0.4  # of a solid plank's box; ribbed slabs and steel sections have less
# Exporters give a plank any of these classes.
_CLASSES = (
    "IfcSlab", "IfcBeam", "IfcMember", "IfcPlate",
    "IfcBuildingElementProxy", "IfcBuildingElementPart", "IfcElementAssembly",
)  # fmt: skip
_LEAST_CORES = 2  # one void is as likely a tube or a box beam
_SAME_PLACE = 0.5  # of the smaller outline
_FLATTEST_BEAM = 2.0  # width over depth

Labels = dict[str, str | None]


@dataclass(frozen=True)
class Found:
    element: Entity
    plank: Section
    measures: Dimensions
    spans: str | None = None  # as a rule states it
    file: str = ""
    labels: tuple[Labels, ...] = ()  # of its ends A and B
    supports: tuple[str | None, ...] = (None, None)  # as rules state them
    # Meshes are large, so a plank is meshed again for the few questions that its measures do not answer.
    mesh: Callable[[], Floats | None] = lambda: None
    way: str = "long"  # in which a solid one is measured
    parts: tuple[Entity, ...] = ()  # where several elements make it

    def laid(self) -> Laid:
        mesh = self.mesh()
        laid = None if mesh is None else laid_flat(mesh)
        assert laid is not None, "it was meshed before"
        return laid if self.plank.voids else spanning(laid, self.way)


@dataclass
class Survey:
    planks: list[Found] = field(default_factory=list)
    solid: list[tuple[Entity, Section]] = field(default_factory=list)  # flat, and given no voids
    named_otherwise: list[Entity] = field(default_factory=list)
    picked_otherwise: list[Entity] = field(default_factory=list)  # given voids by a rule, but no plank
    one_void: list[Entity] = field(default_factory=list)
    unmeshed: list[Entity] = field(default_factory=list)
    doubles: list[Entity] = field(default_factory=list)
    reasons: list[str] = field(default_factory=list)  # why each of `picked_otherwise` is no plank
    members: list[Member] = field(default_factory=list)  # all else that may hold a plank, load it or have a joint
    unmeshed_members: list[Entity] = field(default_factory=list)

    def add(self, other: "Survey") -> None:
        for name, found in vars(other).items():
            getattr(self, name).extend(found)


def survey_model(model: Model, rules: Rules, passed_over: Container[int] = ()) -> Survey:
    """`passed_over` are the numbers of elements that are no planks, as they are joints already."""
    survey, mesher = Survey(), Mesher(model)
    may_be_planks = {each.id() for name in _CLASSES for each in model.ifc.by_type(name) if each.id() not in passed_over}
    elements = sorted(model.ifc.by_type("IfcElement"), key=lambda each: each.id())
    weighed, joined = picked_members(elements, rules)
    machines = machines_in(model) - weighed - joined
    wanted = may_be_planks | weighed | joined | machines
    elements = [each for each in elements if (each.id() in wanted or role_of(each)) and body_of(each)]
    labels = {each.id(): end_labels(each) for each in elements if each.id() in may_be_planks}
    given = _given(labels, rules)
    for element in tracked(f"Measuring {model.name}", elements):
        number, mesh = element.id(), mesher.rough(element)
        if mesh is None:
            (survey.unmeshed if number in labels else survey.unmeshed_members).append(element)
            continue
        ends = given.get(number, ())
        is_picked = any(each.gives_voids for each in ends) and (
            # A rule that gives a girder's end its keys does not make that girder a plank.
            number not in joined or element.is_a("IfcSlab") or any(SPACING in each.cells for each in ends)
        )
        if (
            number in labels
            and is_large_enough(mesh)
            and (found := _as_plank(survey, element, mesh, mesher, ends if is_picked else ()))
        ):
            stated = tuple(str(each.cells["support"]) if "support" in each.cells else None for each in ends)
            survey.planks.append(
                replace(found, file=model.name, labels=tuple(labels[number]), supports=stated or (None, None))
            )
        elif (body := body_around(element, mesh, mesher, number in weighed)) and (
            number not in machines or is_bulky(body)
        ):
            survey.members.append(Member(element, model.name, role_of(element), body, number in weighed))
    _count_once(survey, mesher)
    return survey


def end_labels(element: Entity) -> list[Labels]:
    """For ends A and B."""
    shared = {"guid": text_of(element.GlobalId), "storey": storey_name(element), "kind": KIND} | element_labels(element)
    mark = mark_of(element)
    return [{"id": f"{mark}-{letter}"} | shared for letter in "AB"]


def _given(labels: dict[int, list[Labels]], rules: Rules) -> dict[int, tuple[Given, ...]]:
    """What the rules would give each element's two ends."""
    if not labels or not rules.assign:
        return {}
    rows = [end for ends in labels.values() for end in ends]
    outcomes, places = what_rules_give(pl.DataFrame(rows, schema=dict.fromkeys(rows[0], pl.String)), rules)
    ends = zip(labels, places[::2].tolist(), places[1::2].tolist(), strict=True)
    return {number: (outcomes[first], outcomes[second]) for number, first, second in ends}


def _as_plank(
    survey: Survey, element: Entity, rough: Floats, mesher: Mesher, picking: tuple[Given, ...]
) -> Found | None:
    """Lists an element that is none, where the user may miss it. `picking` is empty unless a rule gives it voids."""
    laid = laid_flat(rough)
    if not (reason := unlike_a_plank(laid)) and has_cuts(element):
        if (mesh := mesher.exact(element)) is None:
            survey.unmeshed.append(element)
            return None
        laid = laid_flat(mesh)
    section = None if reason or laid is None else section_of(laid)
    if laid is not None and section is not None:
        remesh, cores = partial(mesher.exact, element), len(section.voids)
        if cores >= _LEAST_CORES or (cores and is_named_hollow_core(element)):
            if size := dimensions(laid):
                return Found(element, section, size, mesh=remesh)
            survey.unmeshed.append(element)
            return None
        if cores:
            survey.one_void.append(element)
            return None
        if not picking:
            is_girder = element.is_a("IfcBeam") and min(section.size[:2]) < _FLATTEST_BEAM * section.size[2]
            survey.solid += [] if is_girder and not is_named_hollow_core(element) else [(element, section)]
            return None
        spans = picking[0].spans or picking[1].spans
        if (size := dimensions(spanning(laid, spans or "long"))) and size.fill >= LEAST_FILL:
            return Found(element, section, size, spans, mesh=remesh, way=spans or "long")
    if picking:
        survey.picked_otherwise.append(element)
        survey.reasons.append(f"{mark_of(element)} {reason or 'is a ribbed or a thin-walled section'}")
    elif is_named_hollow_core(element):
        survey.named_otherwise.append(element)
    return None


def _count_once(survey: Survey, mesher: Mesher) -> None:
    """An exporter may give a body both to a slab and to its parts, or one to each of its layers."""
    families: dict[int, list[Found]] = defaultdict(list)
    whole_by_part = {found.element.id(): whole_of(found.element) for found in survey.planks}
    wholes = {whole.id() for whole in whole_by_part.values() if whole is not None}
    for found in survey.planks:
        whole = None if found.element.id() in wholes else whole_by_part[found.element.id()]
        families[(found.element if whole is None else whole).id()].append(found)
    kept = []
    for number, family in families.items():
        distinct: list[Found] = []
        has_layers = any(is_layer(each.element) or each.element.id() == number for each in family)
        for found in sorted(family, key=lambda each: _rank(each, number)):
            if has_layers and any(_is_same(found, other, number) for other in distinct):
                survey.doubles.append(found.element)
            else:
                distinct.append(found)
        kept += [_with_other_layers(found, distinct, mesher) for found in distinct] if number in wholes else distinct
    survey.planks = sorted(kept, key=lambda found: found.element.id())
    slabs = wholes | whole_by_part.keys()
    survey.members = [member for member in survey.members if not _repeats(member.element, slabs)]


def _repeats(element: Entity, slabs: Container[int]) -> bool:
    """Whether it is the whole or a layer of a plank, or a layer of something that has a body itself."""
    if element.id() in slabs:
        return True
    whole = whole_of(element) if is_layer(element) else None
    return whole is not None and (body_of(whole) is not None or (whole.id() in slabs and whole.is_a("IfcSlab")))


def _rank(found: Found, whole: int) -> tuple[bool, int, float]:
    """Voids first. Then planks before the assembly of them, and a slab before its layers."""
    level = 1 if found.element.id() == whole else 2 * is_layer(found.element)
    return not found.plank.voids, level, -found.measures.thickness


def _is_same(found: Found, other: Found, whole: int) -> bool:
    # The planks of one assembly may lie above each other, on different floors.
    if not any(is_layer(each.element) or each.element.id() == whole for each in (found, other)):
        return False
    sizes = found.measures, other.measures
    first, second = (shapely.MultiPoint(size.place.in_plan(size.corners)).convex_hull for size in sizes)
    return bool(first.intersection(second).area > _SAME_PLACE * min(first.area, second.area))


def _with_other_layers(found: Found, distinct: list[Found], mesher: Mesher) -> Found:
    """A topping that is modelled as a layer of the same slab weighs on the plank too."""
    whole, volume = whole_of(found.element), found.measures.volume
    if not is_layer(found.element) or whole is None or volume is None:
        return found
    planks = {each.element.id() for each in distinct}
    parts = (part for relation in entities(whole.IsDecomposedBy) for part in entities(relation.RelatedObjects))
    meshes = [mesher.rough(part) for part in parts if is_layer(part) and part.id() not in planks]
    share = found.measures.area / sum(each.measures.area for each in distinct)
    volume += share * sum(enclosed_volume(mesh) for mesh in meshes if mesh is not None)
    return replace(found, measures=replace(found.measures, volume=volume))
