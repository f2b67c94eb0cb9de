"""What blocks are for, their places in the lists, what has been done about them, viewers and quick surveys."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "012"
down_revision = "011"

# Each column's type and, unless it may be null, what existing rows get.
_ADDED: dict[str, list[tuple[str, Any, str | None]]] = {
    "installation": [("priority_settings", sa.JSON, "{}")],
    "user": [("full_name", sa.String, ""), ("regions", sa.JSON, "[]")],
    "survey": [("use", sa.JSON, "{}"), ("use_entered_at", sa.Float, None), ("is_quick", sa.Boolean, "0")],
    "result": [("best_ratio", sa.Float, None), ("isolated", sa.Boolean, "0")],
    "block": [
        ("entered_use", sa.JSON, None),
        ("use_entered_at ratio best_ratio", sa.Float, None),
        ("counts is_quick", sa.Boolean, "0"),
        ("survey_id outcome determination floor action", sa.String, None),
        ("reasons", sa.JSON, "[]"),
        ("index_shortfall", sa.Float, "0"),
        ("use", sa.JSON, "{}"),
        ("beds", sa.Integer, "0"),
        ("people use_class", sa.Integer, None),
        ("stage", sa.String, "screened"),
    ],
}


def upgrade() -> None:
    for table, columns in _ADDED.items():
        for names, kind, default in columns:
            for name in names.split():
                op.add_column(table, sa.Column(name, kind, nullable=default is None, server_default=default))
    op.create_index("ix_block_action", "block", ["action"])
    op.create_index("ix_survey_is_quick", "survey", ["is_quick"])
    op.create_table(
        "stagechange",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("block_id", sa.String, sa.ForeignKey("block.id"), nullable=False, index=True),
        *(sa.Column(name, sa.String, nullable=False) for name in ("stage", "on", "note", "by")),
        sa.Column("created_at", sa.DateTime, nullable=False),
    )
