"""Units."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

INSTANT = sa.DateTime(timezone=True)


def upgrade() -> None:
    op.create_table(
        "units",
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("line_id", sa.Integer, sa.ForeignKey("lines.id"), nullable=False),
        sa.Column("model", sa.Text, nullable=False),
        sa.Column("order_id", sa.Text),
        sa.Column("replaces", sa.Text),
        sa.Column("date", sa.Date, nullable=False),
        sa.Column("shift", sa.Text, nullable=False),
        sa.Column("origin_date", sa.Date, nullable=False),
        sa.Column("origin_shift", sa.Text, nullable=False),
        sa.Column("counted", sa.Boolean, nullable=False),
        sa.Column("dropped", sa.Boolean, nullable=False),
        sa.Column("state", sa.Text, nullable=False),
        sa.Column("launched_at", INSTANT),
        sa.Column("started_at", INSTANT),
        sa.Column("finished_at", INSTANT),
        sa.Column("oddities", sa.JSON),
        sa.Index(None, "line_id", "date", "shift"),
        sa.Index(None, "line_id", "origin_date", "origin_shift"),
    )
    op.create_table(
        "unit_counters",
        sa.Column("line_id", sa.Integer, sa.ForeignKey("lines.id"), primary_key=True),
        sa.Column("issued", sa.BigInteger, nullable=False),
        sa.Column("mark", sa.Text, nullable=False),
    )
