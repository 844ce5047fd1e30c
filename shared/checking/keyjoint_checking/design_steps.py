"""A design on frames: the steps that the command takes in one process, and the service on many."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
import polars as pl

from keyjoint.arrays import Flags
from keyjoint.detail_choice.choosing import Choice, choose
from keyjoint.detail_choice.details import Detail
from keyjoint.detail_choice.limits import Limits
from keyjoint.detail_choice.pairs import Pairs, judge_pairs, require_designable
from keyjoint.detail_choice.picking import Where
from keyjoint.detail_choice.replacing import COST, DETAIL, NEAREST, cells_of, changed_columns, replacements, spellings
from keyjoint.errors import InputError
from keyjoint_checking.chunks import split_by_joint
from keyjoint_checking.kept_details import as_series, design_table, with_kept_details
from keyjoint_checking.results import is_numeric_input
from keyjoint_schedule.cautions import Caution
from keyjoint_schedule.cautions.catalogue.jobs import (
    assumed_precast_concrete,
    replaced_voids,
    unmatched_detail,
    unserved_joints,
)
from keyjoint_schedule.cautions.marking import with_cautions, with_point
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.options import JobOptions
from keyjoint_schedule.rules import MODELLED, carried_columns
from keyjoint_schedule.rules.cells import is_given, numbers, texts, with_problems
from keyjoint_schedule.rules.matching import matches
from keyjoint_schedule.rules.parsing import Rule
from keyjoint_schedule.rules.voids import misfits
from keyjoint_schedule.schedule import INDEX, PROBLEM, Schedule
from keyjoint_schedule.tables.resubmission import marked
from keyjoint_schedule.tables.unused import distinct_name

_LENGTH = "joint_length_mm"
_VOIDS = ("section", "key_height_mm", "key_width_mm", "keys_across", "keys_along")
_CHECKS_IN_A_CHUNK = 10  # a pair costs less than a check, and each detail has a fixed cost in every chunk
_LOCAL_CHUNK_ROWS, _LOCAL_CHUNK_PAIRS = 10_000, 5_000_000


def prepared(
    schedule: Schedule, job: JobOptions, limits: Limits, read_limits: ReadLimits, earlier: pl.DataFrame | None = None
) -> Schedule:
    """With every column that the design may fill, so that all chunks agree. Raises InputError if it cannot be made.

    `earlier` has the results of the design whose details are to be kept.
    """
    details, frame = _details(job), schedule.frame
    require_designable(schedule.columns, details, limits, job.solving, texts(frame, "kind").unique(maintain_order=True))
    if frame.height > read_limits.max_design_rows:
        raise read_limits.exceeded("max_design_rows", f"the design has {frame.height:,} rows", "design it in parts")
    if (pairs := frame.height * len(details)) > read_limits.max_design_pairs:
        finding = f"{frame.height:,} rows with {len(details):,} details make {pairs:,} pairs to check"
        raise read_limits.exceeded("max_design_pairs", finding)
    _require_same_lengths(frame, details)
    frame, of_kept = with_kept_details(frame, earlier, details)
    cautions = [*of_kept, *_cautions(frame, details)]
    schedule = with_cautions(replace(schedule, frame=frame), cautions, job.reading.parsed_setup.accepted)
    frame = schedule.frame
    # An office's own cost column stays, under a name that a workbook can tell from ours.
    ours = (DETAIL, COST, NEAREST)
    theirs = [
        name for name in frame.columns if name.lower() in ours and name not in (DETAIL, *carried_columns(frame.columns))
    ]
    frame = frame.rename({name: distinct_name(f"{name} (own)", frame.columns) for name in theirs})
    added = dict.fromkeys((*(name for detail in details for name in detail.cells), *ours))
    kinds = {name: pl.Float64 if is_numeric_input(name) else pl.String for name in added if name not in frame.columns}
    frame = frame.with_columns(pl.lit(None, kind).alias(name) for name, kind in kinds.items())
    return replace(schedule, frame=frame)


def chunk_rows(job: JobOptions, check_rows: int) -> int:
    """Fewer than in a chunk of a check, so that no worker is held for long."""
    rows = min(check_rows, check_rows * _CHECKS_IN_A_CHUNK // len(_details(job)))
    return max(rows, check_rows // _CHECKS_IN_A_CHUNK, 1)


def judge_chunk(
    chunk: pl.DataFrame, job: JobOptions, limits: Limits, checkpoint: Callable[[], object] = lambda: None
) -> Pairs:
    """`checkpoint` is called for each detail. Whatever it raises ends the step."""
    problems = dict(zip(chunk[PROBLEM].is_not_null().arg_true(), chunk[PROBLEM].drop_nulls(), strict=True))
    table, index = design_table(chunk, [label for _, label in limits.ties]), chunk[INDEX].to_numpy()
    pairs = judge_pairs(table, index, _details(job), limits, job.solving, problems, partial(_picks, chunk), checkpoint)
    if MODELLED not in chunk.columns:
        return pairs
    is_locked = pairs.is_locked[pairs.joint]
    for place, detail in enumerate(_details(job)):
        checkpoint()
        trial = chunk.with_columns(pl.lit(cell).alias(name) for name, cell in replacements(detail.cells).items())
        pairs.utilisation[pairs.joint[[row for row in misfits(trial) if not is_locked[row]]], place] = np.nan
    pairs.utilisation[pairs.joint[[row for row in misfits(chunk) if is_locked[row]]]] = np.nan
    return pairs


def choose_for_chunks(
    judged: Iterable[Pairs], job: JobOptions, limits: Limits, checkpoint: Callable[[], object] = lambda: None
) -> tuple[list[Choice], dict[str, Any]]:
    """A choice for each chunk, and the account of the whole. Whatever `checkpoint` raises ends the search at once."""
    ends = [0]

    def counted(pairs: Pairs) -> Pairs:
        ends.append(ends[-1] + len(pairs.joint))
        return pairs

    choice, account = choose(Pairs.of_chunks(map(counted, judged)), _details(job), limits, checkpoint)
    return [choice[start:end] for start, end in pairwise(ends)], account


def designed(chunk: pl.DataFrame, choice: Choice, job: JobOptions) -> pl.DataFrame:
    """An ordinary chunk of a schedule, ready to be checked."""
    table, details = design_table(chunk), _details(job)
    changed = changed_columns(table, details, choice.replacing)
    changed |= choice.labels(details, cells_of(table, DETAIL, chunk.height))
    chunk = chunk.with_columns(as_series(name, cells) for name, cells in changed.items())
    too_large = with_problems(chunk.with_columns(pl.lit(None, pl.String).alias(PROBLEM)), misfits(chunk))[PROBLEM]
    chunk = chunk.with_columns(chunk[PROBLEM].fill_null(marked(too_large)))
    return with_point(chunk, unserved_joints.code, choice.is_unserved)


def design_schedule(
    frame: pl.DataFrame, job: JobOptions, limits: Limits, on_progress: Callable[[int], object] | None = None
) -> tuple[pl.DataFrame, dict[str, Any]]:
    """For a prepared schedule. `on_progress` gets the number of rows in each judged chunk."""
    chunks = list(split_by_joint(frame, min(_LOCAL_CHUNK_ROWS, _LOCAL_CHUNK_PAIRS // len(_details(job)))))

    def judged(chunk: pl.DataFrame) -> Pairs:
        pairs = judge_chunk(chunk, job, limits)
        if on_progress is not None:
            on_progress(chunk.height)
        return pairs

    choices, account = choose_for_chunks(map(judged, chunks), job, limits)
    parts = [designed(chunk, choice, job) for chunk, choice in zip(chunks, choices, strict=True)]
    whole = pl.concat(parts, how="diagonal_relaxed")
    return whole if whole[INDEX].is_sorted() else whole.sort(INDEX), account


def cautions_of_design(account: Mapping[str, Any]) -> list[Caution]:
    """A joint may pass with its nearest detail and still miss the margin, so its verdict need not show this."""
    return [unserved_joints(account["unserved_joints"])] if account["unserved_joints"] else []


def _details(job: JobOptions) -> tuple[Detail, ...]:
    return job.reading.parsed_setup.rules.details


def _picks(frame: pl.DataFrame, where: Where) -> Flags:
    return matches(Rule("", where), frame)


def _require_same_lengths(frame: pl.DataFrame, details: Sequence[Detail]) -> None:
    """Forces for each metre have been multiplied by the joint's own length already."""
    lengths = numbers(frame, _LENGTH)[(texts(frame, "shear_from") == "per_metre").fill_null(False).to_numpy()]
    for detail in details:
        if _LENGTH in detail.cells and (lengths != detail.cells[_LENGTH]).any():
            raise InputError(
                f"details.{detail.family} changes {_LENGTH}, but the forces are for each metre of the joints' own "
                "lengths: give the length in the schedule or in an [[assign]] rule"
            )


def _cautions(frame: pl.DataFrame, details: Sequence[Detail]) -> list[Caution]:
    given = {name for detail in details for name in detail.cells}
    wheres = {detail.family: detail.where for detail in details}
    idle = [name for name, where in wheres.items() if not _picks(frame, where).any()]
    cautions = [unmatched_detail(idle)] if idle else []
    if (voids := [name for name in _VOIDS if name in given]) and is_given(frame, MODELLED).any():
        cautions.append(replaced_voids(voids).about(frame.filter(is_given(frame, MODELLED))))
    concretes = {tuple(detail.cells.get(name) for name in spellings("concrete")) for detail in details}
    if len(concretes) > 1 and not any(
        name in given or is_given(frame, name).any() for name in spellings("precast_concrete")
    ):
        cautions.append(assumed_precast_concrete())
    return cautions
