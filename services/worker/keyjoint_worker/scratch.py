"""A folder of temporary files for each worker, which any other removes once that worker is gone."""

import fcntl
import os
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

_PREFIX = "keyjoint-worker-"


class Scratch:
    """Makes this process's temporary files go into a folder that it keeps locked, however long it lives."""

    def __init__(self) -> None:
        self._parent = Path(tempfile.gettempdir())
        unnamed = Path(tempfile.mkdtemp(prefix="keyjoint-"))
        fcntl.flock(os.open(unnamed, os.O_RDONLY), fcntl.LOCK_EX)  # the system lets go of it however the process ends
        self.folder = unnamed.rename(unnamed.with_name(_PREFIX + unnamed.name.removeprefix("keyjoint-")))
        tempfile.tempdir = str(self.folder)

    def remove_those_of_dead_workers(self) -> None:
        self.folder.mkdir(mode=0o700, exist_ok=True)  # a system may clear away old temporary folders
        for folder in set(self._parent.glob(f"{_PREFIX}*")) - {self.folder}:
            with suppress(OSError):
                descriptor = os.open(folder, os.O_RDONLY)
                try:
                    fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    shutil.rmtree(folder)
                finally:
                    os.close(descriptor)

    def remove(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)
