"""Running several searches at once. A trial of a few rows costs mostly the call, so the searches share their calls."""

from collections.abc import Callable, Generator, Mapping
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np

from keyjoint.arrays import Floats
from keyjoint.judging.verdicts import trial_utilisation
from keyjoint.options import Options

ROWS_AT_ONCE = 16_384

# Gives the utilisation of some rows of one joint type; infinite where there is none.
Judge: TypeAlias = Callable[[Any, Options], Floats]


class Trial(NamedTuple):
    joints: Any
    options: Options
    judge: Judge = trial_utilisation


Found = TypeVar("Found")
# Yields each trial that it needs, is sent the utilisation of its rows, and returns what it has found.
Search: TypeAlias = Generator[Trial, Floats, Found]


def side_by_side(searches: Mapping[str, Search[Found]]) -> dict[str, Found]:
    found: dict[str, Found] = {}
    waiting: dict[str, Trial] = {}

    def advance(name: str, used: Floats | None) -> None:
        try:
            waiting[name] = next(searches[name]) if used is None else searches[name].send(used)
        except StopIteration as end:
            found[name] = end.value

    for name in searches:
        advance(name, None)
    while waiting:
        names = _next_together(waiting)
        trials = [waiting.pop(name) for name in names]
        first, *others = (trial.joints for trial in trials)
        used = trials[0].judge(first.followed_by(*others) if others else first, trials[0].options)
        ends = np.cumsum([len(trial.joints) for trial in trials])
        for name, own in zip(names, np.split(used, ends[:-1]), strict=True):
            advance(name, own)
    return found


def alone(search: Search[Found]) -> Found:
    return side_by_side({"": search})[""]


def _next_together(waiting: Mapping[str, Trial]) -> list[str]:
    """Trials by the fewest methods go first, so that the slow ones gather."""
    options = min((trial.options for trial in waiting.values()), key=lambda each: len(each.method))
    names = [name for name, trial in waiting.items() if trial.options == options]
    fits = np.cumsum([len(waiting[name].joints) for name in names]) <= ROWS_AT_ONCE
    return names[: max(int(fits.sum()), 1)]
