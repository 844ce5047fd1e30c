"""keyjoint draft"""

from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from keyjoint.errors import InputError
from keyjoint_cli.flags import EachFlagOnce
from keyjoint_schedule.options import JobOptions

app = typer.Typer()


@app.command(cls=EachFlagOnce)
def draft(
    model: Annotated[
        list[Path], typer.Argument(help="The IFC models of one building, which may be zipped; - for standard input.")
    ],
    out: Annotated[Path, typer.Option(help="A .csv or .xlsx file; - for CSV on standard output.")],
    setup: Annotated[
        Path | None, typer.Option(help="A setup file, whose rules give solid planks their voids and fill in the rows.")
    ] = None,
) -> None:
    """Draft a schedule from models: a row for each held end of a plank, and for each joint that a rule finds."""
    from keyjoint_cli.display import printable, progress_bar, showing_stages, text_console
    from keyjoint_cli.files import STANDARD_STREAM, opened, printing, replacing, require_writable
    from keyjoint_report.starters.template import schedule_csv, schedule_workbook
    from keyjoint_schedule.ifc.drafting import draft_schedule
    from keyjoint_schedule.limits import load_limits
    from keyjoint_schedule.reading import as_files
    from keyjoint_schedule.tables.several import require_usable_together

    writers = {".csv": schedule_csv, ".xlsx": schedule_workbook}
    extension = ".csv" if out == STANDARD_STREAM else out.suffix.lower()
    if extension not in writers:
        raise InputError(f"cannot write {out.name}: end the name in {' or '.join(writers)}")
    require_writable(out, *model, setup)
    job = JobOptions()
    if setup is not None:
        with opened(setup) as file:
            job = JobOptions.from_mapping({"setup": file.path.read_bytes()})
    with ExitStack() as stack:
        files = as_files([stack.enter_context(opened(each)) for each in model])
        require_usable_together(files, [], load_limits())
        with progress_bar() as bar, showing_stages(bar, bar.add_task("Reading", total=None)):
            drafted = draft_schedule(files, load_limits(), job)
    with replacing(out) as path:
        path.write_bytes(writers[extension](drafted.rows))
    console = text_console(to_error_stream=out == STANDARD_STREAM)
    with printing():
        for note in drafted.notes:
            console.print(printable(note), soft_wrap=True)
