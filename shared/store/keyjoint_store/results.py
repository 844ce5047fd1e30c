"""Result rows into SQL and out again, in bulk."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import chain
from typing import Any, TypeAlias

import numpy as np
import polars as pl
import sqlalchemy as sa
from numpy.typing import NDArray

from keyjoint.columns import COLUMNS
from keyjoint_checking.results import RESULT_FIELDS, UNREADABLE, result_schema
from keyjoint_store.database import Database, driver_cursor, is_sqlite
from keyjoint_store.engines import binary_copy, bulk_insert
from keyjoint_store.files import GoneError
from keyjoint_store.jobs import Job
from keyjoint_store.own_columns import as_submitted, inner_name, own_numbers, set_aside
from keyjoint_store.row_copies import RowCopies
from keyjoint_store.tables import results
from keyjoint_store.typed_copies import typed_copies

_Schema: TypeAlias = dict[str, pl.DataType]

_OTHERS = "other_columns"
_TYPED = {name for name in (*COLUMNS, *RESULT_FIELDS, UNREADABLE) if name in results.c}
_BATCH_ROWS = 10_000
_COPY_TYPES = {int: pl.Int32, float: pl.Float64, bool: pl.Boolean, str: pl.String}


def prepare(
    database: Database, job_id: str, solved: pl.DataFrame, own: Collection[str] = ()
) -> Callable[[sa.Connection], object]:
    """Does all the work that needs no transaction, and returns what inserts the rows, once."""
    columns = [cells for cells in solved if cells.name in _TYPED and cells.null_count() < len(cells)]
    if others := [cells for cells in solved if cells.name not in _TYPED]:
        columns.append(as_submitted(pl.DataFrame(others), own).to_struct(_OTHERS).struct.json_encode())
    columns += typed_copies(solved)
    job_ids = pl.repeat(job_id, solved.height, eager=True).alias("job_id")
    if database.engine.dialect.name != "sqlite":
        return _copying([job_ids, *columns])
    insert = bulk_insert.prepared("results", [job_ids, *columns], groups=solved["joint_index"])
    return lambda connection: insert(driver_cursor(connection))


def _copying(columns: Sequence[pl.Series]) -> Callable[[sa.Connection], object]:
    typed = [cells.cast(_COPY_TYPES[results.c[cells.name].type.python_type]) for cells in columns]
    names, blocks = binary_copy.packed(typed)

    def copy(connection: sa.Connection) -> None:
        with driver_cursor(connection).copy(f"COPY results ({_quoted(names)}) FROM STDIN (FORMAT binary)") as stream:
            for block in blocks:
                stream.write(block)

    return copy


def _quoted(names: Iterable[str]) -> str:
    return ", ".join(f'"{name}"' for name in names)


def fetch(database: Database, job: Job, indexes: Sequence[int] | NDArray[Any]) -> pl.DataFrame:
    """These results, in this order."""
    schema = _schema(job)
    wanted = np.asarray(indexes, dtype=np.int64)
    if len(wanted) == 0:
        return pl.DataFrame(schema=schema)
    others = {name: dtype for name, dtype in schema.items() if name not in _TYPED}
    stored = {name: dtype for name, dtype in schema.items() if name in _TYPED} | {_OTHERS: pl.String()}

    ascending = np.unique(wanted).tolist()
    with database.reading() as connection:
        read = _read_sqlite if is_sqlite(connection) else _read_postgresql
        columns = read(driver_cursor(connection), job.id, ascending, stored)
    if len(columns["index"]) != len(ascending):
        raise GoneError(job.id)

    if others:
        as_stored = as_submitted(pl.DataFrame(schema=others), job.own_columns).schema
        decoded = columns[_OTHERS].str.json_decode(pl.Struct(as_stored)).struct.unnest()
        columns |= set_aside(decoded, job.own_columns).to_dict()
    frame = pl.DataFrame({name: columns[name] for name in schema})
    return frame if np.array_equal(wanted, ascending) else frame[np.searchsorted(ascending, wanted)]


def batches(database: Database, job: Job, indexes: NDArray[Any]) -> Iterator[pl.DataFrame]:
    """At least one, so that even an empty selection has its columns."""
    copies = RowCopies(database, job.id)
    for start in range(0, max(len(indexes), 1), _BATCH_ROWS):
        wanted = indexes[start : start + _BATCH_ROWS]
        copied = copies.fetch(wanted)
        yield fetch(database, job, wanted) if copied is None else _in_present_shape(copied, job)


def listed(database: Database, job: Job, indexes: NDArray[Any]) -> Iterator[pl.DataFrame]:
    """The same batches, for showing every column under the name that the user gave it."""
    return (as_submitted(batch, job.own_columns) for batch in batches(database, job, indexes))


def _schema(job: Job) -> _Schema:
    own = job.own_columns
    numbers = {inner_name(name, own): pl.Float64() for name in own_numbers(job.input_columns, own)}
    return result_schema([inner_name(name, own) for name in job.input_columns]) | numbers


def _in_present_shape(copied: pl.DataFrame, job: Job) -> pl.DataFrame:
    """A copy lacks the fields that a later release has added, and may have a user's column under one of their names."""
    columns = set_aside(copied, job.own_columns).to_dict()
    return pl.DataFrame(
        {
            name: columns[name] if name in columns else pl.Series(dtype=dtype).clear(copied.height)
            for name, dtype in _schema(job).items()
        }
    )


def _read_sqlite(cursor: Any, job_id: str, ascending: list[int], schema: _Schema) -> dict[str, pl.Series]:
    query = f'SELECT {_quoted(schema)} FROM results WHERE job_id = ? AND "index" {_among(ascending)} ORDER BY "index"'
    # One flat list: a tuple kept for each row would keep the garbage collector busy.
    cells = list(chain.from_iterable(cursor.execute(query, [job_id])))
    return {
        name: pl.Series(name, cells[place :: len(schema)], dtype, strict=dtype != pl.Boolean)
        for place, (name, dtype) in enumerate(schema.items())
    }


def _read_postgresql(cursor: Any, job_id: str, ascending: list[int], schema: _Schema) -> dict[str, pl.Series]:
    names = ", ".join(f'"{name}"' + ("::text" if dtype == pl.Boolean else "") for name, dtype in schema.items())
    query = f'SELECT {names} FROM results WHERE job_id = %s AND "index"'
    if _is_a_run(ascending):
        query = f"{query} {_among(ascending)}"
    else:
        # With IN, a planner that has no statistics on a new job yet reads the whole job for each page.
        query = f"SELECT found.* FROM unnest(ARRAY{ascending}) wanted, LATERAL ({query} = wanted LIMIT 1) found"
    with cursor.copy(f"COPY ({query} ORDER BY \"index\") TO STDOUT (FORMAT csv, ENCODING 'UTF8')", [job_id]) as stream:
        text = b"".join(stream)
    return (pl.read_csv(text, has_header=False, schema=schema) if text else pl.DataFrame(schema=schema)).to_dict()


def _is_a_run(ascending: list[int]) -> bool:
    return ascending[-1] - ascending[0] + 1 == len(ascending)


def _among(ascending: list[int]) -> str:
    return f"BETWEEN {ascending[0]} AND {ascending[-1]}" if _is_a_run(ascending) else f"IN {tuple(ascending)}"
