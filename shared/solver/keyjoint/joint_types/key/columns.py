"""The columns of keys, their concretes and their bars. Every joint type that has keys reads these."""

from dataclasses import replace

from keyjoint.definitions import Column
from keyjoint.joint_types.shared_columns import JOINT_LENGTH
from keyjoint.materials.concrete import FCK_RANGE
from keyjoint.materials.density import DENSITY_RANGE
from keyjoint.materials.steel import FYK_RANGE

SECTIONS = ("rectangular", "round", "oval")
SQUARE = "square"  # rectangular, and as wide as it is high
_SECTION_SPELLINGS = {
    "rectangular": "rect rectangle rectang прямокутн- прямокутник прямоугольн- прямоугольник прям",
    SQUARE: "sq квадратн- квадрат",
    "round": "circular circle circ cylindrical rund кругл- круг коло циліндричн- цилиндрическ-",
    "oval": "stadium obround овальн- овал",
}

# fmt: off
_COLUMNS = (
    Column("section", "word", "Shape of a key's root.", choices=SECTIONS, required=True,
           spellings=_SECTION_SPELLINGS),
    Column("key_height_mm", "number", "Root height, along the vertical shear; a round key's diameter.",
           "mm", 20, 10_000, required=True),
    Column("key_width_mm", "number", "Root width.", "mm", 10, 50_000, if_empty="required, unless round"),
    Column("key_depth_mm", "number", "How far the key reaches into the precast member.", "mm", 3, 5_000, required=True),
    Column("face_angle_deg", "number", "Slope of the bearing face of a trapezoid or triangular key.",
           "deg", 0, 89, default=0),
    Column("seam_width_mm", "number", "Width of the infill between two precast faces.",
           "mm", 1, 5_000, zero_is_none=True, default=0, if_empty="0: cast with the support"),
    Column("keys_across", "count", "Keys side by side.", "", 1, 1_000, default=1),
    Column("keys_along", "count", "Keys in line with the vertical shear.", "", 1, 1_000, default=1,
           if_empty="1; in a wall, the whole pitches in its length"),
    Column("key_pitch_mm", "number", "Distance between the centres of keys in line; at least their height.",
           "mm", 20, 50_000, if_empty="teeth as high as the keys"),
    JOINT_LENGTH,
    Column("joint_area_mm2", "number", "Area of the whole interface; at least that of the keys' roots.",
           "mm2", 100, 1e10, if_empty="the keys' roots"),
    Column("concrete", "text", "Class of the infill, such as C25/30.",
           if_empty="required, unless fck_mpa, or fcd_mpa and fctd_mpa, are given"),
    Column("fck_mpa", "number", "Characteristic cylinder strength of the infill, in place of a class.",
           "MPa", *FCK_RANGE, if_empty="from concrete",
           is_safe_to_miss=True),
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
           if_empty="normal; lightweight with an LC class or a density of up to 2,200",
           spellings={"normal": "normalweight nw nwc важк- звичайн- тяжел- тяжёл- обычн-",
                      "lightweight": "light lw lwc lwac легк- лёгк-"}),
    Column("density_kg_m3", "number", "Oven-dry density of a lightweight infill.", "kg/m3", *DENSITY_RANGE,
           if_empty="1400, if lightweight"),
    Column("bars", "text", "Bars in one key, such as 2Ø6 or 2Ø6 A240C; the upper ones, if there are two levels.",
           if_empty="none", holds_bars=True),
    Column("bars_mm2", "number", "Area of those bars, in place of bars.",
           "mm2", 0.1, 1e6, zero_is_none=True, if_empty="from bars"),
    Column("lower_bars", "text", "The second level of bars in one key; needs the first.", if_empty="none",
           holds_bars=True),
    Column("lower_bars_mm2", "number", "Area of those bars, in place of lower_bars.",
           "mm2", 0.1, 1e6, zero_is_none=True, if_empty="from lower_bars"),
    Column("bar_level", "number", "Height of the bars above the bottom of the root, as a fraction of its height.",
           "", 0, 1, if_empty="0.5; with two levels 0.75"),
    Column("lower_bar_level", "number", "The same for the lower bars; below bar_level.", "", 0, 1, default=0.25),
    Column("steel", "text", "Grade of the bars, such as B500B.", if_empty="with bars, this or fyk_mpa or fyd_mpa"),
    Column("fyk_mpa", "number", "Characteristic yield strength of the bars, in place of a grade.",
           "MPa", *FYK_RANGE, if_empty="from steel",
           is_safe_to_miss=True),
    Column("fyd_mpa", "number", "Design yield strength of the bars, taken as it is.",
           "MPa", 100, 700, if_empty="from steel"),
    Column("bar_anchorage_mm", "number", "Length of the bars past the root, on the side where it is shorter.",
           "mm", 10, 50_000, zero_is_none=True, if_empty="fully anchored; in a plank, as far as the core is filled"),
    Column("bar_end", "word", "How the bars end there; welded is a welded cross wire.",
           choices=("straight", "hook", "welded"), default="straight",
           is_safe_to_miss=True,
           spellings={"straight": "прям-", "hook": "hooked bend bent loop гак крюк петля відгин отгиб",
                      "welded": "weld crosswire weldedcrosswire зварн- приварен- сварн- приваренн-"}),
    Column("cage", "word", "A spatial cage has the same levels of bars sideways; a flat one lies in one plane.",
           choices=("flat", "spatial"), default="flat",
           spellings={"flat": "plane planar плоск- пласк-", "spatial": "space просторов- пространственн-"}),
)
# fmt: on

# A joint with no keys may still have a concrete and a shape, from a model or a rule. With these it would claim keys.
_CLAIMS = ("key_depth_mm", "bars", "bars_mm2", "lower_bars", "lower_bars_mm2")
KEY_COLUMNS = {column.name: replace(column, fits_any_type=column.name not in _CLAIMS) for column in _COLUMNS}
