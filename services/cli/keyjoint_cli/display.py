"""What a person sees in the terminal. Users' text is never read as markup or as control codes."""

import io
import sys
from contextlib import AbstractContextManager
from typing import Any

from rich import box
from rich.console import Console
from rich.markup import escape
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TaskID, TextColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

from keyjoint import WARNINGS
from keyjoint.joint_types import DEFAULT_TYPE
from keyjoint.judging.warning_rules import DOUBTED_PASSES
from keyjoint.options import Options
from keyjoint_cli.request import Outcome
from keyjoint_report.appearance.palette import OPEN
from keyjoint_report.appearance.phrases import (
    UNTESTED_RULES,
    counted,
    doubt_label,
    fixes_in_words,
    tone_of_outcome,
    tone_of_result,
)
from keyjoint_report.appearance.points import HOW_TO_CLOSE, accepted_scope, open_point_in_words
from keyjoint_report.design_wording import unserved_lines
from keyjoint_schedule.cells.spelling import shortened
from keyjoint_schedule.progress import reported_to

_SHOWN_JOINTS = 10
_WIDTH_IN_A_LOG, _LONGEST_LABEL = 160, 200
_STYLES = {
    "invalid": "bold magenta",
    "not_covered": "bold yellow",
    "no_load": "bold cyan",
    "fail": "bold red",
    OPEN: "bold yellow",
    "pass": "green",
}


def progress_bar() -> Progress:
    console = Console(stderr=True)
    columns = TextColumn("{task.description}"), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    return Progress(*columns, console=console, transient=True, disable=not console.is_terminal)


def showing_stages(bar: Progress, task: TaskID) -> AbstractContextManager[None]:
    """While a model is read."""
    return reported_to(
        lambda stage, done, total: bar.update(task, description=escape(stage), completed=done, total=total)
    )


def text_console(to_error_stream: bool = False) -> Console:
    stream = sys.stderr if to_error_stream else sys.stdout
    if isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(errors="replace")  # a Windows code page may lack a mark's letters
    width = None if stream.isatty() else _WIDTH_IN_A_LOG
    return _Console(file=stream, width=width, markup=False, highlight=False, emoji=False)


def printable(text: object) -> str:
    return "" if text is None else "".join(letter if letter.isprintable() else " " for letter in str(text))


def show_outcome(outcome: Outcome, to_error_stream: bool = False, options: Options | None = None) -> None:
    console, summary = text_console(to_error_stream), outcome.summary
    for note in outcome.notes:
        console.print(printable(note), style="dim", soft_wrap=True)
    _show_joints(console, "Worst joints", summary["worst"][:_SHOWN_JOINTS])
    if summary["code_only_passes"]:
        _show_joints(console, doubt_label(options), summary["code_only_passes"][:_SHOWN_JOINTS])
    for code in DOUBTED_PASSES:
        if rows := summary["warnings"].get(code):
            console.print(f"{code} on {counted(rows, 'row')}. {WARNINGS[code]}", style=_STYLES["fail"])

    raised = summary["warnings"].items()
    warnings = [f"{code} {count:,}" for code, count in raised if count and code not in DOUBTED_PASSES]
    if warnings:
        console.print(f"Rows with warnings: {', '.join(warnings)}")
    if set(summary.get("joint_types", ())) - {DEFAULT_TYPE.name}:
        console.print(UNTESTED_RULES, style="dim", soft_wrap=True)
    styles = _STYLES | {"pass": _STYLES[OPEN]} if summary["open_points"] else _STYLES
    counts = [Text(f"{count:,} {verdict}", styles[verdict]) for verdict, count in summary["counts"].items() if count]
    heading = f"{counted(summary['total'], 'row')}, {counted(summary['joints'], 'joint')}: "
    console.print(Text(heading) + Text(", ").join(counts))
    if design := summary.get("design"):
        _show_design(console, design)
    show_points(console, summary)
    tone = tone_of_outcome(summary)
    console.print(summary["outcome"], style=_STYLES[tone], soft_wrap=True)
    if outcome.page_url:
        console.print(outcome.page_url, soft_wrap=True)


def show_points(console: Console, summary: dict[str, Any]) -> None:
    for caution in summary["other_cautions"]:
        console.print(f"Caution: {printable(caution['text'])}", soft_wrap=True)
    for point in summary["accepted_points"]:
        words = f"Accepted {point['code']} {accepted_scope(point, _SHOWN_JOINTS)}. Reason: {point['reason']}"
        console.print(printable(words), soft_wrap=True)
    for point in summary["open_points"]:
        words = f"Open point {point['code']}: {open_point_in_words(point, _SHOWN_JOINTS)}"
        console.print(printable(words), style="yellow", soft_wrap=True)
    if summary["open_points"]:
        console.print(HOW_TO_CLOSE.format(summary["open_points"][0]["code"]), style="dim", soft_wrap=True)


class _Console(Console):
    def on_broken_pipe(self) -> None:
        # Rich would exit with 1, which here means that a joint fails.
        raise BrokenPipeError


def _show_design(console: Console, design: dict[str, Any]) -> None:
    console.print(f"\n{printable(design['outcome'])}", style="bold", soft_wrap=True)
    if design["details"]:
        table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
        headings, *rows = (row[1:] for row in design["table"])
        for place, heading in enumerate(headings):
            table.add_column(heading, justify="right" if place else "left", overflow="fold")
        for row in rows:
            table.add_row(*map(printable, row))
        console.print(table)
    for sentence in (*design["alternatives"], *unserved_lines(design, _SHOWN_JOINTS)):
        console.print(printable(sentence), soft_wrap=True)


def _short_name(row: dict[str, Any]) -> str:
    """With its number, where its mark repeats."""
    mark = row["id"] or row["guid"]
    return mark + (row.get("joint_name") or "").removeprefix(mark or "").partition(" (")[0] if mark else mark


def _show_joints(console: Console, title: str, rows: list[dict[str, Any]]) -> None:
    table = Table(title=title, title_justify="left", box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    labels = [name for name in ("file", "storey", "load_case") if any(row.get(name) for row in rows)]
    for heading in ("row", "id", *labels, "verdict", "util.", "kN", "mode"):
        table.add_column(heading, justify="right" if heading in ("row", "util.", "kN") else "left", overflow="fold")
    for row in rows:
        table.add_row(
            str(row["row"]),
            *(shortened(printable(text), _LONGEST_LABEL) for text in (_short_name(row), *map(row.get, labels))),
            Text(row["verdict"], _STYLES[OPEN if tone_of_result(row) == OPEN else row["verdict"]]),
            "" if row["utilisation"] is None else f"{row['utilisation']:.3f}",
            "" if row["strength_kn"] is None else f"{row['strength_kn']:.1f}",
            row["failure_mode"],
        )
    console.print(table)
    for row in rows:
        fixes = fixes_in_words(row)
        advice = [row["message"], f"passes with {', or '.join(fixes)}" if fixes else None]
        if any(advice):
            # Both ends of a plank are in the row of its element.
            mark = (
                f", {shortened(row['id'])}"
                if row["id"] and sum(other["row"] == row["row"] for other in rows) > 1
                else ""
            )
            mark = f", {row['joint_name']}" if row.get("joint_name") else mark
            mark = f" of {row['file']}{mark}" if row.get("file") else mark
            console.print(printable(f"row {row['row']}{mark}: {'; '.join(filter(None, advice))}"), soft_wrap=True)
