"""The changes as a workbook: a summary, a row for each joint, a row for each changed input, and the plans."""

import io
import struct
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from keyjoint_checking.changed_inputs import FORCES
from keyjoint_report.appearance import phrases
from keyjoint_report.changes import Changes, wording
from keyjoint_report.changes.plans import plans_of
from keyjoint_report.pdf.typesetting import FONT, as_png
from keyjoint_report.workbook.page import Page
from keyjoint_report.workbook.styles import Styles

MOST_JOINTS, _MOST_INPUTS, _MOST_ROWS = 200_000, 40, 1_048_000
_OF_A_SIDE = ("detail", "verdict", "utilisation", "load_case", *FORCES)
_JOINTS = ("change", "id", "storey", "locked", *(f"{name} {side}" for name in _OF_A_SIDE for side in ("before", "now")))
_INPUTS = ("change", "id", "storey", "column", "load_case", "before", "now")
_PIXELS_IN_A_ROW, _SHARPNESS = 20, 2


def write(changes: Changes, path: Path) -> list[str]:
    pictures, notes = plans_of(changes, FONT)
    first = changes.described(limit=500)
    if any(first["counts"][change] > MOST_JOINTS for change in wording.TITLES):
        notes.append(f"The workbook has the first {MOST_JOINTS:,} joints of each list.")
    with Workbook(path, {"constant_memory": True}) as book:
        styles = Styles(book)
        _write_summary(Page(book.add_worksheet("Summary"), styles, (24, *[16] * 7)), styles, changes, first, notes)
        joints, inputs = (
            _listing(book, styles, "Changes", (*_JOINTS, "inputs")),
            _listing(book, styles, "Inputs", _INPUTS),
        )
        for page in changes.pages(MOST_JOINTS):
            for title, joint in ((title, joint) for change, title in wording.TITLES.items() for joint in page[change]):
                _write_joint(joints, inputs, styles, title, joint)
        joints.filter_rows()
        inputs.filter_rows()
        if pictures:
            _write_plans(book.add_worksheet("Plans"), pictures)
    return notes


def _write_summary(page: Page, styles: Styles, changes: Changes, first: Mapping[str, Any], notes: list[str]) -> None:
    page.line(("Keyed joints: changes", styles.title))
    page.line((changes.new.options.solving.project or "Project not named", styles.heading))
    for name, fact in phrases.title_block(changes.new.options).items():
        page.line(name, fact)
    page.sentence(f"From {wording.revision_in_words(changes.old, changes.new)}", styles.wrapped)
    page.sentence(
        f"To {wording.revision_in_words(changes.new, changes.old)}",
        styles.banners[phrases.tone_of_outcome(changes.new.summary)],
    )
    if locked := wording.locked_in_words(first, 100):
        page.sentence(locked, styles.banners["fail"])
    page.heading("Joints", ("Change",), ("Joints",))
    for change, count in first["counts"].items():
        page.line(wording.TITLES.get(change, "Unchanged"), count)
    page.paragraphs(
        "Notes", [*wording.options_in_words(changes.old, changes.new), *wording.points_in_words(first), *notes]
    )


def _listing(book: Workbook, styles: Styles, name: str, headings: tuple[str, ...]) -> Page:
    sheet = book.add_worksheet(name)
    page = Page(sheet, styles, [80 if heading == "inputs" else max(len(heading) + 4, 18) for heading in headings])
    page.line(*((heading, styles.header) for heading in headings))
    sheet.freeze_panes(1, 2)
    return page


def _write_joint(joints: Page, inputs: Page, styles: Styles, title: str, joint: Mapping[str, Any]) -> None:
    def cell(side: Mapping[str, Any] | None, name: str) -> Any:
        value = side and side[name]
        if value is None or isinstance(value, str):
            return (value, styles.verdicts[value]) if value and name == "verdict" else value
        return value, styles.utilisation if name == "utilisation" else styles.tenths

    labels = title, joint["id"] or joint["guid"], joint["storey"]
    sides = [cell(joint[side], name) for name in _OF_A_SIDE for side in ("old", "new")]
    changed = "; ".join(wording.inputs_in_words(joint, "→", _MOST_INPUTS))
    joints.line(*labels, "locked" if joint["locked"] else None, *sides, (changed, styles.top))
    for change in joint["inputs"] if inputs.rows + len(joint["inputs"]) < _MOST_ROWS else ():
        inputs.line(
            *labels, change["column"], change["load_case"], (change["old"], styles.right), (change["new"], styles.right)
        )


def _write_plans(sheet: Worksheet, pictures: list[str]) -> None:
    sheet.hide_gridlines(2)
    row = 0
    for png in map(as_png, pictures):
        size = {"x_scale": 1 / _SHARPNESS, "y_scale": 1 / _SHARPNESS, "description": "A plan of the changes"}
        sheet.insert_image(row, 0, "plan.png", {"image_data": io.BytesIO(png), **size})
        (height,) = struct.unpack_from(">I", png, 20)
        row += height // (_SHARPNESS * _PIXELS_IN_A_ROW) + 2
