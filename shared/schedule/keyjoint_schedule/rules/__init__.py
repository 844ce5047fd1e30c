"""A setup's rules: [details], [[assign]] and [[loads]], applied to models and tables alike (docs/design.md)."""

from collections.abc import Collection

from keyjoint.detail_choice.picking import ELEMENT_LABELS as ELEMENT_LABELS
from keyjoint.detail_choice.picking import SEPARATOR as SEPARATOR
from keyjoint.detail_choice.replacing import COST, EARLIER, NEAREST

# What a draft says of each plank end. The rules read these columns, so they work on a saved draft too.
SPAN, WIDTH, END_WIDTH, THICKNESS = "span_mm", "plank_width_mm", "end_width_mm", "plank_thickness_mm"
AREA, VOLUME, SHARE, MODELLED = "plank_area_m2", "plank_volume_m3", "load_share", "modelled"
LOCATION, OUTLINE = "location", "outline"
SOLID, WITH_VOIDS = "solid", "with voids"
MEASURED = {
    SPAN: "The distance between the middles of the plank's ends.",
    WIDTH: "The plank's greatest width.",
    END_WIDTH: "The width of this end, square to the span; in pieces, where a notch divides it.",
    THICKNESS: "The plank's greatest thickness.",
    AREA: "The area within the plank's outline.",
    VOLUME: "The plank's modelled volume.",
    SHARE: "The part of an even load on the plank that this end carries.",
    MODELLED: f"Whether the plank is modelled {SOLID} or {WITH_VOIDS}.",
    **{column: f"The {label} of the plank's element." for label, column in ELEMENT_LABELS.items()},
    LOCATION: "The middle of this end, in metres in the model's coordinates.",
    OUTLINE: "The plank's outline, as a WKT polygon in the same coordinates.",
}
CARRIED = MEASURED | {
    COST: "The cost of the whole joint in a design. It stands on each of the joint's load cases.",
    NEAREST: "For a joint that no detail serves: the detail that comes nearest, with which the row is checked.",
    EARLIER: "In a design with `since`: the detail that the joint had in the earlier one.",
}
NUMBERS = frozenset((SPAN, WIDTH, THICKNESS, AREA, VOLUME, SHARE, COST))
# An office's own table may well have these, with another meaning.
_COMMON_NAMES = (SPAN, LOCATION, OUTLINE, COST)


def carried_columns(names: Collection[str]) -> set[str]:
    """Those of a schedule's columns that play no part in a strength, and yet are keyjoint's own."""
    ours = {name for name in CARRIED if name in names}
    return ours if ours.difference(_COMMON_NAMES) else set()


def carried_numbers(names: Collection[str]) -> set[str]:
    """Those of them that results hold as numbers: a draft's measures, and a design's cost."""
    measures = NUMBERS.intersection(names) - {COST} if SHARE in names and MODELLED in names else set()
    return {*measures, *[COST] * (COST in names and NEAREST in names)}
