"""A part of a file may be stored compressed. Those that are there already are not."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.add_column("files", sa.Column("is_compressed", sa.Boolean, nullable=False, server_default=sa.false()))
