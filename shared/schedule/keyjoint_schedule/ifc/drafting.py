"""A draft schedule from a model's geometry: a row for each held end of a plank, and each joint that a rule finds."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from keyjoint.columns import COLUMNS
from keyjoint.detail_choice.replacing import spellings
from keyjoint_schedule.ifc.placing import open_models
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.options import JobOptions
from keyjoint_schedule.rules import MEASURED, NUMBERS
from keyjoint_schedule.rules.applying import with_rules
from keyjoint_schedule.rules.cells import is_given
from keyjoint_schedule.schedule import FILE, PROBLEM, InputFile
from keyjoint_schedule.tables.mapped import completed

_NEEDED = ("key_depth_mm", "concrete", "shear_kn")
_OPTIONAL = ("seam_width_mm", "precast_concrete", "bars", "steel", "load_case", "compression_kn")
_COLUMNS = (
    "id", "guid", "storey", "kind", "section", "key_height_mm", "key_width_mm", "keys_across", "cores", "web_mm",
    "key_depth_mm", "seam_width_mm", "concrete", "precast_concrete", "bars", "steel",
    "load_case", "compression_kn", "shear_kn",
)  # fmt: skip


@dataclass(frozen=True)
class Draft:
    rows: pl.DataFrame
    notes: list[str]


def draft_schedule(file: InputFile | Sequence[InputFile], limits: ReadLimits, job: JobOptions | None = None) -> Draft:
    """Of one model or several, with what the setup fills in. Raises InputError, saying what they have, for no joint."""
    job = job or JobOptions()
    rules = job.reading.parsed_setup.rules
    models = open_models([file] if isinstance(file, InputFile) else file, limits, job.reading.encoding)
    from keyjoint_schedule.ifc.building import read_building  # it needs the extra, whose lack is refused above
    from keyjoint_schedule.ifc.ends import required_rows
    from keyjoint_schedule.ifc.other_joints import joints_to_find

    building = read_building(models, rules)
    ends = required_rows(building, rules)
    ends = with_rules(completed(ends, job.reading.whole_map.columns), job, lambda table, *_: table)
    frame = ends.frame
    cautions = list(map(str, ends.cautions))
    if (is_faulty := frame[PROBLEM].is_not_null()).any():
        # A saved draft has no place for the reason, and its keys must not look sound.
        frame = frame.with_columns(keys_across=pl.when(is_faulty).then(0.0).otherwise("keys_across"))
        reasons = frame[PROBLEM].drop_nulls().value_counts(sort=True).head(8).iter_rows()
        cautions += [f"Ends that have 0 keys until you mend them, as {reason}: {count:,}." for reason, count in reasons]

    given = {name: np.any([is_given(frame, each) for each in spellings(name)], axis=0) for name in _NEEDED + _OPTIONAL}
    notes = ends.notes + cautions
    if needed := [name for name in _NEEDED if not given[name].all()]:
        notes.append(f"The model cannot tell these, so fill them in: {', '.join(needed)}.")
    if optional := [name for name in _OPTIONAL if not given[name].any()]:
        notes.append(f"Also empty, to fill in where they apply: {', '.join(optional)}.")
    names = dict.fromkeys((*_COLUMNS, *(name for name in (*COLUMNS, FILE, *MEASURED) if name in frame.columns)))
    notes += [] if rules.joints else "\n".join(joints_to_find(building.members, building.planks)).strip().splitlines()
    return Draft(pl.DataFrame([_as_typed(frame, name) for name in names]), notes)


def _as_typed(frame: pl.DataFrame, name: str) -> pl.Series:
    """Whole numbers without a decimal point."""
    if name not in frame.columns:
        return pl.Series(name, [None] * frame.height)
    cells = frame[name].cast(pl.Float64) if name in NUMBERS else frame[name]
    return cells.cast(pl.Int64) if cells.dtype == pl.Float64 and (cells == cells.round()).all() else cells
