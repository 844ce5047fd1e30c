"""The web pages. They hold no data, so they need no key: their scripts call /v1 like any other client."""

import hashlib
import json
from dataclasses import fields
from pathlib import Path

from fastapi import APIRouter, HTTPException
from fastapi.responses import Response

from keyjoint import COLUMNS
from keyjoint.judging.warning_rules import DOUBTED_PASSES
from keyjoint.methods import CODES
from keyjoint.options import METHODS, Options
from keyjoint.working.steps import FUNCTIONS, SYMBOL
from keyjoint_report.appearance import phrases
from keyjoint_report.appearance.palette import CODE_ONLY, VERDICT_COLOURS
from keyjoint_schedule.options import FILE_OPTIONS, SETUP_OPTIONS

router = APIRouter(include_in_schema=False)

_FOLDER = Path(__file__).parents[1] / "pages"
# Stated, as the system's own table can be wrong, and a browser runs no module that is sent as another type.
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
_FILES = sorted(path for path in _FOLDER.rglob("*") if path.suffix in _MEDIA_TYPES)

# The reports' own words and colours, so that a page and a PDF cannot come to differ.
_WORDING = {
    "VERDICT_LABELS": phrases.VERDICT_LABELS | {CODE_ONLY: phrases.METHOD_ONLY_LABEL},
    "CODE_ONLY_LABEL": phrases.CODE_ONLY_LABEL,
    "BY_CODE_ONLY": phrases.BY_CODE_ONLY,
    "BY_METHOD_ONLY": phrases.BY_METHOD_ONLY,
    "OPEN_LABEL": phrases.OPEN_LABEL,
    "OWN_NAMES": [*COLUMNS, *SETUP_OPTIONS, *FILE_OPTIONS],
    "CODES": list(CODES),
    "SOLVING_OPTIONS": [option.name for option in fields(Options)],
    "METHOD_TITLES": {method: phrases.method_title(method) for method in METHODS},
    "DOUBT_WARNINGS": DOUBTED_PASSES,
    "NOT_CHECKED": phrases.NOT_CHECKED,
    "VALIDATION": phrases.VALIDATION,
    "FORMULA_SYMBOL": SYMBOL,
    "FORMULA_FUNCTIONS": FUNCTIONS,
}
_GENERATED = {
    "wording.js": "".join(f"export const {name} = {json.dumps(value)};\n" for name, value in _WORDING.items()),
    "styles/tones.css": "".join(
        f'[data-tone="{tone}"] {{ --fill: {fill}; --on-fill: {ink}; }}\n'
        for tone, (fill, ink) in VERDICT_COLOURS.items()
    ),
}
_ASSETS = {path.relative_to(_FOLDER).as_posix(): path.read_text(encoding="utf-8") for path in _FILES} | _GENERATED
# A browser may keep the files for good, since a change in any of them gives them all new addresses.
_EDITION = hashlib.sha256(json.dumps(_ASSETS).encode()).hexdigest()[:16]
_SHELL = (_FOLDER / "shell.html").read_text(encoding="utf-8").replace('"/pages/', f'"/pages/@{_EDITION}/')


@router.get("/")
@router.get("/jobs/{job_id}")
@router.get("/jobs/{job_id}/changes")
@router.get("/jobs/{job_id}/results/{index}")
async def get_page() -> Response:
    """One shell for all; `main.js` picks the page by the address."""
    return Response(_SHELL, media_type="text/html")


@router.get("/pages/@{edition}/{name:path}")
async def get_lasting_asset(edition: str, name: str) -> Response:
    """During an upgrade another edition may be asked for, and this one's file must not be kept in its place."""
    answer = await get_page_asset(name)
    if edition == _EDITION:
        answer.headers["Cache-Control"] = "max-age=31536000, immutable"
    return answer


@router.get("/pages/{name:path}")
async def get_page_asset(name: str) -> Response:
    if name not in _ASSETS:
        raise HTTPException(404, "there is no such file")
    return Response(_ASSETS[name], media_type=_MEDIA_TYPES[Path(name).suffix])
