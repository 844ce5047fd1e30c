"""The planks that the factory makes: a line for each mark, and more where planks of one mark differ."""

import polars as pl

from keyjoint.detail_choice.replacing import DETAIL
from keyjoint_report.appearance.palette import OPEN
from keyjoint_report.appearance.phrases import tone_labels
from keyjoint_report.making.bars import marks_in_words
from keyjoint_report.making.gathering import DESIGN, Gathered
from keyjoint_report.making.tables import Table, listed
from keyjoint_schedule.rules import AREA, SPAN

MOST_ENDS = 6
# What is told of each end, by its heading.
OF_AN_END = {
    "End": "end",
    "Letter": "letter",
    "Detail": DETAIL,
    "Cores": "cores",
    "Cores filled": "filled",
    "Stopper depth, mm": "stopper",
    "Bars in each core": "in_core",
    "Other bars": "others",
    "Bar marks": "marks",
    "Infill": "concrete",
    "Remark": "remark",
}
NOTES = (
    "A stopper's depth is measured from the end face. The bar marks are those of the bar schedule, with their number "
    "at one end. Planks of one mark get different lines where their sizes or their ends differ.",
)
_LETTERED, _NUMBERED = r"^(?<stem>.+)[-/_. ](?<end>[A-FLR])$", r"^(?<stem>.+)[-/_. ](?<end>[^-/_. ]+)$"


def plank_lines(found: Gathered, bars: pl.DataFrame) -> pl.DataFrame:
    """A row for each end of each line. `line` numbers the lines, and `place` their ends."""
    ends = _with_planks(found.joints.filter("is_plank"))
    ends = ends.join(_of_designs(found, bars), on=DESIGN, how="left", maintain_order="left")
    is_valid, is_idle = pl.col("verdict") != "invalid", pl.col("needs_none") | pl.col("stopper").is_null()
    is_unnamed = pl.col(DETAIL).is_null() & ~pl.col("needs_none") & found.is_design
    labels = tone_labels(found.options) | {"pass": None, OPEN: "Point open"}
    remarks = (
        pl.when(is_unnamed).then(pl.lit("Locked")),
        pl.when(is_idle & is_valid).then(pl.lit("No keys")),
        pl.col("tone").replace_strict(labels, return_dtype=pl.String),
    )
    remark = pl.concat_str(remarks, separator="; ", ignore_nulls=True).replace("", None)
    ends = ends.with_columns(
        letter=pl.col(DETAIL).replace_strict(found.letters, default=None, return_dtype=pl.String),
        remark=pl.when(is_unnamed & ~pl.col("is_locked")).then(pl.lit("No detail")).otherwise(remark),
    )
    # What an end has only for the sake of being checked must not be made.
    is_real = pl.col("is_made") | (pl.col("is_locked") & is_valid & ~is_idle)
    unmade = [pl.when(is_real).then(name).alias(name) for name in ("filled", "stopper", "in_core", "others")]
    unmade += [pl.when(is_real & ~is_idle).then("concrete").alias("concrete")]
    ends = ends.with_columns(unmade).sort("first", "end", maintain_order=True)
    ends = ends.with_columns(place=pl.int_range(pl.len()).over("first"))
    likeness = (pl.struct("place", "end", DESIGN, "remark", SPAN, AREA).hash() // 64).sum().over("first")
    ends = ends.with_columns(likeness=likeness)
    lines = ends.filter(pl.col("place") == 0).group_by("stem", "likeness", maintain_order=True)
    counted = lines.agg(pl.col("first").first(), count=pl.len(), storeys=listed("storey"))
    counted = counted.sort(_in_natural_order("stem"), "first").with_row_index("line").drop("stem", "likeness")
    return ends.join(counted, on="first").sort("line", "place")


def plank_table(lines: pl.DataFrame) -> Table:
    """With a line's ends side by side."""
    rows = lines.filter(pl.col("place") == 0).select(
        "line",
        pl.col("stem").alias("Mark"),
        pl.col("count").alias("Number"),
        pl.col("storeys").alias("Storeys"),
        pl.col(SPAN).alias("Span, mm"),
        pl.col("width").alias("Width, mm"),
        pl.col("thickness").alias("Thickness, mm"),
        pl.col(AREA).alias("Area, m²"),
    )
    places = lines["place"].unique().sort().to_list()
    for place in places[:MOST_ENDS]:
        named = [pl.col(name).alias(f"End {place + 1}: {_lowered(heading)}") for heading, name in OF_AN_END.items()]
        end = lines.filter(pl.col("place") == place).select("line", *named)
        rows = rows.join(end, on="line", how="left", maintain_order="left")
    more = [f"Only a plank's first {MOST_ENDS} ends are listed."] if len(places) > MOST_ENDS else []
    return Table("Planks", rows.drop("line"), (*NOTES, *more), {"Area, m²": 2}, ("Number",))


def _lowered(heading: str) -> str:
    return "name" if heading == "End" else heading.lower()


def _with_planks(ends: pl.DataFrame) -> pl.DataFrame:
    """With each end's name, its plank's mark as `stem`, and the index of that plank's `first` end.

    Ends are one plank if they share a guid or, with none, a storey and a mark such as P1 in P1-A and P1-B.
    """
    mark, has_guid = pl.coalesce("id", "mark"), pl.col("guid").is_not_null()
    is_shared = has_guid & (mark.n_unique().over("guid") > 1)
    parts = pl.when(is_shared).then(mark.str.extract_groups(_NUMBERED)).otherwise(mark.str.extract_groups(_LETTERED))
    ends = ends.with_columns(parts=parts).with_columns(
        stem=pl.coalesce(pl.col("parts").struct.field("stem"), mark),
        end=pl.coalesce(pl.col("parts").struct.field("end"), "member_end", pl.lit("")),
    )
    ends = ends.with_columns(plank=pl.coalesce("guid", "stem"))
    # A plank that is modelled in two parts has an end on each, and one outline.
    ends = ends.with_columns(is_alone=has_guid & pl.col("outline").is_not_null() & (pl.len().over("guid") == 1))
    same = ("outline", "storey", "is_alone")
    is_part = pl.col("is_alone") & ((pl.len() == 2) & (pl.col("end").n_unique() == 2)).over(same)
    ends = ends.with_columns(plank=pl.when(is_part).then(pl.col("plank").first().over(same)).otherwise("plank"))
    turn = pl.when(has_guid).then(0).otherwise(pl.int_range(pl.len()).over("plank", "storey", "end"))
    return ends.with_columns(turn=turn).with_columns(first=pl.col("index").min().over("plank", "storey", "turn"))


def _of_designs(found: Gathered, bars: pl.DataFrame) -> pl.DataFrame:
    def cell(name: str, kind: type[pl.DataType] = pl.Float64) -> pl.Expr:
        return pl.col(name) if name in found.cells.columns else pl.lit(None, kind)

    def joined(named: dict[str, str]) -> pl.Expr:
        parts = [pl.lit(words) + cell(name, pl.String) for name, words in named.items()]
        return pl.concat_str(parts, separator=", ", ignore_nulls=True).replace("", None)

    keys = cell("keys_across").fill_null(1)
    return (
        found.cells.with_columns(
            width=cell("plank_width_mm"),
            thickness=cell("plank_thickness_mm"),
            cores=pl.coalesce(cell("cores"), keys),
            filled=pl.when(cell("key_depth_mm").is_not_null()).then(keys),
            stopper=pl.coalesce(cell("core_fill_mm"), cell("key_depth_mm")),
            in_core=joined({"bars": "", "lower_bars": "lower "}),
            others=joined({"hanger_bars": "hangers ", "top_bars": "top ", "bottom_bars": "bottom "}),
        )
        .select(DESIGN, "width", "thickness", "cores", "filled", "stopper", "in_core", "others")
        .join(marks_in_words(bars), on=DESIGN, how="left")
        .join(found.amounts.select(DESIGN, "concrete"), on=DESIGN, how="left")
    )


def _in_natural_order(column: str) -> pl.Expr:
    """P2 before P10."""
    padded = pl.col(column).str.replace_all(r"[0-9]+", "00000000${0}")
    return padded.str.replace_all(r"0*([0-9]{9})", "${1}")
