"""The columns and the result fields of the joint types."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"

_TEXTS = """
    member joint_type end_width_mm hanger_bars support top_bars bottom_bars loops locking_bar joint_runs product
    checked_as fix_hanger_bars fix_top_bars fix_bottom_bars fix_loops
"""
_NUMBERS = """
    moment_knm lever_arm_mm plank_thickness_mm plank_width_mm web_mm cores core_fill_mm spalling_mpa prestress_mpa
    transmission_mm plank_hanging_kn plank_shear_kn tie_kn_m loop_bend_mm loop_overlap_mm loop_gap_mm wall_length_mm
    units unit_spacing_mm declared_shear_kn declared_horizontal_kn declared_tension_kn
    keys_kn web_tension_kn web_shear_kn tie_kn bending_knm loop_kn series_b1020_kn fix_core_fill_mm fix_units
"""


def upgrade() -> None:
    added = dict.fromkeys(_TEXTS.split(), sa.Text) | dict.fromkeys(_NUMBERS.split(), sa.Double)
    for name, kind in added.items():
        op.add_column("results", sa.Column(name, kind))

    # A job that has been read keeps its columns of these names as the user's own.
    lists = [sa.column(name, sa.JSON) for name in ("input_columns", "own_columns")]
    jobs = sa.table("jobs", sa.column("id"), sa.column("total"), *lists)
    connection = op.get_bind()
    read = sa.select(jobs.c.id, jobs.c.input_columns, jobs.c.own_columns).where(jobs.c.total.is_not(None))
    for job_id, columns, earlier in connection.execute(read).all():
        if own := [name for name in columns if name in added]:
            connection.execute(jobs.update().where(jobs.c.id == job_id).values(own_columns=[*earlier, *own]))
