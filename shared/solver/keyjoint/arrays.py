"""Array types, and a base for records that hold one array element for each row."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]
Objects: TypeAlias = NDArray[np.object_]

Millimetres: TypeAlias = Floats
SquareMillimetres: TypeAlias = Floats
Megapascals: TypeAlias = Floats
Newtons: TypeAlias = Floats
NewtonMillimetres: TypeAlias = Floats
Levels: TypeAlias = Floats
Counts: TypeAlias = Floats

NEWTONS_PER_KN = 1000.0
NMM_PER_KNM = 1e6


@dataclass(frozen=True)
class Rows:
    """Every field is an array of the same length, or another such record."""

    def __len__(self) -> int:
        return len(next(iter(vars(self).values())))

    def __getitem__(self, rows: Integers | Flags | slice) -> Self:
        if isinstance(rows, np.ndarray) and rows.dtype == np.bool_:
            rows = np.flatnonzero(rows)  # once, and not for each field
        return self._of({name: values[rows] for name, values in vars(self).items()})

    def replace(self, **changes: Any) -> Self:
        """A record that shares all the other arrays with this one."""
        return self._of(vars(self) | changes)

    def overwritten(self, rows: Integers, other: Self) -> Self:
        """A copy in which `rows` hold the values of `other`, in order."""
        if not len(rows):
            return self
        return self._of({name: _overwritten(values, rows, getattr(other, name)) for name, values in vars(self).items()})

    def followed_by(self, *others: Self) -> Self:
        """For a record whose fields are all arrays."""
        return self._of(
            {name: np.concatenate([getattr(each, name) for each in (self, *others)]) for name in vars(self)}
        )

    @classmethod
    def _of(cls, values: dict[str, Any]) -> Self:
        """Skips a frozen dataclass's slow __init__: the searches make these by the thousand."""
        record = object.__new__(cls)
        vars(record).update(values)
        return record


def _overwritten(values: Any, rows: Integers, other: Any) -> Any:
    if isinstance(values, Rows):
        return values.overwritten(rows, other)
    copy = values.copy()
    copy[rows] = other
    return copy


def objects(values: Sequence[Any]) -> Objects:
    """A flat object array, even where the values are themselves sequences."""
    return np.fromiter(values, dtype=object, count=len(values))


def number_distinct(values: Sequence[Any]) -> tuple[Integers, list[Any]]:
    """Each value's place among the distinct values, and those values in order of first appearance."""
    distinct = list(dict.fromkeys(values))
    places = dict(zip(distinct, range(len(distinct)), strict=True))
    return np.fromiter(map(places.__getitem__, values), dtype=np.int64, count=len(values)), distinct


def named(names: Iterable[str], places: Integers) -> Objects:
    """The name at each place; None at -1."""
    return objects([*names, None])[places]
