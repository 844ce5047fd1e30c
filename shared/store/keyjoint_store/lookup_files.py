"""How a job's lookup arrays are stored: as NumPy files among its others, with one element for each result."""

import io
from collections.abc import Iterator
from contextlib import suppress
from typing import IO, Any, TypeAlias

import numpy as np
from numpy.typing import DTypeLike, NDArray

from keyjoint_store import files
from keyjoint_store.database import Database

Array: TypeAlias = NDArray[Any]

PREFIX = "lookup/"
CHUNK, STEPS = "chunk", "utilisation.steps"  # jobs of release 0.1 have neither
START = ".start"  # after the name of a long order: its first block once more, which is enough for most first pages
BLOCK = 1 << 16  # elements: few enough to stay in the processor's cache

_STEPS_IN_ONE, _LAST_STEP = 1000, 32_000
NO_STEP = 2**16 - 1


def write_header(file: IO[bytes], dtype: DTypeLike, length: int) -> None:
    header = {"descr": np.dtype(dtype).str, "fortran_order": False, "shape": (length,)}
    np.lib.format.write_array_header_1_0(file, header)


def blocks(database: Database, job_id: str, name: str) -> Iterator[Array]:
    """Over the stored bytes themselves. A part is fetched only when it is reached."""
    dtype = None
    for part in files.parts(database, job_id, PREFIX + name):
        stream = io.BytesIO(part)
        if dtype is None:
            np.lib.format.read_magic(stream)
            *_, dtype = np.lib.format.read_array_header_1_0(stream)
        values = np.frombuffer(part, dtype, offset=stream.tell())
        yield from (values[start : start + BLOCK] for start in range(0, len(values), BLOCK))


def blocks_of_order(database: Database, job_id: str, name: str, total: int) -> Iterator[Array]:
    given = 0
    if has_start(total):
        with suppress(files.GoneError):  # release 0.1 stored none
            yield (start := load(database, job_id, name + START))
            given = len(start)
    for block in blocks(database, job_id, name):
        yield block[given:]
        given = max(given - len(block), 0)


def has_start(total: int) -> bool:
    return total > 4 * BLOCK


def load(database: Database, job_id: str, name: str) -> Array:
    return np.concatenate(list(blocks(database, job_id, name)))


def as_steps(utilisation: Array) -> Array:
    """In a quarter of the bytes: an odd number for a whole thousandth, and the even one for all between two."""
    nearest = np.rint(np.minimum(utilisation, _LAST_STEP / _STEPS_IN_ONE) * _STEPS_IN_ONE)
    steps = 2 * nearest + 1 + np.sign(utilisation - nearest / _STEPS_IN_ONE)
    return np.where(np.isnan(steps), NO_STEP, steps).astype(np.uint16)


def exact_step(limit: float) -> int | None:
    """The step that compares with all others as the limit does with their utilisations, if there is one."""
    step = int(as_steps(np.array([limit]))[0]) if limit >= 0 else 0
    return step if step % 2 and step != NO_STEP else None
