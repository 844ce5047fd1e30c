"""keyjoint diff"""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from keyjoint_cli.flags import EachFlagOnce, content_of, with_job_options
from keyjoint_schedule.options import JobOptions

if TYPE_CHECKING:
    from keyjoint_checking.revisions import Fetch
    from keyjoint_report.report import Report

_MOST_INPUTS = 8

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
    out: Annotated[
        list[Path] | None, typer.Option(help="Write the changes here, as .pdf or .xlsx. May repeat.")
    ] = None,
    old_setup: Annotated[Path | None, typer.Option(help="The earlier one's setup, where it is not --setup.")] = None,
) -> None:
    """List the joints that newly fail, newly pass, changed, were added or were removed between two schedules."""
    from keyjoint_cli.display import printable, text_console
    from keyjoint_cli.files import printing, replacing, require_writable
    from keyjoint_report.changes import Changes, require_format, write_changes

    formats = {target: target.suffix.lower().removeprefix(".") for target in out or ()}
    for target, name in formats.items():
        require_format(name or target.name)
        require_writable(target, old, new, old_forces, new_forces)
    earlier = options.with_setup(content_of(old_setup)) if old_setup else options
    (before, fetch_old), (after, fetch_new) = _checked(old, old_forces, earlier), _checked(new, new_forces, options)
    changes, notes = Changes(before, after, fetch_old, fetch_new), []
    for target, name in formats.items():
        with replacing(target) as draft:
            notes += write_changes(changes, name, draft)
    described = changes.described()
    with printing():
        if as_json:
            typer.echo(json.dumps(described, indent=2))
        else:
            text_console().file.writelines(f"{printable(line)}\n" for line in (*notes, *_lines(described)))


def _checked(path: Path, forces: Path | None, options: JobOptions) -> tuple["Report", "Fetch"]:
    from contextlib import nullcontext
    from dataclasses import replace
    from datetime import UTC, datetime

    from keyjoint import __version__
    from keyjoint_checking.checks import check_schedule
    from keyjoint_checking.points import cautions_of_options
    from keyjoint_cli.files import opened
    from keyjoint_report.report import Report, described_inputs
    from keyjoint_report.summary import summary_of
    from keyjoint_schedule.cautions.marking import with_cautions
    from keyjoint_schedule.limits import load_limits
    from keyjoint_schedule.reading import read_schedule

    with opened(path) as file, opened(forces) if forces else nullcontext() as forces_file:
        schedule = read_schedule(file, forces_file, options, load_limits())
        digests = [{each.name: each.sha256()} if each else {} for each in (file, forces_file)]
    accepted = options.reading.parsed_setup.accepted
    results = check_schedule(schedule.frame, replace(options.solving, fixes=False), accepted=accepted)
    report = Report(
        batches=lambda: iter([results]),
        selection=None,
        summary=summary_of(results, with_cautions(schedule, cautions_of_options(options.solving)), accepted),
        options=options,
        notes=schedule.notes,
        schedule=None,
        model=None,
        **described_inputs(*digests),
        solver_version=__version__,
        checked_at=datetime.now(UTC),
    )
    return report, lambda indexes: results[[index - 1 for index in indexes]]


def _lines(changes: dict[str, Any]) -> Iterator[str]:
    from keyjoint_report.changes import wording

    for change in (each for each in wording.TITLES if changes[each]):
        yield f"{change.replace('_', ' ').capitalize()}:"
        for joint in changes[change]:
            sides = [side for side in (joint["old"], joint["new"]) if side]
            details = dict.fromkeys(side["detail"] or "none" for side in sides)
            facts = [" -> ".join(map(wording.verdict_in_words, sides))]
            facts += [f"detail {' -> '.join(details)}"] if any(side["detail"] for side in sides) else []
            facts += [" -> ".join(dict.fromkeys(map(wording.forces_in_words, sides)))]
            yield f"  {wording.name_of(joint)}{', locked' if joint['locked'] else ''}: {'; '.join(facts)}"
            others = [each for each in joint["inputs"] if each["column"] != "detail" or each["load_case"]]
            if others:
                yield f"    {'; '.join(wording.inputs_in_words({'inputs': others}, '->', _MOST_INPUTS))}"
    yield from wording.points_in_words(changes)
    yield from filter(None, [wording.locked_in_words(changes)])
    yield wording.counts_in_words(changes["counts"])
