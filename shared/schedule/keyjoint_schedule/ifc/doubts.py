"""What the reading of a building assumed, and what in it an engineer should look at."""

from collections import defaultdict
from collections.abc import Callable, Sequence

import polars as pl

from keyjoint_schedule.cautions import Caution
from keyjoint_schedule.cautions.catalogue import models
from keyjoint_schedule.cautions.joints import LABELS
from keyjoint_schedule.contacts.around import BESIDE
from keyjoint_schedule.contacts.index import near_pairs
from keyjoint_schedule.ifc.building import Building
from keyjoint_schedule.ifc.findings import about_elements, findings, named
from keyjoint_schedule.ifc.floors import NEARLY_SQUARE, Placed
from keyjoint_schedule.ifc.labels import whole_of
from keyjoint_schedule.ifc.members import Member, Role
from keyjoint_schedule.ifc.outlines import END_INSET
from keyjoint_schedule.ifc.plank_rows import EndRow
from keyjoint_schedule.rules import KEYS, TRIMMER
from keyjoint_schedule.rules.parsing import Rules
from keyjoint_schedule.schedule import PROBLEM

_LEAST_CUT_AWAY = 0.02
_SHEAR_ZONE = 2.0  # thicknesses from the end
_LEAST_CROSSING = 0.05  # in m2
_UNEVEN = 1.05
_LEAST_WALL_BELOW = 1.0
_LONGEST_CANTILEVER = 5_000.0  # in mm


def building_notes(building: Building, ends: Sequence[EndRow]) -> list[str]:
    planks = building.planks
    cored = [(planks[end.plank].found, end) for end in ends if planks[end.plank].found.plank.voids]
    fewer = [found.element for found, end in cored if 0 < len(end.behind.voids) < len(found.plank.voids)]
    closed = [found.element for found, end in cored if end.cells["keys_across"] == 0]
    areas = [(found.element, [void.area for void in end.behind.voids]) for found, end in cored if end.behind.voids]
    with_rows = {end.plank for end in ends}
    notes = findings(
        (
            fewer,
            f"Ends with fewer keys than the plank has voids, as some are not held, or not closed {END_INSET:g} mm in",
        ),
        (closed, "Ends with no closed void, whose rows have 0 keys and are invalid until you mend or remove them"),
        (
            [element for element, each in areas if max(each) > _UNEVEN * min(each)],
            "Ends with voids of different sizes, where every key is given the size of the smallest",
        ),
        (
            [each.found.element for each in planks if each.found.parts],
            "Planks that are made of parts which meet end to end",
        ),
    )
    kinds = [end.support.kind for end in ends if end.support]
    free = 2 * len(with_rows) - len(ends)
    counts = [f"{kind} {kinds.count(kind):,}" for kind in dict.fromkeys(kinds)] + (
        [f"free, and so no joint, {free:,}"] if free else []
    )
    notes = [f"Ends by their support: {'; '.join(counts)}.", *notes] if building.has_supports and counts else notes
    return notes + (
        [f"Elements that an earlier model has too, and that count once: {building.repeated:,}."]
        if building.repeated
        else []
    )


def building_cautions(building: Building, ends: Sequence[EndRow], rules: Rules) -> list[Caution]:
    """Also notes each one's code on its ends, for a saved draft to keep."""
    planks, structure, members = building.planks, building.structure, building.members
    floating = _floating(building)
    passing = {(passed.plank, passed.support) for taken in building.paths.passed.values() for passed in taken}

    def holders(end: EndRow) -> list[int]:
        return [holder for support in structure.holding(end.plank).supports for holder in support.holders]

    def is_by_rule(end: EndRow) -> bool:
        plank = planks[end.plank]
        return any(
            each and each.is_assumed and stated
            for each, stated in zip(structure.holding(end.plank).ends, plank.found.supports, strict=True)
        )

    def is_hung_for_want_of_supports(end: EndRow) -> bool:
        plank = planks[end.plank]
        return any(
            each and each.is_assumed and not stated
            for each, stated in zip(structure.holding(end.plank).ends, plank.found.supports, strict=True)
        )

    def has_doubtful_wall(end: EndRow) -> bool:
        holding = structure.holding(end.plank)
        walls = [each for each in holders(end) if members[each].role == Role.WALL]
        shortening = [each for support in holding.inner for each in support.holders] if all(holding.ends) else []
        # A screen between two balconies reaches up to the upper one's tip.
        shortening += [
            each for each in walls if structure.is_carried(each) and _stands_without(building, end.plank, each)
        ]
        return any(
            members[each].is_load_bearing is False or (each in shortening and not members[each].is_load_bearing)
            for each in walls
        )

    def passes_nothing(end: EndRow) -> bool:
        if end.support is None or end.support.kind != TRIMMER:
            return False
        return (end.plank, structure.holding(end.plank).supports.index(end.support)) not in passing

    tests: dict[Callable[..., Caution], Callable[[EndRow], object]] = {
        models.no_supports: is_hung_for_want_of_supports,
        models.support_by_rule: lambda end: building.has_supports and is_by_rule(end),
        models.assumed_span: lambda end: _is_span_assumed(planks[end.plank]),
        models.plank_with_opening: lambda end: (
            (rules.loads and planks[end.plank].size.cut_away > _LEAST_CUT_AWAY)
            or end.behind.opening_at < _SHEAR_ZONE * end.behind.thickness
        ),
        models.uneven_cores: lambda end: _has_wider_cores(end),
        models.joined_planks: lambda end: _is_of_separate_elements(planks[end.plank]),
        models.assumed_bearing_wall: has_doubtful_wall,
        models.loose_support: lambda end: any(each in floating or each in structure.half_held for each in holders(end)),
        models.crossed_plank: lambda end: _is_crossed(planks[end.plank], members),
        models.trimmer_not_found: passes_nothing,
        models.several_supports: lambda end: len(structure.holding(end.plank).supports) > 2,
    }
    cautions = []
    for entry, test in tests.items():
        if found := [end for end in ends if test(end) and not end.cells[PROBLEM]]:
            elements = [planks[place].found.element for place in dict.fromkeys(end.plank for end in found)]
            labels = pl.DataFrame(
                [[end.cells[name] for name in LABELS] for end in found], dict.fromkeys(LABELS, pl.String), orient="row"
            )
            cautions.append(entry(*named(elements)).about(labels))
            for end in found:
                end.doubts.append(cautions[-1].code)
    with_rows = {end.plank for end in ends}
    if balanced := [each.found.element for place, each in enumerate(planks) if place not in with_rows]:
        cautions.append(about_elements(models.unchecked_overhanging_plank, balanced))
    return cautions


def _is_span_assumed(plank: Placed) -> bool:
    is_square = plank.size.length < NEARLY_SQUARE * plank.size.width
    return not plank.is_span_known and (is_square or plank.is_held_both_ways)


def _is_crossed(plank: Placed, members: Sequence[Member]) -> bool:
    """By a beam or a wall at its own level. It is then most likely two planks, which hang there too."""
    others = {patch.other for patch in (*plank.contacts.over, *plank.contacts.under)} | plank.held.holders
    sides = defaultdict(list)
    for other, side in plank.contacts.beside:
        if other not in others and members[other].role in (Role.BEAM, Role.WALL):
            sides[other].append(side)
    level = plank.slab.underside.raised(plank.slab.thickness / 2)
    return any(
        len(own) > 1 and members[other].body.section(level).intersection(plank.slab.body.hull).area > _LEAST_CROSSING
        for other, own in sides.items()
    )


def _has_wider_cores(end: EndRow) -> bool:
    """The webs are worked out as if every core were as narrow as the key."""
    if not end.behind.voids:
        return False
    width = sum(map(float, end.cells["end_width_mm"].split("+")))
    key = end.cells["key_width_mm"] or end.cells["key_height_mm"]
    voids = end.behind.voids
    return bool(width - len(voids) * key > 1.1 * (width - sum(void.width for void in voids)))


def _is_of_separate_elements(plank: Placed) -> bool:
    wholes = {whole_of(part) for part in plank.found.parts}
    return None in wholes or len(wholes) > 1


def _floating(building: Building) -> set[int]:
    """Holders that touch no other member, as an edge beam on a balcony's tip does.

    In a model that leaves most holders so, only those that look as if the plank carried them.
    """
    structure, members = building.structure, building.members
    holdings = (structure.holding(place) for place in range(len(building.planks)))
    holders = {
        each for holding in holdings for support in holding.supports if not support.bed for each in support.holders
    }
    own = sorted(each for each in holders if not structure.is_carried(each))
    frame = [place for place, member in enumerate(members) if member.role not in (None, Role.PLANK)]
    near = near_pairs([members[each].body for each in own], [members[each].body for each in frame], 2 * BESIDE)
    held = {
        own[a]
        for a, b in near
        if own[a] != frame[b] and members[frame[b]].body.bottom < members[own[a]].body.top - BESIDE
        if not structure.is_carried(frame[b])
    }
    loose = set(own) - held
    return loose if len(held) >= len(loose) else loose & _looking_carried(building)


def _looking_carried(building: Building) -> set[int]:
    """Walls that hardly reach below their plank, and beams of its own depth where its other holder is deeper."""
    found = set()
    for place, plank in enumerate(building.planks):
        holders = {each for support in building.structure.holding(place).supports for each in support.holders}
        drops = {each: plank.slab.body.bottom - building.members[each].body.bottom for each in holders}
        for each, drop in drops.items():
            member = building.members[each]
            if member.role == Role.WALL:
                is_light = drop < _LEAST_WALL_BELOW
            else:
                is_light = drop <= BESIDE < max(drops.values()) or member.is_weighed
            found |= {each} if is_light and _stands_without(building, place, each) else set()
    return found


def _stands_without(building: Building, place: int, holder: int) -> bool:
    """Whether its other supports could hold the plank: two of them, or keys that make it a cantilever."""
    supports = building.structure.holding(place).supports
    others = [each for each in supports if holder not in each.holders]
    if len(others) == 1:
        return others[0].kind == KEYS and building.planks[place].size.length <= _LONGEST_CANTILEVER
    return bool(others)
