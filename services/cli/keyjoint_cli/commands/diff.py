"""keyjoint diff"""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from keyjoint_cli.flags import EachFlagOnce, with_job_options
from keyjoint_schedule.options import JobOptions

if TYPE_CHECKING:
    import polars as pl

_SHOWN_JOINTS = 10

app = typer.Typer()


@app.command(cls=EachFlagOnce)
@with_job_options
def diff(
    options: JobOptions,
    old: Annotated[Path, typer.Argument(help="The earlier schedule or model.")],
    new: Annotated[Path, typer.Argument(help="The later one.")],
    old_forces: Annotated[Path | None, typer.Option(help="The earlier schedule's table of load cases.")] = None,
    new_forces: Annotated[Path | None, typer.Option(help="The later one's.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, as the route changes does.")] = False,
) -> None:
    """List the joints that newly fail, newly pass, changed, were added or were removed between two schedules."""
    from keyjoint_checking.revisions import CHANGES, compare
    from keyjoint_cli.display import printable, text_console
    from keyjoint_cli.files import printing

    (before, was), (after, now) = _results(old, old_forces, options), _results(new, new_forces, options)
    changes = compare([before], [after]).described(
        lambda indexes: before[[index - 1 for index in indexes]],
        lambda indexes: after[[index - 1 for index in indexes]],
    )
    changes["open_points"] = {"old": was["open_points"], "new": now["open_points"]}
    with printing():
        if as_json:
            typer.echo(json.dumps(changes, indent=2))
            return
        lines = []
        for change in (each for each in CHANGES if changes[each]):
            lines += [f"{change.replace('_', ' ').capitalize()}:", *map(_joint_line, changes[change])]
        lines += _point_lines(was, now)
        lines.append(", ".join(f"{count:,} {name.replace('_', ' ')}" for name, count in changes["counts"].items()))
        text_console().file.writelines(f"{printable(line)}\n" for line in lines)


def _results(path: Path, forces: Path | None, options: JobOptions) -> tuple["pl.DataFrame", dict[str, Any]]:
    """A revision's results and its summary."""
    from contextlib import nullcontext
    from dataclasses import replace

    from keyjoint_checking.checks import check_schedule
    from keyjoint_checking.points import cautions_of_options
    from keyjoint_cli.files import opened
    from keyjoint_report.summary import summary_of
    from keyjoint_schedule.cautions.marking import with_cautions
    from keyjoint_schedule.limits import load_limits
    from keyjoint_schedule.reading import read_schedule

    with opened(path) as file, opened(forces) if forces else nullcontext() as forces_file:
        schedule = read_schedule(file, forces_file, options, load_limits())
    accepted = options.reading.parsed_setup.accepted
    results = check_schedule(schedule.frame, replace(options.solving, fixes=False), accepted=accepted)
    return results, summary_of(results, with_cautions(schedule, cautions_of_options(options.solving)), accepted)


def _point_lines(was: dict[str, Any], now: dict[str, Any]) -> list[str]:
    from keyjoint_report.appearance.points import open_point_in_words

    old, new = ({point["code"]: point for point in each["open_points"]} for each in (was, now))
    lines = [f"No longer open: {code}" for code in old if code not in new]
    for code, point in new.items():
        lines.append(f"{'Still' if code in old else 'Newly'} open: {code}. {open_point_in_words(point, _SHOWN_JOINTS)}")
    return lines


def _joint_line(joint: dict[str, Any]) -> str:
    name = " ".join(filter(None, (joint["id"] or joint["guid"], joint["storey"] and f"({joint['storey']})")))
    outcomes = [
        side["verdict"] + ("" if side["utilisation"] is None else f" {side['utilisation']:.3f}")
        for side in (joint["old"], joint["new"])
        if side
    ]
    inputs = map(_changed_input, joint["inputs"])
    return f"  {name}: {'; '.join([' -> '.join(outcomes), *inputs])}"


def _changed_input(change: dict[str, Any]) -> str:
    case = f" [{change['load_case']}]" if change["load_case"] else ""
    return f"{change['column']}{case} {_cell(change['old'])} -> {_cell(change['new'])}"


def _cell(value: float | str | None) -> str:
    return "empty" if value is None else f"{value:.12g}" if isinstance(value, float) else value
