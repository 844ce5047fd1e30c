"""For the site: each pour's infill, and the strength at which its props may be struck."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl

from keyjoint.columns import COLUMNS
from keyjoint.detail_choice.replacing import DETAIL, NEAREST
from keyjoint.making import least_strengths
from keyjoint.materials.concrete import FCK_RANGE, class_names, cylinder_and_cube
from keyjoint.options import Options
from keyjoint_checking.checks import as_array
from keyjoint_checking.construction import construction_rows
from keyjoint_report.appearance.phrases import counted
from keyjoint_report.making.gathering import Gathered, design_cells, marks, needs_none, pours
from keyjoint_report.making.tables import Table, listed
from keyjoint_schedule.options import JobOptions
from keyjoint_schedule.rules.cells import is_given, is_locked, texts
from keyjoint_schedule.rules.parsing import POUR
from keyjoint_schedule.setup.construction import Construction

_NO_POUR = "(none)"


def infill_table(found: Gathered) -> Table:
    made = found.made.filter(pl.col("infill_m3") > 0)
    rows = made.group_by(POUR, "concrete", maintain_order=True).agg(
        listed("storey"), pl.len(), pl.col("infill_m3").sum()
    )
    has_pours = (made[POUR] != made["storey"].fill_null("")).any()
    table = (
        rows.with_row_index()
        .sort(pl.col("index").min().over(POUR), "concrete")
        .select(
            pl.col(POUR).replace("", _NO_POUR).alias("Pour" if has_pours else "Storey"),
            *([pl.col("storey").alias("Storeys")] if has_pours else []),
            pl.col("concrete").alias("Class"),
            pl.col("len").alias("Joints"),
            pl.col("infill_m3").alias("Volume, m³"),
        )
    )
    notes = ["The volume is that of the keys, the filled cores and the seams, with no waste.", *found.reservations]
    if devices := (found.made["checked_as"] == "proprietary").sum():
        notes.append(f"Not counted, since the maker gives their grout: {counted(int(devices), 'proprietary joint')}.")
    return Table("Infill", table, notes, {"Volume, m³": 3}, ("Joints", "Volume, m³"))


class Striking:
    """Takes all of a job's batches."""

    def __init__(self, options: JobOptions, load: Construction, is_design: bool) -> None:
        self._options, self._load, self._pours = options, load, dict[str, _Pour]()
        self._is_design = is_design

    def add(self, batch: pl.DataFrame) -> None:
        names = pours(batch)
        for name in names.unique(maintain_order=True):
            self._pours.setdefault(name, _Pour())
        is_failing = batch["governing_case"] & (batch["verdict"] != "pass")
        for name, mark in zip(names.filter(is_failing), _named(batch.filter(is_failing)), strict=True):
            self._pours[name].failing[mark] = None
        rows = construction_rows(batch, self._options, self._load)
        _check(rows, self._options.solving, self._pours, self._is_design)

    def table(self) -> Table:
        lines = [(name or _NO_POUR, *pour.line(self._options.solving.basis)) for name, pour in self._pours.items()]
        schema = dict.fromkeys(("Pour or storey", "Least fck, MPa", "Least class", "Decided by", "Remark"), pl.String())
        rows = pl.DataFrame(lines, {**schema, "Least fck, MPa": pl.Float64()}, orient="row")
        return Table("Striking the props", rows, list(_assumptions(self._load)))


class _Pour:
    def __init__(self) -> None:
        self.least, self.deciding = 0.0, ""
        self.unknown: dict[str, None] = {}  # joints that could not be checked
        self.by_maker: dict[str, None] = {}
        self.failing: dict[str, None] = {}  # under their design loads
        self.has_infill = False

    def line(self, basis: str) -> tuple[float | None, str | None, str, str]:
        least, name, deciding, remark = self._found(basis)
        if self.failing and not (self.unknown or math.isinf(self.least)):
            count, first = counted(len(self.failing), "joint"), next(iter(self.failing))
            remark = f"NOT PASSING under the design load: {count}, such as {first}. {remark}".strip()
        return least, name, deciding, remark

    def _found(self, basis: str) -> tuple[float | None, str | None, str, str]:
        if math.isinf(self.least):
            return None, None, self.deciding, "Do not strike: this joint fails under that load even at full strength."
        if self.unknown:
            count = counted(len(self.unknown), "joint")
            return None, None, next(iter(self.unknown)), f"Not known, for {count} with no detail, load or valid row."
        if self.by_maker:
            keyed = f" The other joints need {self.least:g} MPa." if self.least else ""
            return None, None, next(iter(self.by_maker)), f"Ask the maker what its devices need.{keyed}"
        if not self.has_infill:
            return None, None, "", "None is needed: no joint has keys."
        name = next((each for each in class_names(basis) if cylinder_and_cube(each)[0] >= self.least), None)
        if self.least <= FCK_RANGE[0]:
            return self.least, name, "", "The lowest strength that is checked is enough."
        return self.least, name, self.deciding, ""


def _check(rows: pl.DataFrame, options: Options, found: dict[str, _Pour], is_design: bool) -> None:
    names = pours(rows)
    pour = names.replace_strict({name: place for place, name in enumerate(found)}, return_dtype=pl.Int64).to_numpy()
    loads = [rows[name] for name in rows.columns if name in COLUMNS and COLUMNS[name].role == "load"]
    table: Any = {cells.name: as_array(cells) for cells in (*design_cells(rows), *loads)}
    table["id"] = np.full(rows.height, "any", dtype=object)
    so_far = np.array([each.least for each in found.values()])
    least = least_strengths(table, rows.height, options, pour, so_far)

    is_bare = needs_none(rows).to_numpy() & is_design
    is_designed = ~is_bare & ~is_locked(rows) & is_design
    lacks_detail = (is_given(rows, NEAREST) | is_designed) & ~is_given(rows, DETAIL)
    has_keys = is_given(rows, "key_depth_mm") & ~is_bare
    has_load = is_given(rows, "shear_kn") | is_given(rows, "shear_horizontal_kn")
    is_unknown = lacks_detail | (rows["verdict"] == "invalid").to_numpy() | ~has_load
    is_device = (texts(rows, "checked_as") == "proprietary").fill_null(False).to_numpy()
    is_unknown |= np.isnan(least) & ~is_device
    named = _named(rows)
    for place, each in enumerate(found.values()):
        of_pour = pour == place
        each.has_infill |= bool((of_pour & has_keys).any())
        each.unknown |= dict.fromkeys(named.filter(of_pour & is_unknown))
        each.by_maker |= dict.fromkeys(named.filter(of_pour & is_device))
        known = np.flatnonzero(of_pour & ~is_unknown & ~np.isnan(least) & (has_keys | np.isinf(least)))
        if len(known) and least[known].max() > each.least:
            each.least, each.deciding = float(least[known].max()), named[int(known[least[known].argmax()])]


def _named(rows: pl.DataFrame) -> pl.Series:
    named = marks(rows)
    return pl.select(pl.coalesce(named + " on " + texts(rows, "storey"), named)).to_series()


def _assumptions(load: Construction) -> Iterator[str]:
    yield (
        "This is the least characteristic cylinder strength of the infill, in whole MPa and from 8 up, at which every "
        "joint of the pour passes every check. The members have their full strength. Prove it on site-cured specimens."
    )
    others = "Every joint"
    if load.loads_planks:
        others = "Every other joint, and an end whose moment those loads do not give,"
        yield (
            f"A plank carries its own weight, {load.permanent_kpa or 0:g} kPa of permanent load, "
            f"{load.variable_kpa:g} kPa of variable load, and whatever permanent loads the setup stands on it, "
            "with the setup's partial factors."
        )
    yield f"{others} carries {f'{load.share:g} times' if load.share < 1 else 'all of'} its design forces."
