"""Handing plain data to a template. As JSON, users' text can only ever be a string to typst."""

import json
import unicodedata
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import typst

from keyjoint.working.steps import FUNCTIONS, SYMBOL
from keyjoint_report.appearance import phrases
from keyjoint_report.appearance.palette import VERDICT_COLOURS
from keyjoint_report.report import Report

FONT = "Libertinus Serif"
LONGEST_LABEL, LONGEST_NAME = 40, 120
LONGEST_LOAD_CASE = 32_767  # as long as a cell can be, so none is cut
LONGEST_ON_THE_FIRST_PAGE = 400  # where the signatures need their room

_EMBEDDED_SCRIPTS = ("LATIN", "GREEK", "CYRILLIC")
_OTHER_SCRIPTS = (
    "Some text is in a script other than Latin, Greek or Cyrillic. The PDF can print it only with a font of the "
    "machine that made it, so look at the marks."
)
_PIXELS_IN_AN_INCH = 192


def typeset(template: str, content: Mapping[str, Any], path: Path) -> list[str]:
    """Gives a note where the fonts may not do."""
    data = json.dumps(content, ensure_ascii=False, allow_nan=False)
    _compiler(template, data).compile(output=path, format="pdf", pdf_tags=False)
    return [_OTHER_SCRIPTS] if _needs_more_fonts(data) else []


def as_png(svg: str) -> bytes:
    png: Any = _compiler("picture.typ", svg).compile(format="png", ppi=_PIXELS_IN_AN_INCH)
    return png


def front_matter(report: Report) -> dict[str, Any]:
    """What the style, the title block and the footer need."""
    block = report.options.reading.parsed_setup.title_block
    issue = [
        form.format(block[key]) for key, form in (("document_number", "{}"), ("revision", "rev. {}")) if key in block
    ]
    return {
        "style": {"font": FONT, "colours": VERDICT_COLOURS, "symbol": SYMBOL, "functions": FUNCTIONS},
        "project": typed(report.options.solving.project, LONGEST_NAME),
        "title_block": [
            (name, typed(fact, LONGEST_NAME)) for name, fact in phrases.title_block(report.options).items()
        ],
        "issue": typed(", ".join(issue), LONGEST_NAME),
        "fingerprint": f"keyjoint {report.solver_version} · input {report.input_sha256[:12]}",
    }


def typed(text: str | None, longest: int = LONGEST_LABEL) -> str:
    """Users' text on one line, and cut where it would swamp the page."""
    shown = (text or "")[:longest]
    if not shown.isprintable():
        shown = "".join(letter if letter.isprintable() else " " for letter in shown)
    return f"{shown}…" if len(text or "") > longest else shown


def _compiler(template: str, data: str) -> typst.Compiler:
    path = Path(__file__).with_name(template)
    return typst.Compiler(path, ignore_system_fonts=not _needs_more_fonts(data), sys_inputs={"data": data})


def _needs_more_fonts(data: str) -> bool:
    return any(map(_is_of_another_script, set(data)))


def _is_of_another_script(letter: str) -> bool:
    return letter > "\u02ff" and letter.isalpha() and not unicodedata.name(letter, "").startswith(_EMBEDDED_SCRIPTS)
