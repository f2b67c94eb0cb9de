"""The spreadsheets that were taken in, and the columns that were chosen for them."""

import sqlalchemy as sa
from alembic import op

revision = "004"
down_revision = "003"


def upgrade() -> None:
    op.create_table(
        "tableimport",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("file_name", sa.String, nullable=False),
        sa.Column("by", sa.String, nullable=False),
        sa.Column("created_at", sa.DateTime, nullable=False),
        sa.Column("undone", sa.Boolean, nullable=False),
        sa.Column("before", sa.JSON, nullable=False),
    )
    op.create_table(
        "tablemapping",
        sa.Column("headings_key", sa.String, primary_key=True),
        sa.Column("choices", sa.JSON, nullable=False),
    )
