"""How much of a load at each place reaches one of a plank's supports."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np

from keyjoint_schedule.contacts.rings import Point, area_and_centre, clipped
from keyjoint_schedule.rules.statics import Statics

# Where a load acts: places along the plank, each with its part of the load.
Spread: TypeAlias = list[tuple[float, float]]
_STEPS = 8  # in each span of a continuous plank


class Shares(NamedTuple):
    """Of one load. Both are 0 or more."""

    pressing: float
    lifting: float


def over_area(statics: Statics, ring: Sequence[Point]) -> Spread:
    parts = [
        area_and_centre(part) for low, high in pairwise(_stations(statics)) if (part := clipped(ring, 0, low, high))
    ]
    whole = sum(area for area, _ in parts)
    return [(centre[0], area / whole) for area, centre in parts if area]


def along_line(statics: Statics, start: float, end: float) -> Spread:
    start, end = sorted((start, end))
    if end - start < 1e-6:
        return [(start, 1.0)]
    limits = [start, *(each for each in _stations(statics) if start < each < end), end]
    return [((low + high) / 2, (high - low) / (end - start)) for low, high in pairwise(limits)]


def centre_of(spread: Spread) -> float:
    return sum(place * part for place, part in spread)


def shares(statics: Statics, support: int, spread: Spread) -> tuple[Shares, Shares]:
    """For the greatest reaction, and for the least. They differ only over more than two supports."""
    places = [place for place, _ in spread]
    hinged = [_hinged(statics.supports, support, place) for place in places]
    if len(statics.supports) <= 2:
        return (both := _summed(spread, hinged)), both
    continuous = _continuous(statics.supports, support, places)
    return _summed(spread, list(map(max, hinged, continuous))), _summed(spread, list(map(min, hinged, continuous)))


def even_share(statics: Statics) -> float:
    share = shares(statics, statics.support, over_area(statics, statics.outline))[0].pressing
    return min(share, 1) if statics.is_simple else share


def share_of_volume(statics: Statics, support: int) -> float:
    """An opening or a recess moves the weight of the modelled volume away from the middle of the plank's area."""
    return min(_hinged(statics.supports, support, statics.weight_at), 1)


def _stations(statics: Statics) -> list[float]:
    """Between two of them, the share changes evenly and keeps its sign."""
    supports = statics.supports
    if len(supports) > 2:
        within = [a + (b - a) * step / _STEPS for a, b in pairwise(supports) for step in range(_STEPS)] + supports[-1:]
    else:
        within = [at for at, overhangs in zip((supports[0], supports[-1]), statics.overhangs, strict=True) if overhangs]
    return [-1e9, *([] if statics.is_cantilever else within), 1e9]


def _hinged(supports: Sequence[float], own: int, place: float) -> float:
    """By the lever rule in each span, and beyond the outer supports."""
    if len(supports) == 1:
        return 1.0
    span = min(max(sum(at <= place for at in supports) - 1, 0), len(supports) - 2)
    to_next = (place - supports[span]) / (supports[span + 1] - supports[span])
    return 1 - to_next if own == span else to_next if own == span + 1 else 0.0


def _continuous(supports: Sequence[float], own: int, places: list[float]) -> list[float]:
    """By Müller-Breslau, the shape of the plank when that support alone is lifted by 1. That is a natural spline."""
    from scipy.interpolate import CubicSpline

    spline = CubicSpline(supports, np.arange(len(supports)) == own, bc_type="natural")
    within = np.clip(places, supports[0], supports[-1])
    found: list[float] = (spline(within) + spline(within, 1) * (places - within)).tolist()
    return found


def _summed(spread: Spread, values: list[float]) -> Shares:
    parts = [part * value for (_, part), value in zip(spread, values, strict=True)]
    return Shares(math.fsum(each for each in parts if each > 0), -math.fsum(each for each in parts if each < 0) + 0.0)
