"""What lies beside a floor plank, under it and on it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely

from keyjoint_schedule.contacts.bodies import NOTHING, Body, Level
from keyjoint_schedule.contacts.facing import ROUNDING, facing
from keyjoint_schedule.contacts.index import near_pairs
from keyjoint_schedule.contacts.rings import Point, Shape, Side, rings_of, sides_of

BESIDE = 0.05
PAD = 0.035  # a bearing's pad or mortar, which is seldom modelled
CLASH = 0.02  # by which two bodies that only touch may be modelled into each other
SCREED = 0.2  # what stands on a floor's finishes stands on its planks
_LEAST_OVERLAP, _DEEPEST_PARTLY = 0.04, 1.0
_LEAST_AREA, _SLIVER = 0.001, 0.004


@dataclass(frozen=True)
class Slab:
    """A plank, for its contacts."""

    body: Body
    underside: Level
    thickness: float
    ledges: tuple[float, ...] = (0, 0)  # how much higher the underside is at each end, where that is recessed


@dataclass(frozen=True)
class Patch:
    """An area of contact with the body at the place `other`."""

    other: int
    shape: Shape
    ledge: float = 0.0


@dataclass
class Around:
    beside: list[tuple[int, Side]] = field(default_factory=list)  # each a stretch of the plank's outline
    under: list[Patch] = field(default_factory=list)
    over: list[Patch] = field(default_factory=list)
    partly_beside: list[tuple[int, Side]] = field(default_factory=list)  # but not at the middle of its depth


def around(slabs: Sequence[Slab], bodies: Sequence[Body]) -> list[Around]:
    """A body that runs into a plank is beside it: nothing shows that the plank lies on it."""
    found = [Around() for _ in slabs]
    beside: list[tuple[int, int, Shape, list[tuple[int, Side]]]] = []
    patches: list[tuple[list[Patch], int, float, Shape, Shape]] = []
    for place, other in near_pairs([slab.body for slab in slabs], bodies, BESIDE + ROUNDING, SCREED + ROUNDING):
        slab, body = slabs[place], bodies[other]
        if body is slab.body:
            continue
        middle = body.section(slab.underside.raised((slab.thickness + max(slab.ledges, default=0)) / 2))
        if not middle.is_empty:
            beside.append((place, other, middle, found[place].beside))
        elif not (part := _off_the_middle(slab, body)).is_empty:
            beside.append((place, other, part, found[place].partly_beside))
        for ledge in {0.0, *slab.ledges}:
            if not (top := body.tops(slab.underside.raised(ledge), PAD + ROUNDING, CLASH)).is_empty:
                patches.append((found[place].under, other, ledge, slab.body.hull, top))
        # A wall that is modelled from the plank's underside up runs through it, and stands on it all the same.
        is_through = body.top > slab.body.top + 2 * SCREED
        depth = slab.thickness + CLASH if is_through else slab.thickness / 2
        # What reaches down past the plank's top can only hook onto it. A flange that passes over it does not.
        reach = SCREED if body.bottom > slab.body.bottom + CLASH else PAD
        if not (foot := body.undersides(slab.underside.raised(slab.thickness), depth, reach + ROUNDING)).is_empty:
            patches.append((found[place].over, other, 0, slab.body.hull, foot))

    outlines = {place: outline_sides(slabs[place].body.hull) for place in {each[0] for each in beside}}
    stretches = facing([outlines[each[0]] for each in beside], [each[2] for each in beside], BESIDE)
    for (_, other, _, known), sides in zip(beside, stretches, strict=True):
        known += [(other, side) for side in sides]
    for place, part in overlaps([each[3] for each in patches], [each[4] for each in patches]):
        listed, other, ledge, _, _ = patches[place]
        listed.append(Patch(other, part, ledge))
    return found


def _off_the_middle(slab: Slab, body: Body) -> Shape:
    low, high = max(slab.body.bottom, body.bottom), min(slab.body.top, body.top)
    if high - low < _LEAST_OVERLAP or body.top - body.bottom > _DEEPEST_PARTLY or not slab.underside.is_flat:
        return NOTHING
    return body.section(Level(round((low + high) / 2, 4)))


def outline_sides(shape: Shape) -> list[Side]:
    return [side for ring in rings_of(shape) for side in sides_of(ring)]


def overlaps(first: Sequence[Shape], second: Sequence[Shape]) -> list[tuple[int, Shape]]:
    """Each polygon that two shapes at one place have in common, with that place. Slivers of rounding are left out."""
    common = shapely.intersection(np.array(first, dtype=object), np.array(second, dtype=object))
    parts, places = shapely.get_parts(common, return_index=True)
    is_kept = shapely.area(parts) > np.maximum(_LEAST_AREA, _SLIVER * shapely.length(parts) / 2)
    return list(zip(places[is_kept].tolist(), parts[is_kept], strict=True))


def centre_of(shape: Shape) -> Point:
    x, y = shapely.get_coordinates(shapely.centroid(shape))[0].tolist()
    return x, y
