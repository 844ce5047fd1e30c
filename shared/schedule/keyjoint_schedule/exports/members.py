"""Keeping an export's members that the schedule has, under whichever of their names it uses."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import polars as pl

from keyjoint.errors import InputError
from keyjoint_schedule.cautions import merged
from keyjoint_schedule.cautions.catalogue.forces import matched_by_unique_name, other_members
from keyjoint_schedule.cells.spelling import listed, quoted
from keyjoint_schedule.exports.recognition import found
from keyjoint_schedule.load_cases import working_columns as working
from keyjoint_schedule.load_cases.concerns import with_concern
from keyjoint_schedule.load_cases.model_marks import model_marks
from keyjoint_schedule.schedule import PROBLEM
from keyjoint_schedule.tables.marks import as_spelt_in
from keyjoint_schedule.tables.table import Table

_EXAMPLES = 5
_MOST_NAMED = 20
_SPOILT_MARK = "^(?:id is|the row has|its cells|a cell opens)"  # how the reader's messages for such a row start


@dataclass(frozen=True)
class _Naming:
    """One column of marks in one table, as `id` and `storey`."""

    part: int
    header: str
    marks: pl.DataFrame
    is_unique_name: bool


def marks_in(parts: Sequence[Table]) -> pl.Series:
    """Every mark that these tables of forces have, under any of their names."""
    marks = [cells for part in parts for cells in _mark_columns(part).values()]
    return pl.concat([pl.Series("id", dtype=pl.String), *(cells.unique().alias("id") for cells in marks)]).drop_nulls()


def of_the_schedule(parts: Sequence[Table], joints: pl.DataFrame) -> Table:
    """One table. An export holds the whole building, so members that are no joints are skipped, with a caution."""
    name = parts[0].name
    joints = joints.with_columns(id=model_marks(joints))
    if not working.has(joints, "id"):
        raise InputError(f"{name} names its members by marks, so the schedule needs the column id or member")
    has_storeys = working.has(joints, "storey") and any(working.has(part.frame, "storey") for part in parts)
    keys = ["id", "storey"] if has_storeys else ["id"]
    wanted = joints.select(keys).drop_nulls("id").unique(maintain_order=True)
    parts = [_respelt(part, wanted) for part in parts]
    namings = [naming for place, part in enumerate(parts) for naming in _namings(place, part, wanted)]
    marks, headers = _chosen_marks(namings, wanted, name)
    if not marks:
        theirs = " and ".join(f"{quoted(each.header)} such as {_examples(each.marks)}" for each in namings[:3])
        raise InputError(
            f"no member of {name} is in the schedule. It has {theirs}, and the schedule has {_examples(wanted)}: "
            f"give the joints the same {' and '.join(keys)}, or the model's marks in the column member"
        )

    kept, others = [], []
    is_mixed = len({naming.is_unique_name for naming in headers}) > 1
    for place, part in enumerate(parts):
        assert part.program is not None
        label, unique = (
            marks.get((place, is_so), part.frame["id"].clear(part.frame.height)) for is_so in (False, True)
        )
        # A row that could not be read may be any member's, and so may one with no mark.
        is_doubtful = part.frame["id"].is_null() | (part.frame[PROBLEM].str.contains(_SPOILT_MARK))
        by_label = label.is_not_null() | (is_doubtful.fill_null(False) & unique.is_null())
        others.append(part.frame.filter(~by_label & unique.is_null()).select(keys))
        placed = replace(part, frame=part.frame.with_columns(_station(part)))
        kept.append(_under(placed, label.fill_null(part.frame["id"]), by_label))
        kept.append(_under(placed, unique, unique.is_not_null()))
        if is_mixed and not part.program.mark_suffix:
            kept[-1] = with_concern(kept[-1], matched_by_unique_name(name), pl.col("id").is_not_null())
    cautions = [caution for part in parts for caution in part.cautions]
    if not (skipped := pl.concat(others)).is_empty():
        members = skipped.unique(maintain_order=True)
        named = _named(members.head(_MOST_NAMED))
        cautions.append(other_members(name, named, members.height, skipped.height).about(members))
    notes = [note for part in parts for note in part.notes]
    notes.append(f"The schedule's marks are matched with {listed(dict.fromkeys(each.header for each in headers))}.")
    return replace(
        parts[0],
        frame=pl.concat([part.frame for part in kept], how="diagonal_relaxed"),
        notes=list(dict.fromkeys(notes)),
        cautions=merged(cautions),
        concerns={flag: caution for part in kept for flag, caution in part.concerns.items()},
        stray_forces=list(dict.fromkeys(stray for part in parts for stray in part.stray_forces)),
    )


def _respelt(part: Table, wanted: pl.DataFrame) -> Table:
    """A member must not be skipped as another for being on STORY1 and not on Story1."""
    frame = part.frame.with_columns(working.optional(part.frame, name).alias(name) for name in wanted.columns)
    return replace(part, frame=frame.with_columns(as_spelt_in(each, frame[each.name]) for each in wanted))


def _under(part: Table, marks: pl.Series, rows: pl.Series) -> Table:
    return replace(part, frame=part.frame.with_columns(id=marks).filter(rows))


def _mark_columns(part: Table) -> dict[str, pl.Series]:
    """By header. The column that was read as `id` comes first, as the steps since have left it."""
    columns = {header: part.frame["id"] for header, column in part.columns_by_header.items() if column == "id"}
    for header in found(part.program.marks + part.program.unique_marks, part.columns_by_header) if part.program else ():
        if (cells := part.cells((header,))) is not None:
            columns.setdefault(header, cells)
    return columns


def _namings(place: int, part: Table, wanted: pl.DataFrame) -> list[_Naming]:
    assert part.program is not None
    unique = found(part.program.unique_marks, part.columns_by_header)
    return [
        _Naming(
            place,
            header,
            part.frame.select(wanted.columns).with_columns(id=as_spelt_in(wanted["id"], cells)),
            header in unique,
        )
        for header, cells in _mark_columns(part).items()
    ]


def _chosen_marks(
    namings: list[_Naming], wanted: pl.DataFrame, name: str
) -> tuple[dict[tuple[int, bool], pl.Series], list[_Naming]]:
    """By table, for labels and for unique names: each row's mark in the schedule, or null.

    Labels go first, and unique names serve the joints that are left.
    """
    marks: dict[tuple[int, bool], pl.Series] = {}
    used: list[_Naming] = []
    for is_unique_name in (False, True):
        served: list[tuple[_Naming, pl.DataFrame]] = []
        for naming in (each for each in namings if each.is_unique_name == is_unique_name):
            mark = pl.select(pl.when(_is_in(naming.marks, wanted)).then(naming.marks["id"])).to_series()
            if mark.null_count() == len(mark):
                continue
            joints = wanted.filter(_is_in(wanted, naming.marks))
            for other, its_joints in served:
                _refuse_shared(naming, other, joints.join(its_joints, on=joints.columns, nulls_equal=True), name)
            served.append((naming, joints))
            key = naming.part, is_unique_name
            marks[key] = marks[key].fill_null(mark) if key in marks else mark
        for naming, joints in served:
            used.append(naming)
            wanted = wanted.join(joints, on=wanted.columns, how="anti", nulls_equal=True)
    return marks, used


def _is_in(these: pl.DataFrame, those: pl.DataFrame) -> pl.Series:
    """An empty storey, on either side, fits any."""
    if "storey" not in these.columns:
        return these["id"].is_in(those["id"].implode()).fill_null(False)
    both = pl.concat_str("id", "storey", separator="\n")
    anywhere = those.filter(pl.col("storey").is_null())["id"]
    fits = both.is_in(those.select(both).to_series().implode()) | pl.col("id").is_in(anywhere.implode())
    fits |= pl.col("storey").is_null() & pl.col("id").is_in(those["id"].implode())
    return these.select(fits.fill_null(False)).to_series()


def _refuse_shared(naming: _Naming, other: _Naming, shared: pl.DataFrame, name: str) -> None:
    """Pier 1 and spandrel 1 are different members, and so are frame 1 and link 1."""
    if naming.header != other.header and naming.part != other.part and not shared.is_empty():
        raise InputError(
            f"{name} has {_examples(shared)} both as {quoted(other.header)} and as {quoted(naming.header)}: "
            "name the right sheet in the option forces_sheet (--forces-sheet), or export only that table"
        )


def _station(part: Table) -> pl.Expr:
    """Members that share a label, as on different storeys, are never summed together."""
    assert part.program is not None
    parts = [part.frame[name] for name in ("id", "storey", working.STATION) if name in part.frame.columns]
    parts += [cells for cells in [part.cells(part.program.unique_marks)] if cells is not None]
    return pl.concat_str([cells.fill_null("") for cells in parts], separator="/").alias(working.STATION)


def _examples(marks: pl.DataFrame) -> str:
    return ", ".join(_named(marks.drop_nulls("id").unique(maintain_order=True).head(_EXAMPLES))) or "none"


def _named(marks: pl.DataFrame) -> list[str]:
    return [" on ".join(quoted(cell) for cell in row if cell is not None) for row in marks.rows()]
