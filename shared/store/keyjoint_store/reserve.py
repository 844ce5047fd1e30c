"""Room on SQLite's disk that is kept back for deleting jobs, since a deletion has to write before it frees anything.

The reserve is an empty file beside the database. On a full disk it gives way to a deletion, and nothing else is
stored until there is room for it again.
"""

import errno
import os
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

from keyjoint_store.database import Database
from keyjoint_store.engines import sqlite

_LARGEST, _SHARE_OF_DISK = 32 * 2**20, 8
_LEAST_SCRATCH = 2**20
_PAGES_AT_ONCE = 64
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def full_disk(database: Database) -> str | None:
    """Which disk is full, in words; None while there is room."""
    if (file := _file(database)) and _is_full(database, file):
        return "the database's disk is full: delete jobs, or make room on it"
    if shutil.disk_usage(tempfile.gettempdir()).free < _LEAST_SCRATCH:
        return "the disk for temporary files is full: make room on it"
    return None


def require_room(database: Database) -> None:
    if cause := full_disk(database):
        raise OSError(errno.ENOSPC, cause)


def keep(database: Database) -> None:
    """Sets the reserve aside, if it is not there and there is room for it."""
    file = _file(database)
    if not file or file.exists():
        return
    if _free(file) < 1.5 * _size(file):
        with database.writing() as connection:
            sqlite.checkpoint(connection)  # pages that were given back leave the file only now
    if _free(file) >= 1.5 * _size(file):
        with suppress(OSError), file.open("wb") as reserve:
            if hasattr(os, "posix_fallocate"):
                os.posix_fallocate(reserve.fileno(), 0, _size(file))
            else:
                reserve.write(bytes(_size(file)))


def release_if_needed(database: Database) -> None:
    """Before a deletion."""
    if (file := _file(database)) and _free(file) < _size(file):
        file.unlink(missing_ok=True)


def give_back_free_pages(database: Database) -> None:
    """After a deletion on a disk that is short of room. A database of an earlier release can only reuse them."""
    file, left = _file(database), None
    while file and _free(file) < 4 * _size(file):
        with database.writing() as connection:
            earlier, left = left, sqlite.shrink(connection, _PAGES_AT_ONCE)
        if left == earlier:
            return


def is_out_of_room(error: BaseException | None) -> bool:
    """Writers of files wrap this error in their own, or keep only its words."""
    while error is not None:
        is_told = not isinstance(error, ValueError) and any(os.strerror(code) in str(error) for code in _NO_ROOM)
        if is_told or getattr(error, "errno", None) in _NO_ROOM:
            return True
        error = error.__cause__ or error.__context__
    return False


def _is_full(database: Database, file: Path) -> bool:
    free, size = _free(file), _size(file)
    if free < size / 4:
        return True
    if file.exists() or free >= 1.5 * size:
        return False
    with database.reading() as connection:
        return free + sqlite.free_bytes(connection) < 1.5 * size


def _file(database: Database) -> Path | None:
    engine = database.engine
    return Path(f"{engine.url.database}-reserve") if engine.dialect.name == "sqlite" else None


def _free(file: Path) -> int:
    return shutil.disk_usage(file.parent).free


def _size(file: Path) -> int:
    return min(_LARGEST, shutil.disk_usage(file.parent).total // _SHARE_OF_DISK)
