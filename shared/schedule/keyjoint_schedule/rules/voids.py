"""The keys that a setup gives a plank: how many there are, and whether they can fit in it."""

import math

import numpy as np
import polars as pl

from keyjoint.arrays import Floats
from keyjoint_schedule.cautions import Caution
from keyjoint_schedule.cautions.catalogue.rules import keys_not_counted
from keyjoint_schedule.rules import END_WIDTH, MODELLED, SOLID, THICKNESS, WIDTH, WITH_VOIDS
from keyjoint_schedule.rules.cells import filled, is_given, numbers, texts, with_problems
from keyjoint_schedule.rules.parsing import SPACING

_ROUNDING = 1e-9


def with_counted_keys(frame: pl.DataFrame, spacing: Floats) -> tuple[pl.DataFrame, list[Caution]]:
    """`spacing` is NaN where no rule gives one. Also returns cautions."""
    is_solid = (texts(frame, MODELLED) == SOLID).fill_null(False).to_numpy()
    needs_count = ~is_given(frame, "keys_across") & ~np.isnan(spacing)
    rows = np.flatnonzero(is_solid | needs_count).tolist()
    if not rows:
        return frame, []
    widths = texts(frame, END_WIDTH).fill_null(texts(frame, WIDTH)).to_list()
    pieces = {row: _pieces(widths[row]) for row in rows}
    counts = np.full(frame.height, np.nan)
    for row in rows:
        if needs_count[row] and pieces[row]:
            counts[row] = _whole_spacings(pieces[row], spacing[row])
    is_counted = ~np.isnan(counts)
    frame = filled(frame, pl.Series("keys_across", counts, nan_to_null=True), is_counted)

    keys, width = numbers(frame, "keys_across"), _key_width(frame)
    problems = {}
    for row in rows:
        if is_solid[row] and math.isnan(keys[row]):
            problems[row] = f"the plank is modelled solid, so its keys cannot be counted: give {SPACING} in its rule"
        elif counts[row] == 0:
            problems[row] = (
                f"the end is {widths[row]} mm wide, under one {SPACING} of {spacing[row]:g}: skip it if it has no key"
            )
        elif is_counted[row] and width[row] >= spacing[row]:
            problems[row] = f"keys {width[row]:g} mm wide do not fit at a {SPACING} of {spacing[row]:g}"
    unknown = frame.filter(needs_count & ~is_counted)
    return with_problems(frame, problems), [keys_not_counted(unknown.height).about(unknown)] if unknown.height else []


def with_cores(frame: pl.DataFrame, spacing: Floats, is_design: bool) -> pl.DataFrame:
    """A plank's cores and webs, from its rule's spacing. In a design the pitch gives each detail its own web."""
    is_spaced = (
        ~np.isnan(spacing)
        & is_given(frame, THICKNESS)
        & (texts(frame, MODELLED).fill_null("") != WITH_VOIDS).to_numpy()
    )
    if not is_spaced.any():
        return frame
    widths = texts(frame, END_WIDTH).fill_null(texts(frame, WIDTH)).to_list()
    cores = np.zeros(frame.height)
    for row in np.flatnonzero(is_spaced).tolist():
        cores[row] = _whole_spacings(_pieces(widths[row]), spacing[row])
    web = spacing - _key_width(frame)
    lacks_web = is_spaced & ~is_given(frame, "web_mm") & ~is_given(frame, "key_pitch_mm")
    frame = filled(frame, pl.Series("cores", cores), (cores > 0) & ~is_given(frame, "cores"))
    frame = filled(frame, pl.Series("key_pitch_mm", spacing), lacks_web)
    return frame if is_design else filled(frame, pl.Series("web_mm", web), lacks_web & (web > 0))


def misfits(frame: pl.DataFrame) -> dict[int, str]:
    """A message for each row of a drafted plank whose keys are too large or too many for it."""
    if MODELLED not in frame.columns:
        return {}
    # Modelled voids are counted on the end's own face, which the outline need not show.
    widths = texts(frame, END_WIDTH).zip_with((texts(frame, MODELLED) == SOLID).fill_null(False), texts(frame, WIDTH))
    sums = {text: sum(_pieces(text)) or math.nan for text in widths.drop_nulls().unique()}
    room = widths.replace_strict(sums, default=None, return_dtype=pl.Float64).cast(pl.Float64).to_numpy()
    keys, width, thickness = numbers(frame, "keys_across"), _key_width(frame), numbers(frame, THICKNESS)
    height = numbers(frame, "key_height_mm") * np.nan_to_num(numbers(frame, "keys_along"), nan=1)
    return {
        row: f"keys {height[row]:g} mm high in all do not fit in a plank {thickness[row]:g} mm thick"
        for row in np.flatnonzero(height >= thickness).tolist()
    } | {
        row: f"{keys[row]:g} keys {width[row]:g} mm wide do not fit in this end, which is {room[row]:g} mm wide"
        for row in np.flatnonzero(keys * width >= room).tolist()
    }


def _whole_spacings(pieces: list[float], spacing: float) -> int:
    return sum(math.floor(piece / spacing + _ROUNDING) for piece in pieces)


def _key_width(frame: pl.DataFrame) -> Floats:
    return np.where(is_given(frame, "key_width_mm"), numbers(frame, "key_width_mm"), numbers(frame, "key_height_mm"))


def _pieces(width: str | None) -> list[float]:
    """An end that a notch divides has a width such as 400+350."""
    try:
        pieces = [float(piece.replace(",", ".")) for piece in (width or "").split("+")]
    except ValueError:
        return []
    return pieces if all(0 <= piece < 1e6 for piece in pieces) else []
