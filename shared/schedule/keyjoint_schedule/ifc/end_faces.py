"""What lies behind a plank's end: its own thickness, its cores, and how far each stays closed. Lengths are in mm."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise

import numpy as np

from keyjoint.arrays import Floats
from keyjoint_schedule.contacts.rings import Side, joined
from keyjoint_schedule.ifc.measures import Dimensions
from keyjoint_schedule.ifc.outlines import END_INSET, LEAST_END_FACING, Edge, skew_of
from keyjoint_schedule.ifc.planks import Laid, commonest
from keyjoint_schedule.ifc.sections import Cut, Void, cut
from keyjoint_schedule.rules import FAR

_DEPTHS = (END_INSET, 50, 75, 100, 150, 200, 300, 450, 600, 900, 1200, FAR)
_KEY_DEPTHS = 3  # the first of those, over which an end's thickness is taken
_MOST_CUTS = 24
_STRIP = 25.0
_THINNER = 0.9
_SAME_PIECE = 60.0


@dataclass(frozen=True)
class Behind:
    thickness: float
    voids: list[Void] = field(default_factory=list)  # those that are closed at the face
    cores: int = 0  # with those that are slotted or plugged, which still weaken the plank
    # For each void, how far in it stays closed. For a solid plank, strips across the end, each with its width.
    closed: list[tuple[float | None, float]] = field(default_factory=list)
    opening_at: float = FAR  # how far in the first opening or notch begins


def behind(size: Dimensions, voids: Sequence[Void], edge: Edge, sense: int, laid: Callable[[], Laid]) -> Behind:
    """`voids` are the plank's own. `laid` meshes it again, which only an end that is not plain needs."""
    pieces = joined([(low[1], high[1]) for low, high in edge.faces], _SAME_PIECE)
    within = [void for void in voids if any(_lies_in(void, *piece) for piece in pieces)]
    if size.is_plain or not edge.faces:
        return Behind(size.thickness, within, len(within))
    openings = _openings(size, edge, sense)
    opening_at = min((depth for _, _, depth in openings), default=FAR)
    if voids:
        closed = _closed_voids(laid(), edge, sense, pieces)
        lengths: list[tuple[float | None, float]] = [(None, length) for _, length in closed]
        return Behind(size.thickness, [void for void, _ in closed], max(len(closed), len(within)), lengths, opening_at)
    thickness, recesses = (size.thickness, []) if size.is_upright else _thickness(laid(), edge, sense)
    return Behind(thickness, closed=_strips(pieces, openings + recesses), opening_at=opening_at)


def underside_rises(laid: Laid, edge: Edge, sense: int) -> float:
    """How much higher the underside is at this end, as where it is recessed for a ledge."""
    bottoms = _heights(laid, np.array(_points(edge, sense, _DEPTHS[:1])).reshape(-1, 2))[0]
    return float(np.median(bottoms[np.isfinite(bottoms)]) - laid.low[2]) if np.isfinite(bottoms).any() else 0.0


def _lies_in(void: Void, low: float, high: float) -> bool:
    return low - 1 < void.across - void.width / 2 and void.across + void.width / 2 < high + 1


def _along_at(edge: Edge, across: float) -> float:
    face = min(edge.faces, key=lambda face: max(face[0][1] - across, across - face[1][1]))
    return face[0][0] + skew_of(face) * (across - face[0][1])


def _openings(size: Dimensions, edge: Edge, sense: int) -> list[tuple[float, float, float]]:
    """Strips behind the faces that an opening or a notch crosses: from where to where across, and how far in."""
    import shapely

    if size.cut_away < 1e-5:
        return []
    missing, found = size.outline.convex_hull.difference(size.outline), []
    for (x0, y0), (x1, y1) in edge.faces:
        inward = [-sense * END_INSET, -sense * FAR]
        zone = shapely.Polygon([(x0 + inward[0], y0), (x1 + inward[0], y1), (x1 + inward[1], y1), (x0 + inward[1], y0)])
        for part in shapely.get_parts(zone.intersection(missing)):
            if part.area > _STRIP**2:
                # The corners of a notch lie on the plank. The hull's side, which closes it, does not.
                depth = min(sense * (_along_at(edge, y) - x) for x, y in part.exterior.coords)
                found.append((part.bounds[1], part.bounds[3], depth))
    return found


def _strips(
    pieces: list[tuple[float, float]], blocked: list[tuple[float, float, float]]
) -> list[tuple[float | None, float]]:
    """Empty where nothing is in the way. A strip of no width and no depth parts two pieces."""
    strips: list[tuple[float | None, float]] = []
    for low, high in pieces if blocked else ():
        limits = sorted({low, high, *(y for each in blocked for y in each[:2] if low < y < high)})
        depths = [
            (b - a, min((depth for start, end, depth in blocked if start < (a + b) / 2 < end), default=FAR))
            for a, b in pairwise(limits)
        ]
        strips += [(0.0, 0.0)] if strips else []
        strips += [(sum(width for width, _ in run), depth) for depth, run in groupby(depths, key=lambda each: each[1])]
    return strips


def _closed_voids(laid: Laid, edge: Edge, sense: int, pieces: list[tuple[float, float]]) -> list[tuple[Void, float]]:
    """Each void that is closed just behind its face, and how far it stays so. The cuts are parallel to that face."""
    found: dict[int, tuple[Void, float]] = {}
    lines = {
        (round(skew_of(face), 2), round((face[0][0] - skew_of(face) * face[0][1]) / END_INSET)): face
        for face in edge.faces
    }
    for face in lines.values():
        squared = _squared(laid, face, sense)
        voids = [void for void in cut(squared, -END_INSET).voids if any(_lies_in(void, *piece) for piece in pieces)]
        own = [
            void
            for void in voids
            if abs(_along_at(edge, void.across) - _along_at(Edge((0, 0), [], (face,)), void.across)) < 2 * END_INSET
        ]
        found |= {
            round(void.across / END_INSET): each for void, each in zip(own, _lengths(laid, squared, own), strict=True)
        }
    return [found[place] for place in sorted(found)]


def _squared(laid: Laid, face: Side, sense: int) -> Floats:
    """The triangles, with the first coordinate 0 at this face and negative behind it. The face may lean."""
    skew, squared = skew_of(face), laid.triangles.copy()
    squared[:, :, 0] = sense * (squared[:, :, 0] - face[0][0] - skew * (squared[:, :, 1] - face[0][1]))
    is_face = (np.abs(laid.normals[:, 0]) > LEAST_END_FACING) & (
        np.abs(squared[:, :, 0]).max(axis=1) < laid.size[2] * 0.7
    )
    is_face &= np.abs(laid.normals[:, 1] + skew * laid.normals[:, 0]) < 0.02
    if is_face.any():
        lean = commonest(laid.normals[is_face] / laid.normals[is_face, :1], laid.areas[is_face])[2]
        if abs(lean) > 0.01:
            squared[:, :, 0] += sense * lean * squared[:, :, 2]
            squared[:, :, 0] -= squared[is_face, :, 0].max()
    return squared


def _lengths(laid: Laid, squared: Floats, voids: list[Void]) -> list[tuple[Void, float]]:
    """The section changes only where a face crosses the span, so it is cut just behind each such corner."""
    reach = min(FAR, float(-squared[:, :, 0].min()) / 2)
    depths = -squared[laid.crosses(0), :, 0]
    depths = depths[(depths.max(axis=1) > END_INSET) & (depths.min(axis=1) < reach)]
    if not voids or not len(depths):
        return [(void, FAR) for void in voids]
    corners = np.unique(np.floor(depths.ravel() + 0.01))
    has_slopes = bool((np.ptp(depths, axis=1) > 1).any())
    stations = np.union1d(corners, _DEPTHS if has_slopes else ())
    stations = stations[(stations >= END_INSET) & (stations < reach)]
    if len(stations) > _MOST_CUTS:
        stations = stations[np.linspace(0, len(stations) - 1, _MOST_CUTS).round().astype(int)]

    def is_closed(void: Void, at: Cut) -> bool:
        return any(abs(each.across - void.across) < END_INSET and each.area > 0.8 * void.area for each in at.voids)

    lengths, last = dict.fromkeys(voids, FAR), END_INSET
    for station in stations.tolist():
        after = cut(squared, -station - 1.3)
        if opened := [void for void in voids if lengths[void] == FAR and not is_closed(void, after)]:
            before = cut(squared, -station + 0.3)
            lengths |= {void: station if is_closed(void, before) else last for void in opened}
        last = station
    return list(lengths.items())


def _points(edge: Edge, sense: int, depths: Sequence[float]) -> list[list[tuple[float, float]]]:
    """For each strip across the end, a point at each depth."""
    acrosses = [y for low, high in edge.faces for y in np.arange(low[1] + _STRIP / 2, high[1], _STRIP).tolist()]
    return [[(_along_at(edge, y) - sense * (depth - 0.3), y) for depth in depths] for y in acrosses]


def _heights(laid: Laid, points: Floats) -> tuple[Floats, Floats]:
    """Of the underside and of the top at each point; infinite where it misses the plank."""
    a, b, c = laid.triangles[np.abs(laid.normals[:, 2]) > 0.05].transpose(1, 0, 2)
    first, second, to_point = b - a, c - a, points[:, None] - a[:, :2]
    whole = first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]
    u = (to_point[..., 0] * second[:, 1] - to_point[..., 1] * second[:, 0]) / whole
    v = (first[:, 0] * to_point[..., 1] - first[:, 1] * to_point[..., 0]) / whole
    is_hit, z = (u >= -1e-9) & (v >= -1e-9) & (u + v <= 1 + 1e-9), a[:, 2] + u * first[:, 2] + v * second[:, 2]
    return np.where(is_hit, z, np.inf).min(axis=1), np.where(is_hit, z, -np.inf).max(axis=1)


def _thickness(laid: Laid, edge: Edge, sense: int) -> tuple[float, list[tuple[float, float, float]]]:
    """Of most of a solid end, and the strips in which a recess makes it thinner than that."""
    points = np.array(_points(edge, sense, _DEPTHS)).reshape(-1, len(_DEPTHS), 2)
    bottoms, tops = _heights(laid, points.reshape(-1, 2))
    thickness = np.where(np.isfinite(tops), tops - bottoms, np.inf).reshape(len(points), -1)
    at_keys = thickness[:, :_KEY_DEPTHS].min(axis=1)
    if not np.isfinite(at_keys).any():
        return float(laid.size[2]), []
    usual = float(np.median(at_keys[np.isfinite(at_keys)]))
    is_thin = thickness < _THINNER * usual
    # A strip that is thin all along is the plank's own edge, with its chamfers and its groove.
    is_recessed = is_thin.any(axis=1) & ~(is_thin | np.isinf(thickness)).all(axis=1)
    return usual, [
        (y - _STRIP / 2, y + _STRIP / 2, (0, *_DEPTHS)[int(row.argmax())])
        for y, row in zip(points[is_recessed, 0, 1].tolist(), is_thin[is_recessed], strict=True)
    ]
