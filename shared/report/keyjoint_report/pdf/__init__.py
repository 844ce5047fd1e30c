"""The calculation report. Python gathers the words and numbers; the .typ files only set them on pages."""

import json
import unicodedata
from pathlib import Path

import typst

from keyjoint_report.pdf.content import document
from keyjoint_report.pdf.sheet_groups import choose_designs
from keyjoint_report.report import Report

MAX_SHEETS, MAX_INVALID_SHEETS = 100, 10

_TEMPLATE = Path(__file__).with_name("report.typ")
_EMBEDDED_SCRIPTS = ("LATIN", "GREEK", "CYRILLIC")
_OTHER_SCRIPTS = (
    "Some text is in a script other than Latin, Greek or Cyrillic. The PDF can print it only with a font of the "
    "machine that made it, so look at the marks."
)


def write_pdf(report: Report, path: Path) -> list[str]:
    """Gives notes for the user on what was left out."""
    content = document(report, choose_designs(report, MAX_SHEETS, MAX_INVALID_SHEETS))
    # As JSON, users' text can only ever be a string to typst.
    data = json.dumps(content, ensure_ascii=False, allow_nan=False)
    needs_more_fonts = any(map(_is_of_another_script, set(data)))
    compiler = typst.Compiler(_TEMPLATE, ignore_system_fonts=not needs_more_fonts, sys_inputs={"data": data})
    compiler.compile(output=path, format="pdf", pdf_tags=False)
    return [*content["left_out"], *content["plans"]["notes"], *[_OTHER_SCRIPTS] * needs_more_fonts]


def _is_of_another_script(letter: str) -> bool:
    return letter > "\u02ff" and letter.isalpha() and not unicodedata.name(letter, "").startswith(_EMBEDDED_SCRIPTS)
