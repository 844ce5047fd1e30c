"""A disk that a test can fill."""

import errno
import functools
import shutil
import subprocess
import tempfile
from contextlib import contextmanager

import pytest


@functools.cache
def can_mount():
    with tempfile.TemporaryDirectory() as folder:
        mounting = shutil.which("mount") and subprocess.run(
            ["mount", "-t", "tmpfs", "none", folder], capture_output=True
        )
        return bool(mounting) and not mounting.returncode and not subprocess.run(["umount", folder]).returncode


@contextmanager
def small_disk(folder, megabytes):
    if not can_mount():
        pytest.skip("a small disk needs the right to mount a tmpfs")
    folder.mkdir()
    subprocess.run(["mount", "-t", "tmpfs", "-o", f"size={megabytes}m", "none", folder], check=True)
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


@contextmanager
def filled(folder):
    """A large disk is first shrunk, so that little has to be written."""
    whole, used, _ = shutil.disk_usage(folder)
    _resize(folder, used + 64 * 2**20)
    filler = fill(folder)
    try:
        yield
    finally:
        filler.unlink()
        _resize(folder, whole)


def _resize(folder, size):
    subprocess.run(["mount", "-o", f"remount,size={size}", folder], check=True)
