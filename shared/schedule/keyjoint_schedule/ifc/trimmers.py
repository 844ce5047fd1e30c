"""Telling a trimmer by where it lies, since it may be shallow, hang under the floor or have any class."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import shapely

from keyjoint_schedule.contacts.around import BESIDE, CLASH, PAD, Around
from keyjoint_schedule.contacts.bodies import Body
from keyjoint_schedule.contacts.facing import ROUNDING
from keyjoint_schedule.contacts.index import near_pairs
from keyjoint_schedule.contacts.rings import Shape, Side
from keyjoint_schedule.ifc.members import Member, Role

_DEEPEST = 1.0
_NEAR_ITS_END = 0.25
_MAY_BE_ONE = (Role.BEAM, Role.SLAB, Role.OTHER)


def unusual_trimmers(contacts: Sequence[Around], members: list[Member]) -> set[int]:
    """Those that reach from plank to plank, with a third along them. Each is made a beam among `members`."""
    shallow = {other for each in contacts for other, _ in each.partly_beside}
    abutted, faced = Counter[int](), set()
    for each in contacts:
        sides = defaultdict(list)
        for other, side in (*each.beside, *each.partly_beside):
            if members[other].role in _MAY_BE_ONE and (other in shallow or members[other].role != Role.BEAM):
                sides[other].append(side)
        for other, own in sides.items():
            if all(is_its_end(side, members[other].body) for side in own):
                abutted[other] += 1
            else:
                faced.add(other)
    axes = {each: members[each].body.axis for each in faced if abutted[each] >= 2}
    found = {each for each, axis in axes.items() if axis.length >= 2 * axis.width}
    for place in found:
        members[place] = replace(members[place], role=Role.BEAM)
    return found


def is_its_end(side: Side, beam: Body) -> bool:
    if not _is_across(side, beam):
        return False
    first, second = map(beam.axis.along, side)
    return min(first, second, beam.axis.length - first, beam.axis.length - second) <= _NEAR_ITS_END


def meeting_point(side: Side, beam: Body, plank: Body) -> Shape | None:
    """Where a beam ends at this side of a plank. One that is modelled up to the plank's middle ends there."""
    if is_its_end(side, beam):
        return shapely.centroid(shapely.LineString(side))
    return next((tip for tip in tips(beam) if plank.hull.contains(tip)), None) if _is_across(side, beam) else None


def slung_beams(
    beams: Sequence[int], members: Sequence[Member], planks: Sequence[Body], holders: Sequence[set[int]]
) -> Iterator[tuple[int, int, Shape]]:
    """Each of these beams that has both tips under planks which it does not hold, with such a plank and that tip."""
    ends = [(each, tip) for each in beams for tip in tips(members[each].body)]
    probes = [Body(tip, members[each].body.top, members[each].body.top) for each, tip in ends]
    over = {
        end: plank
        for end, plank in near_pairs(probes, planks, BESIDE + ROUNDING, PAD + ROUNDING)
        if ends[end][0] not in holders[plank] and planks[plank].bottom >= probes[end].top - CLASH
    }
    counts = Counter(ends[end][0] for end in over)
    for end, plank in over.items():
        if counts[ends[end][0]] == 2:
            yield ends[end][0], plank, ends[end][1]


def tips(beam: Body) -> list[Shape]:
    return [shapely.Point(beam.axis.point(along)) for along in (0, beam.axis.length)]


def _is_across(side: Side, beam: Body) -> bool:
    if beam.top - beam.bottom > _DEEPEST:
        return False
    return abs(beam.axis.along(side[0]) - beam.axis.along(side[1])) < 0.75 * math.dist(*side)
