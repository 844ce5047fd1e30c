"""What a thousand rules, each for one joint, add to a check."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import polars as pl

from benchmarks.timing import Figure, best_over_best, seconds
from keyjoint_checking.checks import check_schedule
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.options import JobOptions
from keyjoint_schedule.reading import read_schedule
from keyjoint_schedule.schedule import InputFile

JOINTS, RULES = 20_000, 1_000
_FOR_ALL = '[[assign]]\nsection = "round"\nkey_height_mm = 159\nkey_depth_mm = 75\nconcrete = "C25/30"\n'


def figures(folder: Path) -> Iterator[Figure]:
    path, number = folder / "joints.csv", pl.int_range(JOINTS)
    pl.select(id=pl.format("J{}", number), keys_across=7, shear_kn=30 + number % 50).write_csv(path)
    each = "".join(f'[[assign]]\nwhere = {{ id = "J{n}" }}\nkey_depth_mm = {50 + n % 20}\n' for n in range(RULES - 1))
    turns = [
        (seconds(partial(_check, path, _FOR_ALL + each), 1), seconds(partial(_check, path, _FOR_ALL), 1))
        for _ in range(5)
    ]
    yield best_over_best(f"{RULES:,} rules with exact ids on {JOINTS:,} joints, against one rule", turns, at_most=2)


def _check(path: Path, setup: str) -> None:
    job = JobOptions.from_mapping({"setup": setup})
    check_schedule(read_schedule(InputFile(path.name, path), None, job, ReadLimits()).frame, job.solving)
