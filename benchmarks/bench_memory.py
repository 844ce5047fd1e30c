"""The largest process at the limit of 5,000,000 rows, against 100,000, from the upload to the results' download."""

import os
import shutil
from collections.abc import Iterator
from pathlib import Path

import polars as pl

from benchmarks.service import ROWS, serving
from benchmarks.timing import Figure
from keyjoint_examples.tower import tower

LIMIT = 5_000_000
_LOADS = ("load_case", "compression_kn", "shear_kn", "shear_horizontal_kn", "moment_knm")
_LISTINGS = ({"sort": "-utilisation"}, {"verdict": "fail", "sort": "id"}, {"id": "L01-SG-001"})


def figures(folder: Path) -> Iterator[Figure]:
    towers = tower(ROWS), tower(LIMIT)
    for name, write in (("one file", _one_file), ("joints, and their forces by load case", _two_files)):
        peaks = [_peaks(folder / f"{write.__name__}{rows.height}", *write(rows, folder)) for rows in towers]
        detail = " against ".join(
            ", ".join(f"{part} {peak:.0f} MB" for part, peak in each.items()) for each in peaks[::-1]
        )
        ratio = max(peaks[1].values()) / max(peaks[0].values())
        yield Figure(f"the largest process, {LIMIT:,} rows over {ROWS:,}: {name}", ratio, detail=detail, at_most=1.3)


def _one_file(rows: pl.DataFrame, folder: Path) -> list[Path]:
    rows.write_csv(folder / "tower.csv")
    return [folder / "tower.csv"]


def _two_files(rows: pl.DataFrame, folder: Path) -> list[Path]:
    rows.drop(_LOADS).unique(maintain_order=True).write_csv(folder / "joints.csv")
    rows.select("id", *_LOADS).sort("load_case", maintain_order=True).write_csv(folder / "forces.csv")
    return [folder / "joints.csv", folder / "forces.csv"]


def _peaks(folder: Path, *files: Path) -> dict[str, float]:
    with serving(folder, KEYJOINT_MAX_UPLOAD_BYTES=2**30) as service:
        job = service.solve(*files).job
        for listing in _LISTINGS:
            total = service.api.read(job["links"]["results"], **listing)["total"]
            service.api.read(job["links"]["results"], **listing, offset=max(total - 100, 0))
        service.download(job, Path(os.devnull))
        peaks = service.peak_megabytes()
    shutil.rmtree(folder)
    return peaks
