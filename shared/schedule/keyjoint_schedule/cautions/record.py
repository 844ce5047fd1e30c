"""A caution, its kind, and the catalogue of all kinds. Light enough to import for --help."""

import inspect
import pkgutil
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any, Generic, ParamSpec

import keyjoint
from keyjoint_schedule.cautions import catalogue
from keyjoint_schedule.cells.spelling import storable

if TYPE_CHECKING:
    import polars as pl

_Values = ParamSpec("_Values")


@dataclass(frozen=True)
class Caution:
    """Two cautions are equal if they say the same, whichever joints they concern."""

    code: str
    values: Mapping[str, Any] = field(default_factory=dict, hash=False)
    # The labels of the joints that it concerns, a row for each. None stands for every joint of the job.
    joints: "pl.DataFrame | None" = field(default=None, compare=False, repr=False)
    is_carried: bool = False  # from a result file, which keeps only the code

    @property
    def is_open(self) -> bool:
        """Whether it could overturn a pass, until the engineer accepts it."""
        return kinds()[self.code].is_open

    @property
    def text(self) -> str:
        if self.is_carried:
            return (
                f"The results that were submitted again came with this point: {kinds()[self.code].meaning} "
                "Check the first files again, or clear the code from their cells once it is settled."
            )
        return storable(kinds()[self.code].wording(**self.values))

    def __str__(self) -> str:
        return self.text

    def about(self, rows: "pl.DataFrame") -> "Caution":
        """The same caution, for the joints of these rows alone."""
        from keyjoint_schedule.cautions.joints import labels_of

        return replace(self, joints=labels_of(rows))


@dataclass(frozen=True)
class CautionKind(Generic[_Values]):
    """An entry of the catalogue. Calling it with the wording's arguments gives a `Caution`."""

    code: str
    is_open: bool
    meaning: str
    wording: Callable[_Values, str]
    summed: tuple[str, ...] = ()

    def __call__(self, *args: _Values.args, **kwargs: _Values.kwargs) -> Caution:
        given = inspect.signature(self.wording).bind(*args, **kwargs).arguments
        return Caution(self.code, {name: _plain(value) for name, value in given.items()})


def open_point(*summed: str) -> Callable[[Callable[_Values, str]], CautionKind[_Values]]:
    """Makes an entry for what could overturn a pass. `summed` names the counts and lists that `merged` adds up."""
    return lambda wording: CautionKind(wording.__name__, True, _meaning(wording), wording, summed)


def caution(*summed: str) -> Callable[[Callable[_Values, str]], CautionKind[_Values]]:
    """Makes an entry for what cannot overturn a pass. `summed` is as for `open_point`."""
    return lambda wording: CautionKind(wording.__name__, False, _meaning(wording), wording, summed)


@cache
def kinds() -> Mapping[str, CautionKind[...]]:
    """The whole catalogue, by code."""
    found: dict[str, CautionKind[...]] = {}
    for area in pkgutil.iter_modules(catalogue.__path__):
        for entry in vars(import_module(f"{catalogue.__name__}.{area.name}")).values():
            if isinstance(entry, CautionKind) and found.setdefault(entry.code, entry) is not entry:
                raise TypeError(f"the catalogue has two cautions with the code {entry.code}")
    return found


def open_meanings() -> dict[str, str]:
    """What each code of an open point means: those of the catalogue, and the solver's warnings that are such points."""
    own = {code: kind.meaning for code, kind in kinds().items() if kind.is_open}
    return own | {code: keyjoint.WARNINGS[code] for code in keyjoint.OPEN_WARNINGS}


def merged(cautions: Iterable[Caution]) -> list[Caution]:
    """One caution for those that differ only in their joints and their summed values, in the order first met."""
    kept: dict[str, Caution] = {}
    for each in cautions:
        summed = () if each.is_carried else kinds()[each.code].summed
        key = repr((each.code, each.is_carried, [value for name, value in each.values.items() if name not in summed]))
        kept[key] = _joined(kept[key], each, summed) if key in kept else each
    return list(kept.values())


def _joined(first: Caution, second: Caution, summed: tuple[str, ...]) -> Caution:
    from keyjoint_schedule.cautions.joints import union

    sums = {name: first.values[name] + second.values[name] for name in summed}
    sums = {name: list(dict.fromkeys(value)) if isinstance(value, list) else value for name, value in sums.items()}
    joints = None if first.joints is None or second.joints is None else union(first.joints, second.joints)
    return replace(first, values={**first.values, **sums}, joints=joints)


def _meaning(wording: Callable[..., str]) -> str:
    return " ".join((wording.__doc__ or "").split())


def _plain(value: Any) -> Any:
    """The value as JSON and both databases can hold it."""
    if isinstance(value, str):
        return storable(value)
    if isinstance(value, Mapping):
        return {_plain(key): _plain(each) for key, each in value.items()}
    if isinstance(value, Iterable):
        return [_plain(each) for each in value]
    return value.item() if hasattr(value, "item") else value
