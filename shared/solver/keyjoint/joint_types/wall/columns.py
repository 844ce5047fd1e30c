"""The columns of a wall joint, beside those of its keys."""

from keyjoint.definitions import Column

# fmt: off
WALL_COLUMNS = (
    Column("loops", "text", "One pair of overlapping U-bars at each spacing, such as Ø8@300; in place of bars.",
           if_empty="none", holds_bars=True),
    Column("loop_bend_mm", "number", "Inner diameter of a loop's bend.",
           "mm", 10, 1_000, if_empty="required with loops"),
    Column("loop_overlap_mm", "number", "Overlap of a pair, outside to outside.",
           "mm", 10, 5_000, if_empty="required with loops"),
    Column("loop_gap_mm", "number", "Clear distance between the two loops of a pair.", "mm", 0, 1_000, default=25),
    Column("locking_bar", "text", "The bar that runs through all the overlaps, such as 1Ø12.",
           if_empty="the loops carry nothing", holds_bars=True),
    Column("joint_runs", "word", "Which way the joint runs. It decides how a pier's forces act on it.",
           choices=("vertical", "horizontal"), default="vertical", fits_any_type=True,
           spellings={"vertical": "v vert вертикальн-", "horizontal": "h hor horiz горизонтальн-"}),
    Column("wall_length_mm", "number", "Length in plan of the pier whose forces a vertical joint takes.",
           "mm", 100, 500_000, if_empty="required with a pier's forces", fits_any_type=True),
)
# fmt: on
