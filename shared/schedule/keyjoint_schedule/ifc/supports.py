"""What could hold a plank, from what lies beside it and under it. Lengths are in mm, in the plank's own axes."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import fmean
from typing import NamedTuple

from keyjoint_schedule.contacts.around import Around, Patch, outline_sides
from keyjoint_schedule.contacts.rings import Side, crossings, joined
from keyjoint_schedule.ifc.measures import Dimensions
from keyjoint_schedule.ifc.members import FRAME, Member, Role
from keyjoint_schedule.ifc.outlines import faces_towards, skew_of

SENSES = (-1, 1)  # of ends A and B
GAP = 50.0
LEAST_BEARING = 40.0
_ROUNDING = 0.5
_LEAST_FACE, _LEAST_STRETCH = 150.0, 100.0
_STEP = 600.0  # a face that lies further back than this belongs to a notch, and not to the end
_SHORT_OVERHANG = 300.0  # a bearing within this of an end is that end's
_SHORTEST_SPAN = 500.0  # from a held end to a support within the span
_BETWEEN_LAYERS = 5.0
_LONGEST_INNER = 1_000.0
_MOST_OF_IT = 0.5
_HOLD_KEYS = (Role.BEAM, Role.WALL)


class Face(NamedTuple):
    holder: int
    side: Side


@dataclass(frozen=True)
class Bed:
    """Where a plank lies on something, across its width."""

    at: float
    patches: tuple[Patch, ...]

    @property
    def holders(self) -> list[int]:
        return list(dict.fromkeys(patch.other for patch in self.patches))


@dataclass(frozen=True)
class Candidates:
    """For ends A and B, and between them."""

    faces: tuple[list[Face], ...] = ([], [])
    beds: tuple[Bed | None, ...] = (None, None)
    inner: list[Bed] = field(default_factory=list)

    def holds(self, end: int) -> bool:
        return bool(self.faces[end] or self.beds[end])

    @property
    def count(self) -> int:
        return self.holds(0) + self.holds(1) + len(self.inner)

    @property
    def holders(self) -> set[int]:
        beds = [bed for bed in (*self.beds, *self.inner) if bed]
        return {face.holder for faces in self.faces for face in faces} | {each for bed in beds for each in bed.holders}


class _Stretch(NamedTuple):
    """Of one line along the plank, which lies on patches that touch, as the layers of a wall do."""

    line: int
    low: float
    high: float
    ledge: float
    patches: tuple[int, ...]


def candidates(
    size: Dimensions, contacts: Around, members: Sequence[Member], ledges: Sequence[float], least_share: float = 0
) -> Candidates:
    """`ledges` are the ends' undersides, as `Patch` has them. An end must be held over `least_share` of its width."""
    alongs = [x for x, _ in size.corners]
    middle = (min(alongs) + max(alongs)) / 2
    beside = [(other, size.place.own(side)) for other, side in contacts.beside if members[other].role in _HOLD_KEYS]
    faces = tuple(
        _end_faces(
            [Face(other, face) for other, (a, b) in beside for face in faces_towards([(a, b)], sense, middle)],
            sense,
            max(min(_LEAST_FACE, _MOST_OF_IT * size.width), least_share * size.width),
        )
        for sense in SENSES
    )
    under = [patch for patch in contacts.under if members[patch.other].role]
    if not under:
        return Candidates(faces)

    count = min(max(round(size.width / 50), 6), 24)
    lowest = min(y for _, y in size.corners)
    lines = [lowest + (place + 0.5) * size.width / count for place in range(count)]
    reach = [crossings(size.sides, y) for y in lines]
    stretches = []
    for place, patch in enumerate(under):
        sides = [(a, b) for a, b in map(size.place.own, outline_sides(patch.shape))]
        stretches += [
            _Stretch(line, low, high, patch.ledge, (place,))
            for line, y in enumerate(lines)
            for low, high in crossings(sides, y)
            if high - low < _MOST_OF_IT * size.length and reach[line]
        ]
    stretches = [each for each in _joined_up(stretches) if each.high - each.low >= LEAST_BEARING - _ROUNDING]

    def from_end(stretch: _Stretch, end: int) -> float:
        return reach[stretch.line][-1][1] - stretch.high if end else stretch.low - reach[stretch.line][0][0]

    def bed(own: list[_Stretch]) -> Bed:
        patches = dict.fromkeys(place for each in own for place in each.patches)
        return Bed(fmean((each.low + each.high) / 2 for each in own), tuple(under[place] for place in patches))

    beds: list[Bed | None] = []
    at_ends: set[_Stretch] = set()
    for end, edge in enumerate(size.edges):
        farthest = _ROUNDING + (GAP if faces[end] else min(_SHORT_OVERHANG, size.length / 4))
        near = [each for each in stretches if each.ledge == ledges[end] and from_end(each, end) <= farthest]
        outermost = {each.line: each for each in sorted(near, key=lambda each: -from_end(each, end))}
        is_most = len(outermost) * size.width / count >= _MOST_OF_IT * sum(edge.widths) - _ROUNDING
        # Pads at its corners hold an end, but a column's head under one corner does not spare its keys.
        straddles = bool(outermost) and lines[min(outermost)] <= edge.middle[1] <= lines[max(outermost)]
        own = list(outermost.values()) if is_most or (straddles and not faces[end]) else []
        beds.append(bed(own) if own else None)
        at_ends.update(own)

    within = [
        each
        for each in stretches
        if not each.ledge
        and any(members[under[place].other].role in FRAME for place in each.patches)
        and each.high - each.low <= _LONGEST_INNER
        and all(from_end(each, end) > _SHORTEST_SPAN + _ROUNDING or not (faces[end] or beds[end]) for end in (0, 1))
    ]
    # A skew wall that bears an end runs on into the span, and is one support all the same.
    groups = [
        [each for each in within if low <= each.low <= high]
        for low, high in joined([(each.low, each.high) for each in within], 2 * GAP)
        if not any(each.low <= high and low <= each.high for each in at_ends)
    ]
    inner = [bed(group) for group in groups if len({each.line for each in group}) >= _MOST_OF_IT * count]
    return Candidates(faces, tuple(beds), inner)


def _joined_up(stretches: list[_Stretch]) -> list[_Stretch]:
    whole: list[_Stretch] = []
    for each in sorted(stretches, key=lambda each: (each.ledge, each.line, each.low)):
        last = whole[-1] if whole else None
        if last and (last.ledge, last.line) == (each.ledge, each.line) and abs(each.low - last.high) <= _BETWEEN_LAYERS:
            whole[-1] = last._replace(high=each.high, patches=last.patches + each.patches)
        else:
            whole.append(each)
    return whole


def _end_faces(faces: list[Face], sense: int, least: float) -> list[Face]:
    """Without the scraps that a holder of the next side round a corner gives."""
    if len(faces) > 1:
        by_skew: dict[float, list[Face]] = defaultdict(list)
        for face in faces:
            by_skew[round(skew_of(face.side), 1)].append(face)
        faces = [face for group in by_skew.values() if _width(group) >= _LEAST_STRETCH for face in group]
    if len(faces) > 1:
        skew = skew_of(max(faces, key=lambda face: _width([face])).side)
        outs = [max(sense * (x - skew * y) for x, y in face.side) for face in faces]
        faces = [face for face, out in zip(faces, outs, strict=True) if out >= max(outs) - _STEP]
    return faces if _width(faces) >= least - _ROUNDING else []


def _width(faces: list[Face]) -> float:
    return sum(high - low for low, high in joined([(face.side[0][1], face.side[1][1]) for face in faces], 0))
