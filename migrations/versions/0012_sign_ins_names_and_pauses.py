"""The browsers that are signed in, a line's display name, and the pause that a webhook's receiver asks for."""

import sqlalchemy as sa
from alembic import op

revision = "0012"
down_revision = "0011"


def upgrade() -> None:
    op.create_table(
        "sign_ins",
        sa.Column("digest", sa.Text, primary_key=True),
        sa.Column("key_id", sa.Integer, sa.ForeignKey("api_keys.id"), nullable=False),
        sa.Column("expires_at", sa.DateTime(timezone=True), nullable=False),
    )
    op.add_column("lines", sa.Column("name", sa.Text))
    op.add_column("webhooks", sa.Column("held_until", sa.DateTime(timezone=True)))
