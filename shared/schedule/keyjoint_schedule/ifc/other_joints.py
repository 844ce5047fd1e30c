"""[[joints]]: a row wherever two elements meet, and what a draft can suggest where there is no such rule."""

import glob
import json
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from keyjoint_schedule.cautions import Caution
from keyjoint_schedule.cautions.catalogue.rules import no_joint_found
from keyjoint_schedule.contacts.bodies import Body
from keyjoint_schedule.contacts.facing import ROUNDING
from keyjoint_schedule.contacts.index import near_pairs
from keyjoint_schedule.contacts.meeting import Meeting, meetings, open_corner
from keyjoint_schedule.ifc.floors import Placed
from keyjoint_schedule.ifc.members import Member, Role, labels_frame
from keyjoint_schedule.ifc.planks import MM_PER_METRE
from keyjoint_schedule.rules import ELEMENT_LABELS, GAP, OTHER_GUID, SEPARATOR, STATICS
from keyjoint_schedule.rules.matching import matches
from keyjoint_schedule.rules.parsing import COLUMNS_BY_LABEL, HORIZONTAL, USUAL_GAP_MM, VERTICAL, JointRule
from keyjoint_schedule.rules.statics import Seam
from keyjoint_schedule.schedule import ROW

_LEAST_MEMBER = 0.75  # in metres; what is shorter is a fitting, whatever its class
_SAME_JUNCTION = 0.4
_DEEPEST_BEAM, _MOST_PATTERNS = 1.8, 5
_USUAL = (
    ("wall_to_wall", "vertical joints between walls", Role.WALL, Role.WALL, VERTICAL),
    ("girder_to_column", "girder ends at columns", Role.BEAM, Role.COLUMN, VERTICAL),
    ("plank_seam", "seams between planks", Role.PLANK, Role.PLANK, HORIZONTAL),
    ("girder_to_wall", "girder ends at walls", Role.BEAM, Role.WALL, VERTICAL),
    ("wall_on_wall", "horizontal joints between walls", Role.WALL, Role.WALL, HORIZONTAL),
)


@dataclass(frozen=True)
class Joint:
    kind: str
    first: Member
    second: Member
    meeting: Meeting
    seam: Seam | None = None


def with_planks(members: Sequence[Member], planks: Sequence[Placed]) -> list[Member]:
    own = [Member(each.found.element, each.found.file, Role.PLANK, each.slab.body) for each in planks]
    return [*own, *(member for member in members if member.role != Role.PLANK)]


def find_joints(
    members: Sequence[Member], planks: Sequence[Placed], rules: Sequence[JointRule]
) -> tuple[list[Joint], list[Caution]]:
    if not rules:
        return [], []
    members = with_planks(members, planks)
    labels = labels_frame([member.labels for member in members])
    joints, cautions = [], []
    for rule in rules:
        sides = [np.flatnonzero(matches(side, labels)).tolist() for side in rule.between]
        met = _met(members, sides[0], sides[1], rule.gap_mm / MM_PER_METRE, rule.runs)
        cautions += [] if met else [no_joint_found(rule.title, len(sides[0]), len(sides[1]), rule.gap_mm)]
        for first, second, meeting in met:
            is_seam = max(first, second) < len(planks) and not meeting.is_bed
            both = [planks[place] for place in (first, second) if is_seam]
            seam = (
                Seam([each.key for each in both], max(each.size.width for each in both) / MM_PER_METRE)
                if both
                else None
            )
            joints.append(Joint(rule.kind, members[first], members[second], meeting, seam))
    return joints, cautions


def joint_rows(joints: Sequence[Joint]) -> list[dict[str, Any]]:
    """One element's joints with two others of one mark are numbered, or they would be load cases of one joint."""
    rows, seen = [], Counter[tuple[str | None, ...]]()
    for joint in joints:
        own, other = joint.first.labels, joint.second.labels
        mark = f"{own['id']}/{other['id']}"
        seen[mark, own["guid"], joint.kind] += 1
        number = seen[mark, own["guid"], joint.kind]
        # A column may run through several storeys, so the joint is on that of the element which starts higher.
        upper = other if joint.second.body.bottom > joint.first.body.bottom + 1 else own
        names = {
            column: SEPARATOR.join(dict.fromkeys(filter(None, (own[column], other[column])))) or None
            for column in ELEMENT_LABELS.values()
        }
        rows.append(
            {
                "id": mark if number == 1 else f"{mark} ({number})",
                "guid": own["guid"],
                OTHER_GUID: other["guid"],
                "storey": upper["storey"],
                "kind": joint.kind,
                "joint_length_mm": round(joint.meeting.length * MM_PER_METRE),
                GAP: f"{joint.meeting.gap * MM_PER_METRE:.0f}",
                STATICS: joint.seam and joint.seam.as_text(),
                ROW: joint.first.element.id(),
            }
            | names
        )
    return rows


def joints_to_find(members: Sequence[Member], planks: Sequence[Placed]) -> tuple[str, str]:
    """What rules could find, in words, and the rule for the first of those. Both are empty if they would find none."""
    members = list(map(_roughly, with_planks(members, planks)))
    by_role = {
        role: [place for place, each in enumerate(members) if each.role == role and _is_a_member(each)] for role in Role
    }
    counts, rules = [], []
    for kind, words, first, second, runs in _USUAL:
        if met := _met(members, by_role[first], by_role[second], USUAL_GAP_MM / MM_PER_METRE, runs):
            counts.append(f"{words}, {len(met):,}")
            firsts, seconds, _ = zip(*met, strict=True)
            sides = ", ".join(_where([members[place] for place in side], members) for side in (firsts, seconds))
            rules.append(f'[[joints]]\nkind = "{kind}"\nbetween = [{sides}]\nruns = "{runs}"')
    return (
        (f"Rules in a setup could find more joints: {'; '.join(counts)}. Start from the joints rule below.", rules[0])
        if rules
        else ("", "")
    )


def _is_a_member(member: Member) -> bool:
    body = member.body
    height = body.top - body.bottom
    return max(height, body.hull.length / 2) >= _LEAST_MEMBER and min(height, body.axis.width) >= 0.1


def _roughly(member: Member) -> Member:
    """Its hull is enough for a count, and takes a fraction of the time. Some exporters class a wall as a beam."""
    body = Body(member.body.hull, member.body.bottom, member.body.top)
    is_wall = member.role == Role.BEAM and body.top - body.bottom > _DEEPEST_BEAM
    role = Role.COLUMN if is_wall and body.axis.length < _LEAST_MEMBER else Role.WALL if is_wall else member.role
    return replace(member, body=body, role=role)


def _where(own: list[Member], others: Sequence[Member]) -> str:
    """By the label that picks these with the fewest elements of other roles."""

    def texts(members: Iterable[Member], label: str) -> list[str]:
        parts = ((member.labels[COLUMNS_BY_LABEL[label]] or "").split(SEPARATOR) for member in members)
        return [each[-1 if label == "class" else 0] for each in parts]

    others = [each for each in others if each.role != own[0].role]
    found = {label: set(texts(own, label)) for label in ("class", *ELEMENT_LABELS)}
    usable = [label for label, each in found.items() if all(each) and len(each) <= _MOST_PATTERNS] or ["class"]
    label = min(usable, key=lambda label: sum(text in found[label] for text in texts(others, label)))
    patterns = sorted(map(glob.escape, found[label]))
    return f"{{ {label} = {json.dumps(patterns if len(patterns) > 1 else patterns[0], ensure_ascii=False)} }}"


def _met(
    members: Sequence[Member], firsts: list[int], seconds: list[int], gap: float, runs: str | None
) -> list[tuple[int, int, Meeting]]:
    near = near_pairs([members[each].body for each in firsts], [members[each].body for each in seconds], gap + ROUNDING)
    found = {(firsts[own], seconds[other]) for own, other in near}

    def order(place: int) -> tuple[str, float, int]:
        member = members[place]
        return member.labels["id"] or "", round(sum(member.body.hull.bounds) + member.body.bottom, 2), place

    # Two elements that each match both sides have one joint.
    pairs = sorted((a, b) for a, b in found if a != b and ((b, a) not in found or order(a) < order(b)))
    met, apart = [], []
    for (first, second), own in zip(
        pairs, meetings([(members[a].body, members[b].body) for a, b in pairs], gap), strict=True
    ):
        apart += [] if own or runs == HORIZONTAL else [(first, second)]
        wanted = [each for each in own if runs is None or each.is_vertical == (runs == VERTICAL)]
        # A girder that lies on a column's corbel has its keys at its end.
        kept = [each for each in wanted if not each.is_bed] or wanted
        met += [(first, second, each) for each in kept]
    met += _open_corners(members, apart, met, gap)
    return sorted(met, key=lambda each: (each[0], np.round(each[2].middle, 1).tolist()))


def _open_corners(
    members: Sequence[Member], pairs: list[tuple[int, int]], met: list[tuple[int, int, Meeting]], gap: float
) -> list[tuple[int, int, Meeting]]:
    """Where both walls face a third one there, those are their joints."""
    upright = defaultdict(list)
    for first, second, meeting in met:
        for place in (first, second) if meeting.is_vertical else ():
            upright[place].append(meeting.middle)

    def is_joined(place: int, corner: Meeting) -> bool:
        return any(
            math.dist(each[:2], corner.middle[:2]) <= _SAME_JUNCTION and abs(each[2] - corner.middle[2]) < corner.length
            for each in upright[place]
        )

    return [
        (first, second, corner)
        for first, second in pairs
        if (corner := open_corner(members[first].body, members[second].body, gap))
        and not (is_joined(first, corner) and is_joined(second, corner))
    ]
