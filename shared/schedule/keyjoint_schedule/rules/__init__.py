"""A setup's rules: details, assignments, loads and joints, applied to models and tables alike (docs/design.md)."""

from collections.abc import Collection

from keyjoint.detail_choice.picking import ELEMENT_LABELS as ELEMENT_LABELS
from keyjoint.detail_choice.picking import SEPARATOR as SEPARATOR
from keyjoint.detail_choice.replacing import COST, EARLIER, NEAREST

# What a draft says of each plank end. The rules read these columns, so they work on a saved draft too.
SPAN, WIDTH, END_WIDTH, THICKNESS = "span_mm", "plank_width_mm", "end_width_mm", "plank_thickness_mm"
AREA, VOLUME, SHARE, MODELLED = "plank_area_m2", "plank_volume_m3", "load_share", "modelled"
LOCATION, OUTLINE = "location", "outline"
GAP, CLOSED, STATICS, SHAPES = "modelled_gap_mm", "closed_cores_mm", "statics", "plan_shapes"
OTHER_GUID, JOINT_NAME, CLASS = "other_guid", "joint_name", "element_class"
KEYS, BEARING, TRIMMER, NO_SUPPORT = "keys", "bearing", "trimmer", "none"
FAR = 1_500.0  # in mm; what lies further behind an end is not measured
SOLID, WITH_VOIDS = "solid", "with voids"
MEASURED = {
    SPAN: "The distance between the middles of the plank's ends.",
    WIDTH: "The plank's greatest width.",
    END_WIDTH: "The width of this end, square to the span; in pieces, where a notch divides it.",
    THICKNESS: "The plank's thickness at this end.",
    AREA: "The area within the plank's outline.",
    VOLUME: "The plank's modelled volume.",
    SHARE: "The part of an even load on the plank that this end carries.",
    MODELLED: f"Whether the plank is modelled {SOLID} or {WITH_VOIDS}.",
    **{column: f"The {label} of the plank's element." for label, column in ELEMENT_LABELS.items()},
    LOCATION: "The middle of this end, in metres in the model's coordinates.",
    OUTLINE: "The plank's outline, as a WKT polygon in the same coordinates.",
    CLOSED: "Where an opening lies behind this end: how far in each core, or each strip across, stays closed.",
    OTHER_GUID: "For a joint between two elements: the GlobalId of the second.",
    GAP: "For such a joint: the gap between the two. It is the seam, unless seam_width_mm is given.",
    JOINT_NAME: "Where ids repeat: a name that finds this joint.",
    STATICS: "The plank's supports and what it carries, from which its loads are worked out. Leave it as it is.",
    SHAPES: "What the plan draws around this joint.",
}
CARRIED = MEASURED | {
    COST: "The cost of the whole joint in a design. It stands on each of the joint's load cases.",
    NEAREST: "For a joint that no detail serves: the detail that comes nearest, with which the row is checked.",
    EARLIER: "In a design with `since`: the detail that the joint had in the earlier one.",
}
NUMBERS = frozenset((SPAN, WIDTH, THICKNESS, AREA, VOLUME, SHARE, COST))
# An office's own table may well have these, with another meaning.
_COMMON_NAMES = (SPAN, LOCATION, OUTLINE, COST, JOINT_NAME, STATICS)


def carried_columns(names: Collection[str]) -> set[str]:
    """Those of a schedule's columns that play no part in a strength, and yet are keyjoint's own."""
    ours = {name for name in CARRIED if name in names}
    return ours if ours.difference(_COMMON_NAMES) else set()


def carried_numbers(names: Collection[str]) -> set[str]:
    """Those of them that results hold as numbers: a draft's measures, and a design's cost."""
    measures = NUMBERS.intersection(names) - {COST} if SHARE in names and MODELLED in names else set()
    return {*measures, *([COST] if COST in names and NEAREST in names else [])}
