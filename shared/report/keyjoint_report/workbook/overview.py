"""The Summary sheet: the whole job at a glance."""

from collections.abc import Mapping, Sequence
from typing import Any

from xlsxwriter.worksheet import Worksheet

from keyjoint.judging.verdicts import VERDICTS
from keyjoint.options import Options
from keyjoint_report.appearance import phrases
from keyjoint_report.appearance.palette import CODE_ONLY, OPEN
from keyjoint_report.appearance.points import accepted_point_in_words, open_point_in_words
from keyjoint_report.making.alike import Group
from keyjoint_report.report import Report
from keyjoint_report.workbook.factory_sheets import group_cells
from keyjoint_report.workbook.page import Page
from keyjoint_report.workbook.styles import Styles
from keyjoint_schedule.setup.printing import as_toml

_WIDTHS = (28, 14, 16, 21, 12, 12, 21, 16)
_MOST_GROUPS, _MOST_JOINTS = 200, 40
_MOST_WORST, _MARKS_OF_A_GROUP = 20, 3
_GROUPINGS = {"storey": "By storey", "kind": "By kind", "failure_mode": "By failure mode"}


def write_overview(
    sheet: Worksheet, styles: Styles, report: Report, rows: int, notes: Sequence[str], groups: Sequence[Group] = ()
) -> None:
    """`rows` is the number of results in the workbook. `groups` are those of the whole job, worst first."""
    summary, page = report.summary, Page(sheet, styles, _WIDTHS)
    page.line(("Keyed joints: results", styles.title))
    page.line((report.options.solving.project or "Project not named", styles.heading))
    page.sentence(phrases.outcome_in_words(summary), styles.banners[phrases.tone_of_outcome(summary)])
    if report.selection is not None:
        page.sentence(
            f"The other sheets hold only a selection of {phrases.counted(rows, 'row')} ({report.selection}), so a "
            "joint's governing case may be missing from them. This sheet is of the whole job.",
            styles.banners["no_load"],
        )

    page.heading("Verdicts", ("Verdict",), ("Rows", "Joints"))
    for verdict, label in phrases.VERDICT_LABELS.items():
        count = summary["counts"][verdict]
        tone = OPEN if verdict == "pass" and summary["open_points"] else verdict
        page.line((label, styles.verdicts[tone] if count else None), count, summary["joint_counts"][verdict])
    page.line("All", summary["total"], summary["joints"])
    options = report.options.solving
    if doubted := summary["doubted_passes"]:
        page.line((phrases.doubt_label(options), styles.verdicts[CODE_ONLY]), doubted)
    _points(page, styles, summary)

    page.heading("Method, options and input")
    for name, fact in (phrases.title_block(report.options) | phrases.job_in_words(report)).items():
        page.line(name, fact)
    if groups:
        numbers = ("Joints", "Utilisation", "Vertical strength, kN", "Failure mode")
        page.heading("Worst joints, grouped where they are alike", ("Marks", "Detail", "Load case", "Verdict"), numbers)
    for group in groups[:_MOST_WORST]:
        detail = " ".join(filter(None, (group.letter, group.worst["detail"])))
        page.line(
            (" ".join(group.marks_in_words(_MARKS_OF_A_GROUP)), styles.wrapped),
            detail,
            *group_cells(group, styles, options),
        )
    _joints(page, styles, "Worst joints", [] if groups else summary["worst"], options)
    _joints(
        page, styles, f"Worst joints that pass {phrases.doubt_in_words(options)}", summary["code_only_passes"], options
    )
    for label, title in _GROUPINGS.items():
        _groups(page, styles, title, label, summary[f"by_{label}"])
    if warnings := {code: count for code, count in summary["warnings"].items() if count}:
        page.heading("Warnings, which the Legend explains", ("Warning",), ("Rows",))
        for code, count in warnings.items():
            page.line(code, count)
    page.paragraphs("Notes", [*report.notes, *notes])
    if setup := report.options.reading.setup:
        page.paragraphs("Setup", [line for line in as_toml(setup).splitlines() if line])
    page.paragraphs("What the method does not check", phrases.NOT_CHECKED)
    page.paragraphs("How far it has been validated", phrases.VALIDATION)


def _points(page: Page, styles: Styles, summary: Mapping[str, Any]) -> None:
    if summary["open_points"]:
        page.heading("Open points, which could overturn a pass")
    for point in summary["open_points"]:
        page.sentence(f"{point['code']}: {open_point_in_words(point, _MOST_JOINTS)}", styles.banners[OPEN])
    accepted = [f"{each['code']}: {accepted_point_in_words(each, _MOST_JOINTS)}" for each in summary["accepted_points"]]
    page.paragraphs("Points accepted by the engineer", accepted)
    page.paragraphs("Cautions", [f"Caution: {each['text']}" for each in summary["other_cautions"]])


def _joints(page: Page, styles: Styles, title: str, results: Sequence[Mapping[str, Any]], options: Options) -> None:
    if results:
        page.heading(
            title,
            ("Mark", "Storey", "Load case", "Verdict"),
            ("Row", "Utilisation", "Vertical strength, kN", "Failure mode"),
        )
    for result in results:
        label = phrases.label_of_result(result, options)
        page.line(
            result.get("joint_name") or result["id"] or result["guid"],
            result["storey"],
            (result["load_case"], styles.wrapped),
            (label, styles.verdicts[phrases.tone_of_result(result)]),
            (result["row"], styles.whole),
            (result["utilisation"], styles.utilisation),
            (result["strength_kn"], styles.tenths),
            (result["failure_mode"], styles.right),
        )


def _groups(page: Page, styles: Styles, title: str, label: str, groups: Sequence[Mapping[str, Any]]) -> None:
    if all(group[label] is None for group in groups):
        return
    title += f": the worst {_MOST_GROUPS}" if len(groups) > _MOST_GROUPS else ", worst first"
    page.heading(title, ("Rows in",), (*phrases.VERDICT_LABELS.values(), "Worst row's utilisation"))
    for group in groups[:_MOST_GROUPS]:
        counts = [group["counts"][verdict] for verdict in VERDICTS]
        page.line(group[label] or "(none)", *counts, (group["worst"]["utilisation"], styles.utilisation))
