"""A report's tables and drawings, each worked out when it is first asked for."""

from functools import cached_property
from typing import Self

import polars as pl

from keyjoint_report.making.bars import bar_schedule, marked_bars
from keyjoint_report.making.gathering import Gathered, Gatherer
from keyjoint_report.making.planks import plank_lines
from keyjoint_report.making.site import Striking, infill_table
from keyjoint_report.making.tables import Table
from keyjoint_report.report import Report


class Documents:
    """Give it each of the report's batches, and then ask. `strikes` is whether to check for striking props."""

    def __init__(self, report: Report, strikes: bool = True) -> None:
        self._report, self._gatherer = report, Gatherer(report)
        load = report.options.reading.parsed_setup.construction
        # A selection may leave out the joint that decides.
        is_struck = strikes and report.selection is None
        self._striking = Striking(report.options, load, "design" in report.summary) if load and is_struck else None

    @classmethod
    def of(cls, report: Report, strikes: bool = True) -> Self:
        documents = cls(report, strikes)
        for batch in report.batches():
            documents.add(batch)
        return documents

    def add(self, batch: pl.DataFrame) -> None:
        self._gatherer.add(batch)
        if self._striking:
            self._striking.add(batch)

    @cached_property
    def found(self) -> Gathered:
        return self._gatherer.gathered()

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
        tables = (infill_table(self.found), self._striking.table() if self._striking else None)
        return [table for table in tables if table and table.rows.height]
