"""The spatial index: which bodies come near each other."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import shapely

from keyjoint_schedule.contacts.bodies import Body

_LAYER = 2.0
_MOST_LAYERS = 2_000


def near_pairs(first: Sequence[Body], second: Sequence[Body], gap: float, rise: float | None = None) -> list[list[int]]:
    """The places of each two that lie within `gap` in plan, and within `rise`, or else `gap`, in height. In order.

    Each layer of the building has a tree of its own, since in one tree every storey would meet every other.
    """
    if not first or not second:
        return []
    rise = gap if rise is None else rise
    hulls = [np.array([body.hull for body in bodies], dtype=object) for bodies in (first, second)]
    own = np.array([(body.bottom - rise, body.top + rise) for body in first])
    others = np.array([(body.bottom, body.top) for body in second])
    height = max(_LAYER, float(np.ptp(np.concatenate([own, others]))) / _MOST_LAYERS)
    layers: dict[int, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for side, levels in enumerate((own, others)):
        for place, (low, high) in enumerate(np.floor(levels / height).astype(np.int64).tolist()):
            for layer in range(low, high + 1):
                layers[layer][side].append(place)
    found = [np.zeros(0, dtype=np.int64)]
    for places in (list(map(np.array, each)) for each in layers.values() if all(each)):
        met = shapely.STRtree(hulls[1][places[1]]).query(hulls[0][places[0]], "dwithin", gap)
        ours, theirs = places[0][met[0]], places[1][met[1]]
        is_level = (own[ours, 0] <= others[theirs, 1]) & (others[theirs, 0] <= own[ours, 1])
        found.append((ours * len(second) + theirs)[is_level])
    pairs: list[list[int]] = np.column_stack(np.divmod(np.unique(np.concatenate(found)), len(second))).tolist()
    return pairs
