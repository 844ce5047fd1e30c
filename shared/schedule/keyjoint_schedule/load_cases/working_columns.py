"""Columns that the steps hand to each other, and that no schedule keeps. A frame has only those that it needs."""

import re

import numpy as np
import polars as pl

from keyjoint_schedule.schedule import PROBLEM

SHEARS, MOMENT = ("shear_kn", "shear_horizontal_kn"), "moment_knm"
FORCES = ("compression_kn", *SHEARS, MOMENT)
FORCES_ROW = "forces_row"

_MARK = "\ue000"  # a private character, so that no user's header is taken for one of these
KIND = f"{_MARK}kind"
STEP = f"{_MARK}step"  # max or min of an envelope, or all for the larger in size
REPEAT = f"{_MARK}repeat"  # alike for the rows that repeat one case at one place
MODEL_MARK = f"{_MARK}model mark"  # under which the forces know a joint
IS_SPECTRUM = f"{_MARK}is spectrum"
STATION = f"{_MARK}station"
END = f"{_MARK}end"  # start, end or INNER; null where the table does not tell
IS_EXPORT = f"{_MARK}is export"
IS_PIER = f"{_MARK}is pier"
IS_MEMBERS_MOMENT = f"{_MARK}is member's moment"  # the moment is an export's, and only some joints take it
HAS_USED_MOMENT = f"{_MARK}has used moment"  # so that moment is no open point for this row
REMARK = f"{_MARK}remark"  # on how the forces were found, for load_sum
CASE = f"{_MARK}case"  # the place among the setup's cases of a row that is to be combined
IS_STANDING = f"{_MARK}is standing"  # the compression is the joint's own, not this load case's
JOINT = f"{_MARK}joint"
ORDER = f"{_MARK}order"

_CONCERN = f"{_MARK}concern "

INNER = "inner"
_FEW_NAMES, _LONGEST_NAME = 200, 300


class Kind:
    DESIGN = "design"  # of a user's own table that says nothing else
    COMBINATION = "combination"
    SERVICEABILITY = "serviceability"
    CASE = "case"
    DOUBTFUL = "doubtful"  # a load case that may hold design forces, as a nonlinear one often does
    UNTOLD = "untold"  # of an export that does not say


def other_bound(force: str) -> str:
    """The force may have its own value or this one, as in an envelope or after ±."""
    return f"{_MARK}other {force}"


def both_senses(force: str) -> str:
    """The force's sign tells nothing, so the row is to be checked with either."""
    return f"{_MARK}both senses {force}"


def is_reversed(force: str) -> str:
    """This is the row for the force's other sense."""
    return f"{_MARK}is reversed {force}"


def is_per_metre(force: str) -> str:
    return f"{_MARK}is per metre {force}"


def metres(force: str) -> str:
    """What a force for each metre has been multiplied by."""
    return f"{_MARK}metres {force}"


def terms(force: str) -> str:
    """The sum that gave the force, as text."""
    return f"{_MARK}terms {force}"


def concern(code: str) -> str:
    """The row's joints are among those that the caution with this code concerns."""
    return f"{_CONCERN}{code}"


BOTH_SENSES, IS_REVERSED = both_senses("shear_kn"), is_reversed("shear_kn")
_ALL = {KIND, STEP, IS_SPECTRUM, STATION, END, IS_EXPORT, IS_PIER, CASE, IS_STANDING, JOINT, ORDER}
_ALL |= {REPEAT, MODEL_MARK, IS_MEMBERS_MOMENT, HAS_USED_MOMENT, REMARK}
_ALL |= {
    name(force) for name in (other_bound, both_senses, is_reversed, is_per_metre, metres, terms) for force in FORCES
}


def among(frame: pl.DataFrame) -> list[str]:
    return [name for name in frame.columns if name in _ALL or name.startswith(_CONCERN)]


def is_private(name: str) -> bool:
    """One of these, or one that the setup's rules carry through."""
    return name.startswith(_MARK)


def forces_in(frame: pl.DataFrame) -> list[str]:
    return [force for force in FORCES if force in frame.columns]


def has(frame: pl.DataFrame, column: str) -> bool:
    return column in frame.columns and frame[column].null_count() < frame.height


def optional(frame: pl.DataFrame, column: str, dtype: type[pl.DataType] = pl.String) -> pl.Expr:
    """The column, or nulls."""
    return pl.col(column) if column in frame.columns else pl.repeat(None, pl.len(), dtype=dtype)


def flag(frame: pl.DataFrame, column: str) -> pl.Expr:
    return optional(frame, column, pl.Boolean).fill_null(False)


def number(frame: pl.DataFrame, column: str) -> pl.Expr:
    """Null for a cell that is empty, or no finite number."""
    value = optional(frame, column, pl.Float64).cast(pl.Float64, strict=False)
    return pl.when(value.is_finite()).then(value)


def has_moment(frame: pl.DataFrame) -> pl.Expr:
    """Whether each row has one other than 0. A cell that is no number may be one."""
    return optional(frame, MOMENT).is_not_null() & number(frame, MOMENT).ne_missing(0)


def says(cells: pl.Series, pattern: str) -> pl.Series:
    """Whether each cell has the pattern, in any case. A table repeats few names, so each is searched once."""
    names = cells.unique().drop_nulls() if pattern else cells.clear()
    if len(names) <= _FEW_NAMES:  # Polars would compile the pattern at each call, which doubles a small file's time
        search = re.compile(pattern.replace(r"\p{L}", r"[^\W\d_]"), re.IGNORECASE).search
        fitting = [name for name in names.to_list() if search(name[:_LONGEST_NAME])]
    else:
        fitting = names.filter(names.str.head(_LONGEST_NAME).str.contains(f"(?i){pattern}")).to_list()
    if not fitting:
        return pl.Series(np.zeros(len(cells), dtype=np.bool_))
    return cells.is_in(fitting).fill_null(False)


def marks(frame: pl.DataFrame, *others: str) -> pl.Expr:
    """Alike for the rows of one guid, id and storey that also agree in the other columns."""
    names = [name for name in ("guid", "id", "storey", *others) if name in frame.columns]
    return pl.struct(names) if names else pl.struct(optional(frame, "id"))


def with_problem(frame: pl.DataFrame, problem: pl.Expr) -> pl.DataFrame:
    """Adds a message to each row for which `problem` is not null."""
    return frame.with_columns(pl.concat_str(PROBLEM, problem, separator="; ", ignore_nulls=True).replace("", None))
