"""Models that are each other's surroundings, read as one building."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from keyjoint_schedule.cautions import Caution
from keyjoint_schedule.ifc.elements import text_of
from keyjoint_schedule.ifc.floors import Placed, is_cast_in, place_planks
from keyjoint_schedule.ifc.holding import Structure
from keyjoint_schedule.ifc.labels import whole_of
from keyjoint_schedule.ifc.load_paths import LoadPaths
from keyjoint_schedule.ifc.members import FRAME, Member, Role, stacks_of
from keyjoint_schedule.ifc.model import Model
from keyjoint_schedule.ifc.other_joints import Joint, find_joints
from keyjoint_schedule.ifc.planks import MM_PER_METRE
from keyjoint_schedule.ifc.survey import Found, Survey, survey_model
from keyjoint_schedule.rules.parsing import Rules

_LEAST_SUPPORT = (0.085, 0.5)  # its least size and its greatest, in metres


@dataclass(frozen=True)
class Building:
    models: Sequence[Model]
    survey: Survey
    structure: Structure
    paths: LoadPaths
    has_supports: bool
    joints: list[Joint]
    cautions: list[Caution]  # about the rules for those joints
    repeated: int  # elements that an earlier model has too

    @property
    def planks(self) -> Sequence[Placed]:
        return self.structure.planks

    @property
    def members(self) -> Sequence[Member]:
        return self.structure.members

    @cached_property
    def stacks(self) -> dict[Member, str]:
        return stacks_of([self.members[each] for each in self.structure.loading])


def read_building(
    models: Sequence[Model], rules: Rules, joints: Mapping[int, Container[int]] | None = None
) -> Building:
    """`joints` has, by a model's place, the numbers of its elements that are joints themselves, and so no planks."""
    survey, repeated = Survey(), 0
    for place, model in enumerate(models):
        own = survey_model(model, rules, (joints or {}).get(place, ()))
        repeated += _drop_repeats(own, survey)
        survey.add(own)
    members = list(survey.members)
    structure = Structure(place_planks(survey.planks, members), members)
    if not (has_supports := _has_supports(structure)):
        structure.hang_loose_ends()
    found, cautions = find_joints(members, structure.planks, rules.joints)
    return Building(models, survey, structure, LoadPaths(structure), has_supports, found, cautions, repeated)


def _drop_repeats(new: Survey, earlier: Survey) -> int:
    """One firm's model may hold a copy of another's elements. Their GlobalIds and their places must both agree."""
    before = len(new.planks) + len(new.members)
    if seen := {_identity(each) for each in earlier.planks} | {_identity(each) for each in earlier.members}:
        new.planks = [each for each in new.planks if _identity(each) not in seen]
        new.members = [each for each in new.members if _identity(each) not in seen]
    return before - len(new.planks) - len(new.members)


def _identity(each: Found | Member) -> tuple[object, ...]:
    if isinstance(each, Found):
        place = each.measures.place.in_space(*each.measures.edges[0].middle)
    else:
        place = (*each.body.hull.bounds, each.body.top)
    # Off the round values, where rounding would tell two copies apart.
    return text_of(each.element.GlobalId), *(round(metres + 0.00137, 1) for metres in place)


def _has_supports(structure: Structure) -> bool:
    """Trimmers, partitions and a balcony's thermal breaks are none, since a supplier's floor may have those."""
    holdings = [structure.holding(place) for place in range(len(structure.planks))]
    holders = {holder for holding in holdings for support in holding.supports for holder in support.holders}
    units = {
        whole_of(each.found.element): each.size.area * each.size.thickness / MM_PER_METRE for each in structure.planks
    }

    def is_support(place: int, member: Member) -> bool:
        if member.role == Role.PLANK or not (place in holders or member.role in FRAME):
            return False
        sizes = sorted((member.body.top - member.body.bottom, member.body.axis.width, member.body.axis.length))
        if sizes[0] < _LEAST_SUPPORT[0] or sizes[2] < _LEAST_SUPPORT[1] or structure.is_carried(place):
            return False
        unit = whole_of(member.element)
        is_own = unit is not None and unit in units and is_cast_in(member, unit, units[unit])
        return place in holders or not (is_own or any(hold.plank is not None for hold in structure.holds(place)))

    return any(is_support(*each) for each in enumerate(structure.members))
