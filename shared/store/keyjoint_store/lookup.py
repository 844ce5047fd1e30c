"""Filtering and sorting a finished job's results.

Results never change, so each job gets a few compact arrays, once. They serve any mix of filters and order, where SQL
would need an index for each mix, kept up on every insert. The rows themselves are then fetched by primary key.
"""

import threading
from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from functools import partial
from typing import TypeAlias

import numpy as np
import polars as pl
import sqlalchemy as sa
from cachetools import LRUCache

from keyjoint.joint_types import DEFAULT_TYPE
from keyjoint.letters import folded
from keyjoint_checking.results import WARNING_SEPARATOR
from keyjoint_schedule.cells.guids import global_id
from keyjoint_schedule.schedule import OPEN_POINTS
from keyjoint_store import files, lookup_files
from keyjoint_store.database import Database
from keyjoint_store.lookup_building import build
from keyjoint_store.lookup_files import BLOCK, NO_STEP, PREFIX, STEPS, Array, exact_step
from keyjoint_store.selection import LABEL_FILTERS, NUMBER_SORTS, Selection
from keyjoint_store.tables import results

__all__ = ["Array", "Lookup", "build"]

# The array that a filter goes by, and what tells which of its elements meet the filter.
_Test: TypeAlias = tuple[str, Callable[[Array], Array]]

_CACHED_BYTES, _LEAST_BYTES = 32 * 2**20, 2**16
_FIRST_PAGES = 1_000  # results
_PLACE_BITS = 32
_ROWS_IN_A_QUERY = 200_000


class Lookup:
    """Keeps the selections that were used last."""

    def __init__(self, database: Database) -> None:
        self._database, self._lock = database, threading.Lock()
        self._cache = LRUCache[Hashable, Array](_CACHED_BYTES, _weight)

    def indexes(self, job_id: str, total: int, selection: Selection) -> Array:
        """The `index` of each selected result, in order."""
        return self._cached((job_id, selection), lambda: self._first(job_id, total, selection, total))

    def page(self, job_id: str, total: int, selection: Selection, start: int, stop: int) -> tuple[Array, int]:
        """That slice of `indexes`, and their count. The first pages are found without putting the rest in order."""
        if stop > _FIRST_PAGES:
            indexes = self.indexes(job_id, total, selection)
            return indexes[start:stop], len(indexes)
        first = self._cached((job_id, selection, "first"), lambda: self._first(job_id, total, selection, _FIRST_PAGES))
        return first[start:stop], int(np.count_nonzero(self._kept(job_id, total, selection)))

    def _first(self, job_id: str, total: int, selection: Selection, most: int) -> Array:
        keep = self._kept(job_id, total, selection)
        found, filled = np.empty(min(most, int(np.count_nonzero(keep))), dtype=np.uint32), 0
        for places in self._in_order(job_id, keep, selection.sort, len(found)) if len(found) else ():
            taken = places[: len(found) - filled]
            found[filled : filled + len(taken)] = taken + 1
            if (filled := filled + len(taken)) == len(found):
                break
        return found

    def _in_order(self, job_id: str, keep: Array, sort: str, wanted: int) -> Iterator[Array]:
        """The places of the kept results, of which at least the first `wanted` are given."""
        name, step = sort.removeprefix("-"), -1 if sort.startswith("-") else 1
        if name in NUMBER_SORTS:
            for order in lookup_files.blocks_of_order(self._database, job_id, f"order.{sort}", len(keep)):
                yield order.compress(keep.take(order))
        elif name in ("index", "row"):
            for start in range(0, len(keep), BLOCK)[::step]:
                yield (start + np.flatnonzero(keep[start : start + BLOCK]))[::step]
        else:
            ranks = self._lowest_ranks(job_id, f"{name}.codes", keep, step < 0, wanted)
            for start in range(0, len(ranks), BLOCK):
                yield ranks[start : start + BLOCK].astype(np.uint32)

    def _lowest_ranks(self, job_id: str, name: str, keep: Array, is_descending: bool, wanted: int) -> Array:
        """Sorted numbers that each hold a label's code, and under it the result's place."""
        ranks, filled, start, bound = np.empty(wanted + BLOCK, dtype=np.uint64), 0, 0, None
        for block in self._blocks(job_id, name):
            codes, is_kept = ~block if is_descending else block, keep[start : start + len(block)]
            places = np.flatnonzero(is_kept if bound is None else is_kept & (codes < bound))
            ranks[filled : filled + len(places)] = codes[places].astype(np.uint64) << _PLACE_BITS
            ranks[filled : filled + len(places)] += (start + places).astype(np.uint64)
            filled, start = filled + len(places), start + len(block)
            if filled > wanted:
                ranks[:filled].partition(wanted - 1)
                filled, bound = wanted, int(ranks[wanted - 1]) >> _PLACE_BITS
        ranks[:filled].sort()
        return ranks[:filled]

    def _kept(self, job_id: str, total: int, selection: Selection) -> Array:
        def meeting_all() -> Array:
            keep = np.ones(total, dtype=np.bool_)
            for name, test in self._tests(job_id, selection):
                start = 0
                for block in self._blocks(job_id, name):
                    keep[start : start + len(block)] &= test(block)
                    start += len(block)
            return keep & self._with_detail(job_id, total, selection.detail) if selection.detail else keep

        return self._cached((job_id, replace(selection, sort="index"), "kept"), meeting_all)

    def _tests(self, job_id: str, selection: Selection) -> Iterator[_Test]:
        for name in LABEL_FILTERS:
            if values := getattr(selection, name):
                wanted = [global_id(value) for value in values] if name == "guid" else list(values)
                yield self._label_test(job_id, name, partial(pl.Series.is_in, other=wanted))
        if selection.id_contains:
            yield self._label_test(job_id, "id", partial(_has_any_part, wanted=selection.id_contains))
        if selection.warning:
            yield self._label_test(job_id, "warnings", partial(_has_any_code, wanted=selection.warning))
        if selection.open_point and files.names(self._database, job_id, PREFIX + OPEN_POINTS):
            yield self._label_test(job_id, OPEN_POINTS, partial(_has_any_code, wanted=selection.open_point))
        elif selection.open_point:  # earlier releases marked no row
            yield "governing_case", np.zeros_like
        if selection.joint_type:
            yield self._type_test(job_id, selection.joint_type)
        if selection.min_utilisation is not None or selection.max_utilisation is not None:
            yield self._utilisation_test(job_id, selection.min_utilisation, selection.max_utilisation)
        if selection.joint_index is not None:
            yield "joint_index", lambda block: block == selection.joint_index
        if selection.governing:
            yield "governing_case", lambda block: block

    def _label_test(self, job_id: str, name: str, test: Callable[[pl.Series], pl.Series]) -> _Test:
        first = f"{PREFIX}{name}.labels"
        # A job that has been deleted has no names, and then fails on loading the first.
        shards = sorted(files.names(self._database, job_id, first) or [first], key=lambda shard: (len(shard), shard))
        labels = (files.load_frame(self._database, job_id, shard).to_series() for shard in shards)
        matches = np.concatenate([test(each).to_numpy() for each in labels])
        matching = np.flatnonzero(matches).tolist()
        return f"{name}.codes", (lambda block: block == matching[0]) if len(matching) == 1 else matches.take

    def _type_test(self, job_id: str, types: tuple[str, ...]) -> _Test:
        """The rows of earlier releases have no type, and were checked as the default."""
        takes_untyped = DEFAULT_TYPE.name in types
        if not files.names(self._database, job_id, f"{PREFIX}checked_as"):
            return "governing_case", np.ones_like if takes_untyped else np.zeros_like
        wanted = [*types, ""] if takes_untyped else list(types)
        return self._label_test(job_id, "checked_as", partial(pl.Series.is_in, other=wanted))

    def _with_detail(self, job_id: str, total: int, details: tuple[str, ...]) -> Array:
        """From the table, since the jobs of earlier releases have details, and no array of them."""
        index, has_it = results.c["index"], np.zeros(total, dtype=np.bool_)
        found = sa.select(index).where(results.c.job_id == job_id, sa.func.coalesce(results.c.detail, "").in_(details))
        for start in range(0, total, _ROWS_IN_A_QUERY):
            with self._database.reading() as connection:
                indexes = connection.scalars(found.where(index.between(start + 1, start + _ROWS_IN_A_QUERY)))
                has_it[np.fromiter(indexes, dtype=np.int64) - 1] = True
        return has_it

    def _utilisation_test(self, job_id: str, low: float | None, high: float | None) -> _Test:
        first, last = 0 if low is None else exact_step(low), NO_STEP - 1 if high is None else exact_step(high)
        if first is not None and last is not None and files.names(self._database, job_id, PREFIX + STEPS):
            return STEPS, lambda block: (block >= first) & (block <= last)
        least, most = -np.inf if low is None else low, np.inf if high is None else high
        return "utilisation", lambda block: (block >= least) & (block <= most)

    def _blocks(self, job_id: str, name: str) -> Iterator[Array]:
        return lookup_files.blocks(self._database, job_id, name)

    def _cached(self, key: Hashable, make: Callable[[], Array]) -> Array:
        with self._lock:
            found = self._cache.get(key)
        if found is None:
            found = make()
            with self._lock:
                self._cache[key] = found
        return found


def _has_any_code(labels: pl.Series, wanted: tuple[str, ...]) -> pl.Series:
    return pl.Series([not set(codes.split(WARNING_SEPARATOR)).isdisjoint(wanted) for codes in labels])


def _has_any_part(labels: pl.Series, wanted: tuple[str, ...]) -> pl.Series:
    """In any case, and with a Cyrillic letter for its Latin twin."""
    parts = [folded(part.strip()) for part in wanted]
    return pl.Series([any(part in text for part in parts) for text in map(folded, labels)], dtype=pl.Boolean)


def _weight(array: Array) -> int:
    """Even the smallest takes some room, and even the largest is kept until the next comes."""
    return min(max(array.nbytes, _LEAST_BYTES), _CACHED_BYTES)
