"""The columns that a row of any type may have: its labels, its length and its loads."""

from typing import Any

import numpy as np

from keyjoint.arrays import NEWTONS_PER_KN, NMM_PER_KNM, Floats, Integers
from keyjoint.cells import Cells
from keyjoint.definitions import MAX_FORCE_KN, Column

LEAST_MOMENT_KNM = 0.5

# fmt: off
LABELS = (
    Column("id", "text", "The joint's mark. It may repeat.", role="label", if_empty="required, unless guid is given"),
    Column("guid", "text", "IFC GlobalId of the joint's element; case-sensitive.", role="label"),
    Column("storey", "text", "A label for grouping, such as L03.", role="label"),
    Column("kind", "text", "A label for grouping, such as slab_girder.", role="label"),
    Column("detail", "text", "The name of the joint's detail. A setup file may give each detail its design columns.",
           role="label",
           is_safe_to_miss=True),
    Column("locked", "word", "true: the joint is already cast, so a design keeps what it has and only checks it.",
           choices=("true", "false"), default="false", role="label", is_safe_to_miss=True,
           spellings={"true": "yes y x 1 locked cast так да истина істина wahr",
                      "false": "no n 0 unlocked ні нет ложь хибність falsch"}),
    Column("member", "text", "The analysis model's mark, where it differs from id. Several joints may share it.",
           role="label", if_empty="as id",
           is_safe_to_miss=True),
    Column("member_end", "word", "The end of the analysis model's member at which the joint lies.",
           choices=("start", "end"), role="label", if_empty="every station counts",
           is_safe_to_miss=True,
           spellings={"start": "i iend endi begin початок начало", "end": "j jend endj кінець конец"}),
    Column("load_case", "text", "The name of the load case.", role="load"),
)
JOINT_LENGTH = (
    Column("joint_length_mm", "number", "Length of the whole joint, in which its keys must fit.",
           "mm", 20, 500_000, if_empty="required for a wall, a spacing or a force per metre",
           is_safe_to_miss=True, fits_any_type=True)
)
LOADS = (
    Column("compression_kn", "number",
           "Force across the whole joint: the least certain to act with this shear. Negative is tension.",
           "kN", -MAX_FORCE_KN, MAX_FORCE_KN, default=0, role="load"),
    Column("compression_level", "number", "Height of that force above the bottom of the root, as a fraction.",
           "", 0, 1, default=0.5, role="load"),
    Column("shear_kn", "number", "Vertical design shear on the whole joint. Negative is uplift.",
           "kN", -MAX_FORCE_KN, MAX_FORCE_KN, role="load", if_empty="no load"),
    Column("shear_horizontal_kn", "number", "Horizontal design shear on the whole joint.",
           "kN", -MAX_FORCE_KN, MAX_FORCE_KN, role="load", if_empty="no load"),
    Column("moment_knm", "number", "Design moment at the joint; positive with the top in tension. Under 0.5 it is 0.",
           "kNm", -MAX_FORCE_KN, MAX_FORCE_KN, default=0, role="load"),
    Column("shear_from", "word", "per_metre: the shears are an analysis's values per metre, times joint_length_mm.",
           choices=("total", "per_metre"), default="total", role="load",
           is_safe_to_miss=True),
    Column("load_sum", "text", "How this row's forces were worked out. The sheet prints it.", role="load",
           is_safe_to_miss=True),
)
# fmt: on


def read_labels(cells: Cells) -> list[Integers]:
    """The labels that tell one joint from another, each numbered by distinct value."""
    labels = [cells.labels(name) for name in ("guid", "id", "storey", "kind")]
    cells.reject(~cells.is_given("id") & ~cells.is_given("guid"), "id", "give the joint a mark, or a guid")
    end = cells.choice("member_end")
    return [*labels, end.equals("start") + 2 * end.equals("end").astype(np.int64)]


def read_loads(cells: Cells) -> dict[str, Any]:
    """The fields of `Loads`."""
    moment = cells.numbers("moment_knm")
    return {
        "moment": np.where(np.abs(moment) < LEAST_MOMENT_KNM, 0, moment) * NMM_PER_KNM,
        "compression": cells.numbers("compression_kn") * NEWTONS_PER_KN,
        "compression_level": cells.numbers("compression_level"),
        "shear": np.nan_to_num(cells.numbers("shear_kn")) * NEWTONS_PER_KN,
        "shear_horizontal": np.nan_to_num(cells.numbers("shear_horizontal_kn")) * NEWTONS_PER_KN,
        "has_load": cells.is_given("shear_kn") | cells.is_given("shear_horizontal_kn"),
        "is_per_metre": cells.choice("shear_from").equals("per_metre"),
    }


def whole_spacings(length: Floats, spacing: Floats) -> Floats:
    return np.floor(length / spacing * (1 + 1e-9))
