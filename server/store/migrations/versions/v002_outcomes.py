"""Outcomes, results with no index, and the installation's country."""

import sqlalchemy as sa
from alembic import op

revision = "002"
down_revision = "001"


def upgrade() -> None:
    op.add_column("installation", sa.Column("country", sa.String()))
    op.add_column("review", sa.Column("outcome", sa.String()))
    with op.batch_alter_table("result") as result:
        result.add_column(sa.Column("outcome", sa.String()))
        for name in ("verdict", "is_min", "iso"):
            result.alter_column(name, nullable=True)

    for name in ("outcome", "last_outcome"):
        op.add_column("survey", sa.Column(name, sa.String()))
    op.add_column("survey", sa.Column("approved_as_safe", sa.Boolean(), nullable=False, server_default="0"))
    for name in ("severity", "facility_severity"):
        op.add_column("survey", sa.Column(name, sa.Integer(), nullable=False, server_default="4"))
    for name, columns in (
        (
            "ix_survey_portfolio",
            "archived facility_severity facility_rank facility_key severity rank "
            "superseded status outcome verdict urgent approved_as_safe owner_id search_text",
        ),
        ("ix_survey_counts", "archived status verdict urgent superseded outcome approved_as_safe owner_id search_text"),
    ):
        op.drop_index(name, "survey")
        op.create_index(name, "survey", columns.split())
