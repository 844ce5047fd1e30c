"""What changed between two revisions of a schedule, joint by joint."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import polars as pl

from keyjoint.columns import COLUMNS
from keyjoint.detail_choice.locks import LOCKED, is_lock
from keyjoint_checking.changed_inputs import DESIGN, FORCES, LOADS, Terms, changed_inputs
from keyjoint_checking.changed_inputs import Record as Record
from keyjoint_checking.results import UNREADABLE, as_records, is_numeric_input, severity
from keyjoint_schedule.cells.guids import global_ids
from keyjoint_schedule.rules.cells import is_locked

CHANGES = ("newly_failing", "newly_passing", "changed", "added", "removed")

Fetch: TypeAlias = Callable[[Sequence[int]], pl.DataFrame]

_LABELS = ("id", "guid", "storey", "kind")
_OUTCOME = ("index", "row", "load_case", "verdict", "utilisation", "strength_kn", "failure_mode", "detail", *FORCES)
_SEVERITY = "\ue000severity"
_LISTS = dict.fromkeys(("old", "new"), pl.List(pl.Int64))
# Marks may repeat, so of several candidates the unchanged are paired first, then those of the same design.
_MATCHES = [
    (needed, [*labels, *likeness])
    for needed, labels in (("guid", ("guid", "id")), ("id", ("id", "storey")))
    for likeness in (("design", "loads"), ("design",), ())
]


@dataclass(frozen=True)
class Comparison:
    """For each kind of change, the indexes of its joints' results: the lists `old` and `new`."""

    joints: dict[str, pl.DataFrame]
    unchanged: int
    locked_failing: pl.DataFrame = field(default_factory=lambda: pl.DataFrame(schema=_LISTS))  # of the newly failing

    @property
    def counts(self) -> dict[str, int]:
        return {change: joints.height for change, joints in self.joints.items()} | {"unchanged": self.unchanged}

    def described(
        self,
        old: Fetch,
        new: Fetch,
        offset: int = 0,
        limit: int | None = None,
        sums: Sequence[Mapping[str, Terms]] = ({}, {}),
    ) -> dict[str, Any]:
        """Plain values, ready for JSON. `offset` and `limit` apply to each list. `sums` are each job's `own_sums`."""
        lists = self.joints | {"locked_failing": self.locked_failing}
        pages = {change: joints.slice(offset, limit) for change, joints in lists.items()}
        shown = pl.concat(pages.values())
        before, after = _by_index(old, shown["old"]), _by_index(new, shown["new"])
        return {"counts": self.counts, "locked_failing_count": self.locked_failing.height} | {
            change: [
                _describe([before[index] for index in olds or ()], [after[index] for index in news or ()], sums)
                for olds, news in page.iter_rows()
            ]
            for change, page in pages.items()
        }


def compare(old_results: Iterable[pl.DataFrame], new_results: Iterable[pl.DataFrame]) -> Comparison:
    """Each joint falls under one kind of change. Any verdict but `pass` counts as failing."""
    old, new = _joints(old_results), _joints(new_results)
    paired = []
    for needed, keys in _MATCHES:
        candidates = [
            side.filter(pl.col(needed).is_not_null()).with_columns(turn=pl.int_range(pl.len()).over(keys))
            for side in (old, new)
        ]
        pairs = candidates[1].join(candidates[0], on=[*keys, "turn"], suffix="_old", nulls_equal=True, coalesce=False)
        paired.append(pairs)
        old = old.filter(~pl.col("joint").is_in(pairs["joint_old"].implode()))
        new = new.filter(~pl.col("joint").is_in(pairs["joint"].implode()))

    passes, passed = pl.col("verdict") == "pass", pl.col("verdict_old") == "pass"
    differs = pl.any_horizontal(pl.col(name) != pl.col(f"{name}_old") for name in ("design", "loads", "verdict"))
    both = pl.concat(paired).sort("joint")
    kinds = {
        "newly_failing": passed & ~passes,
        "newly_passing": passes & ~passed,
        "changed": (passes == passed) & differs,
    }
    nothing = pl.lit(None, pl.List(pl.Int64))
    joints = {change: both.filter(which).select(old="indexes_old", new="indexes") for change, which in kinds.items()}
    unchanged = both.height - sum(frame.height for frame in joints.values())
    joints["added"] = new.with_columns(old=nothing).select("old", new="indexes")
    joints["removed"] = old.with_columns(new=nothing).select(pl.col("indexes").alias("old"), "new")
    locked = both.filter(kinds["newly_failing"] & (pl.col("locked") | pl.col("locked_old")))
    return Comparison(joints, unchanged, locked.select(old="indexes_old", new="indexes"))


def _joints(batches: Iterable[pl.DataFrame]) -> pl.DataFrame:
    """One row for each joint, its inputs reduced to hashes.

    A design cell that differs in one load case makes that row a joint of its own. Here it goes back to the others.
    """
    rows, labels = pl.concat([_fingerprints(batch) for batch in batches]), ("guid", "id", "storey", "member_end")
    case = pl.col("load_case")
    is_one = (case.is_not_null().all() & (case.n_unique() == pl.len())).over(labels)
    joint = pl.when(is_one).then(pl.col("joint_index").min().over(labels)).otherwise("joint_index")
    return rows.group_by(joint=joint, maintain_order=True).agg(
        pl.col("guid", "id", "storey").first(),
        pl.col("locked").any(),
        pl.col("design").unique().sum(),
        pl.col("loads").sum(),  # whatever the order of the load cases
        pl.col("verdict").get(pl.col("severity").arg_max()),
        indexes=pl.col("index"),
    )


def _fingerprints(results: pl.DataFrame) -> pl.DataFrame:
    cells = {name: _comparable(results, name) for name in COLUMNS}
    return results.select(
        "index",
        "joint_index",
        "verdict",
        severity(),
        guid=global_ids(results["guid"]).replace("", None) if "guid" in results.columns else cells["guid"],
        id=cells["id"],
        storey=cells["storey"],
        member_end=cells["member_end"],
        load_case=cells["load_case"],
        locked=pl.Series(is_locked(results)),
        design=pl.struct(cells[name].alias(name) for name in DESIGN).hash() // 2**16,
        loads=pl.struct(UNREADABLE, *(cells[name].alias(name) for name in LOADS)).hash() // 2**16,
    )


def _comparable(results: pl.DataFrame, name: str) -> pl.Expr:
    if name not in results.columns:
        return pl.repeat(None, pl.len(), dtype=pl.Float64 if is_numeric_input(name) else pl.String)
    # The same length given in other units differs in its last bits.
    return (
        pl.col(name).round_sig_figs(12) if is_numeric_input(name) else pl.col(name).str.strip_chars().replace("", None)
    )


def _by_index(fetch: Fetch, indexes: pl.Series) -> dict[int, Record]:
    results = fetch([index for joint in indexes.drop_nulls().to_list() for index in joint])
    results = results.with_columns(**{name: _comparable(results, name) for name in COLUMNS if name != "guid"})
    return {record["index"]: record for record in as_records(results.with_columns(severity().alias(_SEVERITY)))}


def _describe(old: list[Record], new: list[Record], sums: Sequence[Mapping[str, Terms]]) -> Record:
    return {
        **{name: (new or old)[0].get(name) for name in _LABELS},
        "locked": any(is_lock(row.get(LOCKED)) for row in (*old, *new)),
        "old": _outcome(old),
        "new": _outcome(new),
        "inputs": changed_inputs(old, new, sums) if old and new else [],
    }


def _outcome(cases: list[Record]) -> Record | None:
    worst = max(cases, key=lambda case: (case["governing_case"], case[_SEVERITY]), default=None)
    return worst and {name: worst.get(name) for name in _OUTCOME}
