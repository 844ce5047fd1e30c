"""A comparison in words, the same in the command, the PDF and the workbook."""

from collections.abc import Mapping
from datetime import UTC
from typing import Any

from keyjoint_report.appearance.phrases import counted, utilisation_in_digits
from keyjoint_report.appearance.points import open_point_in_words
from keyjoint_report.report import Report

TITLES = {
    "newly_failing": "No longer passing",
    "newly_passing": "Newly passing",
    "changed": "Changed",
    "added": "Added",
    "removed": "Removed",
}
_FORCES = {
    "shear_kn": "V {} kN",
    "shear_horizontal_kn": "Vh {} kN",
    "compression_kn": "N {} kN",
    "moment_knm": "M {} kNm",
}
_MOST_NAMED = 10


def name_of(joint: Mapping[str, Any]) -> str:
    mark = joint["id"] or joint["guid"] or f"row {(joint['new'] or joint['old'])['row']}"
    return f"{mark} ({joint['storey']})" if joint["storey"] else mark


def verdict_in_words(side: Mapping[str, Any]) -> str:
    used = side["utilisation"]
    return side["verdict"] if used is None else f"{side['verdict']} {utilisation_in_digits(used)}"


def forces_in_words(side: Mapping[str, Any]) -> str:
    """Those of the governing load case that are not 0."""
    given = [form.format(cell_in_words(side[name], 1)) for name, form in _FORCES.items() if side[name]]
    return ", ".join(given) or "no force"


def inputs_in_words(joint: Mapping[str, Any], arrow: str, most: int) -> list[str]:
    words = []
    for change in joint["inputs"][:most]:
        if change["column"] == "load_case":
            words.append(f"load case {change['load_case']} {'is new' if change['new'] else 'is gone'}")
        else:
            case = f" [{change['load_case']}]" if change["load_case"] else ""
            words.append(
                f"{change['column']}{case} {cell_in_words(change['old'])} {arrow} {cell_in_words(change['new'])}"
            )
    more = len(joint["inputs"]) - most
    return [*words, f"and {more:,} more"] if more > 0 else words


def cell_in_words(cell: object, decimals: int = 6) -> str:
    return "empty" if cell is None else f"{round(cell, decimals) + 0.0:.12g}" if isinstance(cell, float) else str(cell)


def counts_in_words(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{count:,} {name.replace('_', ' ')}" for name, count in counts.items())


def locked_in_words(changes: Mapping[str, Any], most: int = _MOST_NAMED) -> str | None:
    if not (count := changes["locked_failing_count"]):
        return None
    names = list(map(name_of, changes["locked_failing"][:most]))
    more = f" and {count - len(names):,} more" if count > len(names) else ""
    return f"{counted(count, 'locked joint')} no longer {'passes' if count == 1 else 'pass'}: {', '.join(names)}{more}."


def points_in_words(changes: Mapping[str, Any]) -> list[str]:
    old, new = ({point["code"]: point for point in changes["open_points"][side]} for side in ("old", "new"))
    lines = [f"No longer open: {code}" for code in old if code not in new]
    for code, point in new.items():
        lines.append(f"{'Still' if code in old else 'Newly'} open: {code}. {open_point_in_words(point, _MOST_NAMED)}")
    return lines


def revision_in_words(report: Report, other: Report) -> str:
    """A setup that both share does not tell them apart."""
    revision, others = (each.options.reading.parsed_setup.title_block.get("revision") for each in (report, other))
    named = f"{report.schedule_name}, revision {revision}" if revision and revision != others else report.schedule_name
    return f"{named}, checked on {report.checked_at.astimezone(UTC):%Y-%m-%d %H:%M} UTC. {report.summary['outcome']}"


def options_in_words(old: Report, new: Report) -> list[str]:
    before, after = (vars(each.options.solving) for each in (old, new))
    names = [name for name in after if name not in ("project", "fixes") and before[name] != after[name]]
    return [f"The two were checked with different options: {', '.join(names)}."] if names else []
