"""Open points in a schedule that is read in pieces. Each piece's rows are marked, so no list of joints is kept."""

from collections.abc import Iterable
from dataclasses import replace

import polars as pl

from keyjoint_schedule.cautions import Caution
from keyjoint_schedule.cautions.marking import carried_points, with_marks
from keyjoint_schedule.pieces.retries import ReadAgainError
from keyjoint_schedule.schedule import POINTS


class PiecewisePoints:
    """Lasts through all attempts at one reading."""

    def __init__(self) -> None:
        self._for_all: dict[str, Caution] = {}
        self._carried: dict[str, Caution] = {}
        self._for_some: set[str] = set()
        self._has_marked = False
        self._has_column = False  # every piece has the same columns, so all have that of the marks or none

    def start_over(self) -> None:
        self._carried, self._for_some, self._has_marked = {}, set(), False

    def marked(self, rows: pl.DataFrame, cautions: Iterable[Caution]) -> pl.DataFrame:
        """With the marks of the cautions that these very rows gave rise to."""
        cautions = list(cautions)
        self._for_some.update(each.code for each in cautions if each.is_open)
        return with_marks(rows, cautions)

    def finished(self, rows: pl.DataFrame, of_the_files: Iterable[Caution], is_result: bool) -> pl.DataFrame:
        """With the marks that every row gets. They must be the same in all pieces, so the first settles them."""
        is_first = not self._has_marked
        if is_first:
            self._for_all |= {each.code: each for each in of_the_files if each.is_open and each.joints is None}
            self._has_marked = True
        if is_result:
            self._carried |= {each.code: replace(each, joints=None) for each in carried_points(rows)}
        if not self._has_column and (self._for_all or self._for_some or self._carried):
            self._has_column = True
            if not is_first:
                raise ReadAgainError
        return with_marks(self.with_column(rows), self._for_all.values())

    def with_column(self, rows: pl.DataFrame) -> pl.DataFrame:
        is_lacking = self._has_column and POINTS not in rows.columns
        return rows.with_columns(pl.lit(None, pl.String).alias(POINTS)) if is_lacking else rows

    def must_read_again(self, cautions: Iterable[Caution]) -> bool:
        """Whether the whole reading has shown a point that the rows were not marked with. The next attempt will."""
        known = {*self._for_all, *self._for_some}
        missed = {each.code: replace(each, joints=None) for each in cautions if each.is_open and each.code not in known}
        self._for_all |= missed
        return bool(missed)

    @property
    def carried(self) -> list[Caution]:
        """The points that a result file came with."""
        return [self._carried[code] for code in sorted(self._carried)]
