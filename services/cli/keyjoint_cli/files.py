"""The files that a command is given, standard input and output included."""

import ctypes
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

from keyjoint.errors import InputError
from keyjoint_schedule.schedule import InputFile, distinct_names

STANDARD_STREAM = Path("-")


@contextmanager
def opened(path: Path) -> Iterator[InputFile]:
    """Readers go over a file more than once, so a pipe is copied first."""
    if path != STANDARD_STREAM and path.is_file():
        yield InputFile(path.name, path)
        return
    if path != STANDARD_STREAM and (path.is_dir() or not path.exists()):
        raise InputError(f"there is no file {path}")
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "input")
        with copy.open("wb") as target, sys.stdin.buffer if path == STANDARD_STREAM else path.open("rb") as source:
            shutil.copyfileobj(source, target)
        yield InputFile("standard input" if path == STANDARD_STREAM else path.name, copy)


def as_paths(given: Path | Sequence[Path] | None) -> list[Path]:
    return [given] if isinstance(given, Path) else list(given or ())


def opened_all(paths: Sequence[Path], stack: ExitStack) -> list[InputFile]:
    """Each under a name of its own."""
    files = [stack.enter_context(opened(path)) for path in paths]
    return [
        InputFile(*each)
        for each in zip(distinct_names(file.name for file in files), (file.path for file in files), strict=True)
    ]


def require_writable(target: Path, *inputs: Path | None) -> None:
    """Refuses, before any work is done, an output that cannot be written or would replace an input."""
    if target == STANDARD_STREAM:
        return
    if not target.parent.is_dir() or target.is_dir():
        raise InputError(f"cannot write {target}: give a file name in a folder that exists")
    if target.exists() and any(path and path.exists() and target.samefile(path) for path in inputs):
        raise InputError(f"{target} is also an input: write to another name, so that it is not lost")


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """A path to write to. It takes the target's place, or is printed, only once it is whole."""
    with tempfile.TemporaryDirectory(dir=None if target == STANDARD_STREAM else target.parent) as folder:
        draft = Path(folder, target.name)
        yield draft
        if target != STANDARD_STREAM:
            draft.replace(target)
            return
        with draft.open("rb") as file, printing():
            shutil.copyfileobj(file, sys.stdout.buffer)


@contextmanager
def printing() -> Iterator[None]:
    """A reader that stops early, such as `head`, is no error, and must not change the exit code."""
    try:
        yield
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


@contextmanager
def stray_output_dropped() -> Iterator[None]:
    """SciPy's optimiser may print a line from its C++, which would land among the results on standard output."""
    sys.stdout.flush()
    kept = os.dup(1)
    try:
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), 1)
        yield
    finally:
        ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None).fflush(None)
        os.dup2(kept, 1)
        os.close(kept)
