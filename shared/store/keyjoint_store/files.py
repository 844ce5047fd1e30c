"""A job's files, kept in SQL in parts, so that workers share no disk and no file is ever whole in memory."""

import io
import itertools
from collections.abc import Iterable, Iterator
from contextlib import closing
from pathlib import Path
from typing import IO, Any

import lz4.frame
import polars as pl
import sqlalchemy as sa

from keyjoint_checking.prefetch import mapped_ahead
from keyjoint_store.database import Database, driver_cursor, is_sqlite
from keyjoint_store.tables import files

PART_BYTES = 4 * 2**20
_ARROW_FILE = b"ARROW1"


class GoneError(LookupError):
    """What was being read has been deleted meanwhile."""


def save(connection: sa.Connection, job_id: str, name: str, content: IO[bytes] | bytes) -> None:
    _insert(connection, job_id, name, ((data, False) for data in _cut(content)))


def save_compressed(connection: sa.Connection, job_id: str, name: str, content: IO[bytes] | bytes) -> None:
    """For what may be long text. Compressing it takes less time than waiting for the disk to take it all."""
    _insert(connection, job_id, name, mapped_ahead(_compressed, _cut(content)))


def _cut(content: IO[bytes] | bytes) -> Iterator[bytes]:
    """The last part is always short, if need be empty: that is how a reader knows that it has them all."""
    source = io.BytesIO(content) if isinstance(content, bytes) else content
    while len(data := source.read(PART_BYTES)) == PART_BYTES:
        yield data
    yield data


def _compressed(data: bytes) -> tuple[bytes, bool]:
    shorter = lz4.frame.compress(data)
    return (shorter, True) if len(shorter) < len(data) else (data, False)


def _insert(connection: sa.Connection, job_id: str, name: str, stored: Iterable[tuple[bytes, bool]]) -> None:
    for part, (data, is_compressed) in enumerate(stored):
        values = {"job_id": job_id, "name": name, "part": part, "data": data, "is_compressed": is_compressed}
        connection.execute(files.insert(), values)


def parts(database: Database, job_id: str, name: str) -> Iterator[bytes]:
    """Holds no connection between parts, however slow the reader."""
    for part in itertools.count():
        yield (data := load_part(database, job_id, name, part))
        if len(data) < PART_BYTES:
            return


def load_part(database: Database, job_id: str, name: str, part: int) -> bytes:
    with database.reading() as connection, closing(driver_cursor(connection)) as cursor:
        row = (_sqlite_part if is_sqlite(connection) else _postgresql_part)(cursor, (job_id, name, part))
    if row is None:
        raise GoneError(name)
    data, is_compressed = row
    return lz4.frame.decompress(data) if is_compressed else data


def _sqlite_part(cursor: Any, key: tuple[str, str, int]) -> tuple[bytes, bool] | None:
    """As a blob, since a query would copy the bytes twice."""
    query = "SELECT rowid, is_compressed FROM files WHERE job_id = ? AND name = ? AND part = ?"
    with cursor.connection:
        cursor.execute("BEGIN")  # or the rowid might pass to another file before the blob is opened
        if (row := cursor.execute(query, key).fetchone()) is None:
            return None
        with cursor.connection.blobopen("files", "data", row[0], readonly=True) as blob:
            return blob.read(), row[1]


def _postgresql_part(cursor: Any, key: tuple[str, str, int]) -> tuple[bytes, bool] | None:
    """Through SQLAlchemy the bytes would come as hexadecimal text."""
    query = "SELECT data, is_compressed FROM files WHERE job_id = %s AND name = %s AND part = %s"
    return cursor.execute(query, key, binary=True).fetchone()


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


def packed_as_stream(frame: pl.DataFrame) -> bytes:
    """The form of Arrow IPC that has no index. For a chunk's rows it is a quarter quicker to write and to read."""
    return frame.write_ipc_stream(None, compression="lz4").getvalue()


def unpacked(content: bytes, columns: list[str] | None = None) -> pl.DataFrame:
    read = pl.read_ipc if content.startswith(_ARROW_FILE) else pl.read_ipc_stream
    return read(io.BytesIO(content), columns=columns)


def column_names(content: bytes) -> list[str]:
    read = pl.read_ipc if content.startswith(_ARROW_FILE) else pl.read_ipc_stream
    return read(io.BytesIO(content), n_rows=0).columns


def load_frame(database: Database, job_id: str, name: str) -> pl.DataFrame:
    return unpacked(load(database, job_id, name))
