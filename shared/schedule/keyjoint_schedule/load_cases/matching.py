"""Which joints each row of forces fits."""

import polars as pl

from keyjoint.columns import COLUMNS
from keyjoint.inputs.words import word_meaning
from keyjoint_schedule.cells.guids import global_ids
from keyjoint_schedule.load_cases import working_columns as working
from keyjoint_schedule.load_cases.join_account import JoinPlan
from keyjoint_schedule.load_cases.model_marks import model_marks
from keyjoint_schedule.sources.grid import many_rows

_ANY_END = ""
_MATCH = {"place": pl.UInt32, "joint": pl.Int64, "last": pl.Int64, "count": pl.UInt32, "end": pl.String}


def matched(joints: pl.DataFrame, first_rows: pl.Series, forces: pl.DataFrame, plan: JoinPlan) -> pl.DataFrame:
    """A row for each force row and each joint that it serves, in the forces' order.

    One force row serves several joints where they lie at other ends or on other storeys, or name the same `member`.
    Joints that nothing tells apart share a row, with their `count`, the first `joint` and the `last`.
    """
    own_mark = pl.struct(working.optional(joints, name).alias(name) for name in ("id", "guid"))
    candidates = join_keys(joints, plan.keys).with_columns(
        joints.select(
            level=working.optional(joints, "storey"),
            sharer=pl.when(working.optional(joints, "member").is_not_null()).then(own_mark),
        )
    )
    candidates = candidates.with_columns(end=_ends(joints))[first_rows].with_columns(joint=first_rows)
    parts = [pl.DataFrame(schema=_MATCH)]
    numbered = comparable(forces, plan.keys).with_row_index("place")
    for filled, rows in numbered.group_by(pl.col(key).is_not_null().alias(f"has {key}") for key in plan.keys):
        on = [key for key, is_filled in zip(plan.keys, filled, strict=True) if is_filled]
        # A storey alone names a joint only in a table that has nothing else.
        if on and (on != ["storey"] or on == plan.keys):
            parts.append(_fitting(rows, candidates, on, plan))
            if plan.has_joints_on_any_storey and "storey" in on:
                on.remove("storey")
                parts.append(_fitting(rows, candidates.filter(pl.col("storey").is_null()), on, plan))
    fitted = pl.concat(parts, how="diagonal_relaxed")
    strays = numbered.select("place").join(fitted, on="place", how="anti")
    matches = _at_their_ends(pl.concat([fitted, strays], how="diagonal").sort("place", "joint"), forces)
    is_unclear = (pl.col("count") > 1).fill_null(False)
    return matches.filter(~is_unclear | pl.when(is_unclear).then("place").is_first_distinct())


def join_keys(joints: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
    """A schedule's labels, as a table of forces has them."""
    return comparable(joints.with_columns(id=model_marks(joints)), keys)


def comparable(frame: pl.DataFrame, columns: list[str]) -> pl.DataFrame:
    """As the solver tells joints apart: by what a cell means, where that is cheap to see."""

    def plain(cells: pl.Series) -> pl.Series:
        if cells.name == "guid":
            return global_ids(cells)
        column = COLUMNS[cells.name]
        if cells.dtype == pl.String and column.role == "design" and not column.is_numeric:
            texts = cells.drop_nulls().unique()
            cells = cells.replace(texts, texts.str.to_lowercase().str.replace_all(r"\s", ""))
        is_alike = column.default is not None and (cells.dtype == pl.String) == isinstance(column.default, str)
        return cells.fill_null(column.default) if is_alike else cells

    return pl.DataFrame([plain(frame[column]) for column in columns])


def _fitting(rows: pl.DataFrame, candidates: pl.DataFrame, on: list[str], plan: JoinPlan) -> pl.DataFrame:
    joint = pl.col("joint")
    served = candidates.group_by(*on, "end", "level", "sharer").agg(joint.min(), last=joint.max(), count=pl.len())
    if plan.limits and served.height * rows.height > plan.limits.max_rows:
        count = rows.join(served.group_by(on).len(), on=on)["len"].cast(pl.Int64).sum()
        if count > 2 * plan.limits.max_rows:  # a row is counted at both ends, and may be kept at one
            raise many_rows(f"{plan.name}, once joined to each joint that shares a member,", int(count), plan.limits)
    return rows.join(served, on=on).select(list(_MATCH))


def _ends(joints: pl.DataFrame) -> pl.Series:
    """A word that is no end makes its row invalid later, and takes every station until then."""
    cells = joints.select(working.optional(joints, "member_end")).to_series()
    ends = {text: word_meaning("member_end", text) or _ANY_END for text in cells.drop_nulls().unique()}
    return cells.replace_strict(ends, default=_ANY_END, return_dtype=pl.String)


def _at_their_ends(matches: pl.DataFrame, forces: pl.DataFrame) -> pl.DataFrame:
    """A force row whose station is not known counts at both ends."""
    station = forces.select(working.optional(forces, working.END)).to_series().gather(matches["place"])
    end = matches["end"].fill_null(_ANY_END)
    return matches.filter((end == _ANY_END) | (station == end).fill_null(True))
