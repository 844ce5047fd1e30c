"""What a drafted end's supports ask of its forces, wherever those come from."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import polars as pl

from keyjoint_schedule.cautions import Caution
from keyjoint_schedule.cautions.catalogue import models
from keyjoint_schedule.cautions.catalogue.rules import assumed_moment, unweighed_element, unweighed_trimmer
from keyjoint_schedule.cautions.record import CautionKind
from keyjoint_schedule.rules import KEYS
from keyjoint_schedule.rules.cells import filled, is_given, numbers, texts, with_problems
from keyjoint_schedule.rules.end_forces import LEFT_OUT
from keyjoint_schedule.rules.influence import centre_of, over_area
from keyjoint_schedule.rules.plank_loads import figure
from keyjoint_schedule.rules.statics import Statics, has_statics, read_statics
from keyjoint_schedule.tables.table import Table

_LISTED = 8
_NO_KEYS = "this end is lifted or pushed sideways, but it only lies on its support, and has no keys to hold it"


def with_supports_heeded(loaded: Table) -> Table:
    """A bare bearing is never checked by keys that it cannot have."""
    frame = loaded.frame
    if not has_statics(frame):
        return loaded
    read, problems = read_statics(frame)
    statics = {row: each for row, each in read.items() if isinstance(each, Statics)}
    shears, has_keys = numbers(frame, "shear_kn"), is_given(frame, "keys_across")
    needs_keys = (shears < 0) | (np.nan_to_num(numbers(frame, "shear_horizontal_kn")) != 0)
    needs_keys &= (texts(frame, "support").str.to_lowercase() != KEYS).fill_null(False).to_numpy()
    problems |= {
        row: _NO_KEYS for row, each in statics.items() if needs_keys[row] and not (each.is_beside and has_keys[row])
    }
    frame = with_problems(frame, problems)
    drafted = [] if loaded.is_result else _drafted_cautions(loaded, statics)
    return replace(loaded, frame=frame, cautions=loaded.cautions + drafted)


def with_assumed_moments(loaded: Table) -> Table:
    """No shear acts on a cantilever without a moment. This comes before a floor's reaction is added with its own."""
    frame, shears = loaded.frame, numbers(loaded.frame, "shear_kn")
    is_bare = (np.nan_to_num(shears, posinf=0, neginf=0) != 0) & ~is_given(frame, "moment_knm")
    read = read_statics(frame)[0] if is_bare.any() else {}
    statics = {row: each for row, each in read.items() if isinstance(each, Statics)}
    rows = [row for row, each in statics.items() if each.is_cantilever and is_bare[row]]
    if not rows:
        return loaded
    moments, sums = np.zeros(frame.height), texts(frame, "load_sum").to_list()
    for row in rows:
        arm = abs(centre_of(over_area(statics[row], statics[row].outline)) - statics[row].supports[0])
        moments[row] = round(shears[row] * arm, 6)
        line = f"moment_knm = {figure(shears[row])} kN × {figure(arm)} m = {figure(moments[row])}"
        sums[row] = "; ".join(filter(None, (sums[row], f"{line}, as on an evenly loaded cantilever")))
    is_changed = np.isin(np.arange(frame.height), rows)
    for cells in (pl.Series("moment_knm", moments), pl.Series("load_sum", sums, pl.String)):
        frame = filled(frame, cells, is_changed)
    return replace(loaded, frame=frame, cautions=[*loaded.cautions, assumed_moment(len(rows)).about(frame[rows])])


def _drafted_cautions(loaded: Table, statics: dict[int, Statics]) -> list[Caution]:
    """What was in doubt in a model is still so in its saved draft."""
    raised, by_code = {each.code for each in loaded.cautions}, defaultdict(list)
    marks = texts(loaded.frame, "id").to_list()
    for row, each in statics.items():
        for code in each.doubts:
            by_code[code].append(row)
    cautions = []
    for code, rows in by_code.items():
        if code not in raised and isinstance(entry := vars(models).get(code), CautionKind):
            names = list({statics[row].plank: (marks[row] or "").rpartition("-")[0] for row in rows}.values())
            cautions.append(entry(len(names), names[:_LISTED], max(len(names) - _LISTED, 0)).about(loaded.frame[rows]))
    left_out = texts(loaded.frame, "load_sum").str.split_exact(LEFT_OUT, 1).struct[1]
    if left_out.count() and raised.isdisjoint((unweighed_element.code, unweighed_trimmer.code)):
        names = left_out.drop_nulls().unique(maintain_order=True).to_list()
        caution = unweighed_element(len(names), names[:_LISTED], max(len(names) - _LISTED, 0))
        cautions.append(caution.about(loaded.frame.filter(left_out.is_not_null())))
    return cautions
