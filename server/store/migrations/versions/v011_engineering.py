"""Alternatives and determinations."""

import sqlalchemy as sa
from alembic import op

revision = "011"
down_revision = "010"


def _needed(kind: type[sa.types.TypeEngine], names: str) -> list[sa.Column]:  # type: ignore[type-arg]
    return [sa.Column(name, kind, nullable=False) for name in names.split()]


def upgrade() -> None:
    for table, columns in {
        "alternative": [
            *_needed(sa.String, "name revision_id by"),
            *_needed(sa.JSON, "parts"),
            sa.Column("new_concrete_kgf_cm2", sa.Float),
            *_needed(sa.Integer, "version"),
            *_needed(sa.Boolean, "removed"),
        ],
        "determination": [
            *_needed(sa.String, "outcome why actions engineer registration document_name by withdrawn_by"),
            *_needed(sa.JSON, "answers findings"),
            sa.Column("withdrawn_at", sa.DateTime),
        ],
    }.items():
        op.create_table(
            table,
            sa.Column("id", sa.String, primary_key=True),
            sa.Column("survey_id", sa.String, sa.ForeignKey("survey.id"), nullable=False, index=True),
            *_needed(sa.DateTime, "created_at"),
            *columns,
        )
    op.create_table(
        "determinationfile",
        sa.Column("determination_id", sa.String, sa.ForeignKey("determination.id"), primary_key=True),
        *_needed(sa.LargeBinary, "content"),
    )
    op.add_column("survey", sa.Column("determination", sa.String))
    op.add_column("survey", sa.Column("determination_id", sa.String))
