"""A report's tables and drawings, each worked out when it is first asked for."""

from functools import cached_property

import polars as pl

from keyjoint_report.making.bars import bar_schedule, marked_bars
from keyjoint_report.making.gathering import gathered
from keyjoint_report.making.planks import plank_lines
from keyjoint_report.making.site import infill_table, striking_table
from keyjoint_report.making.tables import Table
from keyjoint_report.report import Report


class Documents:
    def __init__(self, report: Report) -> None:
        self._report, self.found = report, gathered(report)

    @property
    def scope(self) -> list[str]:
        is_whole = self._report.selection is None
        return [] if is_whole else ["Only the joints whose worst load case is in the selection are counted here."]

    @cached_property
    def bars(self) -> pl.DataFrame:
        return marked_bars(self.found)

    @cached_property
    def planks(self) -> pl.DataFrame:
        return plank_lines(self.found, self.bars)

    @cached_property
    def bar_schedule(self) -> Table:
        design = self._report.summary.get("design") if self._report.selection is None else None
        return bar_schedule(self.found, self.bars, design["steel_kg"] if design else None)

    @cached_property
    def site(self) -> list[Table]:
        tables = (infill_table(self.found), striking_table(self._report))
        return [table for table in tables if table and table.rows.height]
