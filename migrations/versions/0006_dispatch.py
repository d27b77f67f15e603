"""The positions of released plans, and events from the floor."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"

BIG_ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
INSTANT = sa.DateTime(timezone=True)


def upgrade() -> None:
    op.create_table(
        "slots",
        sa.Column("plan_id", BIG_ID, sa.ForeignKey("plans.id"), primary_key=True),
        sa.Column("position", sa.Integer, primary_key=True),
        sa.Column("unit_id", sa.Text, sa.ForeignKey("units.id"), nullable=False),
        sa.Column("planned_start", INSTANT, nullable=False),
        sa.Column("planned_end", INSTANT, nullable=False),
        sa.UniqueConstraint("unit_id", "plan_id"),
    )
    op.create_table(
        "unit_events",
        sa.Column("id", BIG_ID, primary_key=True),
        sa.Column("line_id", sa.Integer, sa.ForeignKey("lines.id"), nullable=False),
        sa.Column("event_id", sa.Text, nullable=False),
        sa.Column("unit_id", sa.Text, sa.ForeignKey("units.id"), nullable=False, index=True),
        sa.Column("type", sa.Text, nullable=False),
        sa.Column("at", INSTANT, nullable=False),
        sa.Column("received_at", INSTANT, nullable=False),
        sa.Column("received_from", sa.Text, nullable=False),
        sa.UniqueConstraint("line_id", "event_id"),
        sa.Index(None, "line_id", "id"),
    )
