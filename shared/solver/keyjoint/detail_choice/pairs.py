"""Every joint with every detail. Chunks are judged apart, as long as a joint's load cases stay in one."""

import io
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from keyjoint.arrays import Flags, Floats, Integers
from keyjoint.columns import COLUMNS
from keyjoint.detail_choice.details import Detail, nearest_of, require_details
from keyjoint.detail_choice.limits import Limits
from keyjoint.detail_choice.quantities import QUANTITIES
from keyjoint.detail_choice.replacing import comparable, spellings, with_detail, without_earlier_bars
from keyjoint.errors import InputError
from keyjoint.inputs.by_type import read_joints
from keyjoint.inputs.tables import Table
from keyjoint.joint_types.weakest_link import trial_utilisation
from keyjoint.judging.governing_cases import first_rows
from keyjoint.options import Options

NAMED_BY = ("id", "guid", "storey")


@dataclass(frozen=True)
class Pairs:
    """`joint` has a place for each row. The other arrays have one for each joint, and then for each detail or tie."""

    joint: Integers
    index: Integers  # of the joint's first row
    has_load: Flags
    utilisation: Floats  # the worst of its load cases: infinite with no strength, NaN if one is invalid
    amounts: NDArray[np.float32]  # lastly, for each of QUANTITIES
    names: NDArray[np.str_]  # for each of NAMED_BY
    groups: NDArray[np.str_]  # the joint's label
    own_values: NDArray[np.str_]  # what the column is under a detail that doesn't set it
    lacks_bars: Flags = field(default_factory=lambda: np.array(False))  # and so may not be chosen; one flag fits all

    def __post_init__(self) -> None:
        object.__setattr__(self, "lacks_bars", np.broadcast_to(self.lacks_bars, self.utilisation.shape))

    @classmethod
    def of_chunks(cls, chunks: Sequence[Self]) -> Self:
        """Rows and joints follow each other, chunk after chunk."""
        whole = {name: np.concatenate([getattr(chunk, name) for chunk in chunks]) for name in vars(chunks[0])}
        counts = [len(chunk.index) for chunk in chunks]
        whole["joint"] += np.repeat(np.cumsum(counts) - counts, [len(chunk.joint) for chunk in chunks])
        return cls(**whole)

    def packed(self) -> bytes:
        buffer = io.BytesIO()
        np.savez_compressed(buffer, **vars(self))
        return buffer.getvalue()

    @classmethod
    def unpacked(cls, data: bytes) -> Self:
        with np.load(io.BytesIO(data), allow_pickle=False) as arrays:
            return cls(**arrays)


def require_designable(columns: Collection[str], details: Sequence[Detail], limits: Limits, options: Options) -> None:
    """Raises InputError for what is wrong whatever the joints are. `columns` are the schedule's."""
    require_details(details, options)
    labels = [name for name in columns if name not in COLUMNS or COLUMNS[name].role == "label"]
    for column, label in limits.ties:
        if label not in labels:
            raise InputError(
                f"same is {column}={label}, but the schedule has no label {label!r}: {nearest_of(label, labels)}"
            )


def judge_pairs(
    table: Table,
    index: Integers,
    details: Sequence[Detail],
    limits: Limits,
    options: Options,
    problems: Mapping[int, str] | None = None,
) -> Pairs:
    """`index` numbers the rows within the whole schedule. `problems` are a reader's, as for a check."""
    count = len(index)
    table = table | without_earlier_bars(table, details)
    own = read_joints(table, count, options)
    joint, has_load = own.joint_numbers(), np.full(count, False)
    for group in own.groups:
        has_load[group.rows] = group.joints.has_load
    first = first_rows(joint)
    utilisation = np.zeros((len(first), len(details)))
    amounts = np.zeros((*utilisation.shape, len(QUANTITIES)), dtype=np.float32)
    lacks_bars = np.full(utilisation.shape, False)
    for place, detail in enumerate(details):
        used, quantities, is_plain = _try_detail(with_detail(table, count, detail), count, options, problems)
        with np.errstate(invalid="ignore"):
            np.maximum.at(utilisation[:, place], joint, used)
        amounts[:, place], lacks_bars[:, place] = quantities[first], is_plain[first] & (not limits.plain_keys)

    def cells(name: str) -> list[Any]:
        return table[name][first].tolist() if name in table else [None] * len(first)

    def texts(columns: list[list[str]]) -> NDArray[np.str_]:
        return np.array(columns, dtype=np.str_).reshape(len(columns), len(first)).T

    def labels(names: Sequence[str]) -> NDArray[np.str_]:
        return texts([["" if cell is None else str(cell).strip()[:200] for cell in cells(name)] for name in names])

    own_values = [list(map(tied_value, zip(*map(cells, spellings(column)), strict=True))) for column, _ in limits.ties]
    return Pairs(
        joint=joint,
        index=index[first],
        has_load=np.bincount(joint, has_load, len(first)) > 0,
        utilisation=utilisation,
        amounts=amounts,
        names=labels(NAMED_BY),
        groups=labels([label for _, label in limits.ties]),
        own_values=texts(own_values),
        lacks_bars=lacks_bars,
    )


def _try_detail(
    table: Table, count: int, options: Options, problems: Mapping[int, str] | None
) -> tuple[Floats, Floats, Flags]:
    """Each row's utilisation, which is NaN if it is invalid, its quantities, and whether it lacks bars."""
    read = read_joints(table, count, options, problems)
    used, quantities, is_valid = np.full(count, np.nan), np.zeros((count, len(QUANTITIES))), read.is_valid
    lacks_bars = np.full(count, False)
    for group in read.groups:
        for rows, joints in group.blocks(is_valid):
            used[rows] = trial_utilisation(group.joint_type, joints, group.options)
            quantities[rows] = group.joint_type.quantities(joints)
            lacks_bars[rows] = group.joint_type.lacks_bars(group.joint_type.as_counted(joints))
    return used, quantities, lacks_bars


def tied_value(cells: Sequence[Any]) -> str:
    """One text for a quantity, from its cell in each of its spellings."""
    return "|".join(comparable(cell)[:200] for cell in cells)
