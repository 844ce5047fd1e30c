"""A plank's rows: one for each end that is held, with all that the model tells of it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from keyjoint_schedule import rules as columns
from keyjoint_schedule.contacts.rings import Point
from keyjoint_schedule.ifc.building import Building
from keyjoint_schedule.ifc.end_faces import Behind, behind
from keyjoint_schedule.ifc.floors import WIDEST_PLANK, Placed
from keyjoint_schedule.ifc.holding import Holding, Support
from keyjoint_schedule.ifc.load_paths import Landing
from keyjoint_schedule.ifc.members import Member
from keyjoint_schedule.ifc.planks import MM_PER_METRE
from keyjoint_schedule.ifc.sections import key_in, thinnest_web
from keyjoint_schedule.ifc.supports import GAP, LEAST_BEARING, SENSES, Face
from keyjoint_schedule.rules.influence import even_share
from keyjoint_schedule.rules.plan_shapes import PlanShape, ShapeKind
from keyjoint_schedule.rules.statics import Standing, Statics, Taken
from keyjoint_schedule.schedule import PROBLEM, ROW

_OVERHANG_PAST_BEARING = 200.0  # in mm from its middle; a shorter one relieves the far end by next to nothing
_OVERHANG = 300.0  # in mm; what runs on by less does not relieve the other end


@dataclass(frozen=True)
class EndRow:
    plank: int
    cells: dict[str, Any]
    position: tuple[float, ...]
    shapes: list[PlanShape]
    support: Support | None
    behind: Behind
    statics: Statics | None
    doubts: list[str] = field(default_factory=list)  # the codes of its open points, once they are known


def plank_rows(building: Building, place: int) -> Iterator[EndRow]:
    plank, holding = building.planks[place], building.structure.holding(place)
    size, found, supports = plank.size, plank.found, holding.supports
    problem = _problem(plank, holding)
    edges = [
        support.edge if support and support.edge else own for support, own in zip(holding.ends, size.edges, strict=True)
    ]
    statics = None if problem and len(supports) < 2 else _statics(building, place, holding)
    corners = size.place.in_plan(size.corners)
    shared = {
        columns.SPAN: f"{edges[1].middle[0] - edges[0].middle[0]:.0f}",
        columns.WIDTH: f"{size.width:.0f}",
        columns.AREA: f"{size.area:.5g}",
        columns.VOLUME: size.volume and f"{size.volume:.5g}",
        columns.MODELLED: columns.WITH_VOIDS if found.plank.voids else columns.SOLID,
        columns.OUTLINE: "POLYGON (({}))".format(
            ", ".join(f"{metres(x)} {metres(y)}" for x, y in (*corners, corners[0]))
        ),
        PROBLEM: problem,
    }
    shapes, laid = _shapes(building, place, holding), cache(found.laid)
    for end, (support, edge) in enumerate(zip(holding.ends, edges, strict=True)):
        if support is None and not (problem and not any(holding.ends)):
            continue
        back = behind(size, found.plank.voids, edge, SENSES[end], laid)
        cells = {
            **found.labels[end],
            **shared,
            **_keys(plank, back, support),
            ROW: (found.parts[-end] if found.parts else found.element).id(),
            columns.THICKNESS: f"{back.thickness:.0f}",
            columns.END_WIDTH: "+".join(f"{width:.0f}" for width in edge.widths),
            "support": support and support.kind,
        }
        own = (
            statics
            and support
            and statics.of_support(end * (len(supports) - 1), _named(building, support), support.is_beside)
        )
        cells[columns.SHARE] = own and f"{even_share(own):.3g}"
        yield EndRow(place, cells, size.place.in_space(*edge.middle), shapes, support, back, own or None)


def metres(value: float) -> str:
    return f"{round(value, 2) + 0.0:.2f}"


def member_shape(kind: ShapeKind, member: Member) -> PlanShape:
    guid = member.labels["guid"] if kind == ShapeKind.UNWEIGHED else None
    return PlanShape.of(kind, member.labels["id"] or "", member.corners, guid or "")


def _problem(plank: Placed, holding: Holding) -> str | None:
    supports = holding.supports
    if not supports:
        return (
            f"nothing holds this plank: no beam or wall is within {GAP:g} mm of an end at half its depth, and no end "
            f"lies on anything by {LEAST_BEARING:g} mm. Add the model that has its supports, or give its rule a support"
        )
    if len(supports) == 1 and not (supports[0].edge and supports[0].is_beside):
        return (
            "the plank lies on one support, and nothing is beside it to take a moment: "
            "mend the model, or give its rule a support"
        )
    if round(plank.size.width) > WIDEST_PLANK and not plank.is_span_known:
        return (
            f"the element is {plank.size.width:,.0f} mm wide, so it is a whole floor and its span cannot be told: "
            'model its planks or, if it is one bay, give its rule spans = "x" or "y"'
        )
    return None


def _keys(plank: Placed, back: Behind, support: Support | None) -> dict[str, Any]:
    closed = [f"{depth:.0f}" if width is None else f"{width:.0f}x{depth:.0f}" for width, depth in back.closed]
    cells: dict[str, Any] = {
        columns.CLOSED: "+".join(closed) if any(depth < columns.FAR for _, depth in back.closed) else None
    }
    if not (voids := plank.found.plank.voids):
        return cells
    is_hung = support is None or support.kind == columns.KEYS
    key, web = key_in(min(back.voids or voids, key=lambda void: void.area)), thinnest_web(list(voids))
    return cells | {
        "keys_across": len(back.voids) if is_hung else len(back.voids) or None,
        "section": key.section,
        "key_height_mm": key.height,
        "key_width_mm": None if key.section == "round" else key.width,
        "cores": back.cores or None,
        "web_mm": web and math.floor(web + 0.5),
    }


def _named(building: Building, support: Support) -> str | None:
    marks = dict.fromkeys(building.members[holder].labels["id"] or "" for holder in support.holders)
    return " and ".join(list(marks)[:3]) or None


def _statics(building: Building, place: int, holding: Holding) -> Statics:
    """In plan, so that the lever arms of a sloping plank are level ones."""
    plank = building.planks[place]
    size, own = plank.size, plank.size.place
    level = math.hypot(*own.along[:2])
    direction = own.along[0] / level, own.along[1] / level
    scale, alongs = level / MM_PER_METRE, [x for x, _ in size.corners]
    origin = own.origin[0], own.origin[1]

    def in_axes(point: Point) -> Point:
        x, y = point[0] - origin[0], point[1] - origin[1]
        return round(x * direction[0] + y * direction[1], 3) + 0.0, round(y * direction[0] - x * direction[1], 3) + 0.0

    def spread(landings: list[Landing]) -> tuple[float, float, float]:
        """Their share, and the stretch of an even load that has their centre and their scatter."""
        share, places = sum(each.share for each in landings), [in_axes(each.point)[0] for each in landings]
        centre = sum(each.share * x for each, x in zip(landings, places, strict=True)) / share
        half = math.sqrt(
            3 * sum(each.share * (x - centre) ** 2 for each, x in zip(landings, places, strict=True)) / share
        )
        return round(share, 5), round(centre - half, 3), round(centre + half, 3)

    def overhangs(support: Support | None, end: int) -> bool:
        if support is None:
            return True
        if support.bed:
            return (max(alongs) - support.at if end else support.at - min(alongs)) > _OVERHANG_PAST_BEARING
        reach = [x for face in support.faces for x, _ in face.side]
        return bool(reach) and (max(alongs) - max(reach) if end else min(reach) - min(alongs)) > _OVERHANG

    standing = []
    for weight in building.paths.weights.get(place, ()):
        member = building.members[weight.member]
        size_of = round(member.body.volume, 5), round(member.body.face_area, 4)
        standing.append(
            Standing(
                member.labels,
                *size_of,
                *spread(weight.landings),
                weight.is_at_support,
                weight.is_hung,
                building.stacks.get(member),
            )
        )
    taken = []
    for passed in building.paths.passed.get(place, ()):
        source = building.planks[passed.plank]
        name = (source.found.labels[0]["id"] or "").removesuffix("-A")
        taken.append(
            Taken(
                source.key,
                passed.support,
                name,
                building.members[passed.through].labels["id"] or "",
                *spread(passed.landings),
            )
        )
    return Statics(
        plank=plank.key,
        origin=(round(origin[0], 4), round(origin[1], 4), round(own.origin[2], 2)),
        direction=(round(direction[0], 6), round(direction[1], 6)),
        outline=list(map(in_axes, own.in_plan(size.corners))),
        supports=[round(support.at * scale, 3) + 0.0 for support in holding.supports],
        overhangs=(overhangs(holding.ends[0], 0), overhangs(holding.ends[1], 1)),
        weight_at=round(size.centres[1] * scale, 3),
        standing=standing,
        taken=taken,
        trimmers=[
            list(map(in_axes, _over_trimmer(building, plank, face, sense)))
            for support, sense in zip(holding.ends, SENSES, strict=True)
            for face in (support.faces if support else ())
            if building.structure.is_carried(face.holder)
        ],
    )


def _over_trimmer(building: Building, plank: Placed, face: Face, sense: int) -> list[Point]:
    reach = sense * building.members[face.holder].body.axis.width * MM_PER_METRE
    return plank.size.place.in_plan([*face.side, *((x + reach, y) for x, y in face.side[::-1])])


def _shapes(building: Building, place: int, holding: Holding) -> list[PlanShape]:
    shapes = []
    for holder in dict.fromkeys(holder for support in holding.supports for holder in support.holders):
        kind = ShapeKind.TRIMMER if building.structure.is_carried(holder) else ShapeKind.SUPPORT
        shapes.append(member_shape(kind, building.members[holder]))
    for weight in building.paths.weights.get(place, ()):
        member = building.members[weight.member]
        if not weight.is_hung and (member.is_weighed or not weight.is_at_support):
            shapes.append(member_shape(ShapeKind.UNWEIGHED, member))
    return shapes
