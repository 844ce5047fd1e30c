"""The calculation report. Python gathers the words and numbers; the .typ files only set them on pages."""

from pathlib import Path

from keyjoint_report.pdf.content import document
from keyjoint_report.pdf.sheet_groups import choose_designs
from keyjoint_report.pdf.typesetting import typeset
from keyjoint_report.report import Report

MAX_SHEETS, MAX_INVALID_SHEETS = 100, 10


def write_pdf(report: Report, path: Path) -> list[str]:
    """Gives notes for the user on what was left out."""
    content = document(report, choose_designs(report, MAX_SHEETS, MAX_INVALID_SHEETS))
    return [*content["left_out"], *content["plans"]["notes"], *typeset("report.typ", content, path)]
