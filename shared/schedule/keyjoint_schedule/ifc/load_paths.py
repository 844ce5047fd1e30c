"""Following loads down: from a trimmer or a wall to the planks that hold it."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from keyjoint_schedule.contacts.around import centre_of
from keyjoint_schedule.contacts.bodies import Axis
from keyjoint_schedule.contacts.rings import Point, Shape, Span
from keyjoint_schedule.ifc.holding import Hold, Structure, Support
from keyjoint_schedule.ifc.members import Role

_SAMPLES = 6
_WELL_SUPPORTED = 0.9
_WIDEST_WALL = 1.0
_RIGHT_UNDER = 0.3
_LEAST_SHARE = 1e-4


class Landing(NamedTuple):
    plank: int
    point: Point
    share: float


@dataclass(frozen=True)
class Weight:
    """The part of a member's weight that one plank takes."""

    member: int
    landings: list[Landing]
    is_at_support: bool
    is_hung: bool  # from the plank's side, as a trimmer is

    @property
    def share(self) -> float:
        return sum(each.share for each in self.landings)


@dataclass(frozen=True)
class Passed:
    """The part of another plank's reaction that one plank takes."""

    plank: int
    support: int  # its place among that plank's supports
    through: int  # the member
    landings: list[Landing]


class LoadPaths:
    def __init__(self, structure: Structure) -> None:
        self._structure = structure
        self._by_body = {plank.slab.body: place for place, plank in enumerate(structure.planks)}
        self._by_element = {part: place for place, plank in enumerate(structure.planks) for part in plank.found.parts}
        self._reaching: dict[int, bool] = {}
        self.weights: dict[int, list[Weight]] = defaultdict(list)
        self.passed: dict[int, list[Passed]] = defaultdict(list)
        for member in filter(self._reaches_a_plank, structure.loading):
            self._weigh(member)
        for place in range(len(structure.planks)):
            for number, support in enumerate(structure.holding(place).supports):
                self._pass_on(place, number, support)

    def _reaches_a_plank(self, member: int) -> bool:
        if member not in self._reaching:
            self._reaching[member] = False
            self._reaching[member] = self._structure.members[member].role == Role.PLANK or any(
                hold.plank is not None or (hold.member is not None and self._reaches_a_plank(hold.member))
                for hold in self._structure.holds(member)
            )
        return self._reaching[member]

    def _weigh(self, member: int) -> None:
        body, holds = self._structure.members[member].body, self._structure.holds(member)
        # Where a plank is modelled twice, each copy takes its whole part.
        area = shapely.union_all([hold.shape for hold in holds]).area
        is_wide = body.axis.width > _WIDEST_WALL and area > body.footprint.area / 2
        if is_wide or (body.is_prism and area >= _WELL_SUPPORTED * body.hull.area):
            landings = [
                landing
                for hold in holds
                for point in _points_in(hold.shape)
                for landing in self._through(hold, point, hold.shape.area / area / 2, {member})
            ]
        else:
            limits = [along for hold in holds for along in _reach(hold.shape, body.axis)]
            spread = body.spread(limits)
            landings = [
                each for along, share in spread for each in self._down(member, body.axis.point(along), share, set())
            ]
        for plank, own in _by_plank(landings).items():
            direct = [hold for hold in holds if hold.plank == plank]
            is_at_support = bool(direct) and all(hold.is_at_support for hold in direct)
            is_hung = bool(direct) and not any(hold.shape.area for hold in direct)
            self.weights[plank].append(Weight(member, own, is_at_support, is_hung))

    def _pass_on(self, place: int, number: int, support: Support) -> None:
        if not any(map(self._reaches_a_plank, support.holders)):
            return
        if support.bed:
            contacts = [(patch.other, _points_in(patch.shape), patch.shape.area) for patch in support.bed.patches]
        else:
            sides = [self._structure.planks[place].size.place.in_plan(face.side) for face in support.faces]
            contacts = [
                (
                    face.holder,
                    [(x0 + share * (x1 - x0), y0 + share * (y1 - y0)) for share in _even_shares()],
                    math.hypot(x1 - x0, y1 - y0),
                )
                for face, ((x0, y0), (x1, y1)) in zip(support.faces, sides, strict=True)
            ]
        whole = sum(size for _, _, size in contacts)
        for holder, points, size in contacts:
            landings = [
                each for point in points for each in self._down(holder, point, size / whole / len(points), set())
            ]
            for plank, own in _by_plank(landings).items():
                self.passed[plank] += [] if plank == place else [Passed(place, number, holder, own)]

    def _down(self, member: int, point: Point, share: float, above: set[int]) -> Iterator[Landing]:
        """A load on a member goes to what is right under it, or else to the holds on both sides by the lever rule."""
        own = self._structure.members[member]
        if own.role == Role.PLANK:
            yield Landing(self._by_body.get(own.body, self._by_element.get(own.element, -1)), point, share)
            return
        if member in above or share < _LEAST_SHARE**2 or not self._reaches_a_plank(member):
            return
        holds, axis, spot = self._structure.holds(member), own.body.axis, shapely.Point(point)
        along, reaches = axis.along(point), [_reach(hold.shape, axis) for hold in holds]
        under = {
            place: hold.shape.area / (high - low)
            for place, (hold, (low, high)) in enumerate(zip(holds, reaches, strict=True))
            if low <= along < high and hold.shape.distance(spot) <= _RIGHT_UNDER
        }
        shares = under or _by_lever(along, reaches)
        for place, part in shares.items():
            nearest = shapely.get_coordinates(
                shapely.shortest_line(
                    holds[place].shape, shapely.Point(axis.point(along)) if axis.width <= _WIDEST_WALL else spot
                )
            )[0]
            yield from self._through(
                holds[place], (nearest[0], nearest[1]), share * part / sum(shares.values()), above | {member}
            )

    def _through(self, hold: Hold, point: Point, share: float, above: set[int]) -> Iterator[Landing]:
        if hold.plank is not None:
            yield Landing(hold.plank, point, share)
        elif hold.member is not None:
            yield from self._down(hold.member, point, share, above)


def _by_lever(along: float, reaches: list[Span]) -> dict[int, float]:
    """Holds that lie side by side, as under a wall along a seam, share their part."""
    offsets = [min(max(along, low), high) - along for low, high in reaches]
    before = max((each for each in offsets if each <= 0), default=None)
    after = min((each for each in offsets if each > 0), default=None)
    sides = {each: 1.0 for each in (before, after) if each is not None}
    if before is not None and after is not None:
        sides = {before: after, after: -before}
    shares: dict[int, float] = {}
    for offset, part in sides.items():
        places = [place for place, each in enumerate(offsets) if abs(each - offset) < 0.002]
        shares |= dict.fromkeys(places, part / len(places))
    return shares


def _reach(shape: Shape, axis: Axis) -> Span:
    alongs = (shapely.get_coordinates(shape) - axis.start) @ axis.direction
    return float(alongs.min()), float(alongs.max())


def _points_in(shape: Shape) -> list[Point]:
    """Two that have its centre, and about its spread along its longer way."""
    corners, (x, y) = shapely.get_coordinates(shape), centre_of(shape)
    runs = np.diff(corners, axis=0)
    dx, dy = (runs[np.hypot(*runs.T).argmax()] / math.sqrt(12)).tolist()
    return [(x - dx, y - dy), (x + dx, y + dy)]


def _even_shares() -> list[float]:
    return [(place + 0.5) / _SAMPLES for place in range(_SAMPLES)]


def _by_plank(landings: list[Landing]) -> dict[int, list[Landing]]:
    found: dict[int, list[Landing]] = defaultdict(list)
    for landing in landings:
        found[landing.plank].append(landing)
    return {plank: own for plank, own in found.items() if sum(each.share for each in own) > _LEAST_SHARE}
