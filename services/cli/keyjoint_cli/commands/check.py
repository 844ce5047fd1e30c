"""keyjoint check"""

from typing import Annotated

import typer

from keyjoint_cli import job_command
from keyjoint_cli.flags import EachFlagOnce, with_job_options
from keyjoint_schedule.options import JobOptions

EXIT_NOT_PASSED = job_command.EXIT_NOT_PASSED

app = typer.Typer()


@app.command(cls=EachFlagOnce)
@with_job_options
def check(
    options: JobOptions,
    schedule: job_command.Schedule,
    forces: job_command.Forces = None,
    model: job_command.Model = None,
    out: job_command.Out = None,
    server: job_command.Server = None,
    strength_only: Annotated[bool, typer.Option("--strength-only", help="Accept rows that have no load.")] = False,
    callback_url: job_command.CallbackUrl = None,
    strict: job_command.Strict = False,
) -> None:
    """Check the joints. Exit 0: every row passes. Exit 1: some row does not. Exit 2: the input cannot be used."""
    summary = job_command.run(options, schedule, forces, model, out, server, callback_url=callback_url)
    accepted = ("pass", "no_load") if strength_only else ("pass",)
    fails = any(count for verdict, count in summary["counts"].items() if verdict not in accepted)
    if fails or (strict and summary["open_points"]):
        raise typer.Exit(EXIT_NOT_PASSED)
