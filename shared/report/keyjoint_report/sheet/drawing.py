"""A result's picture, to scale, as its joint type draws it."""

from collections.abc import Mapping
from typing import Any

from keyjoint.calculation import Calculation
from keyjoint.drawing.panels import picture
from keyjoint.drawing.svg import FONT
from keyjoint.options import Options
from keyjoint_report.sheet import recalculated


def key_drawing(record: Mapping[str, Any], options: Options) -> str | None:
    """SVG for one result. None where its sheet has no working, or its type has no drawing."""
    calculation = recalculated(record, options)
    return drawing_of(calculation) if calculation else None


def drawing_of(calculation: Calculation, font: str = FONT, font_size: float = 12) -> str | None:
    """A narrower font than the usual one may be larger."""
    panels = calculation.joint_type.draw(calculation.solved)
    title = f"The joint {calculation.cells.get('id') or calculation.cells.get('guid')}, to scale. "
    return picture(panels, title, font, font_size) if panels else None
