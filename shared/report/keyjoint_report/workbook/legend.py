"""The Legend sheet: what each column and each word means, with units."""

from collections.abc import Iterator, Sequence

from xlsxwriter.worksheet import Worksheet

from keyjoint import FAILURE_MODES, WARNINGS
from keyjoint.columns import COLUMNS
from keyjoint.joint_types import JOINT_TYPES
from keyjoint.judging.verdicts import VERDICTS
from keyjoint.judging.warning_rules import DOUBTED_PASSES
from keyjoint.options import METHODS
from keyjoint_checking.results import RESULT_FIELDS
from keyjoint_report.appearance.palette import CODE_ONLY, OPEN
from keyjoint_report.appearance.phrases import method_title
from keyjoint_report.making.planks import NOTES
from keyjoint_report.workbook.styles import Styles
from keyjoint_schedule.cautions.record import open_meanings
from keyjoint_schedule.rules import CARRIED, carried_columns
from keyjoint_schedule.schedule import FILE, FORCES_FILE

_HEADER = {"Topic": 16, "Name": 30, "Unit": 9, "Meaning": 110}
_SHEETS = {
    "Summary": "The whole job at a glance.",
    "Design": "In a design only: the details that were chosen, with their cost and quantities.",
    "Governing": "Each joint at its worst load case, in input order.",
    "Results": "Every row with its results. It can be checked again as a schedule.",
    "Problems": "Every row that does not pass, or whose pass one of the plasticity methods does not share.",
    "Groups": "All the joints, grouped where they are alike. A detail's letter is the one on the plans.",
    "Planks": f"For the factory: each plank mark, with its ends. {' '.join(NOTES)}",
    "Bars": "For the factory: the bar schedule.",
    "Site": "Each pour's infill and, with a [construction] load, the strength at which its props may be struck.",
}


def write_legend(sheet: Worksheet, styles: Styles, columns: Sequence[str]) -> None:
    for place, (name, width) in enumerate(_HEADER.items()):
        sheet.set_column(place, place, width)
        sheet.write_string(0, place, name, styles.header)
    entries = list(_entries(columns))
    for row, (topic, name, unit, meaning) in enumerate(entries, start=1):
        colour = styles.verdicts[name] if topic == "Verdict" else styles.top
        sheet.write_string(row, 0, topic, styles.top)
        sheet.write_string(row, 1, "pass" if topic == "Verdict" and name in (CODE_ONLY, OPEN) else name, colour)
        sheet.write_string(row, 2, unit, styles.top)
        sheet.write_string(row, 3, meaning, styles.wrapped)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(entries), len(_HEADER) - 1)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)


def _entries(columns: Sequence[str]) -> Iterator[tuple[str, str, str, str]]:
    code_only = f"In this colour: it passes by the job's method only, with the warning {' or '.join(DOUBTED_PASSES)}."
    colours = {CODE_ONLY: code_only, OPEN: "In this colour: it passes, but an open point could overturn that."}
    yield from (("Sheet", name, "", meaning) for name, meaning in _SHEETS.items())
    yield from (("Verdict", name, "", meaning) for name, meaning in (VERDICTS | colours).items())
    for name in columns:
        if name in COLUMNS:
            empty = f" If empty: {COLUMNS[name].when_empty}." if COLUMNS[name].when_empty else ""
            yield "Input column", name, COLUMNS[name].unit, COLUMNS[name].description + empty
        elif name in carried_columns(columns):
            yield "Input column", name, "", CARRIED[name]
        elif name in (FILE, FORCES_FILE):
            yield "Input column", name, "", "In a job of several such files, the one that the row comes from."
        elif name not in RESULT_FIELDS:
            yield "Input column", name, "", "Kept from the schedule, and not used."
    yield from (("Result column", field.name, field.unit, field.description) for field in RESULT_FIELDS.values())
    yield from (("Joint type", name, "", each.description) for name, each in JOINT_TYPES.items())
    yield from (("Method", name, "", method_title(name)) for name in METHODS)
    yield from (("Failure mode", name, "", meaning) for name, meaning in FAILURE_MODES.items())
    yield from (("Warning", name, "", meaning) for name, meaning in WARNINGS.items())
    yield from (("Open point", code, "", meaning) for code, meaning in sorted(open_meanings().items()))
