"""A building as a table: a row for each plank end that is held, and for each joint that a rule finds."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import polars as pl

from keyjoint.errors import InputError
from keyjoint_schedule import rules as columns
from keyjoint_schedule.cells.spelling import counted
from keyjoint_schedule.ifc.building import Building
from keyjoint_schedule.ifc.doubts import building_cautions, building_notes
from keyjoint_schedule.ifc.findings import notes_on, survey_cautions, words_and_rule
from keyjoint_schedule.ifc.grids import Grid
from keyjoint_schedule.ifc.members import Role
from keyjoint_schedule.ifc.other_joints import joint_rows, joints_to_find
from keyjoint_schedule.ifc.plank_rows import member_shape, metres, plank_rows
from keyjoint_schedule.progress import tracked
from keyjoint_schedule.rules.parsing import Rules
from keyjoint_schedule.rules.plan_shapes import PlanShape, ShapeKind, shapes_as_text
from keyjoint_schedule.schedule import FILE, PROBLEM, ROW
from keyjoint_schedule.tables.table import Table

_SCHEMA = {
    **dict.fromkeys(("id", "guid", "storey", "kind", "section"), pl.String()),
    **dict.fromkeys(
        ("key_height_mm", "key_width_mm", "keys_across", "web_mm", "cores", "joint_length_mm"), pl.Float64()
    ),
    "support": pl.String(),
    FILE: pl.String(),
    **dict.fromkeys(columns.MEASURED, pl.String()),
    ROW: pl.Int64(),
    PROBLEM: pl.String(),
}
# Left out where no row has one.
_RARE = (
    "joint_length_mm",
    columns.OTHER_GUID,
    columns.GAP,
    FILE,
    columns.JOINT_NAME,
    columns.CLOSED,
    columns.SHAPES,
)


def required_rows(building: Building, rules: Rules) -> Table:
    """Raises InputError, saying what the models have instead, where they give no row."""
    table = building_table(building, rules)
    if table.frame.height:
        return table
    if building.planks:
        raise InputError(
            f"no end of a plank in {table.name} is held, so there is no joint to check. "
            + " ".join(map(str, table.cautions))
        )
    by_rule = " and no solid ones to which a rule with a `where` gives voids," if rules.assign else ""
    words, rule = words_and_rule(building.survey)
    more, joints_rule = ("", "") if rules.joints else joints_to_find(building.members, building.planks)
    template = (
        ""
        if words or more
        else " Export the planks with their voids, or fill in a schedule from `keyjoint template --out FILE`"
    )
    verb = "has" if len(building.models) == 1 else "have"
    findings = (*table.cautions, *notes_on(building.survey))
    refusal = f"{table.name} {verb} no hollow-core planks with modelled voids,{by_rule} so there is nothing to draft."
    raise InputError(
        "\n\n".join(filter(None, (" ".join((refusal, *map(str, findings))) + template, words, more, joints_rule, rule)))
    )


def building_table(building: Building, rules: Rules) -> Table:
    places = range(len(building.planks))
    ends = [row for place in tracked("Measuring ends", places) for row in plank_rows(building, place)]
    cautions = survey_cautions(building.survey) + building_cautions(building, ends, rules)
    for each in ends:
        each.cells[columns.STATICS] = each.statics and replace(each.statics, doubts=each.doubts).as_text()
    rows = [each.cells for each in ends] + joint_rows(building.joints)
    positions = [each.position for each in ends] + [joint.meeting.middle for joint in building.joints]
    shapes = [list(each.shapes) for each in ends] + [
        [
            *(
                member_shape(ShapeKind.ELEMENT, member)
                for member in (joint.first, joint.second)
                if member.role != Role.PLANK
            ),
            *([] if joint.meeting.is_vertical else [PlanShape.of(ShapeKind.JOINT, joint.kind, joint.meeting.line)]),
        ]
        for joint in building.joints
    ]
    files = [building.planks[each.plank].found.file for each in ends] + [joint.first.file for joint in building.joints]
    grid = Grid(building.models)
    _add_grid(rows, positions, shapes, grid)
    _add_names(rows, positions, [each.plank for each in ends], grid)
    for row, position, own, file in zip(rows, positions, shapes, files, strict=True):
        row[columns.LOCATION] = " ".join(f"{axis}={metres(at)}" for axis, at in zip("xyz", position, strict=True))
        row[columns.SHAPES] = shapes_as_text(own)
        row[FILE] = file if len(building.models) > 1 else None
    frame = pl.DataFrame([pl.Series(name, [row.get(name) for row in rows], kind) for name, kind in _SCHEMA.items()])
    frame = frame.drop(name for name in _RARE if frame[name].null_count() == frame.height)

    name = " and ".join(model.name for model in building.models)
    own_notes = [note for model in building.models for note in model.notes]
    notes = [
        _heading(name, building, len(ends)),
        *own_notes,
        *building_notes(building, ends),
        *notes_on(building.survey),
    ]
    return Table(frame, notes, cautions=cautions + building.cautions, name=name)


def _heading(name: str, building: Building, ends: int) -> str:
    solid = sum(not plank.found.plank.voids for plank in building.planks)
    kinds = Counter(joint.kind for joint in building.joints)
    parts = [
        f"{name}:",
        building.planks and f"{counted(len(building.planks), 'hollow-core plank')}, {counted(ends, 'end')}.",
        solid and f"{solid:,} of the planks are modelled solid, and get their voids from a rule.",
        kinds
        and f"Joints where elements meet: {', '.join(f'{count:,} of kind {kind}' for kind, count in kinds.items())}.",
    ]
    return " ".join(str(part) for part in parts if part)


def _add_grid(
    rows: list[dict[str, Any]], positions: Sequence[Sequence[float]], shapes: list[list[PlanShape]], grid: Grid
) -> None:
    """A plan is drawn from rows alone. So each row has the lines next to it, and each line a row in every storey."""
    if not grid.lines:
        return
    points = [(x, y) for x, y, _ in positions]
    lines = grid.nearest(points)
    storeys = defaultdict(list)
    for place, row in enumerate(rows):
        storeys[row["storey"]].append(place)
    for places in storeys.values():
        for nearest, line in grid.by_nearest_point([points[place] for place in places]):
            lines[places[nearest]].append(line)
    for own, near in zip(shapes, lines, strict=True):
        own += [PlanShape.of(ShapeKind.GRID, line.tag, line.points) for line in list(dict.fromkeys(near))[:60]]


def _add_names(rows: list[dict[str, Any]], positions: Sequence[Sequence[float]], planks: list[int], grid: Grid) -> None:
    """For the joints whose ids repeat. Within a storey they are numbered along y and then x, a plank's ends alike."""
    counts = Counter(row["id"] for row in rows)
    repeated = [place for place, row in enumerate(rows) if counts[row["id"]] > 1]
    by_mark: dict[tuple[str | None, str], dict[int, list[int]]] = defaultdict(dict)
    for place in sorted(repeated, key=lambda place: [round(at, 1) for at in positions[place][::-1]][1:]):
        is_end = place < len(planks)
        mark = rows[place]["id"][:-2] if is_end else rows[place]["id"]
        by_mark[rows[place]["storey"], mark].setdefault(planks[place] if is_end else -place - 1, []).append(place)
    numbers = {
        place: f" no. {number}" if len(elements) > 1 else ""
        for elements in by_mark.values()
        for number, places in enumerate(elements.values(), start=1)
        for place in places
    }
    for place, lines in zip(
        repeated, grid.nearest([(positions[each][0], positions[each][1]) for each in repeated]), strict=True
    ):
        crossing = "/".join(line.tag for line in lines)
        at = f"near {crossing}" if crossing else f"at x={metres(positions[place][0])} y={metres(positions[place][1])}"
        where = ", ".join(filter(None, (rows[place]["storey"], at)))
        rows[place][columns.JOINT_NAME] = f"{rows[place]['id']}{numbers[place]} ({where})"
