"""Every schedule column, defined once. Validation, OpenAPI, the docs, the template and the IDS all read this."""

from dataclasses import dataclass
from typing import Literal

SECTIONS = ("rectangular", "round", "oval")
MAX_FORCE_KN = 1e6


@dataclass(frozen=True)
class Column:
    name: str
    kind: Literal["text", "word", "number", "count"]
    description: str
    unit: str = ""
    minimum: float | None = None
    maximum: float | None = None
    zero_is_none: bool = False  # 0 is allowed although it lies below the minimum
    choices: tuple[str, ...] = ()
    default: float | str | None = None
    required: bool = False
    if_empty: str = ""  # where neither `default` nor `required` says it all
    role: Literal["label", "design", "load"] = "design"

    @property
    def is_numeric(self) -> bool:
        return self.kind in ("number", "count")

    @property
    def allowed(self) -> str:
        """The values that the column takes, in words."""
        if not self.is_numeric:
            return ", ".join(self.choices) or "text"
        return f"{'0, or ' * self.zero_is_none}{self.minimum:,.10g} to {self.maximum:,.15g} {self.unit}".strip()

    @property
    def when_empty(self) -> str:
        """What an empty cell means, in words."""
        if self.if_empty or self.default is None:
            return self.if_empty or ("required" if self.required else "")
        return self.default if isinstance(self.default, str) else f"{self.default:g}"


# fmt: off
_COLUMNS = (
    Column("id", "text", "The joint's mark. It may repeat.", role="label", if_empty="required, unless guid is given"),
    Column("guid", "text", "IFC GlobalId of the joint's element; case-sensitive.", role="label"),
    Column("storey", "text", "A label for grouping, such as L03.", role="label"),
    Column("kind", "text", "A label for grouping, such as slab_girder.", role="label"),
    Column("detail", "text", "The name of the joint's detail. A setup file may give each detail its design columns.",
           role="label"),
    Column("member", "text", "The analysis model's mark, where it differs from id. Several joints may share it.",
           role="label", if_empty="as id"),
    Column("member_end", "word", "The end of the analysis model's member at which the joint lies.",
           choices=("start", "end"), role="label", if_empty="every station counts"),
    Column("load_case", "text", "The name of the load case.", role="load"),
    Column("section", "word", "Shape of a key's root.", choices=SECTIONS, required=True),
    Column("key_height_mm", "number", "Root height, along the vertical shear; a round key's diameter.",
           "mm", 20, 10_000, required=True),
    Column("key_width_mm", "number", "Root width.", "mm", 10, 50_000, if_empty="required, unless round"),
    Column("key_depth_mm", "number", "How far the key reaches into the precast member.", "mm", 3, 5_000, required=True),
    Column("face_angle_deg", "number", "Slope of the bearing face of a trapezoid or triangular key.",
           "deg", 0, 89, default=0),
    Column("seam_width_mm", "number", "Width of the infill between two precast faces.",
           "mm", 1, 5_000, zero_is_none=True, default=0, if_empty="0: cast with the support"),
    Column("keys_across", "count", "Keys side by side.", "", 1, 1_000, default=1),
    Column("keys_along", "count", "Keys in line with the vertical shear.", "", 1, 1_000, default=1),
    Column("key_pitch_mm", "number", "Distance between the centres of keys in line; at least their height.",
           "mm", 20, 50_000, if_empty="teeth as high as the keys"),
    Column("joint_length_mm", "number", "Length of the whole joint, for forces per metre and for bars at a spacing.",
           "mm", 20, 500_000, if_empty="required with either"),
    Column("joint_area_mm2", "number", "Area of the whole interface; at least that of the keys' roots.",
           "mm2", 100, 1e10, if_empty="the keys' roots"),
    Column("concrete", "text", "Class of the infill, such as C25/30.",
           if_empty="required, unless fck_mpa, or fcd_mpa and fctd_mpa, are given"),
    Column("fck_mpa", "number", "Characteristic cylinder strength of the infill, in place of a class.",
           "MPa", 8, 120, if_empty="from concrete"),
    Column("concrete_factor", "number", "Working factor on both strengths of the infill's class.",
           "", 0.3, 1.5, default=1),
    Column("fcd_mpa", "number", "Design compressive strength of the infill, taken as it is.",
           "MPa", 4, 100, if_empty="from concrete"),
    Column("fctd_mpa", "number", "Design tensile strength of the infill, taken as it is; at most 0.2 fcd.",
           "MPa", 0.1, 20, if_empty="from concrete"),
    Column("precast_concrete", "text", "Class of the precast member.", if_empty="as the infill"),
    Column("precast_fcd_mpa", "number", "Design compressive strength of the precast member, taken as it is.",
           "MPa", 4, 100, if_empty="from precast_concrete"),
    Column("aggregate", "word", "Aggregate of the infill.", choices=("normal", "lightweight"), default="normal",
           if_empty="normal; lightweight with an LC class or a density of up to 2,200"),
    Column("density_kg_m3", "number", "Oven-dry density of a lightweight infill.", "kg/m3", 800, 2_800,
           if_empty="1400, if lightweight"),
    Column("bars", "text", "Bars in one key, such as 2Ø6 or 2Ø6 A240C; the upper ones, if there are two levels.",
           if_empty="none"),
    Column("bars_mm2", "number", "Area of those bars, in place of bars.",
           "mm2", 0.1, 1e6, zero_is_none=True, if_empty="from bars"),
    Column("lower_bars", "text", "The second level of bars in one key; needs the first.", if_empty="none"),
    Column("lower_bars_mm2", "number", "Area of those bars, in place of lower_bars.",
           "mm2", 0.1, 1e6, zero_is_none=True, if_empty="from lower_bars"),
    Column("bar_level", "number", "Height of the bars above the bottom of the root, as a fraction of its height.",
           "", 0, 1, if_empty="0.5; with two levels 0.75"),
    Column("lower_bar_level", "number", "The same for the lower bars; below bar_level.", "", 0, 1, default=0.25),
    Column("steel", "text", "Grade of the bars, such as B500B.", if_empty="with bars, this or fyk_mpa or fyd_mpa"),
    Column("fyk_mpa", "number", "Characteristic yield strength of the bars, in place of a grade.",
           "MPa", 115, 805, if_empty="from steel"),
    Column("fyd_mpa", "number", "Design yield strength of the bars, taken as it is.",
           "MPa", 100, 700, if_empty="from steel"),
    Column("bar_anchorage_mm", "number", "Length of the bars past the root, on the side where it is shorter.",
           "mm", 10, 50_000, zero_is_none=True, if_empty="the bars are taken to be fully anchored"),
    Column("bar_end", "word", "How the bars end there.", choices=("straight", "hook"), default="straight"),
    Column("cage", "word", "A spatial cage has the same levels of bars sideways; a flat one lies in one plane.",
           choices=("flat", "spatial"), default="flat"),
    Column("compression_kn", "number",
           "Force across the whole joint: the least certain to act with this shear. Negative is tension.",
           "kN", -MAX_FORCE_KN, MAX_FORCE_KN, default=0, role="load"),
    Column("compression_level", "number", "Height of that force above the bottom of the root, as a fraction.",
           "", 0, 1, default=0.5, role="load"),
    Column("shear_kn", "number", "Vertical design shear on the whole joint. Negative is uplift.",
           "kN", -MAX_FORCE_KN, MAX_FORCE_KN, role="load", if_empty="no load"),
    Column("shear_horizontal_kn", "number", "Horizontal design shear on the whole joint.",
           "kN", -MAX_FORCE_KN, MAX_FORCE_KN, role="load", if_empty="no load"),
    Column("shear_from", "word", "per_metre: the shears are an analysis's values per metre, times joint_length_mm.",
           choices=("total", "per_metre"), default="total", role="load"),
    Column("load_sum", "text", "How this row's forces were worked out. The sheet prints it.", role="load"),
)
# fmt: on

COLUMNS = {column.name: column for column in _COLUMNS}
