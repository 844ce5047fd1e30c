"""The failure load over the calculated strength: under 1 is unsafe."""

from collections.abc import Mapping

import numpy as np
import polars as pl

from keyjoint.arrays import Floats
from keyjoint.specimens import MixedSpecimens, Specimens

ALL_KINDS = "all"
_SCHEMA = {
    **dict.fromkeys(("method", "basis", "kind"), pl.String()),
    "count": pl.Int64(),
    **dict.fromkeys(("mean", "cov", "least"), pl.Float64()),
    **dict.fromkeys(("under_1", "no_strength"), pl.Int64()),
}


def statistics(specimens: Specimens | MixedSpecimens, strengths: Mapping[str, Mapping[str, Floats]]) -> pl.DataFrame:
    """A row for each basis, kind and method. `strengths` are in kN, by basis and then by method."""
    kinds = specimens.labels["kind"]
    groups = [(ALL_KINDS, np.full(len(kinds), True))]
    groups += [(kind or "(none)", kinds == kind) for kind in dict.fromkeys(kinds) if any(kinds)]
    rows = [
        (method, basis, kind, *spread((specimens.failure_kn / kn)[chosen]))
        for basis, by_method in strengths.items()
        for kind, chosen in groups
        for method, kn in by_method.items()
    ]
    return pl.DataFrame(rows, schema=_SCHEMA, orient="row").with_columns(pl.selectors.float().round(4))


def spread(ratios: Floats) -> tuple[int, float | None, float | None, float | None, int, int]:
    """Count, mean, coefficient of variation, least, the number under 1, and the number left out for having no ratio."""
    known = ratios[~np.isnan(ratios)]
    if not len(known):
        return 0, None, None, None, 0, len(ratios)
    cov = float(known.std(ddof=1) / known.mean()) if len(known) > 1 else None
    return len(known), float(known.mean()), cov, float(known.min()), int((known < 1).sum()), len(ratios) - len(known)
