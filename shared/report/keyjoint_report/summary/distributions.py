"""How a job's numbers are spread, in aggregates whose size does not grow with the job."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import polars as pl

from keyjoint import FAILURE_MODES
from keyjoint.arrays import Flags
from keyjoint.options import CALIBRATED
from keyjoint.statics.failure_modes import KEY_MODES

CODE = "en1992_2004"
OVER_CODE = "over_code"
_EDGES = [tenths / 10 for tenths in range(1, 21)]
_QUANTILES = {"lowest": 0, "lower_quartile": 0.25, "median": 0.5, "upper_quartile": 0.75, "highest": 1}


def over_code() -> pl.Expr:
    """The deciding plasticity method's strength over the code's. Null where there is none, or a check governs."""
    strength = pl.when(pl.col("governing_method") == CALIBRATED).then("calibrated_kn").otherwise("variational_kn")
    ratio = (strength / pl.col(f"{CODE}_kn")).cast(pl.Float32)
    return pl.when(ratio.is_finite() & pl.col("failure_mode").is_in(list(KEY_MODES))).then(ratio).alias(OVER_CODE)


def utilisation_histogram(rows: pl.DataFrame, is_code_only: Flags) -> list[dict[str, Any]]:
    """Of loaded rows. A bin holds its upper edge, so that 1 passes; no strength at all falls in the last."""
    no_strength = pl.when(pl.col("verdict") == "fail").then(np.inf)
    used = rows.select(pl.coalesce("utilisation", no_strength)).to_series().to_numpy()
    bounds = zip([None, *_EDGES], [*_EDGES, None], strict=True)
    # Counted against the edges themselves, as the result filters compare: scaling and rounding could move a row.
    totals, code_only = (
        np.diff([0, *(np.count_nonzero(values <= edge) for edge in (*_EDGES, np.inf))]).tolist()
        for values in (used, used[is_code_only])
    )
    return [
        {"over": over, "up_to": up_to, "total": total, "code_only_passes": passes}
        for (over, up_to), total, passes in zip(bounds, totals, code_only, strict=True)
    ]


def against_code(rows: pl.DataFrame) -> dict[str, Any]:
    """The spread of `over_code` in each governing mode."""
    return spreads_against_code({mode: [ratios] for mode, ratios in ratios_by_mode(rows).items()})


def ratios_by_mode(rows: pl.DataFrame) -> dict[str, pl.Series]:
    groups = rows.select("failure_mode", OVER_CODE).drop_nulls().partition_by("failure_mode", as_dict=True)
    return {str(mode): group[OVER_CODE] for (mode,), group in groups.items()}


def spreads_against_code(ratios_in_parts: Mapping[str, Sequence[pl.Series]]) -> dict[str, Any]:
    spreads = []
    for mode in FAILURE_MODES:
        if parts := ratios_in_parts.get(mode):
            ratios = np.concatenate([part.to_numpy() for part in parts])
            ratios.sort()
            spread = {
                name: float(f"{ratios[round(share * (len(ratios) - 1))]:.6g}") for name, share in _QUANTILES.items()
            }
            spreads.append(
                {"failure_mode": mode, "total": len(ratios), "below_code": int((ratios < 1).sum()), **spread}
            )
    return {"code": CODE, "by_failure_mode": spreads}
