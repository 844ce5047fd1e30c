"""A job's joints under the setup's [construction] load, in place of their design loads."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from keyjoint.columns import COLUMNS
from keyjoint.joint_types.shared_columns import LEAST_MOMENT_KNM
from keyjoint_schedule.options import JobOptions
from keyjoint_schedule.rules import AREA, SPAN
from keyjoint_schedule.rules.applying import with_rules
from keyjoint_schedule.rules.cells import is_given, numbers
from keyjoint_schedule.schedule import PROBLEM
from keyjoint_schedule.setup.construction import Construction
from keyjoint_schedule.tables.table import Table

_FORCES = ("compression_kn", "shear_kn", "shear_horizontal_kn", "moment_knm")
_ON_PLANS = ("point_loads", "line_loads", "area_loads")
_LOADS = [name for name, column in COLUMNS.items() if column.role == "load"]


def construction_rows(results: pl.DataFrame, job: JobOptions, load: Construction) -> pl.DataFrame:
    """A row that the pressures reach gets their reactions. Any other keeps its forces, times the load's share."""
    shared = results.with_columns(_as_numbers(results, load.share))
    has_area = is_given(results, AREA) | is_given(results, SPAN)
    if not load.loads_planks or not has_area.any():
        return shared
    bare = results.filter(has_area).unique("joint_index", keep="first", maintain_order=True).drop(_LOADS, strict=False)
    bare = bare.with_columns(pl.lit(None, pl.String).alias(PROBLEM))
    setup = JobOptions.from_mapping(job.as_mapping() | {"setup": _setup(job.reading.parsed_setup.document, load)})
    loaded = with_rules(Table(bare, []), setup, lambda table: table).frame
    loaded = loaded.filter(is_given(loaded, "shear_kn") & ~is_given(loaded, PROBLEM))
    # A table's cantilever looks like a plank on two supports, but for its moment.
    unbent = _bent(results).join(_bent(loaded), on="joint_index", how="anti")
    loaded = loaded.join(unbent, on="joint_index", how="anti")
    others = shared.join(loaded, on="joint_index", how="anti")
    return pl.concat([loaded.with_columns(_as_numbers(loaded, 1)), others], how="diagonal_relaxed")


def _bent(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.filter(abs(numbers(rows, "moment_knm")) >= LEAST_MOMENT_KNM).select("joint_index")


def _as_numbers(rows: pl.DataFrame, factor: float) -> list[pl.Series]:
    return [pl.Series(name, factor * numbers(rows, name), nan_to_null=True) for name in _FORCES if name in rows.columns]


def _setup(document: Mapping[str, Any], load: Construction) -> dict[str, Any]:
    """The rules that load planks, with new pressures. Self weights and the plan's permanent loads stay."""
    pressures = {"permanent_kpa": load.permanent_kpa or 0, "variable_kpa": load.variable_kpa}
    pressures |= {} if load.self_weight_kpa is None else {"self_weight_kpa": load.self_weight_kpa}
    setup = {name: document[name] for name in ("factors", "weights") if name in document}
    setup["loads"] = [pressures, *({**rule, **pressures} for rule in _rules(document, "loads"))]
    for name in (name for name in _ON_PLANS if name in document):
        setup[name] = [
            {key: 0 if key.startswith("variable") else each for key, each in rule.items()}
            for rule in _rules(document, name)
        ]
    return setup


def _rules(document: Mapping[str, Any], section: str) -> list[Mapping[str, Any]]:
    given = document.get(section, [])
    return [given] if isinstance(given, Mapping) else given
