"""A model's planks as a table: a row for each end, with all that its geometry tells."""

from collections.abc import Container

import polars as pl

from keyjoint.errors import InputError
from keyjoint_schedule import rules as columns
from keyjoint_schedule.cells.spelling import counted
from keyjoint_schedule.ifc.findings import WIDEST_PLANK, notes_on, survey_cautions, where_to_start
from keyjoint_schedule.ifc.model import Model
from keyjoint_schedule.ifc.sections import key_in, thinnest_web
from keyjoint_schedule.ifc.survey import Found, Survey, end_labels, survey_model
from keyjoint_schedule.rules.parsing import Rules
from keyjoint_schedule.schedule import PROBLEM, ROW
from keyjoint_schedule.tables.table import Table

_SCHEMA = {
    **dict.fromkeys(("id", "guid", "storey", "kind", "section"), pl.String()),
    **dict.fromkeys(("key_height_mm", "key_width_mm", "keys_across", "web_mm", "cores"), pl.Float64()),
    **dict.fromkeys(columns.MEASURED, pl.String()),
    ROW: pl.Int64(),
    PROBLEM: pl.String(),
}


def plank_ends(model: Model, rules: Rules) -> Table:
    """Raises InputError, saying what the model has instead, where it has no plank."""
    survey = survey_model(model, rules)
    ends = _table(model, survey, rules)
    if survey.planks:
        return Table(
            ends.frame, [ends.notes[0], *model.notes, *ends.notes[1:]], cautions=ends.cautions, name=model.name
        )
    by_rule = " and no solid ones to which a rule with a `where` gives voids," * bool(rules.assign)
    advice = where_to_start(survey) or (
        " Export the planks with their voids, or fill in a schedule from `keyjoint template --out FILE`"
    )
    raise InputError(
        f"{model.name} has no hollow-core planks with modelled voids,{by_rule} so there is nothing to draft."
        + "".join(f" {finding}" for finding in (*ends.cautions, *ends.notes[1:]))
        + advice
    )


def other_plank_ends(model: Model, rules: Rules, joints: Container[int]) -> Table:
    """Of the planks that are not among these elements, which are joints themselves. There may be none."""
    return _table(model, survey_model(model, rules, joints), rules)


def _table(model: Model, survey: Survey, rules: Rules) -> Table:
    rows = [row for found in survey.planks for row in _rows(found)]
    solid = sum(not found.plank.cores for found in survey.planks)
    by_rule = f" {solid:,} of the planks are modelled solid, and get their voids from a rule." * bool(solid)
    heading = f"{model.name}: {counted(len(survey.planks), 'hollow-core plank')}, {len(rows):,} ends.{by_rule}"
    cautions = survey_cautions(survey, has_loads=bool(rules.loads))
    return Table(pl.DataFrame(rows, schema=_SCHEMA), [heading, *notes_on(survey)], cautions=cautions, name=model.name)


def _rows(found: Found) -> list[dict[str, object]]:
    size, is_solid = found.measures, not found.plank.cores
    corners = ", ".join(f"{_metres(x)} {_metres(y)}" for x, y in size.corners)
    shared = {
        columns.SPAN: f"{size.span:.0f}",
        columns.WIDTH: f"{size.width:.0f}",
        columns.THICKNESS: f"{size.thickness:.0f}",
        columns.AREA: f"{size.area:.5g}",
        columns.VOLUME: size.volume and f"{size.volume:.5g}",
        columns.MODELLED: columns.SOLID if is_solid else columns.WITH_VOIDS,
        columns.OUTLINE: f"POLYGON (({corners}))",
        ROW: found.element.id(),
    }
    if is_solid and size.width > WIDEST_PLANK and not found.spans:
        shared[PROBLEM] = (
            f"the element is {size.width:,.0f} mm wide, so it is a whole floor and its span cannot be told: "
            'model its planks or, if it is one bay, give its rule spans = "x" or "y"'
        )
    rows: list[dict[str, object]] = []
    voids_at_ends = [end.voids for end in found.plank.ends]
    for labels, end, voids in zip(end_labels(found.element), size.ends, voids_at_ends, strict=True):
        place = zip("xyz", map(_metres, end.position), strict=True)
        row: dict[str, object] = {
            "keys_across": None if is_solid else len(voids),
            columns.END_WIDTH: "+".join(f"{width:.0f}" for width in end.widths),
            columns.SHARE: f"{end.share:.3g}",
            columns.LOCATION: " ".join(f"{axis}={metres}" for axis, metres in place),
        }
        if voids:
            key = key_in(min(voids, key=lambda void: void.area))
            width = None if key.section == "round" else key.width
            row |= {"section": key.section, "key_height_mm": key.height, "key_width_mm": width}
            # A core that is slotted or plugged holds no key, but still weakens the plank behind the end.
            within = [
                void
                for void in found.plank.voids
                if any(
                    low < void.across - void.width / 2 and void.across + void.width / 2 < high
                    for low, high in end.pieces
                )
            ]
            web = thinnest_web(list(found.plank.voids))
            row |= {"cores": max(len(voids), len(within)), "web_mm": web and round(web)}
        rows.append({**labels, **shared, **row})
    return rows


def _metres(metres: float) -> str:
    return f"{round(metres, 2) + 0.0:.2f}"
