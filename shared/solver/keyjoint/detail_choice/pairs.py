"""Every joint with every detail. Chunks are judged apart, as long as a joint's load cases stay in one."""

import io
import json
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from keyjoint.arrays import Flags, Floats, Integers, Objects, number_distinct, objects
from keyjoint.columns import COLUMNS
from keyjoint.detail_choice.details import Detail, require_details
from keyjoint.detail_choice.limits import Limits
from keyjoint.detail_choice.locks import held_details, locked_rows
from keyjoint.detail_choice.picking import Where, picked
from keyjoint.detail_choice.quantities import QUANTITIES
from keyjoint.detail_choice.refusing import nearest_of
from keyjoint.detail_choice.replacing import EARLIER, comparable, spellings, with_detail, without_earlier_bars
from keyjoint.errors import InputError
from keyjoint.inputs.by_type import read_joints
from keyjoint.inputs.tables import Table
from keyjoint.joint_types.weakest_link import trial_utilisation
from keyjoint.judging.governing_cases import first_rows
from keyjoint.options import Options

NAMED_BY = ("id", "guid", "storey")
_LONGEST_LABEL = 200
_TEXTS = "texts of "


def _for_all(value: object) -> Callable[[], Any]:
    return partial(np.array, value, object if isinstance(value, str) else None)


@dataclass(frozen=True)
class Pairs:
    """`joint` has a place for each row. The other arrays have one for each joint, and then for each detail or tie.

    A locked joint has its own utilisation and amounts in the place of every detail's. Missing text is empty.
    """

    joint: Integers
    index: Integers  # of the joint's first row
    has_load: Flags
    utilisation: Floats  # the worst of its load cases: infinite with no strength, NaN if one is invalid
    amounts: NDArray[np.float32]  # lastly, for each of QUANTITIES
    names: Objects  # for each of NAMED_BY
    groups: Objects  # the joint's label
    own_values: Objects  # what the column is under a detail that doesn't set it
    lacks_bars: Flags = field(default_factory=_for_all(False))  # and so may not be chosen
    is_meant: Flags = field(default_factory=_for_all(True))  # by the detail's where and its joint_type
    is_locked: Flags = field(default_factory=_for_all(False))
    needs_none: Flags = field(default_factory=_for_all(False))  # it passes with no detail, and has no use for one
    held: Objects = field(default_factory=_for_all(""))  # a locked joint's detail
    earlier: Objects = field(default_factory=_for_all(""))  # its detail in an earlier design
    kinds: Objects = field(default_factory=_for_all(""))

    def __post_init__(self) -> None:
        shapes = dict.fromkeys(("lacks_bars", "is_meant"), self.utilisation.shape)
        for name, shape in (
            shapes | dict.fromkeys(("is_locked", "needs_none", "held", "earlier", "kinds"), self.index.shape)
        ).items():
            object.__setattr__(self, name, np.broadcast_to(getattr(self, name), shape))

    @classmethod
    def of_chunks(cls, chunks: Iterable[Self]) -> Self:
        """Rows and joints follow each other, chunk after chunk. Chunks that come one by one are never held twice."""
        parts = [dict(vars(chunk)) for chunk in chunks]
        counts, rows = ([len(part[name]) for part in parts] for name in ("index", "joint"))
        whole = {}
        for name, first in list(parts[0].items()):
            shape = (sum(len(part[name]) for part in parts), *first.shape[1:])
            whole[name], end = np.empty(shape, object if first.dtype.kind == "U" else first.dtype), 0
            for part in parts:
                start, end = end, end + len(part[name])
                whole[name][start:end] = part.pop(name)
        whole["joint"] += np.repeat(np.cumsum(counts) - counts, rows)
        return cls(**whole)

    def packed(self) -> bytes:
        arrays = dict(vars(self))
        for name in (name for name, values in vars(self).items() if values.dtype == object):
            places, texts = number_distinct(arrays[name].ravel().tolist())
            arrays[name] = places.reshape(arrays[name].shape)
            arrays[_TEXTS + name] = np.frombuffer(json.dumps(texts).encode(), dtype=np.uint8)
        buffer = io.BytesIO()
        np.savez_compressed(buffer, **arrays)
        return buffer.getvalue()

    @classmethod
    def unpacked(cls, data: bytes) -> Self:
        with np.load(io.BytesIO(data), allow_pickle=False) as stored:
            arrays = dict(stored)
        for name in [name.removeprefix(_TEXTS) for name in arrays if name.startswith(_TEXTS)]:
            arrays[name] = objects(json.loads(arrays.pop(_TEXTS + name).tobytes()))[arrays[name]]
        return cls(**arrays)


def require_designable(
    columns: Collection[str],
    details: Sequence[Detail],
    limits: Limits,
    options: Options,
    kinds: Iterable[object] = (),
) -> None:
    """Raises InputError for what is wrong whatever the joints' strengths are. `columns` and `kinds` are theirs."""
    require_details(details, options)
    labels = [name for name in columns if name not in COLUMNS or COLUMNS[name].role == "label"]
    for column, label in limits.ties:
        if label not in labels:
            raise InputError(
                f"same is {column}={label}, but the schedule has no label {label!r}: {nearest_of(label, labels)}"
            )
    known = {text.casefold(): text for text in map(_label, kinds if limits.most_for_kinds else ()) if text}
    for kind in (kind for kind in limits.most_for_kinds if kind.casefold() not in known):
        advice = nearest_of(kind, known.values()) if known else "give the schedule the column kind"
        raise InputError(f"max_details is given for {kind!r}, but no joint is of that kind: {advice}")


def judge_pairs(
    table: Table,
    index: Integers,
    details: Sequence[Detail],
    limits: Limits,
    options: Options,
    problems: Mapping[int, str] | None = None,
    picks: Callable[[Where], Flags] | None = None,
    checkpoint: Callable[[], object] = lambda: None,
) -> Pairs:
    """`index` numbers the rows within the whole schedule. `problems` are a reader's, as for a check.

    `picks` gives the rows that a detail's `where` picks. `checkpoint` is called for each detail, and may raise.
    """
    count, problems = len(index), problems or {}
    is_locked = locked_rows(table, count)
    if is_locked.any():  # one locked load case locks its joint
        joint = read_joints(table, count, options).joint_numbers()
        is_locked = np.isin(joint, joint[is_locked])
    table = table | without_earlier_bars(table, details, is_locked)
    own = read_joints(table, count, options)
    joint = number_distinct((2 * own.joint_numbers() + is_locked).tolist())[0]
    has_load, checked_as = np.full(count, False), np.full(count, "", dtype=object)
    needs_detail = np.full(count, False)
    for group in own.groups:
        has_load[group.rows], checked_as[group.rows] = group.joints.has_load, group.joint_type.name
        needs_detail[group.rows] |= group.joint_type.needs_detail(group.joints)
    first = first_rows(joint)
    shape = (len(first), len(details))
    utilisation, amounts = np.full(shape, np.nan), np.zeros((*shape, len(QUANTITIES)), dtype=np.float32)
    lacks_bars, is_meant = np.full(shape, False), np.full(shape, False)

    def judge(rows: _Rows, detail: Detail | None, place: int | slice) -> None:
        used, quantities, is_plain = rows.tried(detail, options)
        column = (slice(None), None) if detail is None else slice(None)
        utilisation[rows.joints, place], amounts[rows.joints, place] = used[column], quantities[column]
        if detail is not None:
            lacks_bars[rows.joints, place], is_meant[rows.joints, place] = is_plain & (not limits.plain_keys), True

    picks, scope, rows = picks or partial(picked, table=table, count=count), None, None
    for place, detail in enumerate(details):
        checkpoint()
        if scope != (scope := (detail.where, detail.joint_type)):
            fits = picks(detail.where) & ~is_locked & ((checked_as == detail.joint_type) | (not detail.joint_type))
            rows = _Rows(table, joint, ~np.isin(joint, joint[~fits]), problems) if fits.any() else None
        if rows is not None and len(rows.joints):
            judge(rows, detail, place)
    held = np.full(len(first), "", dtype=object)
    if is_locked.any():
        judge(_Rows(table, joint, is_locked, problems), None, slice(None))
        held[is_locked[first]] = held_details(table, first[is_locked[first]], details)
        needs_detail |= is_locked & ((held != "") | (amounts[:, 0, QUANTITIES.index("steel_mm2")] > 0))[joint]
    needs_none = np.full(len(first), False)
    if (is_idle := ~np.isin(joint, joint[needs_detail]) & np.isin(joint, joint[has_load])).any():
        bare = _Rows(table | without_earlier_bars(table, details, ~is_idle, COLUMNS), joint, is_idle, problems)
        needs_none[bare.joints] = bare.tried(None, options)[0] <= limits.max_utilisation

    def cells(name: str) -> list[Any]:
        return table[name][first].tolist() if name in table else [None] * len(first)

    def texts(columns: list[list[Any]], as_text: Callable[[Any], str]) -> Objects:
        """Equal texts are one object, which for a million joints saves much memory."""
        whole = np.empty((len(first), len(columns)), dtype=object)
        for place, (places, distinct) in enumerate(map(number_distinct, columns)):
            whole[:, place] = objects(list(map(as_text, distinct)))[places]
        return whole

    tied = [list(zip(*map(cells, spellings(column)), strict=True)) for column, _ in limits.ties]
    earlier, kinds = texts([cells(EARLIER), cells("kind")], _label).T
    return Pairs(
        joint=joint,
        index=index[first],
        has_load=np.bincount(joint, has_load, len(first)) > 0,
        utilisation=utilisation,
        amounts=amounts,
        names=texts(list(map(cells, NAMED_BY)), _label),
        groups=texts([cells(label) for _, label in limits.ties], _label),
        own_values=texts(tied, tied_value),
        lacks_bars=lacks_bars,
        is_meant=is_meant,
        is_locked=is_locked[first],
        needs_none=needs_none,
        held=held,
        earlier=earlier,
        kinds=kinds,
    )


class _Rows:
    """All the rows of some joints."""

    def __init__(self, table: Table, joint: Integers, is_among: Flags, problems: Mapping[int, str]) -> None:
        rows, places = np.flatnonzero(is_among), np.cumsum(is_among) - 1
        self._table = table if is_among.all() else {name: cells[rows] for name, cells in table.items()}
        self._problems = {int(places[row]): text for row, text in problems.items() if is_among[row]}
        self.joints, self._first, self._joint = np.unique(joint[rows], return_index=True, return_inverse=True)

    def tried(self, detail: Detail | None, options: Options) -> tuple[Floats, Floats, Flags]:
        """By joint: its utilisation, which is NaN if it is invalid, its quantities, and whether it lacks bars."""
        count = len(self._joint)
        table = self._table if detail is None else with_detail(self._table, count, detail)
        read = read_joints(table, count, options, self._problems)
        used, quantities, is_valid = np.full(count, np.nan), np.zeros((count, len(QUANTITIES))), read.is_valid
        lacks_bars, worst = np.full(count, False), np.zeros(len(self.joints))
        for group in read.groups:
            quantities[group.rows] = np.where(is_valid[group.rows, None], group.quantities(), 0)
            for rows, joints in group.blocks(is_valid):
                used[rows] = trial_utilisation(group.joint_type, joints, group.options)
                lacks_bars[rows] = group.joint_type.lacks_bars(group.joint_type.as_counted(joints))
        with np.errstate(invalid="ignore"):
            np.maximum.at(worst, self._joint, used)
        return worst, quantities[self._first], lacks_bars[self._first]


def tied_value(cells: Sequence[Any]) -> str:
    """One text for a quantity, from its cell in each of its spellings."""
    return "|".join(comparable(cell)[:_LONGEST_LABEL] for cell in cells)


def _label(cell: object) -> str:
    return "" if cell is None else str(cell).strip()[:_LONGEST_LABEL]
