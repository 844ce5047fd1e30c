"""The rows of a joint that can govern, whatever its design (docs/forces.md, Which rows are kept).

Two properties of all methods and checks decide it. Tension is never compared with compression, since cohesion jumps.

1. As the compression grows, the utilisation under given shears falls, and may then rise again, but has no hump. So a
   row cannot govern between two others that have at least its shears, one with less compression and one with more.
2. Scaling a row's three forces down never raises its utilisation. At one compression the utilisation is convex in
   the two shears. So a row cannot govern if rows with a greater axial force, scaled down to its own, enclose it.

Both still hold when a fix raises the compression to a floor. A moment is checked by itself, so its extremes are kept.
"""

from bisect import bisect_left

import numpy as np
import polars as pl

from keyjoint.arrays import Flags, Floats, Integers
from keyjoint_schedule.load_cases import working_columns as working

MOST_ROWS_KEPT_WHOLE = 200
_Point = tuple[float, float]
_BLOCK = 96
_IS_EARLIER = np.tri(_BLOCK, k=-1, dtype=np.bool_)


def rivals(frame: pl.DataFrame) -> pl.Expr:
    """Alike for rows that differ in nothing but their forces. One row of a schedule may stand for every storey."""
    names = (working.JOINT, "guid", "id", "storey", "member_end", "compression_level", "shear_from")
    lengths = map(working.metres, working.SHEARS)
    return pl.struct(name for name in (*names, *lengths) if name in frame.columns)


def can_govern(joint: Integers, forces: Floats, has_both_senses: Flags, may_get_more_shear: bool = False) -> Flags:
    """`forces` has a row's compression, its two shears and any moment. A joint's rows must stand together.

    Where a plank's reaction is yet to be added to the shears, only the first property serves.
    """
    keeps = np.ones(len(joint), dtype=np.bool_)
    starts = np.flatnonzero(np.diff(joint, prepend=-1))
    if not len(starts):
        return keeps
    sizes, ends = np.add.reduceat(1 + has_both_senses, starts), np.append(starts[1:], len(joint))
    for start, end in zip(starts[sizes > MOST_ROWS_KEPT_WHOLE], ends[sizes > MOST_ROWS_KEPT_WHOLE], strict=True):
        keeps[start:end] = _of_one_joint(forces[start:end], has_both_senses[start:end], may_get_more_shear)
    return keeps


def _of_one_joint(forces: Floats, has_both_senses: Flags, may_get_more_shear: bool) -> Flags:
    compression, vertical, horizontal = forces[:, 0], forces[:, 1], np.abs(forces[:, 2])
    downward = np.where(has_both_senses, np.abs(vertical), vertical)
    upward = np.where(has_both_senses, np.abs(vertical), -vertical)
    # A row with no shear at all still asks whether the method covers the key vertically.
    family = (compression < 0) + 2 * ((vertical == 0) & (horizontal == 0))
    keeps = np.zeros(len(forces), dtype=np.bool_)
    for moment in forces.T[3:]:
        keeps[[moment.argmax(), moment.argmin()]] = moment.any()
    for rows in (np.flatnonzero(family == each) for each in np.unique(family)):
        for shear in (downward,) if has_both_senses.all() else (downward, upward):
            left = rows[_unbeaten(compression[rows], shear[rows], horizontal[rows])]
            if not may_get_more_shear:
                left = left[_unenclosed(np.abs(compression[left]), np.maximum(shear[left], 0), horizontal[left])]
            keeps[left] = True
    return keeps


def _unbeaten(compression: Floats, vertical: Floats, horizontal: Floats) -> Integers:
    """Takes the rows by falling vertical shear, so that only earlier ones can beat a row.

    What beats a beaten row also beats all that it would beat, so a block is compared with the kept rows and itself.
    """
    waiting = np.lexsort((-horizontal, -vertical))
    kept: list[Integers] = []
    while len(waiting):
        block, waiting = waiting[:_BLOCK], waiting[_BLOCK:]
        kept.append(block[~_is_beaten(block, np.concatenate([*kept, block]), compression, horizontal)])
    return np.concatenate(kept)


def _is_beaten(block: Integers, others: Integers, compression: Floats, horizontal: Floats) -> Flags:
    """The block itself ends the others."""
    is_as_great = horizontal[others] >= horizontal[block, None]
    is_as_great[:, -len(block) :] &= _IS_EARLIER[: len(block), : len(block)]
    own, theirs = compression[block, None], compression[others]
    return np.logical_and((is_as_great & (theirs <= own)).any(axis=1), (is_as_great & (theirs >= own)).any(axis=1))


def _unenclosed(axial: Floats, vertical: Floats, horizontal: Floats) -> Flags:
    """Takes the rows by falling axial force, each as a point of its shears over that force."""
    keeps = axial == 0
    # A key that too little compression leaves outside the method shows it in the least compressed row of a direction.
    for is_loaded in (vertical > 0, horizontal > 0, axial > 0):
        if is_loaded.any():
            keeps[np.argmin(np.where(is_loaded, axial, np.inf))] = True
    rows = np.lexsort((-horizontal, -vertical, -axial))[: np.count_nonzero(axial)]
    points = zip(*((shear[rows] / axial[rows]).tolist() for shear in (vertical, horizontal)), strict=True)
    hull: list[_Point] = []
    for row, point in zip(rows.tolist(), points, strict=True):
        if not _is_under(point, hull):
            keeps[row] = True
            hull = _upper_hull([*hull, point])
    return keeps


def _is_under(point: _Point, hull: list[_Point]) -> bool:
    place = bisect_left(hull, (point[0], -1.0))
    if place == len(hull):
        return False
    return point[1] <= hull[place][1] or (place > 0 and _turn(hull[place - 1], hull[place], point) <= 0)


def _upper_hull(points: list[_Point]) -> list[_Point]:
    """From the highest point to the one furthest right."""
    hull: list[_Point] = []
    for point in sorted(points):
        while hull and (hull[-1][1] <= point[1] or (len(hull) > 1 and _turn(hull[-2], point, hull[-1]) <= 0)):
            hull.pop()
        hull.append(point)
    return hull


def _turn(left: _Point, right: _Point, point: _Point) -> float:
    """Positive where the point lies above the line through the other two."""
    return (right[0] - left[0]) * (point[1] - left[1]) - (right[1] - left[1]) * (point[0] - left[0])
