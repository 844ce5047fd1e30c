"""Each joint at its worst load case, and each different design once, with what it is made of."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import polars as pl

from keyjoint.columns import COLUMNS
from keyjoint.detail_choice.details import DESIGN_COLUMNS
from keyjoint.detail_choice.replacing import COST, DETAIL, NEAREST
from keyjoint.joint_types import DEFAULT_TYPE
from keyjoint.joint_types.protocol import QUANTITIES
from keyjoint.making import BAR_FIELDS, concrete_in_words, materials_of
from keyjoint.options import Options
from keyjoint_checking.checks import as_array
from keyjoint_checking.results import has_open_point, is_doubted_pass, is_numeric_input, severity
from keyjoint_report.appearance.palette import CODE_ONLY, OPEN
from keyjoint_report.appearance.phrases import counted
from keyjoint_report.plans.marks import detail_letter
from keyjoint_report.report import Report
from keyjoint_schedule.rules import AREA, JOINT_NAME, MODELLED, OUTLINE, SPAN
from keyjoint_schedule.rules.cells import is_given, is_locked, numbers, texts
from keyjoint_schedule.rules.parsing import POUR

DESIGN = "design"  # a hash of a joint's detail and design cells

_TEXTS = ("id", "guid", "storey", "kind", "member_end", "load_case", DETAIL, NEAREST, "checked_as", "failure_mode")
_DESIGNS_AT_ONCE = 20_000
_BAR_SCHEMA = {DESIGN: pl.UInt64(), "column": pl.String(), "count": pl.Float64(), "kg": pl.Float64()} | {
    name: pl.String() if name in ("shape", "grade") else pl.Float64() for name in BAR_FIELDS
}


@dataclass(frozen=True)
class Gathered:
    joints: pl.DataFrame  # with `is_made` where it counts in the quantities
    cells: pl.DataFrame  # DESIGN, and the design columns
    letters: dict[str, str]  # for each detail, as on the plans
    options: Options
    is_design: bool
    open_points: list[str]  # the whole job's codes
    repeated_rows: int  # with the labels, the design and the load case of a row above

    @cached_property
    def made(self) -> pl.DataFrame:
        return self.joints.filter("is_made").join(self.amounts, on=DESIGN, maintain_order="left")

    @property
    def amounts(self) -> pl.DataFrame:
        """For each valid design, its `concrete` and QUANTITIES."""
        return self._materials[0]

    @property
    def bars(self) -> pl.DataFrame:
        """For each design, its bars."""
        return self._materials[1]

    @property
    def reservations(self) -> list[str]:
        """For a table of quantities, which may be handed on without the rest of its report."""
        left_out = self.joints.filter(~pl.col("needs_none")).height - self.made.height
        why = "no detail or invalid cells" if self.is_design else "invalid cells"
        counts = {
            f"Left out of the quantities, with {why}": left_out,
            "NOT PASSING, but counted here": int((self.made["verdict"] != "pass").sum()),
            "With a doubted pass": int((self.made["tone"] == CODE_ONLY).sum()),
        }
        notes = [f"{words}: {counted(count, 'joint')}." for words, count in counts.items() if count]
        if self.repeated_rows:
            notes.append(
                f"Counted as no further joint, since mark, storey and load case repeat: "
                f"{counted(self.repeated_rows, 'row')}. If they are other joints, give each its own id or guid."
            )
        return [*notes, *([f"Open points: {', '.join(self.open_points)}."] if self.open_points else [])]

    def cells_of(self, designs: Iterable[int]) -> dict[int, dict[str, Any]]:
        """Those that are not empty."""
        rows = self.cells.filter(pl.col(DESIGN).is_in(pl.Series(list(designs), dtype=pl.UInt64).implode()))
        return {
            row.pop(DESIGN): {name: cell for name, cell in row.items() if cell is not None} for row in rows.to_dicts()
        }

    @cached_property
    def _materials(self) -> tuple[pl.DataFrame, pl.DataFrame]:
        amounts = [
            pl.DataFrame(schema={DESIGN: pl.UInt64, "concrete": pl.String} | dict.fromkeys(QUANTITIES, pl.Float64))
        ]
        bars = [pl.DataFrame(schema=_BAR_SCHEMA)]
        for part in self.cells.iter_slices(_DESIGNS_AT_ONCE):
            table = {cells.name: as_array(cells) for cells in part.with_columns(id=pl.lit("any")).drop(DESIGN)}
            found = materials_of(table, part.height, self.options)
            strengths = part.select(DESIGN, *(name for name in ("concrete", "fck_mpa", "fcd_mpa") if name in table))
            named = part.select(DESIGN, concrete=pl.Series(list(map(concrete_in_words, strengths.to_dicts()))))
            amounts.append(named.hstack(pl.DataFrame(found.quantities, schema=QUANTITIES, orient="row")))
            bars += [_bars(run, part[DESIGN]) for run in found.bars]
        return pl.concat(amounts).drop_nans("keys"), pl.concat(bars).fill_nan(None)


class Gatherer:
    """Takes a report's batches, at least one."""

    def __init__(self, report: Report) -> None:
        self._report, self._joints, self._designs = report, list[pl.DataFrame](), list[pl.DataFrame]()
        self._cases: list[pl.Series] = []

    def add(self, batch: pl.DataFrame) -> None:
        # A row that was worked out, as one bound of an envelope is, may well share its load case.
        is_typed = ~is_given(batch, "guid") & ~is_given(batch, "load_sum")
        self._cases.append(pl.DataFrame([batch["joint_index"], texts(batch, "load_case")]).filter(is_typed).hash_rows())
        rows = batch.filter("governing_case")
        given = design_cells(rows)
        design = pl.DataFrame([texts(rows, DETAIL), *given]).hash_rows().alias(DESIGN)
        self._designs.append(pl.DataFrame([design, *given]).unique(DESIGN, maintain_order=True))
        self._joints.append(_joints(rows, design, "design" in self._report.summary))

    def gathered(self) -> Gathered:
        joints, summary = pl.concat(self._joints), self._report.summary
        letters = letters_of(summary, joints[DETAIL].drop_nulls().unique().sort())
        cells = pl.concat(self._designs, how="diagonal").unique(DESIGN, maintain_order=True)
        points = list(dict.fromkeys(point["code"] for point in summary["open_points"]))
        cases = pl.concat(self._cases)
        repeated = len(cases) - cases.n_unique()
        return Gathered(joints, cells, letters, self._report.options.solving, "design" in summary, points, repeated)


def letters_of(summary: Mapping[str, Any], others: Iterable[str] = ()) -> dict[str, str]:
    """As on the plans: for a design's details in their order, and then for the others."""
    designed = [each["name"] for each in summary.get("design", {}).get("details", ())]
    return {name: detail_letter(place) for place, name in enumerate(dict.fromkeys([*designed, *others]))}


def design_cells(results: pl.DataFrame) -> list[pl.Series]:
    """A job of an earlier release knew only keys, and may have columns of its own under our later names."""
    is_early = results.height and not results["checked_as"].count()
    names = [column.name for column in DEFAULT_TYPE.columns] if is_early else DESIGN_COLUMNS
    given = [results[name] for name in names if name in results.columns and name in COLUMNS]
    return [cells for cells in given if (cells.dtype == pl.Float64) == is_numeric_input(cells.name)]


def pours(results: pl.DataFrame) -> pl.Series:
    """Each row's pour or, failing that, its storey. Empty text stands for neither."""
    named = [texts(results, name) for name in results.columns if name.lower() == POUR]
    return pl.select(pl.coalesce(*named, texts(results, "storey")).fill_null("").alias(POUR)).to_series()


def needs_none(results: pl.DataFrame) -> pl.Series:
    """In a design's results: the ends that only bear."""
    return pl.Series(numbers(results, COST) == 0) & texts(results, DETAIL).is_null()


def marks(results: pl.DataFrame) -> pl.Series:
    """With its number, where an id repeats on a storey."""
    labels = pl.DataFrame([results["row"], *(texts(results, name) for name in (JOINT_NAME, "id", "guid"))])
    numbered = pl.col("id") + pl.col(JOINT_NAME).str.strip_prefix(pl.col("id")).str.extract(r"^( no\. \d+)")
    return labels.select(mark=pl.coalesce(numbered, "id", "guid", pl.format("row {}", "row"))).to_series()


def _joints(rows: pl.DataFrame, design: pl.Series, is_design: bool) -> pl.DataFrame:
    is_open = has_open_point() & (pl.col("verdict") == "pass")
    tone = pl.when(is_doubted_pass()).then(pl.lit(CODE_ONLY)).when(is_open).then(pl.lit(OPEN)).otherwise("verdict")
    outcome = rows.select("index", "row", "verdict", "utilisation", "strength_kn", severity(), tone=tone)
    sizes = [pl.Series(name, numbers(rows, name), nan_to_null=True) for name in (SPAN, AREA)]
    joints = outcome.hstack([design, pours(rows), *sizes, *(texts(rows, name) for name in _TEXTS)])
    is_drafted = texts(rows, MODELLED).is_not_null() & pl.col("checked_as").is_null()
    return joints.with_columns(
        mark=marks(rows),
        is_plank=(pl.col("checked_as") == "plank_end").fill_null(False) | is_drafted,
        outline=pl.when(pl.Series(is_given(rows, OUTLINE))).then(texts(rows, OUTLINE).hash()),
        needs_none=needs_none(rows) & is_design,
        is_locked=pl.Series(is_locked(rows)),
        is_made=(pl.col("verdict") != "invalid") & (pl.col(DETAIL).is_not_null() | (not is_design)),
    )


def _bars(run: Mapping[str, Any], designs: pl.Series) -> pl.DataFrame:
    cells = {name: run[name].tolist() for name in ("count", "kg", *BAR_FIELDS)}
    return pl.DataFrame(
        {DESIGN: designs[run["row"]], "column": [run["column"]] * len(run["row"]), **cells}, _BAR_SCHEMA
    )
