"""The loads on a plank beside its floor's: [[weights]], and [[line_loads]], [[point_loads]] and [[area_loads]]."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial
from itertools import pairwise

import numpy as np
import polars as pl

from keyjoint.errors import InputError
from keyjoint_schedule.cautions import Caution
from keyjoint_schedule.cautions.catalogue import rules as catalogue
from keyjoint_schedule.contacts.rings import Shape, area_and_centre, rings_of
from keyjoint_schedule.rules import CLASS, ELEMENT_LABELS
from keyjoint_schedule.rules.influence import Spread, along_line, over_area
from keyjoint_schedule.rules.matching import Matcher, matches, unmatched
from keyjoint_schedule.rules.parsing import PlanLoad, Rules, WeightRule
from keyjoint_schedule.rules.plan_shapes import PlanShape, ShapeKind
from keyjoint_schedule.rules.statics import Standing, Statics

_SEAM = 0.03  # a load on the seam between planks lies on them
_ON_THE_EDGE = 0.003
_SAME_FLOOR = 0.5
_MUCH = 0.25  # of a load; less than this lies on the girders between the bays
_LISTED = 8
_LABELS = dict.fromkeys(("id", "guid", "storey", *ELEMENT_LABELS.values(), CLASS), pl.String)


@dataclass(frozen=True)
class Load:
    """In kN, before any factor."""

    words: str  # what it is, and how it was found
    permanent: float
    variable: float
    spread: Spread
    least: float  # the permanent part that is sure to be there
    variable_kpa: float = 0.0


@dataclass
class PlankLoads:
    """Each by its plank's key."""

    loads: dict[str, list[Load]] = field(default_factory=lambda: defaultdict(list))
    shapes: dict[str, list[PlanShape]] = field(default_factory=lambda: defaultdict(list))
    weighed: set[str] = field(default_factory=set)  # GlobalIds
    unweighed: dict[str, list[Standing]] = field(default_factory=lambda: defaultdict(list))
    cautions: list[Caution] = field(default_factory=list)


def figure(value: float, decimals: int = 2) -> str:
    return f"{round(value, decimals) + 0.0:.{decimals}f}".rstrip("0").rstrip(".")


def plank_loads(frame: pl.DataFrame, statics: Mapping[int, Statics], rules: Rules) -> PlankLoads:
    rows = {each.plank: row for row, each in statics.items()}
    planks, found = [statics[row] for row in rows.values()], PlankLoads()
    _add_weights(found, planks, rules.weights)
    outlines_of = cache(partial(_outlines, planks))
    for rule in rules.plan_loads:
        is_matched = matches(rule, frame)
        if not planks or not is_matched.any():
            found.cautions.append(
                catalogue.load_off_the_planks(rule.title, 1) if is_matched.any() else unmatched(rule, frame)
            )
            continue
        outlines = outlines_of(len(rule.points) <= 2)
        loaded = _add_plan_load(found, rule, planks, outlines, np.flatnonzero(is_matched[list(rows.values())]))
        if loaded and len(storeys := rule.where.get("storey", ())) > 1:
            own = frame[[rows[plank] for plank in loaded]]
            singles = (replace(rule, where={"storey": (storey,)}) for storey in storeys)
            found.cautions += [
                catalogue.load_off_the_planks(each.title, 1) for each in singles if not matches(each, own).any()
            ]
    return found


def unweighed_cautions(found: PlankLoads, frame: pl.DataFrame, loaded: Mapping[int, Statics]) -> list[Caution]:
    """`loaded` are the rows that get a reaction."""
    cautions = []
    for entry, is_trimmer in ((catalogue.unweighed_element, False), (catalogue.unweighed_trimmer, True)):
        by_row = {
            row: [each for each in found.unweighed.get(own.plank, ()) if each.is_trimmer == is_trimmer]
            for row, own in loaded.items()
        }
        names = list(
            dict.fromkeys(
                f"{each.labels.get('id')} {each.labels.get('guid')}" for own in by_row.values() for each in own
            )
        )
        if names:
            rows = [row for row, own in by_row.items() if own]
            cautions.append(entry(len(names), names[:_LISTED], max(len(names) - _LISTED, 0)).about(frame[rows]))
    return cautions


def _add_weights(found: PlankLoads, planks: Sequence[Statics], rules: Sequence[WeightRule]) -> None:
    """The last rule that matches applies."""
    standing = [(plank, each) for plank in planks for each in plank.standing]
    labels = pl.DataFrame([[each.labels.get(name) for name in _LABELS] for _, each in standing], _LABELS, orient="row")
    last, idle = Matcher(labels).last_of(rules)
    found.cautions += [catalogue.idle_weight(rule.title) for rule in idle]
    layers = defaultdict(set)
    for (_, each), place in zip(standing, last.tolist(), strict=True):
        layers[each.stack, place].add(each.labels.get("guid"))
    for (plank, each), place in zip(standing, last.tolist(), strict=True):
        if place < 0:
            found.unweighed[plank.plank] += [] if each.is_at_support else [each]
            continue
        rule = rules[place]
        unit, size = (rule.kpa, each.face) if rule.kn_m3 is None else (rule.kn_m3, each.volume)
        share = each.share / (len(layers[each.stack, place]) if each.stack and rule.kn_m3 is None else 1)
        weight = (unit or 0) * size * share
        terms = f"{unit:g} kPa × {size:.4g} m²" if rule.kn_m3 is None else f"{unit:g} kN/m³ × {size:.4g} m³"
        part = "" if share > 0.9995 else f"{share:.3g} × "
        spread = along_line(plank, each.start, each.end)
        found.loads[plank.plank].append(Load(f"{each.labels.get('id')}, {part}{terms}", weight, 0, spread, weight))
        found.weighed.add(each.labels.get("guid") or "")


def _outlines(planks: Sequence[Statics], with_trimmers: bool) -> Shape:
    """A line or a point load on a trimmer goes with the end that the trimmer holds, and so reaches the same planks."""
    try:
        import shapely
    except ImportError as error:
        raise InputError("loads on the plan need the extra ifc: pip install 'keyjoint[ifc]'") from error
    shapes = shapely.make_valid([shapely.Polygon(plank.in_plan(plank.outline)) for plank in planks])
    for place, plank in enumerate(planks):
        for ring in plank.trimmers if with_trimmers else ():
            shapes[place] = shapes[place].union(shapely.MultiPoint(plank.in_plan(ring)).convex_hull)
    return shapely.STRtree(shapes)


def _add_plan_load(
    found: PlankLoads, rule: PlanLoad, planks: Sequence[Statics], outlines: Shape, named: Shape
) -> set[str]:
    """Returns the keys of the planks that take some of it."""
    import shapely

    kind, shape, place_on = {
        1: (ShapeKind.POINT_LOAD, shapely.Point, _at_a_point),
        2: (ShapeKind.LINE_LOAD, shapely.LineString, _on_a_line),
    }.get(len(rule.points), (ShapeKind.AREA_LOAD, shapely.Polygon, _in_an_area))
    drawn = shape(rule.points)
    if not drawn.is_valid:
        raise InputError(
            f"in setup, the outline of {rule.place} crosses itself or has no area: give its corners in order"
        )
    near = np.intersect1d(outlines.query(drawn, "dwithin", _SEAM), named).tolist()
    unit = {ShapeKind.POINT_LOAD: "kN", ShapeKind.LINE_LOAD: "kN/m", ShapeKind.AREA_LOAD: "kPa"}[kind]
    label = f"{rule.permanent:g} + {rule.variable:g} {unit}"
    most, loaded = 0.0, set()
    # A model with one storey may still have floors above each other, and each of them gets the whole load.
    for floor in _floors(near, planks):
        placed = list(place_on(drawn, [planks[each] for each in floor], outlines.geometries[floor]))
        most = max(most, sum(size for _, size, _ in placed))
        for plank, size, spread in placed:
            times = {ShapeKind.LINE_LOAD: f" × {size:.4g} m", ShapeKind.AREA_LOAD: f" × {size:.4g} m²"}.get(
                kind, "" if size == 1 else f" × {size:.3g}"
            )
            kpa = rule.variable if kind == ShapeKind.AREA_LOAD else 0
            load = Load(
                f"{rule.place}, ({rule.permanent:g} + {rule.variable:g}) {unit}{times}",
                rule.permanent * size,
                rule.variable * size,
                spread,
                rule.permanent * size,
                kpa,
            )
            loaded.add(plank.plank)
            found.loads[plank.plank].append(load)
            found.shapes[plank.plank].append(PlanShape.of(kind, label, rule.points))
    if (lost := 1 - most / (drawn.area or drawn.length or 1)) > _MUCH:
        found.cautions.append(catalogue.load_off_the_planks(rule.title, round(lost, 3)))
    return loaded


def _floors(places: list[int], planks: Sequence[Statics]) -> list[list[int]]:
    floors: list[list[int]] = []
    for place in sorted(places, key=lambda place: planks[place].origin[2]):
        if not floors or planks[place].origin[2] > planks[floors[-1][-1]].origin[2] + _SAME_FLOOR:
            floors.append([])
        floors[-1].append(place)
    return floors


def _sharing(point: Shape, outlines: Shape) -> dict[int, float]:
    """A load at this point is wholly on each plank that it is within, and is shared by those whose seam it is on."""
    import shapely

    distances = shapely.distance(outlines, point)
    near = np.flatnonzero(distances <= (_ON_THE_EDGE if distances.min() == 0 else _SEAM))
    is_within = (distances[near] == 0) & (shapely.distance(shapely.boundary(outlines[near]), point) > _ON_THE_EDGE)
    return dict.fromkeys(near[is_within].tolist(), 1.0) or dict.fromkeys(near.tolist(), 1 / max(len(near), 1))


def _at_a_point(point: Shape, planks: list[Statics], outlines: Shape) -> Iterator[tuple[Statics, float, Spread]]:
    for each, share in _sharing(point, outlines).items():
        yield planks[each], share, [(planks[each].own((point.x, point.y))[0], 1.0)]


def _on_a_line(line: Shape, planks: list[Statics], outlines: Shape) -> Iterator[tuple[Statics, float, Spread]]:
    import shapely

    widened = shapely.buffer(outlines, _SEAM, join_style="mitre")
    crossed = shapely.get_coordinates(shapely.intersection(np.concatenate([outlines, widened]), line))
    limits = np.unique(np.round([0, line.length, *shapely.line_locate_point(line, shapely.points(crossed))], 4))
    stretches: dict[int, list[tuple[float, Spread]]] = defaultdict(list)
    for start, end in pairwise(limits.tolist()):
        middle = line.interpolate((start + end) / 2)
        sharing = _sharing(middle, outlines)
        runs_off = len(sharing) == 1 and end - start < 2 * _SEAM and not outlines[min(sharing)].intersects(middle)
        for each in [] if runs_off else sharing:
            places = [planks[each].own(line.interpolate(along).coords[0])[0] for along in (start, end)]
            stretches[each].append(((end - start) * sharing[each], along_line(planks[each], *places)))
    for each, own in stretches.items():
        yield planks[each], *_together(own)


def _in_an_area(area: Shape, planks: list[Statics], outlines: Shape) -> Iterator[tuple[Statics, float, Spread]]:
    import shapely

    for plank, common in zip(planks, shapely.intersection(outlines, area), strict=True):
        rings = [
            list(map(plank.own, ring))
            for part in shapely.get_parts(common)
            if part.area > 1e-3
            for ring in rings_of(part)
        ]
        if rings:
            yield plank, *_together([(area_and_centre(ring)[0], over_area(plank, ring)) for ring in rings])


def _together(parts: list[tuple[float, Spread]]) -> tuple[float, Spread]:
    whole = math.fsum(size for size, _ in parts)
    return whole, [(place, part * size / whole) for size, spread in parts for place, part in spread]
