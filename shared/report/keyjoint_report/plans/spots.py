"""Joints as places on a plan, from the `location` and `outline` of their results."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import polars as pl

from keyjoint.detail_choice.replacing import DETAIL, NEAREST
from keyjoint_checking.results import needs_attention, severity
from keyjoint_report.appearance import phrases
from keyjoint_report.appearance.palette import CODE_ONLY
from keyjoint_schedule.rules import JOINT_NAME, LOCATION, OUTLINE, SHAPES
from keyjoint_schedule.rules.plan_shapes import PlanShape, ShapeKind, shapes_in

Point: TypeAlias = tuple[float, float]

MOST_SPOTS = 5_000
_NUMBER = r"[-+]?[0-9]{1,9}(?:[.,][0-9]{1,17})?"
_PLACE = rf"(?i)^\s*x\s*=\s*({_NUMBER})[\s,;]+y\s*=\s*({_NUMBER})(?:[\s,;]|$)"
_CORNER = re.compile(r"(-?[0-9]{1,9}(?:\.[0-9]{1,17})?) (-?[0-9]{1,9}(?:\.[0-9]{1,17})?)(?: [-0-9.]+)?\s*[,)]")
_MOST_CORNERS, MOST_STOREYS = 200, 500
_TEXTS = ("id", "guid", "storey", DETAIL, NEAREST, LOCATION, OUTLINE, "kind", "support", JOINT_NAME, SHAPES)


@dataclass(frozen=True)
class Spot:
    index: int  # of the joint's worst result
    mark: str
    at: Point  # in metres
    outline: tuple[Point, ...]
    tone: str  # the verdict, or CODE_ONLY
    utilisation: float | None
    detail: str | None
    nearest: str | None
    kind: str | None = None
    support: str | None = None  # of a plank's end
    name: str | None = None  # where its mark repeats


def plan_rows(results: pl.DataFrame) -> pl.DataFrame:
    """Each joint's worst row, with no more than a plan needs. `x` is null where it has no location."""
    absent = [pl.lit(None, pl.String).alias(name) for name in _TEXTS if name not in results.columns]
    rows = results.filter("governing_case").with_columns(absent)
    x, y = (pl.col(LOCATION).str.extract(_PLACE, part).str.replace(",", ".").cast(pl.Float64) for part in (1, 2))
    return rows.select(*_TEXTS, "index", "row", "verdict", "utilisation", "warnings", x=x, y=y)


def located_storeys(schedule: pl.DataFrame) -> list[str]:
    """Those that have a plan. Empty text stands for the joints with no storey."""
    if LOCATION not in schedule.columns:
        return []
    storey = pl.col("storey").fill_null("") if "storey" in schedule.columns else pl.lit("")
    located = schedule.select(LOCATION, storey=storey).filter(pl.col(LOCATION).str.contains(_PLACE))
    return located["storey"].unique(maintain_order=True).head(MOST_STOREYS).to_list()


def spots_of(rows: pl.DataFrame) -> list[Spot]:
    """From `plan_rows`. The worst come last, so that nothing is drawn over them, and are those kept of too many."""
    ranked = rows.drop_nulls("x").sort(needs_attention(), severity(), maintain_order=True)
    return [_spot(row) for row in ranked.tail(MOST_SPOTS).iter_rows(named=True)]


def shapes_of(rows: pl.DataFrame) -> list[PlanShape]:
    """From `plan_rows`: what lies around the joints, each once, in the order in which to draw them."""
    cells = rows[SHAPES].drop_nulls().unique(maintain_order=True).head(MOST_SPOTS)
    shapes = dict.fromkeys(shape for cell in cells for shape in shapes_in(cell))
    # An element is drawn as the most that it is. A wall that counts on one plank counts on all.
    rank = {kind: place for place, kind in enumerate(ShapeKind)} | {ShapeKind.WEIGHT: len(ShapeKind)}
    kept = {
        (shape.kind.is_closed, shape.label, shape.points): shape
        for shape in sorted(shapes, key=lambda each: rank[each.kind])
    }
    return sorted(kept.values(), key=lambda each: list(ShapeKind).index(each.kind))


def _spot(row: Mapping[str, Any]) -> Spot:
    corners = [(float(x), float(y)) for x, y in _CORNER.findall((row[OUTLINE] or "").partition(")")[0] + ")")]
    corners = corners[:-1] if corners[:1] == corners[-1:] else corners
    codes = (row["warnings"] or "").split(";")
    return Spot(
        index=row["index"],
        mark=row["id"] or row["guid"] or f"row {row['row']}",
        at=(row["x"], row["y"]),
        outline=tuple(corners) if 3 <= len(corners) <= _MOST_CORNERS else (),
        tone=CODE_ONLY if phrases.is_doubted_pass({"warnings": codes}) else row["verdict"],
        utilisation=row["utilisation"],
        detail=row[DETAIL],
        nearest=row[NEAREST],
        kind=row["kind"],
        support=row["support"],
        name=row[JOINT_NAME],
    )
