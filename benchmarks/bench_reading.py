"""Reading a schedule: what all the detection costs a clean CSV, and the memory that a large one takes."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.timing import Figure, seconds
from keyjoint.columns import COLUMNS
from keyjoint_examples.tower import tower
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.options import JobOptions
from keyjoint_schedule.reading import read_schedule
from keyjoint_schedule.schedule import InputFile

ROWS, LARGE_ROWS = 200_000, 1_000_000
_ROUNDS = 15
# The target for memory is in MB, so it holds for a table of one width: the columns of keys alone.
_OF_KEYS = (
    "id", "storey", "kind", "load_case", "section", "key_height_mm", "key_width_mm", "key_depth_mm", "face_angle_deg",
    "seam_width_mm", "keys_across", "keys_along", "concrete", "precast_concrete", "bars", "lower_bars", "steel", "cage",
    "compression_kn", "shear_kn", "shear_horizontal_kn",
)  # fmt: skip


def figures(folder: Path) -> Iterator[Figure]:
    clean, localised, large = folder / "clean.csv", folder / "localised.csv", folder / "large.csv"
    joints = tower(ROWS)
    joints.write_csv(clean)
    joints.write_csv(localised, separator=";", decimal_comma=True)

    # In turns, so that other load on the machine falls on all alike.
    works = (partial(read_plainly, clean), partial(read, clean), partial(read, localised))
    times = np.array([[_times(work) for work in works] for _ in range(_ROUNDS)])
    (plain, plain_wall), (ours, ours_wall), (with_commas, _) = np.median(times, axis=0)
    detail = (
        f"{ROWS:,} rows: {ours:.3f} s against {plain:.3f} s of CPU; by the clock {ours_wall / plain_wall:.2f} times"
    )
    yield Figure("a clean CSV, against polars reading it as text and casting", ours / plain, detail=detail, at_most=1.1)
    yield Figure("the same with semicolons and decimal commas", with_commas / plain)

    if sys.platform == "linux":
        tower(LARGE_ROWS).select(_OF_KEYS).write_csv(large)
        yield Figure(
            f"peak memory of reading {LARGE_ROWS:,} rows of keys on one thread",
            peak_megabytes(large),
            "MB",
            at_most=750,
        )


def read(path: Path) -> pl.DataFrame:
    return read_schedule(InputFile(path.name, path), None, JobOptions(), ReadLimits()).frame


def read_plainly(path: Path) -> pl.DataFrame:
    """The least that a reader can do: text, then numbers where a whole column is finite numbers."""

    def typed(cells: pl.Series) -> pl.Series:
        numbers = cells.cast(pl.Float64, strict=False)
        return numbers if numbers.null_count() == cells.null_count() and numbers.is_finite().all() else cells

    texts = pl.read_csv(path, infer_schema=False)
    return pl.DataFrame([typed(cells) if COLUMNS[cells.name].is_numeric else cells for cells in texts])


def peak_megabytes(path: Path) -> float:
    """In a process of its own."""
    script = (
        "import pathlib, sys; from benchmarks.bench_reading import read; read(pathlib.Path(sys.argv[1]));"
        "from benchmarks.peaks import peak_megabytes; print(peak_megabytes())"
    )
    settings = os.environ | {"POLARS_MAX_THREADS": "1"}
    return float(subprocess.check_output([sys.executable, "-c", script, path], env=settings))


def _times(work: Callable[[], object]) -> tuple[float, float]:
    """Seconds of CPU, and by the clock."""
    start = time.process_time()
    wall = seconds(work, repeats=1)
    return time.process_time() - start, wall
