"""Where along its member each row of forces acts."""

import re
from dataclasses import replace

import polars as pl

from keyjoint.inputs.words import word_meaning
from keyjoint_schedule.cells.spelling import squashed
from keyjoint_schedule.exports.program import Program
from keyjoint_schedule.load_cases import working_columns as working
from keyjoint_schedule.load_cases.working_columns import with_problem
from keyjoint_schedule.setup.column_map import JOIN_COLUMNS
from keyjoint_schedule.tables.numbers import negated
from keyjoint_schedule.tables.table import Table

NODE = "node"
# A pier runs upward, and a spandrel from left to right.
_ENDS = {"bottom": "start", "left": "start", "origin": "start", "top": "end", "right": "end"}
_GROUPED = r"^[1-9]\d{0,2}(?:[.,' ]\d{3})+$"


def with_stations(table: Table, program: Program) -> Table:
    """Adds STATION, which tells apart the places whose cases are summed, and END: start, end, inner or null."""
    frame = table.frame
    nodes = table.cells((NODE,) if program.mark_parts else program.nodes)
    nodes = nodes.forward_fill() if nodes is not None and program.fills_down else nodes
    stations = nodes if nodes is not None else table.cells(program.stations)
    if table.is_forces and "member_end" in frame.columns:
        frame = frame.with_columns(_named_ends(frame["member_end"]).alias(working.END))
    elif table.is_forces and stations is not None and program.has_ends:
        member = _member(table, program)
        measured = _ends_by_order(frame, member, nodes) if nodes is not None else _ends_by_distance(member, stations)
        frame = frame.with_columns(_named_ends(stations).fill_null(measured).alias(working.END))
        if nodes is not None and program.axial_reverses_at_end_node:
            frame = _with_end_node_reversed(frame, program)
    parts = [] if stations is None else [stations]
    parts += [frame["member_end"]] if table.is_forces and "member_end" in frame.columns else []
    parts += [pl.repeat(face[0], frame.height, eager=True) for face in program.faces]
    if parts:
        station = pl.concat_str([cells.fill_null("") for cells in parts], separator="/")
        frame = frame.with_columns(station.alias(working.STATION))
    return replace(table, frame=frame)


def _member(table: Table, program: Program) -> pl.Series:
    """A number for each member."""
    marks = [table.frame[name] for name in JOIN_COLUMNS if name in table.frame.columns]
    marks += [cells for names in (program.marks, program.unique_marks) if (cells := table.cells(names)) is not None]
    return pl.select(pl.concat_str([cells.fill_null("") for cells in marks], separator="\n").rank("dense")).to_series()


def _named_ends(stations: pl.Series) -> pl.Series:
    def end(text: str) -> str | None:
        word = re.split(r"[(\[]", text)[0].removeprefix("Part")
        return word_meaning("member_end", word) or _ENDS.get(squashed(word))

    ends = {text: end(text) for text in stations.drop_nulls().unique() if text[0].isalpha()}
    return stations.replace_strict(ends, default=None, return_dtype=pl.String)


def _ends_by_distance(member: pl.Series, stations: pl.Series) -> pl.Series:
    """Where a member's stations leave it open whether 1,500 is 1.5 or 1500, an end must be so in both readings."""
    bare = stations.str.replace(r"\s*\p{L}+$", "")
    with_decimals = _ends_of_numbers(member, bare)
    if not (is_grouped := bare.str.contains(_GROUPED)).any():
        return with_decimals
    whole = pl.select(pl.when(is_grouped).then(bare.str.replace_all(r"\D", "")).otherwise(bare)).to_series()
    rows = pl.DataFrame(
        {"member": member, "bare": bare, "decimals": with_decimals, "thousands": _ends_of_numbers(member, whole)}
    )
    has_hundreds = pl.col("bare").str.contains(r"^\d{3}$").any().over("member")  # beside 500, it is 1500
    ends = pl.when(has_hundreds | (pl.col("decimals") == pl.col("thousands"))).then("thousands")
    return rows.select(ends).to_series()


def _ends_of_numbers(member: pl.Series, bare: pl.Series) -> pl.Series:
    """A member's first and last stations. One that stands alone, away from 0, may be either."""
    distance = pl.col("distance")
    first, last = distance.min().over("member"), distance.max().over("member")
    ends = (
        pl.when(distance.is_null() | ((first == last) & (distance != 0)))
        .then(None)
        .when(distance == first)
        .then(pl.lit("start"))
        .when(distance == last)
        .then(pl.lit("end"))
        .otherwise(pl.lit(working.INNER))
    )
    numbers = bare.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)
    return pl.DataFrame({"member": member, "distance": numbers}).select(ends).to_series()


def _ends_by_order(frame: pl.DataFrame, member: pl.Series, nodes: pl.Series) -> pl.Series:
    """Only where every case of the member lists the same nodes, with the same first and last: not in a sorted table."""
    rows = pl.DataFrame({"member": member, "node": nodes, "case": frame["load_case"]})
    node, case = pl.col("node"), ("member", "case")
    rows = rows.with_columns(first=node.first().over(case), last=node.last().over(case))
    is_regular = (pl.col("first") != pl.col("last")).fill_null(False).all() & (
        pl.struct("first", "last").n_unique() == 1
    )
    ends = (
        pl.when(~is_regular.over("member"))
        .then(None)
        .when(node == pl.col("first"))
        .then(pl.lit("start"))
        .when(node == pl.col("last"))
        .then(pl.lit("end"))
        .otherwise(pl.lit(working.INNER))
    )
    return rows.select(ends).to_series()


def _with_end_node_reversed(frame: pl.DataFrame, program: Program) -> pl.DataFrame:
    end = pl.col(working.END)
    frame = _reversed_at_end(frame, working.MOMENT)
    if "compression_kn" not in frame.columns:
        return frame
    said = (
        f"{program.name} gives the axial force opposite signs at a member's two nodes, and the table does not show "
        "which this is: export each member's start and end for every case, unsorted"
    )
    frame = with_problem(frame, pl.when(end.is_null() | (end == working.INNER)).then(pl.lit(said)))
    # End forces that balance are opposite. Equal ones may come from the tab Summary, which has one sign for both.
    force, other = working.number(frame, "compression_kn"), working.other_bound("compression_kn")
    at_start = pl.when(end == "start").then(force).min().over("id", "load_case")
    is_unsure = frame.select(((end == "end") & (force < 0) & (force == at_start)).fill_null(False)).to_series()
    if is_unsure.any():
        earlier = working.optional(frame, other, pl.Float64)
        frame = frame.with_columns(pl.when(is_unsure).then(0.0 - force).otherwise(earlier).alias(other))
    return _reversed_at_end(frame, "compression_kn")


def _reversed_at_end(frame: pl.DataFrame, force: str) -> pl.DataFrame:
    for name in {force, working.other_bound(force)} & set(frame.columns):
        frame = frame.with_columns(
            pl.when(pl.col(working.END) == "end").then(negated(frame[name])).otherwise(name).alias(name)
        )
    return frame
