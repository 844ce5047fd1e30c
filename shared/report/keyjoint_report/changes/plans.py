"""Plans that mark what changed: one for each storey on which anything did."""

import polars as pl

from keyjoint_report.appearance.palette import VERDICT_COLOURS
from keyjoint_report.changes import Changes
from keyjoint_report.changes.wording import TITLES
from keyjoint_report.plans.marks import Mark
from keyjoint_report.plans.picture import plan_svg
from keyjoint_report.plans.spots import MOST_SPOTS, Spot, plan_rows
from keyjoint_report.report import Report
from keyjoint_schedule.rules import LOCATION

MOST_STOREYS = 40
_FAILING = VERDICT_COLOURS["fail"][0]
_MARKS = {
    "locked_failing": Mark(0, "Locked, and no longer passing", "#000000", letter="L", is_alarm=True),
    "newly_failing": Mark(1, TITLES["newly_failing"], _FAILING, letter="×", is_alarm=True),
    "newly_passing": Mark(3, TITLES["newly_passing"], "#8fd9b6", letter="P"),
    "changed": Mark(4, TITLES["changed"], "#f5c451", letter="C"),
    "added": Mark(5, TITLES["added"], "#a6d8f5", letter="+"),
    "removed": Mark(6, TITLES["removed"], "#bbbbbb", letter="–"),
    None: Mark(7, "Unchanged", "#ffffff", letter=" "),
}
_NOT_PASSING = {
    "changed": Mark(2.1, "Changed, and still not passing", "#7a5c00", letter="C", is_alarm=True),
    "added": Mark(2.2, "Added, and not passing", "#0b5394", letter="+", is_alarm=True),
    None: Mark(2.3, "Unchanged, and not passing", "#6b6b6b", letter="=", is_alarm=True),
}


def plans_of(changes: Changes, font: str) -> tuple[list[str], list[str]]:
    """The pictures as SVG, and notes. A removed joint has its earlier index with a minus sign."""
    comparison, kinds = changes.comparison, dict[int, str]()
    for change, joints in (comparison.joints | {"locked_failing": comparison.locked_failing}).items():
        side, sign = ("old", -1) if change == "removed" else ("new", 1)
        kinds |= {sign * index: change for indexes in joints[side].to_list() for index in indexes}
    removed = [
        each.with_columns(-pl.col("index")).filter(pl.col("index").is_in(list(kinds))) for each in _located(changes.old)
    ]
    if not kinds or not (located := [*_located(changes.new), *removed]):
        return [], []
    rows = pl.concat(located).with_columns(
        pl.col("storey").fill_null(""), is_changed=pl.col("index").is_in(list(kinds))
    )
    failing = set(rows.filter(pl.col("verdict") != "pass")["index"])
    storeys = rows.filter("is_changed")["storey"].unique(maintain_order=True).to_list()

    def marker(spot: Spot) -> Mark:
        change = kinds.get(spot.index)
        return _NOT_PASSING.get(change, _MARKS[change]) if spot.index in failing else _MARKS[change]

    pictures = []
    for storey in storeys[:MOST_STOREYS]:
        of_storey = rows.filter(pl.col("storey") == storey)
        shown = of_storey.sort("is_changed", descending=True, maintain_order=True).head(MOST_SPOTS)
        pictures.append(plan_svg(shown, storey, "change", total=of_storey.height, font=font, marker=marker) or "")
    more = len(storeys) - MOST_STOREYS
    return pictures, [f"The changes on {more:,} more storeys have no plan."] if more > 0 else []


def _located(report: Report) -> list[pl.DataFrame]:
    return [plan_rows(batch).drop_nulls("x") for batch in report.batches() if LOCATION in batch.columns]
