"""Which designs get a sheet, and at which row. Only the worst are held, so memory does not grow with the rows.

Rows are one design when their design columns agree. Its invalid rows count as a design apart, so that one bad cell
cannot hide a failure among the others.
"""

import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from keyjoint.columns import COLUMNS
from keyjoint.judging.verdicts import VERDICTS
from keyjoint_checking.results import as_records, has_open_point, is_doubted_pass, needs_attention, severity
from keyjoint_report.appearance.palette import CODE_ONLY, OPEN
from keyjoint_report.report import Report
from keyjoint_schedule.rules.cells import texts

MAX_MARKS, MAX_INVALID_ROWS = 150, 100

_DESIGN = ("cells", "is_invalid")
_COUNTS = (*VERDICTS, CODE_ONLY, OPEN)


@dataclass(frozen=True)
class Design:
    governing: dict[str, Any]  # the record of its worst row
    counts: dict[str, int]  # rows with these design cells, by verdict; and the passes that are doubted or open
    marks: list[tuple[str, bool]]  # worst first, each with whether it needs attention
    has_more_marks: bool


@dataclass(frozen=True)
class Choice:
    designs: list[Design]  # worst first
    left_out: int  # designs
    counts: dict[str, int]  # all the rows that were seen
    invalid_rows: list[dict[str, Any]]  # the first of them


def choose_designs(report: Report, most: int, most_invalid: int) -> Choice:
    """One pass over the results; a second only if designs had to be dropped, to count the chosen ones in full."""
    tally = _Tally(most, most_invalid)
    counts: dict[str, int] = dict.fromkeys(_COUNTS, 0)
    invalid_rows: list[dict[str, Any]] = []
    with tempfile.TemporaryDirectory() as folder:
        # Kept on disk for the second pass, which is quicker than fetching them from SQL again.
        spooled: list[Path] = []
        for batch in report.batches():
            rows = _ranked(batch)
            tally.add(rows)
            counts = {name: count + int(rows[name].sum()) for name, count in counts.items()}
            invalid = batch.filter(pl.col("verdict") == "invalid")
            invalid_rows += as_records(invalid.head(MAX_INVALID_ROWS - len(invalid_rows)))
            spooled.append(Path(folder, str(len(spooled))))
            rows.write_ipc(spooled[-1], compression="lz4")

        left_out = tally.count_dropped()
        if left_out:
            chosen = tally.worst.select(_DESIGN)
            tally = _Tally(most, most_invalid, chosen)
            for path in spooled:
                tally.add(pl.read_ipc(path.read_bytes()).join(chosen, on="cells", how="semi"))
    return Choice(tally.designs(), left_out, counts, invalid_rows)


def _ranked(batch: pl.DataFrame) -> pl.DataFrame:
    """The results are packed into one column, since users' own columns may have any name."""
    design = [name for name in batch.columns if name in COLUMNS and COLUMNS[name].role == "design"]
    labels = [pl.col(name) for name in ("id", "guid") if name in batch.columns]
    mark = pl.coalesce(*labels, pl.format("row {}", "row"))
    is_beyond_strength = severity() > 1
    return batch.select(
        *[(pl.col("verdict") == verdict).cast(pl.Int64).alias(verdict) for verdict in VERDICTS],
        is_doubted_pass().cast(pl.Int64).alias(CODE_ONLY),
        (has_open_point() & (pl.col("verdict") == "pass")).cast(pl.Int64).alias(OPEN),
        "index",
        severity(),
        # No load, and a doubted pass, come after the failures and before every pass.
        rank=pl.when(is_beyond_strength).then(severity() + 1).when(needs_attention()).then(1.5).otherwise(severity()),
        cells=pl.struct(design).struct.json_encode() if design else pl.lit(""),
        is_invalid=pl.col("verdict") == "invalid",
        mark=pl.coalesce(pl.format("{} ({})", mark, texts(batch, "storey")), mark),
        result=batch.to_struct(),
    )


class _Tally:
    def __init__(self, most: int, most_invalid: int, only: pl.DataFrame | None = None) -> None:
        self._most, self._most_invalid, self._only = most, most_invalid, only
        self.worst = self._governing = self._marks = self._counts = pl.DataFrame()
        self._dropped: list[np.ndarray[Any, Any]] = []

    def add(self, rows: pl.DataFrame) -> None:
        counts = _after(self._counts, rows.select("cells", *_COUNTS))
        if self._only is not None:
            rows = rows.join(self._only, on=_DESIGN, how="semi")

        designs = _worst_first(_after(self.worst, rows.select(*_DESIGN, "rank", "index")), "rank", *_DESIGN)
        has_room = ~pl.col("is_invalid") | (pl.col("is_invalid").cum_sum() <= self._most_invalid)
        self.worst = designs.filter(has_room).head(self._most)
        self._dropped.append(_fingerprints(designs.join(self.worst, on=_DESIGN, how="anti")))

        self._counts = counts.group_by("cells").sum().join(self.worst, on="cells", how="semi")
        leaders = _worst_first(rows.select(*_DESIGN, "severity", "index"), "severity", *_DESIGN)["index"]
        governing = rows.filter(pl.col("index").is_in(leaders.implode())).select(
            *_DESIGN, "severity", "index", "result"
        )
        self._governing = _worst_first(self._kept(_after(self._governing, governing)), "severity", *_DESIGN)
        marks = self._kept(_after(self._marks, rows.select(*_DESIGN, "mark", "rank", "index")))
        is_listed = pl.int_range(pl.len()).over(_DESIGN) <= MAX_MARKS
        self._marks = _worst_first(marks, "rank", *_DESIGN, "mark").filter(is_listed)
        held = (self.worst, self._governing, self._marks, self._counts)
        self.worst, self._governing, self._marks, self._counts = map(_detached, held)

    def count_dropped(self) -> int:
        """A design that was dropped may have come back with a worse row."""
        return len(np.setdiff1d(np.concatenate(self._dropped), _fingerprints(self.worst)))

    def designs(self) -> list[Design]:
        records = as_records(self._governing["result"].struct.unnest())
        governing = dict(zip(self._governing.select(_DESIGN).iter_rows(), records, strict=True))
        counts = {row.pop("cells"): row for row in self._counts.to_dicts()}
        marks = self._marks.select(*_DESIGN, "mark", pl.col("rank") > 1).rows_by_key(_DESIGN)
        return [
            Design(governing[key], counts[key[0]], marks[key][:MAX_MARKS], len(marks[key]) > MAX_MARKS)
            for key in self.worst.select(_DESIGN).iter_rows()
        ]

    def _kept(self, rows: pl.DataFrame) -> pl.DataFrame:
        return rows.join(self.worst, on=_DESIGN, how="semi")


def _after(held: pl.DataFrame, new: pl.DataFrame) -> pl.DataFrame:
    return pl.concat([held, new], rechunk=True) if held.width else new


def _detached(rows: pl.DataFrame) -> pl.DataFrame:
    """A true copy. Rows picked from a batch share its text, and would keep all of that in memory."""
    return pl.DataFrame(rows.to_dict(as_series=False), schema=rows.schema)


def _worst_first(rows: pl.DataFrame, badness: str, *key: str) -> pl.DataFrame:
    """The worst row for each key; of equals, the first."""
    return rows.sort(badness, "index", descending=[True, False]).unique(key, keep="first", maintain_order=True)


def _fingerprints(designs: pl.DataFrame) -> np.ndarray[Any, Any]:
    """Eight bytes for each design, enough to count them."""
    return designs.select(pl.concat_str(_DESIGN).hash()).to_series().to_numpy()
