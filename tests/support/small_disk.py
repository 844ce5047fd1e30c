"""A disk that a test can fill."""

import errno
import shutil
import subprocess
from contextlib import contextmanager

import pytest


@contextmanager
def small_disk(folder, megabytes):
    folder.mkdir()
    if subprocess.run(
        ["mount", "-t", "tmpfs", "-o", f"size={megabytes}m", "none", folder], capture_output=True
    ).returncode:
        pytest.skip("a small disk needs the right to mount a tmpfs")
    try:
        yield folder
    finally:
        subprocess.run(["umount", "--lazy", folder], check=True)


def fill(folder, leaving=0):
    """Takes all the room, or all but so many bytes. Returns the file that has it."""
    filler = folder / "filler"
    try:
        with filler.open("ab", buffering=0) as file:
            while (room := shutil.disk_usage(folder).free - leaving) > 0:
                file.write(bytes(min(room, 2**20)))
    except OSError as error:
        if error.errno != errno.ENOSPC:
            raise
    return filler
