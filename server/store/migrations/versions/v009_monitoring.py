"""Results that rest on earlier visits, and blocks whose cracks are read at intervals."""

import sqlalchemy as sa
from alembic import op

revision = "009"
down_revision = "008"


def upgrade() -> None:
    op.add_column("result", sa.Column("carried_from", sa.String, nullable=False, server_default=""))
    op.add_column("assignment", sa.Column("every_days", sa.Integer))
    op.add_column("assignment", sa.Column("due_on", sa.String))
    op.create_index("ix_assignment_due_on", "assignment", ["due_on"])
