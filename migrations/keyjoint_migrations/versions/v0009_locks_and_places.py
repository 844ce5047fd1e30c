"""The column `locked`."""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    op.add_column("results", sa.Column("locked", sa.Text))

    # A job that has been read keeps its column of that name as the user's own.
    lists = [sa.column(name, sa.JSON) for name in ("input_columns", "own_columns")]
    jobs = sa.table("jobs", sa.column("id"), sa.column("total"), *lists)
    connection = op.get_bind()
    read = sa.select(jobs.c.id, jobs.c.input_columns, jobs.c.own_columns).where(jobs.c.total.is_not(None))
    for job_id, columns, earlier in connection.execute(read).all():
        if "locked" in columns:
            connection.execute(jobs.update().where(jobs.c.id == job_id).values(own_columns=[*earlier, "locked"]))
