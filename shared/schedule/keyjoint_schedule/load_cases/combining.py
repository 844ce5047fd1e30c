"""Load cases summed into combinations, in pieces, so that memory stays small however many there are."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import polars as pl

from keyjoint.arrays import Flags, Floats, Integers
from keyjoint.columns import COLUMNS
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.load_cases import working_columns as working
from keyjoint_schedule.load_cases.bounds import count_of_pairings
from keyjoint_schedule.load_cases.factors import Combinations, combinations, count_combinations, factor_text
from keyjoint_schedule.load_cases.governing import MOST_ROWS_KEPT_WHOLE, can_govern, rivals
from keyjoint_schedule.load_cases.sums import operand
from keyjoint_schedule.load_cases.working_columns import FORCES
from keyjoint_schedule.schedule import ROW
from keyjoint_schedule.setup.actions import Combining
from keyjoint_schedule.sources.grid import many_rows

_ROWS_AT_ONCE = 100_000
_DECIMALS = 9  # so that 1.35 × 66.9 is 90.315, and what cancels is 0
_PLACE = working.ORDER + " of station"
_CORNERS = np.array([[bool(corner >> place & 1) for place in range(len(FORCES))] for corner in range(2 ** len(FORCES))])


@dataclass(frozen=True)
class Piece:
    """`frame` has the rows that can govern, out of `count`."""

    frame: pl.DataFrame
    count: int


def station_keys(cases: pl.DataFrame) -> list[str]:
    return [name for name in (working.JOINT, working.STATION, "storey") if name in cases.columns]


def require_room(frame: pl.DataFrame, rules: Combining, limits: ReadLimits) -> None:
    """Refuses a job that is surely past a limit, before any work is spent on it. The frame has CASE."""
    cases = frame.filter(pl.col(working.CASE).is_not_null())
    if cases.height:
        stations = cases.select(working.marks(cases, working.JOINT, working.STATION).hash().n_unique()).item()
        count = count_combinations(rules)
        _require_within(count, stations, count * stations, limits)


def _require_within(count: int, stations: int, rows: int, limits: ReadLimits) -> None:
    if count > limits.max_combinations:
        shown = f"{count:,}" if count < 10**15 else "far too many"
        raise limits.exceeded(
            "max_combinations",
            f"the setup gives {shown} combinations for each joint",
            "put cases that exclude each other in one group, merge the permanent ones",
        )
    if rows > limits.max_combined_rows:
        raise limits.exceeded(
            "max_combined_rows",
            f"{count:,} combinations at each of {stations:,} stations make {rows:,} rows",
            "check fewer joints at once, give them a member_end",
        )


def combined(cases: pl.DataFrame, rules: Combining, limits: ReadLimits, may_get_more_shear: bool) -> Iterator[Piece]:
    """`cases` has CASE, JOINT and ORDER, and its forces are numbers. The limits are checked before any sum is made."""
    count = count_combinations(rules)
    keys = station_keys(cases)
    cases = cases.with_columns(pl.col(working.ORDER).min().over(keys).alias(_PLACE))
    cases = cases.with_columns(pl.col(working.ORDER).min().over(working.JOINT)).sort(
        working.ORDER, _PLACE, maintain_order=True
    )
    cases = cases.with_columns(pl.col(_PLACE).rle_id().cast(pl.Int64))
    is_ranged = (count_of_pairings(cases) > 1).any() | (pl.col(working.CASE).n_unique() < pl.len())
    ranged = cases.group_by(_PLACE, maintain_order=True).agg(is_ranged=is_ranged)["is_ranged"]
    corners = np.where(ranged.to_numpy(), len(_corners(cases)), 1)
    _require_within(count, len(corners), int(corners.sum()) * count, limits)
    rows, sums, stations = corners * count, combinations(rules), _stations(cases)
    joint = stations.select(rivals(stations).rle_id()).to_series().to_numpy().astype(np.int64)
    senses = 1 + stations.select(working.flag(stations, working.BOTH_SENSES)).to_series().to_numpy()
    is_kept_whole = np.bincount(joint, rows * senses)[joint] <= MOST_ROWS_KEPT_WHOLE
    if (least := int(is_kept_whole.sum()) * len(sums.names)) > limits.max_rows:
        raise many_rows("the schedule with its combinations", least, limits)
    for first, last in _pieces(joint, np.maximum(rows, len(rules.cases))):
        start, stop = cases[_PLACE].search_sorted(np.array([first, last]))
        yield _piece(cases[start:stop], stations[first:last], joint[first:last], sums, may_get_more_shear)


def _corners(cases: pl.DataFrame) -> Flags:
    """Every pairing of the forces' bounds. Those with the moment's lower bound come last."""
    return _CORNERS if working.MOMENT in cases.columns else _CORNERS[: len(_CORNERS) // 2]


def _pieces(joint: Integers, rows: Integers) -> Iterator[tuple[int, int]]:
    """Runs of stations. A joint is cut only where it is too large for a piece by itself."""
    before = np.cumsum(rows) - rows
    before_joint = before[np.searchsorted(joint, joint)]
    piece = np.column_stack([before_joint // _ROWS_AT_ONCE, (before - before_joint) // _ROWS_AT_ONCE])
    cuts = [0, *(np.flatnonzero(np.diff(piece, axis=0).any(axis=1)) + 1).tolist(), len(joint)]
    return pairwise(cuts)


def _stations(cases: pl.DataFrame) -> pl.DataFrame:
    """A row for each, with what its combinations have in common. A user's own cell stays if all the cases share it."""

    def common(place: int, name: str) -> pl.Expr:
        cells = pl.nth(place)
        if name == working.FORCES_ROW:
            return cells.str.join(", ").replace("", None)
        if name in FORCES:  # only whether any case has it
            return cells.drop_nulls().first()
        if name == "compression_level" and "compression_kn" in cases.columns:
            return cells.filter(pl.col("compression_kn") != 0).drop_nulls().first()
        for force in FORCES:
            if name == working.metres(force):
                return pl.when((cells.is_not_null() | (pl.col(force).fill_null(0) == 0)).all()).then(cells.max())
        is_own = not (name in (*COLUMNS, ROW) or working.is_private(name)) or name == "shear_from"
        return pl.when(cells.n_unique() == 1).then(cells.first()) if is_own else cells.first()

    cases = cases.drop("load_sum", *map(working.other_bound, FORCES), strict=False)
    # By place, since a column named `*` or `^a$` would be taken for a pattern.
    columns = [common(place, name).alias(f"{_PLACE} {place}") for place, name in enumerate(cases.columns)]
    summary = cases.group_by(_PLACE, maintain_order=True).agg(columns).drop(_PLACE)
    return pl.DataFrame([cells.alias(name) for cells, name in zip(summary, cases.columns, strict=True)]).drop(_PLACE)


def _piece(
    cases: pl.DataFrame, stations: pl.DataFrame, joint: Integers, sums: Combinations, may_get_more_shear: bool
) -> Piece:
    low, high = _bounds(cases, stations.height, sums.factors.shape[1])
    factors = np.column_stack([sums.factors, np.ones(len(sums.factors))])  # the last is the joint's own compression
    adding, taking = np.maximum(factors, 0), np.minimum(factors, 0)
    least, greatest = (np.round(adding @ a + taking @ b, _DECIMALS) + 0.0 for a, b in ((low, high), (high, low)))

    # A corner takes the lower bound of the forces that it marks, and exists only where those have two bounds.
    corners = _corners(cases) if (low != high).any() else _CORNERS[:1]
    exists = ((least != greatest)[:, :, None, :] | ~corners).all(axis=3)
    station, combination, corner = np.nonzero(exists)
    forces = np.where(corners[corner], least[station, combination], greatest[station, combination])
    has_both = stations.select(working.flag(stations, working.BOTH_SENSES)).to_series().to_numpy()[station]
    kept = np.flatnonzero(can_govern(joint[station], forces, has_both, may_get_more_shear))
    station, combination, is_low = station[kept], combination[kept], corners[corner[kept]]

    frame = stations[station].with_columns(load_case=pl.Series(sums.names).gather(combination))
    for place, force in enumerate(FORCES):
        if force in frame.columns:
            metres = stations.select(working.optional(stations, working.metres(force), pl.Float64).fill_null(1))
            as_given = np.stack([high[:, :, place], low[:, :, place]]) / metres.to_numpy()
            frame = frame.with_columns(
                pl.when(pl.col(force).is_not_null()).then(pl.Series(forces[kept, place])).alias(force),
                _terms(as_given, factors, station, combination, is_low[:, place]).alias(working.terms(force)),
            )
    return Piece(frame, len(forces))


def _bounds(cases: pl.DataFrame, station_count: int, case_count: int) -> tuple[Floats, Floats]:
    """By station, case and force. Rows that repeat a case, as the steps of a wind case do, give its range."""
    station = cases[_PLACE].to_numpy() - cases[_PLACE][0]
    case = cases[working.CASE].to_numpy()
    is_standing = cases.select(working.flag(cases, working.IS_STANDING)).to_series().to_numpy()
    low, high = np.full((2, station_count, case_count + 1, len(FORCES)), np.nan)
    for place, force in enumerate(FORCES):
        column = np.where(is_standing, case_count, case) if force == "compression_kn" else case
        where = (station, column, np.full(len(case), place))
        for name in (name for name in (force, working.other_bound(force)) if name in cases.columns):
            np.fmin.at(low, where, cases[name].to_numpy())
            np.fmax.at(high, where, cases[name].to_numpy())
    return np.nan_to_num(low), np.nan_to_num(high)


def _terms(bounds: Floats, factors: Floats, station: Integers, combination: Integers, is_low: Flags) -> pl.Expr:
    """Such as `1.35 × 66.9 + 1.5 × 34.8`. `bounds` is by upper and lower, station and case. Zeros are left out."""
    terms = []
    for case in np.flatnonzero(bounds.any(axis=(0, 1))):
        distinct, which = np.unique(factors[:, case], return_inverse=True)
        signs = [f" {'-' if each < 0 else '+'} {factor_text(each)} × " if each else None for each in distinct]
        value = pl.first()
        values = pl.DataFrame(bounds[:, :, case].ravel()).select(pl.when(value != 0).then(operand(value))).to_series()
        bound = is_low ^ (factors[combination, case] < 0)
        before = pl.Series(signs, dtype=pl.String).gather(which[combination])
        terms.append(before + values.gather(bound * bounds.shape[1] + station))
    if not terms:
        return pl.lit(None, pl.String)
    text = pl.concat_str(terms, ignore_nulls=True).str.strip_prefix(" + ").str.replace("^ - ", "-")
    return text.replace("", None)
