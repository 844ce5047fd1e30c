"""The formats that cannot be read in pieces: the memory that reading takes, and the time of a large workbook."""

import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import fastexcel
import polars as pl

from benchmarks.peaks import peak_megabytes
from benchmarks.service import ROWS
from benchmarks.timing import Figure, best_over_best, seconds
from keyjoint_examples.tower import tower
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.options import JobOptions
from keyjoint_schedule.reading import read_schedule
from keyjoint_schedule.schedule import InputFile

CELLS = 5_000_000
_READ = "import sys; from benchmarks.bench_whole_files import added_megabytes; print(added_megabytes(sys.argv[1]))"
_WRITERS = {"csv": pl.DataFrame.write_csv, "json": pl.DataFrame.write_json, "xlsx": pl.DataFrame.write_excel}


def figures(folder: Path) -> Iterator[Figure]:
    rows = tower(ROWS)
    for suffix, write in _WRITERS.items():
        path = folder / f"tower.{suffix}"
        write(rows, path)
        added = float(subprocess.check_output([sys.executable, "-c", _READ, path]))
        of_file, for_each_cell = added * 1e6 / path.stat().st_size, added * 1e6 / rows.height / rows.width
        detail = f"{of_file:.1f} times the file; {for_each_cell:.0f} bytes a cell"
        yield Figure(f"reading {ROWS:,} rows of {suffix} whole adds", added, "MB", detail)
    yield _large_workbook(rows, folder / "large.xlsx")


def _large_workbook(rows: pl.DataFrame, path: Path) -> Figure:
    filled = rows.select(cells for cells in rows if cells.null_count() < rows.height / 2)
    own = {f"own {n}": pl.col("shear_kn") + n for n in range(CELLS // rows.height - filled.width)}
    filled.with_columns(**own).write_excel(path)
    turns = [(seconds(partial(_read, path), 1), seconds(partial(_read_plainly, path), 1)) for _ in range(3)]
    return best_over_best(f"a workbook of {CELLS:,} cells, against fastexcel alone", turns, at_most=3)


def _read(path: Path) -> None:
    read_schedule(InputFile(path.name, path), None, JobOptions(), ReadLimits())


def _read_plainly(path: Path) -> None:
    fastexcel.read_excel(path).load_sheet(0).to_polars()


def added_megabytes(path: str) -> float:
    """For a process of its own."""
    before = peak_megabytes()
    _read(Path(path))
    return peak_megabytes() - before
