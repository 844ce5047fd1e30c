"""The keys that a setup gives a plank: how many there are, and whether they can fit in it."""

import math
from dataclasses import dataclass
from itertools import groupby

import numpy as np
import polars as pl

from keyjoint.arrays import Floats
from keyjoint_schedule.cautions import Caution
from keyjoint_schedule.cautions.catalogue.rules import keys_in_open_cores, keys_not_counted
from keyjoint_schedule.rules import (
    BEARING,
    CLOSED,
    END_WIDTH,
    FAR,
    MODELLED,
    OTHER_GUID,
    SOLID,
    STATICS,
    THICKNESS,
    TRIMMER,
    WIDTH,
    WITH_VOIDS,
)
from keyjoint_schedule.rules.cells import filled, is_given, numbers, texts, with_problems
from keyjoint_schedule.rules.parsing import SPACING

_ROUNDING = 1e-9
_USUAL_WEB = 30.0


def with_counted_keys(frame: pl.DataFrame, spacing: Floats) -> tuple[pl.DataFrame, list[Caution]]:
    """`spacing` is NaN where no rule gives one. Also returns cautions."""
    is_solid = (texts(frame, MODELLED) == SOLID).fill_null(False).to_numpy()
    needs_count = ~is_given(frame, "keys_across") & ~np.isnan(spacing)
    rows = np.flatnonzero(is_solid | needs_count).tolist()
    if not rows:
        return frame, []
    is_seam = pl.Series(is_given(frame, OTHER_GUID) & is_given(frame, STATICS))
    widths = (
        texts(frame, "joint_length_mm")
        .zip_with(is_seam, texts(frame, END_WIDTH).fill_null(texts(frame, WIDTH)))
        .to_list()
    )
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


def with_closed_cores(frame: pl.DataFrame, spacing: Floats, depths: Floats) -> tuple[pl.DataFrame, list[Caution]]:
    """Keys count only where a core is closed over their depth, and their bars only as far as it stays so."""
    keys, anchorage = numbers(frame, "keys_across").copy(), numbers(frame, "bar_anchorage_mm").copy()
    is_fewer, is_shorter = np.zeros((2, frame.height), dtype=np.bool_)
    is_hung, problems = ~texts(frame, "support").is_in([BEARING, TRIMMER]).fill_null(False).to_numpy(), {}
    for row, cores in _closed_cores(frame, spacing).items():
        if cores is None:
            problems[row] = f"{CLOSED} is damaged: draft the model again, or empty that cell"
            continue
        if depths[row] > 0 and (closed := cores.over(depths[row])) < keys[row]:
            is_fewer[row], keys[row] = True, closed or (0 if is_hung[row] else np.nan)
            if not closed and is_hung[row]:
                problems[row] = f"no core at this end is closed over the keys' depth of {depths[row]:g} mm"
        if (
            depths[row] > 0
            and keys[row] > 0
            and (length := cores.longest_for(keys[row])) < FAR
            and not anchorage[row] <= length
        ):
            is_shorter[row], anchorage[row] = True, length
    frame = filled(frame, pl.Series("keys_across", keys, nan_to_null=True), is_fewer)
    frame = with_problems(filled(frame, pl.Series("bar_anchorage_mm", anchorage), is_shorter), problems)
    return frame, [keys_in_open_cores(int(is_fewer.sum())).about(frame.filter(is_fewer))] if is_fewer.any() else []


def room_in_cores(frame: pl.DataFrame) -> Floats:
    """For each row, how far in its keys' cores stay closed. A fix may not reach further."""
    room, keys = np.full(frame.height, np.inf), numbers(frame, "keys_across")
    for row, cores in _closed_cores(frame, np.full(frame.height, np.nan)).items():
        if cores is not None and keys[row] > 0:
            length = cores.longest_for(keys[row]) if cores.over(0) >= keys[row] else 0
            room[row] = length if length < FAR else np.inf
    return room


@dataclass(frozen=True)
class _Cores:
    strips: list[tuple[float, float]]  # across the end: each one's width in cores, and how far in it is closed

    def over(self, depth: float) -> int:
        runs = groupby(self.strips, key=lambda strip: strip[1] >= depth)
        return sum(math.floor(sum(width for width, _ in run) + _ROUNDING) for is_closed, run in runs if is_closed)

    def longest_for(self, keys: float) -> float:
        return max((depth for _, depth in self.strips if self.over(depth) >= keys), default=FAR)


def _closed_cores(frame: pl.DataFrame, spacing: Floats) -> dict[int, _Cores | None]:
    """By row, where an opening lies behind the end. None where the cell is damaged."""
    if CLOSED not in frame.columns:
        return {}
    pitch = np.where(np.isnan(spacing), numbers(frame, "key_pitch_mm"), spacing)
    pitch = np.where(
        np.isnan(pitch), _key_width(frame) + np.nan_to_num(numbers(frame, "web_mm"), nan=_USUAL_WEB), pitch
    )
    found: dict[int, _Cores | None] = {}
    for row, text in enumerate(texts(frame, CLOSED).to_list()):
        strips = [strip.rpartition("x") for strip in (text or "").split("+")]
        widths, depths = (_pieces("+".join(strip[part] or "1" for strip in strips)) for part in (0, 2))
        if text and "x" in text and widths:
            widths = [width / pitch[row] if pitch[row] > 0 else 0 for width in widths]
        found |= {row: _Cores(list(zip(widths, depths, strict=True))) if widths and depths else None} if text else {}
    return found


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
    depth = numbers(frame, "key_depth_mm")
    anchored = np.fmin(np.fmax(numbers(frame, "core_fill_mm"), depth), numbers(frame, "bar_anchorage_mm"))
    reach = np.minimum(np.fmax(depth, anchored), FAR)
    opened = {
        row: f"an opening cuts a core within {reach[row]:g} mm of this end, so its keys or their bars do not fit"
        for row, cores in _closed_cores(frame, np.full(frame.height, np.nan)).items()
        if cores and depth[row] > 0 and keys[row] > cores.over(reach[row])
    }
    return (
        opened
        | {
            row: f"keys {height[row]:g} mm high in all do not fit in a plank {thickness[row]:g} mm thick at this end"
            for row in np.flatnonzero(height >= thickness).tolist()
        }
        | {
            row: f"{keys[row]:g} keys {width[row]:g} mm wide do not fit in this end, which is {room[row]:g} mm wide"
            for row in np.flatnonzero(keys * width >= room).tolist()
        }
    )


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
