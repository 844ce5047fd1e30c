"""The searches for fixes as generators, which one release had so that they could share their trials."""

from collections.abc import Callable, Generator, Mapping
from functools import wraps
from typing import Any, NamedTuple, TypeAlias, TypeVar

from keyjoint.arrays import Floats
from keyjoint.fixes.cases import Cases
from keyjoint.joint_types.key import compression_fix, fixes
from keyjoint.joints import Joints
from keyjoint.judging.verdicts import trial_utilisation
from keyjoint.options import Options


class Trial(NamedTuple):
    joints: Joints
    options: Options


Found = TypeVar("Found")
Search: TypeAlias = Generator[Trial, Floats, Found]


def alone(search: Search[Found]) -> Found:
    try:
        trial = next(search)
        while True:
            trial = search.send(trial_utilisation(*trial))
    except StopIteration as end:
        return end.value


def side_by_side(searches: Mapping[str, Search[Found]]) -> dict[str, Found]:
    return {name: alone(search) for name, search in searches.items()}


def _as_search(find: Callable[..., Found]) -> Callable[..., Search[Found]]:
    @wraps(find)
    def search(*args: Any, **kwargs: Any) -> Search[Found]:
        yield from ()
        return find(*args, **kwargs)

    return search


seek_bars, seek_class = _as_search(fixes.least_bars), _as_search(fixes.lowest_class)
seek_depth, seek_compression = _as_search(fixes.nearest_depth), _as_search(compression_fix.least_compression)
try_values, seek_first_passing = _as_search(Cases.utilisation), _as_search(Cases.first_passing)
