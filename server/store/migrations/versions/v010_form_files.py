"""The file that a form was published from."""

import sqlalchemy as sa
from alembic import op

revision = "010"
down_revision = "009"


def upgrade() -> None:
    op.create_table(
        "formfile",
        sa.Column("form_id", sa.String, sa.ForeignKey("form.id", name="fk_formfile_form_id_form"), primary_key=True),
        sa.Column("name", sa.String, nullable=False),
        sa.Column("content", sa.LargeBinary, nullable=False),
    )
