"""Where each rule comes from. A derived rule cites its heading in the manual."""

from keyjoint.working.steps import Source

REFERENCES = {
    "[A]": "Dovzhenko, Pogrebnoy, Chursa: Strength calculation of keyed joints of floor elements of structural system "
    "ARCOS. Promyshlennoe i grazhdanskoe stroitel'stvo, 2017, no. 2, pp. 70-74.",
    "[R]": "Dovzhenko, Pogribnyi, Chursa, Chernenko: Multistory framed buildings with slab cast over precast joists: "
    "recommendations for designing concrete elements key joints (received 2016).",
}
ORIGINS = {
    "input": "From the schedule, the job's options, or a default.",
    "paper": "Stated in one of the two papers.",
    "derived": "Worked out for keyjoint, and not calibrated against tests. The source is a heading in its manual.",
    "fitted": "The calibrated method, whose constants are fitted to laboratory tests.",
    "code": "From the design code that is named.",
}

OPTION = Source("input", "option")
PAPER = Source("paper", "[A]")
PAPER_MECHANISM = Source("paper", "[A] eq. 1")
PAPER_ROUND_KEYS = Source("paper", "[R] eq. 1")
PAPER_KEYS_IN_LINE = Source("paper", "[R] eq. 2")

EXACT_SOLUTION = Source("derived", "The exact solution")
BARS = Source("derived", "Bars")
SECTIONS = Source("derived", "Sections")
FAILURE_MODES = Source("derived", "Failure modes")
DIRECTIONS = Source("derived", "Directions")
TURNED_INPUTS = Source("derived", "Directions", is_exact=True)
VERDICTS = Source("derived", "Verdicts")
CODES = Source("derived", "Codes")
LONG_JOINTS = Source("derived", "Long joints")
TEETH = Source("derived", "The precast side")
CALIBRATED = Source("fitted", "Calibrated")
BENDING = Source("derived", "Moments")
PLANKS = Source("derived", "A plank's end")
WALLS = Source("derived", "A wall joint")
DEVICES = Source("derived", "A proprietary joint")
