"""Along which stretches of an outline another shape lies close by."""

from collections.abc import Sequence

import numpy as np
import shapely

from keyjoint_schedule.contacts.rings import Shape, Side

ROUNDING = 0.0006  # a gap of exactly the limit is within it, however the model is turned
_INSIDE = 0.001
_SHORTEST = 0.005


def facing(outlines: Sequence[Sequence[Side]], shapes: Sequence[Shape], gap: float) -> list[list[Side]]:
    """For each outline, whose sides run anticlockwise, the stretches that its shape faces within `gap` or overlaps."""
    found: list[list[Side]] = [[] for _ in outlines]
    sides = np.array([side for outline in outlines for side in outline]).reshape(-1, 2, 2)
    owners = np.repeat(np.arange(len(outlines)), list(map(len, outlines)))
    runs = sides[:, 1] - sides[:, 0]
    lengths = np.hypot(*runs.T)
    is_kept = lengths > _SHORTEST
    sides, owners, directions = sides[is_kept], owners[is_kept], runs[is_kept] / lengths[is_kept, None]
    if not len(sides):
        return found
    outward = (directions[:, ::-1] * (1, -1))[:, None]
    strips = shapely.polygons(np.hstack([sides + (gap + ROUNDING) * outward, sides[:, ::-1] - _INSIDE * outward]))
    others = np.array(shapes, dtype=object)[owners]
    met = np.flatnonzero(shapely.intersects(strips, others))
    parts, of_part = shapely.get_parts(shapely.intersection(strips[met], others[met]), return_index=True)
    has_area = shapely.area(parts) > 0
    parts, side = parts[has_area], met[of_part[has_area]]
    if not len(parts):
        return found
    corners, part = shapely.get_coordinates(parts, return_index=True)
    along = np.einsum("ij,ij->i", corners - sides[side[part], 0], directions[side[part]])
    firsts = np.flatnonzero(np.diff(part, prepend=-1))
    reach = np.column_stack([np.minimum.reduceat(along, firsts), np.maximum.reduceat(along, firsts)])
    stretches = sides[side, :1] + reach[:, :, None] * directions[side, None]
    is_long = reach[:, 1] - reach[:, 0] > _SHORTEST
    for owner, (start, end) in zip(owners[side][is_long].tolist(), stretches[is_long].tolist(), strict=True):
        found[owner].append((tuple(start), tuple(end)))
    return found
