"""What a fix is, and the pieces that most searches share."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from keyjoint.arrays import Flags, Floats, Integers, Objects, named
from keyjoint.cells import Cells
from keyjoint.fixes.cases import Cases, Change
from keyjoint.joints import Joint


@dataclass(frozen=True)
class Fix:
    """One column that may be changed. The result field `fix_COLUMN` holds the value with which the joint passes."""

    column: str
    description: str
    in_words: Callable[[Any], str]
    seek: Callable[[Cases[Any]], NDArray[Any]]  # gives a value for each joint; NaN or None where none works
    # A fix replaces the whole cell, so one for bars must repeat the grade that the cell named. This gives those.
    grades: Callable[[Cells], Objects] | None = None
    suits: Callable[[Any], Flags] | None = None  # the rows for which it is worth a search, if not all

    @property
    def name(self) -> str:
        return f"fix_{self.column}"


def as_candidates(is_candidate: Flags) -> Floats:
    """Each flag's place in its row, or NaN where it is not set."""
    return np.where(is_candidate, np.arange(is_candidate.shape[1]), np.nan)


def names_at(names: list[str], places: Floats) -> Objects:
    """The name at each place; None at NaN."""
    return named(names, np.nan_to_num(places, nan=-1).astype(np.int64))


def with_least(cases: Cases[Joint], change: Change[Joint], offered: Floats, needed: Floats) -> tuple[Flags, Integers]:
    """For a fix that one formula sizes. `offered` has a rising row of values for each joint, NaN where one won't do.

    Gives whether the joint passes with the first that is enough, and that one's place.
    """
    is_enough = offered >= needed[:, None]
    place, has_fix = is_enough.argmax(axis=1), is_enough.max(axis=1)
    joint = np.flatnonzero(has_fix)
    has_fix[joint] = cases.utilisation(change, joint, offered[joint, place[joint]]) <= 1
    return has_fix, place
