"""The columns of a plank's end, beside those of its keys."""

from keyjoint.definitions import MAX_FORCE_KN, Column

# fmt: off
PLANK_COLUMNS = (
    Column("plank_thickness_mm", "number", "The plank's thickness. A row that has it and no joint_type is a plank_end.",
           "mm", 50, 2_000, if_empty="required", fits_any_type=True),
    Column("plank_width_mm", "number", "The plank's greatest width.",
           "mm", 50, 50_000, if_empty="cores times web and key", fits_any_type=True),
    Column("end_width_mm", "text", "This end's own width in mm; in pieces, such as 400+350, where a notch divides it.",
           if_empty="plank_width_mm", fits_any_type=True),
    Column("web_mm", "number", "The thinnest web between two cores.",
           "mm", 5, 2_000, if_empty="key_pitch_mm less the key's width", fits_any_type=True),
    Column("cores", "count", "All the cores at this end, with or without a key.",
           "", 1, 1_000, if_empty="keys_across", fits_any_type=True),
    Column("support", "word", "What takes the downward shear. On a bearing or a trimmer the keys take none of it.",
           choices=("keys", "bearing", "trimmer"), default="keys", fits_any_type=True,
           spellings={"keys": "key hung шпонки", "bearing": "bears спирання опирание", "trimmer": "header"}),
    Column("core_fill_mm", "number", "The filled length of a core, in which its bars are anchored.",
           "mm", 3, 20_000, if_empty="key_depth_mm"),
    Column("hanger_bars", "text", "All the anchored legs that cross mid-height within key depth plus half the "
           "thickness of the end, such as 8Ø6.", if_empty="none", holds_bars=True),
    Column("spalling_mpa", "number", "The maker's figure for the tension that the prestress puts into the webs.",
           "MPa", 0, 10, if_empty="0 is assumed"),
    Column("prestress_mpa", "number", "Mean stress from the prestress, after losses.", "MPa", 0, 20, if_empty="0"),
    Column("transmission_mm", "number", "Design transmission length of the prestress.", "mm", 200, 5_000, default=1100),
    Column("plank_hanging_kn", "number", "The maker's tested design value for this end, in place of web_tension.",
           "kN", 0.1, MAX_FORCE_KN, if_empty="calculated"),
    Column("plank_shear_kn", "number", "The maker's design shear strength for this end, in place of web_shear.",
           "kN", 0.1, MAX_FORCE_KN, if_empty="calculated"),
    Column("tie_kn_m", "number", "The tie force that the keys' bars must hold; EN 1992-1-1 recommends 20. 0 says that "
           "the ties lie elsewhere.", "kN/m", 0, 1_000, if_empty="not checked"),
)
# fmt: on
