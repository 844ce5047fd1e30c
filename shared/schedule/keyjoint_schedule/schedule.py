"""What a reader is given, and what it returns."""

import hashlib
import os
import shutil
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import chain, count
from pathlib import Path
from typing import IO, Any

import polars as pl

from keyjoint.columns import COLUMNS

# The reader's own columns in a schedule's frame.
INDEX, ROW, PROBLEM = "index", "row", "message"
# The codes of the open points that concern a row. Only a frame that has any has this column.
POINTS = "\ue000points"
# In a design, until it is prepared: the columns that a locked row gives itself, joined by semicolons.
OWN_CELLS = "\ue000own cells"
# In a job of several schedules, or of several tables of forces: the name of the one that a row comes from.
FILE, FORCES_FILE = "file", "forces_file"
# Columns of the results, whose names no input may have.
UNREADABLE, OPEN_POINTS, ACCEPTED_POINTS = "unreadable_cells", "open_points", "accepted_points"
_COPIED_AT_ONCE = 2**20


@dataclass(frozen=True)
class InputFile:
    """`name` is what the user calls the file; `path` may be a temporary copy."""

    name: str
    path: Path

    def open(self) -> IO[bytes]:
        return self.path.open("rb")

    def size(self) -> int:
        return self.path.stat().st_size

    def on_disk(self) -> "InputFile":
        return self

    def sha256(self) -> str:
        with self.on_disk().path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()


@dataclass(frozen=True)
class StreamedFile(InputFile):
    """One that lies elsewhere, for the reader in pieces. Nothing is at `path` until `on_disk` has copied it there."""

    opener: Callable[[], IO[bytes]]

    def open(self) -> IO[bytes]:
        return self.opener()

    def size(self) -> int:
        with self.open() as stream:
            return stream.seek(0, os.SEEK_END)

    def on_disk(self) -> InputFile:
        with self.open() as stream, self.path.open("wb") as copy:
            shutil.copyfileobj(stream, copy, _COPIED_AT_ONCE)
        return InputFile(self.name, self.path)


def distinct_names(names: Iterable[str]) -> list[str]:
    """A job's files are known by their names, so a repeated one gets a number."""
    taken: list[str] = []
    for name in names:
        stem, extension = os.path.splitext(name)  # noqa: PTH122 (a name may hold anything)
        numbered = (f"{stem} ({number}){extension}" for number in count(2))
        taken.append(next(each for each in chain([name], numbered) if each not in taken))
    return taken


@dataclass(frozen=True)
class Schedule:
    """One row for each joint and load case, in input order.

    The frame has `index` (from 1), `row` (as the user sees it), `message` (why the reader holds the row invalid, else
    null), and the input's columns under our names and in our units. Empty cells are null. A numeric column is Float64,
    or text where some cell is no finite number, so that validation can quote it. All other columns are text.
    """

    frame: pl.DataFrame
    notes: list[str]
    cautions: list[str] = field(default_factory=list)  # what may bear on the verdicts; `notes` say how it was read
    coded_cautions: list[dict[str, Any]] = field(default_factory=list)  # the same, each with its code and values
    headers: Mapping[str, str] = field(default_factory=dict)  # for a column, the header that the file gave it

    @property
    def columns(self) -> list[str]:
        return input_columns(self.frame)

    @property
    def unused_columns(self) -> list[str]:
        return [name for name in self.columns if name not in COLUMNS]


def input_columns(frame: pl.DataFrame) -> list[str]:
    return [name for name in frame.columns if name not in (INDEX, ROW, PROBLEM, POINTS, OWN_CELLS)]
