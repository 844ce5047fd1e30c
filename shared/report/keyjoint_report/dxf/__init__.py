"""The storeys' plans and the details' drawings as one DXF file, in mm. The plans keep the model's coordinates."""

from pathlib import Path
from textwrap import wrap

from keyjoint.errors import InputError
from keyjoint_report.appearance import phrases
from keyjoint_report.appearance.points import open_point_in_words
from keyjoint_report.dxf.details import draw_details
from keyjoint_report.dxf.paper import Paper
from keyjoint_report.dxf.plans import draw_plans
from keyjoint_report.making.documents import Documents
from keyjoint_report.making.drawings import drawings
from keyjoint_report.report import Report

MOST_DRAWINGS = 200
_GAP, _TITLE_HEIGHT = 3_000.0, 100.0
_MOST_NAMED, _LETTERS_IN_A_LINE = 10, 100


def write_dxf(report: Report, path: Path) -> list[str]:
    """Gives notes for the user on what is hidden or left out."""
    documents, paper = Documents.of(report, strikes=False), Paper()
    corner, notes = draw_plans(paper, report, documents.found.letters)
    drawn, left_out = drawings(documents.found, documents.bars, MOST_DRAWINGS)
    if not drawn and corner is None:
        raise InputError("there is nothing to draw: no joint has a location, and none has a valid design")
    notes += [*left_out, *(documents.scope if drawn else ())]
    left, top = (corner[0] + _GAP, corner[1]) if corner else (0.0, 0.0)
    facts = {"Project": report.options.solving.project or "not named", **phrases.title_block(report.options)}
    lines = [*(f"{name}: {fact}" for name, fact in facts.items()), report.summary["outcome"]]
    for point in report.summary["open_points"]:
        lines += wrap(f"Open point {point['code']}: {open_point_in_words(point, _MOST_NAMED)}", _LETTERS_IN_A_LINE)
    lines += notes
    for place, words in enumerate(lines):
        paper.text(words, (left, top - 1.8 * _TITLE_HEIGHT * (place + 1)), _TITLE_HEIGHT, paper.layer("TITLE"))
    draw_details(paper, drawn, left, top - 1.8 * _TITLE_HEIGHT * (len(lines) + 2))
    paper.save(path)
    return [f"In the DXF: {note}" for note in notes]
