"""A job's files, kept in SQL in parts, so that workers share no disk and no file is ever whole in memory."""

import io
import itertools
from collections.abc import Iterator
from pathlib import Path
from typing import IO

import polars as pl
import sqlalchemy as sa

from keyjoint_store.database import Database, driver_cursor, is_sqlite
from keyjoint_store.tables import files

_PART_BYTES = 4 * 2**20


class GoneError(LookupError):
    """What was being read has been deleted meanwhile."""


def save(connection: sa.Connection, job_id: str, name: str, content: IO[bytes] | bytes) -> None:
    source = io.BytesIO(content) if isinstance(content, bytes) else content
    for part in itertools.count():
        data = source.read(_PART_BYTES)
        connection.execute(files.insert(), {"job_id": job_id, "name": name, "part": part, "data": data})
        # The last part is always short, if need be empty: that is how a reader knows that it has them all.
        if len(data) < _PART_BYTES:
            return


def parts(database: Database, job_id: str, name: str) -> Iterator[bytes]:
    """Holds no connection between parts, however slow the reader."""
    for part in itertools.count():
        with database.reading() as connection:
            data = _part(connection, job_id, name, part)
        if data is None:
            raise GoneError(name)
        yield data
        if len(data) < _PART_BYTES:
            return


def _part(connection: sa.Connection, job_id: str, name: str, part: int) -> bytes | None:
    if is_sqlite(connection):
        return connection.scalar(sa.select(files.c.data).filter_by(job_id=job_id, name=name, part=part))
    # Through SQLAlchemy it would come as hexadecimal text.
    query = "SELECT data FROM files WHERE job_id = %s AND name = %s AND part = %s"
    row = driver_cursor(connection).execute(query, (job_id, name, part), binary=True).fetchone()
    return row and row[0]


def load(database: Database, job_id: str, name: str) -> bytes:
    return b"".join(parts(database, job_id, name))


def copy_to(database: Database, job_id: str, name: str, path: Path) -> None:
    with path.open("wb") as file:
        file.writelines(parts(database, job_id, name))


def names(database: Database, job_id: str, prefix: str) -> list[str]:
    with database.reading() as connection:
        first_parts = sa.select(files.c.name).filter_by(job_id=job_id, part=0)
        return list(connection.scalars(first_parts.where(files.c.name.startswith(prefix))))


def load_numbered(database: Database, job_id: str, prefix: str) -> Iterator[tuple[str, bytes]]:
    """Each file whose name is the prefix and a number, with that number, in order. There must be at least one."""
    numbers = sorted((name.removeprefix(prefix) for name in names(database, job_id, prefix)), key=int)
    if not numbers:
        raise GoneError(prefix)
    return ((number, load(database, job_id, prefix + number)) for number in numbers)


def count(connection: sa.Connection, job_id: str, prefix: str) -> int:
    first_parts = sa.select(sa.func.count()).select_from(files).filter_by(job_id=job_id, part=0)
    return connection.execute(first_parts.where(files.c.name.startswith(prefix))).scalar_one()


def remove(connection: sa.Connection, job_id: str, name: str) -> None:
    connection.execute(files.delete().filter_by(job_id=job_id, name=name))


def remove_all(connection: sa.Connection, job_id: str, prefix: str) -> None:
    connection.execute(files.delete().filter_by(job_id=job_id).where(files.c.name.startswith(prefix)))


def packed(frame: pl.DataFrame) -> bytes:
    """As Arrow IPC, a format that outlasts the library's versions."""
    buffer = io.BytesIO()
    frame.write_ipc(buffer, compression="lz4")
    return buffer.getvalue()


def load_frame(database: Database, job_id: str, name: str) -> pl.DataFrame:
    return pl.read_ipc(io.BytesIO(load(database, job_id, name)))
