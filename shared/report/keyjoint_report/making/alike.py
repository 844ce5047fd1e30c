"""For the checker: all the joints, grouped where they are alike, worst first."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import polars as pl

from keyjoint.detail_choice.replacing import DETAIL, NEAREST
from keyjoint.joint_types import type_named
from keyjoint_report.making.gathering import DESIGN, Gathered

# What the joints of a group share. The first that gives few enough groups is taken.
_LIKENESSES = {
    "design, verdict, governing load case and utilisation": (DESIGN, "tone", "load_case", "rounded"),
    "design, verdict and failure mode": (DESIGN, "tone", "failure_mode"),
    "detail, joint type and verdict": (DETAIL, "checked_as", "tone"),
}
_MOST_GROUPS = 250


@dataclass(frozen=True)
class Group:
    worst: Mapping[str, Any]  # a row of `Gathered.joints`
    count: int
    least: float | None  # the lowest utilisation
    letter: str
    design: str
    marks: list[tuple[str, str | None]]  # the worst few, each with its storey

    def marks_in_words(self, most: int) -> list[str]:
        """Such as `L01: P1-A,` and `P1-B;`, in pieces that should not be broken."""
        by_storey: dict[str | None, list[str]] = {}
        for mark, storey in self.marks[:most]:
            by_storey.setdefault(storey, []).append(mark)
        pieces = []
        for storey, marks in sorted(by_storey.items(), key=lambda each: each[0] or ""):
            lead = "" if storey is None else f"{storey}: "
            pieces += [
                f"{'' if place else lead}{mark}{',' if place + 1 < len(marks) else ';'}"
                for place, mark in enumerate(marks)
            ]
        more = self.count - min(len(self.marks), most)
        return [*pieces[:-1], pieces[-1][:-1], *([f"and {more:,} more"] if more else [])]


@dataclass(frozen=True)
class Groups:
    groups: list[Group]
    note: str


def alike(found: Gathered, most_marks: int) -> Groups:
    """With about `most_marks` marks in all. A job of no more joints has every one named."""
    # No load, and a doubted pass, come after the failures and before every pass.
    is_sound = pl.col("tone").is_in(["pass", "open"])
    rank = pl.when(pl.col("severity") > 1).then(pl.col("severity") + 1).when(is_sound).then("severity").otherwise(1.5)
    joints = found.joints.with_columns(rounded=pl.col("utilisation").round(3))
    joints = joints.sort(rank.round(9), descending=True, maintain_order=True)
    few = (words for words, keys in _LIKENESSES.items() if joints.n_unique(keys) <= _MOST_GROUPS)
    shared = next(few, list(_LIKENESSES)[-1])
    count = joints.n_unique(_LIKENESSES[shared]) if joints.height else 0
    most = most_marks if joints.height <= most_marks else max(most_marks // count, 4)
    groups = joints.group_by(_LIKENESSES[shared], maintain_order=True).agg(
        worst=pl.struct(joints.columns).first(),
        count=pl.len(),
        least=pl.col("utilisation").min(),
        designs=pl.col(DESIGN).n_unique(),
        marks=pl.col("mark").head(most),
        storeys=pl.col("storey").head(most),
    )
    rows = groups.head(2 * _MOST_GROUPS).to_dicts()
    cells = found.cells_of(row["worst"][DESIGN] for row in rows)
    note = f"Joints are grouped where they have the same {shared}. Each group is shown at its worst joint."
    note += f" These are the worst {len(rows):,} of {count:,} groups." if len(rows) < count else ""
    return Groups([_group(row, cells[row["worst"][DESIGN]], found) for row in rows], note)


def _group(row: Mapping[str, Any], cells: Mapping[str, Any], found: Gathered) -> Group:
    worst = row["worst"]
    design = type_named(worst["checked_as"]).describe(cells) if row["designs"] == 1 else f"{row['designs']:,} designs"
    name = worst[DETAIL] or (worst[NEAREST] and f"no detail, nearest {worst[NEAREST]}")
    marks = list(zip(row["marks"], row["storeys"], strict=True))
    letter = found.letters.get(worst[DETAIL], "")
    return Group(worst, row["count"], row["least"], letter, f"{name}: {design}" if name else design, marks)
