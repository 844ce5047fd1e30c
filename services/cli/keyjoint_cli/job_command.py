"""What `check` and `design` share: their files, and running the job here or on a server."""

from contextlib import ExitStack
from pathlib import Path
from typing import Annotated, Any

import typer

from keyjoint.detail_choice.limits import Limits
from keyjoint.errors import InputError
from keyjoint_schedule.options import JobOptions

EXIT_NOT_PASSED = 1

Schedule = Annotated[Path, typer.Argument(help="The joint schedule or IFC model; - for standard input.")]
Forces = Annotated[Path | None, typer.Option(help="A second table, with the load cases.")]
Model = Annotated[Path | None, typer.Option(help="The IFC model that a table's guid column points into.")]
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
    schedule: Path,
    forces: Path | None,
    model: Path | None,
    out: list[Path] | None,
    server: str | None,
    design: Limits | None = None,
    callback_url: str | None = None,
    since: Path | None = None,
) -> dict[str, Any]:
    """Writes the outputs, shows the outcome, and returns the job's summary."""
    from keyjoint_cli import display
    from keyjoint_cli.files import STANDARD_STREAM, opened, printing, require_writable
    from keyjoint_cli.request import CheckRequest, output_format
    from keyjoint_schedule.schedule import InputFile

    if callback_url is not None and server is None:
        raise InputError("--callback-url needs --server: only a service sends webhooks")
    outputs = {target: output_format(target) for target in out or ()}
    for target in outputs:
        require_writable(target, schedule, forces, model, since)
    with ExitStack() as stack:
        files = [stack.enter_context(opened(path)) if path else None for path in (forces, model)]
        earlier: InputFile | str | None = None
        if since is not None:
            is_job = server is not None and not since.exists() and not since.suffix
            earlier = str(since) if is_job else stack.enter_context(opened(since))
        request = CheckRequest(
            stack.enter_context(opened(schedule)), files[0], files[1], options, outputs, design, callback_url, earlier
        )
        if server is None:
            from keyjoint_cli.local import check_locally

            outcome = check_locally(request)
        else:
            from keyjoint_cli.remote import check_remotely

            outcome = check_remotely(request, server)

    with printing():
        display.show_outcome(outcome, STANDARD_STREAM in outputs, options.solving)
    return outcome.summary
