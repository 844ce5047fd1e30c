"""The Design sheet: the details with their quantities, as numbers that an estimator can go on with."""

from collections.abc import Mapping
from typing import Any

from xlsxwriter.worksheet import Worksheet

from keyjoint_report.design_wording import AMOUNTS, unserved_lines
from keyjoint_report.workbook.page import Page
from keyjoint_report.workbook.styles import Styles

_WIDTHS = (30, *[13] * len(AMOUNTS), 13, 9)


def write_design(sheet: Worksheet, styles: Styles, design: Mapping[str, Any]) -> None:
    page = Page(sheet, styles, _WIDTHS)
    page.line(("Design", styles.title))
    for sentence in (design["outcome"], *design["alternatives"]):
        page.sentence(sentence, styles.wrapped)

    page.heading("Details and quantities", ("Detail",), (*AMOUNTS, "Worst util."), ("Letter",))
    for each in (*design["details"], {**design, "name": "Total"}):
        amounts = [(each.get(key), styles.amounts[decimals]) for key, decimals in AMOUNTS.values()]
        page.line(
            each["name"],
            *amounts,
            (each.get("worst_utilisation"), styles.utilisation),
            (each.get("letter"), styles.indented),
        )
    page.sentence(design["quantities_basis"], styles.wrapped)

    described = [f"{each['letter']}, {each['name']}: {each['description']}" for each in design["details"]]
    page.paragraphs("What each detail gives its joints", described)
    page.paragraphs("Joints that no detail serves, which the amounts leave out", unserved_lines(design))
