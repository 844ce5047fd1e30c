"""The elements around the planks, and the part that each may play."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np
import polars as pl

from keyjoint.arrays import Floats
from keyjoint_schedule.contacts.bodies import Body
from keyjoint_schedule.contacts.rings import Point, rings_of
from keyjoint_schedule.ifc.elements import entities, members, storey_name, text_of
from keyjoint_schedule.ifc.labels import element_labels, is_layer, mark_of, whole_of
from keyjoint_schedule.ifc.meshes import Mesher, has_cuts
from keyjoint_schedule.ifc.model import Entity, Model
from keyjoint_schedule.rules import CLASS, ELEMENT_LABELS, SEPARATOR
from keyjoint_schedule.rules.matching import Matcher
from keyjoint_schedule.rules.parsing import Rule, Rules

_MOST_CORNERS = 24
_SAME_FACE = 0.85
_LEAST_SIZES = (0.02, 0.05, 0.15)  # in metres; anything smaller is a fitting
_LEAST_SHEET = (0.005, 0.3, 0.3)  # such as a wall's plaster, or a glass screen
_MACHINES = ("IfcFlowStorageDevice", "IfcEnergyConversionDevice")
_LEAST_MACHINE = 0.25  # in m3; a radiator is less


class Role(StrEnum):
    BEAM = "beam"
    WALL = "wall"
    COLUMN = "column"
    SLAB = "slab"
    PLANK = "plank"
    OTHER = "other"  # it may bear a plank's end, or stand on a plank


FRAME = (Role.BEAM, Role.WALL, Role.COLUMN)
_ROLES = {
    "IfcBeam": Role.BEAM, "IfcMember": Role.BEAM, "IfcFooting": Role.BEAM,
    "IfcWall": Role.WALL, "IfcColumn": Role.COLUMN, "IfcPile": Role.COLUMN, "IfcSlab": Role.SLAB,
    **dict.fromkeys(("IfcPlate", "IfcBuildingElementProxy", "IfcElementAssembly", "IfcStair", "IfcStairFlight",
                     "IfcRamp", "IfcRampFlight", "IfcCurtainWall", "IfcChimney", "IfcBearing"), Role.OTHER),
}  # fmt: skip
_BY_CLASS: dict[str, Role | None] = {}
_LABELS = dict.fromkeys(("id", "guid", "storey", *ELEMENT_LABELS.values(), CLASS), pl.String)


@dataclass(frozen=True, eq=False)
class Member:
    element: Entity
    file: str
    role: Role | None  # None for what only a rule makes count, such as a tank
    body: Body
    is_weighed: bool = False

    @cached_property
    def labels(self) -> dict[str, str | None]:
        return labels_of(self.element)

    @cached_property
    def corners(self) -> list[Point]:
        """A few, for the plan."""
        is_bent = not self.body.is_prism and self.body.axis.width > 1
        shape = self.body.footprint if is_bent else self.body.hull
        rings = rings_of(shape)
        if len(rings) != 1 or len(rings[0]) > _MOST_CORNERS:
            rings = rings_of(shape.convex_hull.simplify(shape.length / 400))
        return rings[0]

    @cached_property
    def is_load_bearing(self) -> bool | None:
        """As its property LoadBearing says."""
        relations = entities(getattr(self.element, "IsDefinedBy", None))
        sets = [
            each for relation in relations for each in entities(getattr(relation, "RelatingPropertyDefinition", None))
        ]
        stated = [
            getattr(each, "NominalValue", None)
            for found in sets
            for each in members(found)
            if each.Name == "LoadBearing"
        ]
        return next((value[0] for value in entities(tuple(stated)) if isinstance(value[0], bool)), None)


def stacks_of(members: Sequence[Member]) -> dict[Member, str]:
    """The layers of a wall that cover the same face, each with a name that those share."""
    wholes, found = defaultdict(list), {}
    for member in members:
        if is_layer(member.element) and (whole := whole_of(member.element)) is not None:
            wholes[f"{member.file}#{whole.id()}"].append(member)
    for name, layers in wholes.items():
        for layer in layers if len(layers) > 1 else ():
            first = next(place for place, each in enumerate(layers) if _covers_the_same(each.body, layer.body))
            found[layer] = f"{name}.{first}"
    return found


def _covers_the_same(first: Body, second: Body) -> bool:
    start, end = sorted(first.axis.along(second.axis.point(along)) for along in (0, second.axis.length))
    length = (min(end, first.axis.length) - max(start, 0)) / max(first.axis.length, second.axis.length)
    height = (min(first.top, second.top) - max(first.bottom, second.bottom)) / max(
        first.top - first.bottom, second.top - second.bottom
    )
    return min(length, height) > _SAME_FACE


def role_of(element: Entity) -> Role | None:
    """A layer has the role of its whole."""
    if is_layer(element):
        whole = whole_of(element)
        return Role.OTHER if whole is None or is_layer(whole) else role_of(whole)
    if (name := element.is_a()) not in _BY_CLASS:
        _BY_CLASS[name] = next((role for kind, role in _ROLES.items() if element.is_a(kind)), None)
    return _BY_CLASS[name]


def labels_of(element: Entity) -> dict[str, str | None]:
    """What a rule can pick a whole element by."""
    own = (whole_of(element) or element) if is_layer(element) else element
    classes = dict.fromkeys((own.is_a(), *(kind for kind in _ROLES if own.is_a(kind))))
    named = {"id": mark_of(element), "guid": text_of(element.GlobalId), "storey": storey_name(element)}
    return named | element_labels(element) | {CLASS: SEPARATOR.join(classes)}


def labels_frame(labels: Sequence[dict[str, str | None]]) -> pl.DataFrame:
    return pl.DataFrame(labels, schema=_LABELS)


def picked_members(elements: Sequence[Entity], rules: Rules) -> tuple[set[int], set[int]]:
    """The numbers of those that a rule weighs, and of those that a rule gives joints."""
    sides = [side for rule in rules.joints for side in rule.between]
    if not rules.weights and not sides:
        return set(), set()
    elements = [each for each in elements if not each.is_a("IfcFeatureElement") and each.Representation]
    frame, numbers = labels_frame(list(map(labels_of, elements))), np.array([each.id() for each in elements])

    def picked(picking: Sequence[Rule]) -> set[int]:
        return set(numbers[Matcher(frame).last_of(picking)[0] >= 0].tolist())

    return picked(rules.weights), picked(sides)


def machines_in(model: Model) -> set[int]:
    """The numbers of tanks and plant, which hold nothing but may be heavy."""
    return {each.id() for kind in _MACHINES for each in model.ifc.by_type(kind)}


def is_bulky(body: Body) -> bool:
    return bool(body.hull.area * (body.top - body.bottom) >= _LEAST_MACHINE)


def body_around(element: Entity, rough: Floats, mesher: Mesher, is_weighed: bool = False) -> Body | None:
    """None for a fitting. Cuts are made only in a body that turns out to matter."""
    sizes = sorted(float(np.ptp(rough[:, :, axis])) for axis in range(3))
    limits = (_LEAST_SIZES, _LEAST_SHEET) if is_weighed else (_LEAST_SIZES,)
    if all(any(size < least for size, least in zip(sizes, each, strict=True)) for each in limits):
        return None

    def exact() -> Floats:
        mesh = mesher.quick(element)
        return rough if mesh is None else mesh

    body = Body.around(rough, exact if has_cuts(element) else None)
    return body if body.hull.area > 0 else None
