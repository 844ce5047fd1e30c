"""Joining a table of load cases onto the joints. A load case never vanishes."""

from dataclasses import replace

import polars as pl

from keyjoint.columns import COLUMNS
from keyjoint.errors import InputError
from keyjoint_schedule.cautions.joints import labels_of
from keyjoint_schedule.cells.spelling import quoted
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.load_cases import working_columns as working
from keyjoint_schedule.load_cases.join_account import JoinCounts, JoinPlan
from keyjoint_schedule.load_cases.matching import comparable as comparable
from keyjoint_schedule.load_cases.matching import matched
from keyjoint_schedule.load_cases.member_forces import as_joints_take
from keyjoint_schedule.load_cases.working_columns import FORCES_ROW, has
from keyjoint_schedule.schedule import FORCES_FILE, PROBLEM, ROW, input_columns
from keyjoint_schedule.setup.column_map import JOIN_COLUMNS, LOAD_COLUMNS
from keyjoint_schedule.tables.headers import SHEARS
from keyjoint_schedule.tables.table import Table
from keyjoint_schedule.tables.unused import distinct_name

# The schedule's value stands in where the forces have none.
_INHERITED = ("compression_kn", "compression_level")
_WITH_COMPRESSION = (working.other_bound("compression_kn"), working.metres("compression_kn"))


def with_joint_numbers(joints: pl.DataFrame) -> pl.DataFrame:
    """For a schedule that holds its own load cases."""
    identity = [column for column in joints.columns if column in COLUMNS and column not in LOAD_COLUMNS]
    return joints.with_columns(_first_rows(comparable(joints, identity)).alias(working.JOINT))


def joined(schedule: Table, cases: Table, limits: ReadLimits | None = None) -> Table:
    """Each joint with its load cases, in the schedule's order; then the force rows that fit no one joint.

    A schedule row that has a shear of its own is a load case too, and stays.
    """
    plan = JoinPlan.of(schedule.frame, cases.frame, cases.name, limits)
    frame, counts = join_rows(schedule.frame, cases.frame, plan)
    notes, cautions = counts.in_words(plan)
    notes, cautions = schedule.notes + cases.notes + notes, schedule.cautions + cases.cautions + cautions
    is_result = schedule.is_result or cases.is_result
    return replace(schedule, frame=frame, notes=notes, cautions=cautions, concerns=cases.concerns, is_result=is_result)


def named_apart(cases: Table, schedule_columns: list[str]) -> Table:
    """The forces' own columns under the names that they keep in the join, where the schedule has some of the same."""
    taken, names = list(schedule_columns), {}
    for name in input_columns(cases.frame):
        if name not in COLUMNS and not working.is_private(name):
            names[name] = distinct_name(name, taken)
            taken.append(names[name])
    return replace(
        cases,
        frame=pl.DataFrame([cells.alias(names.get(cells.name, cells.name)) for cells in cases.frame]),
        columns_by_header={header: names.get(name, name) for header, name in cases.columns_by_header.items()},
        stray_forces=[replace(stray, column=names.get(stray.column, stray.column)) for stray in cases.stray_forces],
    )


def join_rows(joints: pl.DataFrame, forces: pl.DataFrame, plan: JoinPlan) -> tuple[pl.DataFrame, JoinCounts]:
    """For whole tables, or for some joints with every force row that may fit them."""
    keys, name = plan.keys, plan.name
    shears = [pl.col(column).is_not_null() for column in SHEARS if column in joints.columns]
    is_loaded = (
        joints.select(pl.any_horizontal(shears)).to_series() if shears else pl.repeat(False, joints.height, eager=True)
    )

    # The compression of another load case would be a guess; one that stands alone, as from a tie, is the joint's.
    if "compression_kn" in joints.columns:
        bare = joints.with_columns(pl.when(~is_loaded).then("compression_kn"))
    else:
        bare = joints
    identity = [column for column in joints.columns if column in COLUMNS and column not in LOAD_COLUMNS]
    identity += [column for column in _INHERITED if column in joints.columns and column not in plan.full]
    first_rows = _first_rows(comparable(bare, identity))
    joints, bare = (frame.with_columns(first_rows.alias(working.JOINT)) for frame in (joints, bare))

    matches = matched(joints, first_rows.unique(), forces, plan)
    elsewhere = forces.height - matches["place"].n_unique()
    forces = forces[matches["place"]] if elsewhere or matches.height > forces.height else forces
    joint = matches.select(pl.when(pl.col("count") == 1).then("joint")).to_series()
    designs = bare.select(pl.all().gather(joint))
    forces = as_joints_take(forces, designs)
    without = joint.filter(forces["compression_kn"].is_null()) if "compression_kn" in forces.columns else joint
    _require_compression(joints.filter(is_loaded & first_rows.is_in(without.drop_nulls().implode())), name)
    rows = _load_cases(designs, forces)
    unmatched = _unmatched(matches, joints[ROW], forces, keys, name)
    own = forces.select(pl.format("in row {} of the forces, {}", ROW, PROBLEM)).to_series()
    problem = pl.concat_str(PROBLEM, own, unmatched, separator="; ", ignore_nulls=True).replace("", None)
    rows = rows.with_columns(problem, pl.col(ROW).fill_null(forces[ROW]))

    has_cases = first_rows.is_in(joint.drop_nulls().implode())
    # A moment with no shear beside it is a load case too. No check joins the two, so it is checked alone.
    is_bent = has_cases & ~is_loaded & joints.select(working.has_moment(joints)).to_series()
    if is_bent.any():
        shear = working.optional(joints, "shear_kn", pl.Float64)
        joints = joints.with_columns(shear_kn=pl.when(is_bent).then(0.0).otherwise(shear))
    stays = (
        is_loaded
        | is_bent
        | ~has_cases
        | (joints[PROBLEM].is_not_null() & (first_rows != pl.int_range(joints.height, eager=True)))
    )
    order = pl.concat([stays.arg_true().cast(pl.Int64), joint.fill_null(joints.height)])
    frame = pl.concat([joints.filter(stays), rows], how="diagonal_relaxed")
    frame = frame[order.to_frame("place").select(pl.arg_sort_by("place", maintain_order=True)).to_series()]

    overridden = _overridden_rows(bare, forces, joint)
    return frame, JoinCounts(
        joined=joint.count(),
        unmatched=joint.null_count(),
        elsewhere=elsewhere,
        shared=matches.filter(pl.struct("place", "end").is_duplicated())["place"].n_unique(),
        without_forces=int((~has_cases & ~is_loaded).sum()),
        own_cases=int(is_loaded.sum()),
        standing=bare["compression_kn"].count() if "compression_kn" in bare.columns else 0,
        overridden=len(overridden),
        overridden_row=min(overridden[ROW], default=None),
        overridden_joints=(labels_of(overridden),),
    )


def _require_compression(own_cases: pl.DataFrame, name: str) -> None:
    """`own_cases` are the schedule's, of joints with a force row that has none: 0 or theirs would be a guess."""
    if not has(own_cases, "compression_kn"):
        return
    compression = pl.col("compression_kn")
    pressed = own_cases.filter(compression.is_not_null() & compression.cast(pl.Float64, strict=False).ne_missing(0))
    if not pressed.is_empty():
        raise InputError(
            f"{name} has a load case with no compression_kn, but its joint, in row {pressed[ROW][0]} of the schedule, "
            f"has {quoted(pressed['compression_kn'][0])} with a shear of its own, which may not act in other cases. "
            "Give compression_kn in the forces (0 for none) or, if the schedule's holds for them all, "
            "take the shear out of the schedule"
        )


def _first_rows(identity: pl.DataFrame) -> pl.Series:
    """For each row, the place of its joint's first row."""
    numbered = identity.with_row_index("place")
    return numbered.select(pl.col("place").min().over(identity.columns).cast(pl.Int64)).to_series()


def _load_cases(designs: pl.DataFrame, forces: pl.DataFrame) -> pl.DataFrame:
    """`designs` has the joint of each force row, or nulls."""
    cases = designs.drop([column for column in LOAD_COLUMNS if column not in _INHERITED], strict=False)
    cases = cases.drop(name for name in working.among(cases) if name != working.JOINT)
    private = working.among(forces)
    # Not by `select`, which would take a column named `*` or `^a$` for a pattern.
    for cells in map(forces.get_column, input_columns(forces)):
        if cells.name not in COLUMNS and cells.name not in private:
            cells = cells.alias(distinct_name(cells.name, cases.columns))
        elif cells.name in (*JOIN_COLUMNS, "member_end") and cells.name in cases.columns:
            cells = cases[cells.name].fill_null(cells)
        elif cells.name in _INHERITED and cells.name in designs.columns:
            both = pl.concat([designs[cells.name].to_frame(), cells.to_frame()], how="vertical_relaxed").to_series()
            cells = both.tail(len(cells)).fill_null(both.head(len(cells)))
        cases = cases.with_columns(cells)
    if has(designs, "compression_kn"):
        is_inherited = forces.select(working.optional(forces, "compression_kn").is_null()).to_series()
        is_inherited &= designs["compression_kn"].is_not_null()
        cases = cases.with_columns(
            (working.flag(cases, working.IS_STANDING) | is_inherited).alias(working.IS_STANDING),
            *(
                pl.when(is_inherited)
                .then(designs[name])
                .otherwise(working.optional(cases, name, pl.Float64))
                .alias(name)
                for name in _WITH_COMPRESSION
                if name in designs.columns
            ),
        )
    return cases.with_columns(forces[ROW].cast(pl.String).alias(FORCES_ROW))


def _unmatched(matches: pl.DataFrame, rows: pl.Series, forces: pl.DataFrame, keys: list[str], name: str) -> pl.Series:
    """A message for each force row that fits no joint or several."""
    named = [pl.format(f"{key} '{{}}'", pl.col(key).str.head(60)) for key in keys]
    sought = pl.concat_str(named, separator=" and ", ignore_nulls=True).replace("", f"an empty {keys[0]}")
    file = pl.format("'{}'", FORCES_FILE) if FORCES_FILE in forces.columns else pl.lit(quoted(name))
    start = pl.format("row {} of the forces, {}, has {}", ROW, file, sought)
    none = pl.format("{}, which fits no joint: correct it, or add the joint to the schedule", start)
    several = pl.format(
        "{}, which fits more than one joint ({}, such as rows {} and {} of the schedule): "
        "add guid or storey to both tables, or give the joints different marks and the same member",
        start,
        matches["count"],
        rows.gather(matches["joint"]),
        rows.gather(matches["last"]),
    )
    count = pl.lit(matches["count"].fill_null(0))
    return forces.select(pl.when(count == 0).then(none).when(count > 1).then(several)).to_series()


def _overridden_rows(joints: pl.DataFrame, forces: pl.DataFrame, joint: pl.Series) -> pl.DataFrame:
    """The joints whose compression gives way to the forces'. `joints` has only that which stands without a shear."""
    if not (has(forces, "compression_kn") and has(joints, "compression_kn")):
        return joints.clear()
    replaced = joints[joint.filter(forces["compression_kn"].is_not_null()).drop_nulls().unique()]
    return replaced.filter(working.number(replaced, "compression_kn") != 0)
