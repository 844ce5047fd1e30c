"""The joints that a caution concerns, as a frame of their labels."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
import polars as pl

from keyjoint.arrays import Flags
from keyjoint_schedule.cells.guids import global_ids
from keyjoint_schedule.cells.spelling import shortened
from keyjoint_schedule.rules import ELEMENT_LABELS
from keyjoint_schedule.schedule import ROW

NAMING = ("id", "guid", "storey")
# With those that the `where` of an acceptance may ask for.
LABELS = (*NAMING, "kind", *ELEMENT_LABELS.values())
MOST_NAMED = 200
_SHOWN = dict.fromkeys(NAMING, pl.String()) | {ROW: pl.Int64()}
_MEMBER, _PLACE = "member", "place"

# `joint_count`, and in `joints` the first few, each with its id, guid, storey and row.
NamedJoints: TypeAlias = dict[str, Any]


def labels_of(rows: pl.DataFrame) -> pl.DataFrame:
    """A row for each different set of labels. A joint with neither mark nor guid is known by its `row`."""
    texts = [_column(rows, name, pl.String()) for name in LABELS]
    is_unnamed = pl.col("id").is_null() & pl.col("guid").is_null()
    labels = pl.DataFrame([*texts, _column(rows, ROW, pl.Int64())]).with_columns(pl.when(is_unnamed).then(ROW))
    return labels.unique(maintain_order=True)


def union(first: pl.DataFrame, second: pl.DataFrame) -> pl.DataFrame:
    return pl.concat([first, second]).unique(maintain_order=True)


def _column(rows: pl.DataFrame, name: str, kind: pl.DataType) -> pl.Series:
    return rows[name].cast(kind) if name in rows.columns else pl.Series(name, dtype=kind).clear(rows.height)


def named(joints: pl.DataFrame) -> NamedJoints:
    """Their count, and the first few as JSON has them."""
    first = pl.DataFrame([_column(joints.head(MOST_NAMED), name, kind) for name, kind in _SHOWN.items()])
    return {"joint_count": joints.height, "joints": first.to_dicts()}


def in_words(joints: Sequence[Mapping[str, Any]], count: int, most: int) -> str:
    """The names of the first `most` of `count` joints."""
    names = [
        shortened(joint["name"])
        if joint.get("name")
        else shortened(joint["id"] or joint["guid"] or f"row {joint['row']}")
        + (f" ({shortened(joint['storey'])})" if joint["storey"] else "")
        for joint in joints[:most]
    ]
    more = count - len(names)
    return ", ".join(names) + (f" and {more:,} more" if more else "")


def found_in(rows: pl.DataFrame, joints: pl.DataFrame) -> tuple[Flags, Flags]:
    """Which rows belong to one of the joints, and which of the joints have a row.

    A joint is matched by the labels that it fills, as forces are. Its mark may be that of the rows' `member`.
    """
    is_concerned, has_row = np.zeros(rows.height, dtype=np.bool_), np.zeros(joints.height, dtype=np.bool_)
    usable = [name for name in (*NAMING, ROW) if name in rows.columns and rows[name].count()]
    own = [_keys(rows, usable)]
    if _MEMBER in rows.columns and "id" in usable:
        own.append(_keys(rows.with_columns(id=_MEMBER), usable))
    is_filled = [pl.col(name).is_not_null().alias(f"has {name}") for name in (*NAMING, ROW)]
    for pattern, group in _keys(joints, (*NAMING, ROW)).group_by(is_filled):
        keys = [name for name, is_given in zip((*NAMING, ROW), pattern, strict=True) if is_given and name in usable]
        if not keys:  # nothing tells which joints these are, so they may be any
            is_concerned[:], has_row[group[_PLACE].to_numpy()] = True, True
        for each in own if keys else ():
            is_concerned[each.join(group, on=keys, how="semi")[_PLACE].to_numpy()] = True
            has_row[group.join(each, on=keys, how="semi")[_PLACE].to_numpy()] = True
    return is_concerned, has_row


def _keys(rows: pl.DataFrame, names: Sequence[str]) -> pl.DataFrame:
    cells = [global_ids(rows[name]) if name == "guid" and rows[name].count() else rows[name] for name in names]
    return pl.DataFrame([*cells, pl.int_range(rows.height, eager=True).alias(_PLACE)])
