"""Facilities and blocks as records, the urgent list's memory, and the letterhead."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "003"
down_revision = "002"


def _columns(kind: Any, names: str, default: str | None = None, nullable: bool = False) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=nullable, server_default=default) for name in names.split()]


def _key(name: str, kind: Any = sa.String) -> sa.Column[Any]:
    return sa.Column(name, kind, primary_key=True)


def upgrade() -> None:
    op.create_table(
        "facility",
        _key("id"),
        *_columns(sa.String, "name code locality region type level note confirmed_by outcome"),
        *_columns(sa.String, "name_key code_key locality_key search_text"),
        *_columns(sa.Boolean, "closed registered provisional active blocks_complete"),
        *_columns(sa.Integer, "severity blocks blocks_assessed"),
        *_columns(sa.Float, "rank"),
        *_columns(sa.Float, "latitude longitude", nullable=True),
        *_columns(sa.JSON, "site confirmed_blocks", nullable=True),
        sa.Column("beds", sa.Integer),
        sa.Column("merged_into", sa.String),
        sa.Column("confirmed_at", sa.DateTime),
    )
    op.create_table(
        "facilityvalue",
        _key("heading"),
        _key("facility_id"),
        *_columns(sa.String, "value"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "block",
        _key("id"),
        sa.Column("facility_id", sa.String, sa.ForeignKey("facility.id"), nullable=False),
        *_columns(sa.String, "name name_key"),
        *_columns(sa.Boolean, "listed"),
        sa.Column("merged_into", sa.String),
    )
    op.create_table(
        "twin", _key("one_id"), _key("other_id"), *_columns(sa.String, "reason"), *_columns(sa.Boolean, "dismissed")
    )
    op.create_table(
        "regrouping",
        _key("id", sa.Integer),
        *_columns(sa.String, "action facility_id other_id subject by"),
        *_columns(sa.DateTime, "created_at"),
        *_columns(sa.Boolean, "undone"),
        *_columns(sa.JSON, "before"),
    )
    op.create_table(
        "letterhead",
        _key("id", sa.Integer),
        *_columns(sa.String, "institution signer_name signer_registration"),
        sa.Column("logo", sa.LargeBinary),
    )
    for table, name in (
        *(("facility", name) for name in ("name_key", "code_key", "locality_key")),
        *(("regrouping", name) for name in ("facility_id", "other_id")),
        ("block", "facility_id"),
        ("twin", "other_id"),
    ):
        op.create_index(f"ix_{table}_{name}", table, [name])

    for table in ("survey", "assignment"):
        op.execute(f"ALTER TABLE {table} RENAME COLUMN facility_key TO facility_id")
    op.create_index("ix_assignment_held", "assignment", ["facility_id", "user_id"])
    op.create_index("ix_survey_by_owner", "survey", ["owner_id", "status", "archived"])
    for table, columns in (
        ("installation", _columns(sa.JSON, "register_columns", "[]")),
        ("assignment", _columns(sa.String, "block_id", "")),
        ("assignment", _columns(sa.DateTime, "assigned_at", nullable=True)),
        ("survey", _columns(sa.String, "block_id facility_claim block_claim", "")),
        ("survey", _columns(sa.Boolean, "urgent_held urgent_cleared", "0")),
        ("survey", _columns(sa.DateTime, "first_submitted_at urgent_since", nullable=True)),
    ):
        for column in columns:
            op.add_column(table, column)
    op.execute(
        "UPDATE survey SET facility_id = '', urgent_since = CASE WHEN urgent THEN created_at END, first_submitted_at ="
        " (SELECT min(created_at) FROM revision WHERE survey_id = survey.id AND status = 'submitted')"
    )
