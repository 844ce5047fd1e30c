"""What a design keeps: the locked joints' details, and those of an earlier design."""

from collections.abc import Iterable, Sequence

import polars as pl

from keyjoint.arrays import Flags, Objects
from keyjoint.columns import COLUMNS
from keyjoint.detail_choice.details import DESIGN_COLUMNS, Detail, cell_in_words
from keyjoint.detail_choice.earlier import MATCHED_BY, beside_earlier
from keyjoint.detail_choice.locks import LOCKED, locked_rows, places_of
from keyjoint.detail_choice.replacing import COST, DETAIL, EARLIER, NEAREST
from keyjoint.inputs.tables import Table
from keyjoint_checking.checks import as_array
from keyjoint_checking.results import is_numeric_input
from keyjoint_schedule.cautions import Caution
from keyjoint_schedule.cautions.catalogue import jobs as catalogue
from keyjoint_schedule.cells.guids import global_ids
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.options import ReadOptions
from keyjoint_schedule.reading import with_storable_name
from keyjoint_schedule.rules.cells import texts
from keyjoint_schedule.schedule import OWN_CELLS, InputFile
from keyjoint_schedule.tables.headers import Vocabulary
from keyjoint_schedule.tables.table import read_table

_OF_EARLIER = {*MATCHED_BY, COST, DETAIL, *DESIGN_COLUMNS}
_MOST_NAMED = 10


def read_earlier(file: InputFile, limits: ReadLimits) -> pl.DataFrame:
    """A results file. The job's own options for reading are not meant for it."""
    vocabulary = Vocabulary(supplied=frozenset(DESIGN_COLUMNS))
    return earlier_design([read_table(with_storable_name(file), vocabulary, ReadOptions(), limits).frame])


def earlier_design(results: Iterable[pl.DataFrame]) -> pl.DataFrame:
    """Only the columns that a later design needs."""
    return pl.concat([pl.DataFrame([cells for cells in batch if cells.name in _OF_EARLIER]) for batch in results])


def with_kept_details(
    frame: pl.DataFrame, earlier: pl.DataFrame | None, details: Sequence[Detail]
) -> tuple[pl.DataFrame, list[Caution]]:
    """With each row's earlier detail beside it, and with what a locked row was cast with."""
    own_cells, frame = texts(frame, OWN_CELLS), frame.drop(OWN_CELLS, EARLIER, strict=False)
    is_locked, cautions = locked_rows({LOCKED: texts(frame, LOCKED).to_numpy()} | _marks(frame), frame.height), []

    def is_own(name: str) -> Flags:
        return own_cells.str.contains(rf"\b{name}\b").fill_null(False).to_numpy()

    if earlier is not None:
        beside = beside_earlier(_for_matching(frame), frame.height, _for_matching(earlier), details, is_own)
        frame = frame.with_columns(as_series(name, cells) for name, cells in beside.columns.items())
        points = {
            catalogue.locked_unlike_earlier: beside.is_contradicted,
            catalogue.locked_not_in_earlier: beside.is_missing,
        }
        cautions += [point(int(rows.sum())).about(frame.filter(rows)) for point, rows in points.items() if rows.any()]
        if beside.is_redefined.any():
            cautions.append(catalogue.detail_redefined(_some(frame[EARLIER].filter(beside.is_redefined))))
    names = texts(frame, DETAIL)
    unknown = is_locked & names.is_not_null().to_numpy()
    if unknown.any() and (unknown := unknown & (places_of(names.to_numpy(), details) < 0)).any():
        cautions.append(catalogue.locked_detail_unknown(_some(names.filter(unknown))).about(frame.filter(unknown)))
    return frame, cautions


def design_table(frame: pl.DataFrame, labels: Sequence[str] = ()) -> Table:
    return {cells.name: as_array(cells) for cells in frame if cells.name in (*COLUMNS, NEAREST, EARLIER, *labels)}


def as_series(name: str, cells: Objects) -> pl.Series:
    values = cells.tolist()
    if is_numeric_input(name) and str not in set(map(type, values)):
        return pl.Series(name, values, dtype=pl.Float64)
    return pl.Series(name, [None if value is None else cell_in_words(value) for value in values], dtype=pl.String)


def _for_matching(frame: pl.DataFrame) -> Table:
    if "guid" in frame.columns:
        frame = frame.with_columns(guid=global_ids(frame["guid"].cast(pl.String)))
    return {cells.name: as_array(cells) for cells in frame if cells.name in (*_OF_EARLIER, LOCKED)}


def _marks(frame: pl.DataFrame) -> Table:
    """To name a row whose `locked` cannot be read."""
    return {"id": texts(frame, "id").to_numpy()} if LOCKED in frame.columns else {}


def _some(names: pl.Series) -> list[str]:
    return names.unique(maintain_order=True).head(_MOST_NAMED).to_list()
