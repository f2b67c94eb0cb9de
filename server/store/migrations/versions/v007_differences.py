"""Revisions may be stored as differences. Those on record stay whole."""

import sqlalchemy as sa
from alembic import op

revision = "007"
down_revision = "006"


def upgrade() -> None:
    op.add_column("revision", sa.Column("base_number", sa.Integer))
