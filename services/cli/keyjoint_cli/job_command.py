"""What `check` and `design` share: their files, and running the job here or on a server."""

from collections.abc import Sequence
from contextlib import ExitStack
from itertools import chain
from pathlib import Path
from typing import Annotated, Any, TypeAlias

import typer

from keyjoint.detail_choice.limits import Limits
from keyjoint.errors import InputError
from keyjoint_schedule.options import JobOptions

EXIT_NOT_PASSED = 1

Paths: TypeAlias = Path | Sequence[Path] | None
Schedule = Annotated[list[Path], typer.Argument(help="The joint schedules and IFC models; - for standard input.")]
Forces = Annotated[list[Path] | None, typer.Option(help="A table with the load cases. May repeat.")]
Model = Annotated[list[Path] | None, typer.Option(help="An IFC model that a table's guids point into. May repeat.")]
Out = Annotated[
    list[Path] | None,
    typer.Option(help="Write results here, in the format of the extension; - for CSV on standard output. May repeat."),
]
Server = Annotated[
    str | None, typer.Option(help="Solve on this keyjoint service. Its key comes from KEYJOINT_API_KEY.")
]
CallbackUrl = Annotated[str | None, typer.Option(help="With --server: the service posts here when the job ends.")]
Strict = Annotated[bool, typer.Option("--strict", help="Also exit with 1 while any point is open.")]


def run(
    options: JobOptions,
    schedule: Paths,
    forces: Paths,
    model: Paths,
    out: list[Path] | None,
    server: str | None,
    design: Limits | None = None,
    callback_url: str | None = None,
    since: Path | None = None,
) -> dict[str, Any]:
    """Writes the outputs, shows the outcome, and returns the job's summary."""
    from keyjoint_cli import display
    from keyjoint_cli.files import STANDARD_STREAM, as_paths, opened, opened_all, printing, require_writable
    from keyjoint_cli.request import CheckRequest, output_format
    from keyjoint_schedule.schedule import InputFile

    if callback_url is not None and server is None:
        raise InputError("--callback-url needs --server: only a service sends webhooks")
    outputs = {target: output_format(target) for target in out or ()}
    paths = [as_paths(each) for each in (schedule, forces, model)]
    if sum(each.count(STANDARD_STREAM) for each in paths) > 1:
        raise InputError("- is given more than once, and there is only one standard input")
    with ExitStack() as stack:
        schedules, forces_files, models = (opened_all(each, stack) for each in paths)
        earlier: InputFile | str | None = None
        if since is not None:
            is_job = server is not None and not since.exists() and not since.suffix
            earlier = str(since) if is_job else stack.enter_context(opened(since))
        first = schedules[0], next(iter(forces_files), None), next(iter(models), None)
        more = {"schedule": schedules[1:], "forces": forces_files[1:], "model": models[1:]}
        request = CheckRequest(*first, options, outputs, design, callback_url, earlier, more)
        for target in (*outputs, *(target for target, _, _ in request.targets())):
            require_writable(target, *chain(*paths), since)
        if server is None:
            from keyjoint_cli.local import check_locally

            outcome = check_locally(request)
        else:
            from keyjoint_cli.remote import check_remotely

            outcome = check_remotely(request, server)

    with printing():
        display.show_outcome(outcome, STANDARD_STREAM in outputs, options.solving)
    return outcome.summary
