"""keyjoint validate"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from keyjoint.errors import InputError
from keyjoint_cli.flags import EachFlagOnce, with_job_options
from keyjoint_schedule.options import JobOptions

if TYPE_CHECKING:
    import polars as pl
    from rich.console import Console

EXIT_ROWS_LEFT_OUT = 1
_SHOWN_PROBLEMS = 20

app = typer.Typer()


@app.command(cls=EachFlagOnce)
@with_job_options
def validate(
    options: JobOptions,
    tests: Annotated[
        Path,
        typer.Argument(help="A schedule with failure_kn, measured_fc_mpa and measured_fy_mpa; - for standard input."),
    ],
    out: Annotated[
        list[Path] | None,
        typer.Option(help="The figures as .csv, or - for standard output; plots of --method as .svg. May repeat."),
    ] = None,
    design_values: Annotated[
        Path | None, typer.Option(help="The design value of each series of like tests, as .csv.")
    ] = None,
) -> None:
    """Compare every method with laboratory tests. Exit 1: some rows could not be used. Exit 2: none could."""
    import numpy as np

    from keyjoint.specimens import BASES
    from keyjoint_cli.display import printable, text_console
    from keyjoint_cli.files import STANDARD_STREAM, opened, printing, replacing, require_writable
    from keyjoint_report.starters.template import schedule_csv
    from keyjoint_report.validation.design_values import design_values as values_of_series
    from keyjoint_report.validation.plots import plots
    from keyjoint_report.validation.reading import read_tests
    from keyjoint_report.validation.statistics import statistics
    from keyjoint_schedule.limits import load_limits

    for target in out or ():
        if target != STANDARD_STREAM and target.suffix.lower() not in (".csv", ".svg"):
            raise InputError(f"cannot write {target.name}: end the name in .csv or .svg")
        require_writable(target, tests)
    if design_values:
        require_writable(design_values, tests)
    with opened(tests) as file:
        read = read_tests(file, options, load_limits())
    strengths = {basis: read.specimens.strengths_kn(basis, options.solving) for basis in BASES}
    figures, methods = statistics(read.specimens, strengths), options.solving.method

    for target in out or ():
        with replacing(target) as path:
            if target.suffix.lower() == ".svg":
                lowest = {basis: np.min([each[name] for name in methods], axis=0) for basis, each in strengths.items()}
                plotted = ("the lowest of " if len(methods) > 1 else "") + " and ".join(methods)
                path.write_text(plots(read.specimens, lowest, plotted), encoding="utf-8")
            else:
                path.write_bytes(schedule_csv(figures))
    series = values_of_series(read.specimens)
    if design_values:
        with replacing(design_values) as path:
            path.write_bytes(schedule_csv(series))

    console = text_console(to_error_stream=STANDARD_STREAM in (design_values, *(out or ())))
    with printing():
        for note in read.notes:
            console.print(printable(note), style="dim", soft_wrap=True)
        console.print("The ratio is the failure load over the calculated strength, so under 1 is unsafe.")
        for basis, question in BASES.items():
            _show(console, f"Basis {basis}. {question}", figures.filter(basis=basis))
        _show_series(console, series, len(read.specimens.failure_kn))
        if read.problems:
            console.print(f"Rows left out: {len(read.problems):,}.", style="bold red")
        for problem in read.problems[:_SHOWN_PROBLEMS]:
            console.print(printable(problem), soft_wrap=True)
    if read.problems:
        raise typer.Exit(EXIT_ROWS_LEFT_OUT)


def _show(console: "Console", title: str, figures: "pl.DataFrame") -> None:
    from rich import box
    from rich.table import Table

    from keyjoint_cli.display import printable

    table = Table("kind", "method", box=box.SIMPLE_HEAD, pad_edge=False)
    for heading in ("count", "mean", "CoV", "least", "under 1", "no strength"):
        table.add_column(heading, justify="right")
    for method, _, kind, count, *ratios, under, without in figures.iter_rows():
        shown = ("" if ratio is None else f"{ratio:.3f}" for ratio in ratios)
        table.add_row(printable(kind), method, str(count), *shown, str(under), str(without))
    console.print(f"\n{title}", style="bold")
    console.print(table)


def _show_series(console: "Console", series: "pl.DataFrame", tests: int) -> None:
    from rich import box
    from rich.table import Table

    from keyjoint_cli.display import printable
    from keyjoint_report.validation.design_values import BASIS, FEWEST_TESTS

    if series.height:
        table = Table("series", "first test", "type", box=box.SIMPLE_HEAD, pad_edge=False)
        for heading in ("tests", "mean kN", "s", "k", "design kN", "least fc", "mean fc"):
            table.add_column(heading, justify="right")
        for *names, count, mean, deviation, factor, design, least_fc, mean_fc in series.iter_rows():
            concrete = ("" if fc is None else f"{fc:.1f}" for fc in (least_fc, mean_fc))
            figures = str(count), f"{mean:.1f}", f"{deviation:.3f}", f"{factor:.2f}", f"{design:.1f}", *concrete
            table.add_row(*map(printable, names), *figures)
        console.print("\nDesign values from like tests", style="bold")
        console.print(table)
        console.print(BASIS, soft_wrap=True)
    if others := tests - int(series["count"].sum()):
        console.print(
            f"Tests that give no design value: {others:,}. It takes {FEWEST_TESTS} or more of one series that are "
            "alike in every size and bar, and in their compression.",
            soft_wrap=True,
        )
