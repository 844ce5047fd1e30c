"""Planks among their surroundings: which way each spans, and which parts are one plank."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from keyjoint.arrays import Floats
from keyjoint_schedule.contacts.around import BESIDE, CLASH, PAD, Around, Slab, around
from keyjoint_schedule.contacts.bodies import Body, Level
from keyjoint_schedule.contacts.facing import ROUNDING
from keyjoint_schedule.contacts.index import near_pairs
from keyjoint_schedule.ifc.end_faces import underside_rises
from keyjoint_schedule.ifc.labels import is_layer, whole_of
from keyjoint_schedule.ifc.measures import Dimensions, dimensions, spanning
from keyjoint_schedule.ifc.members import Member, Role
from keyjoint_schedule.ifc.planks import MM_PER_METRE, laid_flat, section_of
from keyjoint_schedule.ifc.supports import GAP, SENSES, Candidates, candidates
from keyjoint_schedule.ifc.survey import Found
from keyjoint_schedule.ifc.trimmers import unusual_trimmers
from keyjoint_schedule.progress import tracked

WIDEST_PLANK = 3_600.0
NEARLY_SQUARE = 1.5
_MOST_OF_A_SIDE = 0.5
_TOUCHING = 0.01
_HIGHEST_PARAPET = 1.8
_SMALL_PART = 0.1  # of a plank's volume


@dataclass(frozen=True)
class Placed:
    found: Found
    slab: Slab
    contacts: Around
    held: Candidates
    is_span_known: bool  # from its voids, a rule or its supports
    is_held_both_ways: bool = False

    @property
    def size(self) -> Dimensions:
        return self.found.measures

    @cached_property
    def key(self) -> str:
        """It tells this plank from all others, even where GlobalIds repeat."""
        return f"{self.found.labels[0]['guid']}#{self.found.element.id()}"


def place_planks(planks: Sequence[Found], members: list[Member]) -> list[Placed]:
    """Adds to `members` the planks that others may lie on."""
    slabs = list(map(_slab, planks))
    members += _bearing_planks(planks, slabs)
    contacts = around(slabs, [member.body for member in members])
    trimmers = unusual_trimmers(contacts, members)
    placed = _placed(planks, slabs, contacts, members, trimmers)
    has_supports = any(each.held.count for each in placed)
    groups = _parts_of_one(placed, has_supports)
    wholes = [(group, whole) for group in groups if (whole := _as_one([placed[place].found for place in group]))]
    slabs = [_slab(whole) for _, whole in wholes]
    contacts = around(slabs, [member.body for member in members])
    again = _placed([whole for _, whole in wholes], slabs, contacts, members, trimmers)
    replaced = {place: None for group, _ in wholes for place in group} | {
        min(group): each for (group, _), each in zip(wholes, again, strict=True)
    }
    return [kept for place, each in enumerate(placed) if (kept := replaced.get(place, each))]


def _slab(found: Found) -> Slab:
    size, place = found.measures, found.measures.place
    (ax, ay, az), (bx, by, bz) = place.along, place.across
    upright = ax * by - ay * bx
    rises = (round((az * by - bz * ay) / upright, 4) + 0.0, round((bz * ax - az * bx) / upright, 4) + 0.0)
    thickness = size.thickness / MM_PER_METRE / upright
    x, y, z = place.origin
    underside = Level(round(z - thickness / 2, 4), *((x, y, *rises) if any(rises) else ()))
    heights = [z + (u * az + v * bz) / MM_PER_METRE for u, v in size.corners]
    body = Body(
        shapely.polygons(place.in_plan(size.corners)), min(heights) - thickness / 2, max(heights) + thickness / 2
    )
    if not shapely.is_valid(body.hull):
        body.hull = body.hull.convex_hull
    return Slab(body, underside, thickness, _ledges(found))


def _ledges(found: Found) -> tuple[float, ...]:
    if found.measures.is_plain or found.measures.is_upright:
        return 0.0, 0.0
    laid = found.laid()
    rises = [
        underside_rises(laid, edge, sense) / MM_PER_METRE
        for edge, sense in zip(found.measures.edges, SENSES, strict=True)
    ]
    return tuple(round(rise, 3) if rise > CLASH else 0.0 for rise in rises)


def _bearing_planks(planks: Sequence[Found], slabs: list[Slab]) -> list[Member]:
    bottoms = np.unique([slab.underside.z for slab in slabs])
    return [
        Member(found.element, found.file, Role.PLANK, slab.body)
        for found, slab in zip(planks, slabs, strict=True)
        if slab.underside.is_flat
        and bottoms.searchsorted(slab.body.top - CLASH) < bottoms.searchsorted(slab.body.top + PAD + ROUNDING)
    ]


def _placed(
    planks: Sequence[Found], slabs: list[Slab], contacts: list[Around], members: list[Member], trimmers: set[int]
) -> list[Placed]:
    """Keys need something beside the middle of their plank. A trimmer takes an end at any height."""
    for near in contacts:
        near.beside += [each for each in near.partly_beside if each[0] in trimmers]
    each = list(zip(planks, slabs, contacts, strict=True))
    return [
        _spanned(found, slab, _without_parapets(slab, _without_own_parts(found, near, members), members), members)
        for found, slab, near in tracked("Finding supports", each)
    ]


def is_cast_in(member: Member, unit: object, volume: float) -> bool:
    """An anchor or a kerb, which some exporters give the class of a beam, in the assembly of a plank."""
    body = member.body
    return whole_of(member.element) == unit and body.hull.area * (body.top - body.bottom) < _SMALL_PART * volume


def _without_own_parts(found: Found, contacts: Around, members: list[Member]) -> Around:
    if (unit := whole_of(found.element)) is None:
        return contacts
    volume = found.measures.area * found.measures.thickness / MM_PER_METRE
    beside = [each for each in contacts.beside if not is_cast_in(members[each[0]], unit, volume)]
    under, over = (
        [each for each in patches if not is_cast_in(members[each.other], unit, volume)]
        for patches in (contacts.under, contacts.over)
    )
    return Around(beside, under, over)


def _without_parapets(slab: Slab, contacts: Around, members: list[Member]) -> Around:
    """A light wall that is modelled from a plank's underside up stands on it, and must not seem to hold it."""

    def is_carried(wall: Member) -> bool:
        if wall.role != Role.WALL or wall.body.bottom < slab.body.bottom - CLASH or wall.is_load_bearing:
            return False
        return wall.is_weighed or wall.is_load_bearing is False or wall.body.top - wall.body.bottom <= _HIGHEST_PARAPET

    carried = {patch.other for patch in contacts.over if is_carried(members[patch.other])}
    return replace(contacts, beside=[each for each in contacts.beside if each[0] not in carried])


def _spanned(found: Found, slab: Slab, contacts: Around, members: list[Member]) -> Placed:
    """Where the supports leave it open, the longer way is taken, since that puts the most on each key."""
    size = found.measures
    held = candidates(size, contacts, members, slab.ledges)
    if found.plank.voids or found.spans:
        return Placed(found, slab, contacts, held, True)
    is_plainly_long = size.length >= NEARLY_SQUARE * size.width and round(size.width) <= WIDEST_PLANK
    if (held.count >= 2 and is_plainly_long) or not (contacts.beside or contacts.under):
        return Placed(found, slab, contacts, held, held.count >= 2)
    turned = replace(found, way="short")
    if (other := dimensions(turned.laid(), GAP if found.parts else 0)) is None:
        return Placed(found, slab, contacts, held, bool(held.count))
    turned = replace(turned, measures=replace(other, volume=size.volume))
    across = candidates(other, contacts, members, (0, 0), _MOST_OF_A_SIDE)
    own = max(held.count, sum(stated not in (None, "none") for stated in found.supports))
    if min(across.count, 2) > min(own, 2):
        return Placed(turned, replace(slab, ledges=(0, 0)), contacts, across, True)
    is_even = min(across.count, 2) == min(own, 2)
    return Placed(found, slab, contacts, held, not is_even, is_held_both_ways=is_even and bool(across.count))


def _parts_of_one(placed: list[Placed], has_supports: bool) -> list[list[int]]:
    """Groups of planks that meet end to end, with nothing under them."""
    loose = [
        (place, edge)
        for place, each in enumerate(placed)
        for end, edge in enumerate(each.size.edges)
        if not each.held.holds(end) and edge.faces and each.found.supports[end] is None
        if each.is_span_known or each.held.count or each.size.length >= NEARLY_SQUARE * each.size.width
    ]
    probes = []
    for place, edge in loose:
        (x0, y0), (x1, y1) = max(edge.faces, key=lambda face: face[1][1] - face[0][1])
        middle = [(x0 + share * (x1 - x0), y0 + share * (y1 - y0)) for share in (0.4, 0.6)]
        z = placed[place].size.place.in_space(*middle[0])[2]
        probes.append(Body(shapely.linestrings(placed[place].size.place.in_plan(middle)), z, z))
    links = [
        (loose[probe][0], other)
        for probe, other in near_pairs(probes, [each.slab.body for each in placed], BESIDE + ROUNDING, 0)
        if other != loose[probe][0] and _goes_on(placed[loose[probe][0]], placed[other], probes[probe], has_supports)
    ]
    links += _parts_between_ties(placed)
    if not links:
        return []
    graph = coo_array((np.ones(len(links)), np.array(links).T), shape=(len(placed),) * 2)
    groups = defaultdict(list)
    for place, group in enumerate(connected_components(graph, directed=False)[1].tolist()):
        groups[group].append(place)
    return [group for group in groups.values() if len(group) > 1]


def _parts_between_ties(placed: list[Placed]) -> list[tuple[int, int]]:
    """With a girder along each side, the parts of one plank each seem to span from side to side."""
    turned = [
        place
        for place, each in enumerate(placed)
        if each.found.way == "short" and not each.found.spans and each.held.count >= 2 and is_layer(each.found.element)
    ]
    bodies = [placed[place].slab.body for place in turned]
    pairs = ((turned[a], turned[b]) for a, b in near_pairs(bodies, bodies, BESIDE + ROUNDING, 0) if a < b)
    return [(a, b) for a, b in pairs if _lie_abreast(placed[a], placed[b])]


def _lie_abreast(part: Placed, other: Placed) -> bool:
    whole = whole_of(part.found.element)
    if whole is None or whole != whole_of(other.found.element):
        return False
    own = [x for x, _ in part.size.corners]
    others = [x for x, _ in part.size.place.own(other.size.place.in_plan(other.size.corners))]
    return max(abs(min(own) - min(others)), abs(max(own) - max(others))) <= GAP


def _goes_on(plank: Placed, other: Placed, end: Body, has_supports: bool) -> bool:
    whole, gap = whole_of(plank.found.element), end.hull.distance(other.slab.body.hull)
    is_one_element = whole is not None and whole == whole_of(other.found.element)
    is_layered = is_one_element and is_layer(plank.found.element)
    # With no supports in the model, nothing shows that no wall stands under the seam.
    if not (is_layered or (is_one_element and has_supports) or (gap <= _TOUCHING and (is_one_element or has_supports))):
        return False
    if any(patch.shape.distance(end.hull) <= 2 * BESIDE for patch in other.contacts.under):
        return False
    alongs, acrosses = zip(*plank.size.place.own(other.size.place.in_plan(other.size.corners)), strict=True)
    own = [x for x, _ in plank.size.corners]
    overlaps = min(max(alongs), max(own)) - max(min(alongs), min(own)) > max(plank.size.width, GAP)
    if overlaps or max(acrosses) - min(acrosses) > 2 * plank.size.width:
        return False
    is_in_line = abs(np.dot(plank.size.place.along, other.size.place.along)) > 0.999
    is_set = other.found.plank.voids or other.found.spans or other.held.count >= 2
    return is_in_line or (not is_set and other.size.length < 1.1 * plank.size.width)


def _as_one(parts: list[Found]) -> Found | None:
    """Each end keeps the labels of its own part."""

    def mesh() -> Floats:
        return np.concatenate([each for part in parts if (each := part.mesh()) is not None])

    first = max(parts, key=lambda part: part.measures.length)
    if (laid := laid_flat(mesh())) is None or (section := section_of(laid)) is None:
        return None
    # A part may span its shorter way where the whole does not.
    way = first.spans or "long"
    if (size := dimensions(laid if section.voids else spanning(laid, way), GAP)) is None:
        return None
    ordered = sorted(
        parts, key=lambda part: size.place.own(part.measures.place.in_plan([part.measures.edges[0].middle]))[0][0]
    )
    volumes = [part.measures.volume or 0 for part in parts]
    return replace(
        first,
        element=ordered[0].element,
        plank=section,
        measures=replace(size, volume=sum(volumes) if all(volumes) else None),
        labels=(ordered[0].labels[0], ordered[-1].labels[1]),
        supports=(ordered[0].supports[0], ordered[-1].supports[1]),
        mesh=mesh,
        way=way,
        parts=tuple(part.element for part in ordered),
    )
