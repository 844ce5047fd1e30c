"""A believable building of any size. Forces are drawn around each joint's strength, as design would leave them."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from keyjoint.arrays import Floats
from keyjoint.columns import COLUMNS
from keyjoint.options import Options
from keyjoint_checking.checks import check_schedule
from keyjoint_schedule.schedule import INDEX, PROBLEM, ROW

SEED = 2016
MAX_STOREYS = 40
_CLASSES_FROM_THE_GROUND = ("C35/45", "C30/37", "C25/30")

# A name, and its shear as a share of the joint's greatest.
_LOAD_CASES = {"ULS-gravity": 1.0, "ULS-snow": 0.92, "ULS-wind": 0.8, "ULS-seismic": 0.86}
_WIND, _SEISMIC = 2, 3
_MEDIAN_UTILISATION, _SPREAD = 0.69, 0.285


@dataclass(frozen=True)
class Kind:
    name: str
    mark: str
    share: float  # of a storey's joints
    compression_kn: tuple[float, float]
    design: dict[str, Any]
    variants: tuple[dict[str, Any], ...]
    lifts_in_wind: bool = False
    is_pushed_sideways: bool = False


def _key(section: str, height: float, width: float | None, depth: float, **more: Any) -> dict[str, Any]:
    return {"section": section, "key_height_mm": height, "key_width_mm": width, "key_depth_mm": depth, **more}


def _plank(thickness: float, width: float, cores: int, web: float, **more: Any) -> dict[str, Any]:
    sizes = {"plank_thickness_mm": thickness, "plank_width_mm": width, "cores": cores, "web_mm": web}
    return {"joint_type": "plank_end", "precast_concrete": "C45/55", "prestress_mpa": 5, **sizes, **more}


# fmt: off
_KINDS = (
    Kind("slab_girder", "SG", 0.34, (10, 60),
         _key("round", 159, None, 100, keys_across=7, steel="A400C") | _plank(220, 1490, 7, 30, core_fill_mm=500),
         ({"bars": "2Ø6"}, {"bars": "2Ø8", "keys_across": 6, "hanger_bars": "8Ø6"},
          {"bars": "1Ø8", "key_depth_mm": 75, "hanger_bars": "8Ø8"})),
    Kind("slab_slab", "SS", 0.18, (40, 110), _key("rectangular", 100, 120, 30, seam_width_mm=30, steel="B500B"),
         ({"keys_across": 8, "bars": "1Ø6"}, {"keys_across": 12, "bars": "1Ø6"})),
    Kind("wall_panel", "WP", 0.14, (0, 120),
         _key("rectangular", 150, 120, 40, joint_type="wall", key_pitch_mm=300, joint_length_mm=3000, seam_width_mm=80,
              steel="B500B", loop_bend_mm=60, loop_overlap_mm=110, locking_bar="1Ø12"),
         ({"loops": "Ø8@300", "face_angle_deg": 20}, {"loops": "Ø10@300", "face_angle_deg": 40})),
    Kind("column_girder", "CG", 0.12, (120, 380),
         _key("rectangular", 120, 400, 40, joint_type="girder_end", keys_along=3, steel="A500C",
              precast_concrete="C40/50", top_bars="3Ø22", lever_arm_mm=420),
         ({"bars": "2Ø12", "face_angle_deg": 25}, {"bars": "2Ø14", "face_angle_deg": 45, "key_depth_mm": 60})),
    Kind("slab_anchor", "SA", 0.08, (0, 40),
         _key("oval", 185, 140, 90, keys_across=3, steel="A400C")
         | _plank(265, 1200, 6, 45, core_fill_mm=600, hanger_bars="6Ø10"),
         ({"bars": "1Ø10", "lower_bars": "1Ø8"}, {"bars": "2Ø8", "lower_bars": "2Ø6"})),
    Kind("slab_core", "SC", 0.06, (20, 80),
         _key("round", 159, None, 75, keys_across=7, steel="A400C", cage="spatial")
         | _plank(220, 1490, 7, 30, core_fill_mm=500, hanger_bars="8Ø6"),
         ({"bars": "2Ø6", "lower_bars": "2Ø6"}, {"bars": "2Ø8", "lower_bars": "2Ø8"}), is_pushed_sideways=True),
    Kind("balcony", "BA", 0.04, (-25, 10), _key("rectangular", 140, 250, 60, keys_across=3, steel="B500B"),
         ({"bars": "2Ø10"}, {"bars": "2Ø12"}), lifts_in_wind=True),
    Kind("facade", "FA", 0.04, (0, 0),
         {"joint_type": "proprietary", "product": "Wire loops (made-up values)", "declared_shear_kn": 14},
         ({"units": 6}, {"units": 10})),
)
# fmt: on


def tower(rows: int) -> pl.DataFrame:
    """A schedule of exactly this many rows, the same on every call."""
    random = np.random.default_rng(SEED)
    joints, kind = _joints(math.ceil(rows / len(_LOAD_CASES)), random)
    joint, case = np.divmod(np.arange(rows), len(_LOAD_CASES))

    low, high = np.array([each.compression_kn for each in _KINDS])[kind].T
    compression = random.uniform(low, high)[joint] * random.uniform(0.9, 1.1, rows)
    lifts = np.array([each.lifts_in_wind for each in _KINDS])[kind][joint] & (case == _WIND)
    is_pushed = np.array([each.is_pushed_sideways for each in _KINDS])[kind][joint] & (case == _SEISMIC)
    frame = joints[joint].with_columns(
        load_case=pl.Series(list(_LOAD_CASES))[case], compression_kn=compression.round(4)
    )

    vertical, horizontal, bending = _strengths(frame)
    used = (_MEDIAN_UTILISATION * random.lognormal(0, _SPREAD, joints.height))[joint]
    used *= np.array(list(_LOAD_CASES.values()))[case] * random.uniform(0.96, 1.04, rows)
    angle = np.where(is_pushed, random.uniform(0.5, 1.0, rows), 0)
    sideways = np.where(is_pushed, used * np.sin(angle) * horizontal, np.nan)
    frame = frame.with_columns(
        shear_kn=(np.where(lifts, -0.5, np.cos(angle)) * used * vertical).round(4),
        shear_horizontal_kn=pl.Series(sideways.round(4), nan_to_null=True),
        moment_knm=pl.Series((random.uniform(0.7, 1.05, rows) * used * bending).round(4), nan_to_null=True),
    )
    return frame.select(name for name in COLUMNS if name in frame.columns)


def _joints(count: int, random: np.random.Generator) -> tuple[pl.DataFrame, np.ndarray[Any, Any]]:
    """Each joint's labels and design, storey by storey, and its place in _KINDS."""
    storeys = min(MAX_STOREYS, math.ceil(math.sqrt(count) / 2))
    storey = np.arange(count) * storeys // count
    kind = random.choice(len(_KINDS), count, p=[each.share for each in _KINDS])
    kind = kind[np.lexsort((kind, storey))]

    designs = [
        {"kind": each.name, "mark": each.mark} | each.design | variant for each in _KINDS for variant in each.variants
    ]
    variants = np.array([len(each.variants) for each in _KINDS])
    design = (np.cumsum(variants) - variants)[kind] + random.integers(variants[kind])
    zone = storey * len(_CLASSES_FROM_THE_GROUND) // storeys
    frame = pl.DataFrame(designs)[design].with_columns(
        storey="L" + pl.Series(storey + 1).cast(pl.String).str.zfill(2),
        concrete=pl.Series(_CLASSES_FROM_THE_GROUND)[zone],
    )
    number = (pl.int_range(pl.len()).over("storey", "kind") + 1).cast(pl.String).str.zfill(3)
    return frame.with_columns(id=pl.concat_str("storey", "mark", number, separator="-")).drop("mark"), kind


def _strengths(frame: pl.DataFrame) -> list[Floats]:
    numbering = pl.int_range(1, frame.height + 1)
    schedule = frame.with_columns(
        pl.selectors.numeric().cast(pl.Float64),
        numbering.alias(INDEX),
        numbering.alias(ROW),
        pl.lit(None).alias(PROBLEM),
    )
    results = check_schedule(schedule, Options(fixes=False))
    return [results[name].to_numpy() for name in ("strength_kn", "strength_horizontal_kn", "bending_knm")]
