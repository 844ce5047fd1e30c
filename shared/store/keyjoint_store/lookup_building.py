"""Making a job's lookup arrays from its digests, which come a few at a time. No step holds more than one array."""

import io
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from functools import partial
from itertools import pairwise
from typing import IO, Self, TypeAlias

import numpy as np
import polars as pl
from numpy.typing import DTypeLike

from keyjoint.judging.verdicts import NO_STRENGTH_SEVERITY
from keyjoint_checking.results import severity
from keyjoint_schedule.cells.guids import global_ids
from keyjoint_schedule.pieces.spill import Spill
from keyjoint_schedule.rules.cells import texts
from keyjoint_schedule.schedule import OPEN_POINTS
from keyjoint_store import files
from keyjoint_store.label_codes import LabelCoder
from keyjoint_store.lookup_files import BLOCK, CHUNK, PREFIX, START, STEPS, Array, as_steps, has_start, write_header
from keyjoint_store.selection import LABEL_FILTERS

# Each call is a pass over the job, with these columns and `chunk`. Rows may come in any order.
Digests: TypeAlias = Callable[[list[str]], Iterable[pl.DataFrame]]

_MARKS = ("id", "guid")
_SORTED_AT_ONCE = 250_000
_SAMPLED = 500


class LookupBuilder:
    """`contents` are the files to store. They are gone when the builder is closed."""

    def __init__(self, digests: Digests, total: int) -> None:
        self._digests, self._total, self._open = digests, total, ExitStack()
        self.contents: dict[str, IO[bytes]] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._open.close()

    def add(self, part: str) -> None:
        PARTS[part](self)
        for file in self.contents.values():
            file.seek(0)

    def _add_utilisation(self) -> None:
        with Spill() as kept:
            for number, rows in enumerate(self._digests(["index", "verdict", "utilisation"])):
                kept.add(number, rows.select("index", "utilisation", severity()))
            self._add_orders("utilisation", self._gathered(kept, pl.col("severity"), np.float64))
            # A joint with no strength has no utilisation to show, yet it is over any limit.
            shown = pl.when(pl.col("severity") == NO_STRENGTH_SEVERITY).then(np.inf).otherwise("utilisation")
            used = self._gathered(kept, shown, np.float64)
        self._write("utilisation", used.dtype, [used])
        self._write(STEPS, np.uint16, map(as_steps, _in_blocks(used)))

    def _add_strength(self) -> None:
        strength = self._gathered(self._digests(["index", "strength_kn"]), pl.col("strength_kn"), np.float64)
        self._add_orders("strength_kn", strength)

    def _add_labels(self) -> None:
        names = [name for name in (*LABEL_FILTERS, "warnings", OPEN_POINTS, "checked_as") if name not in _MARKS]
        arrays = {"joint_index": np.empty(self._total, np.uint32), "governing_case": np.empty(self._total, np.bool_)}
        chunk = np.zeros(self._total, dtype=np.uint8)
        with ExitStack() as spills:
            coders = {name: spills.enter_context(LabelCoder()) for name in names}
            for rows in self._digests(["index", *names, *arrays]):
                places = rows["index"].to_numpy() - 1
                for name, array in arrays.items():
                    array[places] = rows[name].to_numpy()
                numbers = rows[CHUNK].to_numpy()
                chunk = chunk.astype(np.promote_types(chunk.dtype, np.min_scalar_type(numbers.max())), copy=False)
                chunk[places] = numbers
                for name, coder in coders.items():
                    coder.add(places, texts(rows, name) if name not in rows.columns else rows[name])
            arrays[CHUNK] = chunk
            while arrays:
                name, array = arrays.popitem()
                self._write(name, array.dtype, [array])
            del array, chunk
            for name, coder in coders.items():
                self._add_codes(name, coder)

    def _add_marks(self) -> None:
        with LabelCoder() as ids, LabelCoder() as guids:
            for rows in self._digests(["index", *_MARKS]):
                places = rows["index"].to_numpy() - 1
                ids.add(places, rows["id"])
                guids.add(places, global_ids(rows["guid"]) if rows["guid"].count() else rows["guid"])
            self._add_codes("id", ids)
            self._add_codes("guid", guids)

    def _add_codes(self, name: str, coder: LabelCoder) -> None:
        """Many labels go into several files, which follow each other in order."""
        for number, labels in enumerate(coder.sorted_labels()):
            self._new_file(f"{name}.labels" + (f".{number}" if number else "")).write(
                files.packed(labels.to_frame(name))
            )
        codes = coder.codes(self._total)
        self._write(f"{name}.codes", codes.dtype, [codes])

    def _add_orders(self, name: str, values: Array) -> None:
        """Rows with no value come last both ways, and equals keep their order. Spoils `values`."""
        for sign in ("", "-"):
            order = self._write(f"order.{sign}{name}", np.uint32, _ascending_places(values))
            if has_start(self._total):
                order.seek(-4 * self._total, io.SEEK_END)
                np.save(self._new_file(f"order.{sign}{name}{START}"), np.frombuffer(order.read(4 * BLOCK), np.uint32))
            np.negative(values, out=values)

    def _gathered(self, batches: Iterable[pl.DataFrame], value: pl.Expr, dtype: DTypeLike) -> Array:
        array = np.empty(self._total, dtype)
        for rows in batches:
            array[rows["index"].to_numpy() - 1] = rows.select(value).to_series().to_numpy()
        return array

    def _write(self, name: str, dtype: DTypeLike, parts: Iterable[Array]) -> IO[bytes]:
        file = self._new_file(name)
        write_header(file, dtype, self._total)
        for part in parts:
            file.write(np.ascontiguousarray(part, dtype).data)
        return file

    def _new_file(self, name: str) -> IO[bytes]:
        file = self._open.enter_context(tempfile.SpooledTemporaryFile(BLOCK, prefix="keyjoint-"))  # noqa: SIM115
        self.contents[PREFIX + name] = file
        return file


PARTS: dict[str, Callable[[LookupBuilder], None]] = {
    "labels": LookupBuilder._add_labels,
    "utilisation": LookupBuilder._add_utilisation,
    "marks": LookupBuilder._add_marks,
    "strength": LookupBuilder._add_strength,
}


def build(digest: pl.DataFrame) -> dict[str, bytes]:
    """The files to store, from the digest of all results. Without the chunks' numbers, no copies of rows are used."""
    with LookupBuilder(lambda _: [digest.with_columns(chunk=0)], digest.height) as builder:
        for part in PARTS:
            builder.add(part)
        return {name: file.read() for name, file in builder.contents.items() if name != PREFIX + CHUNK}


def _in_blocks(values: Array) -> Iterator[Array]:
    return (values[start : start + BLOCK] for start in range(0, len(values), BLOCK))


def _ascending_places(values: Array) -> Iterator[Array]:
    """A range of values at a time, so that sorting needs little memory. NaN comes last."""
    sample = np.sort(values[::_SAMPLED])
    bounds = np.unique(sample[~np.isnan(sample)][_SORTED_AT_ONCE // _SAMPLED :: _SORTED_AT_ONCE // _SAMPLED])

    def places(test: Callable[[Array], Array]) -> Iterator[Array]:
        return (np.flatnonzero(test(block)) + number * BLOCK for number, block in enumerate(_in_blocks(values)))

    def between(low: float, high: float) -> Array:
        found = np.concatenate(list(places(lambda block: (block > low) & (block < high))))
        order = pl.DataFrame({"value": values[found]}).select(pl.arg_sort_by("value", maintain_order=True))
        return found[order.to_series().to_numpy()]

    # A bound's own value needs no sorting, however many rows have it.
    yield from places(np.isneginf)
    for low, high in pairwise(np.unique([-np.inf, *bounds, np.inf])):
        yield between(low, high)
        yield from places(partial(np.equal, high))
    yield from places(np.isnan)
