"""What a joint takes of its member's forces, by its joint type (docs/forces.md, Moments and piers)."""

import polars as pl

from keyjoint.inputs.words import word_meaning
from keyjoint.joint_types import DEFAULT_TYPE, JOINT_TYPES
from keyjoint_schedule.cautions import Caution
from keyjoint_schedule.cautions.catalogue.forces import pier_direction_unknown
from keyjoint_schedule.load_cases import working_columns as working
from keyjoint_schedule.load_cases.sums import figure
from keyjoint_schedule.load_cases.working_columns import MOMENT, with_problem

_PEAK_OVER_MEAN = 1.5  # of the shear flow in a rectangle
_ENDS = [name for name, each in JOINT_TYPES.items() if each.takes_members_moment]


def takes_moment(joints: pl.DataFrame) -> pl.Series:
    """A member's end does, and so do keys alone that have bars for one."""
    has_bars = pl.any_horizontal(working.optional(joints, bars).is_not_null() for bars in ("top_bars", "bottom_bars"))
    joint_type = _joint_types(joints)
    return joints.select(joint_type.is_in(_ENDS) | (has_bars & (joint_type == DEFAULT_TYPE.name))).to_series()


def as_joints_take(forces: pl.DataFrame, joints: pl.DataFrame) -> pl.DataFrame:
    """`joints` has the joint of each row of `forces`, or nulls."""
    if working.IS_MEMBERS_MOMENT in forces.columns:
        forces = _with_taken_moments(forces, joints)
    return _along_vertical_joints(forces, joints) if working.IS_PIER in forces.columns else forces


def pier_cautions(rows: pl.DataFrame, name: str) -> list[Caution]:
    """For joined rows that take a pier's forces as a horizontal joint would, and do not say that they are one."""
    if working.IS_PIER not in rows.columns:
        return []
    compression = pl.max_horizontal(
        working.number(rows, column) for column in ("compression_kn", working.other_bound("compression_kn"))
    )
    may_mislead = (compression > 0) | (_joint_types(rows) != DEFAULT_TYPE.name)
    unsure = rows.filter(working.flag(rows, working.IS_PIER) & _runs(rows).is_null() & may_mislead)
    return [pier_direction_unknown(name).about(unsure)] if unsure.height else []


def _words(frame: pl.DataFrame, column: str) -> pl.Expr:
    """A word that is none of ours stays, and makes its row invalid later."""
    texts = frame.select(working.optional(frame, column)).to_series().drop_nulls().unique()
    return working.optional(frame, column).replace({text: word_meaning(column, text) or text for text in texts})


def _joint_types(joints: pl.DataFrame) -> pl.Expr:
    implied = [
        pl.when(working.optional(joints, each.implied_by).is_not_null()).then(pl.lit(name))
        for name, each in JOINT_TYPES.items()
        if each.implied_by
    ]
    return pl.coalesce(_words(joints, "joint_type"), *implied, pl.lit(DEFAULT_TYPE.name))


def _runs(joints: pl.DataFrame) -> pl.Expr:
    """Vertical or horizontal. Null where the row does not say, as one of keys alone cannot."""
    joint_type = _joint_types(joints)
    is_upright = (joint_type == "wall") | working.optional(joints, "wall_length_mm").is_not_null()
    runs = pl.coalesce(_words(joints, "joint_runs"), pl.when(is_upright).then(pl.lit("vertical")))
    return pl.when(joint_type != DEFAULT_TYPE.name).then(runs)


def _with_taken_moments(forces: pl.DataFrame, joints: pl.DataFrame) -> pl.DataFrame:
    """The moment within a span is not its end's. Where it is not taken, it stays an open point."""
    is_within_span = working.optional(forces, working.END).eq_missing(working.INNER)
    is_end = joints.select(_joint_types(joints).is_in(_ENDS)).to_series()
    is_members, takes = working.flag(forces, working.IS_MEMBERS_MOMENT), pl.lit(takes_moment(joints))
    is_taken = takes & ~(is_within_span & is_end)
    lost = pl.lit(f"{MOMENT} is empty: write 0 if there is no such moment")
    forces = with_problem(forces, pl.when(is_members & is_taken & pl.col(MOMENT).is_null()).then(lost))
    return forces.with_columns(
        *(pl.when(is_taken | ~is_members).then(name) for name in _with_bound(MOMENT, forces)),
        (is_members & is_taken).alias(working.HAS_USED_MOMENT),
    )


def _along_vertical_joints(forces: pl.DataFrame, joints: pl.DataFrame) -> pl.DataFrame:
    """The pier's axial force runs along such a joint, and its moment is what the shear flow builds up."""
    length, wall = (working.number(joints, name) for name in ("joint_length_mm", "wall_length_mm"))
    facts = joints.select(
        is_vertical=_runs(joints).eq_missing("vertical"),
        share=pl.when((length > 0) & (wall > 0)).then(_PEAK_OVER_MEAN * length / wall),
        remark=pl.format(
            f"The pier's shear counts {_PEAK_OVER_MEAN} × {{}}/{{}} times, and its axial force clamps nothing",
            figure(length),
            figure(wall),
        ),
    )
    is_vertical = working.flag(forces, working.IS_PIER) & facts["is_vertical"]
    lacking = (
        "a vertical joint that takes a pier's forces needs joint_length_mm, and wall_length_mm for the pier's length "
        "in plan; if the joint is horizontal, say so in joint_runs"
    )
    forces = with_problem(forces, pl.when(is_vertical & facts["share"].is_null()).then(pl.lit(lacking)))
    shares = [
        pl.coalesce(
            pl.when(is_vertical).then(working.number(forces, name) * facts["share"]).round(9).cast(forces.schema[name]),
            name,
        ).alias(name)
        for name in _with_bound("shear_kn", forces)
    ]
    return forces.with_columns(
        *shares,
        *(pl.when(~is_vertical).then(name) for name in _with_bound("compression_kn", forces)),
        pl.when(is_vertical).then(facts["remark"]).alias(working.REMARK),
        *(
            (working.flag(forces, flag) | is_vertical).alias(flag)
            for flag in (working.BOTH_SENSES, working.HAS_USED_MOMENT)
        ),
    )


def _with_bound(force: str, forces: pl.DataFrame) -> list[str]:
    return [name for name in (force, working.other_bound(force)) if name in forces.columns]
