"""A job's several files as one table, in which each row names its file."""

import zipfile
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import polars as pl

from keyjoint.columns import COLUMNS
from keyjoint.errors import InputError
from keyjoint_schedule.cells.spelling import listed
from keyjoint_schedule.ifc.detection import is_model
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.schedule import InputFile
from keyjoint_schedule.sources.archives import DAMAGED_ZIP
from keyjoint_schedule.sources.grid import many_cells, many_rows
from keyjoint_schedule.tables.table import Table
from keyjoint_schedule.tables.unused import distinct_name

_ALL_FILES = "the job, with all its files,"


def require_usable_together(schedules: Sequence[InputFile], forces: Sequence[InputFile], limits: ReadLimits) -> None:
    """What can be told before any is read."""
    files = [*schedules, *forces]
    if len(files) > limits.max_files:
        raise limits.exceeded("max_files", f"the job has {len(files):,} files", "put some of them together")
    for group in (group for group in (schedules, forces) if len(group) > 1):
        first: dict[str, InputFile] = {}
        for file in group:
            if (twin := first.setdefault(file.sha256(), file)) is not file:
                raise InputError(f"{twin.name} and {file.name} are the same file: give it once")
    if len(schedules) == 1 >= len(forces):
        return
    sizes = dict.fromkeys(("max_model_bytes", "max_unpacked_bytes", "max_whole_bytes"), 0)
    for file in files:
        unpacked = _unpacked_size(file)
        sizes["max_unpacked_bytes"] += unpacked
        if is_model(file) or not unpacked:
            sizes["max_model_bytes" if is_model(file) else "max_whole_bytes"] += unpacked or file.size()
    for limit, size in sizes.items():
        if size > getattr(limits, limit):
            raise limits.exceeded(limit, f"{_ALL_FILES} has {size:,} bytes to read whole", "make it several jobs")


def require_room_together(tables: Sequence[Table], limits: ReadLimits) -> None:
    rows, cells = (sum(sizes) for sizes in zip(*((each.frame.height, _cells(each)) for each in tables), strict=True))
    if len(tables) > 1 and rows > limits.max_rows:
        raise many_rows(_ALL_FILES, rows, limits)
    if len(tables) > 1 and cells > limits.max_cells:
        raise many_cells(_ALL_FILES, cells, limits)


def put_together(tables: Sequence[Table], column: str, limits: ReadLimits | None = None) -> Table:
    """`column` gets the files' names. One table alone stays as it is."""
    if len(tables) == 1:
        return tables[0]
    frames = [table.frame if column in table.frame.columns else _named(table, column) for table in tables]
    frame = pl.concat(_spelt_alike(frames), how="diagonal_relaxed")
    if limits and frame.width > limits.max_columns:
        raise limits.exceeded("max_columns", f"{_ALL_FILES} has {frame.width:,} columns")
    return Table(
        frame,
        list(dict.fromkeys(note for table in tables for note in table.notes)),
        any(table.is_result for table in tables),
        cautions=[caution for table in tables for caution in table.cautions],
        name=listed(table.name for table in tables).replace("'", ""),
        is_forces=tables[0].is_forces,
        columns_by_header={header: name for table in tables for header, name in table.columns_by_header.items()},
        entries=tables[0].entries,
        concerns={flag: caution for table in tables for flag, caution in table.concerns.items()},
        parts=[
            replace(table, frame=frame.unique(column), notes=[], cautions=[])
            for table, frame in zip(tables, frames, strict=True)
        ],
    )


def with_column_free(table: Table, column: str) -> Table:
    """The user's own column of that name gives way. In a result of ours it names the files of an earlier job."""
    for own in (name for name in table.frame.columns if name.casefold() == column):
        other = distinct_name(f"{own} ({'earlier' if table.is_result else 'own'})", table.frame.columns)
        headers = {header: other if name == own else name for header, name in table.columns_by_header.items()}
        return replace(table, frame=table.frame.rename({own: other}), columns_by_header=headers)
    return table


def taken_apart(table: Table, frame: pl.DataFrame, column: str) -> Iterator[tuple[Table, pl.DataFrame]]:
    """Each file's table as it was read, and its rows among these, without the columns that only other files fill."""
    for part in table.parts:
        rows = frame.filter(pl.col(column).is_in(part.frame[column].implode()))
        own = [cells for cells in rows if cells.name in part.frame.columns or cells.null_count() < len(cells)]
        yield part, pl.DataFrame(own)
    if not table.parts:
        yield table, frame


def _named(table: Table, column: str) -> pl.DataFrame:
    return table.frame.with_columns(pl.lit(table.name).alias(column))


def _spelt_alike(frames: Sequence[pl.DataFrame]) -> list[pl.DataFrame]:
    """SQL and Excel's tables would take Note and note for one column."""
    names = [name for frame in frames for name in frame.columns]
    usual = {name.casefold(): name for name in (*reversed(names), *filter(COLUMNS.__contains__, names))}

    def spelling(name: str) -> str:
        other = usual[name.casefold()]
        return f"{name} (own)" if other in COLUMNS and other != name else other

    return [frame.rename(spelling) for frame in frames]


def _cells(table: Table) -> int:
    return table.frame.height * table.frame.width


def _unpacked_size(file: InputFile) -> int:
    """0 for what is no zip."""
    with suppress(*DAMAGED_ZIP), zipfile.ZipFile(file.path) as archive:
        return sum(member.file_size for member in archive.infolist())
    return 0
