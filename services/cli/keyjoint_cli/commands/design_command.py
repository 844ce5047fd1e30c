"""keyjoint design"""

from pathlib import Path
from typing import Annotated

import typer

from keyjoint.detail_choice.limits import LIMIT_HELP, SINCE_HELP
from keyjoint_cli import job_command
from keyjoint_cli.flags import EachFlagOnce, with_job_options
from keyjoint_schedule.options import JobOptions

app = typer.Typer()


@app.command(cls=EachFlagOnce)
@with_job_options
def design(
    options: JobOptions,
    schedule: job_command.Schedule,
    max_details: Annotated[
        list[str] | None, typer.Option(help=LIMIT_HELP["max_details"], metavar="[KIND=]NUMBER")
    ] = None,
    same: Annotated[list[str] | None, typer.Option(help=LIMIT_HELP["same"], metavar="COLUMN=LABEL")] = None,
    max_utilisation: Annotated[float | None, typer.Option(help=LIMIT_HELP["max_utilisation"])] = None,
    time_limit: Annotated[float | None, typer.Option(help=LIMIT_HELP["time_limit"])] = None,
    forces: job_command.Forces = None,
    model: job_command.Model = None,
    out: job_command.Out = None,
    server: job_command.Server = None,
    callback_url: job_command.CallbackUrl = None,
    strict: job_command.Strict = False,
    since: Annotated[
        Path | None, typer.Option(help=f"{SINCE_HELP} A results file, or with --server a job's id.", metavar="EARLIER")
    ] = None,
) -> None:
    """Give each joint one of the setup's details, at the least cost, and check the result.

    Exit 0: every joint is designed and passes. Exit 1: some joint is not. Exit 2: no design can be made.
    """
    given = {"max_details": max_details, "same": same, "max_utilisation": max_utilisation, "time_limit": time_limit}
    limits = options.reading.parsed_setup.rules.limits.overridden_by(given)
    summary = job_command.run(options, schedule, forces, model, out, server, limits, callback_url, since)
    fails = summary["counts"]["pass"] < summary["total"] or summary["design"]["unserved_joints"]
    if fails or (strict and summary["open_points"]):
        raise typer.Exit(job_command.EXIT_NOT_PASSED)
