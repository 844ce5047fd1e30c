"""What holds each plank in the end, and what in turn holds its holders."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import shapely

from keyjoint_schedule.contacts.around import BESIDE, CLASH, SCREED, Patch, overlaps
from keyjoint_schedule.contacts.bodies import Body, Level
from keyjoint_schedule.contacts.facing import ROUNDING
from keyjoint_schedule.contacts.index import near_pairs
from keyjoint_schedule.contacts.rings import Shape
from keyjoint_schedule.ifc.floors import Placed
from keyjoint_schedule.ifc.members import FRAME, Member, Role
from keyjoint_schedule.ifc.outlines import Edge, edge_along
from keyjoint_schedule.ifc.planks import MM_PER_METRE
from keyjoint_schedule.ifc.supports import Bed, Face
from keyjoint_schedule.ifc.trimmers import meeting_point, slung_beams, tips
from keyjoint_schedule.rules import BEARING, KEYS, NO_SUPPORT, TRIMMER

_SAME_PIECE = 60.0  # mm between two girders that one end hangs on
_BED = 0.06  # of mortar, under a wall
_END_ZONE = 0.5


@dataclass(frozen=True)
class Support:
    kind: str
    at: float  # in mm along the plank
    edge: Edge | None = None  # of the end that it holds; None within the span
    faces: Sequence[Face] = ()
    bed: Bed | None = None
    is_beside: bool = True  # something is there for keys to reach into
    is_assumed: bool = False  # the end touches nothing

    @property
    def holders(self) -> list[int]:
        return self.bed.holders if self.bed else list(dict.fromkeys(face.holder for face in self.faces))


@dataclass(frozen=True)
class Holding:
    ends: tuple[Support | None, ...]
    inner: list[Support] = field(default_factory=list)

    @property
    def supports(self) -> list[Support]:
        """From end A to end B."""
        return [each for each in (self.ends[0], *self.inner, self.ends[1]) if each]


@dataclass(frozen=True)
class Hold:
    """One place at which a member is held: by a plank, by another member, or else by what the model leaves out."""

    shape: Shape  # an area that it stands on, or a point at one of its ends
    plank: int | None = None
    member: int | None = None
    is_at_support: bool = False  # on a plank, but so near what holds that plank that it hardly loads it


class Structure:
    """Planks are settled from the lowest up, since a wall under one may itself stand on the planks below."""

    def __init__(self, planks: Sequence[Placed], members: Sequence[Member]) -> None:
        self.planks, self.members = planks, members
        self._standing: dict[int, list[tuple[int, Patch]]] = defaultdict(list)
        self._abutting: dict[int, list[Hold]] = defaultdict(list)
        for place, plank in enumerate(planks):
            self._note_contacts(place, plank)
        self._note_slung_beams()
        self._neighbours = self._with_what_stands_on({*self._standing, *self._abutting})
        self._holdings: dict[int, Holding] = {}
        self._holds: dict[int, list[Hold]] = {}
        self._carried: dict[int, bool] = {}
        self.half_held: set[int] = set()  # beams that abut a plank at one end, and nothing at the other
        for place in sorted(range(len(planks)), key=lambda place: planks[place].slab.body.bottom):
            self.holding(place)

    @property
    def loading(self) -> list[int]:
        """The members that may weigh on planks."""
        return sorted(self._neighbours)

    def holding(self, place: int) -> Holding:
        if place not in self._holdings:
            self._holdings[place] = Holding((None, None))  # should its own holders come round to it
            self._holdings[place] = self._settled(self.planks[place])
        return self._holdings[place]

    def hang_loose_ends(self) -> None:
        """For a model with no supports. A plank that a fitting holds keeps its free end."""
        for place, plank in enumerate(self.planks):
            holding = self._holdings[place]
            if any(not self.is_carried(holder) for each in holding.supports for holder in each.holders):
                continue
            ends = zip(holding.ends, plank.size.edges, plank.found.supports, strict=True)
            hung = [end or (None if stated else _assumed(KEYS, edge)) for end, edge, stated in ends]
            self._holdings[place] = replace(holding, ends=tuple(hung))

    def holds(self, member: int) -> list[Hold]:
        """Empty for a member that has nothing to do with the planks under it."""
        if member not in self._holds:
            self._holds[member] = []
            self._holds[member] = self._found_holds(member) if member in self._neighbours else []
        return self._holds[member]

    def is_carried(self, member: int) -> bool:
        """Whether only planks hold it."""
        if member not in self._carried:
            self._carried[member] = False
            self._carried[member] = bool(holds := self.holds(member)) and all(
                not hold.is_at_support
                if hold.plank is not None
                else hold.member is not None and self.is_carried(hold.member)
                for hold in holds
            )
        return self._carried[member]

    def _note_contacts(self, place: int, plank: Placed) -> None:
        holders = plank.held.holders
        for patch in plank.contacts.over:
            # A holder's own flange or nib may reach over the end that it holds.
            is_its_flange = patch.other in holders and _extent(plank, patch.shape) <= _END_ZONE
            if not is_its_flange and self.members[patch.other].role != Role.PLANK:
                self._standing[patch.other].append((place, patch))
        for other, side in plank.contacts.beside:
            member = self.members[other]
            if (
                other not in holders
                and member.role == Role.BEAM
                and (point := meeting_point(side, member.body, plank.slab.body))
            ):
                self._abutting[other].append(Hold(point, plank=place))

    def _note_slung_beams(self) -> None:
        bearing = {each for plank in self.planks for bed in plank.held.beds if bed for each in bed.holders}
        if beams := sorted(each for each in bearing - self._abutting.keys() if self.members[each].role == Role.BEAM):
            bodies, holders = [each.slab.body for each in self.planks], [each.held.holders for each in self.planks]
            for beam, place, tip in slung_beams(beams, self.members, bodies, holders):
                self._abutting[beam].append(Hold(tip, plank=place))

    def _with_what_stands_on(self, seeds: set[int]) -> dict[int, list[int]]:
        """Those members, and all that stand on them, each with the members near it."""
        bodies, found = [member.body for member in self.members], dict[int, list[int]]()
        while new := sorted(seeds - found.keys()):
            found |= {each: [] for each in new}
            for place, other in near_pairs([bodies[each] for each in new], bodies, BESIDE + ROUNDING, SCREED):
                own = new[place]
                if other != own and self.members[other].role != Role.PLANK:
                    found[own].append(other)
                    if -CLASH <= bodies[other].bottom - bodies[own].top <= _BED:
                        seeds.add(other)
        return found

    def _settled(self, plank: Placed) -> Holding:
        ends = [self._end(plank, end) for end in (0, 1)]
        inner = [Support(BEARING, bed.at, bed=bed) for bed in plank.held.inner]
        # A partition that only reaches up to a plank would shorten its span.
        sound = [each for each in inner if not any(self._is_doubtful(holder, True) for holder in each.holders)]
        return Holding(tuple(ends), sound if len(sound) + sum(map(bool, ends)) >= 2 else inner)

    def _end(self, plank: Placed, end: int) -> Support | None:
        faces, bed, stated = plank.held.faces[end], plank.held.beds[end], plank.found.supports[end]
        if stated == NO_SUPPORT:
            return None
        own_edge, sound = plank.size.edges[end], [face for face in faces if not self.is_carried(face.holder)]
        edge = edge_along([face.side for face in sound or faces], _SAME_PIECE) if faces else own_edge
        is_doubtful = bed is not None and bool(sound) and all(self._is_doubtful(each) for each in bed.holders)
        if bed and stated != KEYS and (stated or not is_doubtful):
            kind = TRIMMER if all(map(self.is_carried, bed.holders)) else BEARING
            return Support(stated or kind, bed.at, own_edge, bed=bed, is_beside=bool(faces))
        if faces or bed:
            kind = stated or (KEYS if sound else TRIMMER)
            return Support(kind, edge.middle[0], edge if kind == KEYS else own_edge, faces, None if faces else bed)
        return _assumed(stated, own_edge) if stated else None

    def _is_doubtful(self, holder: int, if_weighed: bool = False) -> bool:
        member = self.members[holder]
        is_partition = member.role == Role.WALL and (
            member.is_load_bearing is False or (if_weighed and member.is_weighed and not member.is_load_bearing)
        )
        return is_partition or self.is_carried(holder)

    def _found_holds(self, own: int) -> list[Hold]:
        member, standing = self.members[own], self._standing.get(own, [])
        under = self._members_under(own)
        # What stands on a topping stands on the planks under it; what stands on a beam's flange does not.
        on_planks = shapely.union_all([patch.shape for _, patch in standing]) if under and standing else None
        holds = []
        for hold in under:
            is_topping = on_planks is not None and self.members[hold.member or 0].role not in FRAME
            parts = (
                [part for _, part in overlaps([hold.shape], [hold.shape.difference(on_planks)])]
                if is_topping
                else [hold.shape]
            )
            holds += [replace(hold, shape=part) for part in parts]
        taken = shapely.union_all([hold.shape for hold in holds]) if holds else None
        for place, patch in standing:
            holds += self._on_plank(
                place, patch.shape if taken is None else patch.shape.difference(taken), taken is not None
            )
        return holds + self._at_its_ends(own, holds) if member.role == Role.BEAM else holds

    def _members_under(self, own: int) -> list[Hold]:
        body = self.members[own].body
        lower = [
            each
            for each in self._neighbours[own]
            if self.members[each].role and self.members[each].body.bottom < body.bottom - CLASH
        ]
        if not lower:
            return []
        level = Level(round(body.bottom, 4))
        tops = [self.members[each].body.tops(level, SCREED if own in self._standing else _BED, CLASH) for each in lower]
        # A wall that is modelled down into the beam under it stands on that beam.
        tops = [
            top if not top.is_empty else self.members[each].body.section(level)
            for each, top in zip(lower, tops, strict=True)
        ]
        foot = body.section(level.raised(CLASH / 4))
        return [Hold(part, member=lower[place]) for place, part in overlaps(tops, [foot] * len(lower))]

    def _on_plank(self, place: int, shape: Shape, is_held_otherwise: bool) -> list[Hold]:
        """What stands right over a bearing stands on that bearing."""
        plank, holds = self.planks[place], []
        supports = self.holding(place).supports
        patches = [patch for each in supports if each.bed for patch in each.bed.patches]
        near = [patch for patch in patches if patch.shape.distance(shape) <= plank.slab.thickness]
        for patch in near:
            holds += [Hold(part, member=patch.other) for _, part in overlaps([shape], [patch.shape])]
            shape = shape.difference(patch.shape)
        for _, part in overlaps([shape], [shape]):
            is_narrow = 2 * part.area / part.length <= BESIDE + ROUNDING
            is_near = bool(near) and shapely.union_all([patch.shape for patch in near]).buffer(
                plank.slab.thickness
            ).covers(part)
            holds.append(Hold(part, plank=place, is_at_support=is_near or (is_narrow and is_held_otherwise)))
        return holds

    def _at_its_ends(self, own: int, others: list[Hold]) -> list[Hold]:
        """A beam's end hangs on a plank's side only where nothing else holds that end."""
        body, found, free = self.members[own].body, [], []
        for tip in tips(body):
            if any(hold.shape.distance(tip) <= _END_ZONE for hold in others):
                continue
            frame = [
                each
                for each in self._neighbours[own]
                if self.members[each].role in FRAME and _meets(self.members[each].body, tip, body)
            ]
            planks = [
                hold
                for hold in self._abutting.get(own, ())
                if hold.shape.distance(tip) <= min(_END_ZONE, body.axis.length / 2)
            ]
            found += [Hold(tip, member=each) for each in frame[:1]] or planks
            free += [] if frame or planks else [tip]
        if len(free) == 1 and not others and any(hold.plank is not None for hold in found):
            self.half_held.add(own)
            found.append(Hold(free[0]))
        return found


def _assumed(kind: str, edge: Edge) -> Support:
    return Support(kind, edge.middle[0], edge, is_assumed=True)


def _extent(plank: Placed, shape: Shape) -> float:
    """Its mean length along the plank."""
    acrosses = [y for _, y in plank.size.place.own(shapely.get_coordinates(shape).tolist())]
    return float(shape.area / (max(acrosses) - min(acrosses)) * MM_PER_METRE)


def _meets(other: Body, tip: Shape, beam: Body) -> bool:
    is_level = (
        min(other.top, beam.top) - max(other.bottom, beam.bottom) > BESIDE
        and other.bottom < (beam.bottom + beam.top) / 2
    )
    return is_level and bool(other.hull.distance(tip) <= BESIDE + ROUNDING)
