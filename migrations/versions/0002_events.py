"""The event log, webhooks and their deliveries."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

BIG_ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
INSTANT = sa.DateTime(timezone=True)


def upgrade() -> None:
    op.create_table(
        "events",
        sa.Column("id", BIG_ID, primary_key=True),
        sa.Column("position", sa.BigInteger, unique=True),
        sa.Column("uid", sa.Text, nullable=False),
        sa.Column("at", INSTANT, nullable=False),
        sa.Column("actor", sa.Text, nullable=False),
        sa.Column("type", sa.Text, nullable=False),
        sa.Column("line", sa.Text),
        sa.Column("data", sa.JSON, nullable=False),
        sa.Index(None, "type", "position"),
        sa.Index(None, "line", "position"),
    )
    op.create_table(
        "webhooks",
        sa.Column("id", BIG_ID, primary_key=True),
        sa.Column("url", sa.Text, nullable=False),
        sa.Column("types", sa.JSON, nullable=False),
        sa.Column("line", sa.Text),
        sa.Column("secret", sa.Text, nullable=False),
        sa.Column("created_at", INSTANT, nullable=False),
        sa.Column("disabled_at", INSTANT),
    )
    op.create_table(
        "deliveries",
        sa.Column("id", BIG_ID, primary_key=True),
        sa.Column("webhook_id", BIG_ID, sa.ForeignKey("webhooks.id"), nullable=False),
        sa.Column("event_id", BIG_ID, sa.ForeignKey("events.id"), nullable=False),
        sa.Column("state", sa.Text, nullable=False),
        sa.Column("queued_at", INSTANT, nullable=False),
        sa.Column("due_at", INSTANT, index=True),
        sa.Column("tries", sa.Integer, nullable=False),
        sa.UniqueConstraint("webhook_id", "event_id"),
    )
    op.create_table(
        "delivery_attempts",
        sa.Column("id", BIG_ID, primary_key=True),
        sa.Column("delivery_id", BIG_ID, sa.ForeignKey("deliveries.id"), nullable=False, index=True),
        sa.Column("at", INSTANT, nullable=False),
        sa.Column("status", sa.Integer),
        sa.Column("error", sa.Text),
    )
