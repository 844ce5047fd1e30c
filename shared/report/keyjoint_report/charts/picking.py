"""The one row of a schedule that a chart is drawn for."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import polars as pl

from keyjoint.columns import COLUMNS
from keyjoint.errors import InputError
from keyjoint.options import Options
from keyjoint_checking.checks import check_schedule
from keyjoint_report.summary import LABELS
from keyjoint_schedule.schedule import INDEX, ROW

# A number wins over a name, so it has to go when the name is changed; a bar set must agree with its area.
_REPLACES = {
    "concrete": ("fcd_mpa", "fctd_mpa"),
    "precast_concrete": ("precast_fcd_mpa",),
    "steel": ("fyd_mpa",),
    "bars": ("bars_mm2",),
    "bars_mm2": ("bars",),
    "lower_bars": ("lower_bars_mm2",),
    "lower_bars_mm2": ("lower_bars",),
}
_ROWS_LISTED = 5


def pick_joint(schedule: pl.DataFrame, cells: Mapping[str, Any], options: Options) -> dict[str, Any]:
    """The labels among `cells` pick one joint, under its worst load case; the other cells replace the joint's own."""
    labels = {name: cells[name] for name in LABELS if name in cells}
    asked = " and ".join(f"{name} {cell!r}" for name, cell in labels.items())
    for name, cell in labels.items():
        schedule = schedule.filter(pl.col(name) == cell) if name in schedule.columns else schedule.clear()
    if schedule.is_empty():
        raise InputError(f"the schedule has no row with {asked}")

    worst = check_schedule(schedule, replace(options, fixes=False)).filter("governing_case")
    if worst.height > 1:
        rows = ", ".join(map(str, worst[ROW][:_ROWS_LISTED])) + (", …" if worst.height > _ROWS_LISTED else "")
        raise InputError(
            f"the schedule has {worst.height} joints{f' with {asked}' if asked else ''} (rows {rows}): "
            f"pick one by its {', '.join(LABELS)}"
        )
    if worst["verdict"].item() == "invalid":
        raise InputError(f"row {worst[ROW].item()} is invalid: {worst['message'].item()}")
    row = schedule.row(by_predicate=pl.col(INDEX) == worst[INDEX].item(), named=True)
    replaced = {other for name in cells for other in _REPLACES.get(name, ())}
    return {name: cell for name, cell in row.items() if name in COLUMNS and name not in replaced} | dict(cells)
