"""Reading a stored file as one reads a file on disk, with no copy."""

import functools
import io
from collections.abc import Callable
from typing import IO, Any

from keyjoint_store import files
from keyjoint_store.database import Database


def opener(database: Database, job_id: str, name: str, size: int) -> Callable[[], IO[bytes]]:
    """Its streams share the part that was loaded last, since a reader looks at a file's head many times."""
    load = functools.lru_cache(1)(functools.partial(files.load_part, database, job_id, name))
    return lambda: io.BufferedReader(_Parts(load, size))


class _Parts(io.RawIOBase):
    def __init__(self, load: Callable[[int], bytes], size: int) -> None:
        self._load, self._size, self._place = load, size, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._place = offset + {io.SEEK_SET: 0, io.SEEK_CUR: self._place, io.SEEK_END: self._size}[whence]
        return self._place

    def readinto(self, buffer: Any) -> int:
        if self._place >= self._size:
            return 0
        part, start = divmod(self._place, files.PART_BYTES)
        data = memoryview(self._load(part))[start : start + len(buffer)]
        if not data:  # or a reader would take what it has for the whole file
            raise EOFError(f"the stored file ends at byte {self._place:,} of {self._size:,}")
        buffer[: len(data)] = data
        self._place += len(data)
        return len(data)
