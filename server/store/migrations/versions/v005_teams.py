"""Several surveyors on one survey, and what each tablet reports of itself."""

import sqlalchemy as sa
from alembic import op

revision = "005"
down_revision = "004"


def upgrade() -> None:
    for name, kind in (("handover", sa.String), ("parts", sa.JSON), ("last_revision_id", sa.String)):
        op.add_column("access", sa.Column(name, kind))
    op.execute("UPDATE access SET handover = lower(hex(randomblob(16)))")
    for name in ("version", "origin"):
        op.add_column("device", sa.Column(name, sa.String))
    for name in ("unsent_surveys", "unsent_photos"):
        op.add_column("device", sa.Column(name, sa.Integer))
