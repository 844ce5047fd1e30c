"""Each result's open points: those of the reader, the options and the solver, less those that the setup accepts."""

from collections.abc import Sequence

import numpy as np
import polars as pl

import keyjoint
from keyjoint.methods.protocol import GAMMA_MODEL
from keyjoint.options import Options
from keyjoint_schedule.cautions import Caution
from keyjoint_schedule.cautions.catalogue.jobs import lowered_model_factor
from keyjoint_schedule.cautions.marking import is_accepted, rows_by_code, with_point
from keyjoint_schedule.schedule import ACCEPTED_POINTS, OPEN_POINTS, POINTS
from keyjoint_schedule.setup.accepted import Acceptance


def cautions_of_options(options: Options) -> list[Caution]:
    return [lowered_model_factor(options.gamma_model, GAMMA_MODEL)] if options.gamma_model < GAMMA_MODEL else []


def point_columns(
    chunk: pl.DataFrame, warnings: pl.Series, options: Options, accepted: Sequence[Acceptance]
) -> dict[str, pl.Series]:
    """The results' columns OPEN_POINTS and ACCEPTED_POINTS, for a chunk of a schedule and the solver's warnings."""
    raised = rows_by_code(chunk[POINTS]) if POINTS in chunk.columns else {}
    for code, rows in rows_by_code(warnings, among=keyjoint.OPEN_WARNINGS).items():
        raised[code] = rows | raised.get(code, False)
    raised |= {each.code: np.ones(chunk.height, dtype=np.bool_) for each in cautions_of_options(options)}

    empty = pl.Series(dtype=pl.String).clear(chunk.height)
    columns = pl.DataFrame({OPEN_POINTS: empty, ACCEPTED_POINTS: empty})
    for code, rows in sorted(raised.items()):
        is_closed = is_accepted(code, chunk, accepted)
        columns = with_point(columns, code, rows & ~is_closed, OPEN_POINTS)
        columns = with_point(columns, code, rows & is_closed, ACCEPTED_POINTS)
    return columns.to_dict()
