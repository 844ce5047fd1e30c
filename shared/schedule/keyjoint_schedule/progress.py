"""How far the reading of a model has come, for whoever waits for it."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeAlias, TypeVar

_Item = TypeVar("_Item")
# It gets what is being done, how many are done, and of how many.
Listener: TypeAlias = Callable[[str, int, int], object]

_LISTENER: ContextVar[Listener | None] = ContextVar("listener", default=None)
_EVERY = 100


@contextmanager
def reported_to(listener: Listener) -> Iterator[None]:
    token = _LISTENER.set(listener)
    try:
        yield
    finally:
        _LISTENER.reset(token)


def tracked(stage: str, items: Collection[_Item]) -> Iterator[_Item]:
    listener = _LISTENER.get()
    for done, item in enumerate(items):
        if listener is not None and not done % _EVERY:
            listener(stage, done, len(items))
        yield item
