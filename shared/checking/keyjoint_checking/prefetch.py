"""Working on one piece in a thread while the next is fetched and the last is used."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

Piece = TypeVar("Piece")
Done = TypeVar("Done")

_PIECES_AT_ONCE = 2


def mapped_ahead(work: Callable[[Piece], Done], pieces: Iterable[Piece]) -> Iterator[Done]:
    """Like `map`. It gains only where `work` lets go of the interpreter."""
    pool = ThreadPoolExecutor(_PIECES_AT_ONCE)
    started: deque[Future[Done]] = deque()
    try:
        for piece in pieces:
            started.append(pool.submit(work, piece))
            if len(started) == _PIECES_AT_ONCE:
                yield started.popleft().result()
        yield from (each.result() for each in started)
    finally:
        pool.shutdown(wait=False)  # an abandoned download is closed by the garbage collector, which must not wait
