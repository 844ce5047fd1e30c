"""Everything that the report says, as plain data for the template."""

from collections.abc import Mapping
from typing import Any

from keyjoint import WARNINGS
from keyjoint.joint_types import type_named
from keyjoint.judging.verdicts import VERDICTS
from keyjoint.judging.warning_rules import DOUBTED_PASSES
from keyjoint.options import Options
from keyjoint.working.sources import ORIGINS, REFERENCES
from keyjoint_report.appearance import phrases
from keyjoint_report.appearance.palette import CODE_ONLY, OPEN
from keyjoint_report.appearance.points import (
    accepted_point_in_words,
    accepted_scope,
    codes_open_for,
    joints_of,
    open_point_in_words,
)
from keyjoint_report.design_wording import unserved_lines
from keyjoint_report.making.documents import Documents
from keyjoint_report.pdf.factory import factory_pages, in_lines
from keyjoint_report.pdf.plans import plans_of
from keyjoint_report.pdf.sheet_groups import Choice, Design
from keyjoint_report.pdf.typesetting import FONT as FONT
from keyjoint_report.pdf.typesetting import (
    LONGEST_LABEL,
    LONGEST_LOAD_CASE,
    LONGEST_NAME,
    LONGEST_ON_THE_FIRST_PAGE,
    front_matter,
    typed,
)
from keyjoint_report.report import Report
from keyjoint_report.sheet import recalculated, sheet_of
from keyjoint_report.sheet.drawing import drawing_of
from keyjoint_schedule.cautions.joints import MOST_NAMED
from keyjoint_schedule.setup.printing import as_toml

_MOST_NOTES, _MOST_CELLS = 40, 60
_LONGEST_TEXT, _LONGEST_NOTE = 600, 6_000
_JOINTS_ON_THE_FIRST_PAGE = 4
_CAUTIONS_ON_THE_FIRST_PAGE, _LONGEST_FIRST_CAUTION, _MOST_SETUP_LINES = 3, 260, 1_000


def document(report: Report, choice: Choice) -> dict[str, Any]:
    summary, options = report.summary, report.options.solving
    sheets = [_sheet(report, design) for design in choice.designs]
    more_notes = len(report.notes) - _MOST_NOTES
    return {
        **front_matter(report),
        "facts": [
            (typed(name), typed(fact, 2 * LONGEST_NAME), "SHA-256" in name)
            for name, fact in phrases.job_in_words(report).items()
        ],
        "outcome": phrases.outcome_in_words(summary),
        "tone": phrases.tone_of_outcome(summary),
        "size": f"{phrases.counted(summary['joints'], 'joint')} in {phrases.counted(summary['total'], 'row')}",
        "counts": _counts(summary, options),
        "first_cautions": _first_cautions(summary),
        "open_points": [_point(each, open_point_in_words(each, MOST_NAMED)) for each in summary["open_points"]],
        "accepted_points": [
            _point(each, accepted_point_in_words(each, MOST_NAMED)) for each in summary["accepted_points"]
        ],
        "reasons": [_reason(each) for each in summary["accepted_points"]],
        "cautions": [typed(caution["text"], _LONGEST_NOTE) for caution in summary["other_cautions"]],
        "setup": _setup_lines(report),
        "worst": [
            _brief(row, options) | {"load_case": typed(row["load_case"], LONGEST_ON_THE_FIRST_PAGE)}
            for row in summary["worst"]
        ],
        "scope": _scope(report, choice),
        "left_out": _left_out(choice, sheets, options),
        "code_only_passes": [_brief(row, options) for row in summary["code_only_passes"]],
        "code_only_warning": " ".join(WARNINGS[code] for code in DOUBTED_PASSES if summary["warnings"][code]),
        "code_only_title": f"Passes {phrases.doubt_in_words(options)}",
        "invalid_rows": [_brief(row, options) for row in choice.invalid_rows],
        "more_invalid_rows": choice.counts["invalid"] - len(choice.invalid_rows),
        "warnings": [(f"{count:,}", WARNINGS.get(code, code)) for code, count in summary["warnings"].items() if count],
        "notes": [typed(note, _LONGEST_NOTE) for note in report.notes[:_MOST_NOTES]]
        + ([f"And {more_notes:,} more."] if more_notes > 0 else []),
        "not_checked": phrases.NOT_CHECKED,
        "validation": phrases.VALIDATION,
        "origins": ORIGINS,
        "references": REFERENCES,
        "design": _design(summary["design"]) if "design" in summary else None,
        "plans": plans_of(report, FONT),
        "making": factory_pages(Documents.of(report), options),
        "sheets": sheets,
    }


def _design(design: Mapping[str, Any]) -> dict[str, Any]:
    return {
        "sentences": [typed(sentence, _LONGEST_TEXT) for sentence in (design["outcome"], *design["alternatives"])],
        "table": [[typed(cell, LONGEST_NAME) for cell in row] for row in design["table"]],
        "basis": design["quantities_basis"],
        "details": [
            {name: typed(each[name], _LONGEST_TEXT) for name in ("letter", "name", "description")}
            for each in design["details"]
        ],
        "unserved": [typed(line, _LONGEST_TEXT) for line in unserved_lines(design)],
    }


def _first_cautions(summary: Mapping[str, Any]) -> list[tuple[str, str]]:
    """As many as leave room for the signatures, the open points first. The next page has them whole."""
    lines = [
        (f"Open point {each['code']}.", f"{typed(each['text'], _LONGEST_FIRST_CAUTION)} Open for {_joints(each)}.")
        for each in summary["open_points"]
    ]
    lines += [("Caution.", typed(each["text"], _LONGEST_FIRST_CAUTION)) for each in summary["other_cautions"]]
    first, unseen = lines[:_CAUTIONS_ON_THE_FIRST_PAGE], summary["open_points"][_CAUTIONS_ON_THE_FIRST_PAGE:]
    if more := len(lines) - len(first):
        codes = f"Open among them: {', '.join(each['code'] for each in unseen)}." if unseen else ""
        first.append((f"And {more:,} more, overleaf.", codes))
    return first


def _joints(point: Mapping[str, Any]) -> str:
    return typed(joints_of(point, _JOINTS_ON_THE_FIRST_PAGE), _LONGEST_FIRST_CAUTION)


def _point(point: Mapping[str, Any], words: str) -> tuple[str, str]:
    return point["code"], typed(words, len(words))


def _reason(point: Mapping[str, Any]) -> tuple[str, str, str]:
    """The reason is never cut, since it is what the engineer signs."""
    scope = typed(accepted_scope(point, _JOINTS_ON_THE_FIRST_PAGE), _LONGEST_FIRST_CAUTION)
    return point["code"], scope, typed(point["reason"], len(point["reason"]))


def _setup_lines(report: Report) -> list[str]:
    setup = report.options.reading.setup
    lines = as_toml(setup).splitlines() if setup else []
    more = len(lines) - _MOST_SETUP_LINES
    shown = [typed(line, _LONGEST_TEXT) for line in lines[:_MOST_SETUP_LINES]]
    return shown + ([f"# And {more:,} more lines, which the workbook has."] if more > 0 else [])


def _counts(summary: Mapping[str, Any], options: Options) -> list[dict[str, Any]]:
    tiles = [
        (name, summary["counts"][name], phrases.counted(summary["joint_counts"][name], "joint")) for name in VERDICTS
    ]
    if code_only := summary["doubted_passes"]:
        tiles.insert(-1, (CODE_ONLY, code_only, "among the passes"))
    return [
        {
            "tone": None if not rows else OPEN if name == "pass" and summary["open_points"] else name,
            "label": phrases.tone_labels(options)[name],
            "rows": phrases.counted(rows, "row"),
            "joints": joints,
        }
        for name, rows, joints in tiles
    ]


def _scope(report: Report, choice: Choice) -> str:
    sheets = f"{phrases.counted(len(choice.designs), 'calculation sheet')}: one for each design, at its worst row."
    if report.selection is None:
        return sheets
    rows = sum(choice.counts[verdict] for verdict in VERDICTS)
    return (
        f"This report is a selection ({typed(report.selection, 2 * LONGEST_NAME)}). The outcome, the counts and the "
        f"worst joints are the whole job's. From the {phrases.counted(rows, 'selected row')}, {sheets}"
    )


def _left_out(choice: Choice, sheets: list[dict[str, Any]], options: Options) -> list[str]:
    notes = []
    if choice.left_out:
        unseen = dict(choice.counts)
        for design in choice.designs:
            is_invalid = design.governing["verdict"] == "invalid"
            for name, count in design.counts.items():
                unseen[name] -= count * ((name == "invalid") == is_invalid)
        notes.append(
            f"The PDF has sheets for the worst {len(sheets):,} of {len(sheets) + choice.left_out:,} designs. "
            f"Rows of the designs left out: {_in_words(unseen, options)}. The workbook lists every row; to get other "
            "sheets, filter the report or check a part of the schedule."
        )
    if stale := sum(not sheet["sections"] and sheet["verdict"] != "invalid" for sheet in sheets):
        notes.append(
            f"This version of keyjoint does not give the recorded result on {phrases.counted(stale, 'sheet')}. "
            "Check the schedule again."
        )
    return notes


def _sheet(report: Report, design: Design) -> dict[str, Any]:
    record, options = design.governing, report.options.solving
    calculation = recalculated(record, options)
    sheet = sheet_of(record, options, calculation)
    counts = design.counts
    if record["verdict"] == "invalid":
        counts = {"invalid": counts["invalid"]}
    cells = [f"{typed(cell['column'])}: {typed(cell['value'], _longest(cell['column']))}" for cell in sheet["cells"]]
    if len(cells) > _MOST_CELLS:
        cells[_MOST_CELLS:] = [f"and {len(cells) - _MOST_CELLS} more columns"]
    urgent, others = (
        [mark for mark, needs_attention in design.marks if needs_attention == kind] for kind in (True, False)
    )
    open_codes = codes_open_for(record, report.summary)
    brief = _brief(record | {"open_points": open_codes}, options)
    is_stale = calculation is None and record["verdict"] != "invalid"
    return {
        **{name: sheet[name] for name in ("verdict", "conclusion", "sections", "warnings", "fixes", "fixes_note")},
        **brief,
        "open_points": ", ".join(open_codes),
        "tone": "invalid" if is_stale else brief["tone"],
        "cells": cells,
        "joint_type": sheet["joint_type"],
        "design": _described(record),
        "is_governing": record["governing_case"],
        "counts": _in_words(counts, options),
        "others": [
            (name, f"{phrases.tone_labels(options)[name]}: {phrases.counted(counts[name], 'row')}")
            for name in _unseen(counts, brief["tone"])
        ],
        "marks": [_in_lines("Needing attention", urgent), _in_lines("Others" if urgent else "Marks", others)],
        "has_more_marks": design.has_more_marks,
        "drawing": drawing_of(calculation, FONT, 15) if calculation else None,
        "directions": [each["name"].capitalize() for each in sheet["directions"]],
        "modes_title": " and ".join(dict.fromkeys(each["method"] for each in sheet["directions"])).capitalize(),
        "load_sum": [typed(part, LONGEST_LOAD_CASE) for part in sheet["load_sum"]],
        "modes": _modes(sheet["directions"]),
        "checks": [_check(each) for each in sheet["checks"]],
        "comparison": [_compared(each) for each in sheet["comparison"]],
        "compared_directions": [name.capitalize() for each in sheet["comparison"][:1] for name in each["strength_kn"]],
    }


def _longest(column: str) -> int:
    return LONGEST_LOAD_CASE if column == "load_case" else LONGEST_NAME


def _in_lines(heading: str, marks: list[str]) -> list[str]:
    pieces = [
        f"{typed(mark, 2 * LONGEST_LABEL)}{',' if place < len(marks) else '.'}" for place, mark in enumerate(marks, 1)
    ]
    return in_lines(pieces, f"{heading}:") if marks else []


def _unseen(counts: Mapping[str, int], tone: str) -> list[str]:
    """Kinds of row that need attention, and that the sheet's own verdict does not show."""
    return [name for name, count in counts.items() if count and name not in ("pass", tone)]


def _modes(directions: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """A line for each mode, with a cell for each direction."""
    listed = [{mode["mode"]: mode for mode in direction["modes"]} for direction in directions]
    titles = {name: mode["title"] for modes in listed for name, mode in modes.items()}
    absent = {"strength_kn": None, "governs": False}
    return [
        {
            "title": title,
            "cells": [(_kn((mode := modes.get(name, absent))["strength_kn"]), mode["governs"]) for modes in listed],
        }
        for name, title in titles.items()
    ]


def _check(check: Mapping[str, Any]) -> dict[str, Any]:
    return {
        **{name: check[name] for name in ("title", "note", "governs", "origin_in_words")},
        **{name: f"{' / '.join(map(_kn, check[name]))} {check['unit']}" for name in ("loads", "strengths")},
        "utilisation": _utilisation(check["utilisation"]),
        "outcome": {True: "pass", False: "fail", None: ""}[check["passes"]],
    }


def _compared(method: Mapping[str, Any]) -> list[str]:
    ratio = "–" if method["ratio"] is None else f"{method['ratio']:.2f}"
    return [method["title"], *map(_kn, method["strength_kn"].values()), ratio, method["note"]]


def _brief(result: Mapping[str, Any], options: Options) -> dict[str, Any]:
    label = phrases.label_of_result(result, options)
    return {
        "row": str(result["row"]),
        "file": typed(result.get("file")),
        "mark": typed(result.get("joint_name") or result.get("id") or result.get("guid")) or f"row {result['row']}",
        **{name: typed(result.get(name)) for name in ("storey", "kind")},
        "load_case": typed(result.get("load_case"), LONGEST_LOAD_CASE),
        "tone": phrases.tone_of_result(result),
        "label": label,
        "utilisation": _utilisation(result["utilisation"]),
        "strength": _kn(result["strength_kn"]),
        "mode": phrases.mode_title(result["failure_mode"] or "–"),
        "message": typed(result["message"], _LONGEST_TEXT),
    }


def _described(record: Mapping[str, Any]) -> str:
    """Enough to tell designs apart at a glance."""
    named = f"{record['detail']}: " if record.get("detail") else ""
    return typed(named + type_named(record.get("checked_as")).describe(record), LONGEST_NAME)


def _in_words(counts: Mapping[str, int], options: Options) -> str:
    words = ", ".join(
        f"{counts[name]:,} {phrases.tone_labels(options)[name].lower()}" for name in VERDICTS if counts.get(name)
    )
    doubt = phrases.doubt_in_words(options)
    return f"{words}, {counts[CODE_ONLY]:,} of them {doubt}" if counts.get(CODE_ONLY) else words


def _kn(force: float | None) -> str:
    return "–" if force is None else f"{force:,.1f}"


def _utilisation(used: float | None) -> str:
    return "–" if used is None else phrases.utilisation_in_digits(used)
