"""keyjoint example"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from keyjoint.errors import InputError
from keyjoint_examples import EXAMPLES, FLOOR, FLOOR_DESCRIPTION, TOWER_ROWS, example_csv

app = typer.Typer()


@app.command()
def example(
    name: Annotated[str | None, typer.Argument(help="The example; without it they are listed.")] = None,
    joints: Annotated[int | None, typer.Option(min=1, help="An earlier name for --rows.")] = None,
    out: Annotated[Path | None, typer.Option(help=f"The folder for the files of {FLOOR}; this one by default.")] = None,
    rows: Annotated[
        int | None, typer.Option(min=1, help=f"Rows of the tower, four for each joint; {TOWER_ROWS} by default.")
    ] = None,
) -> None:
    """Print an example schedule as CSV, write the example model with its setup, or list the examples."""
    from keyjoint_cli.files import printing

    if rows and joints:
        raise InputError("--rows and --joints mean the same: give --rows alone")
    flag, rows = ("--joints", joints) if joints else ("--rows", rows)
    if name is None and rows is not None:
        raise InputError(f"{flag} needs the example's name: keyjoint example tower {flag} N")
    if out is not None and name != FLOOR:
        raise InputError(f"--out is for the example {FLOOR}; a schedule is printed, so save it with > FILE")
    if name is None:
        listed = EXAMPLES | {FLOOR: FLOOR_DESCRIPTION}
        width = max(map(len, listed))
        typer.echo("\n".join(f"{each:{width}}  {description}" for each, description in listed.items()))
    elif name != FLOOR:
        with printing():
            sys.stdout.buffer.write(example_csv(name, rows).encode())
    elif rows is not None:
        raise InputError(f"the example {FLOOR} has a fixed size; only tower takes a number of rows")
    else:
        _write_floor(out or Path())


def _write_floor(folder: Path) -> None:
    from keyjoint_examples.floor import floor_files

    files = {folder / name: content for name, content in floor_files().items()}
    for path, content in files.items():
        if path.exists() and path.read_bytes() != content:
            raise InputError(f"{path} is there already, and differs from the example: move it, or give --out FOLDER")
    folder.mkdir(parents=True, exist_ok=True)
    for path, content in files.items():
        path.write_bytes(content)
    model, setup = files
    typer.echo(f"Wrote {model} and {setup}. Next: keyjoint check {model} --setup {setup}")
